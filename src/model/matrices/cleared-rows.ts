/** Reads a matrix that is unsymmetric only because supports cleared its rows but not its columns, or the reverse. */

import { shareInts } from "../../../eigen/memory/shared.ts";
import type { Precision } from "../../../eigen/sparse/precision.ts";
import type { FileMatrix } from "../../formats/content/entries.ts";
import type { Place } from "../../formats/scan/input.ts";
import { where } from "../traits.ts";
import { type Mirroring, type Symmetric, symmetrize } from "./symmetrize.ts";

interface Side {
  /** The equations that have entries off the diagonal on the other side only. */
  readonly equations: number[];
  readonly other: "row" | "column";
  /** Whether they all have the ±1 that programs put on a support's diagonal. */
  readonly hasOnes: boolean;
}

function clearedSides({ rows: size, entries: { row, column, value, count } }: FileMatrix, needsDiagonal: boolean) {
  const inRow = new Uint8Array(size);
  const inColumn = new Uint8Array(size);
  const diagonal = new Float64Array(size);
  for (let at = 0; at < count; at++) {
    if (row[at] === column[at]) diagonal[row[at]] += value[at];
    else if (value[at] !== 0) inRow[row[at]] = inColumn[column[at]] = 1;
  }
  const cleared = (own: Uint8Array, other: Uint8Array): number[] =>
    where(size, (i) => own[i] < other[i] && !(needsDiagonal && diagonal[i] === 0));
  const sideOf = (equations: number[], other: Side["other"]): Side => ({
    equations,
    other,
    hasOnes: equations.every((i) => Math.abs(diagonal[i]) === 1),
  });
  const rows = sideOf(cleared(inRow, inColumn), "column");
  const columns = sideOf(cleared(inColumn, inRow), "row");
  // An equation whose neighbours are all supports looks cleared on the other side. The supports are those with a 1.
  const sides = columns.hasOnes && !rows.hasOnes ? [columns, rows] : [rows, columns];
  return sides.filter(({ equations }) => equations.length > 0);
}

export type Refilled = Symmetric & { readonly equations: Int32Array; readonly hasOnes: boolean };

/**
 * Fills each cleared row from its column, or each cleared column from its row. The result may still have an asymmetry,
 * and is undefined if nothing was cleared. `needsDiagonal` is for K, where a row without one holds nothing.
 */
export function refillCleared(
  place: Place,
  read: FileMatrix,
  precision: Precision,
  needsDiagonal: boolean,
  mirroring: Mirroring,
): Refilled | undefined {
  const { entries } = read;
  const { count } = entries;
  let left: Refilled | undefined;
  for (const { equations, other, hasOnes } of clearedSides(read, needsDiagonal)) {
    const isCleared = new Uint8Array(read.rows);
    for (const equation of equations) isCleared[equation] = 1;
    const { row, column, value, [other]: owner } = entries;
    for (let at = 0; at < count; at++) {
      if (isCleared[owner[at]] && row[at] !== column[at]) entries.add(column[at], row[at], value[at]);
    }
    const result = { ...symmetrize(place, read, precision, mirroring), equations: shareInts(equations), hasOnes };
    if (!result.asymmetry) return result;
    entries.count = count;
    left ??= result;
  }
  return left;
}
