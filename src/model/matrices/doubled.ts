/** Repeated entries are added up, as an assembly needs. A script that mirrors the diagonal too repeats them by mistake. */

import type { Warning } from "../../errors.ts";
import type { FileMatrix } from "../../formats/content/entries.ts";
import type { Place } from "../../formats/scan/input.ts";

/** Warns if every diagonal entry is listed twice with one value. Of assemblies, only a chain of equal elements is so. */
export function doubledWarnings(
  place: Place,
  { rows, entries, isElementwise }: FileMatrix,
  onDiagonal: Int32Array,
): Warning[] {
  const { row, column, value, count } = entries;
  if (isElementwise || !onDiagonal.includes(2) || onDiagonal.some((times) => times !== 0 && times !== 2)) return [];
  const first = new Float64Array(rows);
  for (let at = 0; at < count; at++) {
    const i = row[at];
    if (i !== column[at] || value[at] === 0) continue;
    first[i] ||= value[at];
    if (first[i] !== value[at]) return [];
  }
  const finding =
    "every diagonal entry is listed twice with the same value, and the two are added up; " +
    "if they are copies, and no shares of two elements, list each entry once";
  return [place.warning("entries-doubled", finding)];
}
