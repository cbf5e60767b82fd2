/**
 * Follows λ f = F(u) from λ = 0, a step at a time: predict along the tangent, correct by Newton's method, check that the
 * new point lies on the same path, and locate the critical points before it. A step that fails is halved, and one that
 * succeeds at once is doubled, up to the longest that the settings allow.
 */

import { dot } from "../blocks/blocks.ts";
import { isContinuous, leadsOn, type PathExtent } from "./continuity.ts";
import { between, type Control, Metric, type Normal, parameterOf, predict, slopeOf } from "./control.ts";
import { type LocatedPoint, locate } from "./critical.ts";
import { type Fault, type Newton, type PathState, plus } from "./newton.ts";

export interface PathSettings {
  readonly control: Control;
  readonly isModified: boolean;
  /** Above zero. No step is predicted to change the load factor by more than `upTo / steps`. */
  readonly upTo: number;
  readonly steps: number;
  readonly maxSteps: number;
  /** The normal of displacement control, in either sense. */
  readonly controlled: Float64Array;
  /** A value of `controlled`ᵀu at which the path also ends. */
  readonly upToDisplacement?: number;
}

export interface PathStep {
  readonly state: PathState;
  /** Those between the step before and this one. */
  readonly criticalPoints: readonly LocatedPoint[];
  /** How often it was halved. */
  readonly cuts: number;
}

export interface PathEnding {
  readonly cause?: Fault | "step-limit" | "unbounded" | "limit-point";
  /** For the last cause: those between the last step and the limit point, which is the last of them. */
  readonly criticalPoints?: readonly LocatedPoint[];
}

/** Thirty halvings. Steps shorter than this share of the longest no longer change the residual. */
const SHORTEST = 2 ** -30;

/** In ten steps, a step may add a quarter to the displacements, so that a soft branch takes few. */
const GROWTH = 2.5;

/** Displacements this many times those of the linear solution belong to a mechanism. */
const UNBOUNDED = 1e9;

/** Before any displacement is known, this share of the linear solution stands for it. */
const FIRST_EXTENT = 1e-6;

/** Load control looks for a limit point once its failed steps are this share of the load factor, in so many arcs. */
const NEAR_LIMIT = 1e-2;
const MOST_ARCS = 24;

/** What is left of a step counts as nothing below this share of it. */
const SLIVER = 1e-6;

/** The path ends where s for this normal reaches the value. */
interface End {
  readonly normal: Normal;
  readonly value: number;
}

export class Path {
  private readonly metric: Metric;
  private readonly ends: End[];
  private readonly controlled: Float64Array;
  /** The norm of the linear solution at the last load factor. */
  private readonly linear: number;
  private extent: PathExtent;
  /** The chord of the last step. */
  private forward: Float64Array;

  constructor(
    private readonly newton: Newton,
    private state: PathState,
    private readonly settings: PathSettings,
  ) {
    const { upTo, controlled, upToDisplacement } = settings;
    this.metric = new Metric(newton.tangents.scale);
    this.ends = [{ normal: undefined, value: upTo }];
    if (upToDisplacement) {
      const normal = controlled.map((entry) => Math.sign(upToDisplacement) * entry);
      this.ends.push({ normal, value: Math.abs(upToDisplacement) });
    }
    const sense = Math.sign(dot(controlled, state.rate));
    this.controlled = controlled.map((entry) => sense * entry);
    this.forward = state.rate;
    this.linear = upTo * this.metric.norm(state.rate);
    const largest = FIRST_EXTENT * upTo * this.metric.largest(state.rate);
    this.extent = { loadFactor: FIRST_EXTENT * upTo, norm: FIRST_EXTENT * this.linear, largest };
  }

  /** No response is asked for beyond a step until `accept` has returned for it. */
  async follow(accept: (step: PathStep) => Promise<void>): Promise<PathEnding> {
    const { control, maxSteps } = this.settings;
    for (let count = 0, cuts = 0, wanted = Infinity; count < maxSteps; ) {
      const normal = this.normalNow();
      const longest = this.longestStep(normal);
      const length = Math.min(wanted, longest);
      if (!(length > 0 && Number.isFinite(length))) return { cause: "turning-point" };
      const step = await this.attempt(normal, length);
      if (typeof step === "string") {
        const isNear = control === "load" && length <= NEAR_LIMIT * this.state.loadFactor;
        const criticalPoints = isNear ? await this.findLimit(this.state.loadFactor + length) : undefined;
        if (criticalPoints) return { cause: "limit-point", criticalPoints };
        if (length < SHORTEST * longest) return { cause: step };
        wanted = length / 2;
        cuts++;
        continue;
      }
      await accept({ ...step, cuts });
      if (step.isLast) return {};
      this.moveTo(step.state);
      if (this.extent.norm > UNBOUNDED * this.linear) return { cause: "unbounded" };
      wanted = cuts ? length : 2 * length;
      cuts = 0;
      count++;
    }
    return { cause: "step-limit" };
  }

  private normalNow(): Normal {
    const { control } = this.settings;
    if (control === "arc-length") return this.metric.normalAlong(this.state, this.forward);
    return control === "load" ? undefined : this.controlled;
  }

  private longestStep(normal: Normal): number {
    const { state, metric, extent, settings } = this;
    const slope = Math.abs(slopeOf(normal, state));
    const limits = this.ends.map((end) => (end.value * Math.abs(slopeOf(end.normal, state))) / slope);
    if (normal) limits.push(Math.max(this.linear, GROWTH * extent.norm) / (slope * metric.norm(state.rate)));
    return Math.min(...limits) / settings.steps;
  }

  /** Under load control, every multiple of `upTo / steps` is a step. */
  private nextLoadFactor(length: number): number {
    const { upTo, steps } = this.settings;
    const { loadFactor } = this.state;
    const multiple = Math.floor((loadFactor / upTo) * steps);
    const next = [1, 2].map((more) => upTo * ((multiple + more) / steps)).find((value) => value > loadFactor) ?? upTo;
    return loadFactor + (1 + SLIVER) * length >= next ? next : loadFactor + length;
  }

  private async attempt(
    normal: Normal,
    length: number,
  ): Promise<(Omit<PathStep, "cuts"> & { isLast: boolean }) | Fault> {
    const { newton, metric, state: from } = this;
    const tangent = this.settings.isModified ? from.tangent : undefined;
    const loadFactor = normal ? undefined : this.nextLoadFactor(length);
    const predicted = predict(normal, from, loadFactor === undefined ? length : loadFactor - from.loadFactor);
    const prediction = { u: predicted.u, loadFactor: loadFactor ?? predicted.loadFactor };
    const reached = await newton.solve({ prediction, normal, tangent });
    if (typeof reached === "string") return reached;
    const landed = await this.land(reached, tangent);
    const state = landed ?? reached;
    if (typeof state === "string") return state;
    if (!isContinuous(metric, this.extent, normal, from, state)) return state.isSingular ? "singular" : "discontinuity";
    if (!leadsOn(metric, normal, from, state)) return "turning-point";
    const criticalPoints = await locate(newton, metric, normal, from, state);
    if (typeof criticalPoints === "string") return criticalPoints;
    // The load factor may have passed its end and come back within the step.
    const isOvershot = criticalPoints.some(
      ({ kind, loadFactor }) => kind === "limit" && loadFactor > this.settings.upTo,
    );
    return isOvershot ? "discontinuity" : { state, criticalPoints, isLast: landed !== undefined };
  }

  /** The point at which a step reaches the first of the ends, if it reaches any. */
  private async land(reached: PathState, tangent?: PathState["tangent"]): Promise<PathState | Fault | undefined> {
    const { state: from } = this;
    const shares = this.ends.map(({ normal, value }) => {
      const [before, after] = [from, reached].map((point) => parameterOf(normal, point));
      return after > before ? (value - before) / (after - before) : Infinity;
    });
    const share = Math.min(...shares);
    if (share > 1 + SLIVER) return undefined;
    if (share === 1) return reached;
    const { normal, value } = this.ends[shares.indexOf(share)];
    const { u, loadFactor } = between(from, reached, share);
    const state = await this.newton.solve({
      prediction: { u, loadFactor: normal ? loadFactor : value },
      normal,
      tangent,
    });
    return typeof state === "string" ? state : { ...state, iterations: reached.iterations + state.iterations };
  }

  /** Goes on by arc length, without accepting a step, to see whether the load factor turns before it reaches `target`. */
  private async findLimit(target: number): Promise<LocatedPoint[] | undefined> {
    const { newton, metric, extent } = this;
    const found: LocatedPoint[] = [];
    let from = this.state;
    let forward = this.forward;
    for (let arcs = 0, length = NEAR_LIMIT * extent.norm; arcs < MOST_ARCS && from.loadFactor < target; arcs++) {
      const normal = metric.normalAlong(from, forward);
      const state = await newton.solve({ prediction: predict(normal, from, length), normal });
      const isSound = typeof state !== "string" && isContinuous(metric, extent, normal, from, state);
      const points = isSound ? await locate(newton, metric, normal, from, state) : "discontinuity";
      if (!isSound || typeof points === "string") {
        length /= 2;
        continue;
      }
      const limit = points.findIndex(({ kind }) => kind === "limit");
      if (limit >= 0) return points[limit].loadFactor < target ? [...found, ...points.slice(0, limit + 1)] : undefined;
      if (state.isSingular) return undefined;
      found.push(...points);
      forward = plus(state.u, -1, from.u);
      from = state;
      length *= 2;
    }
    return undefined;
  }

  private moveTo(state: PathState): void {
    const { metric, extent } = this;
    this.forward = plus(state.u, -1, this.state.u);
    this.state = state;
    this.extent = {
      loadFactor: Math.max(extent.loadFactor, Math.abs(state.loadFactor)),
      norm: Math.max(extent.norm, metric.norm(state.u)),
      largest: Math.max(extent.largest, metric.largest(state.u)),
    };
    this.newton.largestLoadFactor = Math.max(this.newton.largestLoadFactor, Math.abs(state.loadFactor));
  }
}
