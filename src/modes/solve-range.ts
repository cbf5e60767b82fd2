/** Solves a range of the spectrum as a chain of slices, and measures each. It runs on the leader of a team. */

import { Workspace } from "../../eigen/memory/allocate.ts";
import type { Team } from "../../eigen/parallel/team.ts";
import type { KeptFactor } from "../../eigen/pencil/kept-factor.ts";
import { type Checkpoint, ShiftedPencil } from "../../eigen/pencil/shifted-pencil.ts";
import type { Spending } from "../../eigen/pencil/tally.ts";
import type { Reach } from "../../eigen/slicing/edges.ts";
import { type Origin, roundingOfZero } from "../../eigen/slicing/origin.ts";
import { LEAST_MODES_PER_SHIFT } from "../../eigen/slicing/placement.ts";
import { addDenseModes, isDenseCheaper } from "../../eigen/slicing/shortcuts/dense-modes.ts";
import { SliceSolver, type SolvedSlice } from "../../eigen/slicing/slice-solver.ts";
import type { SliceRequest } from "../../eigen/slicing/strategy.ts";
import type { Arrangement } from "../run/budget.ts";
import { DEFAULT, type SolveOptions, type SturmCheck } from "../run/options.ts";
import type { Setup } from "../run/prepare.ts";
import type { Range } from "./locate.ts";
import { type MeasuredSlice, Measurer, type Measuring, measuringOf } from "./measure.ts";
import { endsAmongRigid } from "./rigid.ts";
import { isSound, modesOf } from "./verify.ts";

export interface Work {
  readonly setup: Setup;
  readonly arrangement: Arrangement;
  readonly measuring: Measuring;
  readonly sturm: SturmCheck;
  /** Present where a session keeps the factor between jobs. The job owns it until it returns it as `kept`. */
  readonly loan?: { readonly kept?: KeptFactor };
}

export function workOf(setup: Setup, arrangement: Arrangement, options: SolveOptions): Work {
  return { setup, arrangement, measuring: measuringOf(options), sturm: options.sturm ?? DEFAULT.sturm };
}

export interface Solved {
  readonly slices: readonly MeasuredSlice[];
  /** The number of modes that exist, if it came to light. */
  readonly total?: number;
  /** From the first part of a plan that only assumed it. */
  readonly origin?: Origin;
  readonly spending: Spending;
}

/** Modes newly found, or the number that is sought. */
export type JobEvent = { readonly found: number } | { readonly sought: number };

/** The pencil owns the factor and the work space of a job, and frees them at its end, unless they are on loan. */
export function withShiftedPencil<Result extends object>(
  team: Team,
  { setup, arrangement: { basis, afforded, storage, lowMemory }, loan }: Pick<Work, "setup" | "arrangement" | "loan">,
  use: (shifted: ShiftedPencil) => Result,
): Result & { kept?: KeptFactor } {
  const workspace = new Workspace(team.kernels, lowMemory, loan?.kept?.workspace);
  workspace.reserve(basis);
  workspace.afforded = afforded;
  const shifted = new ShiftedPencil(team, setup.problem, storage, workspace);
  shifted.keepsFactor = Boolean(loan);
  try {
    if (loan?.kept) shifted.takeOver(loan.kept);
    return { ...use(shifted), ...(loan && { kept: shifted.handOver() }) };
  } finally {
    shifted.close();
  }
}

export const goesDense = ({ setup: { problem }, arrangement }: Work, { from, lastRank }: Range): boolean =>
  arrangement.mayBeDense && isDenseCheaper(problem, Math.min(lastRank, problem.pencil.massive) - from.below);

export interface SliceHooks {
  /** Ends the range early. Slices then start small, and double. */
  readonly isEnough?: (slices: MeasuredSlice[]) => boolean;
  /** Takes each slice's vectors as they come, in place of the result. Their memory is used again when it returns. */
  readonly store?: (vectors: readonly Float64Array[]) => void;
  /** The last mode of the whole request, where the range is one part of it. A cluster is cut only there. */
  readonly requestRank?: number;
  /** How far to go from a count, where the range ends at an edge that has not been counted. */
  readonly reachFrom?: (from: Checkpoint) => Reach;
}

/** The modes beyond the request that are solved for, in turn, to find the first elastic one: the next, then more. */
const PAST_RIGID_MODES = [1, 6, 64];

/** The slice, continued up to the first elastic mode if it ends among the rigid ones. */
function pastRigid(solver: SliceSolver, slice: SolvedSlice, request: SliceRequest, strict: boolean): SolvedSlice {
  const { pencil } = solver.shifted;
  let whole = slice;
  for (const more of PAST_RIGID_MODES) {
    const start = whole.checkpoints[whole.checkpoints.length - 1];
    if (!endsAmongRigid(whole, pencil) || start.below >= Math.min(solver.total, pencil.massive)) break;
    const lastRank = start.below + more;
    const finalRank = Math.max(lastRank, request.finalRank);
    const next = solver.solve({ ...request, start, lastRank, finalRank, usedOfCluster: () => more }, strict);
    const foundAgain = start.below - next.checkpoints[0].below;
    solver.recycle(next.modes.slice(0, foundAgain));
    whole = {
      ...next,
      checkpoints: [...whole.checkpoints, ...next.checkpoints.filter(({ shift }) => shift > start.shift)],
      modes: [...whole.modes, ...next.modes.slice(foundAgain)],
    };
  }
  return whole;
}

/** Solves a range as a chain of slices. */
export function solveRange(
  solver: SliceSolver,
  work: Work,
  range: Range,
  { isEnough, store, requestRank = range.lastRank, reachFrom }: SliceHooks = {},
): Solved {
  const { team, tally } = solver.shifted;
  const measurer = new Measurer(team, work.setup, solver.iteration.residuals, work.measuring, solver.shifted.workspace);
  const isDense = !isEnough && goesDense(work, range);
  const sliceModes = isDense ? Infinity : work.arrangement.sliceModes;
  const slices: MeasuredSlice[] = [];
  const usedOfCluster = (below: number): number => Math.min(requestRank - below, range.used ?? Infinity);
  const solveSlice = (from: Checkpoint, rank: number, finalRank: number, strict = false): MeasuredSlice => {
    const proving = work.sturm !== "none" || rank < requestRank;
    const request = { start: from, lastRank: rank, finalRank, proving, usedOfCluster };
    const asked = solver.solve(request, strict);
    const solved = work.measuring.mayBeFree ? pastRigid(solver, asked, request, strict) : asked;
    const { vectors, ...slice } = tally.time("verify", () => measurer.measure(solved));
    // Turning a cluster can bring out errors that each vector's own size hid, so the slice gets a second try.
    if (!strict && !slice.modes.every(isSound)) {
      solver.recycle(solved.modes);
      return solveSlice(from, rank, finalRank, true);
    }
    if (vectors && !store) return { ...slice, vectors };
    if (vectors) tally.time("store", () => store?.(vectors));
    solver.recycle(solved.modes);
    return slice;
  };
  if (isDense) addDenseModes(solver, range.from.below, range.lastRank);
  let length = isEnough ? Math.min(LEAST_MODES_PER_SHIFT, sliceModes) : sliceModes;
  for (let from = range.from; ; length = Math.min(2 * length, sliceModes)) {
    const reach = reachFrom?.(from) ?? { slice: range.lastRank, last: range.lastRank };
    const slice = solveSlice(from, Math.min(reach.slice, from.below + length), reach.last);
    const end = slice.checkpoints[slice.checkpoints.length - 1];
    slices.push(slice);
    const isLast = end.below >= Math.min(reach.last, solver.total) || end.below <= from.below;
    if (isLast || isEnough?.(slices)) break;
    from = end;
  }
  solver.rest();
  return { slices, total: solver.total < Infinity ? solver.total : undefined, spending: tally.spending };
}

/** Solving more negative modes than this, only to see whether they are rigid, would take longer than most requests. */
const MOST_NEGATIVES_TO_SOLVE = 64;

/**
 * The origin, with only those negative eigenvalues counted as unstable that their uncertainty keeps apart from zero.
 * Where the result holds all modes up to `shownRank`, and those include the negative ones, it tells that itself.
 */
export function withoutRigid(shifted: ShiftedPencil, origin: Origin, work: Work, shownRank = 0): Origin {
  if (shownRank >= origin.unstable) return origin;
  const solver = new SliceSolver(shifted, origin, work.arrangement.settings);
  const from = solver.count(origin.unstable > MOST_NEGATIVES_TO_SOLVE ? -roundingOfZero(shifted.pencil) : origin.shift);
  const undecided = origin.unstable - from.below;
  if (undecided <= 0 || undecided > MOST_NEGATIVES_TO_SOLVE) return { ...origin, unstable: from.below };
  const bare = { ...work, measuring: { ...work.measuring, shapes: false } };
  const modes = modesOf(solveRange(solver, bare, { from, lastRank: origin.unstable }).slices);
  return {
    ...origin,
    unstable: origin.unstable - modes.filter((mode) => mode.rigid && mode.number <= origin.unstable).length,
  };
}

export function progressListener({ onProgress }: SolveOptions, sought = 0): (event: JobEvent) => void {
  let done = 0;
  let total = sought;
  return (event) => {
    if ("sought" in event) total = event.sought;
    else done += event.found;
    onProgress?.({ stage: "solving", done: total ? Math.min(done, total) : done, total });
  };
}
