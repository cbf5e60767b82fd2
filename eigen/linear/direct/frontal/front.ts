/**
 * The frontal matrix: dense, square and unsymmetric. Variables enter at its end, and the places of those that leave are
 * filled from its end, so it moves through a model without being copied. Its rows and its columns have variables of
 * their own, as a pivot need not lie on the diagonal.
 *
 * It is stored as full tiles of TILE columns, each by rows: entry (i, j) lies at `rows.at[i] + columns.at[j]`.
 */

import type { Kernels } from "../../../kernels/kernels.ts";
import { roundUp, TILE } from "../../../kernels/layout.ts";
import { allocate, release } from "../../../memory/allocate.ts";

/** A dense matrix by rows, with the variables of its rows and columns: an element, or what is left of a front. */
export interface DenseContribution {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** Delayed pivots outgrow the plan by little, so room is added in steps of this factor. */
const GROWTH = 1.25;

/** The rows of a front, or its columns. */
export class FrontLines {
  count = 0;
  readonly variables: Int32Array;
  /** Per variable, its line or −1. */
  readonly lineOf: Int32Array;
  at = new Float64Array(0);

  constructor(size: number) {
    this.variables = new Int32Array(size);
    this.lineOf = new Int32Array(size).fill(-1);
  }

  enter(variable: number): void {
    if (this.lineOf[variable] >= 0) return;
    this.lineOf[variable] = this.count;
    this.variables[this.count++] = variable;
  }

  /** The lines that stay when `leaving` go, in the order that they will then have. */
  staying(leaving: readonly number[]): Int32Array {
    const lines = new Int32Array(this.count);
    for (let line = 0; line < lines.length; line++) lines[line] = line;
    for (const line of leaving) lines[line] = -1;
    const rest = this.count - leaving.length;
    const fillers = lines.subarray(rest).filter((line) => line >= 0);
    for (const [k, hole] of leaving.filter((line) => line < rest).entries()) lines[hole] = fillers[k];
    return lines.subarray(0, rest);
  }

  keep(staying: Int32Array): void {
    const { variables, lineOf } = this;
    for (let line = 0; line < this.count; line++) lineOf[variables[line]] = -1;
    this.count = staying.length;
    for (let line = 0; line < this.count; line++) {
      variables[line] = variables[staying[line]];
      lineOf[variables[line]] = line;
    }
  }

  offsetsOf(lines: ArrayLike<number>): Float64Array {
    const offsets = new Float64Array(lines.length);
    for (let k = 0; k < lines.length; k++) offsets[k] = this.at[lines[k]];
    return offsets;
  }
}

export class FrontalMatrix {
  readonly rows: FrontLines;
  readonly columns: FrontLines;
  values: Float64Array = new Float64Array(0);
  /** The lines that have values; those that entered since the last `open` have none yet. */
  order = 0;

  constructor(
    private readonly kernels: Kernels,
    size: number,
    plannedOrder: number,
  ) {
    this.rows = new FrontLines(size);
    this.columns = new FrontLines(size);
    this.reserve(plannedOrder);
  }

  enter(variable: number): void {
    this.rows.enter(variable);
    this.columns.enter(variable);
  }

  /** Makes the lines that have entered zero. */
  open(): void {
    const { count } = this.rows;
    if (count > this.rows.at.length) this.reserve(GROWTH * count);
    const { values, order, kernels } = this;
    for (let first = 0; first < count; first += TILE) {
      const tileAt = this.columns.at[first];
      const kept = Math.max(0, order - first);
      const width = Math.min(TILE, count - first);
      for (let i = 0; kept > 0 && kept < width && i < order; i++) {
        for (let at = tileAt + i * TILE + kept, end = at + width - kept; at < end; at++) values[at] = 0;
      }
      const top = kept > 0 ? order : 0;
      kernels.clear(values, tileAt + top * TILE, (count - top) * TILE);
    }
    this.order = count;
  }

  addEntry(row: number, column: number, value: number): void {
    const { rows, columns } = this;
    this.values[rows.at[rows.lineOf[row]] + columns.at[columns.lineOf[column]]] += value;
  }

  add({ rows, columns, values: source }: DenseContribution): void {
    const { values } = this;
    const columnsAt = this.columns.offsetsOf(columns.map((variable) => this.columns.lineOf[variable]));
    for (let i = 0, from = 0; i < rows.length; i++) {
      const rowAt = this.rows.at[this.rows.lineOf[rows[i]]];
      for (let j = 0; j < columnsAt.length; j++) values[rowAt + columnsAt[j]] += source[from++];
    }
  }

  /** target(i, j) = values[outer[i] + inner[j]], by rows. With columns as the outer offsets, that transposes. */
  copy(outer: Float64Array, inner: Float64Array, target: Float64Array): void {
    const { values } = this;
    for (let i = 0, to = 0; i < outer.length; i++) {
      const lineAt = outer[i];
      for (let j = 0; j < inner.length; j++) target[to++] = values[lineAt + inner[j]];
    }
  }

  /** Shrinks the front to the lines that `Lines.staying` gave. */
  keep(rows: Int32Array, columns: Int32Array): void {
    const { values } = this;
    const moved = (staying: Int32Array): number[] => [...staying.keys()].filter((line) => staying[line] !== line);
    const movedRows = moved(rows);
    for (let first = 0; first < this.order; first += TILE) {
      const tileAt = this.columns.at[first];
      const width = Math.min(TILE, this.order - first);
      for (const i of movedRows) {
        const to = tileAt + i * TILE;
        const from = tileAt + rows[i] * TILE;
        for (let j = 0; j < width; j++) values[to + j] = values[from + j];
      }
    }
    const holes = moved(columns);
    const to = this.columns.offsetsOf(holes);
    const from = this.columns.offsetsOf(holes.map((j) => columns[j]));
    for (let rowAt = 0; rowAt < rows.length * TILE; rowAt += TILE) {
      for (let k = 0; k < to.length; k++) values[rowAt + to[k]] = values[rowAt + from[k]];
    }
    this.rows.keep(rows);
    this.columns.keep(columns);
    this.order = rows.length;
  }

  /** Empties the front, and returns what it held. */
  takeOut(): DenseContribution {
    const { order, rows, columns } = this;
    const values = new Float64Array(order * order);
    this.copy(rows.at.subarray(0, order), columns.at.subarray(0, order), values);
    const contribution = { rows: rows.variables.slice(0, order), columns: columns.variables.slice(0, order), values };
    this.keep(new Int32Array(0), new Int32Array(0));
    return contribution;
  }

  close(): void {
    release(this.kernels, this.values);
  }

  private reserve(order: number): void {
    const capacity = roundUp(order, TILE);
    const values = allocate(this.kernels, capacity * capacity);
    for (let first = 0; first < this.order; first += TILE) {
      const tileAt = this.columns.at[first];
      values.set(this.values.subarray(tileAt, tileAt + this.order * TILE), first * capacity);
    }
    if (this.values.length) this.close();
    this.values = values;
    this.rows.at = Float64Array.from({ length: capacity }, (_, i) => i * TILE);
    this.columns.at = Float64Array.from({ length: capacity }, (_, j) => (j - (j % TILE)) * capacity + (j % TILE));
  }
}
