/** Row and column scales R and C that bring the largest entry of each row and column of R K C near 1 (Ruiz 2001). */

import { scaleOf } from "../sparse/scaling.ts";
import { forEachEntry, type GeneralMatrix, summedDiagonal } from "./matrices.ts";

/** Powers of two, so that scaling adds no rounding error. */
export interface Scales {
  readonly row: Float64Array;
  readonly column: Float64Array;
}

/** Each sweep halves the logarithm of the imbalance, so this many cover the whole range of doubles. */
const MOST_SWEEPS = 12;

/**
 * It starts from the scale that makes the diagonal 1. The sweeps alone have many fixed points, and the one that they
 * reach would depend on the units of the equations.
 */
export function equilibrate(matrix: GeneralMatrix): Scales {
  const diagonal = summedDiagonal(matrix).map(Math.abs);
  const row = scaleOf(diagonal);
  const column = scaleOf(diagonal);
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const inRow = diagonal.map((entry, i) => row[i] * entry * column[i]);
    const inColumn = inRow.slice();
    forEachEntry(matrix, (i, j, at) => {
      const entry = Math.abs(row[i] * matrix.values[at] * column[j]);
      if (entry > inRow[i]) inRow[i] = entry;
      if (entry > inColumn[j]) inColumn[j] = entry;
    });
    const rowStep = scaleOf(inRow, inRow);
    const columnStep = scaleOf(inColumn, inColumn);
    if (rowStep.every((step, i) => step === 1 && columnStep[i] === 1)) break;
    for (let i = 0; i < row.length; i++) {
      row[i] *= rowStep[i];
      column[i] *= columnStep[i];
    }
  }
  return { row, column };
}
