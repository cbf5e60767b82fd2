/** Between blocks and plain vectors, for callers that need not know how wide a block is. */

import { BLOCK } from "../kernels/layout.ts";
import { sharedFloats } from "../memory/shared.ts";
import type { Team } from "../parallel/team.ts";
import type { RowMatrix, SymmetricMatrix } from "../sparse/matrix.ts";
import { asBlocks, blocksFor, multiply, pack } from "./blocks.ts";

export const blockLength = (rows: number): number => rows * BLOCK;

export const vectorsIn = (blocks: number): number => blocks * BLOCK;

/** Where entry i of vector j lies in a block, and so also the product of vectors i and j in what `gram` returns. */
export const entryAt = (i: number, j: number): number => i * BLOCK + j;

export const rowOf = (block: Float64Array, i: number): Float64Array => block.subarray(i * BLOCK, (i + 1) * BLOCK);

export function columnOf(block: Float64Array, j: number): Float64Array {
  const column = new Float64Array(block.length / BLOCK);
  for (let i = 0; i < column.length; i++) column[i] = block[i * BLOCK + j];
  return column;
}

/** Row i of the result is row `rows[i]` of the block. Where that is −1, it stays as it is. */
export function gatherRows(
  block: Float64Array,
  rows: Int32Array,
  gathered = sharedFloats(rows.length * BLOCK),
): Float64Array {
  for (let i = 0; i < rows.length; i++)
    if (rows[i] >= 0) for (let j = 0; j < BLOCK; j++) gathered[i * BLOCK + j] = block[rows[i] * BLOCK + j];
  return gathered;
}

/** As many vectors at a time as a block holds. */
export const inGroups = <Vector>(vectors: readonly Vector[]): Vector[][] =>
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

/** xᵀAx for each of the first `count` vectors of a block. */
export function quadraticForms(
  { size, start, index, values }: SymmetricMatrix,
  x: Float64Array,
  count: number,
): number[] {
  const forms = new Float64Array(count);
  for (let j = 0; j < size; j++) {
    for (let d = 0; d < count; d++) {
      if (x[j * BLOCK + d] === 0) continue;
      let sum = 0;
      for (let entry = start[j]; entry < start[j + 1]; entry++) {
        sum += (index[entry] === j ? 1 : 2) * values[entry] * x[index[entry] * BLOCK + d];
      }
      forms[d] += sum * x[j * BLOCK + d];
    }
  }
  return [...forms];
}

/** A x for those vectors, as a block. */
export function symmetricProduct(
  { size, start, index, values }: SymmetricMatrix,
  x: Float64Array,
  count: number,
): Float64Array {
  const y = new Float64Array(size * BLOCK);
  for (let j = 0; j < size; j++) {
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      const i = index[entry];
      const value = values[entry];
      if (value === 0) continue;
      for (let d = 0; d < count; d++) {
        y[i * BLOCK + d] += value * x[j * BLOCK + d];
        if (i !== j) y[j * BLOCK + d] += value * x[i * BLOCK + d];
      }
    }
  }
  return y;
}
