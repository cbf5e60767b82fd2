/** A direct solve with iterative refinement: y += A⁻¹ (b − A y), for as long as the backward error asks for it and falls. */

import { addToLane, copyLane, type Effort, type LinearMethod } from "../cases.ts";
import type { Inverse } from "../inverse.ts";
import { newBlock, type System } from "../system.ts";

export const REFINEMENT_BLOCKS = 2;

/** Computing the residual leaves about this much, however good the solution. */
const ROUNDING_LEVEL = 2 * Number.EPSILON;

/** A stable factor needs one step or none. This many also serve one that is only good to two digits. */
const MOST_STEPS = 8;

export function refinement(system: System, inverse: Inverse): LinearMethod {
  const correction = newBlock(system);
  const previous = newBlock(system);
  return (cases) => {
    const efforts = cases.lanes.map((): Effort => ({ iterations: 0 }));
    const errors = cases.lanes.map(() => Infinity);
    inverse.solve(cases.b, cases.y);
    for (;;) {
      cases.assess().forEach(({ backwardError }, lane) => {
        const effort = efforts[lane];
        if (effort.stop) return;
        if (backwardError > errors[lane]) copyLane(cases.y, previous, lane);
        if (backwardError <= ROUNDING_LEVEL) effort.stop = "converged";
        else if (!(backwardError < errors[lane] / 2) || effort.iterations === MOST_STEPS) effort.stop = "stalled";
        errors[lane] = backwardError;
      });
      const live = cases.lanes.filter((lane) => !efforts[lane].stop);
      if (live.length === 0) return efforts;
      previous.set(cases.y);
      inverse.solve(cases.r, correction);
      for (const lane of live) {
        addToLane(cases.y, 1, correction, lane);
        efforts[lane].iterations++;
      }
    }
  };
}
