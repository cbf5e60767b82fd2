/**
 * Symmetric scaling S A S, so that pivot tests and error norms do not depend on the units of each equation.
 * The *size* of an equation is the number that S = diag(size)^(−1/2) brings to 1.
 */

import { sharedFloats } from "../memory/shared.ts";
import type { RowMatrix } from "./matrix.ts";

/**
 * Raises the size of each of `rows`, whose diagonal says too little (a multiplier's is zero), until none of its scaled
 * entries exceeds 1. Rows that couple with sized ones go first; one that has none starts from its largest entry.
 */
export function sizeByCoupling({ start, index, values }: RowMatrix, sizes: Float64Array, rows: Iterable<number>): void {
  const raise = (i: number): boolean => {
    for (let entry = start[i]; entry < start[i + 1]; entry++) {
      const other = sizes[index[entry]];
      if (other > 0 && index[entry] !== i) sizes[i] = Math.max(sizes[i], (values[entry] / other) * values[entry]);
    }
    return sizes[i] > 0;
  };
  for (const i of [...rows].filter((row) => !raise(row))) {
    if (raise(i)) continue;
    for (let entry = start[i]; entry < start[i + 1]; entry++) sizes[i] = Math.max(sizes[i], Math.abs(values[entry]));
  }
}

/** Veltkamp's splitting with this factor keeps one bit of a double, which rounds it to a power of two. */
const KEEP_ONE_BIT = 2 ** 52 + 1;

/** S, rounded to powers of two so that scaling adds no rounding error. An equation of size 0 is left alone. */
export function scaleOf(sizes: Float64Array, scale = sharedFloats(sizes.length)): Float64Array {
  for (let i = 0; i < sizes.length; i++) {
    const exact = sizes[i] > 0 ? 1 / Math.sqrt(sizes[i]) : 1;
    const spread = exact * KEEP_ONE_BIT;
    scale[i] = spread - (spread - exact);
  }
  return scale;
}

export function rowDiagonal({ rows, start, index, values }: RowMatrix): Float64Array {
  const diagonal = sharedFloats(rows);
  for (let i = 0; i < rows; i++) {
    for (let entry = start[i]; entry < start[i + 1]; entry++) if (index[entry] === i) diagonal[i] = values[entry];
  }
  return diagonal;
}

/** No scaled entry of a definite matrix exceeds 1; this leaves room for rounding. */
const LARGEST_SCALED_SQUARE = 2;

/** In an indefinite matrix a diagonal can be small by chance. This raises such a size to what the row's entries ask. */
export function raiseWeakSizes({ rows, start, index, values }: RowMatrix, sizes: Float64Array): void {
  for (let i = 0; i < rows; i++) {
    for (let entry = start[i], end = start[i + 1]; entry < end; entry++) {
      const value = Math.abs(values[entry]);
      const other = sizes[index[entry]];
      if (value * value > LARGEST_SCALED_SQUARE * sizes[i] * other) {
        sizes[i] = Math.max(sizes[i], value * Math.min(1, value / other));
      }
    }
  }
}

/** S for one matrix on its own. */
export function scaleOfMatrix(matrix: RowMatrix): Float64Array {
  const sizes = rowDiagonal(matrix).map(Math.abs);
  raiseWeakSizes(matrix, sizes);
  return scaleOf(sizes);
}
