/**
 * Finds runs of consecutive equations whose rows have nearly the same pattern: the unknowns of one node, after the
 * exporter has dropped a few zeros. The lower triangle is read once and never transposed. What rows j and j + 1 have
 * in common right of the diagonal shows in their two columns; left of it, as consecutive entries of earlier columns.
 */

import { sharedInts } from "../memory/shared.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import type { Grouping } from "./graph.ts";
import type { Pattern } from "./ordering.ts";

/**
 * Rows count as similar from this ratio of intersection to union (Jaccard's index). A corner and a midside node inside a
 * mesh of quadratic bricks come to 0.63; the rows of one node, with a tenth of their entries dropped, to 0.82.
 */
const LIKENESS = 0.8;

/** Likeness is not transitive: along a band, each row is like the next. So a run stops at four nodes of a solid… */
const LONGEST_RUN = 12;

/** …and at this share of its rows' length, which bounds what merging adds to a narrow band. */
const RUN_PER_ROW_LENGTH = 1 / 4;

/** A ticket should outlast the message that announces it: this many entries take about a millisecond. */
const ENTRIES_PER_TICKET = 500_000;

/** Each ticket needs scratch arrays as long as the matrix, and a pass bound by memory gains little from more. */
const MOST_TICKETS = 8;

/** How many tickets a pass over a pattern is worth. */
export function ticketsFor({ size, start }: Pattern, team: Team): number {
  return Math.max(1, Math.min(team.size, MOST_TICKETS, Math.floor(start[size] / ENTRIES_PER_TICKET)));
}

/** The first column of part `part`, where the columns are cut into `parts` runs with nearly equal entries. */
export function firstColumn({ size, start }: Pattern, part: number, parts: number): number {
  if (part === parts) return size;
  const [entry] = share(start[size], part, parts);
  let low = 0;
  for (let high = size; low < high; ) {
    const middle = (low + high) >>> 1;
    if (start[middle] < entry) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Adds column j to the counts. Row i has three: at 3i, its entries left of the diagonal that row i − 1 lacks; at
 * 3i + 1, those that row i − 1 has too; at 3i + 2, the entries right of the diagonal that both have.
 */
function countColumn({ start, index }: Pattern, j: number, lastColumn: Int32Array, counts: Int32Array): void {
  let shared = 0;
  for (let p = start[j], end = start[j + 1], previous = j; p < end; p++) {
    const i = index[p];
    if (i === j) continue;
    // Comparisons by sign bit, as no branch predictor could guess them: i = previous + 1, and lastColumn[i] = j − 1.
    counts[3 * i + ((i - previous - 2) >>> 31)]++;
    shared += (j - 2 - lastColumn[i]) >>> 31;
    lastColumn[i] = j;
    previous = i;
  }
  counts[3 * j + 2] = shared;
}

export const compareRows: Task<{ pattern: Pattern; counts: Int32Array[] }> = {
  module: import.meta.url,
  name: "compareRows",
  run({ pattern, counts }, ticket) {
    const from = firstColumn(pattern, ticket, counts.length);
    const to = firstColumn(pattern, ticket + 1, counts.length);
    const lastColumn = new Int32Array(pattern.size).fill(-2);
    if (from > 0) {
      for (const i of pattern.index.subarray(pattern.start[from - 1], pattern.start[from])) lastColumn[i] = from - 1;
    }
    for (let j = from; j < to; j++) countColumn(pattern, j, lastColumn, counts[ticket]);
  },
};

function addTo(total: Int32Array, part: Int32Array): void {
  for (let k = 0; k < total.length; k++) total[k] += part[k];
}

function cutRuns({ size, start, index }: Pattern, counts: Int32Array, groupOf: Int32Array): number {
  let count = 0;
  for (let j = 0, run = 0, lengthBefore = 0; j < size; j++) {
    const stored = start[j + 1] - start[j];
    const right = stored > 0 && index[start[j]] === j ? stored - 1 : stored;
    const length = counts[3 * j] + counts[3 * j + 1] + 1 + right;
    // Both rows are taken to have their diagonals, so that coupled rows can agree in every entry.
    const common = counts[3 * j + 1] + 1 + counts[3 * j + 2];
    const alike = common >= LIKENESS * (length + lengthBefore - common);
    if (alike && run < LONGEST_RUN && run + 1 <= RUN_PER_ROW_LENGTH * length) run++;
    else {
      run = 1;
      count++;
    }
    groupOf[j] = count - 1;
    lengthBefore = length;
  }
  return count;
}

/** The runs, numbered in order, on shared memory. */
export function similarRuns(pattern: Pattern, team: Team): Grouping {
  const counts = Array.from({ length: ticketsFor(pattern, team) }, () => sharedInts(3 * pattern.size));
  team.map(compareRows, { pattern, counts }, counts.length);
  for (const part of counts.slice(1)) addTo(counts[0], part);
  const groupOf = sharedInts(pattern.size);
  return { count: cutRuns(pattern, counts[0], groupOf), groupOf };
}
