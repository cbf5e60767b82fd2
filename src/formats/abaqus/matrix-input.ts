/** Abaqus's MATRIX INPUT form: "row node, row dof, column node, column dof, value". Internal nodes are negative. */

import { Entries, type FileMatrix } from "../content/entries.ts";
import { KEYS_PER_NODE, LabelNumbering } from "../content/label-keys.ts";
import { plainTriplets } from "../content/plain-triplets.ts";
import type { Place } from "../scan/input.ts";
import { MAX_LABELS, tooLarge } from "../scan/limits.ts";
import type { NumberTable } from "../tables/number-table.ts";

const LARGEST_KEY = 2 ** 31 - 1;
const KEYS = { base: 0, least: 0, rows: LARGEST_KEY, columns: LARGEST_KEY, keysPerNode: KEYS_PER_NODE };

export function readMatrixInput(table: NumberTable): FileMatrix {
  const { scanner, fields } = table;
  const entries = new Entries(scanner, scanner.expectedLines);
  const numbering = new LabelNumbering(scanner);
  const addPlain = table.hasChosenColumns ? undefined : plainTriplets(scanner, entries, KEYS);
  while (table.next(5, 4, "a node and a dof, another node and dof, and a value")) {
    entries.add(numbering.indexOf(fields[0], fields[1]), numbering.indexOf(fields[2], fields[3]), fields[4]);
    const numbered = entries.count;
    addPlain?.(numbered + numbering.entriesLeft);
    numbering.numberKeys(entries, numbered);
  }
  return { ...numbering.matrixOf(entries), textFormat: "abaqus", triangles: "either" };
}

/**
 * Completes the element whose entries start at `from`, if it is given by one triangle. Each element follows its own order
 * of nodes, so its triangle is not that of the whole matrix.
 */
function completeElement(place: Place, entries: Entries, from: number): void {
  const { row, column, value, count } = entries;
  const position = (i: number, j: number): number => i * MAX_LABELS + j;
  const filled = new Set<number>();
  for (let at = from; at < count; at++) filled.add(position(row[at], column[at]));
  if (filled.size < count - from) {
    const cause = "the element that ends here repeats an entry, as one with a repeated node does";
    throw place.fault("ambiguous", cause, "Export the assembled matrix, without ELEMENT BY ELEMENT");
  }
  for (let at = from; at < count; at++) if (row[at] !== column[at] && filled.has(position(column[at], row[at]))) return;
  for (let at = from; at < count; at++) if (row[at] !== column[at]) entries.add(column[at], row[at], value[at]);
}

/** The same form under ELEMENT BY ELEMENT, in which each line starts with its element. */
export function readElementInput(table: NumberTable): FileMatrix {
  const { scanner, fields } = table;
  const entries = new Entries(scanner, 2 * scanner.expectedLines);
  const numbering = new LabelNumbering(scanner);
  const done = new Set<number>();
  let element = Number.NaN;
  let from = 0;
  while (table.next(6, 5, "an element, a node and a dof, another node and dof, and a value")) {
    if (fields[0] !== element) {
      completeElement(scanner, entries, from);
      element = fields[0];
      from = entries.count;
      if (done.size === MAX_LABELS) throw tooLarge(scanner, MAX_LABELS + 1, MAX_LABELS, "elements");
      if (done.has(element)) throw scanner.malformed(`element ${element} comes a second time`);
      done.add(element);
    }
    entries.add(numbering.indexOf(fields[1], fields[2]), numbering.indexOf(fields[3], fields[4]), fields[5]);
  }
  completeElement(scanner, entries, from);
  return { ...numbering.matrixOf(entries), textFormat: "abaqus", triangles: "both", isElementwise: true };
}
