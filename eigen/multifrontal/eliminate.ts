/**
 * The partial LDLᵀ of one front. Each panel is first tried without pivoting, in the kernels, and kept as far as its
 * pivots turn out stable; only where that fails early does the search in pivoting.ts take over.
 */

import { roundUp, STRIP, TILE } from "../kernels/layout.ts";
import type { Team } from "../parallel/team.ts";
import { addDelayedColumns, assembleSummedTile, finishContribution } from "./assemble.ts";
import { type Delayed, type Front, inWork, type Panel, panelLength, tilesOf } from "./front.ts";
import { contributionLength, giveBackChildren, giveBackTiles, summedLength } from "./low-memory.ts";
import { tryWithoutPivoting } from "./panel.ts";
import { PivotSearch } from "./pivoting.ts";

/** Where a front's panels go. */
export interface PanelSink {
  /** Where to build the next panel. Asking again gives the same place, until a panel is added. */
  reserve(length: number): { values: Float64Array; at: number };
  /** `variables` names the front's `height` rows, with −1 for padding; `reordered` says that they differ from the last call's. */
  add(panel: Panel, variables: Int32Array, height: number, reordered: boolean): void;
}

/** Fewer stable pivots than this, at the start of a panel, are not worth a panel of their own. */
const LEAST_PREFIX = 12;

function newPanel(front: Front, sink: PanelSink, first: number, width: number): Panel {
  const { values, at } = sink.reserve(panelLength(first, width, front.height));
  return { values, at, first, width };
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
    let stable = tryWithoutPivoting(team, front, panel, panels.at(-1));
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
  }
  finishContribution(team, front, panels);
  if (lowMemory) giveBackChildren(team.kernels, front, contributionLength);
  return next < summed ? takeDelayed(front, variables, next) : undefined;
}
