/**
 * The partial LDLᵀ of one front. Each panel is first tried without pivoting, in the kernels, and kept as far as its
 * pivots turn out stable; only where that fails early does the search in pivoting.ts take over.
 */

import { roundUp, STRIP, TILE } from "../kernels/layout.ts";
import { sharedFloats } from "../memory/shared.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import { addDelayedColumns, assembleSummedTile, finishContributionTile } from "./assemble.ts";
import {
  type Delayed,
  type Front,
  firstStripRow,
  inWork,
  type Panel,
  panelLength,
  stripAt,
  tileLd,
  tileStart,
  tilesOf,
  tileWidth,
} from "./front.ts";
import { contributionLength, giveBackChildren, giveBackTiles, summedLength } from "./low-memory.ts";
import { NEGLIGIBLE, PIVOT_THRESHOLD, PivotSearch } from "./pivoting.ts";

/** Where a front's panels go. */
export interface PanelSink {
  /** Where to build the next panel. Asking again gives the same place, until a panel is added. */
  reserve(length: number): { values: Float64Array; at: number };
  /** `variables` names the front's `height` rows, with −1 for padding; `reordered` says that they differ from the last call's. */
  add(panel: Panel, variables: Int32Array, height: number, reordered: boolean): void;
}

/** Fewer stable pivots than this, at the start of a panel, are not worth a panel of their own. */
const LEAST_PREFIX = 12;

/** Rows that are worth handing to another thread, and the most parts into which a panel's rows are cut. */
const LEAST_ROWS_PER_PART = 240;
const MOST_PARTS = 64;

/** The largest entry of each column of L, for the triangle and then for each part of the rows below it. */
const largest = sharedFloats((MOST_PARTS + 1) * TILE);

export const solvePanelRows: Task<{ front: Front; panel: Panel; parts: number; largest: Float64Array }> = {
  module: import.meta.url,
  name: "solvePanelRows",
  run({ front, panel, parts, largest }, part, { kernels }) {
    const { first, width } = panel;
    const top = firstStripRow(first, width);
    const strips = share((front.height - top) / STRIP, part, parts);
    const from = top + strips[0] * STRIP;
    const ld = tileLd(Math.floor(first / TILE), front.summed);
    kernels.solveRows(
      front.work,
      inWork(front, from, first),
      ld,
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
  },
};

export const updateSummedTile: Task<{ front: Front; panel: Panel }> = {
  module: import.meta.url,
  name: "updateSummedTile",
  run({ front, panel }, ticket, { kernels }) {
    const { summed, height } = front;
    const tile = Math.floor((panel.first + panel.width) / TILE) + ticket;
    const top = Math.max(tile * TILE, firstStripRow(panel.first, panel.width));
    const lead = top - tile * TILE;
    const ld = tileLd(tile, summed);
    const stripsAt = stripAt(panel, top);
    kernels.updateTile(
      front.work,
      front.workAt + tileStart(tile, height) + lead * ld,
      ld,
      height - top,
      lead,
      panel.values,
      stripsAt,
      stripsAt,
      lead,
      tileWidth(tile, summed) - lead,
      panel.width,
      front.d,
      front.dAt + 2 * panel.first,
      false,
    );
  },
};

function newPanel(front: Front, sink: PanelSink, first: number, width: number): Panel {
  const { values, at } = sink.reserve(panelLength(first, width, front.height));
  return { values, at, first, width };
}

/** Factorizes a panel in the given order, and returns how many of its first pivots are stable. */
function tryWithoutPivoting(team: Team, front: Front, panel: Panel): number {
  const { first, width } = panel;
  const dAt = front.dAt + 2 * first;
  const ld = tileLd(Math.floor(first / TILE), front.summed);
  team.kernels.factorDiagonal(
    front.work,
    inWork(front, first, first),
    ld,
    width,
    panel.values,
    panel.at,
    front.d,
    dAt,
    largest,
    0,
  );
  const rows = front.height - firstStripRow(first, width);
  const parts = Math.min(team.size, MOST_PARTS, Math.ceil(rows / LEAST_ROWS_PER_PART));
  team.map(solvePanelRows, { front, panel, parts, largest }, parts);
  for (let k = 0; k < width; k++) {
    let l = largest[k];
    for (let part = 1; part <= parts; part++) l = Math.max(l, largest[part * TILE + k]);
    const pivot = Math.abs(front.d[dAt + 2 * k]);
    // The backward error grows with l² |d|, which stays below 1 in a definite matrix however large l is.
    if (!(pivot > NEGLIGIBLE && Math.min(l, l * l * pivot) <= 1 / PIVOT_THRESHOLD)) return k;
  }
  return width;
}

function takeDelayed(front: Front, variables: Int32Array, eliminated: number): Delayed {
  const count = front.summed - eliminated;
  const length = count + front.boundary;
  const values = new Float64Array(count * length);
  for (let j = 0; j < count; j++) {
    for (let i = j; i < length; i++) {
      const row = i < count ? eliminated + i : roundUp(front.summed, STRIP) + i - count;
      values[j * length + i] = front.work[inWork(front, row, eliminated + j)];
    }
  }
  return { variables: variables.slice(eliminated, front.summed), values };
}

/** Serves one front after the other: a new array would cost a small front as much as its arithmetic. */
let rowNames = new Int32Array(0);

function nameRows(front: Front): Int32Array {
  const { rows, rowStart, pivots } = front.system.analysis;
  if (rowNames.length < front.height) rowNames = new Int32Array(2 * front.height);
  const variables = rowNames;
  for (let i = 0; i < front.height; i++) variables[i] = -1;
  const rowsAt = rowStart[front.id];
  const own = pivots[front.id];
  for (let i = 0; i < own; i++) variables[i] = rows[rowsAt + i];
  for (let i = 0, to = roundUp(front.summed, STRIP); i < front.boundary; i++)
    variables[to + i] = rows[rowsAt + own + i];
  let next = own;
  for (const { delayed } of front.children)
    if (delayed) for (const variable of delayed.variables) variables[next++] = variable;
  return variables;
}

/** Assembles the front, eliminates what it can, and leaves its contribution in the arena. */
export function eliminateFront(team: Team, front: Front, sink: PanelSink): Delayed | undefined {
  const { summed } = front;
  const { lowMemory } = front.system;
  const variables = nameRows(front);
  const panels: Panel[] = [];
  team.map(assembleSummedTile, front, tilesOf(summed));
  addDelayedColumns(front);
  if (lowMemory) giveBackChildren(team.kernels, front, summedLength);
  let next = 0;
  while (next < summed) {
    let panel = newPanel(front, sink, next, Math.min(summed - next, TILE - (next % TILE)));
    let stable = tryWithoutPivoting(team, front, panel);
    if (stable < panel.width && stable >= LEAST_PREFIX) {
      panel = newPanel(front, sink, next, stable);
      stable = tryWithoutPivoting(team, front, panel);
    }
    const searched = stable < panel.width;
    if (searched) {
      const search = new PivotSearch(front, variables, next);
      const width = search.run();
      if (width === 0) break;
      panel = newPanel(front, sink, next, width);
      search.write(panel);
    }
    sink.add(panel, variables, front.height, searched || next === 0);
    panels.push(panel);
    next += panel.width;
    if (lowMemory) giveBackTiles(team.kernels, front, next);
    if (next < summed) team.map(updateSummedTile, { front, panel }, tilesOf(summed) - Math.floor(next / TILE));
  }
  team.map(finishContributionTile, { front, panels }, tilesOf(front.boundary));
  if (lowMemory) giveBackChildren(team.kernels, front, contributionLength);
  return next < summed ? takeDelayed(front, variables, next) : undefined;
}
