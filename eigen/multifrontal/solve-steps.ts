/**
 * The sweeps of solve-plan.ts as one loop, in which a ticket waits only for those that it depends on. One thread sweeps
 * a branch. In a chain, a large panel is cut into pieces of strips: going down they write different rows, and going up
 * each sums into rows of its own, which the panel's triangle then collects.
 */

import { PANEL_RECORD, STRIP, TILE, triangleLength } from "../kernels/layout.ts";
import { sharedInts, shareInts } from "../memory/shared.ts";
import { share } from "../parallel/team.ts";
import { LONGEST_RUN, type PanelRun, type Segment } from "./segment.ts";

export interface RowPart {
  readonly part: number;
  readonly parts: number;
}

export type SolveAction =
  | ({ readonly kind: "unload" } & RowPart)
  | ({ readonly kind: "load" | "divide"; readonly segment: number } & RowPart)
  | { readonly kind: "forward"; readonly segment: number; readonly runs: readonly PanelRun[] }
  | Backward;

export interface Backward {
  readonly kind: "backward";
  readonly segment: number;
  readonly runs: readonly PanelRun[];
  /** Clears the rows of piece `into` first, or adds the rows of `pieces` pieces to the pivots' first. */
  readonly into?: number;
  readonly pieces?: number;
}

type Tickets = readonly [from: number, to: number];

export interface SolveStep {
  readonly after: readonly Tickets[];
  readonly actions: readonly SolveAction[];
}

/** Steps that may run side by side, each as its actions. */
type Stage = SolveAction[][];

/** A segment whose tables also hold the records and rows of its pieces, and its sweeps as stages. */
interface CutSegment {
  readonly segment: Segment;
  /** The most pieces of any panel. */
  readonly pieces: number;
  readonly down: readonly Stage[];
  readonly up: readonly Stage[];
}

/** A quarter of the longest run: about 5 µs of streaming, against 1 µs for a wait. */
const LEAST_PIECE = LONGEST_RUN / 4;

const LEAST_ROWS_PER_PART = 2048;

/** The first of the rows, after the segment's own, into which a piece sums. Piece 0 sums into the pivots' rows. */
export const pieceRow = ({ variables }: Segment, piece: number): number => variables.length + 1 + (piece - 1) * TILE;

function inParts(rows: number, threads: number, action: (part: number, parts: number) => SolveAction): Stage {
  const parts = Math.max(1, Math.min(threads, Math.ceil(rows / LEAST_ROWS_PER_PART)));
  return Array.from({ length: parts }, (_, part) => [action(part, parts)]);
}

/** Stages of one step that follow each other become one. */
function joined(stages: readonly Stage[]): Stage[] {
  const all: Stage[] = [];
  for (const stage of stages) {
    const last = all.at(-1);
    if (last?.length === 1 && stage.length === 1) last[0].push(...stage[0]);
    else all.push(stage);
  }
  return all;
}

function withPieceRows(whole: Segment, pieces: number): Int32Array {
  const rows = sharedInts(whole.rows.length + (pieces - 1) * TILE);
  rows.set(whole.rows);
  for (let i = whole.rows.length; i < rows.length; i++) rows[i] = pieceRow(whole, 1) + i - whole.rows.length;
  return rows;
}

/** `segment` is its number. */
export function cutIntoPieces(whole: Segment, segment: number, threads: number): CutSegment {
  const added: number[] = [];
  const down: Stage[] = [];
  const up: Stage[] = [];
  let mostPieces = 1;
  let uncut: PanelRun[] | undefined;
  for (const run of whole.runs) {
    const pieces = run.records > 1 ? 1 : Math.min(threads, Math.floor(run.length / LEAST_PIECE));
    if (pieces < 2) {
      if (!uncut) {
        uncut = [];
        down.push([[{ kind: "forward", segment, runs: uncut }]]);
        up.push([[{ kind: "backward", segment, runs: uncut }]]);
      }
      uncut.push(run);
      continue;
    }
    uncut = undefined;
    mostPieces = Math.max(mostPieces, pieces);
    const [, width, , pivotRowsAt, strips, stripRowsAt] = whole.records.subarray(run.record * PANEL_RECORD);
    const cut = (at: number, length: number, ...record: number[]): PanelRun[] => {
      const number = (whole.records.length + added.push(0, width, ...record)) / PANEL_RECORD - 1;
      return [{ store: run.store, at: run.at + at, length, record: number, records: 1 }];
    };
    const piece = (number: number, sumRowsAt: number): PanelRun[] => {
      const [from, to] = share(strips, number, pieces);
      const at = triangleLength(width) + from * STRIP * width;
      return cut(at, (to - from) * STRIP * width, 0, sumRowsAt, to - from, stripRowsAt + from * STRIP);
    };
    const sumRowsOf = (p: number): number => (p ? whole.rows.length + (p - 1) * TILE : pivotRowsAt);
    const triangle = cut(0, triangleLength(width), 1, pivotRowsAt, 0, stripRowsAt);
    const numbers = [...Array(pieces).keys()];
    down.push(
      [[{ kind: "forward", segment, runs: triangle }]],
      numbers.map((p) => [{ kind: "forward", segment, runs: piece(p, pivotRowsAt) }]),
    );
    up.push(
      [[{ kind: "backward", segment, runs: triangle, pieces }]],
      numbers.map((p) => [{ kind: "backward", segment, runs: piece(p, sumRowsOf(p)), into: p }]),
    );
  }
  const opening = (kind: "load" | "divide"): Stage =>
    inParts(whole.pivots, threads, (part, parts) => ({ kind, segment, part, parts }));
  return {
    segment: added.length
      ? { ...whole, records: shareInts([...whole.records, ...added]), rows: withPieceRows(whole, mostPieces) }
      : whole,
    pieces: mostPieces,
    down: joined([opening("load"), ...down]),
    up: joined([opening("divide"), ...up.reverse()]),
  };
}

/** A stage, with those that it waits for, and when it could start if there were threads enough. */
interface Scheduled {
  readonly stage: Stage;
  readonly needs: readonly Scheduled[];
  readonly start: number;
  readonly end: number;
  tickets?: Tickets;
}

/** In entries of L. A stage that reads none counts as one piece. */
function durationOf([actions]: Stage): number {
  const runs = actions.flatMap((action) => ("runs" in action ? action.runs : []));
  return runs.reduce((sum, run) => sum + run.length, 0) || LEAST_PIECE;
}

/** The stages of one sweep, each of which waits for the one before. */
function inSeries(stages: readonly Stage[], first: readonly Scheduled[], isTimed: boolean): Scheduled[] {
  let needs = first;
  return stages.map((stage) => {
    const start = Math.max(0, ...needs.map(({ end }) => end));
    const scheduled = { stage, needs, start, end: start + (isTimed ? durationOf(stage) : 0) };
    needs = [scheduled];
    return scheduled;
  });
}

/**
 * `over` lists, per segment, the later ones that hold its boundary. The branches open and close the loop. Between them,
 * the chains' stages stand in the order in which they can start, so that a thread seldom waits while there is work.
 */
export function orderSteps(
  cut: readonly CutSegment[],
  branches: number,
  over: readonly (readonly number[])[],
  size: number,
  threads: number,
): SolveStep[] {
  const lastOf = (sweep: readonly Scheduled[]): Scheduled => sweep[sweep.length - 1];
  const down: Scheduled[][] = [];
  for (const [s, own] of cut.entries())
    down.push(inSeries(own.down, down.filter((_, under) => over[under].includes(s)).map(lastOf), s >= branches));
  const up = new Array<Scheduled[]>(cut.length);
  for (let s = cut.length - 1; s >= 0; s--)
    up[s] = inSeries(cut[s].up, [down[s], ...over[s].map((later) => up[later])].map(lastOf), s >= branches);

  const ofChains = [...down.slice(branches), ...up.slice(branches)].flat().sort((a, b) => a.start - b.start);
  const closing = up.slice(0, branches).flat();
  // Each sweep starts where the last one ended, so that what the system has cached of a file is read before it is evicted.
  if (cut.some(({ segment }) => typeof segment.runs.at(-1)?.store === "number")) closing.reverse();
  const steps: SolveStep[] = [];
  for (const scheduled of [...down.slice(0, branches).flat(), ...ofChains, ...closing]) {
    const after = scheduled.needs.flatMap(({ tickets }) => (tickets ? [tickets] : []));
    scheduled.tickets = [steps.length, steps.length + scheduled.stage.length];
    for (const actions of scheduled.stage) steps.push({ after, actions });
  }
  const after: Tickets[] = [[0, steps.length]];
  for (const actions of inParts(size, threads, (part, parts) => ({ kind: "unload", part, parts })))
    steps.push({ after, actions });
  return steps;
}
