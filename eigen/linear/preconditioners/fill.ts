/**
 * The pattern of an incomplete factor, by levels of fill (Saad, Iterative Methods for Sparse Linear Systems, § 10.3.3):
 * an entry of A has level 0, and fill made from levels p and q has level p + q + 1.
 *
 * Levels belong to the blocks between *groups* of variables, in a model its nodes. Exports leave out the zeros within
 * such blocks, and a factor that could not fill those would lose the coupling of a node's components.
 */

import { identity } from "../../ordering/graph.ts";
import type { Pattern } from "../../ordering/ordering.ts";
import type { RowMatrix } from "../../sparse/matrix.ts";
import { type FreeMemory, requireMemory } from "../inverse.ts";

/** The factor's rows, with ascending columns: L up to `diagonalAt`, and U from there. */
export interface Fill {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly diagonalAt: Int32Array;
}

/** An entry has a column and a value, and has them again in the matrix of the sweeps. */
const DOUBLES_PER_ENTRY = 3;

/** Group g has the variables `first[g]` to `first[g + 1] - 1`. Each row lists its groups ascending, its own among them. */
function blockPattern(matrix: RowMatrix, first: Int32Array): Pattern {
  const size = first.length - 1;
  const groupOf = new Int32Array(matrix.rows);
  for (let g = 0; g < size; g++) groupOf.fill(g, first[g], first[g + 1]);
  const start = new Int32Array(size + 1);
  const index = new Int32Array(matrix.start[matrix.rows] + size);
  const listedIn = new Int32Array(size).fill(-1);
  for (let g = 0, count = 0; g < size; start[++g] = count) {
    index[count++] = listedIn[g] = g;
    for (let at = matrix.start[first[g]]; at < matrix.start[first[g + 1]]; at++) {
      const other = groupOf[matrix.index[at]];
      if (listedIn[other] === g) continue;
      listedIn[other] = g;
      index[count++] = other;
    }
    index.subarray(start[g], count).sort();
  }
  return { size, start, index };
}

function enlarged<Items extends Int32Array | Uint8Array>(larger: Items, items: Items): Items {
  larger.set(items);
  return larger;
}

function fillByLevel(blocks: Pattern, fillLevel: number, memory: FreeMemory): Fill {
  const { size } = blocks;
  const start = new Int32Array(size + 1);
  const diagonalAt = new Int32Array(size);
  let index = new Int32Array(blocks.start[size]);
  let levels = new Uint8Array(index.length);
  /** The row in hand as a sorted list, from `next[size]` until `size`. */
  const next = new Int32Array(size + 1);
  const levelOf = new Int32Array(size);
  for (let i = 0, count = 0; i < size; start[++i] = count) {
    let last = size;
    for (const j of blocks.index.subarray(blocks.start[i], blocks.start[i + 1])) {
      next[last] = j;
      levelOf[j] = 0;
      last = j;
    }
    next[last] = size;
    for (let k = next[size]; k < i; k = next[k]) {
      const spare = fillLevel - levelOf[k];
      for (let at = diagonalAt[k] + 1, before = k; spare > 0 && at < start[k + 1]; at++) {
        if (levels[at] >= spare) continue;
        const j = index[at];
        const level = levelOf[k] + levels[at] + 1;
        while (next[before] < j) before = next[before];
        if (next[before] !== j) {
          next[j] = next[before];
          next[before] = j;
          levelOf[j] = level;
        } else if (level < levelOf[j]) levelOf[j] = level;
      }
    }
    for (let j = next[size]; j < size; j = next[j]) {
      if (count === index.length) {
        requireMemory(memory, count * DOUBLES_PER_ENTRY);
        index = enlarged(new Int32Array(2 * count), index);
        levels = enlarged(new Uint8Array(2 * count), levels);
      }
      if (j === i) diagonalAt[i] = count;
      index[count] = j;
      levels[count++] = levelOf[j];
    }
  }
  return { start, index, diagonalAt };
}

/** The product kernel counts entries in 32 bits. */
const MOST_ENTRIES = 2 ** 31 - 1;

function expand(blocks: Fill, first: Int32Array, memory: FreeMemory): Fill {
  const size = first[first.length - 1];
  const inRow = (g: number): Int32Array => blocks.index.subarray(blocks.start[g], blocks.start[g + 1]);
  const weight = (g: number): number => first[g + 1] - first[g];
  const entries = blocks.diagonalAt.reduce(
    (sum, _, g) => sum + weight(g) * inRow(g).reduce((width, h) => width + weight(h), 0),
    0,
  );
  requireMemory(memory, entries * DOUBLES_PER_ENTRY);
  if (entries + size > MOST_ENTRIES) throw new RangeError(`an incomplete factor of ${entries} entries is too large`);
  const fill = { start: new Int32Array(size + 1), index: new Int32Array(entries), diagonalAt: new Int32Array(size) };
  for (let g = 0, i = 0, count = 0; i < size; fill.start[++i] = count) {
    if (i === first[g + 1]) g++;
    for (const h of inRow(g)) {
      if (h === g) fill.diagonalAt[i] = count + i - first[g];
      for (let j = first[h]; j < first[h + 1]; j++) fill.index[count++] = j;
    }
  }
  return fill;
}

/** Consecutive variables with one of the `labels` form a group. */
export function findFill(matrix: RowMatrix, labels: Int32Array, fillLevel: number, memory: FreeMemory): Fill {
  const first = identity(matrix.rows + 1).filter((v) => labels[v] !== labels[v - 1]);
  return expand(fillByLevel(blockPattern(matrix, first), fillLevel, memory), first, memory);
}
