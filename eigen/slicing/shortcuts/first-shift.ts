/**
 * Solves the lowest modes with one factorization, at a shift above them, in place of one at the origin and a count.
 * With M semidefinite, the negative pivots at σ are those at any σ₀ under it plus the eigenvalues between the two. So if
 * as many modes are found under σ as it has negative pivots, a σ₀ under them has none: it is an origin, and no mode is
 * missing. In every other case the origin is factorized after all.
 */

import { findNullVector, SINGULAR } from "../../null-space/null-vector.ts";
import type { Checkpoint, ShiftedPencil } from "../../pencil/shifted-pencil.ts";
import type { Settings } from "../iteration.ts";
import type { MassCheck } from "../mass-check.ts";
import { assumeOrigin, examineMass, findOrigin, type Origin, roundingOfZero, shiftsToTry } from "../origin.ts";
import { justAbove, openingModes } from "../placement.ts";
import { SliceSolver } from "../slice-solver.ts";
import { eigenvalueOf } from "../trust-intervals.ts";
import { shiftAbove } from "./substructure.ts";

/** A request that starts with the first mode: so many `modes`, which may lie under `estimate`, or those under `shift` and `beyond` more. */
export type Lowest =
  { readonly modes: number; readonly estimate?: number } | { readonly shift: number; readonly beyond: number };

/** After a shift with too many modes under it, the next aims at this many times the number wanted. */
const SECOND_AIM = 1.4;

/** Ritz values reach the lowest modes from below, so they are looked for down to this share of the shift under zero. */
const SEARCHED_UNDER_ZERO = 0.1;

/** The origin that a complete first trust interval implies. */
function impliedOrigin({ shifted, intervals, origin }: SliceSolver, here: Checkpoint): Origin | undefined {
  if (!intervals.isClear(here.shift) || intervals.missing({ shift: origin.shift, below: 0 }, here)) return undefined;
  const shifts = shiftsToTry(shifted, origin.mass);
  const isUnderAll = (shift: number): boolean =>
    intervals.found.every((pair) => shift < eigenvalueOf(pair) - intervals.errorBound(pair));
  const shift = shifts.find(isUnderAll);
  const unstable = intervals.found.filter((pair) => eigenvalueOf(pair) < shifts[0]).length;
  return shift === undefined ? undefined : { shift, offset: origin.offset, mass: origin.mass, unstable };
}

/** Whether the factor in use is free of the motions without stiffness and mass that `findOrigin` refuses. */
function isRegular(shifted: ShiftedPencil, mass: MassCheck): boolean {
  const { pencil, current } = shifted;
  if (!current || current.factor.inertia.zero) return false;
  const allMotionHasMass = mass.kind === "definite" && pencil.massive === pencil.size;
  return allMotionHasMass || findNullVector(shifted, current.factor.inertia, SINGULAR) < 0;
}

/** `most` is the number of modes that a run at the first shift has room for. */
function solveUnderFirstShift(solver: SliceSolver, request: Lowest, most: number): Origin | undefined {
  const { shifted, origin, settings } = solver;
  const wanted = "modes" in request ? (request.modes <= most ? request.modes : settings.modesPerShift) : 0;
  const estimate = (): number | undefined => shiftAbove(wanted, shifted, origin.mass, settings);
  const shift =
    "shift" in request
      ? request.shift
      : (request.modes === wanted && request.estimate) || shifted.tally.time("estimate", estimate);
  // From a shift far above them, the lowest modes have nearly the same θ, and converge slowly.
  if (shift === undefined || !(shift > 0 && shift < shifted.pencil.typicalEigenvalue)) return undefined;
  let here = solver.count(shift, 1, true);
  if (wanted && here.below > most) here = solver.count((shift * SECOND_AIM * wanted) / here.below, 1, true);
  if (here.below < 0 || here.below > most || !isRegular(shifted, origin.mass)) return undefined;
  const above = "shift" in request ? request.beyond : request.modes === wanted ? Math.max(0, wanted - here.below) : 0;
  const lower = Math.min(origin.shift, -SEARCHED_UNDER_ZERO * here.shift);
  const later = "shift" in request ? 0 : Math.max(0, request.modes - here.below - above);
  const upper = later + above ? Infinity : justAbove(here.shift, 0);
  if (here.below + above) solver.seek({ shift: here.shift, lower, upper, below: here.below, above }, later);
  return impliedOrigin(solver, here);
}

/** A solver with its origin proved, which may hold the lowest modes already. With `most` at 0, it starts from the origin. */
export function startSolver(
  shifted: ShiftedPencil,
  settings: Settings,
  request: Lowest | undefined,
  most: number,
  onModes?: (count: number) => void,
  mass = examineMass(shifted),
): SliceSolver {
  if (request && most && mass.kind !== "indefinite") {
    const assumed = assumeOrigin(shifted, mass, -roundingOfZero(shifted.pencil));
    const solver = new SliceSolver(shifted, assumed, settings, onModes);
    solver.settle(solveUnderFirstShift(solver, request, most));
    return solver;
  }
  const solver = new SliceSolver(shifted, findOrigin(shifted, mass), settings, onModes);
  if (request && "shift" in request && solver.mayOpen) {
    // A band's upper edge must be counted. After a run at the origin, that factor can also finish the band.
    solver.open(solver.origin.shift, request.shift, openingModes(settings.modesPerShift));
    solver.count(request.shift, 1, true);
  }
  return solver;
}
