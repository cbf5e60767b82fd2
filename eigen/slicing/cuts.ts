/**
 * Cuts a range of the spectrum into parts with like numbers of modes. Where counts are cheap, each cut is a count. Where
 * they are not, a few counts outline the density of modes, the cuts are ranks, and each part counts its own start: at
 * or a little under its first mode, so that the parts overlap and leave no gap.
 */

import type { Checkpoint } from "../pencil/shifted-pencil.ts";
import { bisect, interpolate, LEAST_MODES_PER_SHIFT, STRETCH } from "./placement.ts";
import type { SliceSolver } from "./slice-solver.ts";
import { eigenvalueOf } from "./trust-intervals.ts";

/** A cut may miss its rank by this share of a part; two such errors leave the largest part within 1.2 of the mean. */
const TOLERATED_SHARE = 0.1;

/** Counts spent on one cut. A cluster or a wide gap in the spectrum would take any number. */
const MOST_COUNTS = 6;

/** Modes within this share of each other are as good as a cluster, and are not cut apart. */
const NARROWEST_RANGE = 1e-4;

/** With no count above, the count is taken to rise like the frequency, and λ grows by this factor at most. */
const MOST_GROWTH = 100;

/** A count of fewer flops takes a few milliseconds, which is nothing beside starting a part. */
const LEAST_FLOPS_TO_SPARE = 3e8;

/** The outline takes at most this many counts inside the range, and none once no step holds more than this share of it. */
const OUTLINE_COUNTS = 4;
const OUTLINE_SHARE = 0.3;

/** One more count takes as long as solving this many modes, or longer. */
const LEAST_TOLERANCE = 12;

/** Where the count reaches a rank between two checkpoints, if it rises as a power of λ there. */
function shiftBetween(low: Checkpoint, high: Checkpoint, rank: number): number {
  if (low.below <= 0 || low.shift <= 0)
    return interpolate(low.shift, high.shift, (rank - low.below) / (high.below - low.below));
  return low.shift * (high.shift / low.shift) ** (Math.log(rank / low.below) / Math.log(high.below / low.below));
}

/** The shift that these ascending counts suggest for a rank. */
export function estimateShift(checkpoints: readonly Checkpoint[], rank: number): number {
  const above = checkpoints.findIndex(({ below }) => below > rank);
  return above > 0
    ? shiftBetween(checkpoints[above - 1], checkpoints[above], rank)
    : checkpoints[checkpoints.length - 1].shift;
}

function shiftBeyond({ shifted: { pencil } }: SliceSolver, last: Checkpoint, rank: number): number {
  if (last.shift <= 0) return pencil.typicalEigenvalue * (rank / pencil.massive) ** 2;
  return last.shift * Math.min(MOST_GROWTH, (rank / last.below) ** 2);
}

/** Counts until one is within `tolerance` of a rank, or no more can be hoped for. With `keep`, each leaves its factor. */
function countNear(solver: SliceSolver, rank: number, tolerance: number, mostCounts = MOST_COUNTS, keep = false): void {
  const { nearZero } = solver.state;
  for (let counts = 0, stuck = false; counts < mostCounts && rank < solver.total; ) {
    const { checkpoints } = solver.intervals;
    if (checkpoints.some(({ below }) => Math.abs(below - rank) <= tolerance)) return;
    const above = checkpoints.findIndex(({ below }) => below > rank);
    if (above < 0) {
      solver.count(shiftBeyond(solver, checkpoints[checkpoints.length - 1], rank), 1, keep);
      continue;
    }
    const [low, high] = checkpoints.slice(above - 1);
    if (high.shift - low.shift < NARROWEST_RANGE * Math.abs(high.shift) + 2 * nearZero) return;
    const shift = stuck ? bisect(low.shift, high.shift, nearZero) : shiftBetween(low, high, rank);
    const { below } = solver.count(Math.abs(shift) < nearZero ? nearZero : shift, 1, keep); // never among the rigid modes
    stuck = below === low.below || below === high.below;
    counts++;
  }
}

const lastUpTo = ({ intervals }: SliceSolver, rank: number): Checkpoint =>
  intervals.checkpoints.findLast(({ below }) => below <= rank) ?? intervals.checkpoints[0];

/** A part's first mode follows `rank` others, and `from` is a count with no more than those under it. */
export interface Cut {
  readonly rank: number;
  readonly from: Checkpoint;
}

function cutAtCount(solver: SliceSolver, rank: number, tolerance: number): Cut {
  countNear(solver, rank, tolerance);
  const from = solver.intervals.checkpoints.reduce((a, b) =>
    Math.abs(b.below - rank) < Math.abs(a.below - rank) ? b : a,
  );
  return { rank: from.below, from };
}

/** Counts in the middle of the steps that hold most of the range. */
function outline(solver: SliceSolver, first: number, last: number): void {
  countNear(solver, last, OUTLINE_SHARE * (last - first), 1);
  for (let counts = 0; counts < OUTLINE_COUNTS; counts++) {
    const inside = solver.intervals.checkpoints
      .map(({ below }) => below)
      .filter((below) => below > first && below < last);
    const steps = [first, ...inside].map((low, at) => ({ low, modes: (inside[at] ?? last) - low }));
    const { low, modes } = steps.reduce((most, step) => (step.modes > most.modes ? step : most));
    if (modes <= OUTLINE_SHARE * (last - first)) return;
    countNear(solver, low + modes / 2, 0, 1);
  }
}

/** The starts of the parts, the first being `from`. Clusters may leave fewer than `parts`. */
export function cutRange(
  solver: SliceSolver,
  from: Checkpoint,
  lastRank: number,
  parts: number,
  byRank = solver.shifted.problem.analysis.factorFlops >= LEAST_FLOPS_TO_SPARE,
): Cut[] {
  const cuts = [{ rank: from.below, from }];
  const modes = lastRank - from.below;
  const tolerance = Math.max(0.5, (TOLERATED_SHARE * modes) / parts);
  if (byRank && parts > 1) outline(solver, from.below, lastRank);
  for (let part = 1; part < parts; part++) {
    const rank = from.below + (modes * part) / parts;
    const whole = Math.round(rank);
    const cut = byRank ? { rank: whole, from: lastUpTo(solver, whole) } : cutAtCount(solver, rank, tolerance);
    if (cut.rank > cuts[cuts.length - 1].rank && cut.rank < Math.min(lastRank, solver.total)) cuts.push(cut);
  }
  return cuts;
}

/**
 * A fresh run finds as many modes above its shift as under it. So a part's first shift lies this share of a run's modes
 * above its start, give or take the second: what lies under the start is wasted.
 */
const FIRST_SHIFT_SHARE = 0.55;
const FIRST_SHIFT_TOLERANCE = 0.2;

/** The count at a part's start lies this many error bounds under its first mode. */
const START_BOUNDS = 10;

/** Solves a part's first modes with the factorization that located them, and then counts just under the first. */
function openPart(solver: SliceSolver, rank: number, modes: number): void {
  const { intervals, settings, shifted } = solver;
  const sought = Math.min(modes, Math.floor(STRETCH * settings.modesPerShift));
  if (sought < LEAST_MODES_PER_SHIFT) return;
  const aim = rank + FIRST_SHIFT_SHARE * sought;
  const tolerance = FIRST_SHIFT_TOLERANCE * sought;
  countNear(solver, aim, tolerance, MOST_COUNTS, true);
  const near = intervals.checkpoints.find(({ below }) => Math.abs(below - aim) <= tolerance);
  if (!near || near.shift >= shifted.largestShift) return;
  const { shift, below: under } = solver.count(near.shift, 1, true);
  const below = under - rank;
  solver.seek(
    { shift, lower: lastUpTo(solver, rank).shift, upper: Infinity, below, above: sought - below },
    modes - sought,
  );
  const first = intervals.found.filter((pair) => eigenvalueOf(pair) < shift).at(-below);
  if (first && lastUpTo(solver, rank).below < rank)
    solver.count(intervals.clearOf(eigenvalueOf(first), -1, START_BOUNDS), -1);
}

/** A count at or a little under `rank`, from which to solve `modes` more. The solver may hold the first of them. */
export function startPart(solver: SliceSolver, { rank, from }: Cut, modes: number): Checkpoint {
  if (rank > 0) openPart(solver, rank, modes);
  if (from.below >= rank) return from;
  const tolerance = Math.max(TOLERATED_SHARE * modes, LEAST_TOLERANCE);
  countNear(solver, Math.max(0, rank - tolerance), tolerance);
  return lastUpTo(solver, rank);
}
