/** Factorizes the fronts of a branch, or those of the top, at the places that the schedule gives them. */

import type { Kernels } from "../kernels/kernels.ts";
import { TILE } from "../kernels/layout.ts";
import { release } from "../memory/allocate.ts";
import { sharedFloats } from "../memory/shared.ts";
import type { Team } from "../parallel/team.ts";
import { boundaryOf } from "./analysis.ts";
import { borrowRowLookup } from "./assemble.ts";
import { eliminateFront, type FrontTools } from "./eliminate.ts";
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
import { largestLength } from "./panel.ts";
import { NEGLIGIBLE, PIVOT_THRESHOLD } from "./pivoting.ts";
import type { Schedule, TreePart } from "./schedule.ts";
import { type Segment, SegmentBuilder, type SegmentStorage } from "./segment.ts";
import { runAlone, runTogether, type Steps } from "./steps.ts";

export interface FactorWork {
  readonly system: FactorInput;
  readonly schedule: Schedule;
  /** Per branch, and then per chain; absent where L is dropped. */
  readonly destinations?: readonly SegmentStorage[];
  /** 1 for each slot of the arena that is in use. */
  readonly taken: Int32Array;
  /** How many negative pivots to name. */
  readonly named: number;
}

export interface PartResult {
  readonly inertia: Inertia;
  readonly segment?: Segment;
}

export interface BranchResult extends PartResult {
  /** The contributions to the top that come with delayed pivots. */
  readonly handedUp: Contribution[];
}

/** A part while it is factorized. */
interface Progress extends FactorWork, FrontTools {
  readonly slotAt: number;
  readonly builder: SegmentBuilder;
  readonly d: Float64Array;
  /** By front, the contributions with delayed pivots that no parent has taken yet. */
  readonly waiting: Map<number, Contribution>;
  /** Delayed pivots make a front larger than its place in the arena. */
  overflow: Float64Array;
  /** How often a pivot was passed to a parent. */
  delays: number;
}

const contributionOf = ({ schedule, slotAt }: Progress, front: number): number =>
  schedule.contributionAt[front] + (schedule.handedUp[front] ? 0 : slotAt);

function* factorFront(progress: Progress, id: number): Steps<void> {
  const { kernels, system, schedule, slotAt, builder, d, waiting } = progress;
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
  const delayed = yield* eliminateFront(progress, front, builder);
  if (system.lowMemory) {
    giveBack(kernels, work, workAt, workLength);
    giveBack(kernels, panels, panelsAt, panelsLength);
  }
  if (!delayed) return;
  if (analysis.parent[id] < 0)
    throw new RangeError("the matrix holds values too large to factorize in double precision");
  waiting.set(id, { front: id, at: contributionAt, delayed });
  progress.delays += delayed.variables.length;
}

/** With more delays than this waiting, pivoting is the rule, and looking through them costs more than C saves. */
const MOST_WAITING = 64;

const NO_PANELS = new Float64Array(0);

/**
 * Nearly all fronts have one panel and stable pivots, and calling the kernels for each costs more than their arithmetic.
 * So C takes the first of these fronts for as long as they are such. Returns how many it took.
 */
function factorSmallFronts(progress: Progress, fronts: Int32Array): number {
  const { kernels, system, schedule, builder, waiting } = progress;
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

interface PartPlace extends Pick<Progress, "kernels" | "threads" | "slotAt" | "waiting"> {
  readonly storage?: SegmentStorage;
  /** The most pivots that can be delayed into the part. */
  readonly delayedInto: number;
}

function startPart(work: FactorWork, { pivots, rows }: TreePart, place: PartPlace): Progress {
  const { kernels, threads, slotAt, waiting, storage, delayedInto } = place;
  const floats = (length: number): Float64Array => (threads > 1 ? sharedFloats(length) : new Float64Array(length));
  const tools = { kernels, threads, largest: floats(largestLength(threads)), rowNames: new Int32Array(0) };
  const builder = new SegmentBuilder(kernels, pivots + delayedInto, rows, storage);
  const d = floats(2 * (pivots + delayedInto));
  return { ...work, ...tools, slotAt, builder, d, waiting, overflow: NO_PANELS, delays: 0 };
}

function finishPart({ kernels, system, named, builder, d, overflow, delays }: Progress): PartResult {
  if (overflow.length) release(kernels, overflow);
  const inertia = { ...inertiaOf(d, builder.pivotVariables, builder.pivots, named), delays };
  return { inertia, segment: builder.keepsPanels ? builder.finish(system.analysis.size, d) : undefined };
}

export function factorBranchIn(kernels: Kernels, work: FactorWork, branch: number, slotAt: number): BranchResult {
  const part = work.schedule.branches[branch];
  const { fronts } = part;
  const storage = work.destinations?.[branch];
  const progress = startPart(work, part, { kernels, threads: 1, slotAt, waiting: new Map(), storage, delayedInto: 0 });
  for (let at = 0; at < fronts.length; at++) {
    at += factorSmallFronts(progress, fronts.subarray(at));
    if (at < fronts.length) runAlone(kernels, factorFront(progress, fronts[at]));
  }
  return { ...finishPart(progress), handedUp: [...progress.waiting.values()] };
}

/** Takes the top wave by wave, and returns what each chain gave. */
export function factorTop(team: Team, work: FactorWork, handedIn: readonly Contribution[]): PartResult[] {
  const { branches, chains, waves } = work.schedule;
  const waiting = new Map(handedIn.map((contribution) => [contribution.front, contribution]));
  const started: Progress[] = [];
  const results: PartResult[] = [];
  const chainOf = new Map(chains.flatMap(({ fronts }, chain) => Array.from(fronts, (front) => [front, chain])));
  // A chain starts once all chains under it have ended, so what is delayed into it is waiting by then.
  const start = (chain: number): Progress => {
    const delayedInto = [...waiting.values()].reduce((sum, { delayed }) => sum + (delayed?.variables.length ?? 0), 0);
    const storage = work.destinations?.[branches.length + chain];
    const place = { kernels: team.kernels, threads: team.size, slotAt: 0, waiting, storage, delayedInto };
    return startPart(work, chains[chain], place);
  };
  function* factorInChain(front: number): Steps<void> {
    const chain = chainOf.get(front) ?? 0;
    started[chain] ??= start(chain);
    yield* factorFront(started[chain], front);
    if (front === chains[chain].fronts.at(-1)) results[chain] = finishPart(started[chain]);
  }
  for (const wave of waves) runTogether(team, wave.map(factorInChain));
  return results;
}
