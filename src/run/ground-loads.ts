/** The loads M r of the ground's unit motions, the masses that take part in them, and where those may mislead. */

import { dots, multiply } from "../../eigen/blocks/blocks.ts";
import { blockLength, gatherRows, rowOf } from "../../eigen/blocks/columns.ts";
import { allocate, release } from "../../eigen/memory/allocate.ts";
import type { Team } from "../../eigen/parallel/team.ts";
import type { Problem } from "../../eigen/pencil/shifted-pencil.ts";
import type { Pencil } from "../../eigen/sparse/pencil.ts";
import type { Warning } from "../errors.ts";
import { DIRECTIONS, TRANSLATIONS } from "../formats/content/dofs.ts";
import type { Diagnosis } from "../model/diagnose.ts";
import { inertiaLoadsOf, massesOf, motionsOfOnly, unitMotions } from "../model/equations/directions.ts";
import { findSuperelements, innerSupportWarnings, labelledModeWarnings } from "../model/equations/superelements.ts";
import type { Model } from "../model/model.ts";
import { stiffSpringWarnings } from "../model/supports/stiff-springs.ts";
import { where } from "../model/traits.ts";
import { DEFAULT, type Participation, type SolveOptions } from "./options.ts";

export interface GroundLoads {
  /**
   * M r for the unit motions, with r zero on equations that a support holds. A block, by variable. Where the whole of a
   * held superelement takes part, this is `wholeBlock` too, since all of its mass is seen through the support.
   */
  readonly block: Float64Array;
  /** The same with r on the supports too, where the `whole` model takes part. */
  readonly wholeBlock?: Float64Array;
  /** By position in DIRECTIONS: rᵀMr of the whole model, and of that r. */
  readonly totalMass: readonly number[];
  readonly unheldMass: readonly number[];
  /** Whether less than `unheldMass` may be free: a multiplier ties equations, or a held superelement lacks modes. */
  readonly tied: boolean;
}

export const participationOf = (wholeBlock?: Float64Array): Participation => (wholeBlock ? "whole" : "free");

/** The loads on the variables, and what the supports hold beside the fixed equations. */
export interface HeldLoads {
  readonly loads: GroundLoads;
  readonly heldEquations: readonly number[];
  readonly isSuperelementHeld: boolean;
}

interface NumberedProblem {
  readonly problem: Problem;
  readonly inputOf: Int32Array;
}

/** By the input's equations. */
export interface GroundMotions {
  readonly motions: ReturnType<typeof unitMotions>;
  readonly superelements: ReturnType<typeof findSuperelements>;
  readonly participation?: Participation;
}

/** A model without labels has none. */
export function groundMotionsOf(
  model: Model,
  { centre = DEFAULT.centre, participation }: SolveOptions,
): GroundMotions | undefined {
  const { dofs, mass } = model;
  if (!dofs) return undefined;
  const motions = unitMotions(dofs, centre, (equation) => mass.start[equation + 1] > mass.start[equation]);
  return { motions, superelements: findSuperelements(model), participation };
}

/** The variables that a multiplier, or a pair of them, holds alone; and whether any multiplier does something else. */
export function heldByMultipliers({ stiffness: { start, index }, multipliers }: Pencil): {
  held: number[];
  tied: boolean;
} {
  const isMultiplier = new Set(multipliers);
  const held: number[] = [];
  for (const v of multipliers) {
    const row = index.subarray(start[v], start[v + 1]);
    const others = row.filter((column) => !isMultiplier.has(column));
    const isSpring = row.length - others.length === 1 && row.includes(v);
    if (others.length === 1 && !isSpring) held.push(others[0]);
  }
  return { held, tied: held.length < multipliers.length };
}

/** Whether a support of any kind holds the interface of a superelement. `held` are variables. */
function holdsSuperelement(inputOf: Int32Array, held: readonly number[], boundary: readonly number[]): boolean {
  if (!boundary.length) return false;
  const free = new Set(inputOf);
  for (const v of held) free.delete(inputOf[v]);
  return boundary.some((equation) => !free.has(equation));
}

/** `penalties` are positions among the active equations. */
export function buildLoads(
  team: Team,
  { problem: { pencil, analysis }, inputOf }: NumberedProblem,
  { motions, superelements: { boundary }, participation }: GroundMotions,
  penalties: readonly number[],
): HeldLoads {
  const [r, block] = [0, 1].map(() => allocate(team.kernels, blockLength(pencil.size)));
  gatherRows(motions.block, inputOf.subarray(0, pencil.massive), r);
  const weigh = (): number[] => {
    multiply(team, pencil.mass, r, block, pencil.massive);
    return [...dots(team, r, block, pencil.massive).subarray(0, DIRECTIONS.length)];
  };
  const totalMass = weigh();
  const { held, tied } = heldByMultipliers(pencil);
  const isPenalty = new Set(penalties);
  if (isPenalty.size)
    for (const [v, equation] of analysis.equationOf.entries()) if (isPenalty.has(equation)) held.push(v);
  const isSuperelementHeld = holdsSuperelement(inputOf, held, boundary);
  const isWhole = participation ? participation === "whole" : isSuperelementHeld;
  const wholeBlock = isWhole ? allocate(team.kernels, block.length) : undefined;
  wholeBlock?.set(block);
  for (const v of held) rowOf(r, v).fill(0);
  const unheldMass = held.length ? weigh() : totalMass;
  release(team.kernels, r);
  const loads = { block, ...(wholeBlock && { wholeBlock }), totalMass, unheldMass, tied };
  return { loads, heldEquations: held.map((v) => inputOf[v]), isSuperelementHeld };
}

/** Fixed equations are no variables, so what their mass adds comes from the model's own M. */
function withFixedMass(
  { inputOf, problem }: NumberedProblem,
  loads: GroundLoads,
  { mass }: Model,
  motions: Float64Array,
): GroundLoads {
  const { wholeBlock } = loads;
  const massive = inputOf.subarray(0, problem.pencil.massive);
  if (wholeBlock) gatherRows(inertiaLoadsOf(mass, motions), massive, wholeBlock);
  return { ...loads, totalMass: massesOf(mass, motions) };
}

/** The modes that a held superelement has kept carry some of its total mass; how much is measured later. */
function seenThroughSupports(loads: GroundLoads): GroundLoads {
  if (!loads.wholeBlock) return loads;
  loads.block.set(loads.wholeBlock);
  return { ...loads, unheldMass: loads.totalMass, tied: true };
}

const SUPERELEMENT_MASS_LEFT_OUT: Warning = {
  code: "superelement-mass",
  message:
    "a support holds the interface of a reduced part, whose modal equations have their mass through it. The " +
    "effective masses of the free equations leave that mass out; give --participation whole",
};

/** Above this share, as in a part that is reduced to few nodes, the first mode's effective mass is a tenth off or more. */
const MOST_COUPLED_SHARE = 0.15;

/** The free equations miss the mass that M couples to the supports. Few models have enough on their supports to ask. */
function coupledMassWarnings(
  { totalMass, unheldMass }: GroundLoads,
  { mass, fixed }: Model,
  motions: Float64Array,
): Warning[] {
  const beyondFree = (d: number): number => totalMass[d] - unheldMass[d];
  const suspect = where(TRANSLATIONS, (d) => beyondFree(d) > MOST_COUPLED_SHARE * totalMass[d]);
  if (!suspect.length || !fixed.length) return [];
  const onSupports = massesOf(mass, motionsOfOnly(motions, fixed));
  const coupled = suspect.filter((d) => beyondFree(d) - onSupports[d] > MOST_COUPLED_SHARE * totalMass[d]);
  if (!coupled.length) return [];
  const along = coupled.map((d) => DIRECTIONS[d]).join(" and ");
  const message = `M couples much of the mass along ${along} to the supports, as in a reduced part or a very coarse mesh. The effective masses of the free equations leave that out; give --participation whole`;
  return [{ code: "superelement-mass", message }];
}

/** Adds what only the model's own M tells. */
export function completeLoads(
  variables: NumberedProblem,
  { loads: built, heldEquations, isSuperelementHeld }: HeldLoads,
  { motions, superelements, participation }: GroundMotions,
  model: Model,
  diagnosis: Diagnosis,
): { loads: GroundLoads; warnings: Warning[] } {
  const withFixed = model.fixed.length ? withFixedMass(variables, built, model, motions.block) : built;
  const loads = isSuperelementHeld ? seenThroughSupports(withFixed) : withFixed;
  const isFreeByDefault = !loads.wholeBlock && !participation;
  const warnings = [
    ...motions.warnings,
    ...(isSuperelementHeld && participation === "free" ? [SUPERELEMENT_MASS_LEFT_OUT] : []),
    ...labelledModeWarnings(model),
    ...(isFreeByDefault ? coupledMassWarnings(loads, model, motions.block) : []),
    ...innerSupportWarnings(model, superelements, [model.recognised?.equations ?? [], heldEquations]),
    ...(isFreeByDefault ? stiffSpringWarnings(diagnosis, model.dofs) : []),
  ];
  return { loads, warnings };
}
