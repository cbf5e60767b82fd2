/**
 * Decides, from Ritz values θ and their residuals ρ = ‖Op y − θ y‖, whether a method has done its work at a shift.
 * The vector x = Op y / θ has ‖Kx − λMx‖ / ‖Kx‖ ≈ (ρ / |θ|) · |λ − σ| / |λ|, which is what the tolerance bounds.
 */

import type { Goal, RitzOutcome } from "./method.ts";

/** No ρ / |θ| below this makes a vector better in double precision. */
const LEAST_RELATIVE_RESIDUAL = 1e-14;

/** Rounding errors scale with the largest θ, so a θ this much smaller has ten digits left. */
const WIDEST_RANGE = 1e6;

/** After a drop this steep, the modes before it converge in a step or two, and are best locked at once. */
const STEEPEST_DROP = 1e4;

/** A Ritz value this good that lies past the end of the range shows that the method has seen the whole range. */
const ROUGHLY_CONVERGED = 1e-4;

/** Modes this close are sought together, so that no count has to fall between them. */
const CLOSE = 1e-5;

/** Modes outside the range by these shares of its width and of its edge are kept: they show whether a count at the edge is clear. */
const MARGIN_OF_WIDTH = 0.02;
const MARGIN_OF_EDGE = 1e-3;

export interface Convergence extends Pick<RitzOutcome, "estimates" | "dominated"> {
  /** How many wanted pairs are still to converge; 0 means done. */
  readonly remaining: number;
  /** Of those, the ones that no Ritz value stands for yet. */
  readonly unseen: number;
  /** All pairs, the wanted first and then by nearness to the shift, and how many of them are wanted. */
  readonly ranking: readonly number[];
  readonly wanted: number;
  /** The pairs to return, nearest first. */
  readonly converged: readonly number[];
}

/** How many of the pairs, in descending |θ|, are large enough beside the first to be trusted. */
function countResolved(sizes: readonly number[]): number {
  let resolved = 0;
  while (sizes[resolved] * WIDEST_RANGE > sizes[0] && !(sizes[resolved - 1] > sizes[resolved] * STEEPEST_DROP))
    resolved++;
  return resolved;
}

export function testConvergence(theta: ArrayLike<number>, residuals: ArrayLike<number>, goal: Goal): Convergence {
  const { shift, lower, upper } = goal;
  const eigenvalue = (k: number): number => shift + 1 / theta[k];
  const nearestFirst = Array.from(theta, (_, k) => k).sort((a, b) => Math.abs(theta[b]) - Math.abs(theta[a]));
  const resolved = nearestFirst.slice(0, countResolved(nearestFirst.map((k) => Math.abs(theta[k]))));
  const allowed = (k: number): number => Math.max(goal.tolerance * Math.abs(eigenvalue(k)), goal.roundoff);
  const converged = (k: number): boolean =>
    residuals[k] <=
    Math.abs(theta[k]) * Math.max(LEAST_RELATIVE_RESIDUAL, Math.min(goal.tolerance, allowed(k) * Math.abs(theta[k])));
  const inside = (k: number): boolean => eigenvalue(k) > lower && eigenvalue(k) < upper;
  const firstOpen = resolved.findIndex((k) => !converged(k));
  const lastSettled = resolved[(firstOpen < 0 ? resolved.length : firstOpen) - 1];
  const searched = lastSettled === undefined ? 0 : 1 / Math.abs(theta[lastSettled]);

  const wanted = new Set<number>();
  let unseen = 0;
  for (const [sign, needed, edge] of [
    [-1, goal.below, lower],
    [1, goal.above, upper],
  ]) {
    if (needed === 0) continue;
    const side = resolved.filter((k) => sign * theta[k] > 0);
    const follows = (at: number): boolean => Math.abs(eigenvalue(side[at]) / eigenvalue(side[at - 1]) - 1) < CLOSE;
    let taken = 0;
    while (taken < side.length && inside(side[taken]) && (taken < needed || follows(taken))) wanted.add(side[taken++]);
    const beyond = side[taken];
    const seenAll =
      searched >= Math.abs(edge - shift) || residuals[beyond] <= ROUGHLY_CONVERGED * Math.abs(theta[beyond]);
    if (!seenAll) unseen += Math.max(0, needed - taken);
  }
  const dominated = unseen > 0 && firstOpen < 0 && resolved.length < nearestFirst.length;

  const margin = (edge: number): number => MARGIN_OF_WIDTH * Math.abs(edge - shift) + MARGIN_OF_EDGE * Math.abs(edge);
  const useful = (value: number): boolean =>
    value > goal.floor &&
    value < goal.ceiling &&
    (dominated || (value > lower - margin(lower) && value < upper + margin(upper)));
  const settled = new Set(resolved.filter(converged));
  const open = nearestFirst.filter(
    (k) => !settled.has(k) && Math.abs(theta[k]) > Number.EPSILON * Math.abs(theta[nearestFirst[0]]),
  );
  return {
    remaining: dominated ? 0 : unseen + [...wanted].filter((k) => !settled.has(k)).length,
    unseen,
    ranking: [...wanted, ...nearestFirst.filter((k) => !wanted.has(k))],
    wanted: wanted.size,
    converged: [...settled].filter((k) => useful(eigenvalue(k))),
    estimates: open.map(eigenvalue).sort((a, b) => a - b),
    dominated,
  };
}

export function outcomeOf({ converged, estimates, dominated }: Convergence): RitzOutcome {
  return { converged: converged.length, estimates, dominated };
}
