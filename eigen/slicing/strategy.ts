/**
 * The shift strategy, after Grimes, Lewis and Simon 1994. A range between two Sturm counts is a trust interval once
 *
 *     the accepted pairs inside it = the count at its upper end − the count at its lower end.
 *
 * Each round takes the lowest range that is not, factors at a shift inside it, and iterates there. A stall, a missed
 * copy of a repeated mode or a rejected vector only leaves a range that lacks modes, so the same rules repair it.
 *
 * `nextAction` chooses a step and `recordStep` notes its outcome. Both are pure; slice-solver.ts does the work.
 */

import type { Goal } from "../methods/method.ts";
import type { Checkpoint } from "../pencil/shifted-pencil.ts";
import { aimCarriedShift, aimShift, bisect, justAbove, openingModes, type Shortfall, STRETCH } from "./placement.ts";
import { type AcceptedPair, eigenvalueOf, type TrustIntervals } from "./trust-intervals.ts";

/** What is known of the spectrum. `total` is the number of modes, infinite until the largest shift has been counted. */
export interface SliceState {
  readonly intervals: TrustIntervals;
  readonly total: number;
  /** The shift of the factor in use. */
  readonly factorShift?: number;
  readonly originShift: number;
  readonly largestShift: number;
  readonly nearZero: number;
  readonly modesPerShift: number;
  /** Whether a run can leave its unconverged vectors for the next, and whether the last one did. */
  readonly mayCarry: boolean;
  readonly isCarrying: boolean;
}

export interface SliceRequest {
  readonly start: Checkpoint;
  readonly lastRank: number;
  /** The last mode that this and the following slices need. */
  readonly finalRank: number;
  /** Without this, the count at the upper end is taken from the modes found. */
  readonly proving: boolean;
  /** How many members the request can use of a cluster that starts above this many modes. */
  readonly usedOfCluster: (below: number) => number;
}

/** The range that a round works on, from `checkpoints[at]` to the next, as it stood when the round began. */
interface OpenRange extends Shortfall, Pick<SliceRequest, "finalRank"> {
  readonly checkpoints: readonly Checkpoint[];
  readonly at: number;
  /** The last mode that the slice needs, and the pairs accepted in the range so far. */
  readonly rank: number;
  readonly inside: readonly AcceptedPair[];
  /** The history's `recounts`, with the tries of this round. */
  readonly recounts: number;
}

export type Target = Pick<Goal, "shift" | "lower" | "upper" | "below" | "above">;
type Result = { accepted: readonly AcceptedPair[]; rejected: number; estimates: readonly number[]; dominated: boolean };

/**
 * Each of these gives a count. "factor" keeps the factor to iterate with, "count rigid" asks whether a range holds
 * rigid modes alone, and "move start" takes the slice's lower end away from a mode.
 */
type Counting =
  | { kind: "factor" | "count" | "count rigid"; shift: number; away?: -1; range: OpenRange }
  | { kind: "move start"; shift: number; away: -1 };
type Iterating = {
  kind: "iterate";
  target: Target;
  range?: OpenRange /** The modes left for later runs. */;
  later: number;
};
/** These need no matrix: take a count from the pairs found, leave a shift unused, or distrust counts near modes more. */
type Bookkeeping =
  | { kind: "assume count"; checkpoint: Checkpoint; range: OpenRange }
  | { kind: "drop shift"; range: OpenRange }
  | { kind: "widen bounds"; safetyFactor: number };
export type SliceWork = Counting | Iterating | Bookkeeping;

/** The slice leaves out its last `unused` pairs, and `unsolved` modes in all. If `isOpen`, it lacks its upper count. */
type Ends = { checkpoints: readonly Checkpoint[]; unused?: number; unsolved?: number; isOpen?: boolean };
export type SliceEnding = ({ kind: "done" } | { kind: "give up" }) & Ends;
export type Action = SliceWork | SliceEnding;

/** An action that was carried out, with its outcome. */
export type SliceStep = (Counting & { count: Checkpoint }) | (Iterating & { result: Result }) | Bookkeeping;

export interface History {
  /** In this slice: the last step, the lower end if it has moved, and the tries at a count beside the last mode. */
  readonly previous?: SliceStep;
  readonly movedStart?: Checkpoint;
  readonly recounts: number;
  /** In a row: runs that added no mode to their range, runs that had only rejected vectors, and dropped shifts. */
  readonly stalls: number;
  readonly rejections: number;
  readonly overshoots: number;
  /** The shift of a factor that is not worth another run. */
  readonly spentShift?: number;
  /** These tell the density of modes: the last run's unconverged Ritz values, and the last eigenvalues of earlier slices. */
  readonly estimates: readonly number[];
  readonly earlier: readonly number[];
}

export const NO_HISTORY: History = { recounts: 0, stalls: 0, rejections: 0, overshoots: 0, estimates: [], earlier: [] };

/** A count that proves this share of `modesPerShift` ends a slice, which then needs no count of its own. */
const LEAST_SLICE_SHARE = 0.5;

/** A count beside a mode lies this many error bounds from it: too close for the next mode to slip between them often. */
const END_BOUNDS = 10;

/** Each further try at that count follows a newly found mode that spoiled the last. */
const MOST_RECOUNTS = 100;

/** A cluster is solved whole, so that its basis can be chosen, unless that takes this many modes that nobody asked for. */
const MOST_UNUSED_OF_CLUSTER = 200;

/** The shift counted after the rigid modes lies far above them. Only rigid modes lie under it if this share of it has the same count. */
const RIGID_SHARE_OF_END = 0.1;

/** A count may be wrong for a mode close to it. So stalls widen the error bounds, three times, before they end a slice. */
const STALLS_PER_WIDENING = 10;
const MOST_STALLS = 40;
const WIDENING = 30;
const MOST_SAFETY_FACTOR = WIDENING ** 3;

/** A shift with too many missing modes under it is dropped this often; then they are taken to be one cluster. */
const MOST_OVERSHOOTS = 3;

/** A factor at the edge of a range serves it at about twice the solves, which pays up to this share of `modesPerShift`. */
export const ONE_SIDED_SHARE = 0.5;

/** Up to this share of `modesPerShift`, finding the modes up to an existing count is cheaper than a new count. */
const SPARE_SHARE = 0.125;

/** A carried basis takes this many times `modesPerShift` under its shift, rather than waste the factor. */
const CARRIED_STRETCH = 1.8;

/** Locked modes leave errors of ε times their θ, so a shift serves modes at most this much further away than they. */
const WIDEST_LOCKED_RANGE = 1e12;

export function nextAction(state: SliceState, request: SliceRequest, history: History): Action {
  const { intervals, modesPerShift } = state;
  const { previous, stalls, recounts, movedStart: from = request.start } = history;
  // A round that began with a factorization goes on with its count.
  if (previous?.kind === "factor") return iterateAt(state, history, previous.range, previous.count);
  if (previous?.kind === "count rigid") {
    const { range, count } = previous;
    return count.below === range.high?.below ? cutCluster(state, request, history, range) : seek(state, history, range);
  }
  if (previous?.kind === "iterate" && stalls > 0 && stalls % STALLS_PER_WIDENING === 0) return widenBounds(state);
  if (previous?.kind !== "move start" && from.below > 0 && !intervals.isClear(from.shift))
    return { kind: "move start", shift: intervals.clearOf(from.shift, -1, END_BOUNDS), away: -1 };

  const rank = Math.min(request.lastRank, state.total);
  const checkpoints = intervals.clearFrom(from);
  const at = intervals.lastTrusted(checkpoints, rank);
  const low = checkpoints[at];
  if (low.below >= rank || low.below - request.start.below >= LEAST_SLICE_SHARE * modesPerShift)
    return { kind: "done", checkpoints: checkpoints.slice(0, at + 1) };

  const rangeTo = (high: Checkpoint | undefined): OpenRange => {
    const inside = intervals.between(low, high?.shift ?? Infinity);
    const missing = high ? intervals.missing(low, high) : Infinity;
    const isCheapToFinish = high && high.below - rank <= SPARE_SHARE * modesPerShift;
    const wanted = isCheapToFinish ? missing : rank - low.below - inside.length;
    return { checkpoints, at, low, high, rank, finalRank: request.finalRank, inside, wanted, missing, recounts };
  };
  // Repairs and the close of a slice keep to the next count.
  const widened = stalls || recounts ? undefined : rangeTo(endOfRange(state, checkpoints.slice(at), rank));
  const range = widened && widened.wanted > 0 ? widened : rangeTo(checkpoints.at(at + 1));
  if (range.missing < 0) return intervals.safetyFactor < MOST_SAFETY_FACTOR ? widenBounds(state) : giveUp(range);
  return range.wanted > 0 ? seek(state, history, range) : closeSlice(state, request, history, range);
}

/** The next count, or a later one where the next would end a range of too few modes for a shift of its own. */
function endOfRange({ intervals, modesPerShift }: SliceState, [low, ...later]: readonly Checkpoint[], rank: number) {
  const isTooSmall = (high: Checkpoint): boolean => {
    const missing = intervals.missing(low, high);
    return high.below < rank && missing > 0 && missing < LEAST_SLICE_SHARE * modesPerShift;
  };
  return later.find((high) => !isTooSmall(high)) ?? later.at(-1);
}

function widenBounds({ intervals }: SliceState): Action {
  return { kind: "widen bounds", safetyFactor: Math.min(MOST_SAFETY_FACTOR, intervals.safetyFactor * WIDENING) };
}

/** The slice ends at the first count past its rank, so that verification can say what is missing. */
function giveUp({ checkpoints, rank }: OpenRange): Action {
  const end = checkpoints.findIndex(({ below }) => below >= rank);
  return { kind: "give up", checkpoints: end < 0 ? checkpoints : checkpoints.slice(0, end + 1), isOpen: end < 0 };
}

const lastNeeded = ({ inside, rank, low }: OpenRange): AcceptedPair => inside[rank - low.below - 1];

/** Enough pairs are accepted, but no count proves them: count just above the last, or else finish the whole range. */
function closeSlice(state: SliceState, request: SliceRequest, history: History, open: OpenRange): Action {
  const { intervals } = state;
  const { low, high, inside, recounts } = open;
  const range = { ...open, wanted: open.missing, recounts: recounts + 1 };
  const last = lastNeeded(range);
  const shift = intervals.clearOf(eigenvalueOf(last), 1, END_BOUNDS);
  const isInside = intervals.clearOf(shift, 1, 2 * END_BOUNDS) < (high?.shift ?? state.largestShift);
  if (isInside && recounts < MOST_RECOUNTS) {
    // Only a count shows that a repeated mode has no further copies.
    const isCopy = (pair: AcceptedPair): boolean =>
      pair !== last && Math.abs(eigenvalueOf(pair) - eigenvalueOf(last)) < intervals.errorBound(last);
    if (request.proving || inside.some(isCopy)) return { kind: "count", shift, range };
    const below = low.below + intervals.between(low, shift).length;
    return { kind: "assume count", checkpoint: { shift, below }, range };
  }
  if (!high) return giveUp(range);
  const unused = high.below - low.below - request.usedOfCluster(low.below);
  if (unused <= MOST_UNUSED_OF_CLUSTER) return seek(state, history, range);
  if (last.mayBeZero) return { kind: "count rigid", shift: RIGID_SHARE_OF_END * high.shift, range };
  return cutCluster(state, request, history, range);
}

/** Of a very large cluster only the members in use are solved for: counts close on both sides show where the rest lie. */
function cutCluster(state: SliceState, request: SliceRequest, history: History, open: OpenRange): Action {
  const { checkpoints, at, low, inside, missing, recounts } = open;
  const wanted = request.usedOfCluster(low.below) - inside.length;
  const range = { ...open, wanted, recounts: recounts + 1 };
  const shift = state.intervals.clearOf(eigenvalueOf(lastNeeded(range)), -1, END_BOUNDS);
  const isInside = state.intervals.clearOf(shift, -1, 2 * END_BOUNDS) > low.shift;
  if (isInside && recounts < MOST_RECOUNTS) return { kind: "count", shift, away: -1, range };
  if (wanted > 0) return seek(state, history, range);
  return { kind: "done", checkpoints: checkpoints.slice(0, at + 2), unused: -wanted, unsolved: missing - wanted };
}

/** The range lacks modes: run again with the factor in use, or place a new shift. After a stall, every other one bisects. */
function seek(state: SliceState, history: History, range: OpenRange): Action {
  const { intervals, factorShift, largestShift, modesPerShift, nearZero, isCarrying } = state;
  const { low, high, missing } = range;
  const { stalls } = history;
  if (stalls >= MOST_STALLS) return giveUp(range);
  const inUse = [low, high].find((end) => end?.shift === factorShift);
  const isOneSided = factorShift !== state.originShift && !history.estimates.length;
  if (inUse && factorShift !== history.spentShift && !(isOneSided && missing > ONE_SIDED_SHARE * modesPerShift))
    return iterateAt(state, history, range, inUse);
  // Stalls with no count above may mean that no more modes exist.
  if (!high && stalls > 1 && state.total === Infinity) return { kind: "count", shift: largestShift, range };
  const ceiling = high?.shift ?? largestShift;
  const found = [...history.earlier, ...intervals.found.map(eigenvalueOf)].filter((value) => value < ceiling);
  found.sort((a, b) => a - b);
  const estimates = history.estimates.filter((value) => value > low.shift && value < ceiling);
  const middle = bisect(low.shift, ceiling, nearZero);
  const carried = isCarrying && !stalls ? aimCarriedShift(range, estimates, modesPerShift) : undefined;
  if (carried !== undefined && carried !== history.spentShift) return { kind: "factor", shift: carried, range };
  const aimed = stalls % 2 && high ? undefined : aimShift(range, found, estimates, modesPerShift, nearZero);
  const shift = aimed ?? (high || stalls ? middle : low.shift);
  return { kind: "factor", shift: shift < ceiling ? shift : middle, range };
}

/** How many of the `beyond` modes over a shift its run seeks, beside the `below` under it. */
function modesAbove({ modesPerShift, mayCarry }: SliceState, stalls: number, below: number, beyond: number): number {
  if (below + beyond <= STRETCH * modesPerShift) return beyond;
  const usual = mayCarry && !stalls ? openingModes(modesPerShift) : modesPerShift;
  return Math.min(beyond, Math.max(0, usual - below));
}

/** How many modes a run at `here` seeks on each side, and how far. After a stall it keeps to the nearest counts. */
function iterateAt(state: SliceState, history: History, range: OpenRange, here: Checkpoint): Action {
  const { intervals, modesPerShift, isCarrying } = state;
  const { checkpoints, at, low, rank, inside, wanted } = range;
  const { stalls, overshoots } = history;
  const most = (isCarrying ? CARRIED_STRETCH : STRETCH) * modesPerShift;
  const lacking = here.shift > low.shift ? Math.max(0, intervals.missing(low, here)) : 0;
  if (lacking > most && overshoots < MOST_OVERSHOOTS) return { kind: "drop shift", range };
  const end = checkpoints.find(({ shift, below }) => shift > here.shift && (stalls > 0 || below >= rank));
  const upper = end?.shift ?? Infinity;
  const lastWanted = Math.max(Math.min(rank, end?.below ?? Infinity), low.below + inside.length + wanted);
  const reached = here.below + intervals.between(here, upper).length;
  const below = Math.min(lacking, Math.ceil(most));
  const above = modesAbove(state, stalls, below, Math.max(0, lastWanted - reached));
  // The modes between `lower` and the shift are locked, so that they do not converge again.
  let first = here.shift > low.shift ? at : Math.max(0, at - 1);
  while (first > 0 && !stalls && low.below - checkpoints[first - 1].below <= modesPerShift / 2) first--;
  const isClosing = isCarrying && below > 0 && !above && here.below >= range.finalRank;
  const { shift } = here;
  const lower = checkpoints[first].shift;
  const target = { shift, lower, upper: isClosing ? Math.min(upper, justAbove(shift, low.shift)) : upper };
  const later = Math.max(0, range.finalRank - reached - above);
  return { kind: "iterate", target: { ...target, below, above: below + above ? above : 1 }, range, later };
}

/**
 * The same factor is worth another run where the modes that held it back are now locked: ones that dominated the
 * rest, or copies of a repeated mode, of which a run finds only as many as it has start vectors.
 */
function isWorthAnotherRun({ intervals }: SliceState, { shift, lower, below }: Target, result: Result): boolean {
  const { accepted, rejected, estimates, dominated } = result;
  if (!accepted.length || rejected) return false;
  const nearest = (values: readonly number[]): number =>
    values.reduce((least, value) => Math.min(least, Math.abs(value - shift)), Infinity);
  if (dominated) return nearest(estimates) < WIDEST_LOCKED_RANGE * nearest(intervals.found.map(eigenvalueOf));
  return accepted.map(eigenvalueOf).filter((value) => value > lower && value < shift).length < below;
}

/** The history after a step. `state` already holds the step's count or pairs. */
export function recordStep(state: SliceState, history: History, step: SliceStep): History {
  const range = "range" in step ? step.range : undefined;
  const next = { ...history, previous: step, recounts: range?.recounts ?? history.recounts };
  if (step.kind === "move start") return { ...next, movedStart: step.count };
  if (step.kind === "drop shift") return { ...next, overshoots: next.overshoots + 1, spentShift: state.factorShift };
  if (step.kind !== "iterate") return next;
  const { accepted, rejected, estimates } = step.result;
  const low = range?.low.shift ?? -Infinity;
  const high = range?.high?.shift ?? Infinity;
  const stalls = accepted.map(eigenvalueOf).some((value) => value > low && value < high) ? 0 : next.stalls + 1;
  const rejections = rejected ? next.rejections + Number(!accepted.length) : 0;
  const spentShift = isWorthAnotherRun(state, step.target, step.result) ? undefined : state.factorShift;
  return { ...next, stalls, rejections, overshoots: 0, spentShift, estimates };
}

/** The history that a slice starts with, after one that gave these modes. */
export function recordSlice({ modesPerShift }: SliceState, history: History, modes: readonly AcceptedPair[]): History {
  const earlier = [...history.earlier, ...modes.map(eigenvalueOf)].slice(-modesPerShift);
  return { ...history, previous: undefined, movedStart: undefined, recounts: 0, stalls: 0, earlier };
}
