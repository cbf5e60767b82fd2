/**
 * One cycle of generalized conjugate residuals (Eisenstat, Elman and Schultz 1983), for any A. It keeps two lists of
 * plain vectors, P and an orthonormal Q, with
 *
 *     A M⁻¹ P = Q,     y += M⁻¹ P Qᵀ r,     r −= Q Qᵀ r.
 *
 * The next direction starts as the residual. Where that has hardly changed it would repeat the last direction, so the
 * last column of Q takes its place (Jiránek and Rozložník 2010), and an indefinite A causes no breakdown.
 */

import type { Kernels } from "../../kernels/kernels.ts";
import { BLOCK } from "../../kernels/layout.ts";
import { divide, dot, normalize, putLane, removeComponent, subtract, takeLane } from "../vectors.ts";
import type { Cycle } from "./restarts.ts";

/** A residual that has fallen to this share is at least 25° from the one before, which keeps P well conditioned. */
const LEAST_PROGRESS = 0.9;

export class GcrCycle implements Cycle {
  private readonly p: Float64Array[] = [];
  private readonly q: Float64Array[] = [];
  /** Qᵀ r. */
  private weights: number[] = [];
  private r: Float64Array = new Float64Array(0);
  private norm = 0;
  private target = 0;
  private hasProgressed = true;
  done = false;

  constructor(
    private readonly kernels: Kernels,
    private readonly lane: number,
  ) {}

  begin(r: Float64Array, reduction: number): void {
    this.r = takeLane(this.kernels, r, this.lane, this.r.length ? this.r : undefined);
    this.norm = Math.sqrt(dot(this.kernels, this.r, this.r));
    this.weights = [];
    this.target = reduction * this.norm;
    this.hasProgressed = true;
    this.done = false;
  }

  putNewest(block: Float64Array): void {
    const k = this.weights.length;
    putLane(block, this.lane, this.hasProgressed ? this.r : this.q[k - 1]);
    this.p[k] = takeLane(this.kernels, block, this.lane, this.p[k]);
  }

  extend(block: Float64Array): void {
    const { kernels, p, q, r } = this;
    const k = this.weights.length;
    q[k] = takeLane(kernels, block, this.lane, q[k]);
    for (let j = 0; j < k; j++) subtract(kernels, p[k], removeComponent(kernels, q[k], q[j]), p[j]);
    const length = normalize(kernels, q[k]);
    this.done = !(length > 0 && Number.isFinite(length));
    if (this.done) return;
    divide(p[k], length);
    this.weights.push(removeComponent(kernels, r, q[k]));
    const norm = Math.sqrt(dot(kernels, r, r));
    this.hasProgressed = norm <= LEAST_PROGRESS * this.norm;
    this.norm = norm;
    this.done = norm <= this.target;
  }

  addCombination(block: Float64Array): void {
    this.weights.forEach((weight, k) => {
      const p = this.p[k];
      for (let i = 0, at = this.lane; at < block.length; i++, at += BLOCK) block[at] += weight * p[i];
    });
  }
}
