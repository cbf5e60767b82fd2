/** From a model to a Setup: all that the workers share, made once. It is plain data, and can be stored. */

import { release } from "../../eigen/memory/allocate.ts";
import { sharedBytes, sharedInts } from "../../eigen/memory/shared.ts";
import type { Runner } from "../../eigen/parallel/runner.ts";
import type { Job } from "../../eigen/parallel/team.ts";
import type { Problem } from "../../eigen/pencil/shifted-pencil.ts";
import { type Spending, Tally } from "../../eigen/pencil/tally.ts";
import { groupMass, type MassGroups } from "../../eigen/sparse/mass-groups.ts";
import { buildPencil } from "../../eigen/sparse/pencil.ts";
import type { Warning } from "../errors.ts";
import { type Dofs, MULTIPLIER_COMPONENT, nameEquations, OTHER_COMPONENT } from "../formats/content/dofs.ts";
import type { Diagnosis } from "../model/diagnose.ts";
import { checkTranslations } from "../model/equations/translation-check.ts";
import type { Model } from "../model/model.ts";
import { type Analysed, startAnalysis } from "./analyse.ts";
import {
  buildLoads,
  completeLoads,
  type GroundLoads,
  type GroundMotions,
  groundMotionsOf,
  type HeldLoads,
  participationOf,
} from "./ground-loads.ts";
import type { Participation, SolveOptions } from "./options.ts";

export interface Setup {
  readonly problem: Problem;
  /** The input's equations; and per variable, its equation there and its component. */
  readonly equations: number;
  readonly inputOf: Int32Array;
  readonly component: Uint8Array;
  readonly loads?: GroundLoads;
}

interface Preparation extends Analysed, Pick<Diagnosis, "traits" | "active" | "penalties"> {
  readonly equations: number;
  /** By the input's equations. */
  readonly component?: Uint8Array;
  readonly ground?: GroundMotions;
}

export const prepareJob: Job<Preparation, { setup: Setup; spending: Spending; held?: HeldLoads }> = {
  module: import.meta.url,
  name: "prepareJob",
  run({ analysis, k, m, spending, traits, active, equations, component: labelled, ground, penalties }, team) {
    const tally = new Tally();
    tally.add(spending);
    return tally.time("renumber", () => {
      const problem = { analysis, pencil: buildPencil(team, k, m, traits, analysis.equationOf) };
      const inputOf = sharedInts(active.length);
      const component = sharedBytes(active.length);
      for (let v = 0; v < active.length; v++) {
        inputOf[v] = active[analysis.equationOf[v]];
        component[v] = labelled?.[inputOf[v]] ?? OTHER_COMPONENT;
      }
      for (const v of problem.pencil.multipliers) component[v] = MULTIPLIER_COMPONENT;
      const held = ground && buildLoads(team, { problem, inputOf }, ground, penalties);
      return { setup: { problem, equations, inputOf, component }, spending: tally.spending, held };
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

export interface Prepared {
  readonly setup: Setup;
  readonly spending: Spending;
  readonly participation: Participation;
  /** By variable, where there was an ordering to find them beside. */
  readonly massGroups?: MassGroups;
  readonly warnings: readonly Warning[];
}

/** The setup has its own copy of the matrices. */
export async function prepare(
  runner: Runner,
  model: Model,
  diagnosis: Diagnosis,
  options: SolveOptions,
  withLoads: boolean,
  analysing = startAnalysis(runner, diagnosis, model.dofs, options),
): Promise<Prepared> {
  const { traits, active, penalties, warnings } = diagnosis;
  const { dofs } = model;
  // This thread would only wait while the workers order.
  const ground = withLoads ? groundMotionsOf(model, options) : undefined;
  const groups = withLoads && !analysing.isReused ? groupMass(diagnosis.mass) : undefined;
  const preparation: Preparation = {
    ...(await analysing.done),
    traits,
    active,
    penalties,
    equations: model.stiffness.size,
    component: dofs?.component,
    ground,
  };
  const { setup: unloaded, spending, held } = await runner.run(prepareJob, preparation, runner.threads);
  const { equationOf } = unloaded.problem.analysis;
  const completed = ground && held && completeLoads(unloaded, held, ground, model, diagnosis);
  const setup = { ...unloaded, loads: completed?.loads };
  if (ground) release(runner.kernels, ground.motions.block);
  return {
    setup,
    spending,
    massGroups: groups?.map((_, v) => groups[equationOf[v]]),
    participation: options.participation ?? participationOf(setup.loads?.wholeBlock),
    warnings: [
      ...model.warnings,
      ...warnings,
      ...(completed?.warnings ?? []),
      ...(dofs && withLoads ? checkTranslations(setup.problem.pencil, setup, dofs) : []),
      ...softConstraintWarnings(setup, diagnosis, model),
    ],
  };
}

/** How to name a variable in a message. */
export interface VariableLabels extends Pick<Setup, "inputOf" | "component"> {
  readonly dofs?: Dofs;
}
