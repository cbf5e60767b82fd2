/** y = Q x for some rows of a sparse matrix Q and many plain vectors x, which are too many to interleave for a few rows. */

import type { Job, Task } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";

export interface Applying {
  readonly matrix: RowMatrix;
  readonly first: number;
  readonly vectors: readonly Float64Array[];
  /** One for each vector. Its length is the number of rows, from `first` on. */
  readonly values: readonly Float64Array[];
}

export function applyRows({ start, index, values }: RowMatrix, first: number, x: Float64Array, y: Float64Array) {
  for (let i = 0; i < y.length; i++) {
    let sum = 0;
    for (let entry = start[first + i], end = start[first + i + 1]; entry < end; entry++)
      sum += values[entry] * x[index[entry]];
    y[i] = sum;
  }
  return y;
}

export const applyToVector: Task<Applying> = {
  module: import.meta.url,
  name: "applyToVector",
  run: ({ matrix, first, vectors, values }, at) => void applyRows(matrix, first, vectors[at], values[at]),
};

export const applyJob: Job<Applying, void> = {
  module: import.meta.url,
  name: "applyJob",
  run: (applying, team) => void team.map(applyToVector, applying, applying.vectors.length),
};
