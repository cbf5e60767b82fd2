/** Solves slices of the spectrum and proves them complete, by carrying out the actions that strategy.ts chooses. */

import type { Checkpoint, ShiftedPencil } from "../pencil/shifted-pencil.ts";
import {
  carriedVectors,
  type Eigenpair,
  Iteration,
  type IterationResult,
  type Settings,
  tolerancesFor,
} from "./iteration.ts";
import { findOrigin, type Origin, shiftUnderZero } from "./origin.ts";
import type { SliceEnding, SliceRequest, SliceState, SliceStep, SliceWork, Target } from "./strategy.ts";
import { NO_HISTORY, nextAction, recordSlice, recordStep } from "./strategy.ts";
import { eigenvalueOf, TrustIntervals } from "./trust-intervals.ts";

export interface SolvedSlice {
  /** The counts at its two ends and at the clear shifts between them, ascending. */
  readonly checkpoints: readonly Checkpoint[];
  readonly modes: readonly Eigenpair[];
  /** The members of a large cluster between the last two counts that are not among `modes`. */
  readonly unsolved?: number;
}

/** A target is often a mode, which would dominate all others; so the shift stands this share beside it, and may run again. */
const BESIDE_TARGET = 1.3e-3;
const MOST_RUNS_NEAR_TARGET = 3;

/** In a smaller model the Krylov space soon spans all modes, and leaves no vectors to carry to the next shift. */
const LEAST_MASSES_TO_OPEN = 500;

export class SliceSolver {
  readonly intervals: TrustIntervals<Eigenpair>;
  readonly iteration: Iteration;
  /** The number of modes that exist, once a count at the largest shift has shown it. */
  total = Infinity;
  private history = NO_HISTORY;

  constructor(
    readonly shifted: ShiftedPencil,
    public origin: Origin,
    readonly settings: Settings,
    private readonly onModes: (count: number) => void = () => {},
  ) {
    shifted.offset = origin.offset;
    shifted.hasIndefiniteMass = origin.mass.kind === "indefinite";
    this.intervals = new TrustIntervals(!shifted.hasIndefiniteMass);
    this.intervals.addCheckpoint({ shift: origin.shift, below: 0 });
    this.iteration = new Iteration(shifted, origin, settings);
  }

  /**
   * The modes from a checkpoint up to a rank, or to the last that exists; or only up to a shift on the way, once its
   * count proves enough of them. Both ends move outward as far as it takes to clear a cluster.
   * With `strict`, the iteration goes as far as rounding allows.
   */
  solve(request: SliceRequest, strict: boolean): SolvedSlice {
    this.intervals.addCheckpoint(request.start);
    if (request.lastRank > this.shifted.pencil.massive - this.origin.offset) this.count(this.shifted.largestShift);
    for (;;) {
      const action = nextAction(this.state, request, this.history);
      if (action.kind === "done" || action.kind === "give up") return this.takeSlice(action);
      this.record(this.carryOut(action, strict));
    }
  }

  /** The count at a shift, if need be by a factorization. With `keep`, that factor is the next to iterate with. */
  count(shift: number, away: 1 | -1 = 1, keep = false): Checkpoint {
    const { intervals, origin, shifted } = this;
    const within = Math.min(Math.max(shift, origin.shift), shifted.largestShift);
    const known = intervals.checkpoints.find((checkpoint) => checkpoint.shift === within);
    const keeping = keep && within < shifted.largestShift;
    if (known && (!keeping || shifted.current?.shift === within)) return known;
    return this.adopt(shifted.checkpoint(within, keeping, away));
  }

  /** Takes a count that is known already. */
  adopt(checkpoint: Checkpoint): Checkpoint {
    if (checkpoint.shift >= this.shifted.largestShift) this.total = checkpoint.below;
    return this.intervals.addCheckpoint(checkpoint);
  }

  add(pairs: readonly Eigenpair[]): void {
    this.intervals.addModes(pairs);
    this.onModes(pairs.length);
  }

  /** Replaces an origin that was only assumed, and returns the new one's count. */
  settle(origin = findOrigin(this.shifted, this.origin.mass)): Checkpoint {
    const { intervals } = this;
    intervals.checkpoints = intervals.checkpoints.filter(({ shift }) => shift !== this.origin.shift);
    this.origin = origin;
    return intervals.addCheckpoint({ shift: origin.shift, below: 0 });
  }

  /** A count that a slice may start from: this one, unless it is only that of an assumed origin. */
  proved(count: Checkpoint): Checkpoint {
    return this.origin.isAssumed && count.shift <= this.origin.shift ? this.settle() : count;
  }

  /** One run with the factor in use, outside any slice. `later` modes are left for further runs. */
  seek(target: Target, later: number): void {
    this.record(this.carryOut({ kind: "iterate", target, later }, false));
  }

  get mayOpen(): boolean {
    return this.iteration.mayCarry && this.shifted.pencil.massive >= LEAST_MASSES_TO_OPEN;
  }

  /** A short run for the first modes above a counted shift, whose basis the run at a higher shift goes on from. */
  open(at: number, upper: number, modes: number): void {
    const { shift } = this.count(at, 1, true);
    if (this.shifted.current?.shift === shift)
      this.seek({ shift, lower: shift, upper, below: 0, above: modes }, Infinity);
  }

  /** Finds about `count` modes on both sides of a target, and returns their eigenvalues with estimates of the next. */
  eigenvaluesNear(target: number, count: number): number[] {
    const { intervals } = this;
    const here = this.count(target + BESIDE_TARGET * Math.abs(target), 1, true);
    const wanted = Math.min(count + 1, this.settings.modesPerShift);
    const half = Math.min(here.below, Math.ceil(wanted / 2));
    const around = { shift: here.shift, lower: this.origin.shift, upper: Infinity, above: Math.max(1, wanted - half) };
    for (let runs = 0; runs < MOST_RUNS_NEAR_TARGET && this.shifted.current?.shift === here.shift; runs++) {
      const lacking = here.below - intervals.found.filter((pair) => eigenvalueOf(pair) < here.shift).length;
      const below = Math.max(0, Math.min(half, lacking));
      this.seek({ ...around, below }, 0);
      if (intervals.found.length >= wanted || this.history.spentShift === here.shift) break;
    }
    this.history = recordSlice(this.state, this.history, []);
    return [...intervals.found.map(eigenvalueOf), ...this.history.estimates];
  }

  /** Gives back the memory of the factor, the iteration and the modes that no slice took. */
  rest(): void {
    this.shifted.rest();
    this.recycle(this.intervals.takeUpTo(Infinity));
    this.iteration.pool.rest();
  }

  /** Takes back the vectors of modes that are of no further use. */
  recycle(modes: readonly Eigenpair[]): void {
    this.iteration.pool.recycle(modes.map((pair) => pair.vector));
  }

  get state(): SliceState {
    const { intervals, total, origin, settings } = this;
    const { current, largestShift, pencil } = this.shifted;
    const shifts = { factorShift: current?.shift, originShift: origin.shift, largestShift };
    const { modesPerShift } = settings;
    const { mayCarry, isCarrying } = this.iteration;
    return { intervals, total, ...shifts, nearZero: -shiftUnderZero(pencil), modesPerShift, mayCarry, isCarrying };
  }

  private carryOut(action: SliceWork, strict: boolean): SliceStep {
    if (action.kind === "move start") return { ...action, count: this.proved(this.count(action.shift, action.away)) };
    if ("shift" in action) return { ...action, count: this.count(action.shift, action.away, action.kind === "factor") };
    if (action.kind === "iterate") return { ...action, result: this.iterate(action.target, strict, action.later) };
    if (action.kind === "assume count") this.intervals.addCheckpoint(action.checkpoint);
    if (action.kind === "widen bounds") this.intervals.safetyFactor = action.safetyFactor;
    return action;
  }

  private record(step: SliceStep): void {
    this.history = recordStep(this.state, this.history, step);
    if (step.kind === "iterate") this.shifted.refining = this.history.rejections > 0;
  }

  /** Runs the method with the factor in use. The pairs within the target are locked, and the others kept out. */
  private iterate(target: Target, strict: boolean, later: number): IterationResult {
    const { intervals, origin, shifted } = this;
    const { shift, lower, upper } = target;
    const isNear = (value: number): boolean => (value > lower || lower === shift) && value < upper;
    const locked = intervals.found.filter((pair) => isNear(eigenvalueOf(pair)));
    const unlocked = intervals.found.map(eigenvalueOf).filter((value) => !isNear(value));
    const under = unlocked.findLast((value) => value <= lower) ?? -Infinity;
    const over = unlocked.find((value) => value >= upper) ?? Infinity;
    const floor = Math.max((under + lower) / 2, shifted.hasIndefiniteMass ? origin.shift : -Infinity);
    const ceiling = Math.min((over + upper) / 2, shifted.largestShift);
    const { rejections, stalls } = this.history;
    const { tolerance, limit } = tolerancesFor(this.settings, strict, rejections);
    const isRepair = strict || rejections > 0 || stalls > 0;
    const roundoff = isRepair ? 0 : Number.EPSILON * shifted.pencil.typicalEigenvalue;
    const carry = later && !isRepair && this.iteration.mayCarry ? carriedVectors(this.settings, later) : 0;
    const goal = { ...target, floor, ceiling, tolerance, roundoff, carry };
    const result = this.iteration.run(goal, locked, limit, !isRepair);
    this.add(result.accepted);
    return result;
  }

  /** Takes the pairs of a finished slice out of the trust intervals. */
  private takeSlice({ checkpoints: known, isOpen, unused = 0, unsolved = 0 }: SliceEnding): SolvedSlice {
    const checkpoints = isOpen ? [...known, this.count(this.shifted.largestShift)] : known;
    const end = checkpoints[checkpoints.length - 1].shift;
    const inRange = checkpoints.length > 1 ? this.intervals.between(checkpoints[0], end) : [];
    const modes = inRange.slice(0, inRange.length - unused);
    const taken = new Set(modes);
    this.recycle(this.intervals.takeUpTo(end).filter((pair) => !taken.has(pair)));
    this.history = recordSlice(this.state, this.history, modes);
    return { checkpoints, modes, ...(unsolved && { unsolved }) };
  }
}
