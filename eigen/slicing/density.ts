/**
 * Where the count of modes N(λ) reaches a rank, from a few true counts and a *density*: estimated counts Ñ(λ), which
 * give N its shape between them. Ñ comes from a substructure, whose fixed cuts make it lack modes. By Weyl's law it
 * lacks them in proportion to the cuts' size in wavelengths, so N − Ñ grows like the frequency, or like √Ñ.
 */

import type { Checkpoint } from "../pencil/shifted-pencil.ts";
import { interpolate, root } from "./placement.ts";

/** Estimated counts, ascending. It may be empty. */
export type Density = readonly Checkpoint[];

const isPowerLaw = (low: Checkpoint): boolean => low.below > 0 && low.shift > 0;

/** Where the count reaches a rank between two checkpoints, if it rises as a power of λ there. */
function shiftBetween(low: Checkpoint, high: Checkpoint, rank: number): number {
  if (!isPowerLaw(low)) return interpolate(low.shift, high.shift, (rank - low.below) / (high.below - low.below));
  return low.shift * (high.shift / low.shift) ** (Math.log(rank / low.below) / Math.log(high.below / low.below));
}

const shareOf = (value: number, low: number, high: number): number =>
  high > low ? (root(value) - root(low)) / (root(high) - root(low)) : 0;

/** Ñ at a shift, by the same law. It stays level beyond its ends. */
export function estimatedAt(density: Density, shift: number): number {
  const above = density.findIndex((sample) => sample.shift > shift);
  if (above <= 0) return density.at(above)?.below ?? 0;
  const [low, high] = density.slice(above - 1);
  if (!isPowerLaw(low)) return low.below + (high.below - low.below) * shareOf(shift, low.shift, high.shift);
  return low.below * (high.below / low.below) ** (Math.log(shift / low.shift) / Math.log(high.shift / low.shift));
}

/** The density between two true counts, made to agree with both. */
function fittedBetween(density: Density, low: Checkpoint, high: Checkpoint): Checkpoint[] {
  const first = estimatedAt(density, low.shift);
  const last = estimatedAt(density, high.shift);
  const modes = high.below - low.below;
  const inside = density.filter(({ shift }) => shift > low.shift && shift < high.shift && last > first);
  return inside.map(({ shift, below }) => {
    const share = (shareOf(shift, low.shift, high.shift) + shareOf(below, first, last)) / 2;
    const shaped = (below - first) * Math.min(1, modes / (last - first));
    return { shift, below: low.below + shaped + share * Math.max(0, modes - (last - first)) };
  });
}

/** The density above the last true count, made to agree with that. */
function fittedAbove(density: Density, low: Checkpoint): Checkpoint[] {
  const first = estimatedAt(density, low.shift);
  const lacking = low.below - first;
  const fitted = (below: number): number =>
    lacking < 0 ? (below * low.below) / first : below + lacking * (first ? Math.sqrt(below / first) : 1);
  return density.filter(({ shift }) => shift > low.shift).map(({ shift, below }) => ({ shift, below: fitted(below) }));
}

/** From the count before the one at `above` up to that one, with the density between; for −1, from the last count on. */
function curveUnder(checkpoints: readonly Checkpoint[], density: Density, above: number): Checkpoint[] {
  const [low, high] = checkpoints.slice(above < 0 ? -1 : above - 1);
  return high ? [low, ...fittedBetween(density, low, high), high] : [low, ...fittedAbove(density, low)];
}

/** The shift that these ascending counts suggest for a rank. Undefined if it lies above all that is known. */
export function estimateShift(checkpoints: readonly Checkpoint[], density: Density, rank: number): number | undefined {
  const above = checkpoints.findIndex(({ below }) => below > rank);
  if (above === 0) return checkpoints[0].shift;
  const curve = curveUnder(checkpoints, density, above);
  const next = curve.findIndex(({ below }) => below > rank);
  return next > 0 ? shiftBetween(curve[next - 1], curve[next], rank) : undefined;
}

/** The count that they suggest at a shift. */
export function estimateCount(checkpoints: readonly Checkpoint[], density: Density, shift: number): number {
  const above = checkpoints.findIndex((checkpoint) => checkpoint.shift > shift);
  return above === 0 ? checkpoints[0].below : estimatedAt(curveUnder(checkpoints, density, above), shift);
}
