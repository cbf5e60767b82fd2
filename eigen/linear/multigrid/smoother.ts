/**
 * The smoother of a level: a Chebyshev polynomial of the fourth kind in D⁻¹A, with D the diagonal (Lottes 2023). It needs
 * only products with A, which a team shares, and a bound ρ on the eigenvalues of D⁻¹A. Step k, from 0, is
 *
 *     d = (2k − 1) / (2k + 3) · d + (8k + 4) / ((2k + 3) ρ) · D⁻¹ (b − A x),     x += d.
 */

import { dot, noise } from "../../blocks/blocks.ts";
import { BLOCK } from "../../kernels/layout.ts";
import type { RowMatrix } from "../../sparse/matrix.ts";
import { rowDiagonal } from "../../sparse/scaling.ts";
import { multiply, newBlock, type System } from "../system.ts";

export const SMOOTHER_BLOCKS = 2;

/** On quadratic bricks, 2 and 4 took about as many products in all. */
const DEGREE = 3;

/** Lanczos comes within a few per cent of the largest eigenvalue in this many steps, and the margin covers the rest. */
const LANCZOS_STEPS = 12;
const MARGIN = 1.1;

export interface Spectrum {
  /** D⁻¹, on shared memory. */
  readonly inverted: Float64Array;
  /** An estimate of the largest eigenvalue of D⁻¹A. */
  readonly largest: number;
}

type GridLevel = Pick<System<RowMatrix>, "team" | "size" | "matrix">;

export class Smoother {
  readonly spectrum: Spectrum;
  private readonly d: Float64Array;
  private readonly product: Float64Array;

  constructor(private readonly level: GridLevel) {
    this.d = newBlock(level);
    this.product = newBlock(level);
    const inverted = rowDiagonal(level.matrix);
    // On a coarse level, a motion that nothing holds leaves only rounding on the diagonal.
    inverted.set(inverted.map((entry) => 1 / Math.max(Math.abs(entry), Number.EPSILON)));
    this.spectrum = { inverted, largest: this.largestEigenvalue(inverted) };
  }

  /** Improves x, or makes it from zero. */
  smooth(b: Float64Array, x: Float64Array, fromZero: boolean): void {
    const { level, d, product } = this;
    const { inverted, largest } = this.spectrum;
    d.fill(0);
    if (fromZero) for (const block of [x, product]) block.fill(0);
    for (let k = 0; k < DEGREE; k++) {
      if (k > 0 || !fromZero) multiply(level, x, product);
      const kept = (2 * k - 1) / (2 * k + 3);
      const gain = (8 * k + 4) / ((2 * k + 3) * MARGIN * largest);
      for (let i = 0, at = 0; i < level.size; i++) {
        const weight = gain * inverted[i];
        for (const end = at + BLOCK; at < end; at++) {
          d[at] = kept * d[at] + weight * (b[at] - product[at]);
          x[at] += d[at];
        }
      }
    }
  }

  /** b − A x, in a block that lasts until the next call of any method. */
  residual(b: Float64Array, x: Float64Array): Float64Array {
    const { product } = this;
    multiply(this.level, x, product);
    for (let at = 0; at < product.length; at++) product[at] = b[at] - product[at];
    return product;
  }

  /** Lanczos on D^(−1/2) A D^(−1/2), in the first lane. */
  private largestEigenvalue(inverted: Float64Array): number {
    const { level, d, product } = this;
    const root = inverted.map(Math.sqrt);
    const tridiagonal = new Float64Array(LANCZOS_STEPS ** 2);
    let v = root.map((_, i) => noise(i, 0));
    let before = new Float64Array(level.size);
    for (let k = 0, beta = Math.sqrt(dot(v, v)); k < Math.min(LANCZOS_STEPS, level.size) && beta > 0; k++) {
      if (k > 0) tridiagonal[k * (LANCZOS_STEPS + 1) - LANCZOS_STEPS] = beta;
      const unit = v.map((entry) => entry / beta);
      for (let i = 0; i < level.size; i++) d[i * BLOCK] = root[i] * unit[i];
      multiply(level, d, product);
      const w = root.map((scale, i) => scale * product[i * BLOCK] - beta * before[i]);
      const alpha = dot(w, unit);
      tridiagonal[k * (LANCZOS_STEPS + 1)] = alpha;
      before = unit;
      v = w.map((entry, i) => entry - alpha * unit[i]);
      beta = Math.sqrt(dot(v, v));
    }
    const [values, ends] = [0, 1].map(() => new Float64Array(LANCZOS_STEPS));
    level.team.kernels.symmetricEigen(LANCZOS_STEPS, tridiagonal, values, ends, 1);
    return Math.max(1, ...values);
  }
}
