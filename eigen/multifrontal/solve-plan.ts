/**
 * The steps of x = S L⁻ᵀ D⁻¹ L⁻¹ S b as one staged loop for a team. Two work blocks hold every segment's rows:
 * `down` for the forward sweep and `up` for the backward one.
 *
 *   1. Each branch loads its pivots' rows of b and sweeps down; its boundary rows collect what the top must add.
 *   2. The top adds those up, and sweeps down and up. A large panel is cut into pieces of strips: going down they
 *      write different rows, and going up each sums into rows of its own, which the panel's triangle then collects.
 *   3. Each branch fetches its boundary rows from the top and sweeps up, and x is gathered from all pivots' rows.
 */

import { PANEL_RECORD, STRIP, TILE, triangleLength } from "../kernels/layout.ts";
import { countingInts, sharedFloats, sharedInts, shareInts } from "../memory/shared.ts";
import { accumulate } from "../ordering/graph.ts";
import { share } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import { LONGEST_RUN, type PanelRun, type Segment } from "./segment.ts";

export type SolveStep = { readonly after: number } & SolveAction;

type SolveAction =
  | { readonly kind: "branch down" | "branch up"; readonly branch: number }
  | { readonly kind: "load top" | "collect" | "divide" | "unload"; readonly part: number; readonly parts: number }
  | { readonly kind: "top down"; readonly runs: readonly PanelRun[] }
  /** Clears the rows of piece `into` first, or adds the rows of `pieces` pieces to the pivots' first. */
  | { readonly kind: "top up"; readonly runs: readonly PanelRun[]; readonly into?: number; readonly pieces?: number };

export interface SolvePlan {
  readonly branches: readonly Segment[];
  readonly top: Segment;
  /** The first row of each branch in the work blocks; then of the top's share of b, of the top, and the end. */
  readonly rowStart: readonly number[];
  /** One entry per row: a work row from b, a boundary row from the top, a row of x from a work row. */
  readonly load: RowMatrix;
  readonly fetch: RowMatrix;
  readonly unload: RowMatrix;
  /** The top's rows as sums of work rows. */
  readonly collect: RowMatrix;
  readonly steps: readonly SolveStep[];
}

/** Half of the longest run: about 10 µs of streaming, against 1 µs for a barrier. */
const LEAST_PIECE = LONGEST_RUN / 2;

const LEAST_ROWS_PER_PART = 2048;

/** The first of the rows, after the top's own, into which a piece sums. Piece 0 sums into the pivots' rows. */
export const pieceRow = (top: Segment, piece: number): number => top.pivots + 1 + (piece - 1) * TILE;

function oneEntryPerRow(start: Int32Array, rows: number, columns: number): RowMatrix {
  return { rows, columns, start, index: sharedInts(rows), values: sharedFloats(rows) };
}

/** A segment's pivots are loaded into the work rows from `loadAt`, and are solved in those from `solvedAt`. */
function planPivots(
  { variables, pivots }: Segment,
  loadAt: number,
  solvedAt: number,
  scale: Float64Array,
  { load, unload }: Pick<SolvePlan, "load" | "unload">,
): void {
  load.index.set(variables.subarray(0, pivots), loadAt);
  for (let k = 0; k < pivots; k++) {
    load.values[loadAt + k] = scale[variables[k]];
    unload.index[variables[k]] = solvedAt + k;
  }
}

function planTransfers(segments: readonly Segment[], rowStart: readonly number[], scale: Float64Array) {
  const branches = segments.length - 1;
  const top = segments[branches];
  const [topAt, workRows] = rowStart.slice(-2);
  const oneEach = countingInts(workRows + 1);
  const load = oneEntryPerRow(oneEach, workRows, scale.length);
  const fetch = oneEntryPerRow(oneEach, workRows, workRows);
  const unload = {
    rows: scale.length,
    columns: workRows,
    start: oneEach,
    index: sharedInts(scale.length),
    values: scale,
  };
  for (const [s, segment] of segments.entries())
    planPivots(segment, rowStart[s], s < branches ? rowStart[s] : topAt, scale, { load, unload });
  const start = sharedInts(top.pivots + 1);
  const forEachSource = (visit: (topRow: number, workRow: number) => void): void => {
    segments.forEach(({ variables, pivots }, s) => {
      for (let k = s < branches ? pivots : 0; k < variables.length; k++)
        visit(unload.index[variables[k]] - topAt, rowStart[s] + k);
    });
  };
  forEachSource((topRow) => start[topRow + 1]++);
  accumulate(start);
  const next = start.slice();
  const index = sharedInts(start[top.pivots]);
  forEachSource((topRow, workRow) => {
    index[next[topRow]++] = workRow;
    fetch.index[workRow] = topAt + topRow;
    fetch.values[workRow] = 1;
  });
  const collect: RowMatrix = {
    rows: top.pivots,
    columns: workRows,
    start,
    index,
    values: sharedFloats(index.length).fill(1),
  };
  return { load, fetch, unload, collect };
}

/** The top's sweeps as stages of actions, and its tables extended by the records and rows of the pieces. */
function planTop(top: Segment, threads: number): { top: Segment; down: SolveAction[][]; up: SolveAction[][] } {
  const records = [...top.records];
  const rows = sharedInts(top.rows.length + (threads - 1) * TILE);
  rows.set(top.rows);
  for (let i = top.rows.length; i < rows.length; i++) rows[i] = pieceRow(top, 1) + i - top.rows.length;
  const down: SolveAction[][] = [];
  const up: SolveAction[][] = [];
  let whole: PanelRun[] | undefined;
  for (const run of top.runs) {
    const [, width, , pivotRowsAt, strips, stripRowsAt] = top.records.subarray(run.record * PANEL_RECORD);
    const pieces = Math.min(threads, Math.floor(run.length / LEAST_PIECE));
    if (pieces < 2 || run.records > 1) {
      if (!whole) {
        whole = [];
        down.push([{ kind: "top down", runs: whole }]);
        up.push([{ kind: "top up", runs: whole }]);
      }
      whole.push(run);
      continue;
    }
    whole = undefined;
    const cut = (at: number, length: number, ...record: number[]): PanelRun[] => {
      return [
        {
          store: run.store,
          at: run.at + at,
          length,
          record: records.push(0, width, ...record) / PANEL_RECORD - 1,
          records: 1,
        },
      ];
    };
    const piece = (number: number, sumRowsAt: number): PanelRun[] => {
      const [from, to] = share(strips, number, pieces);
      const at = triangleLength(width) + from * STRIP * width;
      return cut(at, (to - from) * STRIP * width, 0, sumRowsAt, to - from, stripRowsAt + from * STRIP);
    };
    const triangle = cut(0, triangleLength(width), 1, pivotRowsAt, 0, stripRowsAt);
    const numbers = [...Array(pieces).keys()];
    down.push(
      [{ kind: "top down", runs: triangle }],
      numbers.map((p) => ({ kind: "top down", runs: piece(p, pivotRowsAt) })),
    );
    up.push(
      [{ kind: "top up", runs: triangle, pieces }],
      numbers.map((p) => ({
        kind: "top up",
        runs: piece(p, p ? top.rows.length + (p - 1) * TILE : pivotRowsAt),
        into: p,
      })),
    );
  }
  return { top: { ...top, records: shareInts(records), rows }, down, up: up.reverse() };
}

/** `segments` are the branches and, last, the top. */
export function planSolve(segments: readonly Segment[], scale: Float64Array, threads: number): SolvePlan {
  const branches = segments.slice(0, -1);
  const { top, down, up } = planTop(segments[branches.length], threads);
  const rowStart = [0];
  for (const length of [...branches.map((branch) => branch.variables.length + 1), top.pivots, pieceRow(top, threads)]) {
    rowStart.push(rowStart[rowStart.length - 1] + length);
  }
  const inParts = (kind: "load top" | "collect" | "divide" | "unload", rows: number): SolveAction[] => {
    const parts = Math.min(threads, Math.ceil(rows / LEAST_ROWS_PER_PART));
    return Array.from({ length: parts }, (_, part) => ({ kind, part, parts }));
  };
  const eachBranch = (kind: "branch down" | "branch up"): SolveAction[] =>
    branches.map((_, branch) => ({ kind, branch }));
  // Each sweep starts where the last one ended, so that what the system has cached of a file is read before it is evicted.
  const isOnDisk = branches.some(({ runs }) => typeof runs[0]?.store === "number");
  const stages = [
    [...eachBranch("branch down"), ...inParts("load top", top.pivots)],
    inParts("collect", top.pivots),
    ...down,
    inParts("divide", top.pivots),
    ...up,
    isOnDisk ? eachBranch("branch up").reverse() : eachBranch("branch up"),
    inParts("unload", scale.length),
  ];
  const steps: SolveStep[] = [];
  for (const stage of stages) {
    const after = steps.length;
    for (const action of stage) steps.push({ ...action, after });
  }
  return { branches, top, rowStart, ...planTransfers(segments, rowStart, scale), steps };
}
