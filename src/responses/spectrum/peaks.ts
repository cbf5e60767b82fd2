/** From each mode's value of some quantities to their peaks: over the modes, then the rigid response, then the directions. */

import { sharedFloats } from "../../../eigen/memory/shared.ts";
import type { Runner } from "../../../eigen/parallel/runner.ts";
import { type Combination, combinationOf, combineJob, type Rule } from "../../../eigen/response/combination.ts";
import type { ModalRows } from "../../modes/stored-shapes.ts";

export interface Rules {
  readonly combine: Rule;
  readonly combineDirections: "srss" | "100-30";
  readonly dampingPercent: number;
}

/** By loaded direction. */
export type PerLoad = readonly Float64Array[];

/** In the 100-30 rule, each direction in turn acts in full, and the others by this share. */
const OTHER_DIRECTIONS = 0.3;

/** How the modes add up, either as displacements or as accelerations. */
export class PeakRule {
  /** The loaded directions whose squares can be summed at once. */
  private readonly groups: readonly number[][];
  /** The periodic part of each group, and then the rigid part of each load, if any mode has one. */
  readonly combinations: readonly Combination[];

  /** `rigidShares` has each mode's α of rigid-response.ts. */
  constructor(
    { kernels }: Runner,
    { combine, combineDirections, dampingPercent }: Rules,
    frequencies: readonly number[],
    amplitudes: PerLoad,
    rigidShares: readonly number[],
  ) {
    const loads = [...amplitudes.keys()];
    this.groups = combineDirections === "srss" ? [loads] : loads.map((load) => [load]);
    const part = (load: number, shareOf: (rigid: number) => number): Float64Array =>
      amplitudes[load].map((amplitude, i) => amplitude * shareOf(rigidShares[i]));
    const periodic = this.groups.map((group) => {
      const own = group.map((load) => part(load, (rigid) => Math.sqrt(1 - rigid ** 2)));
      return combinationOf(kernels, combine, own, frequencies, dampingPercent / 100);
    });
    const rigid = loads.map((load): Combination => ({ rule: "sum", amplitudes: [part(load, (share) => share)] }));
    this.combinations = [...periodic, ...(rigidShares.some(Boolean) ? rigid : [])];
  }

  /** From what the combinations give, and the values of the missing mass. */
  finish(combined: readonly Float64Array[], missing?: PerLoad): Float64Array {
    const { groups } = this;
    const rigid = combined.slice(groups.length);
    const peaks = new Float64Array(combined[0].length);
    for (let row = 0; row < peaks.length; row++) {
      let sum = 0;
      let largest = 0;
      for (let at = 0; at < groups.length; at++) {
        let square = Math.max(0, combined[at][row]);
        for (const load of groups[at])
          square += ((rigid.length && rigid[load][row]) + (missing?.[load][row] ?? 0)) ** 2;
        sum += Math.sqrt(square);
        largest = Math.max(largest, Math.sqrt(square));
      }
      peaks[row] = largest + OTHER_DIRECTIONS * (sum - largest);
    }
    return peaks;
  }
}

/** The peaks of the same rows under each rule. */
export async function peaksOf(
  runner: Runner,
  values: ModalRows,
  ...wanted: readonly (readonly [rule: PeakRule, missing?: PerLoad])[]
): Promise<Float64Array[]> {
  const combinations = wanted.flatMap(([rule]) => rule.combinations);
  const combined = wanted.map(([rule]) => rule.combinations.map(() => sharedFloats(values.rows)));
  await values.each((vectors, first) => {
    const squares = combined.flat().map((whole) => whole.subarray(first, first + vectors[0].length));
    return runner.run(combineJob, { vectors, combinations, squares }, runner.threads);
  });
  return wanted.map(([rule, missing], at) => rule.finish(combined[at], missing));
}
