/**
 * The Ritz pairs of a Krylov relation Op V = V T + Q R Eᵀ, where V has `size` vectors, Q the `width` vectors after
 * them, and Eᵀ picks the last `width` entries. A pair (θ, s) of T has the residual Q R Eᵀ s.
 */

import type { Kernels } from "../kernels/kernels.ts";
import { BLOCK } from "../kernels/layout.ts";

export interface ProjectedOperator {
  /** The upper triangle of T, in rows that are `ld` long. */
  readonly t: Float64Array;
  readonly ld: number;
  readonly size: number;
  /** R, in rows that are BLOCK long. */
  readonly r: Float64Array;
  readonly width: number;
}

export class RitzPairs {
  readonly theta: Float64Array;
  readonly residuals: Float64Array;
  private readonly z: Float64Array;
  private readonly kept: number;

  /** Values and residuals need only the ends of the eigenvectors, which takes a fifth of the time. */
  constructor(
    kernels: Kernels,
    private readonly projection: ProjectedOperator,
    withVectors: boolean,
  ) {
    const { t, ld, size, width } = projection;
    const a = new Float64Array(size * size);
    for (let i = 0; i < size; i++) a.set(t.subarray(i * ld, i * ld + size), i * size);
    this.kept = withVectors ? size : width;
    this.theta = new Float64Array(size);
    this.z = new Float64Array(size * this.kept);
    if (!kernels.symmetricEigen(size, a, this.theta, this.z, this.kept)) this.theta.fill(0); // no pair is then of use
    this.residuals = this.theta.map((_, k) => Math.hypot(...this.coupling(k)));
  }

  /** R Eᵀ s */
  coupling(k: number): Float64Array {
    const { r, width } = this.projection;
    const endAt = (k + 1) * this.kept - width;
    const coupling = new Float64Array(width);
    for (let i = 0; i < width; i++) for (let j = 0; j < width; j++) coupling[i] += r[i * BLOCK + j] * this.z[endAt + j];
    return coupling;
  }

  vector(k: number): Float64Array {
    return this.z.subarray(k * this.kept, (k + 1) * this.kept);
  }

  /** Op y / θ = V s + Q R Eᵀ s / θ, as weights on V and Q: one more step at no cost. */
  improved(k: number): number[] {
    return [...this.vector(k), ...this.coupling(k).map((entry) => entry / this.theta[k])];
  }
}
