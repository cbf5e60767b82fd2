/** From a model to a Setup: all that the workers share, made once. It is plain data, and can be stored. */

import { release } from "../../eigen/memory/allocate.ts";
import { sharedBytes, sharedInts } from "../../eigen/memory/shared.ts";
import { type Analysis, analyse } from "../../eigen/multifrontal/analysis.ts";
import { order } from "../../eigen/ordering/order.ts";
import type { OrderingName } from "../../eigen/ordering/ordering.ts";
import { populateWhenIdle } from "../../eigen/parallel/pages.ts";
import type { Runner } from "../../eigen/parallel/runner.ts";
import type { Job, Team } from "../../eigen/parallel/team.ts";
import type { Problem } from "../../eigen/pencil/shifted-pencil.ts";
import { type Spending, Tally } from "../../eigen/pencil/tally.ts";
import { groupMass, type MassGroups } from "../../eigen/sparse/mass-groups.ts";
import type { RowMatrix } from "../../eigen/sparse/matrix.ts";
import { buildPencil } from "../../eigen/sparse/pencil.ts";
import { countRows } from "../../eigen/sparse/renumber.ts";
import type { Warning } from "../errors.ts";
import { type Dofs, MULTIPLIER_COMPONENT, nameEquations, OTHER_COMPONENT } from "../formats/content/dofs.ts";
import type { Diagnosis } from "../model/diagnose.ts";
import { checkTranslations } from "../model/equations/translation-check.ts";
import type { Model } from "../model/model.ts";
import {
  buildLoads,
  completeLoads,
  type GroundLoads,
  type GroundMotions,
  groundMotionsOf,
  type HeldLoads,
  participationOf,
} from "./ground-loads.ts";
import { DEFAULT, type Participation, type SolveOptions } from "./options.ts";

export interface Setup {
  readonly problem: Problem;
  /** The input's equations; and per variable, its equation there and its component. */
  readonly equations: number;
  readonly inputOf: Int32Array;
  readonly component: Uint8Array;
  readonly loads?: GroundLoads;
}

interface Preparation extends Omit<Diagnosis, "warnings" | "faults"> {
  readonly equations: number;
  readonly ordering: OrderingName;
  /** That of an earlier model with the same pattern. */
  readonly analysis?: Analysis;
  /** Those of its pencil, if M is the same too. */
  readonly massRows?: RowMatrix;
  /** Whether the analysis will serve only a few factorizations and solves. */
  readonly isBrief?: boolean;
  /** By the input's equations. */
  readonly node?: Int32Array;
  readonly component?: Uint8Array;
  readonly ground?: GroundMotions;
}

function analysePattern(
  team: Team,
  tally: Tally,
  { stiffness, mass, traits, active, ordering, node, isBrief }: Preparation,
): Analysis {
  const nodes = node && sharedInts(active.length);
  if (node && nodes) for (let i = 0; i < active.length; i++) nodes[i] = node[active[i]];
  const ordered = tally.time("order", () => order([stiffness, mass], ordering, team, nodes, isBrief));
  const analysis = tally.time("analyse", () => analyse(ordered, traits.massive));
  release(team.kernels, ordered.graph.index);
  return analysis;
}

export const prepareJob: Job<Preparation, { setup: Setup; spending: Spending; held?: HeldLoads }> = {
  module: import.meta.url,
  name: "prepareJob",
  run(preparation, team) {
    const { stiffness, mass, traits, active, equations, component: labelled, ground, penalties } = preparation;
    const tally = new Tally();
    const k = tally.time("renumber", () => countRows(team, stiffness));
    const m = preparation.massRows ?? tally.time("renumber", () => countRows(team, mass));
    const empty = "cursors" in m ? [k.rows, m.rows] : [k.rows];
    populateWhenIdle(
      team,
      empty.flatMap(({ index, values }) => [index, values]),
    );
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

/** The setup has its own copy of the matrices. `analysis` must be of the same pattern, and of the same massless equations. */
export async function prepare(
  runner: Runner,
  model: Model,
  diagnosis: Diagnosis,
  options: SolveOptions,
  withLoads: boolean,
  { analysis, massRows, isBrief }: Pick<Preparation, "analysis" | "massRows" | "isBrief"> = {},
): Promise<Prepared> {
  const { warnings, faults: _, ...findings } = diagnosis;
  const { dofs } = model;
  const ground = withLoads ? groundMotionsOf(model, options) : undefined;
  const preparation: Preparation = {
    ...findings,
    equations: model.stiffness.size,
    ordering: options.ordering ?? DEFAULT.ordering,
    analysis,
    massRows,
    isBrief,
    node: dofs?.node,
    component: dofs?.component,
    ground,
  };
  options.onProgress?.({ stage: "ordering", done: 0, total: 0 });
  const preparing = runner.run(prepareJob, preparation, runner.threads);
  // This thread would only wait while the workers order.
  const groups = withLoads && !analysis ? groupMass(diagnosis.mass) : undefined;
  const { setup: unloaded, spending, held } = await preparing;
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
