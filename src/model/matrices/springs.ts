/**
 * The rows of a net of springs tell more of its precision than its sizes do. Where they add up exactly, each spring may
 * be off by its own rounding, but none is tied to the ground by it: the errors are shares of the eigenvalues, and no
 * stiffness cancels against them. Where a diagonal is the sum of its springs cut short, the matrix is rounded.
 */

import type { SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import { ASSEMBLY_ERROR, isRounded, type Precision, significantDigits } from "../../../eigen/sparse/precision.ts";
import { SURVIVING_DIGITS } from "./sizes.ts";

/** A rounded row adds up three times in four, and one that has lost a soft spring does too; this many rows hardly do. */
const LEAST_CANCELLING_ROWS = 8;

/** A spring to the ground that is this share of its diagonal has lost only one digit to the springs beside it. */
const LEAST_GROUNDED_SHARE = 0.1;

/** Programs print this many digits unless told otherwise, even where no value needs them. */
const USUAL_DIGITS = 6;

interface Row {
  readonly diagonal: number;
  /** The diagonal less the springs to other equations. */
  readonly grounded: number;
}

/** Whether `holds` is true of all rows, and all couplings are those of springs. */
function everyRow({ size, start, index, values }: SymmetricMatrix, holds: (row: Row) => boolean): boolean {
  const couplings = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    const hasDiagonal = start[j] < start[j + 1] && index[start[j]] === j;
    const diagonal = hasDiagonal ? values[start[j]] : 0;
    for (let entry = start[j] + Number(hasDiagonal); entry < start[j + 1]; entry++) {
      if (values[entry] > 0) return false;
      couplings[j] += values[entry];
      couplings[index[entry]] += values[entry];
    }
    if (!holds({ diagonal, grounded: diagonal + couplings[j] })) return false;
  }
  return true;
}

const cancels = ({ diagonal, grounded }: Row): boolean => Math.abs(grounded) < ASSEMBLY_ERROR * diagonal;

function addsUp(matrix: SymmetricMatrix): boolean {
  let cancelling = 0;
  const isPlain = everyRow(matrix, (row) => {
    cancelling += Number(cancels(row));
    return cancels(row) || row.grounded >= LEAST_GROUNDED_SHARE * row.diagonal;
  });
  return isPlain && cancelling >= LEAST_CANCELLING_ROWS;
}

/** A real spring to the ground that is under half the last place would have made its diagonal longer. */
function hasCutSum(matrix: SymmetricMatrix, digits: number): boolean {
  let isCut = false;
  const isNet = everyRow(matrix, (row) => {
    const { diagonal, grounded } = row;
    const isClose = !cancels(row) && Math.abs(grounded) <= 10 ** (Math.floor(Math.log10(diagonal)) + 1 - digits) / 2;
    isCut ||= isClose && Number(diagonal.toPrecision(digits)) === diagonal;
    return true;
  });
  return isNet && isCut;
}

/** `longest` is the most digits that any size needs. */
export function asSprings(matrix: SymmetricMatrix, precision: Precision, longest: number): Precision {
  if (precision.kind === "significant")
    return addsUp(matrix) ? { ...precision, kind: "scaled", digits: precision.digits - 1 } : precision;
  const digits = Math.max(longest, USUAL_DIGITS);
  const mayBeCut = !isRounded(precision) && digits < SURVIVING_DIGITS;
  return mayBeCut && hasCutSum(matrix, digits) ? significantDigits(digits) : precision;
}
