/**
 * A front is a dense symmetric matrix whose rows are, in order: its own pivots, the pivots that its children
 * delayed, padding to whole strips, and its boundary, padded too. The first two groups are *fully summed*.
 *
 *     ┌ F₁₁     ┐      The fully summed columns [F₁₁; F₂₁] lie in `work`, and become panels of L.
 *     └ F₂₁ F₂₂ ┘      The contribution F₂₂ − L₂₁ D L₂₁ᵀ lies in the arena until the parent takes it.
 *
 * Both parts are lower trapezoids stored as tiles (kernels/layout.ts), one after the other.
 */

import { BLOCK, roundUp, STRIP, TILE, triangleLength } from "../kernels/layout.ts";
import { share } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import type { Analysis } from "./analysis.ts";

/** One term of the sum that is factorized. The matrix holds both triangles, numbered by variable. */
export interface Term {
  readonly matrix: RowMatrix;
  readonly weight: number;
}

/** What stays the same through one factorization, of S (Σ weight · matrix) S with S = diag(scale). */
export interface FactorInput {
  readonly analysis: Analysis;
  readonly terms: readonly Term[];
  readonly scale: Float64Array;
  /** The arrays of arena.ts, and the distance between their starts in the whole arena. */
  readonly arena: readonly Float64Array[];
  readonly window: number;
  /** Whether large fronts give each part of their memory back as soon as it is spent. */
  readonly lowMemory: boolean;
}

/** The array that holds an offset of the whole arena, and the offset within that array. */
export const arrayAt = ({ arena, window }: FactorInput, at: number): Float64Array => arena[Math.floor(at / window)];
export const offsetAt = ({ window }: FactorInput, at: number): number => (at < window ? at : at % window);

/** Columns that found no stable pivot. `values` holds them one after the other: these variables, then the boundary. */
export interface Delayed {
  readonly variables: Int32Array;
  readonly values: Float64Array;
}

export interface Contribution {
  readonly front: number;
  readonly at: number;
  readonly delayed?: Delayed;
}

export interface Panel {
  readonly values: Float64Array;
  readonly at: number;
  /** Its first pivot as a row of the front, and the number of its pivots. */
  readonly first: number;
  readonly width: number;
}

export interface Front {
  readonly system: FactorInput;
  readonly id: number;
  readonly children: readonly Contribution[];
  readonly summed: number;
  readonly boundary: number;
  /** All rows, with padding. */
  readonly height: number;
  readonly work: Float64Array;
  readonly workAt: number;
  readonly contributionAt: number;
  /** D of the front's pivots, from `dAt`. */
  readonly d: Float64Array;
  readonly dAt: number;
}

/** One step of a front's elimination, as tickets. The `following` ones wait for all the `leading` ones (steps.ts). */
export interface StepTickets {
  readonly front: Front;
  readonly leading: number;
  readonly following: number;
}

export const tilesOf = (columns: number): number => Math.ceil(columns / TILE);
export const tileWidth = (tile: number, columns: number): number => Math.min(TILE, columns - tile * TILE);
export const tileLd = (tile: number, columns: number): number => roundUp(tileWidth(tile, columns), BLOCK);
export const tileStart = (tile: number, height: number): number => TILE * tile * (height - (TILE * (tile - 1)) / 2);

/** Whole strips of one tile's rows, numbered within the trapezoid. */
export interface TileRows {
  readonly tile: number;
  readonly from: number;
  readonly to: number;
}

/** Each piece packs the panel's columns anew, which takes as long as updating twenty rows. */
const LEAST_ROWS_PER_PIECE = 2 * TILE;

/** Cuts the tiles that hold more than a thread's half share of all rows. */
export function cutTiles(tiles: readonly TileRows[], threads: number): TileRows[] {
  const all = tiles.reduce((sum, { from, to }) => sum + to - from, 0);
  const most = Math.max(LEAST_ROWS_PER_PIECE, all / (2 * threads));
  return tiles.flatMap(({ tile, from, to }) => {
    const pieces = Math.max(1, Math.round((to - from) / most));
    return Array.from({ length: pieces }, (_, piece) => {
      const [first, end] = share((to - from) / STRIP, piece, pieces);
      return { tile, from: from + first * STRIP, to: from + end * STRIP };
    });
  });
}

export function trapezoidLength(columns: number, height: number): number {
  if (columns === 0) return 0;
  const last = tilesOf(columns) - 1;
  return tileStart(last, height) + tileLd(last, columns) * (height - last * TILE);
}

export const frontHeight = (summed: number, boundary: number): number =>
  roundUp(summed, STRIP) + roundUp(boundary, STRIP);

/** Where entry (i, j), i ≥ j, of the fully summed columns lies in `work`. */
export function inWork({ workAt, height, summed }: Front, i: number, j: number): number {
  const tile = Math.floor(j / TILE);
  return workAt + tileStart(tile, height) + (i - tile * TILE) * tileLd(tile, summed) + j - tile * TILE;
}

/** A panel's strips are the front's own, so they start with the one that holds the first row after its pivots. */
export function firstStripRow(first: number, width: number): number {
  return first + width - ((first + width) % STRIP);
}

export function panelLength(first: number, width: number, height: number): number {
  return triangleLength(width) + (height - firstStripRow(first, width)) * width;
}

/** Where the strip that starts at `row` of the front lies in a panel's values. */
export function stripAt({ at, first, width }: Panel, row: number): number {
  return at + triangleLength(width) + (row - firstStripRow(first, width)) * width;
}

/** The length of a front's panels where no pivot fails. */
export function plannedFactorLength(pivots: number, boundary: number): number {
  let length = 0;
  for (let tile = 0; tile < tilesOf(pivots); tile++) {
    length += panelLength(tile * TILE, tileWidth(tile, pivots), frontHeight(pivots, boundary));
  }
  return length;
}
