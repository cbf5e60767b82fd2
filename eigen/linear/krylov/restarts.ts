/**
 * Methods that work in cycles. Each cycle starts from the true residual r = b − A y and adds a correction to y, so the
 * errors of one cycle are repaired by the next.
 */

import { BLOCK } from "../../kernels/layout.ts";
import { addToLane, type Effort, type Limits, type LinearMethod, type LoadCases } from "../cases.ts";
import type { Inverse } from "../inverse.ts";
import { laneNorm, multiply, newBlock, type System } from "../system.ts";

export const CYCLE_BLOCKS = 2;

/** A cycle minimizes another norm than the tolerance is set in, so it aims this much lower. */
const AIM = 0.5;

/** At this gain per cycle, a digit would take over two thousand cycles. */
const LEAST_GAIN = 0.999;

/** A lane that needs another cycle, and the factor by which that is to reduce its residual. */
export interface Aim {
  readonly lane: number;
  readonly reduction: number;
  readonly effort: Effort;
}

export function inCycles(limits: Limits, correct: (cases: LoadCases, aims: readonly Aim[]) => void): LinearMethod {
  return (cases) => {
    const efforts = cases.lanes.map((): Effort => ({ iterations: 0 }));
    const best = cases.lanes.map(() => ({ norm: Infinity, distance: Infinity }));
    for (; ; cases.computeResidual()) {
      const aims: Aim[] = [];
      for (const [lane, effort] of efforts.entries()) {
        if (effort.stop) continue;
        const norm = laneNorm(cases.r, lane);
        const distance = cases.distance(lane);
        const gained = norm < LEAST_GAIN * best[lane].norm || distance < LEAST_GAIN * best[lane].distance;
        if (distance <= limits.tolerance) effort.stop = "converged";
        else if (effort.iterations === limits.maxIterations) effort.stop = "limit";
        else if (!gained) effort.stop = "stalled";
        else aims.push({ lane, reduction: (AIM * limits.tolerance) / distance, effort });
        best[lane] = { norm: Math.min(norm, best[lane].norm), distance: Math.min(distance, best[lane].distance) };
      }
      if (aims.length === 0) return efforts;
      correct(cases, aims);
    }
  };
}

/** One lane's search for the v that minimizes ‖r − A M⁻¹ v‖ over a growing space. Its arguments are blocks. */
export interface Cycle {
  /** Starts from a residual, which it is to reduce by the given factor. */
  begin(r: Float64Array, reduction: number): void;
  /** Writes the vector by which the space is to grow. */
  putNewest(block: Float64Array): void;
  /** Takes A M⁻¹ times that vector. */
  extend(block: Float64Array): void;
  readonly done: boolean;
  /** Adds v. */
  addCombination(block: Float64Array): void;
}

/** Preconditioning on the right, y += M⁻¹ v. The lanes share the passes through A and the preconditioner. */
export function restarted(
  system: System,
  preconditioner: Inverse,
  limits: Limits & { readonly restart: number },
  cycleOf: (lane: number) => Cycle,
): LinearMethod {
  const v = newBlock(system);
  const z = newBlock(system);
  const cycles = Array.from({ length: BLOCK }, (_, lane) => cycleOf(lane));
  return inCycles(limits, (cases, aims) => {
    for (const { lane, reduction } of aims) cycles[lane].begin(cases.r, reduction);
    for (let step = 0, growing = aims; growing.length > 0 && step < limits.restart; step++) {
      for (const { lane } of growing) cycles[lane].putNewest(v);
      preconditioner.solve(v, z);
      multiply(system, z, v);
      for (const { lane } of growing) cycles[lane].extend(v);
      growing = growing.filter(({ lane, effort }) => ++effort.iterations < limits.maxIterations && !cycles[lane].done);
    }
    v.fill(0);
    for (const { lane } of aims) cycles[lane].addCombination(v);
    preconditioner.solve(v, z);
    for (const { lane } of aims) addToLane(cases.y, 1, z, lane);
  });
}
