/**
 * Looks for a motion without stiffness in the factor in use, by inverse iteration on the scaled matrix S A S. Vectors are
 * held as one block in the solver's own scale, which is S times that of the scaled matrix.
 */

import { noise } from "../blocks/blocks.ts";
import { iterateSubspace } from "../dense/gram-schmidt.ts";
import { BLOCK } from "../kernels/layout.ts";
import type { Inertia } from "../multifrontal/inertia.ts";
import type { ShiftedPencil } from "../pencil/shifted-pencil.ts";
import { entryError } from "../sparse/precision.ts";
import { isWithinRounding, ROUNDING_OF_A_ROW, roundingErrors } from "../sparse/rounding-error.ts";

/** A scaled matrix with an eigenvalue below this is singular as far as double precision can tell. */
export const SINGULAR = 100 * Number.EPSILON;

/** A null vector leaves a pivot of about the rounding times the number of its equations, so far below this. */
export const SUSPECT_PIVOT = 1e-6;

/**
 * The first elastic mode of a free model lies this many times higher than the uncertainty of the rigid ones. A slender
 * beam's first mode can lie within its uncertainty too, but the next follows more closely: a cantilever's by 39 times.
 */
export const RIGID_GAP = 50;

/** A random vector of n entries has about 1 / √n of any one direction, and less than this share of that once in a thousand. */
const UNLUCKY_START = 1e-3;

/** A null vector's eigenvalue is about this far below SINGULAR. */
const NULL_BELOW_LIMIT = 0.01;

/** Each step gains RIGID_GAP on a gap that counts, and the first only turns the noise toward the softest motions. */
const GAP_STEPS = 4;

/** The variable that moves most in a null vector of the factor in use, by inverse iteration; −1 if there is none. */
export function findNullVector(shifted: ShiftedPencil, inertia: Inertia, limit: number): number {
  if (inertia.zero) return inertia.smallestAt;
  if (inertia.smallestPivot > SUSPECT_PIVOT) return -1;
  const { scale, workspace } = shifted;
  const size = scale.length;
  const block = workspace.take(size * BLOCK).fill(0);
  let length = Math.sqrt(size / 3);
  let most = 0;
  for (let v = 0; v < size; v++) block[v * BLOCK] = noise(v, 0) * scale[v];
  for (const leastGrowth of [UNLUCKY_START / Math.sqrt(size) / (NULL_BELOW_LIMIT * limit), 1 / limit]) {
    for (let v = 0; v < size; v++) block[v * BLOCK] /= length * scale[v] * scale[v];
    shifted.solve(block, block, size);
    let squares = 0;
    for (let v = 0, largest = 0; v < size; v++) {
      const entry = block[v * BLOCK] / scale[v];
      const square = entry * entry;
      squares += square;
      if (square > largest) {
        largest = square;
        most = v;
      }
    }
    length = Math.sqrt(squares);
    if (!Number.isFinite(length)) return inertia.smallestAt;
    if (length < leastGrowth) return -1;
  }
  return most;
}

/**
 * The same for a null vector to which the rounding of K's entries gave some stiffness: one of the softest motions whose
 * stiffness cannot be told from zero. A slender model's first elastic motion can be as uncertain, so it takes a wide gap
 * above it to tell, as it does for rigid modes. Where the whole block is that soft, the gap lies beyond the block, and a
 * suspect pivot decides. With `isIndefinite`, the run ends in any case, and only the cause is sought.
 */
function findRoundedNullVector(shifted: ShiftedPencil, inertia: Inertia, isIndefinite: boolean): number {
  const { team, scale, workspace, pencil } = shifted;
  const size = scale.length;
  const block = workspace.take(size * BLOCK).fill(0);
  const count = Math.min(BLOCK, size);
  const motions = Array.from({ length: count }, (_, j) => new Float64Array(size).map((_, v) => noise(v, j)));
  const growth = iterateSubspace(motions, GAP_STEPS, () => {
    for (const [j, x] of motions.entries()) for (let v = 0; v < size; v++) block[v * BLOCK + j] = x[v] / scale[v];
    shifted.solve(block, block, size);
    for (const [j, x] of motions.entries()) for (let v = 0; v < size; v++) x[v] = block[v * BLOCK + j] / scale[v];
  });
  for (const [j, x] of motions.entries()) for (let v = 0; v < size; v++) block[v * BLOCK + j] = x[v] * scale[v];
  const errors = roundingErrors(team, { ...pencil.stiffness, isTriangle: false }, pencil.precision.stiffness, block);
  const stiffnesses = growth.map((own) => 1 / own);
  const isSoft = (stiffness: number, j: number): boolean => isWithinRounding(stiffness, errors[j]);
  const isBelowGap = (stiffness: number, j: number): boolean =>
    isIndefinite || stiffnesses[j + 1] >= RIGID_GAP * Math.max(stiffness, errors[j]);
  let loose = stiffnesses.findIndex((stiffness, j) => isSoft(stiffness, j) && isBelowGap(stiffness, j));
  const suspect = Math.max(SUSPECT_PIVOT, ROUNDING_OF_A_ROW * entryError(pencil.precision.stiffness));
  if (stiffnesses.every(isSoft) && inertia.smallestPivot <= suspect) loose = 0;
  const motion = motions[loose];
  return motion?.reduce((most, entry, v) => (Math.abs(entry) > Math.abs(motion[most]) ? v : most), 0) ?? -1;
}

/** For the factor of K alone, where a mechanism may be hidden by the rounding of the entries. */
export function findMechanism(shifted: ShiftedPencil, inertia: Inertia): number {
  const singular = findNullVector(shifted, inertia, SINGULAR);
  if (singular >= 0 || entryError(shifted.pencil.precision.stiffness) <= SINGULAR) return singular;
  return findRoundedNullVector(shifted, inertia, inertia.negative !== shifted.offset);
}
