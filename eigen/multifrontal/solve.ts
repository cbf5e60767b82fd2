/** Solves with a factor for a block of vectors, by the steps that solve-plan.ts describes. L is read twice. */

import type { Kernels } from "../kernels/kernels.ts";
import { BLOCK, PANEL_RECORD } from "../kernels/layout.ts";
import { allocate, release } from "../memory/allocate.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import type { PanelRun, Segment } from "./segment.ts";
import { pieceRow, type SolvePlan } from "./solve-plan.ts";
import { fetchExtent, readAhead } from "./store.ts";

interface Solve {
  readonly plan: SolvePlan;
  readonly down: Float64Array;
  readonly up: Float64Array;
  readonly b: Float64Array;
  readonly x: Float64Array;
  readonly rows: number;
}

function sweep(
  kernels: Kernels,
  way: "forward" | "backward",
  segment: Segment,
  runs: readonly PanelRun[],
  block: Float64Array,
): void {
  for (let i = 0; i < runs.length; i++) {
    const run = runs[way === "forward" ? i : runs.length - 1 - i];
    readAhead(kernels, run, way === "forward" ? 1 : -1);
    const [values, at] = fetchExtent(run);
    kernels[way](values, at, segment.records, run.record * PANEL_RECORD, run.records, segment.rows, block);
  }
}

function addPieces(top: Segment, run: PanelRun, pieces: number, block: Float64Array): void {
  const [, width, , pivotRowsAt] = top.records.subarray(run.record * PANEL_RECORD);
  const to = top.rows[pivotRowsAt] * BLOCK; // a panel's pivots are consecutive rows
  for (let piece = 1; piece < pieces; piece++) {
    const from = pieceRow(top, piece) * BLOCK;
    for (let i = 0; i < width * BLOCK; i++) block[to + i] += block[from + i];
  }
}

export const solveStep: Task<Solve> = {
  module: import.meta.url,
  name: "solveStep",
  run({ plan, down, up, b, x, rows }, ticket, { kernels, after }) {
    const { top, rowStart } = plan;
    const step = plan.steps[ticket];
    const multiply = (matrix: RowMatrix, [from, to]: number[], source: Float64Array, target: Float64Array): void =>
      kernels.sparseMultiply(matrix.start, matrix.index, matrix.values, from, to, source, 0, target, 0, false);
    const ownRows = "branch" in step ? step.branch : rowStart.length - 2;
    const first = rowStart[ownRows];
    const ownDown = down.subarray(first * BLOCK);
    const ownUp = up.subarray(first * BLOCK);
    after(step.after);
    switch (step.kind) {
      case "branch down": {
        const branch = plan.branches[step.branch];
        multiply(plan.load, [first, first + branch.pivots], b, down);
        kernels.clear(ownDown, branch.pivots * BLOCK, (branch.variables.length + 1 - branch.pivots) * BLOCK);
        return sweep(kernels, "forward", branch, branch.runs, ownDown);
      }
      case "load top":
        return multiply(
          plan.load,
          share(top.pivots, step.part, step.parts).map((row) => row + first - top.pivots),
          b,
          down,
        );
      case "collect":
        return multiply(plan.collect, share(top.pivots, step.part, step.parts), down, ownDown);
      case "top down":
        return sweep(kernels, "forward", top, step.runs, ownDown);
      case "divide":
        if (step.part === 0) kernels.clear(ownUp, top.pivots * BLOCK, BLOCK);
        return multiply(top.inverseD, share(top.pivots, step.part, step.parts), ownDown, ownUp);
      case "top up":
        if (step.into) ownUp.fill(0, pieceRow(top, step.into) * BLOCK, pieceRow(top, step.into + 1) * BLOCK);
        if (step.pieces) addPieces(top, step.runs[0], step.pieces, ownUp);
        return sweep(kernels, "backward", top, step.runs, ownUp);
      case "branch up": {
        const branch = plan.branches[step.branch];
        multiply(branch.inverseD, [0, branch.pivots], ownDown, ownUp);
        multiply(plan.fetch, [first + branch.pivots, first + branch.variables.length], up, up);
        kernels.clear(ownUp, branch.variables.length * BLOCK, BLOCK);
        return sweep(kernels, "backward", branch, branch.runs, ownUp);
      }
      case "unload":
        return multiply(plan.unload, share(rows, step.part, step.parts), up, x);
    }
  },
};

/** Gives back the memory of a plan and of its segments, but for the panels, which lie in the factorizer's stores. */
export function releasePlan(kernels: Kernels, { branches, top, load, fetch, unload }: SolvePlan): void {
  const segments = [...branches, top];
  const matrices = [load, fetch, ...segments.map((segment) => segment.inverseD)];
  release(kernels, ...segments.flatMap(({ rows, variables, overflow }) => [rows, variables, ...overflow]));
  release(kernels, unload.index, ...matrices.flatMap(({ start, index, values }) => [start, index, values]));
}

export class BlockSolver {
  private plan?: SolvePlan;
  private down: Float64Array = new Float64Array(0);
  private up = this.down;

  constructor(private readonly team: Team) {}

  /** Takes the plan over. */
  load(plan: SolvePlan): void {
    const { kernels } = this.team;
    this.plan = plan;
    this.team.keep(plan);
    const length = plan.rowStart[plan.rowStart.length - 1] * BLOCK;
    if (this.down.length >= length) return;
    this.down = allocate(kernels, length);
    this.up = allocate(kernels, length);
  }

  /** Passes the plan on to another owner. */
  handOver(): SolvePlan | undefined {
    const { plan } = this;
    if (plan) this.team.forget(plan);
    this.plan = undefined;
    return plan;
  }

  unload(): void {
    const plan = this.handOver();
    if (plan) releasePlan(this.team.kernels, plan);
  }

  solve(b: Float64Array, x: Float64Array, rows: number): void {
    const { plan, down, up } = this;
    if (!plan) throw new Error("this factor has been released");
    this.team.map(solveStep, { plan, down, up, b, x, rows }, plan.steps.length);
  }
}
