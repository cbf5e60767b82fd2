/** Solves with a factor for a block of vectors, as solve-plan.ts describes. L is read twice. */

import type { Kernels } from "../kernels/kernels.ts";
import { BLOCK, PANEL_RECORD, TILE } from "../kernels/layout.ts";
import { allocate, release } from "../memory/allocate.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import type { PanelRun, Segment } from "./segment.ts";
import type { PlacedSegment, SolvePlan } from "./solve-plan.ts";
import { type Backward, pieceRow, type RowPart, type SolveAction } from "./solve-steps.ts";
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

/** The coefficients with which `combine` subtracts the negated sum of some blocks. */
let minusIdentities = new Float64Array(0);

function sweepUp(kernels: Kernels, segment: Segment, { runs, into, pieces }: Backward, block: Float64Array): void {
  if (into) kernels.clear(block, pieceRow(segment, into) * BLOCK, TILE * BLOCK);
  if (pieces) {
    if (minusIdentities.length < pieces * BLOCK * BLOCK)
      minusIdentities = new Float64Array(pieces * BLOCK * BLOCK).map(
        (_, at) => -Number((at % BLOCK ** 2) % (BLOCK + 1) === 0),
      );
    const [, width, , pivotRowsAt] = segment.records.subarray(runs[0].record * PANEL_RECORD);
    const to = segment.rows[pivotRowsAt] * BLOCK; // a panel's pivots are consecutive rows
    const from = pieceRow(segment, 1) * BLOCK;
    kernels.combine(block, from, TILE * BLOCK, pieces - 1, minusIdentities, block, to, TILE * BLOCK, 1, width, true);
  }
  sweep(kernels, "backward", segment, runs, block);
}

/** Some rows of target = matrix · source. */
function transfer(
  kernels: Kernels,
  matrix: RowMatrix,
  [from, to]: number[],
  source: Float64Array,
  target: Float64Array,
): void {
  kernels.sparseMultiply(matrix.start, matrix.index, matrix.values, from, to, source, 0, target, 0, false);
}

const shareFrom = (first: number, rows: number, { part, parts }: RowPart): number[] =>
  share(rows, part, parts).map((row) => first + row);

function load(kernels: Kernels, { plan, down, b }: Solve, segment: PlacedSegment, action: RowPart): void {
  const { at, loadAt, pivots, variables, collect } = segment;
  transfer(kernels, plan.load, shareFrom(loadAt, pivots, action), b, down);
  if (collect) transfer(kernels, collect, shareFrom(0, pivots, action), down, down.subarray(at * BLOCK));
  if (action.part === 0) kernels.clear(down, (at + pivots) * BLOCK, (variables.length + 1 - pivots) * BLOCK);
}

function divide(kernels: Kernels, { plan, down, up }: Solve, segment: PlacedSegment, action: RowPart): void {
  const { at, pivots, variables, inverseD } = segment;
  transfer(kernels, inverseD, shareFrom(0, pivots, action), down.subarray(at * BLOCK), up.subarray(at * BLOCK));
  transfer(kernels, plan.fetch, shareFrom(at + pivots, variables.length - pivots, action), up, up);
  if (action.part === 0) kernels.clear(up, (at + variables.length) * BLOCK, BLOCK);
}

function carryOut(kernels: Kernels, solve: Solve, action: SolveAction): void {
  const { plan, down, up, x, rows } = solve;
  if (action.kind === "unload") {
    transfer(kernels, plan.unload, shareFrom(0, rows, action), up, x);
    return;
  }
  const segment = plan.segments[action.segment];
  if (action.kind === "forward") sweep(kernels, "forward", segment, action.runs, down.subarray(segment.at * BLOCK));
  else if (action.kind === "backward") sweepUp(kernels, segment, action, up.subarray(segment.at * BLOCK));
  else (action.kind === "load" ? load : divide)(kernels, solve, segment, action);
}

export const solveStep: Task<Solve> = {
  module: import.meta.url,
  name: "solveStep",
  run(solve, ticket, { kernels, after }) {
    const step = solve.plan.steps[ticket];
    for (const [from, to] of step.after) after(from, to);
    for (const action of step.actions) carryOut(kernels, solve, action);
  },
};

/** Gives back the memory of a plan and of its segments, but for the panels, which lie in the factorizer's stores. */
export function releasePlan(kernels: Kernels, { segments, load, fetch, unload }: SolvePlan): void {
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
    const length = plan.workRows * BLOCK;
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
