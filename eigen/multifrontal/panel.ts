/**
 * One step of a front's LDLᵀ without pivoting: apply the last panel to the fully summed columns after it, and factorize
 * the next panel. Its tickets stand in the order of their dependencies:
 *
 *     1. the update of the new panel's diagonal block, and that block's LDLᵀ (the look-ahead);
 *     2. the other updates, by tiles and rows, which need nothing of 1;
 *     3. the rows of L under the diagonal block, which wait for both.
 *
 * Every entry gets the same operations in the same order however the rows are cut.
 */

import type { Kernels } from "../kernels/kernels.ts";
import { STRIP, TILE } from "../kernels/layout.ts";
import { share } from "../parallel/team.ts";
import {
  cutTiles,
  type Front,
  firstStripRow,
  inWork,
  type Panel,
  type StepTickets,
  stripAt,
  type TileRows,
  tileLd,
  tileStart,
  tilesOf,
  tileWidth,
} from "./front.ts";
import { NEGLIGIBLE, PIVOT_THRESHOLD } from "./pivoting.ts";

/** Rows that are worth handing to another thread. */
const LEAST_ROWS_PER_PART = 120;

/** The following tickets each take a part of the rows. */
export interface PanelStep extends StepTickets {
  readonly kind: "panel";
  readonly panel: Panel;
  /** The panel before, unless it has been applied, and the pieces of its update. The first holds the diagonal block. */
  readonly last?: Panel;
  readonly updates: readonly TileRows[];
  /** The largest entry of each column of L, for the triangle and then for each part of the rows below it. */
  readonly largest: Float64Array;
}

export const largestLength = (threads: number): number => (threads + 1) * TILE;

function update(kernels: Kernels, front: Front, panel: Panel, { tile, from, to }: TileRows): void {
  const { summed, height } = front;
  const top = Math.max(tile * TILE, firstStripRow(panel.first, panel.width));
  const lead = top - tile * TILE;
  const firstRow = from - tile * TILE;
  const ld = tileLd(tile, summed);
  kernels.updateTile(
    front.work,
    front.workAt + tileStart(tile, height) + firstRow * ld,
    ld,
    to - from,
    firstRow,
    panel.values,
    stripAt(panel, from),
    stripAt(panel, top),
    lead,
    tileWidth(tile, summed) - lead,
    panel.width,
    front.d,
    front.dAt + 2 * panel.first,
    false,
  );
}

function factorDiagonal(kernels: Kernels, { front, panel, largest }: PanelStep): void {
  const { first, width, values, at } = panel;
  const ld = tileLd(Math.floor(first / TILE), front.summed);
  const dAt = front.dAt + 2 * first;
  kernels.factorDiagonal(front.work, inWork(front, first, first), ld, width, values, at, front.d, dAt, largest, 0);
}

function solveRows(kernels: Kernels, { front, panel, following: parts, largest }: PanelStep, part: number): void {
  const { first, width } = panel;
  const top = firstStripRow(first, width);
  const strips = share((front.height - top) / STRIP, part, parts);
  const from = top + strips[0] * STRIP;
  kernels.solveRows(
    front.work,
    inWork(front, from, first),
    tileLd(Math.floor(first / TILE), front.summed),
    Math.max(0, first + width - from),
    (strips[1] - strips[0]) * STRIP,
    width,
    panel.values,
    panel.at,
    stripAt(panel, from),
    front.d,
    front.dAt + 2 * first,
    largest,
    (part + 1) * TILE,
  );
}

export function advancePanel(kernels: Kernels, step: PanelStep, ticket: number): void {
  const { front, last, updates, leading } = step;
  if (ticket >= leading) solveRows(kernels, step, ticket - leading);
  else if (last) update(kernels, front, last, updates[ticket]);
  if (ticket === 0) factorDiagonal(kernels, step);
}

function updatesBy({ first, width }: Panel, { summed, height }: Front, threads: number): TileRows[] {
  const tiles: TileRows[] = [];
  for (let tile = Math.floor((first + width) / TILE); tile < tilesOf(summed); tile++)
    tiles.push({ tile, from: Math.max(tile * TILE, firstStripRow(first, width)), to: height });
  const [next, ...later] = tiles;
  const diagonalEnd = (next.tile + 1) * TILE;
  if (threads === 1 || diagonalEnd >= height) return tiles;
  return [{ ...next, to: diagonalEnd }, ...cutTiles([{ ...next, from: diagonalEnd }, ...later], threads)];
}

/** Applies the `last` panel, factorizes this one in the given order, and returns how many of its first pivots are stable. */
export function* tryWithoutPivoting(
  { threads, largest }: { threads: number; largest: Float64Array },
  front: Front,
  panel: Panel,
  last?: Panel,
): Generator<PanelStep, number> {
  const { first, width } = panel;
  const rows = front.height - firstStripRow(first, width);
  const parts = Math.min(threads, Math.ceil(rows / LEAST_ROWS_PER_PART));
  const updates = last ? updatesBy(last, front, threads) : [];
  yield { kind: "panel", front, panel, last, updates, largest, leading: updates.length || 1, following: parts };
  for (let k = 0; k < width; k++) {
    let l = largest[k];
    for (let part = 1; part <= parts; part++) l = Math.max(l, largest[part * TILE + k]);
    const pivot = Math.abs(front.d[front.dAt + 2 * (first + k)]);
    // The backward error grows with l² |d|, which stays below 1 in a definite matrix however large l is.
    if (!(pivot > NEGLIGIBLE && Math.min(l, l * l * pivot) <= 1 / PIVOT_THRESHOLD)) return k;
  }
  return width;
}
