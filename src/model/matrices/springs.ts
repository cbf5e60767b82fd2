/**
 * In a net of springs whose rows add up exactly, each spring may be off by its own rounding, but none is tied to the
 * ground by it. So the errors are shares of the eigenvalues, and no stiffness cancels against them.
 */

import type { SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import { ASSEMBLY_ERROR, type Precision } from "../../../eigen/sparse/precision.ts";

/** A rounded row adds up three times in four, and one that has lost a soft spring does too; this many rows hardly do. */
const LEAST_CANCELLING_ROWS = 8;

/** A spring to the ground that is this share of its diagonal has lost only one digit to the springs beside it. */
const LEAST_GROUNDED_SHARE = 0.1;

export function asSprings({ size, start, index, values }: SymmetricMatrix, precision: Precision): Precision {
  if (precision.kind !== "significant") return precision;
  const couplings = new Float64Array(size);
  let cancelling = 0;
  for (let j = 0; j < size; j++) {
    const diagonal = start[j] < start[j + 1] && index[start[j]] === j ? values[start[j]] : 0;
    for (let entry = start[j] + Number(index[start[j]] === j); entry < start[j + 1]; entry++) {
      if (values[entry] > 0) return precision;
      couplings[j] += values[entry];
      couplings[index[entry]] += values[entry];
    }
    const grounded = diagonal + couplings[j];
    if (Math.abs(grounded) < ASSEMBLY_ERROR * diagonal) cancelling++;
    else if (grounded < LEAST_GROUNDED_SHARE * diagonal) return precision;
  }
  return cancelling >= LEAST_CANCELLING_ROWS
    ? { ...precision, kind: "scaled", digits: precision.digits - 1 }
    : precision;
}
