/** The nodes and the near null space of the finest level, from what the caller knows or else from the pattern. */

import { BLOCK } from "../../kernels/layout.ts";
import { shareInts } from "../../memory/shared.ts";
import { type Members, membersOf } from "../../ordering/graph.ts";
import type { Pattern } from "../../ordering/ordering.ts";
import { supervariables } from "../../ordering/supervariables.ts";
import type { Team } from "../../parallel/team.ts";
import type { System } from "../system.ts";
import type { NearNullSpace } from "./coarsen.ts";

/** The rows of each node, with the nodes in the order of their first rows. */
export function groupByNode(team: Team, pattern: Pattern, nodes?: Int32Array): Members {
  const numbers = new Map<number, number>();
  const groupOf = (nodes ?? supervariables([pattern], team).vertexOf).map((label) => {
    if (!numbers.has(label)) numbers.set(label, numbers.size);
    return numbers.get(label) ?? 0;
  });
  return membersOf({ count: numbers.size, groupOf });
}

/** The number of variables that most nodes have, among those that fit in a block. */
function usualWidth(first: Int32Array): number {
  const counts = new Array<number>(BLOCK + 1).fill(0);
  for (let k = 0; k + 1 < first.length; k++) if (first[k + 1] - first[k] <= BLOCK) counts[first[k + 1] - first[k]]++;
  return Math.max(1, counts.indexOf(Math.max(...counts)));
}

/**
 * `first` divides the variables into nodes. `given` are at most BLOCK motions by the caller's equations. Without them,
 * motion k is 1 on the k-th variable of every node.
 */
export function nearNullSpace(system: System, first: Int32Array, given?: readonly Float64Array[]): NearNullSpace {
  const { size, equationOf, scales } = system;
  const motions = new Float64Array(size * BLOCK);
  given?.forEach((motion, lane) => {
    for (let v = 0; v < size; v++) motions[v * BLOCK + lane] = motion[equationOf[v]] / scales.column[v];
  });
  if (!given) {
    const width = usualWidth(first);
    for (let k = 0; k + 1 < first.length; k++)
      for (let v = first[k]; v < first[k + 1]; v++)
        motions[v * BLOCK + ((v - first[k]) % width)] = 1 / scales.column[v];
  }
  return { first: shareInts(first), motions };
}
