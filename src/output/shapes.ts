/** `--shapes`: mode shapes by node and component, as a table or as a Universal File. */

import type { BucklingMode, Mode, Solution } from "../analyses/results.ts";
import { InputError } from "../errors.ts";
import { DIRECTIONS, type Dofs, TRANSLATIONS } from "../formats/content/dofs.ts";
import type { ResultWithModes } from "./columns.ts";
import { equationCsv } from "./equation-csv.ts";
import type { CsvTable } from "./files/csv.ts";
import { modeDataset, nodesDataset } from "./files/uff.ts";
import type { Chunks } from "./files/write.ts";

/** A label's field has ten places, and programs read it as a 32-bit integer. */
const LARGEST_LABEL = 2 ** 31 - 1;

const isUniversal = (path: string): boolean => /\.(uff|unv)$/i.test(path);

/** The positions in `nodeLabels` of the nodes that move. */
const movingNodes = ({ node, component }: Dofs): number[] => [
  ...new Set(node.filter((_, at) => component[at] < DIRECTIONS.length)),
];

/** Code_Aster puts an N before the number. */
const numberOf = (label: string): number => Number(/^N?(\d+)$/.exec(label)?.[1]);

/** Refuses, before the solve, a Universal File that the labels do not allow. */
export function checkShapesFile(path: string, dofs?: Dofs): void {
  if (!isUniversal(path)) return;
  if (!dofs)
    throw new InputError(
      "no-dofs",
      `--shapes ${path} needs the node and component of each equation: give --dofs or --components`,
    );
  const labels = movingNodes(dofs).map((at) => dofs.nodeLabels[at]);
  const seen = new Set<number>();
  const unfit = labels.find(
    (label) =>
      !(numberOf(label) >= 1 && numberOf(label) <= LARGEST_LABEL) || seen.size === seen.add(numberOf(label)).size,
  );
  if (unfit !== undefined)
    throw new InputError(
      "bad-output",
      `a Universal File gives each node its own number from 1, which "${unfit}" is not; write --shapes as .csv`,
    );
}

function* universalShapes({ result, shape }: Solution<ResultWithModes>, dofs: Dofs): Chunks {
  const { node, component, nodeLabels, coordinates } = dofs;
  const moving = movingNodes(dofs);
  const positions = new Map(moving.map((at, position) => [at, position]));
  const numbers = moving.map((at) => numberOf(nodeLabels[at]));
  const motions = [...node.keys()].filter((at) => component[at] < DIRECTIONS.length);
  const components = motions.some((at) => component[at] >= TRANSLATIONS) ? 6 : 3;
  const places = new Map(
    motions.map((at) => [numberOf(nodeLabels[node[at]]), coordinates?.subarray(3 * at, 3 * at + 3) ?? []]),
  );
  const placed = [...places].filter(([, point]) => point.length && point.every(Number.isFinite));
  if (placed.length)
    yield* nodesDataset(
      placed.map(([number]) => number),
      placed.map(([, point]) => point),
    );
  const slots = motions.map((at) => (positions.get(node[at]) ?? 0) * components + component[at]);
  const repeats = new Int32Array(moving.length * components);
  for (const slot of slots) repeats[slot]++;
  const verdict = result.verification.passed ? "" : ", NOT VERIFIED";
  const modes: readonly (Mode | BucklingMode)[] = result.modes;
  for (const [index, mode] of modes.entries()) {
    const x = shape(index);
    const values = new Float64Array(repeats.length);
    for (const [k, at] of motions.entries()) values[slots[k]] += x[at] / repeats[slots[k]];
    const own =
      "frequencyHz" in mode
        ? {
            title: `Mode ${mode.number}${verdict}`,
            frequencyHz: mode.rigid ? 0 : mode.frequencyHz,
            modalMass: mode.generalizedMass,
          }
        : {
            title: `Buckling mode ${mode.number}, load factor ${mode.eigenvalue}${verdict}`,
            frequencyHz: 0,
            modalMass: 0,
          };
    yield* modeDataset(numbers, { ...own, number: mode.number, components, values });
  }
}

export function shapesFile(path: string, solution: Solution<ResultWithModes>, dofs?: Dofs): Chunks | CsvTable {
  if (dofs && isUniversal(path)) return universalShapes(solution, dofs);
  const columns = solution.result.modes.map((mode, index) => ({
    name:
      "frequencyHz" in mode ? `mode_${mode.number} (${mode.rigid ? 0 : mode.frequencyHz} Hz)` : `mode_${mode.number}`,
    values: () => solution.shape(index),
  }));
  return equationCsv(solution.result.equations, dofs, columns);
}
