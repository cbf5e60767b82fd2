/** The sparse storage schemes of the engine. Indices start at 0, and every array lies on shared memory. */

/**
 * A symmetric matrix as its lower triangle, by columns: column j holds the entries `start[j]` to `start[j + 1] - 1`,
 * with rows `index[·] ≥ j` ascending and never repeated. Explicit zeros may be stored.
 */
export interface SymmetricMatrix {
  readonly size: number;
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly values: Float64Array;
}

/** Any matrix, by rows: row i holds the entries `start[i]` to `start[i + 1] - 1`, in the columns `index[·]`. */
export interface RowMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly values: Float64Array;
}

export function diagonalOf({ size, start, index, values }: SymmetricMatrix): Float64Array {
  const diagonal = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    if (start[j] < start[j + 1] && index[start[j]] === j) diagonal[j] = values[start[j]];
  }
  return diagonal;
}
