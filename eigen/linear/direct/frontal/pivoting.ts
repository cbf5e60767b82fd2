/**
 * Threshold pivoting in an unsymmetric front. In each candidate column the largest entry of the fully summed rows is a
 * pivot if it reaches u times the largest of all. The search looks left and works on copies, so the front is unchanged.
 */

import { NEGLIGIBLE, PIVOT_THRESHOLD } from "../../../multifrontal/pivoting.ts";
import type { FrontalMatrix } from "./front.ts";

export interface PivotBlock {
  /** Pivot k lies in line `rows[k]` and line `columns[k]` of the front. */
  readonly rows: number[];
  readonly columns: number[];
  /** Per pivot, its column of the block's LU: that of U down to the pivot itself, and then that of L. */
  readonly lu: Float64Array[];
  /** A candidate that is zero in all the rows examined. */
  readonly emptyColumn?: number;
}

function eliminateEarlier(column: Float64Array, lu: readonly Float64Array[]): void {
  for (let k = 0; k < lu.length; k++) {
    const earlier = lu[k];
    const factor = column[k];
    if (factor !== 0) for (let i = k + 1; i < column.length; i++) column[i] -= factor * earlier[i];
  }
}

function largestAt(column: Float64Array, from: number, to: number): number {
  let best = from;
  for (let i = from + 1; i < to; i++) if (Math.abs(column[i]) > Math.abs(column[best])) best = i;
  return best;
}

/** Finds up to `most` pivots. Only the `examined` rows are looked at, of which the first `summed` may hold a pivot. */
export function findPivots(
  front: FrontalMatrix,
  examined: readonly number[],
  summed: number,
  candidates: readonly number[],
  most: number,
): PivotBlock {
  const rows = Float64Array.from(examined);
  const rowsAt = front.rows.offsetsOf(examined);
  const columns: number[] = [];
  const lu: Float64Array[] = [];
  let emptyColumn: number | undefined;
  for (const candidate of candidates) {
    const next = lu.length;
    if (next === most) break;
    const column = new Float64Array(rows.length);
    front.copy(front.columns.at.subarray(candidate, candidate + 1), rowsAt, column);
    eliminateEarlier(column, lu);
    const best = largestAt(column, next, summed);
    const pivot = column[best];
    const largest = Math.abs(column[largestAt(column, next, rows.length)]);
    if (!(largest > NEGLIGIBLE)) emptyColumn ??= candidate;
    else if (Math.abs(pivot) >= PIVOT_THRESHOLD * largest) {
      if (best !== next) {
        for (const array of [rows, rowsAt, column, ...lu]) [array[next], array[best]] = [array[best], array[next]];
      }
      for (let i = next + 1; i < column.length; i++) column[i] /= pivot;
      columns.push(candidate);
      lu.push(column);
    }
  }
  return { rows: Array.from(rows.subarray(0, lu.length)), columns, lu, emptyColumn };
}
