/** From a model to a Setup: all that the workers share, made once. It is plain data, and can be stored. */

import { dots, multiply } from "../../eigen/blocks/blocks.ts";
import { BLOCK } from "../../eigen/kernels/layout.ts";
import { allocate, release } from "../../eigen/memory/allocate.ts";
import { sharedBytes, sharedInts } from "../../eigen/memory/shared.ts";
import { type Analysis, analyse } from "../../eigen/multifrontal/analysis.ts";
import { order } from "../../eigen/ordering/order.ts";
import type { OrderingName } from "../../eigen/ordering/ordering.ts";
import { populateWhenIdle } from "../../eigen/parallel/pages.ts";
import type { Runner } from "../../eigen/parallel/runner.ts";
import type { Job, Team } from "../../eigen/parallel/team.ts";
import type { Problem } from "../../eigen/pencil/shifted-pencil.ts";
import { type Spending, Tally } from "../../eigen/pencil/tally.ts";
import { buildPencil, type Pencil } from "../../eigen/sparse/pencil.ts";
import { countRows } from "../../eigen/sparse/renumber.ts";
import type { Warning } from "../errors.ts";
import type { Dofs } from "../formats/content/dofs.ts";
import {
  DIRECTIONS,
  MULTIPLIER_COMPONENT,
  nameEquations,
  OTHER_COMPONENT,
  TRANSLATIONS,
} from "../formats/content/dofs.ts";
import type { Diagnosis } from "../model/diagnose.ts";
import { inertiaLoadsOf, massesOf, motionsOfOnly, unitMotions } from "../model/equations/directions.ts";
import { findSuperelements, innerSupportWarnings, labelledModeWarnings } from "../model/equations/superelements.ts";
import { checkTranslations } from "../model/equations/translation-check.ts";
import type { Model } from "../model/model.ts";
import { stiffSpringWarnings } from "../model/supports/stiff-springs.ts";
import { where } from "../model/traits.ts";
import { DEFAULT, type Participation, type SolveOptions } from "./options.ts";

export interface Loads {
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

export interface Setup {
  readonly problem: Problem;
  /** The input's equations; and per variable, its equation there and its component. */
  readonly equations: number;
  readonly inputOf: Int32Array;
  readonly component: Uint8Array;
  readonly loads?: Loads;
}

interface Preparation extends Omit<Diagnosis, "warnings" | "faults"> {
  readonly equations: number;
  readonly ordering: OrderingName;
  /** That of an earlier model with the same pattern. */
  readonly analysis?: Analysis;
  /** By the input's equations. */
  readonly node?: Int32Array;
  readonly component?: Uint8Array;
  readonly motions?: Float64Array;
  /** The interface of any superelements. */
  readonly boundary: readonly number[];
  readonly participation?: Participation;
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

function buildLoads(
  team: Team,
  { pencil, analysis }: Problem,
  inputOf: Int32Array,
  motions: Float64Array,
  { penalties, boundary, participation }: Preparation,
): { loads: Loads } & Holding {
  const [r, block] = [0, 1].map(() => allocate(team.kernels, pencil.size * BLOCK));
  for (let v = 0; v < pencil.massive; v++) {
    for (let d = 0; d < DIRECTIONS.length; d++) r[v * BLOCK + d] = motions[inputOf[v] * BLOCK + d];
  }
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
  for (const v of held) r.fill(0, v * BLOCK, (v + 1) * BLOCK);
  const unheldMass = held.length ? weigh() : totalMass;
  release(team.kernels, r);
  const loads = { block, ...(wholeBlock && { wholeBlock }), totalMass, unheldMass, tied };
  return { loads, heldEquations: held.map((v) => inputOf[v]), isSuperelementHeld };
}

/** Fixed equations are no variables, so what their mass adds comes from the model's own M. */
function withFixedMass({ inputOf, problem }: Setup, loads: Loads, { mass }: Model, motions: Float64Array): Loads {
  const { wholeBlock } = loads;
  if (wholeBlock) {
    const byEquation = inertiaLoadsOf(mass, motions);
    for (let v = 0; v < problem.pencil.massive; v++) {
      for (let d = 0; d < DIRECTIONS.length; d++) wholeBlock[v * BLOCK + d] = byEquation[inputOf[v] * BLOCK + d];
    }
  }
  return { ...loads, totalMass: massesOf(mass, motions) };
}

/** The modes that a held superelement has kept carry some of its total mass; how much is measured later. */
function seenThroughSupports(loads: Loads): Loads {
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
  { totalMass, unheldMass }: Loads,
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

/** What the supports hold, beside the fixed equations. */
interface Holding {
  readonly heldEquations: readonly number[];
  readonly isSuperelementHeld: boolean;
}

function analysePattern(
  team: Team,
  tally: Tally,
  { stiffness, mass, traits, active, ordering, node }: Preparation,
): Analysis {
  const nodes = node && sharedInts(active.length);
  if (node && nodes) for (let i = 0; i < active.length; i++) nodes[i] = node[active[i]];
  const ordered = tally.time("order", () => order([stiffness, mass], ordering, team, nodes));
  const analysis = tally.time("analyse", () => analyse(ordered, traits.massive));
  release(team.kernels, ordered.graph.index);
  return analysis;
}

export const prepareJob: Job<Preparation, { setup: Setup; spending: Spending } & Partial<Holding>> = {
  module: import.meta.url,
  name: "prepareJob",
  run(preparation, team) {
    const { stiffness, mass, traits, active, equations, component: labelled, motions } = preparation;
    const tally = new Tally();
    const [k, m] = tally.time("renumber", () => [countRows(team, stiffness), countRows(team, mass)]);
    populateWhenIdle(team, [k.rows.index, k.rows.values, m.rows.index, m.rows.values]);
    const analysis = preparation.analysis ?? analysePattern(team, tally, preparation);
    return tally.time("renumber", () => {
      const problem = { analysis, pencil: buildPencil(team, k, m, traits, analysis.equationOf) };
      const inputOf = sharedInts(active.length);
      const component = sharedBytes(active.length);
      for (let v = 0; v < active.length; v++) {
        inputOf[v] = active[analysis.equationOf[v]];
        component[v] = labelled?.[inputOf[v]] ?? OTHER_COMPONENT;
      }
      for (const v of problem.pencil.multipliers) component[v] = MULTIPLIER_COMPONENT;
      const { loads, ...holding } = motions ? buildLoads(team, problem, inputOf, motions, preparation) : {};
      return { setup: { problem, equations, inputOf, component, loads }, spending: tally.spending, ...holding };
    });
  },
};

/** A massless equation with a negative diagonal is a pressure or a soft constraint, or else a fault in the model. */
function softConstraintWarnings(
  { problem: { pencil, analysis }, inputOf }: Setup,
  { traits }: Diagnosis,
  { dofs }: Model,
): Warning[] {
  const isDouble = new Set(pencil.doubleMultipliers);
  const soft = [...pencil.multipliers].filter(
    (v) => !isDouble.has(v) && traits.stiffnessDiagonal[analysis.equationOf[v]] < 0,
  );
  if (!soft.length) return [];
  const where = nameEquations(
    soft.map((v) => inputOf[v]).sort((a, b) => a - b),
    dofs,
  );
  const message = `equations with a negative stiffness and no mass were taken as constraints: ${where}. If they are not, the structure is unstable`;
  return [{ code: "negative-diagonal", message }];
}

export const participationOf = (wholeBlock?: Float64Array): Participation => (wholeBlock ? "whole" : "free");

export interface Prepared {
  readonly setup: Setup;
  readonly spending: Spending;
  readonly participation: Participation;
  readonly warnings: readonly Warning[];
}

/** The setup has its own copy of the matrices. `analysis` must be of the same pattern, and of the same massless equations. */
export async function prepare(
  runner: Runner,
  model: Model,
  diagnosis: Diagnosis,
  options: SolveOptions,
  withLoads: boolean,
  analysis?: Analysis,
): Promise<Prepared> {
  const { warnings, faults: _, ...findings } = diagnosis;
  const { dofs } = model;
  const hasMass = (equation: number): boolean => model.mass.start[equation + 1] > model.mass.start[equation];
  const motions = dofs && withLoads ? unitMotions(dofs, options.centre ?? DEFAULT.centre, hasMass) : undefined;
  const superelements = findSuperelements({ ...model, dofs: motions && dofs });
  const preparation: Preparation = {
    ...findings,
    equations: model.stiffness.size,
    ordering: options.ordering ?? DEFAULT.ordering,
    analysis,
    node: dofs?.node,
    component: dofs?.component,
    motions: motions?.block,
    boundary: superelements.boundary,
    participation: options.participation,
  };
  options.onProgress?.({ stage: "ordering", done: 0, total: 0 });
  let {
    setup,
    spending,
    heldEquations = [],
    isSuperelementHeld,
  } = await runner.run(prepareJob, preparation, runner.threads);
  if (motions && setup.loads && model.fixed.length) {
    setup = { ...setup, loads: withFixedMass(setup, setup.loads, model, motions.block) };
  }
  if (setup.loads && isSuperelementHeld) setup = { ...setup, loads: seenThroughSupports(setup.loads) };
  const massWarnings = [
    ...(isSuperelementHeld && options.participation === "free" ? [SUPERELEMENT_MASS_LEFT_OUT] : []),
    ...(motions ? labelledModeWarnings(model) : []),
    ...(motions && setup.loads && !setup.loads.wholeBlock && !options.participation
      ? coupledMassWarnings(setup.loads, model, motions.block)
      : []),
    ...innerSupportWarnings(model, superelements, [model.fixed, heldEquations]),
    ...(setup.loads?.wholeBlock || options.participation ? [] : stiffSpringWarnings(diagnosis, motions && dofs)),
  ];
  if (motions) release(runner.kernels, motions.block);
  return {
    setup,
    spending,
    participation: options.participation ?? participationOf(setup.loads?.wholeBlock),
    warnings: [
      ...model.warnings,
      ...warnings,
      ...(motions?.warnings ?? []),
      ...massWarnings,
      ...(dofs && withLoads ? checkTranslations(setup.problem.pencil, setup, dofs) : []),
      ...softConstraintWarnings(setup, diagnosis, model),
    ],
  };
}

/** How to name a variable in a message. */
export interface VariableLabels extends Pick<Setup, "inputOf" | "component"> {
  readonly dofs?: Dofs;
}
