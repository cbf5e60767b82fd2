/**
 * The partial LDLᵀ of one front. Each panel is first tried without pivoting, in the kernels, and kept as far as its
 * pivots turn out stable; only where that fails early does the search in pivoting.ts take over.
 */

import type { Kernels } from "../kernels/kernels.ts";
import { roundUp, STRIP, TILE } from "../kernels/layout.ts";
import { addDelayedColumns, contributionStep } from "./assemble.ts";
import { type Delayed, type Front, inWork, type Panel, panelLength, tilesOf } from "./front.ts";
import { contributionLength, giveBackChildren, giveBackTiles, summedLength } from "./low-memory.ts";
import { tryWithoutPivoting } from "./panel.ts";
import { PivotSearch } from "./pivoting.ts";
import type { Steps } from "./steps.ts";

/** Where a front's panels go. */
export interface PanelSink {
  /** Where to build the next panel. Asking again gives the same place, until a panel is added. */
  reserve(length: number): { values: Float64Array; at: number };
  /** `variables` names the front's `height` rows, with −1 for padding; `reordered` says that they differ from the last call's. */
  add(panel: Panel, variables: Int32Array, height: number, reordered: boolean): void;
}

/** It serves one front after the other: new arrays would cost a small front as much as its arithmetic. */
export interface FrontTools {
  readonly kernels: Kernels;
  /** The size of the team that carries out the steps. */
  readonly threads: number;
  /** See `PanelStep`. */
  readonly largest: Float64Array;
  rowNames: Int32Array;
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

function nameRows(tools: FrontTools, front: Front): Int32Array {
  const { rows, rowStart, pivots } = front.system.analysis;
  if (tools.rowNames.length < front.height) tools.rowNames = new Int32Array(2 * front.height);
  const variables = tools.rowNames;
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
export function* eliminateFront(tools: FrontTools, front: Front, sink: PanelSink): Steps<Delayed | undefined> {
  const { kernels, threads } = tools;
  const { summed } = front;
  const { lowMemory } = front.system;
  const variables = nameRows(tools, front);
  const panels: Panel[] = [];
  yield { kind: "assembly", front, leading: tilesOf(summed), following: 0 };
  addDelayedColumns(front);
  if (lowMemory) giveBackChildren(kernels, front, summedLength);
  let next = 0;
  while (next < summed) {
    let panel = newPanel(front, sink, next, Math.min(summed - next, TILE - (next % TILE)));
    let stable = yield* tryWithoutPivoting(tools, front, panel, panels.at(-1));
    if (stable < panel.width && stable >= LEAST_PREFIX) {
      panel = newPanel(front, sink, next, stable);
      stable = yield* tryWithoutPivoting(tools, front, panel);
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
    if (lowMemory) giveBackTiles(kernels, front, next);
  }
  yield contributionStep(front, panels, threads);
  if (lowMemory) giveBackChildren(kernels, front, contributionLength);
  return next < summed ? takeDelayed(front, variables, next) : undefined;
}
