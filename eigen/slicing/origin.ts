/**
 * Finds the origin: a shift σ₀ at which K − σ₀M is positive definite under the constraints. That makes every
 * eigenvalue real, and counts from there are proofs. With M semidefinite, σ₀ lies below the whole spectrum; otherwise
 * it lies at or just under zero, and the eigenvalues below it are left out.
 */

import { findMechanism, findNullVector, SINGULAR, SUSPECT_PIVOT } from "../null-space/null-vector.ts";
import type { ShiftedPencil } from "../pencil/shifted-pencil.ts";
import type { MassGroups } from "../sparse/mass-groups.ts";
import type { Pencil } from "../sparse/pencil.ts";
import { entryError } from "../sparse/precision.ts";
import { ROUNDING_OF_A_ROW } from "../sparse/rounding-error.ts";
import { checkMass, type MassCheck } from "./mass-check.ts";

export interface Origin {
  readonly shift: number;
  /** The negative pivots at the origin: one for each constraint. */
  readonly offset: number;
  readonly mass: MassCheck;
  /** Eigenvalues below the shift under zero, less any that were found to be within rounding of zero. */
  readonly unstable: number;
  /**
   * Set until a factorization has shown that no mode lies under `shift`. With M semidefinite, counts at higher shifts do
   * not depend on that.
   */
  readonly isAssumed?: boolean;
}

/** A pair that has no well-defined real spectrum. `variables` are where the fault shows. */
export class PencilError extends Error {
  override readonly name = "PencilError";

  constructor(
    readonly fault: "mechanism" | "not definite",
    readonly variables: readonly number[],
  ) {
    super(fault === "mechanism" ? "K − σM is singular at every shift" : "no shift makes K − σM definite");
  }
}

/** As a share of the typical eigenvalue: far above the noise of rigid modes, and below all but the slenderest models' first. */
const LEAST_OFFSET = 1e-11;

/** Where M is indefinite, K − σ₀M is the inner product; rigid modes keep ten digits in it at the first of these. */
const INDEFINITE_OFFSETS = [1e-6, 1e-8];

/** Rounding moves most rigid modes by less than this share of its worst case. */
const USUAL_SHARE_OF_WORST = 0.05;

/** Each try goes this much further down, which reaches the largest shift in a dozen. */
const DESCENT = 100;

/** Whether the multipliers' own block of K is negative semidefinite by dominance, as single and double ones make it. */
function multipliersArePlain({ stiffness: { start, index, values }, multipliers, precision }: Pencil): boolean {
  const diagonal = new Map<number, number>();
  for (const v of multipliers) {
    const at = index.subarray(start[v], start[v + 1]).indexOf(v);
    diagonal.set(v, at < 0 ? 0 : -values[start[v] + at]);
  }
  return multipliers.every((v) => {
    let sum = 0;
    for (let entry = start[v]; entry < start[v + 1]; entry++) {
      const other = index[entry] === v ? undefined : diagonal.get(index[entry]);
      if (other !== undefined && values[entry] !== 0)
        sum += Math.abs(values[entry]) / Math.sqrt(other * (diagonal.get(v) ?? 0));
    }
    return sum <= 1 + ROUNDING_OF_A_ROW * entryError(precision.stiffness);
  });
}

function measureOffset(shifted: ShiftedPencil, mass: MassCheck): number {
  const { multipliers } = shifted.pencil;
  if (mass.kind === "indefinite" || multipliersArePlain(shifted.pencil)) return multipliers.length;
  return Math.min(multipliers.length, shifted.inertiaAt(-shifted.largestShift, false).negative);
}

/** The shift just under zero that the rigid modes of exact matrices lie above. */
export const shiftUnderZero = ({ typicalEigenvalue }: Pencil): number => -typicalEigenvalue * LEAST_OFFSET;

/** The farthest from zero that the rounding of typical equations can move a rigid mode. */
export function roundingOfZero({ typicalEigenvalue, precision }: Pencil): number {
  return typicalEigenvalue * Math.max(LEAST_OFFSET, ROUNDING_OF_A_ROW * entryError(precision.stiffness));
}

/** A supported model takes the first of these, however few digits it has; a free one most often the second. */
export function shiftsToTry({ pencil, largestShift }: ShiftedPencil, mass: MassCheck): number[] {
  const underZero = shiftUnderZero(pencil);
  const rounded = Math.min(DESCENT * underZero, -USUAL_SHARE_OF_WORST * roundingOfZero(pencil));
  if (mass.kind === "indefinite") {
    const offsets = INDEFINITE_OFFSETS.map((offset) => -offset * pencil.typicalEigenvalue);
    return [...new Set([...offsets, -roundingOfZero(pencil), underZero, 0])];
  }
  const shifts = [underZero];
  for (let shift = rounded; -shift < largestShift; shift *= DESCENT) shifts.push(shift);
  return shifts;
}

function search(shifted: ShiftedPencil, mass: MassCheck, shifts: readonly number[]): Origin {
  const { pencil } = shifted;
  const offset = measureOffset(shifted, mass);
  const allMotionHasMass = mass.kind === "definite" && pencil.massive === pencil.size;
  let unstable: number | undefined;
  let cleared = mass.kind === "indefinite";
  let fault = new PencilError("not definite", []);
  shifted.offset = offset;
  shifted.hasIndefiniteMass = mass.kind === "indefinite";
  for (const shift of shifts) {
    const counted = shifted.onlyCounts && shift !== 0 && shifted.inertiaAt(shift, false);
    const needsNoSolve = counted && !counted.zero && (allMotionHasMass || counted.smallestPivot > SUSPECT_PIVOT);
    const inertia = needsNoSolve ? counted : shifted.inertiaAt(shift, true);
    let loose = -1;
    if (shift === 0) loose = findMechanism(shifted, inertia);
    else if (inertia.zero || !allMotionHasMass) loose = findNullVector(shifted, inertia, SINGULAR);
    unstable ??= mass.kind === "indefinite" ? 0 : Math.max(0, inertia.negative - offset);
    if (loose < 0 && inertia.negative === offset) return { shift, offset, mass, unstable };
    if (loose >= 0 && !cleared) {
      // Either the shift lies on a rigid mode, or the motion has no mass; a far shift tells them apart.
      const massless = findNullVector(shifted, shifted.inertiaAt(-Math.PI * pencil.typicalEigenvalue, true), SINGULAR);
      if (massless >= 0) throw new PencilError("mechanism", [massless]);
      cleared = true;
    }
    const culprits = inertia.negativeAt.filter((v) => !pencil.multipliers.includes(v));
    fault =
      loose >= 0 && shift === 0 ? new PencilError("mechanism", [loose]) : new PencilError("not definite", culprits);
  }
  throw fault;
}

export function examineMass(shifted: ShiftedPencil, groups?: MassGroups): MassCheck {
  shifted.expectFactor();
  return shifted.tally.time("check mass", () => checkMass(shifted, groups));
}

/** Leaves the origin's factor in use, unless the pencil only counts. */
export function findOrigin(shifted: ShiftedPencil, mass = examineMass(shifted)): Origin {
  return search(shifted, mass, shiftsToTry(shifted, mass));
}

/** The origin that most models have. M must be semidefinite. */
export function assumeOrigin(shifted: ShiftedPencil, mass: MassCheck, shift = shiftUnderZero(shifted.pencil)): Origin {
  return { shift, offset: measureOffset(shifted, mass), mass, unstable: 0, isAssumed: true };
}

/** For buckling, where K itself must be definite and the other matrix may be anything. */
export function findOriginAtZero(shifted: ShiftedPencil): Origin {
  return search(shifted, { kind: "indefinite", negativePivots: 0, negativeAt: [] }, [0]);
}
