/** K x = f for many f, by any of the solvers: order, scale, build an inverse, and take the loads through it by blocks. */

import { BLOCK } from "../kernels/layout.ts";
import type { Job, Team } from "../parallel/team.ts";
import { isRounded } from "../sparse/precision.ts";
import { type Accuracy, CASE_BLOCKS, type Effort, type LinearMethod, LoadCases } from "./cases.ts";
import { REFINEMENT_BLOCKS, refinement } from "./direct/refine.ts";
import { findFreeMotion, findMotionWithoutEnergy } from "./direct/singular.ts";
import { Energies } from "./energies.ts";
import type { FetiFigures } from "./feti/feti.ts";
import { type FreeMemory, type Reason, Refusal, requireMemory } from "./inverse.ts";
import type { LinearLoan } from "./kept.ts";
import { CG_BLOCKS, conjugateGradients } from "./krylov/cg.ts";
import { CR_BLOCKS, conjugateResiduals } from "./krylov/cr.ts";
import { GcrCycle } from "./krylov/gcr.ts";
import { GmresCycle } from "./krylov/gmres.ts";
import { CYCLE_BLOCKS, restarted } from "./krylov/restarts.ts";
import { bytesOfMatrix, isSymmetric, keepEquations, type LinearMatrix, sizeOf, summedDiagonal } from "./matrices.ts";
import { isIterative, isKrylov, isRestarted } from "./names.ts";
import { kindOf, type LinearPlan, makePlan, type PreparedInverse } from "./plan.ts";
import type { LinearProblem, LinearSettings } from "./problem.ts";
import { assembled, type System } from "./system.ts";

export interface LinearReport {
  readonly ordering: string;
  readonly factorEntries: number;
  readonly factorOnDisk: boolean;
  readonly worstPivot?: { readonly lostDigits: number; readonly equation: number };
  readonly negativePivots?: number;
  readonly shift?: number;
  /** The equations of each level of multigrid. */
  readonly levels?: readonly number[];
  readonly feti?: FetiFigures;
  readonly cases: readonly (Accuracy & Effort)[];
  /** The largest share by which the rounding of a symmetric K can have changed the work of a load. */
  readonly uncertainty: number;
  /** A stage that the loan has saved is absent. */
  readonly stageSeconds: { readonly ordering?: number; readonly factorizing?: number; readonly solving: number };
  readonly kept?: LinearLoan;
}

export type LinearOutcome = LinearReport | { readonly refused: Reason };

/** The blocks that the method holds. */
function blocksOfMethod({ solver, restart, maxIterations }: LinearSettings, loads: number): number {
  if (!isRestarted(solver)) return solver === "cg" ? CG_BLOCKS : solver === "cr" ? CR_BLOCKS : REFINEMENT_BLOCKS;
  const vectors = (solver === "gcr" ? 2 : 1) * Math.min(restart, maxIterations) + 1;
  return CYCLE_BLOCKS + (vectors * Math.min(loads, BLOCK)) / BLOCK;
}

/** What is left once the copies of K and the vectors of the method are provided for. */
function memoryForInverse({ matrix, active, loads, settings, memory }: LinearProblem, kept: LinearMatrix): FreeMemory {
  const blocks = CASE_BLOCKS + blocksOfMethod(settings, loads.length);
  const mayBePermuted = !isSymmetric(kept) && isKrylov(settings.solver);
  const copies = (isSymmetric(kept) ? 2 : 1.5) + (active.length === sizeOf(matrix) ? 0 : 1) + (mayBePermuted ? 1 : 0);
  const taken = copies * bytesOfMatrix(kept) + blocks * active.length * BLOCK * Float64Array.BYTES_PER_ELEMENT;
  return { ...memory, bytes: memory.bytes - taken };
}

/** Refuses a singular matrix, as far as this inverse can tell, and returns its worst pivot. */
function checkPivots(
  system: System,
  inverse: PreparedInverse,
  energies: Energies,
  { settings, loan }: LinearProblem,
): LinearReport["worstPivot"] {
  const loose = inverse.hasCoarseProblem ? findMotionWithoutEnergy(system, inverse, energies) : undefined;
  if (loose !== undefined) throw new Refusal({ kind: "singular", equation: system.equationOf[loose] });
  if (!inverse.pivots) return undefined;
  const { smallestPivot, smallestAt } = inverse.pivots;
  const equation = system.equationOf[smallestAt];
  if (smallestPivot === 0) throw new Refusal({ kind: "singular", equation });
  const lostDigits = Math.max(0, -Math.log10(smallestPivot));
  if (settings.maxLostDigits === undefined) {
    const free = loan?.factorized?.isHeld
      ? undefined
      : findFreeMotion(system, inverse, energies, !isIterative(settings.solver));
    if (free !== undefined) throw new Refusal({ kind: "singular", equation: system.equationOf[free] });
  } else if (lostDigits > settings.maxLostDigits) {
    throw new Refusal({ kind: "lost-digits", equation, digits: lostDigits });
  }
  return { lostDigits, equation };
}

function methodOf(system: System, inverse: PreparedInverse, settings: LinearSettings): LinearMethod {
  const { kernels } = system.team;
  switch (settings.solver) {
    case "cg":
      return conjugateGradients(system, inverse, settings);
    case "cr":
      return conjugateResiduals(system, inverse, settings);
    case "gmres":
      return restarted(system, inverse, settings, (lane) => new GmresCycle(kernels, lane));
    case "gcr":
      return restarted(system, inverse, settings, (lane) => new GcrCycle(kernels, lane));
    default:
      return inverse.method ?? refinement(system, inverse);
  }
}

function handOver(
  { analysis, system }: LinearPlan,
  matrix: LinearMatrix,
  inverse: PreparedInverse,
  isHeld: boolean,
): LinearLoan {
  const factor = inverse.handOver?.();
  const { team: _, ...plain } = assembled(system);
  return { analysis, factorized: factor && { matrix, system: plain, factor, isHeld } };
}

function solveAll(problem: LinearProblem, team: Team, report: (solved: number) => void): LinearReport {
  const { active, loads, solutions, settings, loan } = problem;
  const started = performance.now();
  const matrix = loan?.factorized?.matrix ?? keepEquations(problem.matrix, active);
  const needsDefinite = settings.solver === "cg" || settings.solver === "feti" || kindOf(settings) === "multigrid";
  const weak = needsDefinite ? summedDiagonal(matrix).findIndex((entry) => entry <= 0) : -1;
  if (weak >= 0) throw new Refusal({ kind: "not-definite", equation: active[weak] });
  const memory = memoryForInverse(problem, matrix);
  if (kindOf(settings) === "jacobi") requireMemory(memory, active.length);
  const plan = makePlan(team, matrix, problem);
  const { system } = plan;
  const ordered = performance.now();
  report(0);
  const inverse = plan.invert(memory);
  try {
    const factorized = performance.now();
    const energies = new Energies(system, matrix, plan.sequence, settings.precision);
    const worstPivot = checkPivots(system, inverse, energies, problem);
    const method = methodOf(system, inverse, settings);
    const block = new LoadCases(system);
    const cases: (Accuracy & Effort)[] = [];
    let uncertainty = 0;
    for (let first = 0; first < loads.length; first += BLOCK) {
      block.load(loads.slice(first, first + BLOCK));
      const efforts = method(block);
      cases.push(...block.assess().map((accuracy, lane) => ({ ...accuracy, ...efforts[lane] })));
      const measured = isRounded(settings.precision) && system.symmetric ? energies.measure(block.y, block.b) : [];
      for (const { energy, error } of measured.slice(0, block.lanes.length))
        if (energy > 0) uncertainty = Math.max(uncertainty, error / energy);
      for (const lane of block.lanes) block.unload(lane, solutions[first + lane]);
      report(cases.length);
    }
    return {
      ordering: plan.ordering,
      factorEntries: inverse.entries,
      factorOnDisk: inverse.onDisk ?? false,
      worstPivot,
      negativePivots: inverse.pivots?.negative,
      shift: inverse.shift,
      levels: inverse.levels,
      feti: inverse.figures,
      cases,
      uncertainty,
      stageSeconds: {
        ...(!loan?.analysis && { ordering: (ordered - started) / 1000 }),
        ...((!loan?.factorized || inverse.onDisk) && { factorizing: (factorized - ordered) / 1000 }),
        solving: (performance.now() - factorized) / 1000,
      },
      kept: loan && handOver(plan, matrix, inverse, settings.maxLostDigits === undefined),
    };
  } finally {
    inverse.close?.();
  }
}

/** Its events are the number of load cases solved, from 0 once the equations are ordered. */
export const solveLinear: Job<LinearProblem, LinearOutcome, number> = {
  module: import.meta.url,
  name: "solveLinear",
  run(problem, team, report) {
    try {
      return solveAll(problem, team, report);
    } catch (error) {
      if (error instanceof Refusal) return { refused: error.reason };
      throw error;
    }
  },
};
