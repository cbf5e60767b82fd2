/**
 * The parameter s along the path. It is the load factor, or cᵀu for a *normal* c: a fixed one under displacement control,
 * and for arc length the path's direction at the start of each step (Riks 1979). Displacements are measured as u / S,
 * with the scale of tangent.ts, so that translations and rotations compare.
 */

import { dot } from "../blocks/blocks.ts";
import { type PathPoint, type PathState, plus } from "./newton.ts";

export const CONTROLS = ["load", "displacement", "arc-length"] as const;
export type Control = (typeof CONTROLS)[number];

/** Without a normal, s is the load factor. */
export type Normal = Float64Array | undefined;

export const parameterOf = (normal: Normal, { u, loadFactor }: PathPoint): number =>
  normal ? dot(normal, u) : loadFactor;

/** dλ / ds at a state. */
export const slopeOf = (normal: Normal, { rate }: PathState): number => (normal ? 1 / dot(normal, rate) : 1);

/** Where the tangent at a state leads when s grows by `length`. */
export function predict(normal: Normal, state: PathState, length: number): PathPoint {
  const change = length * slopeOf(normal, state);
  return { u: plus(state.u, change, state.rate), loadFactor: state.loadFactor + change };
}

export function between(a: PathPoint, b: PathPoint, share: number): PathPoint {
  const loadFactor = a.loadFactor + share * (b.loadFactor - a.loadFactor);
  return { u: a.u.map((entry, i) => entry + share * (b.u[i] - entry)), loadFactor };
}

export class Metric {
  constructor(readonly scale: Float64Array) {}

  inner(x: Float64Array, y: Float64Array): number {
    return x.reduce((sum, entry, i) => sum + (entry / this.scale[i]) * (y[i] / this.scale[i]), 0);
  }

  norm(x: Float64Array): number {
    return Math.sqrt(this.inner(x, x));
  }

  largest(x: Float64Array): number {
    return x.reduce((most, entry, i) => Math.max(most, Math.abs(entry / this.scale[i])), 0);
  }

  /** The normal for which s is the distance along the tangent at a state, in the sense of `forward`. */
  normalAlong({ rate }: PathState, forward: Float64Array): Float64Array {
    const length = this.norm(rate) * (this.inner(rate, forward) < 0 ? -1 : 1);
    return rate.map((entry, i) => entry / this.scale[i] / length / this.scale[i]);
  }
}
