/**
 * The accepted pairs, set against the Sturm counts. A range between two counts is a trust interval if it holds as many
 * pairs as the counts differ by. Rounding can move an eigenvalue across a shift, so a count is used only if it is
 * *clear*: further from every accepted eigenvalue than that eigenvalue's error bound.
 */

import { RIGID_GAP } from "../null-space/null-vector.ts";
import type { Fit } from "../pencil/residuals.ts";
import type { Checkpoint } from "../pencil/shifted-pencil.ts";
import type { Uncertainty } from "./uncertainty.ts";

export type AcceptedPair = Uncertainty & { readonly fit: Pick<Fit, "eigenvalue" | "mass" | "diagonalStiffness"> };

/** A hundred times the width of a cluster, so that no checkpoint cuts one. */
const RELATIVE_BOUND = 1e-7;

/** A factorization moves an eigenvalue by a few ε of the terms that cancel in xᵀKx. */
const ROUNDING_BOUND = 16 * Number.EPSILON;

export const eigenvalueOf = (pair: AcceptedPair): number => pair.fit.eigenvalue;

export class TrustIntervals<Pair extends AcceptedPair = AcceptedPair> {
  /** Both ascend. */
  found: Pair[] = [];
  checkpoints: Checkpoint[] = [];
  /** Multiplies every error bound. It grows once counts and modes have disagreed. */
  safetyFactor = 1;

  /** The widest uncertainty among the modes that cannot be told from zero, and the lowest mode above zero that can. */
  private zeroWithin = -Infinity;
  private lowestElastic = Infinity;

  /** If the origin is below the whole spectrum, nothing lies under a count of 0, whatever rounding says. */
  constructor(private readonly isOriginLowest: boolean) {}

  addModes(pairs: readonly Pair[]): void {
    this.found = [...this.found, ...pairs].sort((a, b) => eigenvalueOf(a) - eigenvalueOf(b));
    for (const { fit, mayBeZero, uncertainty } of pairs) {
      if (mayBeZero) this.zeroWithin = Math.max(this.zeroWithin, uncertainty);
      else if (fit.eigenvalue > 0) this.lowestElastic = Math.min(this.lowestElastic, fit.eigenvalue);
    }
  }

  /** Removes the modes up to a shift, and returns them. */
  takeUpTo(shift: number): Pair[] {
    const taken = this.found.filter((pair) => eigenvalueOf(pair) <= shift);
    this.found = this.found.slice(taken.length);
    return taken;
  }

  /** No count is used in here, so that the rigid modes stay together, and the gap above them is seen. */
  private get zeroRange(): [low: number, high: number] {
    return [-2 * this.zeroWithin, Math.min(2 * RIGID_GAP * this.zeroWithin, this.lowestElastic)];
  }

  addCheckpoint(checkpoint: Checkpoint): Checkpoint {
    const others = this.checkpoints.filter(({ shift }) => shift !== checkpoint.shift);
    this.checkpoints = [...others, checkpoint].sort((a, b) => a.shift - b.shift);
    return checkpoint;
  }

  errorBound({ fit }: AcceptedPair): number {
    const cancelling = fit.diagonalStiffness / fit.mass;
    return this.safetyFactor * (RELATIVE_BOUND * Math.abs(fit.eigenvalue) + ROUNDING_BOUND * cancelling);
  }

  isClear(shift: number): boolean {
    const [low, high] = this.zeroRange;
    if (shift > low && shift < high) return false;
    return this.found.every((pair) => Math.abs(eigenvalueOf(pair) - shift) > this.errorBound(pair));
  }

  /** The first shift from `shift` on, in one direction, that is at least `bounds` error bounds from every mode. */
  clearOf(shift: number, direction: 1 | -1, bounds: number): number {
    const [low, high] = this.zeroRange;
    let clear = shift;
    for (let moved = true; moved; ) {
      moved = false;
      if (clear > low && clear < high) clear = direction > 0 ? high : low;
      for (const pair of this.found) {
        const margin = bounds * this.errorBound(pair);
        const beyond = eigenvalueOf(pair) + direction * margin;
        if (Math.abs(eigenvalueOf(pair) - clear) > margin || direction * (beyond - clear) <= 0) continue;
        [clear, moved] = [beyond, true];
      }
    }
    return clear;
  }

  between(low: Checkpoint, high: number): Pair[] {
    const floor = this.isOriginLowest && low.below === 0 ? -Infinity : low.shift;
    return this.found.filter((pair) => eigenvalueOf(pair) > floor && eigenvalueOf(pair) <= high);
  }

  /** The modes that the counts promise between two checkpoints, less those found there. */
  missing(low: Checkpoint, high: Checkpoint): number {
    return high.below - low.below - this.between(low, high.shift).length;
  }

  /** The index of the checkpoint where the trust intervals from the first one end, or first hold the mode `rank`. */
  lastTrusted(checkpoints: readonly Checkpoint[], rank: number): number {
    const isTrusted = (low: Checkpoint, high?: Checkpoint) => high && this.missing(low, high) === 0;
    return checkpoints.findIndex((low, at) => low.below >= rank || !isTrusted(low, checkpoints[at + 1]));
  }

  /** `from`, and the clear checkpoints above it. */
  clearFrom(from: Checkpoint): Checkpoint[] {
    return [from, ...this.checkpoints.filter(({ shift }) => shift > from.shift && this.isClear(shift))];
  }
}
