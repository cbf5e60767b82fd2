/**
 * Whether two points of equilibrium are neighbours on one path. Newton's method may converge beyond a snap-through, to a
 * state as stable as the one that it left, and neither residual nor inertia shows that. So a step counts only if the
 * tangents at both of its ends predict it. No step over a kink, as where a bar yields, passes that test. But such a step
 * can be made short, and a jump cannot.
 */

import { type Metric, type Normal, parameterOf, slopeOf } from "./control.ts";
import { type PathState, plus } from "./newton.ts";

/** The tangents may miss the chord by this share of it, which is an angle of about 15°. */
const DEVIATION = 0.25;

/** A step is short if no displacement changes by more than this share of the largest. */
const SHORT = 0.01;

/** A cubic with end slopes of up to this many times that of its chord is monotone (Fritsch and Carlson 1980). */
const MONOTONE = 3;

/** The extent of the path so far: its largest load factor, and the norm and largest entry of its displacements. */
export interface PathExtent {
  readonly loadFactor: number;
  readonly norm: number;
  readonly largest: number;
}

function followsTangents(metric: Metric, extent: PathExtent, normal: Normal, a: PathState, b: PathState): boolean {
  const chord = plus(b.u, -1, a.u);
  const rise = b.loadFactor - a.loadFactor;
  const length = parameterOf(normal, b) - parameterOf(normal, a);
  const rises = [a, b].map((state) => length * slopeOf(normal, state));
  const misses = [a, b].map((state, end) => plus(chord, -rises[end], state.rate));
  const weight = extent.norm / extent.loadFactor;
  const allowed = DEVIATION * Math.hypot(metric.norm(chord), weight * rise);
  if (!misses.every((miss, end) => Math.hypot(metric.norm(miss), weight * (rise - rises[end])) <= allowed))
    return false;

  const isOneWay = rises[0] * rises[1] > 0 && !a.isSingular && !b.isSingular;
  if (isOneWay && !rises.every((predicted) => predicted / rise > 0 && predicted / rise <= MONOTONE)) return false;

  // A small part can snap without changing the norm. Its displacement then exceeds what either tangent predicts.
  const floor = SHORT * metric.largest(chord);
  return chord.every((change, i) => {
    const outside = misses[0][i] * misses[1][i] > 0 ? Math.min(Math.abs(misses[0][i]), Math.abs(misses[1][i])) : 0;
    return outside <= DEVIATION * Math.abs(change) + floor * metric.scale[i];
  });
}

export function isContinuous(metric: Metric, extent: PathExtent, normal: Normal, a: PathState, b: PathState): boolean {
  if (metric.largest(plus(b.u, -1, a.u)) <= SHORT * extent.largest) return true;
  const crossedInstability = b.mostNegativePivots > Math.max(a.negativePivots, b.negativePivots);
  return !crossedInstability && followsTangents(metric, extent, normal, a, b);
}

/** Whether s still grows along the path at the end of a step. */
export const leadsOn = (metric: Metric, normal: Normal, a: PathState, b: PathState): boolean =>
  slopeOf(normal, b) * metric.inner(b.rate, plus(b.u, -1, a.u)) > 0;
