/**
 * Preconditioners without a complete factor: the diagonal, over-relaxation, and A ≈ L U on the pattern that fill.ts
 * chooses. Where A is symmetric, L is taken from Uᵀ, which is the incomplete Cholesky factorization. A factorization that
 * breaks down starts again with a larger diagonal (Manteuffel 1980).
 */

import { BLOCK } from "../../kernels/layout.ts";
import { firstAtLeast } from "../../multifrontal/assemble.ts";
import { identity } from "../../ordering/graph.ts";
import type { RowMatrix } from "../../sparse/matrix.ts";
import { diagonalMatrix } from "../../sparse/renumber.ts";
import { rowDiagonal } from "../../sparse/scaling.ts";
import { type FreeMemory, type Inverse, memoryAfter, Refusal } from "../inverse.ts";
import { forEachEntry } from "../matrices.ts";
import { multiply, type System } from "../system.ts";
import { type Fill, findFill } from "./fill.ts";

/** A pivot that keeps less than half its digits makes L U nearly singular, whatever A is. */
const LEAST_PIVOT = Math.sqrt(Number.EPSILON);

/** Shifts double from here. The least one that works is the best, and each attempt costs up to a factorization. */
const FIRST_SHIFT = 1e-3;

const SWEEP_BLOCKS = 3;

/** A diagonal that is missing, as a multiplier's is, counts as that of the scaled matrix. */
const usablePivot = (entry: number): number => (Math.abs(entry) < LEAST_PIVOT ? 1 : entry);

export function jacobiInverse(system: System<RowMatrix>): Inverse {
  const inverted = rowDiagonal(system.matrix);
  inverted.set(inverted.map((entry) => 1 / usablePivot(entry)));
  const diagonal = { ...system, matrix: diagonalMatrix(inverted) };
  return { solve: (b, x) => multiply(diagonal, b, x), entries: system.size };
}

/** Fills `values` with the factor of the shifted matrix. Returns the variable at which it broke down, or −1. */
function factorize({ matrix, symmetric, size }: System<RowMatrix>, fill: Fill, shift: number, values: Float64Array) {
  const { start, index, diagonalAt } = fill;
  // Places outside the pattern collect what is dropped, and are cleared before a row that has them uses them.
  const row = new Float64Array(size);
  /** Per row of U, its entry in the column of the row in hand, or the next after it. */
  const cursor = diagonalAt.map((at) => at + 1);
  for (let i = 0; i < size; i++) {
    for (let at = start[i]; at < start[i + 1]; at++) row[index[at]] = 0;
    for (let at = matrix.start[i]; at < matrix.start[i + 1]; at++) row[matrix.index[at]] = matrix.values[at];
    const isOrdinary = row[i] > 0;
    row[i] += isOrdinary ? shift : -shift;
    for (let at = start[i]; at < diagonalAt[i]; at++) {
      const k = index[at];
      const from = symmetric ? cursor[k]++ : cursor[k];
      const l = (symmetric ? values[from] : row[k]) / values[diagonalAt[k]];
      values[at] = l;
      for (let above = from, end = start[k + 1]; above < end; above++) row[index[above]] -= l * values[above];
    }
    if (!((symmetric && isOrdinary ? row[i] : Math.abs(row[i])) > LEAST_PIVOT && Number.isFinite(row[i]))) return i;
    for (let at = diagonalAt[i]; at < start[i + 1]; at++) values[at] = row[index[at]];
  }
  return -1;
}

/**
 * Both substitutions as one product with a sparse matrix, whose rows read what the rows before them wrote. It acts on
 * three blocks in a row: b, then y = L⁻¹ b, then U⁻¹ y from its last row to its first.
 */
function sweepMatrix({ start, index, diagonalAt }: Fill, values: Float64Array): Omit<RowMatrix, "columns"> {
  const size = diagonalAt.length;
  const sweeps = {
    rows: 2 * size,
    start: new Int32Array(2 * size + 1),
    index: new Int32Array(start[size] + size),
    values: new Float64Array(start[size] + size),
  };
  let count = 0;
  const add = (column: number, value: number): void => {
    sweeps.index[count] = column;
    sweeps.values[count++] = value;
  };
  for (let i = 0; i < size; sweeps.start[++i] = count) {
    add(i, 1);
    for (let at = start[i]; at < diagonalAt[i]; at++) add(size + index[at], -values[at]);
  }
  for (let i = size - 1; i >= 0; sweeps.start[2 * size - i--] = count) {
    const pivot = values[diagonalAt[i]];
    add(size + i, 1 / pivot);
    for (let at = start[i + 1] - 1; at > diagonalAt[i]; at--) add(3 * size - 1 - index[at], -values[at] / pivot);
  }
  return sweeps;
}

/** x = U⁻¹ L⁻¹ b for the factor in `factor`. */
function substitution({ team, size }: System, fill: Fill, factor: Float64Array): Inverse["solve"] {
  const { rows, start, index, values } = sweepMatrix(fill, factor);
  const work = new Float64Array(SWEEP_BLOCKS * size * BLOCK);
  return (b, x) => {
    work.set(b);
    team.kernels.sparseMultiply(start, index, values, 0, rows, work, 0, work, size * BLOCK, false);
    for (let to = 0, from = work.length - BLOCK; to < x.length; to += BLOCK, from -= BLOCK) {
      for (let lane = 0; lane < BLOCK; lane++) x[to + lane] = work[from + lane];
    }
  };
}

/** `groups` labels the variables, as for `findFill`. */
export function incompleteInverse(
  system: System<RowMatrix>,
  groups: Int32Array,
  fillLevel: number,
  memory: FreeMemory,
): Inverse {
  const { size, symmetric, matrix } = system;
  const fill = findFill(matrix, groups, fillLevel, memoryAfter(memory, SWEEP_BLOCKS * size * BLOCK));
  const stored = fill.start[size];
  const factor = new Float64Array(stored);
  let shift = 0;
  for (let at = factorize(system, fill, shift, factor); at >= 0; at = factorize(system, fill, shift, factor)) {
    // By now the diagonal outweighs any row of a scaled matrix, so only values out of range can still break it down.
    if (shift > 4 * size) throw new Refusal({ kind: "singular", equation: system.equationOf[at] });
    shift = 2 * shift || FIRST_SHIFT;
  }
  return { solve: substitution(system, fill, factor), entries: symmetric ? (stored + size) / 2 : stored, shift };
}

/**
 * A sweep of over-relaxation forward and one backward. With A = L + D + U, that is the inverse of
 * (I + ω L D⁻¹) (D / ω + U), up to a factor that no Krylov method notices. It is symmetric where A is.
 */
export function sorInverse(system: System<RowMatrix>, relaxation: number, memory: FreeMemory): Inverse {
  const fill = findFill(
    system.matrix,
    identity(system.size),
    0,
    memoryAfter(memory, SWEEP_BLOCKS * system.size * BLOCK),
  );
  const { size, matrix, symmetric } = system;
  const { start, index, diagonalAt } = fill;
  const pivots = rowDiagonal(matrix).map((entry) => usablePivot(entry) / relaxation);
  const factor = new Float64Array(start[size]);
  forEachEntry(matrix, (i, j, at) => {
    const place = start[i] + firstAtLeast(index, start[i], start[i + 1] - start[i], j);
    factor[place] = j < i ? matrix.values[at] / pivots[j] : matrix.values[at];
  });
  for (let i = 0; i < size; i++) factor[diagonalAt[i]] = pivots[i];
  return { solve: substitution(system, fill, factor), entries: symmetric ? (start[size] + size) / 2 : start[size] };
}
