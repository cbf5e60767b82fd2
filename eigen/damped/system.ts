/**
 * The damped system Q(s) = s²M + s D + κK′, numbered by variable, with
 *
 *     K′ = K + S − M V₀ Z V₀ᵀ M,     D = C + ΩG + aM + bK′ + M V₀ W V₀ᵀ M.
 *
 * K is the symmetric part of the stiffness, and S its skew part. V₀ are the undamped Ritz vectors of K and M. The diagonal
 * W gives each of them the same damping ratio, and the diagonal Z takes from the rigid ones the stiffness that rounding
 * gave them. κ is 1 + iη, for a loss factor η. A block holds POINTS complex vectors, each as its real part beside its
 * imaginary part.
 *
 * An S that may be round-off stands for PᵀSP, where P takes the rigid modes out of a motion: they have no skew stiffness either.
 */

import { SQUARE } from "../blocks/blocks.ts";
import type { Complex, ComplexVector } from "../dense/complex.ts";
import { BLOCK } from "../kernels/layout.ts";
import type { RowMatrix } from "../sparse/matrix.ts";

export const POINTS = BLOCK / 2;

export interface Transposable {
  readonly matrix: RowMatrix;
  /** Absent for a symmetric one. */
  readonly transpose?: RowMatrix;
}

export interface Damping {
  readonly viscous?: Transposable;
  readonly gyroscopic?: Transposable;
  readonly skewStiffness?: Transposable;
  /** Whether S is so small that it may be round-off. */
  readonly isSkewRoundoff?: boolean;
  readonly rayleigh: readonly [a: number, b: number];
  readonly ratio: number;
  readonly lossFactor: number;
}

/** Whether K + S may have other rigid modes than K. */
export const skewChangesRigidModes = ({ skewStiffness, isSkewRoundoff }: Damping): boolean =>
  Boolean(skewStiffness) && !isSkewRoundoff;

/** The diagonals W and Z, of one length. Both are empty where neither term acts. */
export interface ModalWeights {
  readonly damping: Float64Array;
  readonly stiffness: Float64Array;
}

/** Ω in rad/s. Under an unbalance it is synchronous: equal to the frequency Im s. */
export type Speed = number | "synchronous";

/** A value of s, with a vector there by its coordinates in the basis. */
export interface ReducedPoint {
  readonly s: Complex;
  readonly y: ComplexVector;
}

/** The coefficients for `combine` that multiply each complex vector of a block by its own number. */
export function multipliers(factors: readonly Complex[]): Float64Array {
  const h = new Float64Array(SQUARE);
  for (const [point, { re, im }] of factors.entries()) {
    const at = 2 * point * (BLOCK + 1);
    [h[at], h[at + 1], h[at + BLOCK], h[at + BLOCK + 1]] = [re, im, -im, re];
  }
  return h;
}

/**
 * A double real root may come out as a pair this close to the real axis, as a share of its size. A root that is further
 * off for want of accuracy fails the usual limit on its residual, so no copy is lost in silence.
 */
export const LEAST_IMAGINARY = 1e-6;

/** A residual with a backward error of a few ε is rounding, which no further vector would mend. */
export const SETTLED_BACKWARD_ERROR = 1e-14;
