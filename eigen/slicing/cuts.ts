/**
 * Cuts a range of the spectrum into parts of like cost. Where counts are cheap, each cut is a count. Where they are not,
 * it is a shift that an estimate of the density of modes suggests (density.ts), and the parts count there (edges.ts).
 */

import type { Checkpoint } from "../pencil/shifted-pencil.ts";
import { clearOfRigid, countNear, lastUpTo } from "./count-near.ts";
import { type Density, estimatedAt, estimateShift } from "./density.ts";
import type { Edge } from "./edges.ts";
import { areCountsCostly } from "./placement.ts";
import { withSubstructure } from "./shortcuts/substructure.ts";
import type { SliceSolver } from "./slice-solver.ts";

/** A counted cut may miss its rank by this share of a part; two such errors leave the largest part within 1.2 of the mean. */
const TOLERATED_SHARE = 0.1;

/** An eighth of a model takes about a fifteenth of its time to count. A third placed the shifts no better. */
const SUBSTRUCTURE = { least: 0.06, most: 0.14 };

/** It is counted this often inside the range, but not once no step holds more than this share of the range. */
const DENSITY_COUNTS = 4;
const DENSITY_STEP_SHARE = 0.25;

/**
 * Where a substructure misses the true count by less than this share, a second count did not improve the cuts of a frame,
 * a plate or two solids. One that misses by more is not like the rest of the model, which is then counted until a count
 * lies in the middle half of the range.
 */
const MOST_DISAGREEMENT = 0.25;

/**
 * Costs in shares of a shift's modes. A part at the origin has no modes under it to slow its iteration, and one that ends
 * at a rank needs one more count.
 */
const SAVED_AT_ORIGIN = 0.25;
const CLOSING_COUNT = 0.2;

/** Neither changes a part by more than this share, so that short parts keep some modes. */
const MOST_CORRECTION = 0.2;

/**
 * An estimated cut stands if it misses its rank by no more than this share of a part, so none is three times the mean.
 * Neighbouring cuts tend to miss alike, by up to about this much with 16 parts, and moving one costs both its parts half again.
 */
const SLACK_SHARE = 0.8;

/** One more count takes as long as solving this many modes, or longer. */
const LEAST_SLACK = 12;

/** A part starts after `rank` modes, or about there if it has an `edge`. `from` is a count at or under its start. */
export interface Cut {
  readonly rank: number;
  readonly from: Checkpoint;
  readonly edge?: Edge;
}

const nearestTo = ({ intervals }: SliceSolver, rank: number): Checkpoint =>
  intervals.checkpoints.reduce((a, b) => (Math.abs(b.below - rank) < Math.abs(a.below - rank) ? b : a));

function cutAtCount(solver: SliceSolver, rank: number, tolerance: number): Cut {
  countNear(solver, { rank, tolerance });
  const from = nearestTo(solver, rank);
  return { rank: from.below, from };
}

/** Counts at the last rank, and in the middle of the steps that hold most of the range. */
function outline(solver: SliceSolver, first: number, last: number): void {
  const most = DENSITY_STEP_SHARE * (last - first);
  countNear(solver, { rank: last + most / 2, tolerance: most / 2, mostCounts: 1 });
  for (let counts = 0; counts < DENSITY_COUNTS; counts++) {
    const inside = solver.intervals.checkpoints
      .map(({ below }) => below)
      .filter((below) => below > first && below < last);
    const steps = [first, ...inside].map((low, at) => ({ low, modes: (inside[at] ?? last) - low }));
    const { low, modes } = steps.reduce((most, step) => (step.modes > most.modes ? step : most));
    if (modes <= most) return;
    countNear(solver, { rank: low + modes / 2, tolerance: 0, mostCounts: 1 });
  }
}

/** A substructure lacks the lowest modes most, so that it is also counted in the middle of a part that starts with them. */
function densityOf({ shifted, origin, settings }: SliceSolver, first: number, last: number, parts: number): Density {
  const sample = (part: SliceSolver, share: number): Density => {
    outline(part, share * first, share * last);
    if (!first) countNear(part, { rank: (share * last) / parts / 2, tolerance: 0, mostCounts: 1 });
    let modes = 0;
    return part.intervals.checkpoints.map(({ shift, below }) => {
      modes = Math.max(modes, below);
      return { shift, below: Math.round(modes / share) };
    });
  };
  if (origin.mass.kind === "indefinite") return [];
  return (
    shifted.tally.time("estimate", () => withSubstructure(shifted, origin.mass, settings, sample, SUBSTRUCTURE)) ?? []
  );
}

/** The density, set right by a true count near the end of the range. Without one, more true counts stand in. */
function estimateDensity(solver: SliceSolver, first: number, last: number, parts: number): Density {
  const density = densityOf(solver, first, last, parts);
  if (!density.length) {
    outline(solver, first, last);
    return density;
  }
  const modes = last - first;
  const tolerance = DENSITY_STEP_SHARE * modes;
  const rank = last - tolerance / 2;
  countNear(solver, { rank, tolerance, density, mostCounts: 1 });
  const { shift, below } = solver.intervals.checkpoints[solver.intervals.checkpoints.length - 1];
  if (!(Math.abs(estimatedAt(density, shift) - below) <= MOST_DISAGREEMENT * below))
    countNear(solver, { rank: first + modes / 2, tolerance, density, mostCounts: DENSITY_COUNTS });
  return density;
}

/**
 * The ranks after which the second and later parts start, if all are to take the same time. A density places the first
 * cut too roughly to give the first part its extra modes, and tends to place it late.
 */
export function balancedRanks(
  { settings, intervals }: SliceSolver,
  density: Density,
  first: number,
  last: number,
  parts: number,
): number[] {
  const modes = last - first;
  const inModes = (share: number): number =>
    Math.min(share * settings.modesPerShift, (MOST_CORRECTION * modes) / parts);
  const saved = first || density.length ? 0 : inModes(SAVED_AT_ORIGIN);
  const added = intervals.checkpoints.some(({ below }) => below === last) ? 0 : inModes(CLOSING_COUNT);
  return Array.from({ length: parts - 1 }, (_, at) => first + saved + ((modes - saved + added) * (at + 1)) / parts);
}

function cutByEstimate(
  solver: SliceSolver,
  density: Density,
  rank: number,
  ranks: Omit<Edge, "shift">,
): Cut | undefined {
  const estimate = estimateShift(solver.intervals.checkpoints, density, rank);
  if (estimate === undefined) return undefined;
  return { rank, from: lastUpTo(solver, ranks.least), edge: { shift: clearOfRigid(solver, estimate), ...ranks } };
}

/** The starts of the parts, the first being `from`. Clusters may leave fewer than `parts`. */
export function cutRange(
  solver: SliceSolver,
  from: Checkpoint,
  lastRank: number,
  parts: number,
): { cuts: Cut[]; density: Density } {
  const byEstimate = areCountsCostly(solver.shifted.problem.analysis);
  const cuts: Cut[] = [{ rank: from.below, from }];
  const modes = (lastRank - from.below) / parts;
  const density = byEstimate && parts > 1 ? estimateDensity(solver, from.below, lastRank, parts) : [];
  const slack = Math.max(LEAST_SLACK, Math.floor(SLACK_SHARE * modes));
  for (const rank of balancedRanks(solver, density, from.below, lastRank, parts)) {
    const whole = Math.round(rank);
    const ranks = { least: Math.max(from.below, whole - slack), most: Math.min(lastRank, whole + slack) };
    const estimated = byEstimate ? cutByEstimate(solver, density, whole, ranks) : undefined;
    const cut = estimated ?? cutAtCount(solver, rank, Math.max(0.5, TOLERATED_SHARE * modes));
    if (cut.rank > cuts[cuts.length - 1].rank && cut.rank < Math.min(lastRank, solver.total)) cuts.push(cut);
  }
  return { cuts, density };
}
