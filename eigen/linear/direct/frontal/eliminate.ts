/**
 * P A Q = L D U, a panel at a time, with L and U unit triangular. For a block of pivots F₁₁ = L₁₁ D U₁₁ of a front,
 *
 *     L₂₁ = F₂₁ U₁₁⁻¹ D⁻¹,     U₁₂ᵀ = F₁₂ᵀ L₁₁⁻ᵀ D⁻¹,     F₂₂ −= L₂₁ D U₁₂.
 *
 * U is kept transposed, so both factors are panels, and the kernels of the symmetric factorization do all three steps.
 * Pivots are first sought within a square block and tested afterwards on L₂₁; where that fails early, a narrow search
 * of whole columns takes over.
 */

import { BLOCK, inTriangle, roundUp, STRIP, TILE, triangleLength } from "../../../kernels/layout.ts";
import { allocate } from "../../../memory/allocate.ts";
import { PIVOT_THRESHOLD } from "../../../multifrontal/pivoting.ts";
import type { Storage } from "../../../multifrontal/store.ts";
import { soloTeam, type Task } from "../../../parallel/team.ts";
import { Refusal } from "../../inverse.ts";
import type { System } from "../../system.ts";
import { Triangle } from "../triangle.ts";
import type { FrontalMatrix, FrontLines } from "./front.ts";
import { findPivots, type PivotBlock } from "./pivoting.ts";

/** The search of whole columns costs the square of its width, and a stable start shorter than this is not kept. */
const SEARCH_WIDTH = 12;

/** An update of fewer rows is done before a helper has woken. */
const LEAST_SHARED_ORDER = 4 * TILE;

interface Update {
  readonly front: Float64Array;
  readonly capacity: number;
  readonly order: number;
  /** D, the panel of L and the panel of Uᵀ. */
  readonly panels: Float64Array;
  readonly width: number;
  readonly lowerStripsAt: number;
  readonly upperStripsAt: number;
}

export const updateFrontTile: Task<Update> = {
  module: import.meta.url,
  name: "updateFrontTile",
  run({ front, capacity, order, panels, width, lowerStripsAt, upperStripsAt }, tile, { kernels }) {
    const first = tile * TILE;
    kernels.updateTile(
      front,
      first * capacity,
      TILE,
      roundUp(order, STRIP),
      TILE, // as if the rows lay under the diagonal, so that none of their entries is left out
      panels,
      lowerStripsAt,
      upperStripsAt + first * width,
      0,
      Math.min(TILE, order - first),
      width,
      panels,
      0,
      false,
    );
  },
};

/** The lines whose variables are below `to`. The highest come first, which leaves delayed ones for last. */
function summedLines({ count, variables }: FrontLines, to: number): number[] {
  const lines: number[] = [];
  for (let line = 0; line < count; line++) if (variables[line] < to) lines.push(line);
  return lines.sort((a, b) => variables[b] - variables[a]);
}

function firstPivots({ rows, columns, lu }: PivotBlock, count: number): PivotBlock {
  return { rows: rows.slice(0, count), columns: columns.slice(0, count), lu: lu.slice(0, count) };
}

const LOWER_AT = 2 * TILE;

export class FrontalFactor {
  entries = 0;
  /** Per pivot: its value, and the variables of its row and column. */
  readonly d: number[] = [];
  readonly pivotRows: number[] = [];
  readonly pivotColumns: number[] = [];
  private readonly triangles: Triangle[] = [];
  private panels: Float64Array = new Float64Array(0);
  private gathered = this.panels;
  private readonly largest = new Float64Array(TILE);

  constructor(
    private readonly system: System,
    private readonly front: FrontalMatrix,
  ) {}

  open(storage: Storage): void {
    while (this.triangles.length < 2) this.triangles.push(new Triangle(this.system.team.kernels, storage));
  }

  /** Eliminates as many as it can of the variables below `to`. */
  eliminate(to: number): void {
    const { front } = this;
    for (;;) {
      const rows = summedLines(front.rows, to);
      const columns = summedLines(front.columns, to);
      if (rows.length === 0) return;
      const width = Math.min(rows.length, TILE);
      const tried = findPivots(front, rows.slice(0, width), width, columns.slice(0, width), width);
      const stable = tried.lu.length && this.solveLower(tried);
      if (stable > 0 && stable === tried.lu.length) {
        this.accept(tried);
        continue;
      }
      const block = stable >= SEARCH_WIDTH ? firstPivots(tried, stable) : this.search(rows, columns);
      if (block.lu.length === 0) return;
      this.solveLower(block);
      this.accept(block);
    }
  }

  /** x = Q U⁻¹ D⁻¹ L⁻¹ P b, for blocks with one more row, which takes the padding. b is overwritten. */
  solve(b: Float64Array, x: Float64Array): void {
    const [lower, upper] = this.triangles;
    lower.sweep("forward", b);
    this.d.forEach((pivot, k) => {
      const from = this.pivotRows[k] * BLOCK;
      const to = this.pivotColumns[k] * BLOCK;
      for (let lane = 0; lane < BLOCK; lane++) x[to + lane] = b[from + lane] / pivot;
    });
    upper.sweep("backward", x);
  }

  close(): void {
    for (const triangle of this.triangles) triangle.close();
  }

  private search(rows: number[], columns: number[]): PivotBlock {
    const { front } = this;
    const block = findPivots(front, [...rows, ...front.rows.staying(rows)], rows.length, columns, SEARCH_WIDTH);
    if (block.emptyColumn === undefined) return block;
    const equation = this.system.equationOf[front.columns.variables[block.emptyColumn]];
    throw new Refusal({ kind: "singular", equation });
  }

  private panelLength(width: number): number {
    return triangleLength(width) + roundUp(this.front.order - width, STRIP) * width;
  }

  /** Writes D, both triangles and L₂₁, and returns how many of the first pivots pass the threshold. */
  private solveLower({ rows, columns, lu }: PivotBlock): number {
    const { front } = this;
    const width = lu.length;
    const length = front.rows.at.length * TILE;
    if (this.gathered.length < length) {
      this.gathered = new Float64Array(length);
      this.panels = allocate(this.system.team.kernels, LOWER_AT + 2 * (length + triangleLength(TILE)));
    }
    const { panels } = this;
    const upperAt = LOWER_AT + this.panelLength(width);
    panels.fill(0, 0, LOWER_AT + triangleLength(width)).fill(0, upperAt, upperAt + triangleLength(width));
    for (let i = 0; i < width; i++) {
      panels[2 * i] = lu[i][i];
      for (let k = 0, at = inTriangle(i, 0); k < i; k++, at += STRIP) {
        panels[LOWER_AT + at] = lu[k][i];
        panels[upperAt + at] = lu[i][k] / lu[k][k];
      }
    }
    this.solveStrips(
      front.rows.offsetsOf(front.rows.staying(rows)),
      front.columns.offsetsOf(columns),
      upperAt,
      LOWER_AT,
    );
    const unstable = this.largest.subarray(0, width).findIndex((entry) => !(entry <= 1 / PIVOT_THRESHOLD));
    return unstable < 0 ? width : unstable;
  }

  /** Fills the strips of the panel at `panelAt` from lines of the front, with the other panel's triangle. */
  private solveStrips(lines: Float64Array, pivots: Float64Array, triangleAt: number, panelAt: number): void {
    const { gathered, panels, largest } = this;
    const width = pivots.length;
    const height = roundUp(lines.length, STRIP);
    const stripsAt = panelAt + triangleLength(width);
    this.front.copy(lines, pivots, gathered);
    gathered.fill(0, lines.length * width, height * width);
    const { kernels } = this.system.team;
    kernels.solveRows(gathered, 0, width, 0, height, width, panels, triangleAt, stripsAt, panels, 0, largest, 0);
  }

  /** Finishes the panels that `solveLower` began, stores them, and takes their pivots out of the front. */
  private accept({ rows, columns, lu }: PivotBlock): void {
    const { front, panels } = this;
    const { team, size } = this.system;
    const width = lu.length;
    const length = this.panelLength(width);
    const upperAt = LOWER_AT + length;
    const stayingRows = front.rows.staying(rows);
    const stayingColumns = front.columns.staying(columns);
    this.solveStrips(front.columns.offsetsOf(stayingColumns), front.rows.offsetsOf(rows), LOWER_AT, upperAt);

    const order = stayingRows.length;
    const store = (side: number, { variables }: FrontLines, pivots: number[], staying: Int32Array): Int32Array => {
      const names = new Int32Array(width + roundUp(order, STRIP)).fill(size);
      for (let k = 0; k < width; k++) names[k] = variables[pivots[k]];
      for (let i = 0; i < order; i++) names[width + i] = variables[staying[i]];
      const at = LOWER_AT + side * length;
      this.triangles[side].add(panels.subarray(at, at + length), width, names);
      return names.subarray(0, width);
    };
    this.pivotRows.push(...store(0, front.rows, rows, stayingRows));
    this.pivotColumns.push(...store(1, front.columns, columns, stayingColumns));
    this.d.push(...lu.map((column, k) => column[k]));
    this.entries += width * (width + 2 * order);

    front.keep(stayingRows, stayingColumns);
    const update: Update = {
      front: front.values,
      capacity: front.rows.at.length,
      order,
      panels,
      width,
      lowerStripsAt: LOWER_AT + triangleLength(width),
      upperStripsAt: upperAt + triangleLength(width),
    };
    (order < LEAST_SHARED_ORDER ? soloTeam(team.kernels) : team).map(updateFrontTile, update, Math.ceil(order / TILE));
  }
}
