/** The connected parts of a symmetric matrix. */

import type { RowMatrix } from "./matrix.ts";

/** Full rows, or a triangle as matrix.ts stores it. Stored zeros join nothing. */
export type SymmetricRows = Pick<RowMatrix, "start" | "index" | "values">;

export interface Parts {
  /** Part p has the rows `rows[start[p]]` to `rows[start[p + 1] - 1]`, ascending. Parts go by their first rows. */
  readonly start: Int32Array;
  readonly rows: Int32Array;
  /** Per row, its position within its part. */
  readonly rank: Int32Array;
}

/** Union-find: following `earlier` from a row leads to the first row of its part. */
function firstOfPart(earlier: Int32Array, row: number): number {
  let at = row;
  while (earlier[at] !== at) at = earlier[at] = earlier[earlier[at]];
  return at;
}

function joinRow({ start, index, values }: SymmetricRows, row: number, earlier: Int32Array): void {
  let own = firstOfPart(earlier, row);
  for (let entry = start[row], end = start[row + 1]; entry < end; entry++) {
    if (index[entry] <= row || earlier[index[entry]] === own || values[entry] === 0) continue;
    const other = firstOfPart(earlier, index[entry]);
    earlier[Math.max(own, other)] = Math.min(own, other);
    own = Math.min(own, other);
  }
}

/** Of the leading `size` rows, which must couple with no others. */
export function connectedParts(matrix: SymmetricRows, size: number): Parts {
  const earlier = new Int32Array(size);
  for (let row = 0; row < size; row++) earlier[row] = row;
  for (let row = 0; row < size; row++) joinRow(matrix, row, earlier);
  const partOf = new Int32Array(size);
  const rank = new Int32Array(size);
  const start = [0];
  for (let row = 0; row < size; row++) {
    partOf[row] = earlier[row] === row ? start.push(0) - 2 : partOf[earlier[row]];
    rank[row] = start[partOf[row] + 1]++;
  }
  for (let part = 1; part < start.length; part++) start[part] += start[part - 1];
  const rows = new Int32Array(size);
  for (let row = 0; row < size; row++) rows[start[partOf[row]] + rank[row]] = row;
  return { start: Int32Array.from(start), rows, rank };
}

function areSameRows({ start, index, values }: SymmetricRows, rank: Int32Array, one: number, other: number): boolean {
  const [end, otherEnd] = [start[one + 1], start[other + 1]];
  for (let entry = start[one], beside = start[other]; ; entry++, beside++) {
    while (entry < end && values[entry] === 0) entry++;
    while (beside < otherEnd && values[beside] === 0) beside++;
    if (entry === end || beside === otherEnd) return entry === end && beside === otherEnd;
    if (values[entry] !== values[beside] || rank[index[entry]] !== rank[index[beside]]) return false;
  }
}

/** Whether two parts of one size, given by their rows, are the same matrix, entry for entry. */
export const areSameParts = (matrix: SymmetricRows, rank: Int32Array, some: Int32Array, others: Int32Array): boolean =>
  some.every((row, k) => areSameRows(matrix, rank, row, others[k]));
