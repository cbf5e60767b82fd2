/**
 * A segment is the share of the factor that one branch or chain (schedule.ts) produced. It has rows of its own in a solve:
 * its pivots in the order of elimination, then the boundary rows that it passes on, then one row for all padding.
 */

import type { Kernels } from "../kernels/kernels.ts";
import { PANEL_RECORD, roundUp, STRIP } from "../kernels/layout.ts";
import { allocate } from "../memory/allocate.ts";
import { sharedFloats, sharedInts, sharedSingles, shareInts } from "../memory/shared.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import type { Analysis } from "./analysis.ts";
import { borrowRowLookup } from "./assemble.ts";
import type { PanelSink } from "./eliminate.ts";
import { firstStripRow, frontHeight, type Panel, panelLength } from "./front.ts";
import { type Extent, writeExtent } from "./store.ts";

/** Panels that lie one after the other, and are swept in one call. Their records count from the start of the run. */
export interface PanelRun extends Extent {
  readonly record: number;
  readonly records: number;
}

export interface Segment {
  readonly pivots: number;
  /** The variable of each row but the last. */
  readonly variables: Int32Array;
  /** The panel records of kernels/layout.ts, and the lists of rows that they point into. */
  readonly records: Int32Array;
  readonly rows: Int32Array;
  readonly runs: readonly PanelRun[];
  readonly inverseD: RowMatrix;
  /** The arrays that were added where the planned extents ran out. */
  readonly overflow: readonly ArrayBufferView[];
}

/** The extents that a segment may fill with panels. A file that runs out of them grows by `fileEnd`, which counts in FILE_UNIT. */
export interface SegmentStorage {
  readonly extents: readonly Extent[];
  readonly fileEnd: Int32Array;
}

export const FILE_UNIT = 1024;

/** 256 kB: a run that is read from disk stays in the cache, and a larger panel makes a run alone. */
export const LONGEST_RUN = 32_768;

/** Delayed pivots outgrow the plan by little, so room is added in steps of this share of it. */
const GROWTH = 1 / 16;

function invertD(d: Float64Array, pivots: number): RowMatrix {
  let entries = pivots;
  for (let k = 0; k < pivots; k++) if (d[2 * k + 1] !== 0) entries += 2;
  const start = sharedInts(pivots + 1);
  const index = sharedInts(entries);
  const values = sharedFloats(entries);
  for (let k = 0, at = 0; k < pivots; k++) {
    if (d[2 * k + 1] === 0) {
      index[at] = k;
      values[at++] = d[2 * k] === 0 ? 0 : 1 / d[2 * k];
    } else {
      const a = d[2 * k];
      const b = d[2 * k + 1];
      const c = d[2 * k + 2];
      index.set([k, k + 1, k, k + 1], at);
      values.set(
        [c, -b, -b, a].map((entry) => entry / (a * c - b * b)),
        at,
      );
      start[++k] = at + 2;
      at += 4;
    }
    start[k + 1] = at;
  }
  return { rows: pivots, columns: pivots, start, index, values };
}

/** Turns `rows` from variables into rows of the segment, and returns the variable of each of those. */
function numberRows(rows: Int32Array, pivotVariables: Int32Array, rowOf: Int32Array): Int32Array {
  const pivots = pivotVariables.length;
  const boundary: number[] = [];
  for (let k = 0; k < pivots; k++) rowOf[pivotVariables[k]] = k;
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] >= 0 && rowOf[rows[i]] < 0) rowOf[rows[i]] = pivots + boundary.push(rows[i]) - 1;
  }
  const variables = sharedInts(pivots + boundary.length);
  variables.set(pivotVariables);
  variables.set(boundary, pivots);
  for (let i = 0; i < rows.length; i++) rows[i] = rows[i] < 0 ? variables.length : rowOf[rows[i]];
  for (let i = 0; i < variables.length; i++) rowOf[variables[i]] = -1;
  return variables;
}

/** Takes the panels of a segment's fronts. Without storage it keeps only the order of the pivots. */
export class SegmentBuilder implements PanelSink {
  pivots = 0;
  readonly pivotVariables: Int32Array;
  /** The lists of rows that the records point into, by variable until `finish`. */
  private rows: Int32Array;
  private rowCount = 0;
  private readonly records: number[] = [];
  private readonly runs: { -readonly [Field in keyof PanelRun]: PanelRun[Field] }[] = [];
  private readonly spare: Extent[];
  private readonly overflow: ArrayBufferView[] = [];
  /** The free part of the extent in use, and of the front's work space, where panels that cannot be built in place go first. */
  private free?: Extent;
  private scratch: Extent & { store: Float64Array } = { store: new Float64Array(0), at: 0, length: 0 };

  constructor(
    private readonly kernels: Kernels,
    mostPivots: number,
    plannedRows: number,
    private readonly storage?: SegmentStorage,
  ) {
    this.pivotVariables = new Int32Array(mostPivots);
    this.rows = sharedInts(storage ? plannedRows : 0);
    this.spare = [...(storage?.extents ?? [])];
    this.free = this.spare.shift();
  }

  startFront(store: Float64Array, at: number, length: number): void {
    this.scratch = { store, at, length };
  }

  reserve(length: number): { values: Float64Array; at: number } {
    const free = this.extentFor(length);
    if (free?.store instanceof Float64Array) return { values: free.store, at: free.at };
    if (this.scratch.length < length) this.startFront(sharedFloats(2 * length), 0, 2 * length);
    return { values: this.scratch.store, at: this.scratch.at };
  }

  add(panel: Panel, variables: Int32Array, height: number, reordered: boolean): void {
    const { first, width } = panel;
    const length = panelLength(first, width, height);
    this.listPivots(variables, first, width);
    const { free, scratch } = this;
    const inPlace = panel.values === free?.store;
    if (!inPlace) this.startFront(scratch.store, scratch.at + length, scratch.length - length);
    if (!free) return;
    if (!inPlace) writeExtent(free, panel.values.subarray(panel.at, panel.at + length));
    if (reordered) this.listRows(variables, 0, height, height);
    this.record(free, first, width, height);
  }

  get keepsPanels(): boolean {
    return this.free !== undefined;
  }

  /** Where the next panels go, if they can be built there. */
  freeInMemory(): Float64Array | undefined {
    const { free } = this;
    return free?.store instanceof Float64Array ? free.store.subarray(free.at, free.at + free.length) : undefined;
  }

  /** Takes a front that is one panel in the planned order, and was built in `freeInMemory`. */
  addWhole({ rows, rowStart, pivots }: Analysis, front: number): void {
    const own = pivots[front];
    const boundary = rowStart[front + 1] - rowStart[front] - own;
    this.listPivots(rows, rowStart[front], own);
    if (!this.free) return;
    this.listRows(rows, rowStart[front], own, roundUp(own, STRIP));
    this.listRows(rows, rowStart[front] + own, boundary, roundUp(boundary, STRIP));
    this.record(this.free, 0, own, frontHeight(own, boundary));
  }

  finish(size: number, d: Float64Array): Segment {
    const { pivots, runs, overflow } = this;
    const rows = this.rows.subarray(0, this.rowCount);
    const variables = numberRows(rows, this.pivotVariables.subarray(0, pivots), borrowRowLookup(size));
    return { pivots, variables, records: shareInts(this.records), rows, runs, inverseD: invertD(d, pivots), overflow };
  }

  private listPivots(variables: Int32Array, from: number, count: number): void {
    const { pivotVariables, pivots } = this;
    for (let k = 0; k < count; k++) pivotVariables[pivots + k] = variables[from + k];
    this.pivots += count;
  }

  /** `count` variables, padded to `height` rows. */
  private listRows(variables: Int32Array, from: number, count: number, height: number): void {
    if (this.rows.length < this.rowCount + height) {
      const full = this.rows;
      this.rows = sharedInts(2 * (this.rowCount + height));
      this.rows.set(full);
    }
    const { rows, rowCount } = this;
    for (let i = 0; i < height; i++) rows[rowCount + i] = i < count ? variables[from + i] : -1;
    this.rowCount += height;
  }

  /** Notes a panel at the start of `free`, of the front whose rows were listed last. */
  private record({ store, at, length: left }: Extent, first: number, width: number, height: number): void {
    const length = panelLength(first, width, height);
    this.free = { store, at: at + length, length: left - length };
    let run = this.runs.at(-1);
    if (run?.store !== store || run.at + run.length !== at || run.length + length > LONGEST_RUN) {
      run = { store, at, length: 0, record: this.records.length / PANEL_RECORD, records: 0 };
      this.runs.push(run);
    }
    const rowsAt = this.rowCount - height;
    const top = firstStripRow(first, width);
    this.records.push(run.length, width, 1, rowsAt + first, (height - top) / STRIP, rowsAt + top);
    run.length += length;
    run.records++;
  }

  private extentFor(length: number): Extent | undefined {
    while (this.storage && this.free && this.free.length < length) {
      this.free = this.spare.shift() ?? this.extraExtent(this.storage, length);
    }
    return this.free;
  }

  private extraExtent({ extents, fileEnd }: SegmentStorage, needed: number): Extent {
    const { store, length: planned } = extents[extents.length - 1];
    const units = Math.ceil((needed + planned * GROWTH) / FILE_UNIT);
    const length = units * FILE_UNIT;
    if (typeof store === "number") return { store, at: Atomics.add(fileEnd, 0, units) * FILE_UNIT, length };
    const extra = store instanceof Float32Array ? sharedSingles(length) : allocate(this.kernels, length);
    this.overflow.push(extra);
    return { store: extra, at: 0, length };
  }
}
