/**
 * What the text and binary forms of Nastran's OUTPUT4 share. A matrix is a header, a record for each column that is not
 * empty, and a closing record for the column after the last. A column is one run of values (dense) or several
 * "strings", each led by its length and first row: in two words (BIGMAT), or packed into one.
 */

import type { Entries, FileMatrix } from "../content/entries.ts";
import type { Place } from "../scan/input.ts";
import { checkSizes } from "../scan/limits.ts";

export interface Op4Header {
  readonly name: string;
  readonly columns: number;
  /** Negative for BIGMAT. */
  readonly signedRows: number;
  readonly form: number;
  /** 1 and 2 are real, in one and two words; 3 and 4 are complex. */
  readonly type: number;
}

/** A packed string header is this times (length + 1), plus the first row. */
const PACKED_ROWS = 65536;

const DIAGONAL_FORM = 3;
const SYMMETRIC_FORM = 6;

export const shapeOf = ({ signedRows, columns }: Op4Header): [number, number] => [Math.abs(signedRows), columns];

export const isBigmat = ({ signedRows }: Op4Header): boolean => signedRows < 0 || signedRows >= PACKED_ROWS;

/** The length in words and the first row of a string, from its leading word, or from its two in BIGMAT. */
export const stringOf = (first: number, second?: number): [words: number, row: number] =>
  second === undefined ? [Math.floor(first / PACKED_ROWS) - 1, first % PACKED_ROWS] : [first - 1, second];

export function checkHeader(place: Place, header: Op4Header): void {
  if (header.type === 3 || header.type === 4) throw place.complex();
  if (header.type !== 1 && header.type !== 2)
    throw place.malformed(`the type of the values is ${header.type}, not 1 to 4`);
  checkSizes(place, ...shapeOf(header));
}

/** `row` and `column` count from 1. A dense run is padded with zeros, which are no entries. */
export function addRun(
  entries: Entries,
  header: Op4Header,
  row: number,
  column: number,
  values: ArrayLike<number>,
): void {
  const rows = Math.abs(header.signedRows);
  for (let at = 0; at < values.length; at++) {
    if (values[at] !== 0) entries.addChecked(row - 1 + at, column - 1, values[at], rows, header.columns);
  }
}

export function finishMatrix(header: Op4Header, entries: Entries): FileMatrix {
  const [rows, columns] = shapeOf(header);
  const { form } = header;
  if (form === DIAGONAL_FORM && columns === 1) {
    entries.column.set(entries.row);
    return { rows, columns: rows, entries, triangles: "one" };
  }
  return { rows, columns, entries, triangles: form === SYMMETRIC_FORM ? "unstated" : "both" };
}
