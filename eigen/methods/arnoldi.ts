/**
 * The implicitly restarted Arnoldi method (Sorensen 1992), one vector at a time.
 *
 *     Op V = V T + β v eᵀ
 *
 * Op is self-adjoint, so the Hessenberg matrix T is tridiagonal: `diagonal` and `off`. A restart applies the unwanted
 * Ritz values as exact shifts, by one QR step each, and keeps the leading columns of the transformed relation.
 * Vector k is column k mod BLOCK of block ⌊k / BLOCK⌋; the newest also lies alone in column 0 of the block `newest`.
 */

import { blocksFor, copyColumn } from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";
import { chaseBulge } from "../kernels/typescript/eigen.ts";
import type { Basis } from "./basis.ts";
import { type Convergence, outcomeOf, testConvergence } from "./convergence.ts";
import type { EigenMethod, Goal, RitzOutcome } from "./method.ts";
import { type ProjectedOperator, RitzPairs } from "./ritz.ts";

/** A few steps between solves of T keep their cost below that of the steps. */
const LEAST_STEPS_PER_CHECK = 3;

/** Modes that dominate the rest show within the first steps. */
const EARLY_STEPS = 12;

class ArnoldiRelation {
  size = 0;
  exhausted: boolean;
  private newest = 0;
  private readonly diagonal: Float64Array;
  private readonly off: Float64Array;

  constructor(
    private readonly basis: Basis,
    capacity: number,
  ) {
    this.diagonal = new Float64Array(capacity);
    this.off = new Float64Array(capacity);
    this.exhausted = basis.start(0, [0]).includes(0);
  }

  get projection(): ProjectedOperator {
    const { size } = this;
    const t = new Float64Array(size * size);
    for (let k = 0; k < size; k++) {
      t[k * size + k] = this.diagonal[k];
      if (k + 1 < size) t[k * size + k + 1] = this.off[k];
    }
    return { t, ld: size, size, r: Float64Array.of(this.off[size - 1]), width: 1 };
  }

  step(): void {
    const { basis, size: k } = this;
    const spare = blocksFor(k + 1);
    basis.operator.apply(basis.block(this.newest), basis.weighted, basis.block(spare), basis.operator.rows);
    const { h, r, empty } = basis.orthonormalize(spare);
    this.diagonal[k] = h[k * BLOCK];
    this.off[k] = r[0];
    this.size++;
    this.adopt(spare, empty.includes(0));
  }

  restart(theta: Float64Array, { ranking, wanted }: Convergence): void {
    const { basis, diagonal, off, size } = this;
    const kept = Math.min(size - 1, Math.ceil((wanted + size) / 2));
    const q = new Float64Array(size * size).map((_, at) => Number(at % (size + 1) === 0)); // Qᵀ, by rows
    const scale = Math.max(...theta.map(Math.abs));
    const [d, e] = [diagonal, off].map((entries) => entries.map((entry) => entry / scale));
    for (const unwanted of ranking.slice(kept)) {
      for (let first = 0, last = 0; last < size; last++) {
        if (last + 1 < size && Math.abs(e[last]) > Number.EPSILON * (Math.abs(d[last]) + Math.abs(d[last + 1])))
          continue;
        if (last + 1 < size) e[last] = 0;
        chaseBulge(d, e, first, last, theta[unwanted] / scale, q, size);
        first = last + 1;
      }
    }
    const columns = Array.from({ length: kept }, (_, k): ArrayLike<number> => q.subarray(k * size, (k + 1) * size));
    const residual = [
      ...q.subarray(kept * size, (kept + 1) * size).map((entry) => entry * e[kept - 1]),
      e[size - 1] * q[kept * size - 1],
    ];
    const spare = blocksFor(kept);
    while (columns.length < spare * BLOCK) columns.push([]);
    basis.transform(blocksFor(size + 1), [...columns, residual]);
    const { r, empty } = basis.orthonormalize(spare);
    diagonal.set(d.map((entry) => entry * scale));
    off.set(e.map((entry) => entry * scale));
    off[kept - 1] = r[0] * scale;
    this.size = kept;
    this.adopt(spare, empty.includes(0));
  }

  /** Takes column 0 of a block as the next vector. Where it vanished, V is invariant, and a fresh vector goes on. */
  private adopt(spare: number, vanished: boolean): void {
    const { basis, size } = this;
    this.exhausted = basis.brokeDown || (vanished && basis.start(spare, [0]).includes(0));
    this.newest = spare;
    if (size % BLOCK) copyColumn(basis.block(spare), 0, basis.block(spare - 1), size % BLOCK, basis.operator.rows);
  }
}

function run(basis: Basis, goal: Goal, subspace: number, iterations: number): RitzOutcome {
  const { kernels } = basis.team;
  const factorization = new ArnoldiRelation(basis, subspace);
  for (let restarts = 0, stepsToCheck = 1; ; ) {
    factorization.step();
    const full = factorization.size === subspace;
    if (--stepsToCheck > 0 && factorization.size > EARLY_STEPS && !full && !factorization.exhausted) continue;
    const { theta, residuals } = new RitzPairs(kernels, factorization.projection, false);
    const convergence = testConvergence(theta, residuals, goal);
    if (convergence.remaining === 0 || factorization.exhausted || (full && ++restarts >= iterations)) {
      const pairs = new RitzPairs(kernels, factorization.projection, true);
      const columns = convergence.converged.map((k) => pairs.improved(k));
      basis.transform(blocksFor(factorization.size + 1), columns);
      return outcomeOf(convergence);
    }
    if (full) factorization.restart(theta, convergence);
    stepsToCheck = Math.max(LEAST_STEPS_PER_CHECK, convergence.remaining);
  }
}

export const arnoldi: EigenMethod = {
  mostModes: 100,
  iterations: 20,
  carries: false,
  subspaceFor: (modes) => 2 * modes + 16,
  leastSubspace: 4,
  blocksFor: (subspace) => blocksFor(subspace) + 2,
  run,
};
