/**
 * The data of x = S L⁻ᵀ D⁻¹ L⁻¹ S b. Two work blocks hold every segment's rows: `down` for the forward sweep and `up` for
 * the backward one. Each segment
 *
 *   1. loads its pivots' rows of b, adds what the boundary rows of the segments under it have collected, and sweeps down;
 *   2. divides by D, fetches its boundary rows from the segments over it, and sweeps up.
 *
 * Then x is gathered from all pivots' rows. solve-steps.ts makes one loop of this for a team.
 */

import { countingInts, sharedFloats, sharedInts } from "../memory/shared.ts";
import { accumulate } from "../ordering/graph.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import type { Segment } from "./segment.ts";
import { cutIntoPieces, orderSteps, pieceRow, type SolveStep } from "./solve-steps.ts";

export interface PlacedSegment extends Segment {
  /** Its first row in the work blocks, and the row into which its first pivot is loaded. */
  readonly at: number;
  readonly loadAt: number;
  /** For a chain: its pivots' rows as sums of work rows. A branch loads them in place. */
  readonly collect?: RowMatrix;
}

export interface SolvePlan {
  readonly segments: readonly PlacedSegment[];
  readonly workRows: number;
  /** One entry per row: a work row from b, a boundary row from a pivot's row, a row of x from a work row. */
  readonly load: RowMatrix;
  readonly fetch: RowMatrix;
  readonly unload: RowMatrix;
  readonly steps: readonly SolveStep[];
}

type Transfers = Pick<SolvePlan, "load" | "fetch" | "unload">;

function emptyTransfers(workRows: number, scale: Float64Array): Transfers {
  const size = scale.length;
  const start = countingInts(workRows + 1);
  const toWorkRows = (columns: number): RowMatrix => {
    return { rows: workRows, columns, start, index: sharedInts(workRows), values: sharedFloats(workRows) };
  };
  const unload = { rows: size, columns: workRows, start, index: sharedInts(size), values: scale };
  return { load: toWorkRows(size), fetch: toWorkRows(workRows), unload };
}

function planPivots({ variables, pivots, at, loadAt }: PlacedSegment, { load, unload }: Transfers): void {
  load.index.set(variables.subarray(0, pivots), loadAt);
  for (let k = 0; k < pivots; k++) {
    load.values[loadAt + k] = unload.values[variables[k]];
    unload.index[variables[k]] = at + k;
  }
}

/** Adds each boundary row to the `sources` of the segment that has its pivot, and returns those segments. */
function planBoundary(
  { variables, pivots, at }: PlacedSegment,
  { fetch, unload }: Transfers,
  segmentOf: Int32Array,
  sources: readonly number[][],
): number[] {
  const over = new Set<number>();
  for (let k = pivots; k < variables.length; k++) {
    const pivotRow = unload.index[variables[k]];
    fetch.index[at + k] = pivotRow;
    fetch.values[at + k] = 1;
    sources[segmentOf[pivotRow]].push(at + k);
    over.add(segmentOf[pivotRow]);
  }
  return [...over];
}

function planCollect({ pivots, at, loadAt }: PlacedSegment, sources: readonly number[], fetch: RowMatrix): RowMatrix {
  const start = sharedInts(pivots + 1).fill(1, 1);
  for (const row of sources) start[fetch.index[row] - at + 1]++;
  accumulate(start);
  const next = start.slice();
  const index = sharedInts(start[pivots]);
  for (const row of sources) index[next[fetch.index[row] - at]++] = row;
  for (let k = 0; k < pivots; k++) index[next[k]] = loadAt + k;
  return { rows: pivots, columns: fetch.rows, start, index, values: sharedFloats(index.length).fill(1) };
}

/** The first `branches` segments are branches, and the others chains. */
export function planSolve(
  whole: readonly Segment[],
  branches: number,
  scale: Float64Array,
  threads: number,
): SolvePlan {
  const cut = whole.map((segment, s) => cutIntoPieces(segment, s, s < branches ? 1 : threads));
  let workRows = 0;
  const placed = cut.map(({ segment, pieces }, s): PlacedSegment => {
    const loadAt = workRows;
    const at = s < branches ? loadAt : loadAt + segment.pivots;
    workRows = at + pieceRow(segment, pieces);
    return { ...segment, at, loadAt };
  });
  const transfers = emptyTransfers(workRows, scale);
  const segmentOf = new Int32Array(workRows);
  for (const [s, segment] of placed.entries()) {
    planPivots(segment, transfers);
    segmentOf.fill(s, segment.at, segment.at + segment.pivots);
  }
  const sources = placed.map((): number[] => []);
  const over = placed.map((segment) => planBoundary(segment, transfers, segmentOf, sources));
  const segments = placed.map((segment, s) =>
    s < branches ? segment : { ...segment, collect: planCollect(segment, sources[s], transfers.fetch) },
  );
  return { segments, workRows, ...transfers, steps: orderSteps(cut, branches, over, scale.length, threads) };
}
