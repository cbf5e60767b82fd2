/** Fills a front, a tile at a time: the matrix's own entries, the children's contributions, and their delayed columns. */

import type { Kernels } from "../kernels/kernels.ts";
import { roundUp, STRIP, TILE } from "../kernels/layout.ts";
import { boundaryOf } from "./analysis.ts";
import {
  arrayAt,
  type Contribution,
  cutTiles,
  type Front,
  inWork,
  offsetAt,
  type Panel,
  type StepTickets,
  stripAt,
  type TileRows,
  tileLd,
  tileStart,
  tilesOf,
  tileWidth,
} from "./front.ts";

let rowLookup = new Int32Array(0);

/** This thread's table from variables to rows. It holds −1 everywhere, and whoever writes to it must restore that. */
export function borrowRowLookup(size: number): Int32Array {
  if (rowLookup.length < size) rowLookup = new Int32Array(size).fill(-1);
  return rowLookup;
}

function addOriginalEntries(kernels: Kernels, front: Front, { values, at, ld, first }: TargetTile): void {
  const { analysis, terms, scale } = front.system;
  const own = analysis.pivots[front.id] - first;
  const variablesAt = analysis.rowStart[front.id] + first;
  const padding = roundUp(front.summed, STRIP) - first - own;
  const rowOf = borrowRowLookup(analysis.size);
  for (const { matrix, weight } of terms) {
    kernels.addEntries(
      values,
      at,
      ld,
      Math.min(TILE, own),
      analysis.rows,
      variablesAt,
      own + front.boundary,
      own,
      padding,
      matrix.start,
      matrix.index,
      matrix.values,
      weight,
      scale,
      rowOf,
    );
  }
}

/** The first of `count` ascending entries that is at least `value`. */
export function firstAtLeast(map: Int32Array, mapAt: number, count: number, value: number): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1;
    if (map[mapAt + middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

interface TargetTile {
  readonly values: Float64Array;
  readonly at: number;
  readonly ld: number;
  readonly first: number;
  readonly width: number;
}

/** Adds the columns of a child's contribution that `map` sends into the tile. */
function addChild(
  kernels: Kernels,
  front: Front,
  child: Contribution,
  map: Int32Array,
  mapAt: number,
  target: TargetTile,
): void {
  const { analysis } = front.system;
  const arena = arrayAt(front.system, child.at);
  const childAt = offsetAt(front.system, child.at);
  const size = boundaryOf(analysis, child.front);
  const end = firstAtLeast(map, mapAt, size, target.first + target.width);
  for (let j = firstAtLeast(map, mapAt, size, target.first); j < end; ) {
    const tile = Math.floor(j / TILE);
    const ld = tileLd(tile, size);
    const sourceAt = childAt + tileStart(tile, roundUp(size, STRIP)) + (j - tile * TILE) * (ld + 1);
    const columns = Math.min(end, (tile + 1) * TILE) - j;
    kernels.extendAdd(
      target.values,
      target.at,
      target.ld,
      target.first,
      arena,
      sourceAt,
      ld,
      map,
      mapAt + j,
      size - j,
      columns,
    );
    j += columns;
  }
}

function plannedMapAt({ system: { analysis } }: Front, child: Contribution): number {
  return analysis.rowStart[child.front] + analysis.pivots[child.front];
}

/** A child's rows in the front, where delayed pivots have pushed the boundary down. */
function shiftedMap(front: Front, child: Contribution): Int32Array {
  const { analysis } = front.system;
  const own = analysis.pivots[front.id];
  const shift = roundUp(front.summed, STRIP) - roundUp(own, STRIP);
  const planned = analysis.inParent.subarray(plannedMapAt(front, child), analysis.rowStart[child.front + 1]);
  return planned.map((row) => (row < own ? row : row + shift));
}

export function assembleSummedTile(kernels: Kernels, front: Front, tile: number): void {
  const { analysis } = front.system;
  const { work, summed, height } = front;
  const at = front.workAt + tileStart(tile, height);
  const target = { values: work, at, ld: tileLd(tile, summed), first: tile * TILE, width: tileWidth(tile, summed) };
  kernels.clear(work, at, target.ld * (height - target.first));
  if (target.first >= analysis.pivots[front.id]) return;
  addOriginalEntries(kernels, front, target);
  for (const child of front.children) {
    if (summed > analysis.pivots[front.id]) addChild(kernels, front, child, shiftedMap(front, child), 0, target);
    else addChild(kernels, front, child, analysis.inParent, plannedMapAt(front, child), target);
  }
}

export function addDelayedColumns(front: Front): void {
  let column = front.system.analysis.pivots[front.id];
  for (const child of front.children) {
    if (!child.delayed) continue;
    const { variables, values } = child.delayed;
    const map = shiftedMap(front, child);
    const count = variables.length;
    for (let j = 0; j < count; j++) {
      for (let i = j; i < count + map.length; i++) {
        const row = i < count ? column + i : map[i - count];
        const at = inWork(front, Math.max(row, column + j), Math.min(row, column + j));
        front.work[at] += values[j * (count + map.length) + i];
      }
    }
    column += count;
  }
}

function contributionTile({ system, id, boundary, contributionAt }: Front, tile: number): TargetTile {
  return {
    values: arrayAt(system, contributionAt),
    at: offsetAt(system, contributionAt) + tileStart(tile, roundUp(boundary, STRIP)),
    ld: tileLd(tile, boundary),
    first: roundUp(system.analysis.pivots[id], STRIP) + tile * TILE,
    width: tileWidth(tile, boundary),
  };
}

/** Some rows of −L₂₁ D L₂₁ᵀ, over all panels. */
function multiplyPanels(
  kernels: Kernels,
  front: Front,
  panels: readonly Panel[],
  { values, at, ld, width }: TargetTile,
  { tile, from, to }: TileRows,
): void {
  const boundaryAt = roundUp(front.summed, STRIP);
  const firstRow = from - tile * TILE;
  if (panels.length === 0) kernels.clear(values, at + firstRow * ld, ld * (to - from));
  for (const panel of panels) {
    kernels.updateTile(
      values,
      at + firstRow * ld,
      ld,
      to - from,
      firstRow,
      panel.values,
      stripAt(panel, boundaryAt + from),
      stripAt(panel, boundaryAt + tile * TILE),
      0,
      width,
      panel.width,
      front.d,
      front.dAt + 2 * panel.first,
      panel.first === 0,
    );
  }
}

const wholeTile = ({ boundary }: Front, tile: number): TileRows => ({
  tile,
  from: tile * TILE,
  to: roundUp(boundary, STRIP),
});

/**
 * The contribution: −L₂₁ D L₂₁ᵀ, plus what the children pass on. Without `pieces`, a ticket makes a whole tile. With
 * them, the products come first, and the children's shares follow.
 */
export interface ContributionStep extends StepTickets {
  readonly kind: "contribution";
  readonly panels: readonly Panel[];
  readonly pieces?: readonly TileRows[];
}

/** Tiles of falling height keep half as many threads busy. */
export function contributionStep(front: Front, panels: readonly Panel[], threads: number): ContributionStep {
  const tiles = tilesOf(front.boundary);
  const step = { kind: "contribution", front, panels } as const;
  if (threads === 1 || tiles >= 2 * threads) return { ...step, leading: tiles, following: 0 };
  const wholeTiles = Array.from({ length: tiles }, (_, tile) => wholeTile(front, tile));
  const pieces = cutTiles(wholeTiles, threads);
  return { ...step, pieces, leading: pieces.length, following: tiles };
}

export function finishContribution(kernels: Kernels, step: ContributionStep, ticket: number): void {
  const { front, panels, pieces, leading } = step;
  const piece = pieces ? pieces.at(ticket) : wholeTile(front, ticket);
  const target = contributionTile(front, piece?.tile ?? ticket - leading);
  if (piece) multiplyPanels(kernels, front, panels, target, piece);
  if (pieces && piece) return;
  for (const child of front.children)
    addChild(kernels, front, child, front.system.analysis.inParent, plannedMapAt(front, child), target);
}
