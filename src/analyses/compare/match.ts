/** Finds the rows that two sets of shapes share, and the mass that weights them. */

import { shareInts } from "../../../eigen/memory/shared.ts";
import type { Team } from "../../../eigen/parallel/team.ts";
import type { RowMatrix } from "../../../eigen/sparse/matrix.ts";
import { countRows, positionsIn, restrictRows, spreadRows } from "../../../eigen/sparse/renumber.ts";
import { InputError, type Warning } from "../../errors.ts";
import { DIRECTIONS, type Dofs } from "../../formats/content/dofs.ts";
import type { ShapeSet } from "../../formats/content/shape-set.ts";
import { describeEquations, labelFileReading } from "../../model/equations/equations.ts";
import type { LoadedSymmetric } from "../../model/matrices/match.ts";
import { matrixReading, readAll } from "../../model/matrices/read-sources.ts";
import { counted, whole } from "../../numbers.ts";
import type { CompareOptions } from "../../run/response-options.ts";

type LabelledRows = Pick<ShapeSet, "name" | "rows" | "dofs">;

export interface Match {
  /** For each set, its rows that take part, in the same order. */
  readonly rows: readonly [a: Int32Array, b: Int32Array];
  readonly byLabel: boolean;
  readonly weight?: RowMatrix;
  readonly warnings: readonly Warning[];
}

/** The row of each motion. A label that repeats is told apart by how often it has come. */
function rowsByLabel({ node, component, nodeLabels }: Dofs): Map<string, number> {
  const rows = new Map<string, number>();
  for (let row = 0; row < node.length; row++) {
    if (component[row] >= DIRECTIONS.length) continue;
    let key = `${nodeLabels[node[row]]} ${DIRECTIONS[component[row]]}`;
    while (rows.has(key)) key += "+";
    rows.set(key, row);
  }
  return rows;
}

function sharedRows(a: LabelledRows, b: LabelledRows): { pairs: [number, number][]; warnings: Warning[] } {
  if (!a.dofs || !b.dofs) {
    if (a.rows !== b.rows) {
      const cause = `${a.name} has ${counted(a.rows, "row")} and ${b.name} has ${whole(b.rows)}`;
      throw new InputError(
        "sizes-differ",
        `${cause}; to match them by node and component, label the rows of ${(a.dofs ? b : a).name} with --dofs`,
      );
    }
    const { component } = a.dofs ?? b.dofs ?? {};
    const rows = [...new Array(a.rows).keys()].filter((row) => !component || component[row] < DIRECTIONS.length);
    return { pairs: rows.map((row) => [row, row]), warnings: [] };
  }
  const ofA = rowsByLabel(a.dofs);
  const ofB = rowsByLabel(b.dofs);
  const pairs = [...ofA].flatMap(([key, row]): [number, number][] => (ofB.has(key) ? [[row, ofB.get(key) ?? 0]] : []));
  if (!pairs.length)
    throw new InputError(
      "labels-differ",
      `${a.name} and ${b.name} have no node and component in common; check that both use the same node numbers`,
    );
  const [fewer, more, names] = ofA.size <= ofB.size ? [ofA, ofB, [a.name, b.name]] : [ofB, ofA, [b.name, a.name]];
  const alone = [...fewer.keys()].filter((key) => !more.has(key));
  const message = `${counted(alone.length, "row")} of ${names[0]}, such as node ${alone[0]}, had no match in ${names[1]}, and took no part`;
  return { pairs, warnings: alone.length ? [{ code: "unmatched-rows", message }] : [] };
}

/** The mass on the rows of `a` that take part, in the order of its own equations. */
function weigh(
  team: Team,
  mass: LabelledRows & LoadedSymmetric,
  sets: readonly LabelledRows[],
  pairs: readonly number[][],
) {
  const side = [0, 1].find((at) => mass.dofs && sets[at].dofs) ?? [0, 1].find((at) => sets[at].rows === mass.rows) ?? 0;
  const equationOf = new Map(sharedRows(sets[side], mass).pairs);
  const kept = pairs.filter((pair) => equationOf.has(pair[side]));
  const equationAt = (pair: number[]): number => equationOf.get(pair[side]) ?? 0;
  kept.sort((first, second) => equationAt(first) - equationAt(second));
  const equations = shareInts(kept.map(equationAt));
  const all = spreadRows(team, countRows(team, mass.matrix), shareInts([...new Array(mass.rows).keys()]));
  const weight = restrictRows(team, all, equations, positionsIn(equations, mass.rows));
  const isUsed = new Set(equations);
  const isPart = [...new Array(mass.rows).keys()].some(
    (at) => !isUsed.has(at) && all.values.subarray(all.start[at], all.start[at + 1]).some(Boolean),
  );
  const message = `the sets share only some equations of ${mass.name}, and its entries on those weight the MAC; that is no reduced mass, so distinct modes need not come out orthogonal`;
  return { kept, weight, warnings: isPart ? [{ code: "partial-mass", message }] : [] };
}

export async function matchSets(
  team: Team,
  given: readonly [ShapeSet, ShapeSet],
  options: CompareOptions,
): Promise<Match> {
  const source = { stiffness: undefined, dofs: options.dofs, components: options.components };
  const massReading =
    options.mass === undefined ? { run: async () => [] } : matrixReading(options.mass, undefined, [{ role: "mass" }]);
  const [[read], files] = await readAll([massReading, labelFileReading(source)], {});
  const labelsFor = async (size: number, labels?: LoadedSymmetric["labels"]): Promise<Dofs | undefined> =>
    (await describeEquations(source, { size, labels }, files)).dofs;
  const mass =
    read?.kind === "symmetric"
      ? { ...read, rows: read.size, dofs: await labelsFor(read.size, read.labels) }
      : undefined;
  const sets: LabelledRows[] = [];
  for (const set of given)
    sets.push({ ...set, dofs: set.dofs ?? (set.rows === mass?.rows ? mass.dofs : await labelsFor(set.rows)) });

  const shared = sharedRows(sets[0], sets[1]);
  const weighted = mass && weigh(team, mass, sets, shared.pairs);
  const pairs = weighted?.kept ?? shared.pairs;
  return {
    rows: [Int32Array.from(pairs, ([row]) => row), Int32Array.from(pairs, ([, row]) => row)],
    byLabel: sets.every((set) => set.dofs),
    weight: weighted?.weight,
    warnings: [...shared.warnings, ...(weighted?.warnings ?? [])],
  };
}
