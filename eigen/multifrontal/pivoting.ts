/**
 * Threshold pivoting with 1 × 1 and 2 × 2 pivots among the fully summed columns of a front (Duff and Reid's test:
 * no entry of L may exceed 1 / u). A pivot is never perturbed; columns that have none are left for the parent.
 *
 * One search makes one narrow panel. It looks left: a candidate column is brought up to date with the panel's
 * earlier pivots when it is tested, so a failed test changes nothing. Columns are dense arrays over the front's rows.
 */

import { inStrips, inTriangle, TILE } from "../kernels/layout.ts";
import { type Front, firstStripRow, inWork, type Panel, panelLength, stripAt, tileLd } from "./front.ts";

/** u: it bounds the growth of entries at each step, and is low enough that few pivots are delayed. */
export const PIVOT_THRESHOLD = 0.01;

/** In a matrix scaled to 1, a column below this is zero: its square or its inverse would leave the range of doubles. */
export const NEGLIGIBLE = 1e-150;

/** The search runs in TypeScript at a cost that grows with the square of its width, so it returns to the kernels after this many pivots. */
const SEARCH_WIDTH = 18;

export class PivotSearch {
  /** The panel's columns of L, and of L D. */
  private readonly l: Float64Array[] = [];
  private readonly ld: Float64Array[] = [];

  /** `variables` names the front's rows, and is permuted with them. */
  constructor(
    private readonly front: Front,
    private readonly variables: Int32Array,
    private readonly first: number,
  ) {}

  private get next(): number {
    return this.first + this.l.length;
  }

  /** Moves stable pivots to the front of the remaining columns, and returns how many. */
  run(): number {
    const { summed } = this.front;
    for (let candidate = this.first, failures = 0; failures < summed - this.next && this.l.length < SEARCH_WIDTH; ) {
      if (candidate >= summed || candidate < this.next) candidate = this.next;
      failures = this.tryPivot(candidate++) ? 0 : failures + 1;
    }
    return this.l.length;
  }

  write(panel: Panel): void {
    const { values, at, first, width } = panel;
    const top = firstStripRow(first, width);
    const stripsAt = stripAt(panel, top);
    values.fill(0, at, at + panelLength(first, width, this.front.height));
    this.l.forEach((column, k) => {
      for (let i = k + 1; i < width; i++) values[at + inTriangle(i, k)] = column[first + i];
      for (let i = first + width; i < column.length; i++) values[stripsAt + inStrips(i - top, k, width)] = column[i];
    });
  }

  private tryPivot(j: number): boolean {
    const column = this.currentColumn(j);
    if (this.trySingle(j, column)) return true;
    let partner = -1;
    for (let i = this.next, most = 0; i < this.front.summed; i++) {
      if (i !== j && Math.abs(column[i]) > most) [partner, most] = [i, Math.abs(column[i])];
    }
    if (partner < 0) return false;
    const other = this.currentColumn(partner);
    return this.trySingle(partner, other) || this.tryPair(j, column, partner, other);
  }

  private trySingle(j: number, column: Float64Array): boolean {
    const rest = this.largestOutside(column, j, j);
    const isZero = Math.max(rest, Math.abs(column[j])) < NEGLIGIBLE;
    if (!isZero && !(Math.abs(column[j]) >= PIVOT_THRESHOLD * rest)) return false;
    const pivot = isZero ? 0 : column[j];
    this.swap(this.next, j, [column]);
    this.accept(
      column.map((entry) => (isZero ? 0 : entry / pivot)),
      column,
      pivot,
      0,
    );
    return true;
  }

  private tryPair(j: number, left: Float64Array, k: number, right: Float64Array): boolean {
    const a = left[j];
    const b = left[k];
    const c = right[k];
    const determinant = a * c - b * b;
    const restLeft = this.largestOutside(left, j, k);
    const restRight = this.largestOutside(right, j, k);
    const growth = Math.max(
      Math.abs(c) * restLeft + Math.abs(b) * restRight,
      Math.abs(b) * restLeft + Math.abs(a) * restRight,
    );
    // A determinant that has cancelled would give an inaccurate inverse, however small the rest of the columns is.
    if (!(Math.abs(determinant) > (b * b) / 2 && Math.abs(determinant) >= PIVOT_THRESHOLD * growth)) return false;
    const at = this.next;
    this.swap(at, j, [left, right]);
    this.swap(at + 1, k === at ? j : k, [left, right]);
    const first = left.map((entry, i) => (c * entry - b * right[i]) / determinant);
    const second = right.map((entry, i) => (a * entry - b * left[i]) / determinant);
    first[at + 1] = 0;
    this.accept(first, left, a, b);
    this.accept(second, right, c, 0);
    return true;
  }

  private accept(l: Float64Array, ld: Float64Array, diagonal: number, coupling: number): void {
    const { d, dAt } = this.front;
    d[dAt + 2 * this.next] = diagonal;
    d[dAt + 2 * this.next + 1] = coupling;
    this.l.push(l);
    this.ld.push(ld);
  }

  private largestOutside(column: Float64Array, j: number, k: number): number {
    let most = 0;
    for (let i = this.next; i < column.length; i++) if (i !== j && i !== k) most = Math.max(most, Math.abs(column[i]));
    return most;
  }

  private currentColumn(j: number): Float64Array {
    const { front, next } = this;
    const { work, height } = front;
    const column = new Float64Array(height);
    const step = tileLd(Math.floor(j / TILE), front.summed);
    for (let i = next; i < j; i++) column[i] = work[inWork(front, j, i)];
    for (let i = j, at = inWork(front, j, j); i < height; i++, at += step) column[i] = work[at];
    this.l.forEach((earlier, k) => {
      const factor = this.ld[k][j];
      if (factor !== 0) for (let i = next; i < height; i++) column[i] -= factor * earlier[i];
    });
    return column;
  }

  /** Exchanges rows and columns p ≤ q of what is left of the front, and those rows in the dense columns. */
  private swap(p: number, q: number, candidates: Float64Array[]): void {
    if (p === q) return;
    const { front } = this;
    const { work } = front;
    const exchange = (a: number, b: number): void => {
      const held = work[a];
      work[a] = work[b];
      work[b] = held;
    };
    exchange(inWork(front, p, p), inWork(front, q, q));
    for (let i = p + 1; i < q; i++) exchange(inWork(front, i, p), inWork(front, q, i));
    for (let i = q + 1; i < front.height; i++) exchange(inWork(front, i, p), inWork(front, i, q));
    for (const array of [this.variables, ...this.l, ...this.ld, ...candidates])
      [array[p], array[q]] = [array[q], array[p]];
  }
}
