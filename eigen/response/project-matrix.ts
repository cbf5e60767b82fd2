/** VᵀA V for a sparse matrix A and many plain vectors. A matrix of dampers is first cut down to the variables that it touches. */

import { blockOf, gram, multiply, pack } from "../blocks/blocks.ts";
import { zeroMatrix } from "../dense/matrix.ts";
import { BLOCK } from "../kernels/layout.ts";
import { release } from "../memory/allocate.ts";
import { sharedFloats, shareInts } from "../memory/shared.ts";
import type { Job } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import { positionsIn } from "../sparse/renumber.ts";

export interface LocalDampers {
  readonly variables: Int32Array;
  /** Numbered by position in `variables`. */
  readonly matrix: RowMatrix;
}

export function localDampers({ rows, start, index, values }: RowMatrix): LocalDampers {
  const isTouched = new Uint8Array(rows).map((_, v) => Number(start[v + 1] > start[v]));
  for (const v of index) isTouched[v] = 1;
  const variables = Int32Array.from(isTouched.keys()).filter((v) => isTouched[v]);
  const positions = positionsIn(variables, rows);
  const own = {
    start: shareInts([...variables.map((v) => start[v]), start[rows]]),
    index: shareInts(index.map((v) => positions[v])),
  };
  return { variables, matrix: { rows: variables.length, columns: variables.length, ...own, values } };
}

/** Any rows that the matrix lacks are zero. Returns the rows of the projection. */
export const projectMatrixJob: Job<{ matrix: RowMatrix; vectors: readonly Float64Array[] }, Float64Array[]> = {
  module: import.meta.url,
  name: "projectMatrixJob",
  run({ matrix, vectors }, team) {
    const rows = vectors[0].length;
    const blocks = zeroMatrix(team.kernels, rows, vectors.length);
    pack(team, vectors, blocks, rows);
    const forces = sharedFloats(rows * BLOCK);
    const projection = vectors.map(() => new Float64Array(vectors.length));
    for (let first = 0; first < vectors.length; first += BLOCK) {
      multiply(team, matrix, blockOf(blocks, first / BLOCK), forces, matrix.rows);
      const products = gram(team, blocks, forces, rows);
      const width = Math.min(BLOCK, vectors.length - first);
      for (const [i, row] of projection.entries()) row.set(products.subarray(i * BLOCK, i * BLOCK + width), first);
    }
    release(team.kernels, blocks.data);
    return projection;
  },
};
