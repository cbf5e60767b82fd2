/** Makes a square matrix of a table that has titles above it, or that holds only the diagonal of a lumped mass. */

import type { FileMatrix } from "../../formats/content/entries.ts";
import { withoutFirstRow } from "../../formats/content/layouts.ts";

/** It renumbers the entries in place. Only in a single column may a title be left, which takes K's size to tell. */
export function asSquare(table: FileMatrix, isMass: boolean): FileMatrix {
  const hasTitles =
    table.mayHaveTitles &&
    table.columns > 1 &&
    (table.rows === table.columns + 1 || (isMass && table.rows === 2 && table.columns > 2));
  const matrix = hasTitles ? withoutFirstRow(table) : table;
  const { rows, columns, entries, labels } = matrix;
  const size = Math.max(rows, columns);
  // Labels belong to the rows.
  if (!isMass || Math.min(rows, columns) !== 1 || (labels && rows < columns))
    return { ...matrix, mayHaveTitles: false };
  const [along, across] = rows === size ? [entries.row, entries.column] : [entries.column, entries.row];
  across.set(along.subarray(0, entries.count));
  return { ...matrix, rows: size, columns: size, mayHaveTitles: matrix.mayHaveTitles && columns === 1 };
}
