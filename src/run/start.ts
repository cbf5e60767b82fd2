/** What every analysis starts with: workers, and the model taken one way through auto-fix, diagnosis and preparation. */

import { typescriptKernels } from "../../eigen/kernels/typescript/index.ts";
import { inlineRunner, type Runner } from "../../eigen/parallel/runner.ts";
import type { Spending } from "../../eigen/pencil/tally.ts";
import { InputError } from "../errors.ts";
import type { Diagnosis } from "../model/diagnose.ts";
import type { Model } from "../model/model.ts";
import { autoFix, diagnoseWithRedundancy, type Purpose } from "./auto-fix.ts";
import type { Budget, Demand } from "./budget.ts";
import type { SolveOptions } from "./options.ts";
import { type Prepared, prepare, type VariableLabels } from "./prepare.ts";
import { availableMemory, chooseKernels, startRunner } from "./resources.ts";
import { type AutoFixed, type Export, type Run, type SolverRun, solverRun } from "./result.ts";

export interface PreparedRun extends Prepared {
  readonly runner: Runner;
  readonly equations: number;
  readonly labels: VariableLabels;
  readonly source: Export;
  readonly memory: number;
  /** What `--auto-fix` did, if it was asked for. */
  readonly autoFixed?: AutoFixed;
  /** The run up to now, and the same with what its teams have spent. */
  run(): Run;
  solverRun(budget: Budget, spendings: readonly Spending[]): SolverRun;
}

export const demandOf = ({ setup, runner, memory }: PreparedRun, modes: number, teams = 1): Demand => ({
  problem: setup.problem,
  threads: runner.threads,
  teams,
  modes,
  memory,
  returnsPages: runner.kernels !== typescriptKernels,
});

function refuseFaults({ faults }: Diagnosis): void {
  for (const { code, message } of faults) throw new InputError(code, message);
}

/** The model's matrices are used up; `review` is the last to see them. A factorization runs in the calling thread. */
export async function withPreparedRun<Result>(
  given: Model,
  options: SolveOptions,
  purpose: Purpose,
  use: (prepared: PreparedRun) => Promise<Result>,
  review: (diagnosis: Diagnosis, model: Model) => void = refuseFaults,
): Promise<Result> {
  const start = performance.now();
  const { kernels, warnings } = chooseKernels(options);
  const memory = availableMemory(options);
  const equations = given.stiffness.size;
  const runner =
    purpose === "factorize" ? inlineRunner(kernels, options.signal) : await startRunner(kernels, options, equations);
  try {
    const { model, autoFixed } = await autoFix(runner, given, purpose);
    const diagnosis = await diagnoseWithRedundancy(runner, model, purpose);
    review(diagnosis, model);
    const prepared = await prepare(runner, model, diagnosis, options, purpose === "solve");
    const { inputOf, component, problem } = prepared.setup;
    const { dofs, precision, format, readSeconds } = model;
    const seconds = (): number => (performance.now() - start) / 1000;
    const run = (): Run => ({ kernels: kernels.name, jobs: runner.threads, readSeconds, solveSeconds: seconds() });
    if (review === refuseFaults) options.onProgress?.({ stage: "counting", done: 0, total: 0 });
    return await use({
      ...prepared,
      warnings: [...warnings, ...prepared.warnings],
      runner,
      equations,
      labels: { inputOf, component, dofs },
      source: { precision, format },
      memory,
      autoFixed,
      run,
      solverRun: (budget, spendings) =>
        solverRun(run(), problem.analysis.ordering, budget, [prepared.spending, ...spendings]),
    });
  } finally {
    await runner.close();
  }
}
