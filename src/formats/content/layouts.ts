/** The layouts that many formats share: compressed rows or columns, full arrays, and a diagonal alone. */

import type { Place } from "../scan/input.ts";
import { MAX_ENTRIES, tooLarge } from "../scan/limits.ts";
import { claimMemory } from "../scan/memory.ts";
import { ENTRY_BYTES, Entries, type FileMatrix, isIndex } from "./entries.ts";

export type Dimensions = readonly [rows: number, columns: number];
type StorageOrder = "by rows" | "by columns";

/** Refuses pointers that do not rise from `base` to at most `count` entries further on. */
export function checkPointers(place: Place, start: ArrayLike<number>, runs: number, count: number, base: number): void {
  if (start.length !== runs + 1) throw place.malformed(`there are ${start.length} pointers in place of ${runs + 1}`);
  for (let run = 0; run <= runs; run++) {
    const rises = run === 0 ? start[0] === base : start[run] >= start[run - 1];
    if (!rises || !Number.isInteger(start[run]) || start[run] > count + base) {
      throw place.malformed(`pointer ${run + 1} is ${start[run]}, but they must rise from ${base} to ${count + base}`);
    }
  }
}

interface CompressedArrays {
  readonly start: ArrayLike<number>;
  readonly index: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** Each of these fills `into` up to the first bad number, and returns how far it came. */
function copyIndices(index: ArrayLike<number>, base: number, size: number, into: Int32Array): number {
  let at = 0;
  for (; at < into.length && isIndex(index[at] - base, size); at++) into[at] = index[at] - base;
  return at;
}

function copyFinite(values: ArrayLike<number>, into: Float64Array): number {
  let at = 0;
  for (; at < into.length && Number.isFinite(values[at]); at++) into[at] = values[at];
  return at;
}

/** `base` is the first pointer and the first index. */
export function compressedMatrix(
  place: Place,
  [rows, columns]: Dimensions,
  order: StorageOrder,
  { start, index, values }: CompressedArrays,
  base = 0,
): FileMatrix {
  const runs = order === "by rows" ? rows : columns;
  checkPointers(place, start, runs, Math.min(index.length, values.length), base);
  const count = start[runs] - base;
  if (count > MAX_ENTRIES) throw tooLarge(place, count, MAX_ENTRIES, "entries");
  claimMemory(place, count * ENTRY_BYTES);
  const entries = new Entries(place, count);
  const [ofRun, inRun] = order === "by rows" ? [entries.row, entries.column] : [entries.column, entries.row];
  for (let run = 0; run < runs; run++) ofRun.fill(run, start[run] - base, start[run + 1] - base);
  const copied = Math.min(
    copyIndices(index, base, order === "by rows" ? columns : rows, inRun.subarray(0, count)),
    copyFinite(values, entries.value.subarray(0, count)),
  );
  entries.count = copied;
  // Adding the entry at which they stopped says what is wrong with it.
  if (copied < count) {
    const position = [ofRun[copied], index[copied] - base];
    const [row, column] = order === "by rows" ? position : position.reverse();
    entries.addChecked(row, column, values[copied], rows, columns);
  }
  return { rows, columns, entries, triangles: "both" };
}

/** Leaves out the zeros. */
export function denseMatrix(
  place: Place,
  [rows, columns]: Dimensions,
  order: StorageOrder,
  values: ArrayLike<number>,
): FileMatrix {
  if (values.length !== rows * columns)
    throw place.malformed(`${values.length} values do not fill ${rows} × ${columns}`);
  let filled = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) filled++;
  claimMemory(place, filled * ENTRY_BYTES);
  const entries = new Entries(place, filled);
  const length = order === "by rows" ? columns : rows;
  for (let at = 0; at < values.length; at++) {
    if (values[at] === 0) continue;
    const run = Math.floor(at / length);
    if (order === "by rows") entries.addChecked(run, at % length, values[at], rows, columns);
    else entries.addChecked(at % length, run, values[at], rows, columns);
  }
  return { rows, columns, entries, triangles: "both" };
}

/** The square matrix with `values` on its diagonal. */
export function diagonalMatrix(place: Place, values: ArrayLike<number>): FileMatrix {
  const size = values.length;
  const entries = new Entries(place, size);
  for (let at = 0; at < size; at++) if (values[at] !== 0) entries.addChecked(at, at, values[at], size, size);
  return { rows: size, columns: size, entries, triangles: "both" };
}

/** Takes the first row off a matrix, in the arrays of its entries. */
export function withoutFirstRow(matrix: FileMatrix): FileMatrix {
  const { entries } = matrix;
  const { row, column, value, count } = entries;
  entries.count = 0;
  for (let at = 0; at < count; at++) if (row[at] > 0) entries.add(row[at] - 1, column[at], value[at]);
  return { ...matrix, rows: matrix.rows - 1, mayHaveTitles: false };
}
