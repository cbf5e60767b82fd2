/**
 * What every method does: at one shift σ, find eigenpairs of Op = (K − σM)⁻¹ M, whose eigenvalues are θ = 1 / (λ − σ).
 * Op is self-adjoint in the inner product xᵀ B y, with B = M, or a definite combination of K and M where M is indefinite.
 */

import type { Basis } from "./basis.ts";
import type { CarriedRelation, Unconverged } from "./change-shift.ts";

export interface Goal {
  readonly shift: number;
  /** Wanted are the `below` eigenvalues next under the shift and the `above` next over it, as far as `lower` and `upper`. */
  readonly below: number;
  readonly above: number;
  readonly lower: number;
  readonly upper: number;
  /** Outside this range lie modes that are known but not locked, or of no use: none from there may be returned. */
  readonly floor: number;
  readonly ceiling: number;
  /** The eigenvalues of the basis's locked vectors. */
  readonly locked: readonly number[];
  readonly tolerance: number;
  /** A residual of this size in λ is lost in the rounding of K x. */
  readonly roundoff: number;
  /** The most unconverged vectors to leave for a run at a higher shift. */
  readonly carry: number;
}

export interface RitzOutcome {
  /** The first `converged` vectors of the basis are now eigenvectors, the nearest to the shift first. */
  readonly converged: number;
  /** Where the eigenvalues that have not converged seem to lie, ascending. */
  readonly estimates: readonly number[];
  /** True if a few modes dominated the rest, so that the same shift will give more once they are locked. */
  readonly dominated: boolean;
  /** What is left for a higher shift. Its vectors start with the block after the converged ones. */
  readonly unconverged?: Unconverged;
}

export interface EigenMethod {
  /** The most modes that it should seek at one shift, and its default limit of restarts or iterations there. */
  readonly mostModes: number;
  readonly iterations: number;
  /** Whether it can leave its unconverged vectors for a run at a higher shift. */
  readonly carries: boolean;
  /** The subspace that suits this many modes, the least that it can work in, and the blocks that a subspace takes. */
  subspaceFor(modes: number): number;
  readonly leastSubspace: number;
  blocksFor(subspace: number): number;
  /** The basis opens with the vectors of `carried`. */
  run(basis: Basis, goal: Goal, subspace: number, iterations: number, carried?: CarriedRelation): RitzOutcome;
}
