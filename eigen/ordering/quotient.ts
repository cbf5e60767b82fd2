/** The quotient of a graph: one vertex per group, and two groups are neighbours if any of their members are. */

import { sharedInts, shareInts } from "../memory/shared.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import { accumulate, degreeSum, type Grouping, type Members, membersOf, type WeightedGraph } from "./graph.ts";
import { ticketsFor } from "./runs.ts";

interface Merging extends Grouping, Members {
  readonly graph: WeightedGraph;
  readonly tickets: number;
  /** Written: the weight of group g, and at g + 1 the number of its neighbours. */
  readonly weight: Int32Array;
  readonly start: Int32Array;
}

export const listGroupNeighbours: Task<Merging, Int32Array> = {
  module: import.meta.url,
  name: "listGroupNeighbours",
  run({ graph, count, groupOf, first, items, tickets, weight, start }, ticket) {
    const { start: fineStart, index: fineIndex, weight: fineWeight } = graph;
    const [from, to] = share(count, ticket, tickets);
    const list = sharedInts(degreeSum(graph, items.subarray(first[from], first[to])));
    const listedBy = new Int32Array(count).fill(-1);
    let length = 0;
    for (let g = from; g < to; g++) {
      const before = length;
      listedBy[g] = g;
      for (let k = first[g]; k < first[g + 1]; k++) {
        const v = items[k];
        weight[g] += fineWeight[v];
        for (let p = fineStart[v], end = fineStart[v + 1]; p < end; p++) {
          const h = groupOf[fineIndex[p]];
          if (listedBy[h] === g) continue;
          listedBy[h] = g;
          list[length++] = h;
        }
      }
      start[g + 1] = length - before;
    }
    return list.subarray(0, length);
  },
};

/** Both graphs lie on shared memory. */
export function quotient(graph: WeightedGraph, { count, groupOf }: Grouping, team: Team): WeightedGraph {
  const { first, items } = membersOf({ count, groupOf });
  const [start, weight] = [sharedInts(count + 1), sharedInts(count)];
  const tickets = ticketsFor(graph, team);
  const groups = { count, groupOf: shareInts(groupOf), first: shareInts(first), items: shareInts(items) };
  const lists = team.map(listGroupNeighbours, { ...groups, graph, tickets, weight, start }, tickets);
  accumulate(start);
  const index = sharedInts(start[count]);
  for (const [ticket, list] of lists.entries()) index.set(list, start[share(count, ticket, tickets)[0]]);
  return { size: count, start, index, weight };
}
