/**
 * Eigenvectors of a tridiagonal matrix T by inverse iteration: z ← (T − θI)⁻¹ z, by elimination with row exchanges.
 * T is scaled to a norm of 1. Vectors of close eigenvalues do not come out orthogonal, and are made so.
 */

import { type Blocks, noise } from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";
import type { Task, Team } from "../parallel/team.ts";
import { orthonormalize } from "./gram-schmidt.ts";
import type { Tridiagonal } from "./householder.ts";
import { entryAt } from "./matrix.ts";

/** Two vectors are orthogonal to ε over the gap between their eigenvalues; under this gap that is not enough. */
export const CLOSE = 1e-6;

/** The first step gives an eigenvector to ε over the gap, the second squares that, and close vectors get a third, since orthogonalizing disturbs them. */
const STEPS = 2;

/** Equal eigenvalues get shifts this far apart, so that each favours another vector. */
const LEAST_GAP = 4 * Number.EPSILON;

const VECTORS_PER_TICKET = 64;

class ShiftedFactor {
  /** U by its inverse diagonal and the two above it, and L's multiplier and exchange of each step. */
  private readonly inverse: Float64Array;
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  private readonly multiplier: Float64Array;
  private readonly isExchanged: Uint8Array;

  constructor(private readonly t: Tridiagonal) {
    const { length } = t.diagonal;
    [this.inverse, this.first, this.second, this.multiplier] = [0, 1, 2, 3].map(() => new Float64Array(length));
    this.isExchanged = new Uint8Array(length);
  }

  factor(shift: number): void {
    const { diagonal, off } = this.t;
    const last = diagonal.length - 1;
    let lead = diagonal[0] - shift;
    let next = off[0];
    for (let i = 0; i <= last; i++) {
      const own = i < last ? diagonal[i + 1] - shift : 0;
      const beyond = i < last ? off[i + 1] : 0;
      const exchanges = Math.abs(off[i]) > Math.abs(lead);
      const pivot = exchanges ? off[i] : lead;
      const inverse = 1 / (Math.abs(pivot) > Number.EPSILON ? pivot : Number.EPSILON);
      const multiplier = (exchanges ? lead : off[i]) * inverse;
      this.inverse[i] = inverse;
      this.first[i] = exchanges ? own : next;
      this.second[i] = exchanges ? beyond : 0;
      this.multiplier[i] = multiplier;
      this.isExchanged[i] = Number(exchanges);
      lead = exchanges ? next - multiplier * own : own - multiplier * next;
      next = exchanges ? -multiplier * beyond : beyond;
    }
  }

  solve(z: Float64Array): void {
    const { inverse, first, second, multiplier, isExchanged } = this;
    for (let i = 0; i + 1 < z.length; i++) {
      const upper = z[i + isExchanged[i]];
      z[i + 1] = z[i + 1 - isExchanged[i]] - multiplier[i] * upper;
      z[i] = upper;
    }
    for (let i = z.length - 1, below = 0, further = 0; i >= 0; i--) {
      z[i] = (z[i] - first[i] * below - second[i] * further) * inverse[i];
      further = below;
      below = z[i];
    }
  }
}

export const iterateVectors: Task<{ t: Tridiagonal; theta: Float64Array; bounds: number[]; z: Blocks }> = {
  module: import.meta.url,
  name: "iterateVectors",
  run({ t, theta, bounds, z }, ticket) {
    const factor = new ShiftedFactor(t);
    const close: Float64Array[] = [];
    for (let k = bounds[ticket], shift = Infinity; k < bounds[ticket + 1]; k++) {
      while (close.length && theta[k - close.length] - theta[k] > CLOSE) close.shift();
      shift = Math.min(theta[k], shift - LEAST_GAP);
      factor.factor(shift);
      const vector = new Float64Array(t.diagonal.length);
      for (let i = 0; i < vector.length; i++) vector[i] = noise(i, k);
      for (let step = close.length ? -1 : 0; step < STEPS; step++) {
        factor.solve(vector);
        orthonormalize(vector, close, 1);
      }
      for (let i = 0, at = entryAt(z, 0, k); i < vector.length; i++) z.data[at + i * BLOCK] = vector[i];
      close.push(vector);
    }
  },
};

/** Column k of Z becomes the unit eigenvector for `theta[k]`, which descend. */
export function inverseIteration(team: Team, t: Tridiagonal, theta: Float64Array, z: Blocks): void {
  const bounds = [0];
  for (let k = 1; k < theta.length; k++)
    if (k - bounds[bounds.length - 1] >= VECTORS_PER_TICKET && theta[k - 1] - theta[k] > CLOSE) bounds.push(k);
  team.map(iterateVectors, { t, theta, bounds: [...bounds, theta.length], z }, bounds.length);
}
