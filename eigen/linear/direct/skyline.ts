/**
 * A = L D Lᵀ within the envelope of A, without pivoting. It looks left: each panel of TILE columns takes the updates of
 * the earlier panels that reach it, and is then factorized. A panel holds only the strips of rows that reach it, so the
 * skyline is followed to within one strip by one panel, and all the arithmetic is the kernels'.
 *
 * A structure that only multipliers hold has a singular leading block. So with A = [K Bᵀ; B 0] the matrix factorized is
 * [K + BᵀB  Bᵀ; B 0]: Bᵀ times the lower equations added to the upper ones, which keeps the solution and the inertia.
 */

import { BLOCK, roundUp, STRIP, TILE, triangleLength } from "../../kernels/layout.ts";
import { allocate } from "../../memory/allocate.ts";
import { inertiaOf } from "../../multifrontal/inertia.ts";
import { NEGLIGIBLE } from "../../multifrontal/pivoting.ts";
import { fetchExtent } from "../../multifrontal/store.ts";
import { identity } from "../../ordering/graph.ts";
import type { RowMatrix } from "../../sparse/matrix.ts";
import { rowDiagonal } from "../../sparse/scaling.ts";
import { type FreeMemory, type Inverse, Refusal, storageFor } from "../inverse.ts";
import type { System } from "../system.ts";
import { leftmostColumns } from "./envelope.ts";
import { Triangle } from "./triangle.ts";

/** The backward error is about ε times the largest l² |d|. Past 1 / √ε, refinement cannot be trusted to repair it. */
const MOST_GROWTH = 1 / Math.sqrt(Number.EPSILON);

/** BᵀB couples all the equations of a constraint with each other, which would be too dear for a longer one. */
const LONGEST_CONSTRAINT = 100;

/** Flags the rows of B: no diagonal, few entries, and all of them on ordinary equations. */
function findConstraints(matrix: RowMatrix): Uint8Array {
  const { start, index } = matrix;
  const diagonal = rowDiagonal(matrix);
  return Uint8Array.from(diagonal, (entry, i) => {
    if (entry !== 0 || start[i + 1] - start[i] > LONGEST_CONSTRAINT) return 0;
    return +index.subarray(start[i], start[i + 1]).every((j) => diagonal[j] > 0);
  });
}

function skylineOf({ rows: size, start, index }: RowMatrix, isConstraint: Uint8Array): Int32Array {
  const leftmost = leftmostColumns([{ size, start, index }], identity(size));
  for (let m = 0; m < size; m++) {
    if (!isConstraint[m]) continue;
    for (const i of index.subarray(start[m], start[m + 1])) leftmost[i] = Math.min(leftmost[i], leftmost[m]);
  }
  return leftmost;
}

/** Per strip, the first panel that holds it; and per panel, the number of rows below its triangle. */
function planPanels(leftmost: Int32Array): { firstPanel: Int32Array; below: Int32Array } {
  const firstPanel = identity(Math.ceil(leftmost.length / STRIP)).map((strip) =>
    Math.floor(Math.min(...leftmost.subarray(strip * STRIP, (strip + 1) * STRIP)) / TILE),
  );
  const below = new Int32Array(Math.ceil(leftmost.length / TILE));
  firstPanel.forEach((first, strip) => {
    below[first] += STRIP;
    below[Math.floor((strip * STRIP) / TILE)] -= STRIP;
  });
  for (let panel = 1; panel < below.length; panel++) below[panel] += below[panel - 1];
  return { firstPanel, below };
}

/** Per panel: its pivots, and then the rows below them. */
function listRows(size: number, firstPanel: Int32Array, below: Int32Array): Int32Array[] {
  const filled = below.map((_, panel) => Math.min(TILE, size - panel * TILE));
  const lists = Array.from(below, (count, panel) => identity(filled[panel] + count).map((k) => panel * TILE + k));
  firstPanel.forEach((first, strip) => {
    for (let panel = first; (panel + 1) * TILE <= strip * STRIP; panel++) {
      for (let i = 0; i < STRIP; i++) lists[panel][filled[panel]++] = strip * STRIP + i;
    }
  });
  return lists;
}

class SkylineFactorizer {
  readonly d: Float64Array;
  /** The columns of the panel in hand, as one tile, and the row of it that each variable has. */
  private readonly tile: Float64Array;
  private readonly rowOf: Int32Array;
  private readonly product: Float64Array;
  private readonly map: Int32Array;
  private readonly panel: Float64Array;
  /** Per finished panel, how many of its rows lie above the panel in hand. */
  private readonly passed: number[] = [];

  constructor(
    private readonly system: System<RowMatrix>,
    private readonly isConstraint: Uint8Array,
    private readonly lower: Triangle,
    height: number,
  ) {
    const { team, size } = system;
    [this.tile, this.product, this.panel] = [0, 1, 2].map(() => allocate(team.kernels, height * TILE));
    this.d = new Float64Array(2 * size);
    this.rowOf = identity(roundUp(size, STRIP)).map((i) => i % TILE);
    this.map = new Int32Array(height);
  }

  /** `reach` is the first of the earlier panels that has rows among this one's pivots. */
  addPanel(rows: Int32Array, reach: number): void {
    const first = rows[0];
    const width = Math.min(TILE, this.system.size - first);
    for (let i = 0; i < roundUp(width, STRIP); i++) this.rowOf[first + i] = i;
    for (let i = width; i < rows.length; i++) this.rowOf[rows[i]] = i;
    this.system.team.kernels.clear(this.tile, 0, roundUp(rows.length, STRIP) * TILE);
    for (let j = first; j < first + width; j++) this.addRow(j, j, 1);
    for (let earlier = reach; earlier < this.passed.length; earlier++) this.subtractPanel(earlier, first);
    this.factorPanel(rows, width);
    this.passed.push(width);
  }

  /** Adds `weight` times a row of A to column j of the tile, from the diagonal down. */
  private addRow(j: number, row: number, weight: number): void {
    const { start, index, values } = this.system.matrix;
    for (let at = start[row]; at < start[row + 1]; at++) {
      const i = index[at];
      if (i >= j) this.tile[this.rowOf[i] * TILE + (j % TILE)] += weight * values[at];
      if (this.isConstraint[i]) this.addRow(j, i, values[at]);
    }
  }

  private subtractPanel(earlier: number, first: number): void {
    const { tile, product, map, d } = this;
    const { kernels } = this.system.team;
    const panel = this.lower.panels[earlier];
    const rows = panel.rows.subarray(this.passed[earlier]);
    let columns = 0;
    while (rows[columns] < first + TILE) columns++;
    for (let i = 0; i < rows.length; i++) map[i] = this.rowOf[rows[i]];
    const [l, at] = fetchExtent(panel);
    const stripsAt = at + triangleLength(TILE) + (this.passed[earlier] - TILE) * TILE;
    const hasGaps = map[rows.length - 1] >= rows.length;
    const [target, ld] = hasGaps ? [product, roundUp(columns, BLOCK)] : [tile, TILE];
    const dAt = 2 * earlier * TILE;
    kernels.updateTile(target, 0, ld, rows.length, 0, l, stripsAt, stripsAt, 0, columns, TILE, d, dAt, hasGaps);
    if (hasGaps) kernels.extendAdd(tile, 0, TILE, 0, product, 0, ld, map, 0, rows.length, columns);
    this.passed[earlier] += columns;
  }

  private factorPanel(rows: Int32Array, width: number): void {
    const { tile, panel, d } = this;
    const { team, equationOf } = this.system;
    const dAt = 2 * rows[0];
    const below = rows.length - width;
    const stripsAt = triangleLength(width);
    const largest = new Float64Array(2 * TILE);
    team.kernels.factorDiagonal(tile, 0, TILE, width, panel, 0, d, dAt, largest, 0);
    team.kernels.solveRows(tile, width * TILE, TILE, 0, below, width, panel, 0, stripsAt, d, dAt, largest, TILE);
    for (let k = 0; k < width; k++) {
      const pivot = Math.abs(d[dAt + 2 * k]);
      if (pivot > NEGLIGIBLE && Math.max(largest[k], largest[TILE + k]) ** 2 * pivot <= MOST_GROWTH) continue;
      throw new Refusal({ kind: "needs-pivoting", equation: equationOf[rows[k]] });
    }
    this.lower.add(panel.subarray(0, stripsAt + below * width), width, rows);
  }
}

/** x += Bᵀ times the rows of x that belong to constraints. */
function augment({ start, index, values }: RowMatrix, isConstraint: Uint8Array, x: Float64Array): void {
  for (let m = isConstraint.indexOf(1); m >= 0; m = isConstraint.indexOf(1, m + 1)) {
    for (let at = start[m]; at < start[m + 1]; at++) {
      for (let lane = 0; lane < BLOCK; lane++) x[index[at] * BLOCK + lane] += values[at] * x[m * BLOCK + lane];
    }
  }
}

export function skylineInverse(system: System<RowMatrix>, memory: FreeMemory): Inverse {
  const { team, size, matrix } = system;
  const isConstraint = findConstraints(matrix);
  const leftmost = skylineOf(matrix, isConstraint);
  const { firstPanel, below } = planPanels(leftmost);
  const height = TILE + below.reduce((most, count) => Math.max(most, count));
  const factorLength = below.reduce((sum, count) => sum + triangleLength(TILE) + count * TILE, 0);
  const padded = new Float64Array(roundUp(size, STRIP) * BLOCK);
  // Three tiles to work in, two for a panel read back from disk, and an integer for each row of each panel.
  const storage = storageFor(memory, 5 * height * TILE + padded.length + factorLength / (2 * TILE), factorLength);
  const lower = new Triangle(team.kernels, storage);
  const factorizer = new SkylineFactorizer(system, isConstraint, lower, height);
  try {
    for (const rows of listRows(size, firstPanel, below)) {
      factorizer.addPanel(rows, Math.min(...firstPanel.subarray(rows[0] / STRIP, (rows[0] + TILE) / STRIP)));
    }
  } catch (error) {
    lower.close();
    throw error;
  }
  const { d } = factorizer;
  return {
    solve(b, x) {
      padded.fill(0, b.length).set(b);
      augment(matrix, isConstraint, padded);
      lower.sweep("forward", padded);
      for (let at = 0; at < x.length; at++) padded[at] /= d[2 * Math.floor(at / BLOCK)];
      lower.sweep("backward", padded);
      x.set(padded.subarray(0, x.length));
    },
    entries: leftmost.reduce((sum, column, row) => sum + row - column + 1, 0),
    onDisk: storage.kind === "disk",
    pivots: inertiaOf(d, identity(size), size),
    close: () => lower.close(),
  };
}
