/** Between blocks and plain vectors, for callers that need not know how wide a block is. */

import { BLOCK } from "../kernels/layout.ts";
import { sharedFloats } from "../memory/shared.ts";
import type { Team } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import { asBlocks, blocksFor, multiply, pack } from "./blocks.ts";

export const rowOf = (block: Float64Array, i: number): Float64Array => block.subarray(i * BLOCK, (i + 1) * BLOCK);

export function columnOf(block: Float64Array, j: number): Float64Array {
  const column = new Float64Array(block.length / BLOCK);
  for (let i = 0; i < column.length; i++) column[i] = block[i * BLOCK + j];
  return column;
}

/** Row i of the result is row `rows[i]` of the block, or zero where that is −1. */
export function gatherRows(block: Float64Array, rows: Int32Array): Float64Array {
  const gathered = sharedFloats(rows.length * BLOCK);
  for (let i = 0; i < rows.length; i++)
    if (rows[i] >= 0) for (let j = 0; j < BLOCK; j++) gathered[i * BLOCK + j] = block[rows[i] * BLOCK + j];
  return gathered;
}

/** As many vectors at a time as a block holds. */
export const inGroups = (vectors: readonly Float64Array[]): Float64Array[][] =>
  Array.from({ length: blocksFor(vectors.length) }, (_, at) => vectors.slice(at * BLOCK, (at + 1) * BLOCK));

/** A block of one such group. */
export function interleaved(team: Team, group: readonly Float64Array[]): Float64Array {
  const block = sharedFloats(group[0].length * BLOCK);
  pack(team, group, asBlocks(block), group[0].length);
  return block;
}

/** A x for each vector, of this length. Entries past the rows of A are zero. */
export function products(
  team: Team,
  matrix: RowMatrix,
  vectors: readonly Float64Array[],
  length: number,
): Float64Array[] {
  return inGroups(vectors).flatMap((group) => {
    const y = sharedFloats(length * BLOCK);
    multiply(team, matrix, interleaved(team, group), y, Math.min(length, matrix.rows));
    return group.map((_, j) => columnOf(y, j));
  });
}
