/**
 * How far an eigenvalue can lie from that of the matrices before they were rounded. To first order it moves by
 *
 *     δλ = xᵀ(δK − λ δM) x / xᵀMx,
 *
 * whose two terms sparse/rounding-error.ts estimates. The error of the arithmetic and of the iteration comes on top.
 * Where the stiffness xᵀKx is itself within its error, first order fails: the mode cannot be told from zero.
 */

import type { Team } from "../parallel/team.ts";
import { type Fit, ROUNDING_BACKWARD_ERROR } from "../pencil/residuals.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import type { Pencil } from "../sparse/pencil.ts";
import { ASSEMBLY_ERROR, type Precision, relativeError } from "../sparse/precision.ts";
import { isWithinRounding, roundingErrors, worstRoundingError } from "../sparse/rounding-error.ts";

export interface Uncertainty {
  /** In λ. For a mode that may be zero, it reaches zero. */
  readonly uncertainty: number;
  readonly mayBeZero: boolean;
}

/** Sums in doubles leave an error of a few ε of the terms that cancel; so do the 16 digits of some programs. */
const ARITHMETIC_ERROR = 8 * Number.EPSILON;

/** The stiffness of a rigid motion in an exact matrix: the error of assembly, over a row of about three diagonals. */
const RIGID_STIFFNESS = 3 * ASSEMBLY_ERROR;

/** The uncertainty of a mode that may be zero reaches a little further, so that zero lies inside it and not on its edge. */
export const PAST_ZERO = 1.1;

/**
 * A Rayleigh quotient is off by the residual squared over the gap to the next mode, which is taken to be this small.
 * `mixingError` covers the smaller gaps that come to light.
 */
const NARROW_GAP = 1e-5;

/** In a large matrix, a worst case below this share of λ is stated as it is: no use of a frequency needs it sharper. */
const NEGLIGIBLE_SHARE = 1e-7;
const LEAST_ENTRIES_TO_SKIP = 100_000;

/** The uncertainty of a mode, given the errors of xᵀKx and of λ xᵀMx that the entries' own rounding leaves. */
export function uncertaintyFrom(
  { precision }: Pick<Pencil, "precision">,
  fit: Pick<Fit, "eigenvalue" | "mass" | "diagonalStiffness" | "diagonalInertia" | "scaledResidual" | "backwardError">,
  stiffnessError: number,
  inertiaError: number,
): Uncertainty {
  const { mass, diagonalStiffness, diagonalInertia, scaledResidual, backwardError } = fit;
  const size = Math.abs(fit.eigenvalue);
  const scaling = [precision.stiffness, precision.mass].map((own) => (own.kind === "scaled" ? relativeError(own) : 0));
  const iteration =
    backwardError <= ROUNDING_BACKWARD_ERROR ? 0 : scaledResidual * Math.min(1, scaledResidual / NARROW_GAP);
  const uncertainty =
    (Math.hypot(stiffnessError, inertiaError) + ARITHMETIC_ERROR * (diagonalStiffness + diagonalInertia)) / mass +
    (scaling[0] + scaling[1] + iteration) * size;
  const stiffness = size * mass;
  const mayBeZero = stiffness <= RIGID_STIFFNESS * diagonalStiffness || isWithinRounding(stiffness, stiffnessError);
  return { uncertainty: mayBeZero ? Math.max(PAST_ZERO * size, uncertainty) : uncertainty, mayBeZero };
}

/** With a residual ρ, a vector may hold a share ρ / g of a mode at a distance g. That moves λ by ρ² / g, and g at most. */
export function mixingError({ eigenvalue, scaledResidual, backwardError }: Fit, others: readonly Fit[]): number {
  if (backwardError <= ROUNDING_BACKWARD_ERROR) return 0;
  const size = Math.abs(eigenvalue);
  return others.reduce((most, other) => {
    const gap = Math.abs(other.eigenvalue - eigenvalue);
    return gap > 0 && gap < NARROW_GAP * size
      ? Math.max(most, Math.min(gap, (scaledResidual * size) ** 2 / gap))
      : most;
  }, 0);
}

/** For the vectors of a block. */
export function uncertaintiesOf(team: Team, pencil: Pencil, x: Float64Array, fits: readonly Fit[]): Uncertainty[] {
  const negligible = pencil.stiffness.values.length < LEAST_ENTRIES_TO_SKIP ? 0 : NEGLIGIBLE_SHARE;
  const errorsOf = (matrix: RowMatrix, precision: Precision, diagonalSums: number[], weights: number[]): number[] => {
    const worst = diagonalSums.map((sum) => worstRoundingError(precision, sum));
    if (worst.every((error, j) => error <= negligible * Math.abs(fits[j].stiffness))) return worst;
    const errors = roundingErrors(team, { ...matrix, isTriangle: false }, precision, x);
    return weights.map((weight, j) => weight * errors[j]);
  };
  const stiffnessErrors = errorsOf(
    pencil.stiffness,
    pencil.precision.stiffness,
    fits.map((fit) => fit.diagonalStiffness),
    fits.map(() => 1),
  );
  const inertiaErrors = errorsOf(
    pencil.mass,
    pencil.precision.mass,
    fits.map((fit) => fit.diagonalInertia),
    fits.map((fit) => Math.abs(fit.eigenvalue)),
  );
  return fits.map((fit, j) => uncertaintyFrom(pencil, fit, stiffnessErrors[j], inertiaErrors[j]));
}

/**
 * Modes that cannot be told from zero trade places with each other and with those between, so the true eigenvalue of a rank need not belong to the mode that
 * has that rank here. It lies between the lower and the upper end of that rank among their ranges. `modes` ascend.
 */
export function byRank(modes: readonly { eigenvalue: number; uncertainty: number }[]): number[] {
  const [lower, upper] = [-1, 1].map((sign) =>
    Float64Array.from(modes, ({ eigenvalue, uncertainty }) => eigenvalue + sign * uncertainty).sort(),
  );
  return modes.map(({ eigenvalue, uncertainty }, k) =>
    Math.max(uncertainty, eigenvalue - lower[k], upper[k] - eigenvalue),
  );
}
