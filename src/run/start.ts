/** What every analysis starts from: a model that has been through auto-fix, diagnosis and preparation, and workers. */

import { typescriptKernels } from "../../eigen/kernels/typescript/index.ts";
import type { Runner } from "../../eigen/parallel/runner.ts";
import type { Spending } from "../../eigen/pencil/tally.ts";
import type { Structure } from "../model/model.ts";
import type { Budget, Demand } from "./budget.ts";
import type { Prepared, VariableLabels } from "./prepare.ts";
import type { AutoFixed, Export, Run, SolverRun } from "./result.ts";

export interface PreparedModel extends Prepared {
  readonly structure: Structure;
  readonly equations: number;
  readonly labels: VariableLabels;
  readonly source: Export;
  /** What `--auto-fix` did, if it was asked for. */
  readonly autoFixed?: AutoFixed;
  readonly readSeconds: number;
}

export interface PreparedRun extends PreparedModel {
  readonly runner: Runner;
  readonly memory: number;
  /** The run up to now, and the same with what its teams have spent. */
  run(): Run;
  solverRun(budget: Budget, spendings: readonly Spending[]): SolverRun;
}

export const demandOf = (
  { setup, runner, memory }: Pick<PreparedRun, "setup" | "runner" | "memory">,
  modes: number,
  teams = 1,
): Demand => ({
  problem: setup.problem,
  threads: runner.threads,
  teams,
  modes,
  memory,
  returnsPages: runner.kernels !== typescriptKernels,
});
