/** The skew part (K − Kᵀ) / 2 of a stiffness: whether a reduction's round-off accounts for it, and it as a matrix. */

import { sharedFloats, sharedInts } from "../../../eigen/memory/shared.ts";
import { diagonalOf, type SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import { SLOWEST_EIGENVALUE } from "../time-scale.ts";
import { PENALTY_COUPLING, PENALTY_RATIO, rowTraits, where } from "../traits.ts";
import { ASSEMBLY_ROUNDING } from "./symmetrize.ts";

/** The largest kᵢᵢ / mᵢᵢ, without penalties, massless equations and those whose stiffness is itself round-off. */
function largestRatio(stiffness: SymmetricMatrix, masses: Float64Array): number {
  const { diagonal, coupling } = rowTraits(stiffness);
  const ratios = where(stiffness.size, (i) => masses[i] > 0 && diagonal[i] > SLOWEST_EIGENVALUE * masses[i])
    .map((i) => ({ ratio: diagonal[i] / masses[i], isDrowned: coupling[i] < PENALTY_COUPLING }))
    .sort((a, b) => b.ratio - a.ratio);
  // Modal equations are as weakly coupled as penalties, but they do not stand far above all others.
  const firstCoupled = ratios.findIndex(({ isDrowned }) => !isDrowned);
  const top = firstCoupled < 0 ? ratios.length - 1 : firstCoupled;
  const penalties = ratios.findLastIndex(({ ratio }, at) => at < top && ratio > PENALTY_RATIO * ratios[at + 1].ratio);
  return ratios.at(penalties + 1)?.ratio ?? 0;
}

/**
 * TᵀKT carries the round-off of entries that it no longer has, so its own diagonal, which may be zero, is no measure.
 * The stiffest equation is: Λ √(mᵢᵢ mⱼⱼ), with Λ the largest kᵢᵢ / mᵢᵢ. `skew` lies beside the entries of `stiffness`.
 */
export function isRoundoff(skew: Float64Array, stiffness: SymmetricMatrix, mass: SymmetricMatrix): boolean {
  const masses = diagonalOf(mass);
  const allowed = ASSEMBLY_ROUNDING * largestRatio(stiffness, masses);
  const { size, start, index } = stiffness;
  for (let j = 0; j < size; j++) {
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      if (skew[entry] && !(2 * Math.abs(skew[entry]) <= allowed * Math.sqrt(masses[index[entry]] * masses[j])))
        return false;
    }
  }
  return true;
}

/** The lower triangle of the skew part, without zeros, in arrays of its own. */
export function skewMatrix(skew: Float64Array, { size, start, index }: SymmetricMatrix): SymmetricMatrix {
  const count = skew.reduce((sum, value) => sum + Number(value !== 0), 0);
  const lower = { size, start: sharedInts(size + 1), index: sharedInts(count), values: sharedFloats(count) };
  for (let j = 0, kept = 0; j < size; lower.start[++j] = kept) {
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      if (!skew[entry]) continue;
      lower.index[kept] = index[entry];
      lower.values[kept++] = skew[entry];
    }
  }
  return lower;
}
