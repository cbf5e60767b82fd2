/** Lines of numbers whose count a header has stated. */

import { checkSizes, MAX_ARRAY_BYTES, tooLarge } from "../scan/limits.ts";
import type { Scanner } from "../scan/scanner.ts";
import { Entries } from "./entries.ts";
import type { Dimensions } from "./layouts.ts";

/** A digit and what separates it from the next number. */
const SHORTEST_NUMBER = 2;

function checkFileLength(scanner: Scanner, numbers: number): void {
  if (numbers * SHORTEST_NUMBER <= scanner.remaining) return;
  throw scanner.cutShort(`the header promises ${numbers} numbers, more than the file can hold`);
}

function readLine(scanner: Scanner, fields: Float64Array, indices: number, at: number, count: number): void {
  if (!scanner.nextFilledLine()) throw scanner.cutShort(`the file ends after ${at} of the ${count} lines promised`);
  if (scanner.numbers(fields, indices) === fields.length) return;
  throw /\(.*,.*\)/.test(scanner.text())
    ? scanner.complex()
    : scanner.unexpected(`${fields.length} numbers as line ${at + 1} of ${count}`);
}

/** The next `rows` lines of `width` numbers, one row after another. */
export function readCountedRows(scanner: Scanner, rows: number, width: number): Float64Array {
  checkFileLength(scanner, rows * width);
  const bytes = rows * width * Float64Array.BYTES_PER_ELEMENT;
  if (bytes > MAX_ARRAY_BYTES) throw tooLarge(scanner, bytes, MAX_ARRAY_BYTES, "bytes in one array");
  const values = new Float64Array(rows * width);
  const fields = new Float64Array(Math.min(width, values.length));
  for (let row = 0; row < rows && width > 0; row++) {
    readLine(scanner, fields, 0, row, rows);
    values.set(fields, row * width);
  }
  return values;
}

/** The next `count` lines of "row column value", whose first index is `base`. */
export function readCountedEntries(
  scanner: Scanner,
  [rows, columns]: Dimensions,
  count: number,
  base: number,
): Entries {
  const fields = new Float64Array(3);
  checkSizes(scanner, rows, columns, count);
  checkFileLength(scanner, count * fields.length);
  const entries = new Entries(scanner, count);
  for (let at = 0; at < count; at++) {
    readLine(scanner, fields, 2, at, count);
    entries.addChecked(fields[0] - base, fields[1] - base, fields[2], rows, columns);
  }
  return entries;
}
