/**
 * Reads a model as it really comes: sets aside supports and empty rows, and recognises equations without mass,
 * Lagrange multipliers, penalties and unit rows. Nothing here factorizes.
 */

import { shareInts } from "../../eigen/memory/shared.ts";
import type { SymmetricMatrix } from "../../eigen/sparse/matrix.ts";
import type { Traits } from "../../eigen/sparse/pencil.ts";
import { restrict } from "../../eigen/sparse/renumber.ts";
import type { Warning } from "../errors.ts";
import { nameEquations } from "../formats/content/dofs.ts";
import type { Model } from "./model.ts";
import {
  isUnitRow,
  PENALTY_COUPLING,
  PENALTY_RATIO,
  proportionalRows,
  quantileOf,
  type RowTraits,
  rowTraits,
  where,
} from "./traits.ts";

/** All that the ordering needs. */
export interface ActivePair {
  /** The input's equations that are solved for, ascending. All else is numbered by position in this list. */
  readonly active: Int32Array;
  readonly stiffness: SymmetricMatrix;
  readonly mass: SymmetricMatrix;
  readonly traits: Pick<Traits, "massive">;
  readonly warnings: readonly Warning[];
}

export interface Diagnosis extends ActivePair {
  readonly traits: Traits;
  readonly multipliers: readonly number[];
  readonly penalties: readonly number[];
  /** Why the model cannot be solved. */
  readonly faults: readonly Warning[];
}

/** Above the 1 of a semidefinite matrix by more than rounding. */
const INDEFINITE_COUPLING = 2;

/** Low, because rotations with a token inertia can be half of all equations. */
const TYPICAL_QUANTILE = 0.25;

const isEmpty = ({ diagonal, coupling }: RowTraits, i: number): boolean => diagonal[i] === 0 && coupling[i] === 0;

const largestEntry = ({ values }: SymmetricMatrix): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function typicalRatio(k: RowTraits, m: RowTraits): number | undefined {
  const coupled: number[] = [];
  const others: number[] = [];
  for (let i = 0; i < k.diagonal.length; i++) {
    const ratio = Math.abs(k.diagonal[i] / m.diagonal[i]);
    if (ratio > 0 && ratio < Infinity) (k.coupling[i] > PENALTY_COUPLING ? coupled : others).push(ratio);
  }
  return quantileOf(coupled.length ? coupled : others, TYPICAL_QUANTILE);
}

/** The pair without the fixed equations, and without those that are empty in both matrices. */
export function activePairOf({ fixed, dofs, ...given }: Model): ActivePair {
  const isFixed = new Uint8Array(given.stiffness.size);
  for (const equation of fixed) isFixed[equation] = 1;
  let active = shareInts(where(isFixed.length, (i) => !isFixed[i]));
  let stiffness = restrict(given.stiffness, active);
  let mass = restrict(given.mass, active);
  const [k, withEmpty] = [rowTraits(stiffness), rowTraits(mass)];
  const isEmptyInBoth = (i: number): boolean => isEmpty(k, i) && isEmpty(withEmpty, i);
  const empty = where(active.length, isEmptyInBoth).map((i) => active[i]);
  const warnings: Warning[] = [];
  if (empty.length) {
    warnings.push({
      code: "empty-rows",
      message: `rows that are empty in both matrices were set aside, and are zero in the shapes: ${nameEquations(empty, dofs)}`,
    });
    const kept = Int32Array.from(where(active.length, (i) => !isEmptyInBoth(i)));
    [stiffness, mass, active] = [
      restrict(stiffness, kept),
      restrict(mass, kept),
      shareInts(kept.map((i) => active[i])),
    ];
  }
  const m = rowTraits(mass);
  const massive = new Uint8Array(active.length);
  for (let i = 0; i < massive.length; i++) massive[i] = Number(!isEmpty(m, i));
  return { active, stiffness, mass, traits: { massive }, warnings };
}

/** `second` is what messages call the model's second matrix. */
export function diagnose(
  model: Model,
  second: "mass" | "geometric stiffness" = "mass",
  pair = activePairOf(model),
): Diagnosis {
  const { active, stiffness, mass } = pair;
  const { massive } = pair.traits;
  const [k, m] = [rowTraits(stiffness), rowTraits(mass)];
  const warnings = [...pair.warnings];
  const faults: Warning[] = [];
  const name = (positions: readonly number[]): string =>
    nameEquations(
      positions.map((i) => active[i]),
      model.dofs,
    );

  if (!active.length) {
    faults.push({
      code: "no-equations",
      message: "no equation is left to solve: all are fixed, or have no stiffness and no mass",
    });
  } else if (!massive.includes(1)) {
    const remedy = second === "mass" ? "give the materials a density" : "apply the reference load";
    const advice = model.mass.values.some(Boolean)
      ? "check the supports, which hold all of it"
      : `${remedy} and export it again`;
    faults.push({
      code: "no-mass",
      message: `the ${second} matrix is zero on every free equation, so there are no modes; ${advice}`,
    });
  }

  const mayBeConstraints = where(
    active.length,
    (i) => k.diagonal[i] <= 0 && m.diagonal[i] <= 0 && k.coupling[i] > 0 && m.coupling[i] > 0,
  );
  const constraintsInBoth = proportionalRows(stiffness, mass, mayBeConstraints);
  if (constraintsInBoth.length) {
    faults.push({
      code: "multipliers-in-mass",
      message:
        `the constraint rows of Lagrange multipliers are in the ${second} matrix as well as in the stiffness: ` +
        `${name(constraintsInBoth)}. Set their rows and columns to zero in the ${second} matrix, or export the model ` +
        "with its constraints eliminated (in OpenSees, constraints Transformation)",
    });
  }

  const typicalEigenvalue = typicalRatio(k, m) ?? (largestEntry(stiffness) / (largestEntry(mass) || 1) || 1);
  const multipliers = where(active.length, (i) => !massive[i] && k.diagonal[i] <= 0);
  const penalties = where(active.length, (i) => {
    const isOutOfScale = massive[i]
      ? k.diagonal[i] > PENALTY_RATIO * typicalEigenvalue * Math.abs(m.diagonal[i])
      : k.coupling[i] > 0;
    return k.diagonal[i] > 0 && k.coupling[i] < PENALTY_COUPLING && isOutOfScale;
  });
  const unitRows = where(active.length, (i) => isUnitRow(k, m, i));
  if (unitRows.length && second === "mass") {
    warnings.push({
      code: "unit-rows",
      message:
        `uncoupled equations with the same value on both diagonals each give a mode at 0.159 Hz: ${name(unitRows)}. ` +
        "They were kept. If they are supports, remove them with --fix, or export M with zeros there",
    });
  }

  const isMultiplier = new Set(multipliers);
  const traits: Traits = {
    stiffnessDiagonal: k.diagonal,
    massDiagonal: m.diagonal,
    massive,
    weakStiffnessDiagonal: k.coupling.some((strength, i) => strength > INDEFINITE_COUPLING && !isMultiplier.has(i)),
    weakMassDiagonal: m.coupling.some((strength) => strength > INDEFINITE_COUPLING),
    typicalEigenvalue,
    precision: model.precision,
  };
  return { active, stiffness, mass, traits, multipliers, penalties, warnings, faults };
}
