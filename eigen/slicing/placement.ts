/** Where to put shifts. Modes are spread more evenly in frequency than in λ, so shifts are interpolated in √λ. */

import type { Analysis } from "../multifrontal/analysis.ts";
import type { Checkpoint } from "../pencil/shifted-pencil.ts";

export const root = (value: number): number => Math.sign(value) * Math.sqrt(Math.abs(value));
const square = (value: number): number => value * Math.abs(value);

export function interpolate(low: number, high: number, fraction: number): number {
  return square(root(low) + fraction * (root(high) - root(low)));
}

/** A range of more than this ratio is halved by orders of magnitude. */
const MANY_DECADES = 1e3;

/** Slightly off the middle, where a symmetric spectrum would have an eigenvalue. */
const ABOUT_HALF = 0.493;

/** A shift that halves a range about which nothing is known. Sizes below `nearZero` count as zero. */
export function bisect(low: number, high: number, nearZero: number): number {
  const [near, far] = [Math.abs(low), Math.abs(high)].sort((a, b) => a - b);
  if (far < MANY_DECADES * Math.max(near, nearZero)) return interpolate(low, high, ABOUT_HALF);
  return (far === Math.abs(high) ? 1 : -1) * Math.sqrt(Math.max(near, nearZero)) * Math.sqrt(far);
}

/** Flops that take as long as one entry of L takes in a solve, and the solves that assembling the fronts is worth. */
const FLOPS_PER_ENTRY = 60;
const SOLVES_PER_ASSEMBLY = 6;

/** Solves at each shift that bring no mode: a dozen from a fresh start, and fewer where the last run is carried on. */
const STARTUP_SOLVES = 8;

/** Measured: orthogonalizing b modes of n rows takes as long as this many times n b² entries of L take in a solve. */
const ORTHOGONALIZATION = 0.42;

/** The time of a factorization, in solves. */
export const factorizationCost = ({ factorFlops, factorEntries }: Analysis): number =>
  factorFlops / FLOPS_PER_ENTRY / factorEntries + SOLVES_PER_ASSEMBLY;

/** A count of fewer flops takes a few milliseconds, which is nothing beside starting a part. */
const LEAST_FLOPS_TO_SPARE = 3e8;

export const areCountsCostly = ({ factorFlops }: Analysis): boolean => factorFlops >= LEAST_FLOPS_TO_SPARE;

/** With fewer modes per shift, the solves that bring no mode take most of the time. */
export const LEAST_MODES_PER_SHIFT = 24;

/** The modes to seek at one shift: the cost per mode is least where orthogonalizing them takes as long as the fixed cost. */
export function bestModesPerShift(analysis: Analysis, rows: number): number {
  const fixed = (factorizationCost(analysis) + STARTUP_SOLVES) * analysis.factorEntries;
  return Math.max(LEAST_MODES_PER_SHIFT, Math.round(Math.sqrt(fixed / (ORTHOGONALIZATION * rows))));
}

/** A range that still lacks modes. It may have no count above it yet. */
export interface Shortfall {
  readonly low: Checkpoint;
  readonly high?: Checkpoint;
  /** Modes to find, and those that the counts show to be missing, which may be more. */
  readonly wanted: number;
  readonly missing: number;
}

/** A shift may seek this many times its usual number of modes if that finishes the range. */
export const STRETCH = 1.3;

/**
 * A run that seeks nothing above its shift still keeps what converges within this share of its range there. Purifying a
 * mode far under the shift magnifies its errors along those, and they can be taken out only if they are known.
 */
const KEPT_ABOVE = 0.12;

export const justAbove = (shift: number, lower: number): number => shift + KEPT_ABOVE * (shift - lower);

/** Modes above a shift converge slowly. Where the next shift can go on from a run, it seeks only this share of them. */
const OPENING_SHARE = 0.3;

export const openingModes = (modes: number): number => Math.ceil(OPENING_SHARE * modes);

/** Fewer modes than this say little about the density. */
const LEAST_SAMPLE = 8;

/** A shift keeps this share of its distance away from an estimate, which may be an eigenvalue to many digits. */
const BESIDE_ESTIMATE = 0.02;

/** A shift with about half its modes below it, if the ascending eigenvalues up to `high` or Ritz values inside tell. */
export function aimShift(
  { low, high, wanted, missing }: Shortfall,
  found: readonly number[],
  estimates: readonly number[],
  modesPerShift: number,
  nearZero: number,
): number | undefined {
  const ahead = (wanted <= STRETCH * modesPerShift ? wanted : modesPerShift) / 2;
  const sample = found.filter((value) => !(value > estimates[0])).slice(-modesPerShift);
  const top = Math.max(low.shift, sample.at(-1) ?? -Infinity);
  const beside = (estimate: number): number => estimate + BESIDE_ESTIMATE * (estimate - top);
  const guesses: number[] = [];
  if (sample.length >= LEAST_SAMPLE && top - sample[0] > (BESIDE_ESTIMATE * Math.abs(top)) / MANY_DECADES) {
    const recent = sample.slice(sample.length >> 1);
    guesses.push(interpolate(recent[0], top, 1 + ahead / (recent.length - 1)));
  } else if (estimates.length) {
    guesses.push(beside(estimates[Math.min(estimates.length - 1, Math.floor(ahead / 4))]));
  }
  if (high) {
    const isVast = high.shift > MANY_DECADES ** 2 * Math.max(Math.abs(top), nearZero * MANY_DECADES ** 2);
    const fraction = (ABOUT_HALF * 2 * ahead) / missing;
    guesses.push(isVast ? bisect(top, high.shift, nearZero) : interpolate(top, high.shift, fraction));
  }
  if (!guesses.length) return undefined;
  const guess = Math.max(Math.min(...guesses), estimates.length ? beside(estimates[0]) : -Infinity);
  return guess > low.shift && !(high && guess >= high.shift) ? guess : high && bisect(low.shift, high.shift, nearZero);
}

/** The nearer Ritz values lie about as densely as the eigenvalues; further ones thin out. */
const NEARER_SHARE = 0.4;

/** Up to this share of the Ritz values, the j-th is a close bound on the j-th eigenvalue, so that its count can end a request. */
const BOUNDING_SHARE = 0.55;

/** Without such a bound, the last shift aims this far: a few modes too many cost less than another count. */
const PAST_LAST_MODE = 1.15;

/** Ritz values lie above their eigenvalues, and more modes converge above the shift; so the shift aims at this share of its modes. */
const AIMED_SHARE = 0.9;

/**
 * The shift for a run that goes on from the last one. Its basis holds a good part of the next modes already, and they
 * converge fastest from a shift above them all.
 */
export function aimCarriedShift(
  { high, wanted, missing }: Shortfall,
  estimates: readonly number[],
  modesPerShift: number,
): number | undefined {
  if (high && missing === wanted && missing <= STRETCH * modesPerShift) return high.shift;
  const isLast = wanted <= STRETCH * modesPerShift && wanted < BOUNDING_SHARE * estimates.length;
  if (isLast && !high) return interpolate(estimates[wanted - 1], estimates[wanted], ABOUT_HALF);
  const shifts = Math.ceil(missing / (STRETCH * modesPerShift));
  const modes = shifts === 2 ? Math.min(modesPerShift, missing / 2) : modesPerShift;
  const ahead = Math.ceil(Math.min(PAST_LAST_MODE * wanted, AIMED_SHARE * modes));
  const at = Math.min(ahead, Math.floor(NEARER_SHARE * estimates.length));
  if (at < 1) return undefined;
  const guess = interpolate(estimates[0], interpolate(estimates[at - 1], estimates[at], ABOUT_HALF), ahead / at);
  if (!high || guess < high.shift) return guess;
  return interpolate(estimates[0], high.shift, Math.min(ABOUT_HALF, modes / missing));
}
