/**
 * Preconditioned conjugate residuals (Stiefel 1955) for a symmetric A. With z = M⁻¹ r and q = A p, a step is
 *
 *     ρ = zᵀA z,     p = z + (ρ / ρ_before) p,     y += (ρ / qᵀM⁻¹q) p,
 *
 * which minimizes rᵀM⁻¹r where M is definite. A may be indefinite, but then ρ can vanish, and the recurrence with it.
 * Each lane has a recurrence of its own.
 */

import { addToLane, copyLane, type Limits, type LinearMethod } from "../cases.ts";
import type { Inverse } from "../inverse.ts";
import { laneDot, multiply, newBlock, type System } from "../system.ts";
import { extendDirection, Recurrences } from "./recurrences.ts";

export const CR_BLOCKS = 4;

/** ρ is a square, so below this share of its first value z holds nothing but rounding errors. */
const LEAST_RHO = Number.EPSILON ** 2;

export function conjugateResiduals(system: System, preconditioner: Inverse, limits: Limits): LinearMethod {
  // The last holds A z and M⁻¹ q in turn.
  const [z, p, q, t] = Array.from({ length: CR_BLOCKS }, () => newBlock(system));
  return (cases) => {
    const recurrences = new Recurrences(cases, limits);
    const rho: number[] = [];
    const firstRho: number[] = [];
    p.fill(0);
    q.fill(0);
    for (let isFirst = true, brokenDown: number[] = []; ; isFirst = false) {
      const reviewed = recurrences.review(t, brokenDown);
      const { live, efforts } = recurrences;
      if (live.length === 0) return efforts;

      const fresh = isFirst ? live : reviewed;
      if (fresh.length) preconditioner.solve(cases.r, t);
      for (const lane of fresh) copyLane(z, t, lane);
      multiply(system, z, t);
      for (const lane of live) {
        const product = laneDot(z, t, lane);
        if (fresh.includes(lane)) {
          rho[lane] = Infinity;
          firstRho[lane] = product;
        }
        extendDirection(p, z, product / rho[lane], lane);
        extendDirection(q, t, product / rho[lane], lane);
        rho[lane] = product;
      }
      preconditioner.solve(q, t);
      brokenDown = [];
      for (const lane of live) {
        const alpha = rho[lane] / laneDot(q, t, lane);
        if (Number.isFinite(alpha) && Math.abs(rho[lane]) > LEAST_RHO * Math.abs(firstRho[lane])) {
          addToLane(cases.y, alpha, p, lane);
          addToLane(cases.r, -alpha, q, lane);
          addToLane(z, -alpha, t, lane);
          efforts[lane].iterations++;
        } else brokenDown.push(lane);
      }
    }
  };
}
