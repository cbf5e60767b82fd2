/** Lines of "row column value" with no header, as CalculiX, Abaqus (COORDINATE), scripts and spreadsheets write them. */

import { Entries, type FileMatrix, isIndex, outside } from "../content/entries.ts";
import { plainTriplets } from "../content/plain-triplets.ts";
import { checkSizes, MAX_EQUATIONS } from "../scan/limits.ts";
import type { NumberTable } from "./number-table.ts";

function badIndex(table: NumberTable, row: number, column: number): Error {
  if (Number.isInteger(row) && Number.isInteger(column) && row >= 0 && column >= 0) {
    checkSizes(table.scanner, row + 1, column + 1);
  }
  const cause = `${row} and ${column} are no row and column, which are whole numbers from 0 or 1`;
  return table.scanner.fault("index-out-of-range", cause, "Correct the line, or give --format dense for a full table");
}

/** Whether the entries from `from` on are sorted, by rows or by columns. A sorted list has its largest index last. */
function ascends({ row, column, count }: Entries, from: number): boolean {
  const rises = (index: Int32Array): boolean =>
    index.subarray(from + 1, count).every((next, at) => next >= index[from + at]) && index[from] < index[count - 1];
  return rises(row) || rises(column);
}

function hasLater({ row, column, count }: Entries, test: (row: number, column: number) => boolean): boolean {
  for (let at = 1; at < count; at++) if (test(row[at], column[at])) return true;
  return false;
}

/**
 * Matrix Market without its banner starts with "n n count", and pandas titles columns "0,1,2". Both are valid entries,
 * and are taken for something else only where the rest shows that they are none.
 */
function meaningOfFirstRow(table: NumberTable, entries: Entries, largest: number): "entry" | "sizes" | "titles" {
  const { first, scanner } = table;
  const { row, column, value, count } = entries;
  const unclear = (other: string): Error => {
    const remedy = "Remove it, or give --format triplets-0 or triplets-1 if it is an entry";
    return scanner.input.fault("ambiguous", `the first row, ${first.join(" ")}, may be an entry or ${other}`, remedy);
  };
  if (count > 1 && table.mayHaveTitles && !table.isSpaced) {
    const countsFromOne = !hasLater(entries, (i, j) => i === 0 || j === 0);
    if (countsFromOne || (row[1] === 0 && column[1] === 0 && ascends(entries, 1))) return "titles";
    throw unclear("the titles of the columns");
  }
  if (count < 2 || row[0] !== largest || column[0] !== largest || !/^\d+$/.test(first[2])) return "entry";
  if (value[0] === count - 1) {
    if (ascends(entries, 1) || hasLater(entries, (i, j) => i === largest && j === largest)) return "sizes";
    throw unclear("the sizes");
  }
  if (value[0] > largest ** 2 || !ascends(entries, 1)) return "entry";
  throw unclear(`the sizes of a file that has ${count - 1} entries in place of ${first[2]}`);
}

/** Returns the least and the largest index that are left. */
function dropFirstEntry(entries: Entries): [number, number] {
  const { row, column, value } = entries;
  for (const array of [row, column, value]) array.copyWithin(0, 1, entries.count);
  entries.count--;
  return indexRange(entries);
}

function indexRange({ row, column, count }: Entries): [least: number, largest: number] {
  let least = MAX_EQUATIONS;
  let largest = 0;
  for (let at = 0; at < count; at++) {
    least = Math.min(least, row[at], column[at]);
    largest = Math.max(largest, row[at], column[at]);
  }
  return [least, largest];
}

/** `base` is the first index where the user or the format states it. */
export function readTriplets(table: NumberTable, base?: 0 | 1): FileMatrix {
  const { scanner, fields } = table;
  let { sizes } = table;
  const entries = new Entries(scanner, scanner.expectedLines);
  const bounds = { base: 0, least: base ?? 0, rows: MAX_EQUATIONS, columns: MAX_EQUATIONS };
  const addPlain = table.hasChosenColumns ? undefined : plainTriplets(scanner, entries, bounds);
  while (table.next(3, 2, "a row, a column and a value")) {
    const row = fields[0];
    const column = fields[1];
    if (!isIndex(row, MAX_EQUATIONS) || !isIndex(column, MAX_EQUATIONS)) throw badIndex(table, row, column);
    if (base === 1 && Math.min(row, column) === 0) {
      throw scanner.fault("index-out-of-range", "an index is 0", "Give --format triplets-0 if indices start at 0");
    }
    entries.add(row, column, fields[2]);
    addPlain?.();
  }
  let [least, largest] = indexRange(entries);
  const meaning = base === undefined && !sizes && !table.titledTriplets && meaningOfFirstRow(table, entries, largest);
  if (meaning === "sizes") sizes = table.first.map(Number);
  if (meaning === "sizes" || meaning === "titles") [least, largest] = dropFirstEntry(entries);

  const first = base ?? (least === 0 ? 0 : 1);
  const size = largest + 1 - first;
  const [rows, columns, count] = sizes ?? [size, size, entries.count];
  checkSizes(scanner.input, rows, columns, count);
  if (count !== entries.count) throw scanner.cutShort(`there are ${entries.count} entries, not the ${count} stated`);
  for (let at = 0; at < count; at++) {
    entries.row[at] -= first;
    entries.column[at] -= first;
    if (entries.row[at] >= rows || entries.column[at] >= columns) {
      throw outside(scanner.input, entries.row[at] + 1, entries.column[at] + 1, rows, columns);
    }
  }
  const assumed = base === undefined && first === 1 && (!sizes || largest < rows);
  return {
    rows,
    columns,
    entries,
    textFormat: "triplets",
    triangles: "unstated",
    unsized: !sizes,
    base: assumed ? "assumed 1" : first,
  };
}
