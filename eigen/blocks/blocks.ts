/**
 * Products with tall blocks of BLOCK interleaved vectors (kernels/layout.ts), shared out by rows. Small coefficient
 * matrices are BLOCK wide and stored by rows: the coefficient of vector i in result j lies at i · BLOCK + j.
 */

import { BLOCK, roundUp } from "../kernels/layout.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";

/** Blocks that start `stride` apart in `data`. */
export interface Blocks {
  readonly data: Float64Array;
  readonly stride: number;
  readonly count: number;
}

export const SQUARE = BLOCK * BLOCK;

export const blocksFor = (vectors: number): number => Math.ceil(vectors / BLOCK);

/** Blocks start an odd number of cache lines apart, so that one row of all of them spreads over the cache's sets. */
export const strideFor = (rows: number): number => (roundUp(rows, 2) + 1) * BLOCK;

export function someOf({ data, stride }: Blocks, first: number, count: number): Blocks {
  return { data: data.subarray(first * stride, (first + count) * stride), stride, count };
}

export const blockOf = (blocks: Blocks, index: number): Float64Array => someOf(blocks, index, 1).data;

export const asBlocks = (data: Float64Array): Blocks => ({ data, stride: data.length, count: 1 });

/** Fewer rows than this take less time than handing them to another thread. */
const LEAST_ROWS_PER_PART = 2048;

/** More parts than threads, so that a thread that is held up does not hold up the rest. */
const PARTS_PER_THREAD = 3;

export function partsFor(team: Team, rows: number): number {
  if (team.size === 1) return 1;
  return Math.max(1, Math.min(PARTS_PER_THREAD * team.size, Math.floor(rows / LEAST_ROWS_PER_PART)));
}

export interface RowShares {
  readonly rows: number;
  readonly parts: number;
}

export function mapRows<Args extends object, Result>(
  team: Team,
  task: Task<Args & RowShares, Result>,
  args: Args,
  rows: number,
): Result[] {
  const parts = partsFor(team, rows);
  return team.map(task, { ...args, rows, parts }, parts);
}

export function sumOf([total, ...rest]: Float64Array[]): Float64Array {
  for (const part of rest) for (let i = 0; i < total.length; i++) total[i] += part[i];
  return total;
}

export const gramRows: Task<{ v: Blocks; w: Blocks } & RowShares, Float64Array> = {
  module: import.meta.url,
  name: "gramRows",
  run({ v, w, rows, parts }, part, { kernels }) {
    const [from, to] = share(rows, part, parts);
    const h = new Float64Array(w.count * v.count * SQUARE);
    kernels.gram(v.data, from * BLOCK, v.stride, v.count, w.data, from * BLOCK, w.stride, w.count, to - from, h, 0);
    return h;
  },
};

/** Vᵀ w over the first `rows` rows; for several blocks w, one after the other. */
export function gram(team: Team, v: Blocks, w: Float64Array | Blocks, rows: number): Float64Array {
  return sumOf(mapRows(team, gramRows, { v, w: "data" in w ? w : asBlocks(w) }, rows));
}

/** The inner product of each vector of x with the same vector of y. */
export function dots(team: Team, x: Float64Array, y: Float64Array, rows: number): Float64Array {
  return gram(team, asBlocks(x), y, rows).filter((_, at) => at % (BLOCK + 1) === 0);
}

export const combineRows: Task<{ v: Blocks; h: Float64Array; w: Blocks; subtract: boolean } & RowShares> = {
  module: import.meta.url,
  name: "combineRows",
  run({ v, h, w, subtract, rows, parts }, part, { kernels }) {
    const [from, to] = share(rows, part, parts);
    const at = from * BLOCK;
    kernels.combine(v.data, at, v.stride, v.count, h, w.data, at, w.stride, w.count, to - from, subtract);
  },
};

/** W = V h, or W −= V h, with one coefficient matrix for each block of W, one after the other. W may overlap V. */
export function combine(team: Team, v: Blocks, h: Float64Array, w: Blocks, rows: number, subtract = false): void {
  if (v.count && w.count) mapRows(team, combineRows, { v, h, w, subtract }, rows);
}

/** The coefficients for `combine` that make result k out of `columns[k]`, a list of weights on `blocks` blocks. */
export function coefficients(columns: readonly ArrayLike<number>[], blocks: number): Float64Array {
  const h = new Float64Array(blocksFor(columns.length) * blocks * SQUARE);
  columns.forEach((column, k) => {
    const at = Math.floor(k / BLOCK) * blocks * SQUARE + (k % BLOCK);
    for (let i = 0; i < column.length; i++) h[at + i * BLOCK] = column[i];
  });
  return h;
}

export const multiplyRows: Task<{ matrix: RowMatrix; x: Float64Array; y: Float64Array } & RowShares> = {
  module: import.meta.url,
  name: "multiplyRows",
  run({ matrix: { start, index, values }, x, y, rows, parts }, part, { kernels }) {
    kernels.sparseMultiply(start, index, values, ...share(rows, part, parts), x, 0, y, 0, false);
  },
};

/** The first `rows` rows of y = A x. */
export function multiply(team: Team, matrix: RowMatrix, x: Float64Array, y: Float64Array, rows: number): void {
  mapRows(team, multiplyRows, { matrix, x, y }, rows);
}

/** y += factor · x */
export function addScaled(team: Team, y: Float64Array, factor: number, x: Float64Array, rows: number): void {
  const h = new Float64Array(SQUARE).map((_, at) => (at % (BLOCK + 1) === 0 ? -factor : 0));
  combine(team, asBlocks(x), h, asBlocks(y), rows, true);
}

export const copyRows: Task<{ from: Blocks; to: Blocks } & RowShares> = {
  module: import.meta.url,
  name: "copyRows",
  run({ from, to, rows, parts }, part) {
    const [first, end] = share(rows, part, parts).map((row) => row * BLOCK);
    for (let block = 0; block < from.count; block++)
      blockOf(to, block).set(blockOf(from, block).subarray(first, end), first);
  },
};

/** Where the two overlap, `to` must start first. */
export function copyBlocks(team: Team, from: Blocks, to: Blocks, rows: number): void {
  mapRows(team, copyRows, { from, to }, rows);
}

/** Column i of block x becomes column j of block y too. */
export function copyColumn(x: Float64Array, i: number, y: Float64Array, j: number, rows: number): void {
  for (let at = 0; at < rows * BLOCK; at += BLOCK) y[at + j] = x[at + i];
}

const NO_VECTOR = new Float64Array(0);

export const transposeRows: Task<
  { blocks: Blocks; vectors: readonly (Float64Array | undefined)[]; packing: boolean } & RowShares
> = {
  module: import.meta.url,
  name: "transposeRows",
  run({ blocks: { data, stride }, vectors, packing, rows, parts }, part, { kernels }) {
    for (let block = 0; block < blocksFor(vectors.length); block++) {
      const columns = Array.from({ length: BLOCK }, (_, j) => vectors[block * BLOCK + j] ?? NO_VECTOR);
      kernels.interleave(data, block * stride, ...share(rows, part, parts), packing, ...columns);
    }
  },
};

/** Interleaves plain vectors into blocks; a column without a vector becomes zero. */
export function pack(team: Team, vectors: readonly (Float64Array | undefined)[], blocks: Blocks, rows: number): void {
  if (vectors.length) mapRows(team, transposeRows, { blocks, vectors, packing: true }, rows);
}

export function unpack(team: Team, blocks: Blocks, vectors: readonly (Float64Array | undefined)[], rows: number): void {
  if (vectors.length) mapRows(team, transposeRows, { blocks, vectors, packing: false }, rows);
}

/** A number in [−1, 1) that depends on nothing but its two arguments. */
export function noise(position: number, stream: number): number {
  let bits = Math.imul(position + 1, 0x9e3779b1) ^ Math.imul(stream + 1, 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 16), 0x846ca68b);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  return (bits ^ (bits >>> 16)) / 2 ** 31;
}

export const fillNoiseRows: Task<
  { x: Float64Array; weights: Float64Array; keys: Int32Array; stream: number } & RowShares
> = {
  module: import.meta.url,
  name: "fillNoiseRows",
  run({ x, weights, keys, stream, rows, parts }, part) {
    const [from, to] = share(rows, part, parts);
    for (let i = from; i < to; i++) {
      for (let j = 0; j < BLOCK; j++) x[i * BLOCK + j] = weights[i] * noise(keys[i], stream * BLOCK + j);
    }
  },
};

/** Row i of x becomes `weights[i]` times noise that depends on `keys[i]` and on `stream`. */
export function fillNoise(
  team: Team,
  x: Float64Array,
  weights: Float64Array,
  keys: Int32Array,
  stream: number,
  rows: number,
): void {
  mapRows(team, fillNoiseRows, { x, weights, keys, stream }, rows);
}

/** Of two single vectors, on the calling thread. */
export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}
