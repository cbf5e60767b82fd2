/**
 * Block Lanczos with full reorthogonalization (Grimes, Lewis and Simon 1994) and thick restart (Wu and Simon 2000).
 *
 *     Op [V₀ … Vⱼ] = [V₀ … Vⱼ] T + Vⱼ₊₁ R Eᵀ + X H
 *
 * Each Vⱼ is one block. T is block tridiagonal; after a restart it opens with the kept Ritz values, which couple
 * only with the first new block. A relation carried from another shift opens with a full block in their place.
 * X are the locked vectors, and H is as small as their residuals.
 */

import { asBlocks, blocksFor, combine, dot, gram, SQUARE } from "../blocks/blocks.ts";
import { BLOCK, roundUp } from "../kernels/layout.ts";
import type { Basis, BlockQr } from "./basis.ts";
import type { CarriedRelation } from "./change-shift.ts";
import { product } from "./cholesky-pass.ts";
import { type Convergence, outcomeOf, testConvergence } from "./convergence.ts";
import type { EigenMethod, Goal, RitzOutcome } from "./method.ts";
import { type ProjectedOperator, RitzPairs } from "./ritz.ts";

/** Once they start, some three pairs converge per step; T is solved again only when all could have at twice that rate. */
const FASTEST_PAIRS_PER_STEP = 6;

/** Modes that dominate the rest show within the first steps, when T costs nothing to solve. */
const EARLY_BLOCKS = 4;

/** Between values this close, a correction would cost more orthogonality than it gains in the residual. */
const LEAST_GAP_TO_CORRECT = 0.05;

/**
 * A step leaves its block some 1e-11 from orthogonal to V, and the next magnifies that a hundredfold. Only while it stays
 * under this does every other block defer its pass: the square of what is left, which is neglected, is then below ε.
 */
const MOST_LOSS_TO_DEFER = 1e-9;

const largestOf = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

class Recurrence {
  /** Blocks in T, and the first of them that couples with the next. */
  blocks = 0;
  private coupledFrom = 0;
  exhausted = false;
  hasEmptyColumn = false;
  /** How far from orthogonal to V one step has last been seen to leave its block. */
  private loss = Infinity;
  private r: Float64Array = new Float64Array(SQUARE);
  private readonly t: Float64Array;
  private readonly ld: number;
  /** H, in rows that are `ld` long. */
  private readonly h: Float64Array;

  constructor(
    private readonly basis: Basis,
    private readonly goal: Goal,
    capacity: number,
    carried?: CarriedRelation,
  ) {
    this.ld = (capacity + 1) * BLOCK;
    this.t = new Float64Array(this.ld * this.ld);
    this.h = new Float64Array(goal.locked.length * this.ld);
    if (carried) this.resume(carried);
    else this.noteEmpty(basis.start(0));
  }

  private resume({ t: rows }: CarriedRelation): void {
    const { basis, t, ld } = this;
    const size = rows.length - BLOCK;
    for (let i = 0; i < size; i++) for (let j = i; j < rows.length; j++) t[i * ld + j] = rows[j][i];
    this.blocks = size / BLOCK;
    basis.operator.applyB(basis.block(this.blocks), basis.weighted);
  }

  private noteEmpty(columns: readonly number[]): void {
    this.exhausted = columns.length === BLOCK || this.basis.brokeDown;
    this.hasEmptyColumn ||= columns.length > 0 || this.exhausted;
  }

  get projection(): ProjectedOperator {
    return { t: this.t, ld: this.ld, size: this.blocks * BLOCK, r: this.r, width: BLOCK };
  }

  step(): void {
    const { basis, t, ld, blocks: j, coupledFrom } = this;
    const { team, operator } = basis;
    const next = basis.block(j + 1);
    operator.apply(basis.block(j), basis.weighted, next, operator.rows);

    // The large components are known, and go first: what is left for the full pass is small, so one pass is enough.
    const known = new Float64Array((j + 1 - coupledFrom) * SQUARE);
    for (let i = coupledFrom * BLOCK; i < j * BLOCK; i++) {
      known.set(t.subarray(i * ld + j * BLOCK, i * ld + (j + 1) * BLOCK), (i - coupledFrom * BLOCK) * BLOCK);
    }
    const own = gram(team, asBlocks(basis.weighted), next, operator.rows);
    known.set(own, known.length - SQUARE);
    combine(team, basis.blocks(coupledFrom, j + 1 - coupledFrom), known, basis.blocks(j + 1, 1), operator.rows, true);
    const removed = new Float64Array(BLOCK);
    for (let at = 0; at < known.length; at++) removed[at % BLOCK] += known[at] ** 2;
    const mayDefer = !basis.isDeferring && j >= EARLY_BLOCKS && this.loss <= MOST_LOSS_TO_DEFER && !this.hasEmptyColumn;
    const deferred = mayDefer ? basis.defer(j + 1, removed) : undefined;
    const { h, r, empty } = deferred ? { h: undefined, r: deferred, empty: [] } : this.orthonormalizeNext(removed);

    const diagonal = own.map((entry, at) => entry + (h?.[j * SQUARE + at] ?? 0));
    for (let a = 0; a < BLOCK; a++) {
      const rowAt = (j * BLOCK + a) * ld + j * BLOCK;
      for (let b = 0; b < BLOCK; b++) {
        t[rowAt + b] = (diagonal[a * BLOCK + b] + diagonal[b * BLOCK + a]) / 2;
        t[rowAt + BLOCK + b] = r[b * BLOCK + a];
      }
    }
    this.r = r;
    this.coupledFrom = this.blocks++;
    this.noteEmpty(basis.refill(j + 1, empty));
  }

  private orthonormalizeNext(removed: Float64Array): BlockQr {
    const { basis, goal, blocks: j } = this;
    const qr = basis.orthonormalize(j + 1, basis.operator.rows, removed);
    const { onLocked, h, r, ofDeferred } = qr;
    if (ofDeferred) this.noteDeferred(ofDeferred);
    else
      this.loss =
        Math.max(largestOf(onLocked), largestOf(h)) / Math.min(...r.filter((_, at) => at % (BLOCK + 1) === 0));
    // What the deferred block held of X has come through Op, and is no part of H.
    const thetaOf = (at: number): number => 1 / (goal.locked[Math.floor(at / BLOCK)] - goal.shift);
    this.noteOnLocked(j, ofDeferred ? onLocked.map((entry, at) => entry - thetaOf(at) * ofDeferred[at]) : onLocked);
    return qr;
  }

  private noteDeferred(products: Float64Array): void {
    this.loss = largestOf(products);
    this.noteOnLocked(this.blocks - 1, product(products.subarray(0, this.goal.locked.length * BLOCK), this.r));
  }

  private noteOnLocked(j: number, products: Float64Array): void {
    for (const i of this.goal.locked.keys())
      this.h.set(products.subarray(i * BLOCK, (i + 1) * BLOCK), i * this.ld + j * BLOCK);
  }

  /** Before the last block is kept for further steps. */
  private settle(): void {
    if (this.basis.isDeferring) this.noteDeferred(this.basis.settle(this.blocks));
  }

  /**
   * The weights on X and V of a Ritz vector that X H does not disturb: V s + X (θ − Θ)⁻¹ H s. Only a relation that is
   * carried on needs this, since its errors grow at every shift.
   */
  private corrected(pairs: RitzPairs, k: number): Float64Array {
    const { goal, h, ld } = this;
    const s = pairs.vector(k);
    const lockedRows = roundUp(goal.locked.length, BLOCK);
    const column = new Float64Array(lockedRows + s.length);
    for (const [i, eigenvalue] of goal.carry ? goal.locked.entries() : []) {
      const gap = pairs.theta[k] - 1 / (eigenvalue - goal.shift);
      if (Math.abs(gap) > LEAST_GAP_TO_CORRECT * Math.abs(pairs.theta[k])) column[i] = dot(s, h.subarray(i * ld)) / gap;
    }
    column.set(s, lockedRows);
    return column;
  }

  /** Puts the converged vectors at the start of the basis. From the next block on follow the `carried` ones, and Vⱼ₊₁. */
  extract(pairs: RitzPairs, converged: readonly number[], carried: readonly number[]): void {
    const withLocked = carried.length > 0;
    if (withLocked) this.settle();
    else this.basis.forgetDeferred();
    const noLocked = new Array<number>(withLocked ? roundUp(this.goal.locked.length, BLOCK) : 0).fill(0);
    const columns: ArrayLike<number>[] = converged.map((k) => noLocked.concat(pairs.improved(k)));
    if (withLocked) {
      while (columns.length % BLOCK) columns.push([]);
      for (const k of carried) columns.push(this.corrected(pairs, k));
      const lastAt = noLocked.length + this.blocks * BLOCK;
      for (let j = lastAt; j < lastAt + BLOCK; j++) columns.push(new Float64Array(j + 1).fill(1, j));
    }
    this.basis.transform(this.blocks + 1, columns, withLocked);
  }

  restart(pairs: RitzPairs, { ranking, wanted }: Convergence): void {
    const { basis, t, ld, blocks } = this;
    this.settle();
    const keptBlocks = Math.min(blocks - 1, Math.ceil((blocksFor(wanted) + blocks) / 2));
    const kept = ranking.slice(0, keptBlocks * BLOCK);
    const columns = kept.map((k) => this.corrected(pairs, k));
    basis.transform(blocks, columns, true);
    basis.block(keptBlocks).set(basis.block(blocks).subarray(0, basis.operator.rows * BLOCK));
    t.fill(0);
    this.h.fill(0);
    kept.forEach((k, i) => {
      t[i * ld + i] = pairs.theta[k];
      t.set(pairs.coupling(k), i * ld + kept.length);
    });
    this.blocks = keptBlocks;
    this.coupledFrom = 0;
  }
}

/** Whole blocks of the pairs that are nearest to the shift, of those that are not returned and lie above the range's start. */
function pairsToCarry({ theta }: RitzPairs, { ranking, converged }: Convergence, goal: Goal): number[] {
  const isReturned = new Set(converged);
  const open = ranking.filter((k) => !isReturned.has(k) && goal.shift + 1 / theta[k] > goal.lower);
  return open.slice(0, BLOCK * Math.floor(Math.min(open.length, goal.carry) / BLOCK));
}

function run(basis: Basis, goal: Goal, subspace: number, iterations: number, carried?: CarriedRelation): RitzOutcome {
  const { kernels } = basis.team;
  const capacity = blocksFor(subspace);
  const recurrence = new Recurrence(basis, goal, capacity, carried);
  for (let restarts = 0, stepsToCheck = 1; ; ) {
    recurrence.step();
    const full = recurrence.blocks === capacity;
    if (--stepsToCheck > 0 && recurrence.blocks > EARLY_BLOCKS && !full && !recurrence.exhausted) continue;
    let pairs = new RitzPairs(kernels, recurrence.projection, full);
    const convergence = testConvergence(pairs.theta, pairs.residuals, goal);
    if (convergence.remaining === 0 || recurrence.exhausted || (full && ++restarts >= iterations)) {
      if (!full) pairs = new RitzPairs(kernels, recurrence.projection, true);
      const left = recurrence.hasEmptyColumn || convergence.dominated ? [] : pairsToCarry(pairs, convergence, goal);
      recurrence.extract(pairs, convergence.converged, left);
      const theta = left.map((k) => pairs.theta[k]);
      const couplings = left.map((k) => pairs.coupling(k));
      return {
        ...outcomeOf(convergence),
        ...(left.length && { unconverged: { shift: goal.shift, theta, couplings } }),
      };
    }
    if (full) recurrence.restart(pairs, convergence);
    stepsToCheck = Math.ceil(convergence.remaining / FASTEST_PAIRS_PER_STEP);
  }
}

export const lanczos: EigenMethod = {
  mostModes: 200,
  iterations: 8,
  carries: true,
  // Blocks of eight take about 2.5 vectors per mode, after some ten steps in which nothing converges.
  subspaceFor: (modes) => 2 * modes + 12 * BLOCK,
  leastSubspace: 4 * BLOCK,
  blocksFor: (subspace) => blocksFor(subspace) + 1,
  run,
};
