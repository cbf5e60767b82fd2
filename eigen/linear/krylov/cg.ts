/**
 * Preconditioned conjugate gradients (Hestenes and Stiefel 1952) for a symmetric positive definite A. Each lane has a
 * recurrence of its own; they share the passes through A and the preconditioner.
 */

import { addToLane, type Limits, type LinearMethod } from "../cases.ts";
import type { Inverse } from "../inverse.ts";
import { laneDot, multiply, newBlock, type System } from "../system.ts";
import { extendDirection, Recurrences } from "./recurrences.ts";

export const CG_BLOCKS = 2;

export function conjugateGradients(system: System, preconditioner: Inverse, limits: Limits): LinearMethod {
  // The direction, and in turn the preconditioned residual and A times the direction.
  const p = newBlock(system);
  const q = newBlock(system);
  return (cases) => {
    const { y, r } = cases;
    const recurrences = new Recurrences(cases, limits);
    const { efforts } = recurrences;
    /** rᵀ M⁻¹ r of the step before. Infinity starts a lane afresh. */
    const rho = cases.lanes.map(() => Infinity);
    p.fill(0);
    for (;;) {
      for (const lane of recurrences.review(q)) rho[lane] = Infinity;
      const { live } = recurrences;
      if (live.length === 0) return efforts;

      preconditioner.solve(r, q);
      for (const lane of live) {
        const product = laneDot(r, q, lane);
        extendDirection(p, q, product / rho[lane], lane);
        rho[lane] = product;
      }
      multiply(system, p, q);
      for (const lane of live) {
        const curvature = laneDot(p, q, lane);
        if (curvature > 0 && rho[lane] > 0) {
          addToLane(y, rho[lane] / curvature, p, lane);
          addToLane(r, -rho[lane] / curvature, q, lane);
          efforts[lane].iterations++;
        } else efforts[lane].stop = "indefinite";
      }
    }
  };
}
