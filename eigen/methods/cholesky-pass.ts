/**
 * The small matrices of one pass W ← (W − V H) R⁻¹, with H = Vᵀ B W and Rᵀ R = Wᵀ B W − Hᵀ H. All are BLOCK wide, and
 * stored by rows.
 */

import { SQUARE } from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";

/** A pivot below this share of its diagonal is too inexact to use; the next pass sees that column magnified. */
const UNRESOLVED = 1e-12;

/** A Cholesky pivot of this share of its diagonal loses three digits of orthogonality at most. */
const WELL_CONDITIONED = 1e-3;

export const identity = (): Float64Array => new Float64Array(SQUARE).map((_, at) => Number(at % (BLOCK + 1) === 0));

/** a b, for a with BLOCK columns and a square b. */
export function product(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let row = 0; row < a.length; row += BLOCK) {
    for (let k = 0; k < BLOCK; k++) for (let j = 0; j < BLOCK; j++) result[row + j] += a[row + k] * b[k * BLOCK + j];
  }
  return result;
}

/** R and R⁻¹ for one pass, from `h`, which ends in Wᵀ B W. Column c becomes empty if no more than `least[c]` of it is left. */
export function cholesky(h: Float64Array, least: Float64Array) {
  const gramAt = h.length - SQUARE;
  const g = h.slice(gramAt);
  for (let row = 0; row < gramAt; row += BLOCK) {
    for (let i = 0; i < BLOCK; i++) for (let j = i; j < BLOCK; j++) g[i * BLOCK + j] -= h[row + i] * h[row + j];
  }
  const r = new Float64Array(SQUARE);
  const inverse = new Float64Array(SQUARE);
  const unsettled: number[] = [];
  for (let c = 0; c < BLOCK; c++) {
    const at = c * (BLOCK + 1);
    const before = h[gramAt + at];
    let pivot = g[at];
    for (let k = 0; k < c; k++) pivot -= r[k * BLOCK + c] ** 2;
    const length = Math.sqrt(Math.max(pivot, UNRESOLVED * before));
    if (!(before > 0 && length > least[c])) continue;
    if (pivot < before - g[at] || pivot < WELL_CONDITIONED * before) unsettled.push(c);
    r[at] = length;
    for (let j = c + 1; j < BLOCK && pivot > UNRESOLVED * before; j++) {
      let sum = g[c * BLOCK + j];
      for (let k = 0; k < c; k++) sum -= r[k * BLOCK + c] * r[k * BLOCK + j];
      r[c * BLOCK + j] = sum / length;
    }
    inverse[at] = 1 / length;
    for (let i = 0; i < c; i++)
      for (let k = i; k < c; k++) inverse[i * BLOCK + c] -= (inverse[i * BLOCK + k] * r[k * BLOCK + c]) / length;
  }
  return { r, inverse, unsettled };
}

/** The weights on V and W that take the products `h`, which end in Wᵀ B W, out of W. */
export function subtracting(h: Float64Array): Float64Array {
  const mixture = h.map((entry) => -entry);
  mixture.set(identity(), h.length - SQUARE);
  return mixture;
}
