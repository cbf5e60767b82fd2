/**
 * Null vectors of a few equations each, such as a drilling rotation, without a factorization. A is semidefinite, scaled
 * to 1 and stored by full rows, so a null vector of a principal submatrix is one of the whole. From each equation a
 * block grows by the row with the largest entry of A z, and z minimizes zᵀAz on the block with 1 at the first equation
 * (orthogonal matching pursuit). That needs neither nodes nor a numbering that keeps them together.
 */

import type { RowMatrix } from "../sparse/matrix.ts";
import { rowDiagonal } from "../sparse/scaling.ts";
import { largestOf, normalized, type SparseVector } from "./null-test.ts";

/** The three translations or rotations of a node, and as many wrong guesses. */
const LARGEST_BLOCK = 6;

/** The largest entry of a null vector of three couples with one of the others by a half at least. */
const LEAST_FIRST_COUPLING = 0.45;

/** One row for each null vector, the one that moves most. `confirm` tests those whose energy is under `limit`. */
export function localNullRows(a: RowMatrix, limit: number, confirm: (z: SparseVector) => boolean): number[] {
  const { rows, start, index, values } = a;
  const diagonal = rowDiagonal(a);
  const isHeld = new Uint8Array(rows);
  const place = new Int8Array(rows).fill(-1);
  const force = new Float64Array(rows);
  const block: number[] = [];
  // z, then for each later equation of the block a direction that is conjugate to those before it.
  const [z, ...directions] = Array.from({ length: LARGEST_BLOCK }, () => new Float64Array(LARGEST_BLOCK));
  const pivots = new Float64Array(LARGEST_BLOCK);
  const column = new Float64Array(LARGEST_BLOCK);
  let strongest = 0;

  const mostLoaded = (): number => {
    for (let k = 0; k < block.length; k++)
      for (let at = start[block[k]], end = start[block[k] + 1]; at < end; at++) force[index[at]] += values[at] * z[k];
    let most = -1;
    strongest = 0;
    for (const i of block) {
      for (let at = start[i], end = start[i + 1]; at < end; at++) {
        const j = index[at];
        if (Math.abs(force[j]) > Math.abs(strongest) && place[j] < 0 && !isHeld[j]) {
          most = j;
          strongest = force[j];
        }
        force[j] = 0;
      }
    }
    return most;
  };

  const grow = (): number => {
    let energy = diagonal[block[0]];
    z.fill(0)[0] = 1;
    for (let size = 1; size < LARGEST_BLOCK; size++) {
      const j = mostLoaded();
      if (j < 0 || (size === 1 && Math.abs(strongest) < LEAST_FIRST_COUPLING)) break;
      place[j] = block.push(j) - 1;
      column.fill(0);
      for (let at = start[j]; at < start[j + 1]; at++) if (place[index[at]] >= 0) column[place[index[at]]] = values[at];
      const direction = directions[size - 1].fill(0);
      direction[size] = 1;
      pivots[size] = diagonal[j];
      for (let k = 1; k < size; k++) {
        let overlap = 0;
        for (let i = 1; i <= k; i++) overlap += directions[k - 1][i] * column[i];
        for (let i = 1; i <= k; i++) direction[i] -= (overlap / pivots[k]) * directions[k - 1][i];
        pivots[size] -= (overlap * overlap) / pivots[k];
      }
      if (!(pivots[size] > limit)) break;
      let squares = 1;
      for (let i = 1; i <= size; i++) {
        z[i] -= (strongest / pivots[size]) * direction[i];
        squares += z[i] * z[i];
      }
      energy -= (strongest * strongest) / pivots[size];
      if (energy > limit * squares) continue;
      const motion = normalized(new Map(block.map((i, k) => [i, z[k]])));
      if (confirm(motion)) return largestOf(motion).at;
    }
    return -1;
  };

  const held: number[] = [];
  for (let first = 0; first < rows; first++) {
    while (!isHeld[first]) {
      place[first] = block.push(first) - 1;
      const found = grow();
      for (const i of block.splice(0)) place[i] = -1;
      if (found < 0) break;
      isHeld[found] = 1;
      held.push(found);
    }
  }
  return held;
}
