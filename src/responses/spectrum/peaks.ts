/** From each mode's value of some quantities to their peaks: over the modes, then the missing mass, then the directions. */

import { sharedFloats } from "../../../eigen/memory/shared.ts";
import type { Runner } from "../../../eigen/parallel/runner.ts";
import { type Combination, combinationOf, combineJob, type Rule } from "../../../eigen/response/combination.ts";
import { byRowsOfShapes, type StoredShapes } from "../../modes/stored-shapes.ts";

export interface Rules {
  readonly combine: Rule;
  readonly combineDirections: "srss" | "100-30";
  readonly dampingPercent: number;
}

/** A shape gives both. A force is a sum of masses times accelerations. */
export interface Motion<Value> {
  readonly displacement: Value;
  readonly acceleration: Value;
}

/** By loaded direction. */
type PerLoad = readonly Float64Array[];

/** In the 100-30 rule, each direction in turn acts in full, and the others by this share. */
const OTHER_DIRECTIONS = 0.3;

export class Peaks {
  /** The loaded directions whose squares can be summed at once. */
  private readonly groups: readonly number[][];
  private readonly combinations: readonly Combination[];

  constructor(
    private readonly runner: Runner,
    { combine, combineDirections, dampingPercent }: Rules,
    frequencies: readonly number[],
    amplitudes: Motion<PerLoad>,
  ) {
    const loads = [...amplitudes.displacement.keys()];
    this.groups = combineDirections === "srss" ? [loads] : loads.map((load) => [load]);
    this.combinations = [amplitudes.displacement, amplitudes.acceleration].flatMap((own) =>
      this.groups.map((group) =>
        combinationOf(
          runner.kernels,
          combine,
          group.map((load) => own[load]),
          frequencies,
          dampingPercent / 100,
        ),
      ),
    );
  }

  /** `missing` has the values that the missing mass gives. */
  async of(values: StoredShapes, missing?: Motion<PerLoad>): Promise<Motion<Float64Array>> {
    const { runner, groups, combinations } = this;
    const all = combinations.map(() => sharedFloats(values.rows));
    await byRowsOfShapes(runner.kernels, values, (vectors, first) => {
      const squares = all.map((whole) => whole.subarray(first, first + vectors[0].length));
      return runner.run(combineJob, { vectors, combinations, squares }, runner.threads);
    });
    const finish = (squares: readonly Float64Array[], rest?: PerLoad): Float64Array =>
      new Float64Array(values.rows).map((_, row) => {
        let sum = 0;
        let largest = 0;
        for (let at = 0; at < groups.length; at++) {
          let square = Math.max(0, squares[at][row]);
          if (rest) for (const load of groups[at]) square += rest[load][row] ** 2;
          sum += Math.sqrt(square);
          largest = Math.max(largest, Math.sqrt(square));
        }
        return largest + OTHER_DIRECTIONS * (sum - largest);
      });
    return {
      displacement: finish(all, missing?.displacement),
      acceleration: finish(all.slice(groups.length), missing?.acceleration),
    };
  }
}
