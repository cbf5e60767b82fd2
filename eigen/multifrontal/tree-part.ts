/** Factorizes the fronts of one branch, or of the top, in their postorder, at the places that the schedule gives them. */

import type { Kernels } from "../kernels/kernels.ts";
import { TILE } from "../kernels/layout.ts";
import { release } from "../memory/allocate.ts";
import { sharedFloats } from "../memory/shared.ts";
import type { Team } from "../parallel/team.ts";
import { boundaryOf } from "./analysis.ts";
import { borrowRowLookup } from "./assemble.ts";
import { eliminateFront } from "./eliminate.ts";
import {
  arrayAt,
  type Contribution,
  type FactorInput,
  frontHeight,
  offsetAt,
  plannedFactorLength,
  trapezoidLength,
} from "./front.ts";
import { type Inertia, inertiaOf } from "./inertia.ts";
import { giveBack } from "./low-memory.ts";
import { NEGLIGIBLE, PIVOT_THRESHOLD } from "./pivoting.ts";
import type { Schedule, TreePart } from "./schedule.ts";
import { type Segment, SegmentBuilder, type SegmentStorage } from "./segment.ts";

export interface FactorWork {
  readonly system: FactorInput;
  readonly schedule: Schedule;
  /** Per branch, and last for the top; absent where L is dropped. */
  readonly destinations?: readonly SegmentStorage[];
  /** 1 for each slot of the arena that is in use. */
  readonly taken: Int32Array;
  /** How many negative pivots to name. */
  readonly named: number;
}

export interface PartResult {
  readonly inertia: Inertia;
  readonly segment?: Segment;
  /** The contributions to the top that come with delayed pivots. */
  readonly handedUp: Contribution[];
}

/** A part while it is factorized. */
interface Progress extends Pick<FactorWork, "system" | "schedule"> {
  readonly slotAt: number;
  readonly builder: SegmentBuilder;
  readonly d: Float64Array;
  /** By front, the contributions with delayed pivots that no parent has taken yet. */
  readonly waiting: Map<number, Contribution>;
  /** Delayed pivots make a front larger than its place in the arena. */
  overflow: Float64Array;
}

const contributionOf = ({ schedule, slotAt }: Progress, front: number): number =>
  schedule.contributionAt[front] + (schedule.handedUp[front] ? 0 : slotAt);

/** Returns the number of pivots that the front delays. */
function factorFront(team: Team, progress: Progress, id: number): number {
  const { system, schedule, slotAt, builder, d, waiting } = progress;
  const { analysis } = system;
  const own = analysis.pivots[id];
  const boundary = boundaryOf(analysis, id);
  const children: Contribution[] = [];
  let summed = own;
  for (let child = analysis.firstChild[id]; child >= 0; child = analysis.nextSibling[child]) {
    const delayed = waiting.get(child)?.delayed;
    waiting.delete(child);
    children.push({ front: child, at: contributionOf(progress, child), delayed });
    summed += delayed?.variables.length ?? 0;
  }
  const height = frontHeight(summed, boundary);
  const workLength = trapezoidLength(summed, height);
  const panelsLength = plannedFactorLength(summed, boundary);
  const isPlanned = summed === own;
  if (!isPlanned && progress.overflow.length < workLength + panelsLength)
    progress.overflow = sharedFloats(2 * (workLength + panelsLength));
  const planned = slotAt + schedule.workAt[id];
  const work = isPlanned ? arrayAt(system, planned) : progress.overflow;
  const workAt = isPlanned ? offsetAt(system, planned) : 0;
  const panels = isPlanned ? arrayAt(system, planned + workLength) : progress.overflow;
  const panelsAt = isPlanned ? offsetAt(system, planned + workLength) : workLength;
  const contributionAt = contributionOf(progress, id);
  builder.startFront(panels, panelsAt, panelsLength);
  const dAt = 2 * builder.pivots;
  const front = { system, id, children, summed, boundary, height, work, workAt, contributionAt, d, dAt };
  const delayed = eliminateFront(team, front, builder);
  if (system.lowMemory) {
    giveBack(team.kernels, work, workAt, workLength);
    giveBack(team.kernels, panels, panelsAt, panelsLength);
  }
  if (!delayed) return 0;
  if (analysis.parent[id] < 0)
    throw new RangeError("the matrix holds values too large to factorize in double precision");
  waiting.set(id, { front: id, at: contributionAt, delayed });
  return delayed.variables.length;
}

/** With more delays than this waiting, pivoting is the rule, and looking through them costs more than C saves. */
const MOST_WAITING = 64;

const NO_PANELS = new Float64Array(0);

/**
 * Nearly all fronts have one panel and stable pivots, and calling the kernels for each costs more than their arithmetic.
 * So C takes the first of these fronts for as long as they are such. Returns how many it took.
 */
function factorSmallFronts(kernels: Kernels, progress: Progress, fronts: Int32Array): number {
  const { system, schedule, builder, waiting } = progress;
  const { analysis, arena } = system;
  const isPlain = arena.length === 1 && !system.lowMemory && waiting.size <= MOST_WAITING;
  const panels = builder.keepsPanels ? builder.freeInMemory() : NO_PANELS;
  if (!kernels.eliminateSmallFronts || !isPlain || !panels || analysis.pivots[fronts[0]] > TILE) return 0;
  let stop = analysis.parent.length;
  for (const front of waiting.keys())
    if (analysis.parent[front] >= fronts[0]) stop = Math.min(stop, analysis.parent[front]);
  const done = kernels.eliminateSmallFronts(
    fronts,
    stop,
    analysis.pivots,
    analysis.rowStart,
    analysis.rows,
    analysis.inParent,
    analysis.firstChild,
    analysis.nextSibling,
    schedule.contributionAt,
    schedule.workAt,
    schedule.handedUp,
    progress.slotAt,
    arena[0],
    system.scale,
    borrowRowLookup(analysis.size),
    progress.d.subarray(2 * builder.pivots),
    builder.keepsPanels,
    panels,
    NEGLIGIBLE,
    1 / PIVOT_THRESHOLD,
    ...system.terms.flatMap(({ matrix, weight }) => [matrix.start, matrix.index, matrix.values, weight]),
  );
  for (let k = 0; k < done; k++) builder.addWhole(analysis, fronts[k]);
  return done;
}

export function factorPart(
  team: Team,
  { system, schedule, named }: FactorWork,
  { fronts, pivots, rows }: TreePart,
  storage: SegmentStorage | undefined,
  slotAt: number,
  handedIn: Contribution[],
): PartResult {
  const waiting = new Map(handedIn.map((contribution) => [contribution.front, contribution]));
  const mostPivots = handedIn.reduce((sum, { delayed }) => sum + (delayed?.variables.length ?? 0), pivots);
  const builder = new SegmentBuilder(team.kernels, mostPivots, rows, storage);
  const d = team.size > 1 ? sharedFloats(2 * mostPivots) : new Float64Array(2 * mostPivots);
  const progress: Progress = { system, schedule, slotAt, builder, d, waiting, overflow: NO_PANELS };
  let delays = 0;
  for (let at = 0; at < fronts.length; at++) {
    if (team.size === 1) at += factorSmallFronts(team.kernels, progress, fronts.subarray(at));
    if (at < fronts.length) delays += factorFront(team, progress, fronts[at]);
  }
  if (progress.overflow.length) release(team.kernels, progress.overflow);
  const inertia = { ...inertiaOf(d, builder.pivotVariables, builder.pivots, named), delays };
  return { inertia, segment: storage && builder.finish(system.analysis.size, d), handedUp: [...waiting.values()] };
}
