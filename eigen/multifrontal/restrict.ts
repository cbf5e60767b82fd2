/**
 * The assembly tree of a principal submatrix, read off the whole matrix's: each front keeps its chosen rows, and one
 * that is left without pivots hands its children to its parent. Variables keep their numbers.
 */

import { sharedInts, shareInts } from "../memory/shared.ts";
import { factorCost } from "../ordering/tree.ts";
import { type Analysis, linkChildren, placeInParents } from "./analysis.ts";

function appendChosen(
  rows: Int32Array,
  from: number,
  to: number,
  chosen: Uint8Array,
  list: Int32Array,
  length: number,
): number {
  for (let at = from; at < to; at++) {
    list[length] = rows[at];
    length += chosen[rows[at]];
  }
  return length;
}

/** `chosen` is 1 for each variable to keep, and 0 for the rest. */
export function restrictAnalysis(whole: Analysis, chosen: Uint8Array): Analysis {
  const keptRows = sharedInts(whole.rows.length + 1);
  const rowStart = [0];
  const pivots: number[] = [];
  const kept: number[] = [];
  /** Per front of the whole: its new number, or else that of its first ancestor that has one. */
  const heir = new Int32Array(whole.parent.length).fill(-1);
  for (let f = 0; f < heir.length; f++) {
    const start = rowStart[kept.length];
    const boundaryAt = whole.rowStart[f] + whole.pivots[f];
    const end = appendChosen(whole.rows, whole.rowStart[f], boundaryAt, chosen, keptRows, start);
    if (end === start) continue;
    heir[f] = kept.push(f) - 1;
    pivots.push(end - start);
    rowStart.push(appendChosen(whole.rows, boundaryAt, whole.rowStart[f + 1], chosen, keptRows, end));
  }
  const heirOfParent = (f: number): number => (whole.parent[f] < 0 ? -1 : heir[whole.parent[f]]);
  for (let f = heir.length - 1; f >= 0; f--) if (heir[f] < 0) heir[f] = heirOfParent(f);
  const parent = shareInts(kept.map(heirOfParent));
  const rows = keptRows.subarray(0, rowStart[kept.length]);
  const boundaries = pivots.map((own, f) => rowStart[f + 1] - rowStart[f] - own);
  const analysis: Analysis = {
    ...whole,
    ...factorCost(shareInts(pivots), shareInts(boundaries)),
    parent,
    pivots: shareInts(pivots),
    ...linkChildren(parent),
    rowStart: shareInts(rowStart),
    rows,
    inParent: sharedInts(rows.length),
  };
  placeInParents(analysis);
  return analysis;
}
