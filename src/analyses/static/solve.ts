/** The static driver: set the fixed and empty equations aside, run a linear solver, and verify what it returns. */

import { tmpdir } from "node:os";
import type { LinearLoan } from "../../../eigen/linear/kept.ts";
import { bytesOfMatrix, forEachEntry, type LinearMatrix } from "../../../eigen/linear/matrices.ts";
import { isIterative } from "../../../eigen/linear/names.ts";
import type { LinearProblem } from "../../../eigen/linear/problem.ts";
import { solveLinear } from "../../../eigen/linear/solve.ts";
import { noteGarbage } from "../../../eigen/memory/garbage.ts";
import { sharedFloats, shareInts } from "../../../eigen/memory/shared.ts";
import { identity } from "../../../eigen/ordering/graph.ts";
import { InputError } from "../../errors.ts";
import { type Dofs, TRANSLATIONS } from "../../formats/content/dofs.ts";
import type { LinearSystem } from "../../model/load-linear.ts";
import { loadRecovery } from "../../model/recovery.ts";
import { recoveredValues } from "../../modes/recovered.ts";
import { PROCESS_BYTES, THREAD_BYTES } from "../../run/budget.ts";
import type { StaticOptions } from "../../run/options.ts";
import { availableMemory, chooseKernels, startRunner } from "../../run/resources.ts";
import { headerOf } from "../../run/result.ts";
import { assemble } from "./elements.ts";
import {
  emptyEquations,
  failuresOf,
  loadedEmptyEquation,
  refusalOf,
  roundingWarnings,
  scratchFault,
  verdictOn,
  warningsOf,
} from "./findings.ts";
import type { Lender } from "./kept.ts";
import { nearNullMotions } from "./motions.ts";
import { unusedOptions, withDefaults } from "./options.ts";
import { balanceWarnings, findReactions, resultantsBy } from "./reactions.ts";
import type { LoadCase, StaticSolution } from "./result.ts";
import { labelOf } from "./result.ts";

/** The blocks of the load cases, of refinement and of the solves, which are left to the collector. */
const WORK_BYTES_PER_EQUATION = 512;

/** An equation is empty if neither its row nor its column has an entry among the equations that are not fixed. */
function sortEquations(matrix: LinearMatrix, { size, fixed, loads, dofs }: LinearSystem) {
  const isFixed = new Uint8Array(size);
  for (const equation of fixed) isFixed[equation] = 1;
  const isUsed = new Uint8Array(size);
  forEachEntry(matrix, (row, column, at) => {
    if (matrix.values[at] !== 0 && !isFixed[row] && !isFixed[column]) isUsed[row] = isUsed[column] = 1;
  });
  const empty = [...identity(size).filter((equation) => !isUsed[equation] && !isFixed[equation])];
  const loaded = empty.find((equation) => loads.some((f) => f[equation] !== 0));
  if (loaded !== undefined) throw loadedEmptyEquation(loaded, dofs);
  const active = shareInts(identity(size).filter((equation) => isUsed[equation]));
  if (active.length > 0) return { active, empty };
  throw new InputError("empty-matrix", "The stiffness is zero on every equation that is not fixed. Export it again.");
}

function largestOf(x: Float64Array, among: Int32Array, dofs?: Dofs): LoadCase["largestDisplacement"] {
  const equation = among.reduce((best, other) => (Math.abs(x[other]) > Math.abs(x[best]) ? other : best));
  return { value: x[equation], ...labelOf(equation, dofs) };
}

function supportForcesOf({ fixed, loads, dofs }: LinearSystem, reactions: readonly Float64Array[]) {
  const resultantOf = dofs && resultantsBy(dofs);
  return reactions.map((forces, at) => ({
    reactions: Array.from(fixed, (equation) => ({ ...labelOf(equation, dofs), value: forces[equation] })),
    reactionSum: resultantOf?.(forces),
    loadSum: resultantOf?.(loads[at]),
  }));
}

export async function solveSystem(
  system: LinearSystem,
  options: StaticOptions = {},
  lend?: Lender,
): Promise<StaticSolution> {
  const started = performance.now();
  const { size, stiffness, loads, dofs } = system;
  const choices = withDefaults(options, stiffness);
  const { solver, symmetric, residualLimit } = choices;
  const sums = stiffness.kind === "elements" && solver !== "frontal";
  const matrix = sums ? assemble(stiffness.matrix, symmetric) : stiffness.matrix;
  const { active, empty } = sortEquations(matrix, system);

  const recovery = await loadRecovery(options, { stiffness: { size } });
  const all = sharedFloats(size * loads.length);
  const displacements = loads.map((_, at) => all.subarray(at * size, (at + 1) * size));
  const { kernels, warnings } = chooseKernels(options);
  const memory = availableMemory(options);
  const scratch = options.scratch ?? tmpdir();
  options.onProgress?.({ stage: "ordering", done: 0, total: 0 });
  const motions = dofs && choices.preconditioner === "multigrid" ? nearNullMotions(dofs) : undefined;
  const runner = await startRunner(kernels, options, size);
  const matrices = [...new Set([stiffness.matrix, matrix])].reduce((sum, held) => sum + bytesOfMatrix(held), 0);
  const held = PROCESS_BYTES + runner.threads * THREAD_BYTES + matrices + 2 * all.byteLength;
  const problem: LinearProblem = {
    matrix,
    active,
    nodes: dofs?.node,
    motions,
    elements: solver === "feti" && stiffness.kind === "elements" ? stiffness.matrix : undefined,
    loads,
    solutions: displacements,
    settings: { ...choices, precision: system.precision },
    memory: { bytes: memory - held, scratch },
  };
  const onSolved = (done: number): void => options.onProgress?.({ stage: "solving", done, total: loads.length });
  const run = (loan?: LinearLoan) => runner.run(solveLinear, { ...problem, loan }, runner.threads, onSolved);
  const report = await (lend ? lend(kernels, problem, run) : run())
    .catch((error) => Promise.reject(scratchFault(error, scratch) ?? error))
    .finally(() => runner.close());
  noteGarbage(2 * (matrices + all.byteLength) + size * WORK_BYTES_PER_EQUATION);
  if ("refused" in report) throw refusalOf(report.refused, choices, memory, system);
  if (!all.every(Number.isFinite) && report.cases.every(({ residual }) => residual <= residualLimit)) {
    throw new InputError("not-finite", "The displacements are too large for double precision. Use other units.");
  }

  const translations = active.filter((equation) => dofs && dofs.component[equation] < TRANSLATIONS);
  const failures = failuresOf(report.cases, choices);
  const reactions = findReactions(system, displacements);
  const supportForces = reactions && supportForcesOf(system, reactions);
  const { worstPivot, ordering, factorOnDisk, stageSeconds } = report;
  const result: StaticSolution["result"] = {
    ...headerOf("static", { equations: size }),
    solver,
    preconditioner: isIterative(solver) ? choices.preconditioner : undefined,
    cases: report.cases.map(({ residual, backwardError, iterations }, at) => {
      const largestDisplacement = largestOf(displacements[at], translations.length ? translations : active, dofs);
      return { number: at + 1, residual, backwardError, iterations, largestDisplacement, ...supportForces?.[at] };
    }),
    ...(recovery && { recovered: recoveredValues(recovery, loads.length, (at) => displacements[at]) }),
    factorEntries: report.factorEntries,
    worstPivot: worstPivot && { lostDigits: worstPivot.lostDigits, ...labelOf(worstPivot.equation, dofs) },
    negativePivots: report.negativePivots,
    diagonalShift: report.shift,
    multigrid: report.levels && { levels: report.levels },
    feti: report.feti,
    ...verdictOn(report, failures, residualLimit),
    warnings: [
      ...system.warnings,
      ...warnings,
      ...unusedOptions(options, choices),
      ...emptyEquations(empty, dofs),
      ...roundingWarnings(100 * report.uncertainty, system),
      ...(failures.length ? [] : [...warningsOf(report, choices, dofs), ...balanceWarnings(system, reactions)]),
    ],
    run: {
      kernels: kernels.name,
      jobs: runner.threads,
      readSeconds: system.readSeconds,
      solveSeconds: (performance.now() - started) / 1000,
      ordering,
      factorOnDisk,
      stageSeconds,
    },
  };
  return { result, displacements, reactions };
}
