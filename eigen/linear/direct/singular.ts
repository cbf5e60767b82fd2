/**
 * Whether a factorized matrix is singular to within rounding. The size of a pivot cannot tell: a slender beam or a
 * penalty loses more digits than some free models do. So inverse iteration looks for a vector z with
 *
 *     ‖A z‖ ≤ rounding · ‖ |A| |z| ‖,
 *
 * which is a motion that no force resists, once the entries of A are changed by no more than their own uncertainty.
 * That is the worst case. Where the entries were rounded, zᵀAz must also be within the estimate of its error.
 */

import { BLOCK } from "../../kernels/layout.ts";
import { release } from "../../memory/allocate.ts";
import { scramble } from "../../ordering/random.ts";
import { ASSEMBLY_ERROR } from "../../sparse/precision.ts";
import { isWithinRounding } from "../../sparse/rounding-error.ts";
import type { Energies } from "../energies.ts";
import type { Inverse } from "../inverse.ts";
import { laneDot, laneNorm, multiply, newBlock, type System } from "../system.ts";

/** A random vector has only 1 / √n of itself along the free motion; the second step starts from that motion. */
const STEPS = 2;

function fillRandom(block: Float64Array): void {
  for (let at = 0; at < block.length; at++) block[at] = scramble(at) / 2 ** 29 - 1;
}

function largestVariable(z: Float64Array, lane: number): number {
  let best = lane;
  for (let at = lane; at < z.length; at += BLOCK) if (!(Math.abs(z[at]) <= Math.abs(z[best]))) best = at;
  return (best - lane) / BLOCK;
}

/**
 * The variable that moves most in a free motion, if there is one. With an `exact` factor, a motion also counts as free
 * where the factor's own error is as large as the force that resists it: such a factor determines no digit.
 */
export function findFreeMotion(
  system: System,
  inverse: Inverse,
  energies: Energies,
  exact: boolean,
): number | undefined {
  const blocks = [newBlock(system), newBlock(system), newBlock(system)];
  const [b, z, product] = blocks;
  const lanes = Array.from({ length: BLOCK }, (_, lane) => lane);
  fillRandom(b);
  try {
    for (let step = 0; step < STEPS; step++) {
      inverse.solve(b, z);
      multiply(system, z, product, true);
      const [forces, sizes] = [b, product].map((block) => lanes.map((lane) => laneNorm(block, lane)));
      if (exact) {
        multiply(system, z, product);
        for (let at = 0; at < b.length; at++) product[at] -= b[at];
      }
      const areFreeWithin = (rounding: number): number[] =>
        lanes.filter((lane) => !(forces[lane] - rounding * sizes[lane] > (exact ? laneNorm(product, lane) : 0)));
      let [free] = areFreeWithin(ASSEMBLY_ERROR) as (number | undefined)[];
      const suspects = step === STEPS - 1 && free === undefined ? areFreeWithin(energies.worstError) : [];
      if (suspects.length) {
        const measured = energies.measure(z, b);
        free = suspects.find((lane) => isWithinRounding(measured[lane].energy, measured[lane].error));
      }
      if (free !== undefined) return largestVariable(z, free);
      b.set(z);
    }
    return undefined;
  } finally {
    release(system.team.kernels, ...blocks);
  }
}

/** Per lane |zᵀAz| / |z|ᵀ|A||z|: the relative change of the entries of A that can take all energy from the motion z. */
export function energyShares(system: Pick<System, "team" | "size" | "matrix">, z: Float64Array): number[] {
  const product = newBlock(system);
  multiply(system, z, product);
  const energies = Array.from({ length: BLOCK }, (_, lane) => laneDot(z, product, lane));
  multiply(system, z, product, true);
  for (let at = 0; at < z.length; at++) product[at] *= Math.sign(z[at]);
  const shares = energies.map((energy, lane) => Math.abs(energy) / laneDot(z, product, lane));
  release(system.team.kernels, product);
  return shares;
}

/**
 * The same as `findFreeMotion` for a semidefinite A and an inverse that is only near A⁻¹. The motion that it finds has
 * errors, which are of second order in the energy, so the test is on that.
 */
export function findMotionWithoutEnergy(system: System, inverse: Inverse, energies: Energies): number | undefined {
  const b = newBlock(system);
  const z = newBlock(system);
  fillRandom(z);
  for (let step = 0; step < STEPS; step++) {
    b.set(z);
    inverse.solve(b, z);
  }
  const shares = energyShares(system, z);
  let free = shares.findIndex((share) => share <= ASSEMBLY_ERROR);
  if (free < 0 && shares.some((share) => share <= energies.worstError)) {
    multiply(system, z, b);
    free = energies.measure(z, b).findIndex(({ energy, error }) => isWithinRounding(energy, error));
  }
  const variable = free < 0 ? undefined : largestVariable(z, free);
  release(system.team.kernels, b, z);
  return variable;
}
