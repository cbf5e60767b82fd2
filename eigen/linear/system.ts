/**
 * K x = f as every solver sees it: A y = b, with A = R K C, b = R f and x = C y, renumbered into *variables* in the
 * order of elimination. R and C bring the largest entries of A near 1, so no threshold depends on units. Vectors come
 * in blocks (kernels/layout.ts), and each *lane* of a block is one load case.
 */

import { BLOCK } from "../kernels/layout.ts";
import { allocate } from "../memory/allocate.ts";
import { gather } from "../ordering/graph.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import { countRows, spreadRows } from "../sparse/renumber.ts";
import { scaleOfMatrix } from "../sparse/scaling.ts";
import { equilibrate, type Scales } from "./equilibrate.ts";
import {
  type Elements,
  forEachEntry,
  type GeneralMatrix,
  isElements,
  isSymmetric,
  type LinearMatrix,
  renumber,
} from "./matrices.ts";

export interface System<Matrix extends GeneralMatrix = GeneralMatrix> {
  readonly team: Team;
  readonly size: number;
  readonly symmetric: boolean;
  /** A, with both triangles. */
  readonly matrix: Matrix;
  readonly scales: Scales;
  /** Per variable, the caller's number for its equation. */
  readonly equationOf: Int32Array;
  /** The same for each row. The two differ where rows were permuted to make the diagonal strong. */
  readonly equationOfRow: Int32Array;
}

/** For an unsymmetric matrix: the caller's number for each row, and scales in place of those of `equilibrate`. */
export interface RowChoices {
  readonly labels: Int32Array;
  readonly scales: Scales;
}

/** Variable v is row `sequence[v]` of the matrix, and the caller knows row i as equation `labels[i]`. */
export function buildSystem(
  team: Team,
  given: LinearMatrix,
  sequence: Int32Array,
  labels: Int32Array,
  rows?: RowChoices,
): System {
  const symmetric = isSymmetric(given);
  const matrix = symmetric ? spreadRows(team, countRows(team, given), sequence) : renumber(given, sequence);
  const scale = symmetric && !isElements(matrix) && scaleOfMatrix(matrix);
  const inSequence = (chosen: Float64Array): Float64Array => Float64Array.from(sequence, (i) => chosen[i]);
  const chosen = rows && { row: inSequence(rows.scales.row), column: inSequence(rows.scales.column) };
  const scales = chosen ?? (scale ? { row: scale, column: scale } : equilibrate(matrix));
  const { values } = matrix;
  forEachEntry(matrix, (i, j, at) => {
    values[at] = scales.row[i] * values[at] * scales.column[j];
  });
  const equationOf = gather(labels, sequence);
  const equationOfRow = rows ? gather(rows.labels, sequence) : equationOf;
  return { team, size: sequence.length, symmetric, matrix, scales, equationOf, equationOfRow };
}

export function assembled(system: System): System<RowMatrix> {
  const { matrix } = system;
  if (isElements(matrix)) throw new Error("only the frontal solver takes element matrices");
  return { ...system, matrix };
}

export const newBlock = ({ team, size }: Pick<System, "team" | "size">): Float64Array =>
  allocate(team.kernels, size * BLOCK);

/** A product with fewer entries than this for each thread is done before a helper has woken. */
const LEAST_ENTRIES_PER_PART = 200_000;

interface SparseProduct {
  readonly matrix: RowMatrix;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly absolute: boolean;
  readonly parts: number;
}

export const multiplyRows: Task<SparseProduct> = {
  module: import.meta.url,
  name: "multiplyRows",
  run({ matrix: { rows, start, index, values }, x, y, absolute, parts }, part, { kernels }) {
    kernels.sparseMultiply(start, index, values, ...share(rows, part, parts), x, 0, y, 0, absolute);
  },
};

/** Each element is a dense matrix by rows, whose columns all have the element's equations as their index. */
function multiplyElements(team: Team, elements: Elements, x: Float64Array, y: Float64Array, absolute: boolean): void {
  const whole = Int32Array.of(0, 0);
  const product = new Float64Array(BLOCK);
  y.fill(0);
  for (let e = 0, at = 0; e + 1 < elements.start.length; e++) {
    const equations = elements.equations.subarray(elements.start[e], elements.start[e + 1]);
    whole[1] = equations.length;
    for (const row of equations) {
      const values = elements.values.subarray(at, at + equations.length);
      team.kernels.sparseMultiply(whole, equations, values, 0, 1, x, 0, product, 0, absolute);
      for (let lane = 0; lane < BLOCK; lane++) y[row * BLOCK + lane] += product[lane];
      at += equations.length;
    }
  }
}

/** y = A x, or |A| |x|. */
export function multiply(
  { team, matrix }: Pick<System, "team" | "matrix">,
  x: Float64Array,
  y: Float64Array,
  absolute = false,
): void {
  if (isElements(matrix)) {
    multiplyElements(team, matrix, x, y, absolute);
    return;
  }
  const parts = Math.min(team.size, Math.ceil((matrix.start[matrix.rows] + 1) / LEAST_ENTRIES_PER_PART));
  team.map(multiplyRows, { matrix, x, y, absolute, parts }, parts);
}

export function laneDot(a: Float64Array, b: Float64Array, lane: number): number {
  let sum = 0;
  for (let at = lane; at < a.length; at += BLOCK) sum += a[at] * b[at];
  return sum;
}

export const laneNorm = (block: Float64Array, lane: number): number => Math.sqrt(laneDot(block, block, lane));
