/**
 * One point of equilibrium, λ f = F(u), by Newton's method. With r = λ f − F(u) and the tangent K, a correction is
 *
 *     δu = K⁻¹r + δλ K⁻¹f,     where δλ = 0, or δλ makes cᵀδu = 0 (Batoz and Dhatt 1979).
 *
 * So the point keeps the load factor of its prediction, or stays in the plane through it whose normal is c. Vectors are
 * plain, and numbered by equation.
 */

import { dot } from "../blocks/blocks.ts";
import type { SymmetricMatrix } from "../sparse/matrix.ts";
import type { TangentInertia, Tangents } from "./tangent.ts";

/** Why there is no next point. */
export type Fault =
  "iteration-limit" | "divergence" | "singular" | "response" | "unsymmetric" | "discontinuity" | "turning-point";

export interface InternalForce {
  readonly force: Float64Array;
  readonly tangent: SymmetricMatrix;
}

export type Respond = (u: Float64Array) => Promise<InternalForce | "response" | "unsymmetric">;

export interface PathPoint {
  readonly u: Float64Array;
  readonly loadFactor: number;
}

export interface PathState extends PathPoint, TangentInertia {
  readonly tangent: SymmetricMatrix;
  /** K⁻¹f, which is du / dλ. */
  readonly rate: Float64Array;
  readonly residual: number;
  readonly iterations: number;
  /** The most negative pivots of any tangent on the way to it. */
  readonly mostNegativePivots: number;
}

export interface NewtonSettings {
  readonly tolerance: number;
  /** Where rounding keeps the residual above the tolerance, this much is accepted. */
  readonly residualLimit: number;
  readonly maxIterations: number;
  readonly lineSearch: boolean;
}

export interface NewtonSearch {
  readonly prediction: PathPoint;
  /** c. Without it, the load factor is held. */
  readonly normal?: Float64Array;
  /** For modified Newton, the tangent of all corrections. */
  readonly tangent?: SymmetricMatrix;
  readonly tolerance?: number;
}

/** The residual may rise for a while, as where a slender member turns. So many iterations without a new least are not that. */
const PATIENCE = 5;

/** A line search ends where the work of the residual is below this share of the first, or after so many tries (Crisfield). */
const SLACK = 0.8;
const MOST_TRIES = 4;

/** A length below this share of the last one makes no progress worth an evaluation. */
const SHORTEST = 0.1;

/** x + weight · y. */
export const plus = (x: Float64Array, weight: number, y: Float64Array): Float64Array =>
  x.map((entry, i) => entry + weight * y[i]);

interface Iterate extends PathPoint, InternalForce {
  readonly r: Float64Array;
}

export class Newton {
  /** Residuals are relative to the load at this factor, or at their own if that is larger: λ may pass through zero. */
  largestLoadFactor = 0;

  constructor(
    private readonly load: Float64Array,
    private readonly respond: Respond,
    readonly tangents: Tangents,
    readonly settings: NewtonSettings,
  ) {}

  async solve({
    prediction,
    normal,
    tangent,
    tolerance = this.settings.tolerance,
  }: NewtonSearch): Promise<PathState | Fault> {
    const { tangents, settings } = this;
    let mostNegativePivots = 0;
    let metSingular = false;
    let best: { iterate: Iterate; residual: number; iterations: number } | undefined;
    let iterate = await this.evaluate(prediction);
    for (let iterations = 1; ; iterations++) {
      if (typeof iterate === "string") return metSingular ? "singular" : iterate;
      const residual = this.residualOf(iterate);
      const hasStalled = best !== undefined && !(residual < (tangent ? 1 : 1 / 2) * best.residual);
      if (!best || residual < best.residual) best = { iterate, residual, iterations };
      const isLast = iterations >= settings.maxIterations;
      if (best.residual <= tolerance || ((hasStalled || isLast) && best.residual <= settings.residualLimit)) {
        return this.stateOf(best.iterate, { residual: best.residual, iterations, mostNegativePivots });
      }
      if (isLast || iterations - best.iterations >= PATIENCE) {
        return metSingular ? "singular" : isLast ? "iteration-limit" : "divergence";
      }

      const matrix = tangent ?? iterate.tangent;
      const { negativePivots, isSingular } = tangents.stabilityOf(matrix);
      mostNegativePivots = Math.max(mostNegativePivots, negativePivots);
      metSingular ||= isSingular && !normal;
      const [balancing, rate] = tangents.solve(matrix, iterate.r, this.load);
      const change = normal ? -dot(normal, balancing) / dot(normal, rate) : 0;
      iterate = await this.advance(iterate, plus(balancing, change, rate), change);
    }
  }

  private stateOf(
    { u, loadFactor, tangent }: Iterate,
    effort: Pick<PathState, "residual" | "iterations" | "mostNegativePivots">,
  ): PathState {
    const [rate] = this.tangents.solve(tangent, this.load);
    return { u, loadFactor, tangent, rate, ...effort, ...this.tangents.stabilityOf(tangent) };
  }

  /** Goes along δu as far as the residual does little work on it, by regula falsi. The load factor changes in full. */
  private async advance(from: Iterate, step: Float64Array, change: number): Promise<Iterate | Fault> {
    const loadFactor = from.loadFactor + change;
    const firstWork = dot(step, plus(from.r, change, this.load));
    for (let tries = 0, length = 1; ; tries++) {
      const next = await this.evaluate({ u: plus(from.u, length, step), loadFactor });
      if (!this.settings.lineSearch || tries === MOST_TRIES) return next;
      const share = typeof next === "string" ? -1 : dot(step, next.r) / firstWork;
      if (!(share < -SLACK)) return next;
      length *= Math.max(SHORTEST, 1 / (1 - share));
    }
  }

  private async evaluate(point: PathPoint): Promise<Iterate | Fault> {
    if (!Number.isFinite(point.loadFactor) || !point.u.every(Number.isFinite)) return "divergence";
    const response = await this.respond(point.u);
    if (typeof response === "string") return response;
    return { ...point, ...response, r: this.load.map((f, i) => point.loadFactor * f - response.force[i]) };
  }

  /** ‖r‖ / ‖λ f‖, as it is or with each equation scaled by S, whichever is larger. */
  private residualOf({ r, loadFactor }: Iterate): number {
    const { load, tangents } = this;
    const ratio = (weightOf: (i: number) => number): number => {
      const largest = load.reduce((most, f, i) => Math.max(most, Math.abs(f * weightOf(i))), 0);
      const squares = (x: Float64Array) => x.reduce((sum, entry, i) => sum + ((entry * weightOf(i)) / largest) ** 2, 0);
      return Math.sqrt(squares(r) / squares(load));
    };
    const unbalanced = Math.max(
      ratio(() => 1),
      ratio((i) => tangents.scale[i]),
    );
    return unbalanced && unbalanced / Math.max(Math.abs(loadFactor), this.largestLoadFactor);
  }
}
