/**
 * Vᵀ A W for a sparse matrix A and tall blocks V and W. A W is formed a few rows at a time and never stored, and several
 * blocks of W share each pass over V, which makes that pass bound by arithmetic and not by memory.
 */

import { BLOCK } from "../kernels/layout.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import { type Blocks, mapRows, type RowShares, SQUARE, someOf, strideFor, sumOf } from "./blocks.ts";

/** So many rows of so many blocks, of V and of A W together, stay in the second-level cache. */
const CACHED_ROWS = 512;
const CACHED_BLOCKS = 8;

export const projectBlockRows: Task<{ matrix: RowMatrix; v: Blocks; w: Blocks } & RowShares, Float64Array> = {
  module: import.meta.url,
  name: "projectBlockRows",
  run({ matrix: { start, index, values }, v, w, rows, parts }, part, { kernels }) {
    const [from, to] = share(rows, part, parts);
    const stride = strideFor(Math.min(CACHED_ROWS, rows));
    const products = new Float64Array(w.count * stride);
    const terms = new Float64Array(CACHED_BLOCKS * SQUARE);
    const sums = new Float64Array(w.count * v.count * SQUARE);
    for (let top = from; top < to; top += CACHED_ROWS) {
      const height = Math.min(CACHED_ROWS, to - top);
      const starts = start.subarray(top);
      for (let own = 0; own < w.count; own++)
        kernels.sparseMultiply(starts, index, values, 0, height, w.data, own * w.stride, products, own * stride, false);
      for (let first = 0; first < v.count; first += CACHED_BLOCKS) {
        const count = Math.min(CACHED_BLOCKS, v.count - first);
        for (let own = 0; own < w.count; own++) {
          kernels.gram(
            v.data,
            first * v.stride + top * BLOCK,
            v.stride,
            count,
            products,
            own * stride,
            0,
            1,
            height,
            terms,
            0,
          );
          const at = (own * v.count + first) * SQUARE;
          for (let k = 0; k < count * SQUARE; k++) sums[at + k] += terms[k];
        }
      }
    }
    return sums;
  },
};

/**
 * The columns of Vᵀ A V over the first `rows` rows, for each block from `first` on, shaped like the result of `gram`.
 * With `isUpper` they end at the block's own rows.
 */
export function projectBlocks(
  team: Team,
  matrix: RowMatrix,
  v: Blocks,
  { rows, first = 0, isUpper }: { rows: number; first?: number; isUpper: boolean },
): Float64Array[] {
  const columns: Float64Array[] = [];
  for (let block = first; block < v.count; block += CACHED_BLOCKS) {
    const w = someOf(v, block, Math.min(CACHED_BLOCKS, v.count - block));
    const left = isUpper ? someOf(v, 0, block + w.count) : v;
    const sums = sumOf(mapRows(team, projectBlockRows, { matrix, v: left, w }, rows));
    for (let own = 0; own < w.count; own++) {
      const at = own * left.count * SQUARE;
      columns.push(sums.subarray(at, at + (isUpper ? block + own + 1 : v.count) * SQUARE));
    }
  }
  return columns;
}
