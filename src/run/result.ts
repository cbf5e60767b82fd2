/** What the result of every analysis has. */

import { type Spending, Tally } from "../../eigen/pencil/tally.ts";
import type { Precisions } from "../../eigen/sparse/precision.ts";
import type { Warning } from "../errors.ts";
import type { FormatName } from "../formats/formats.ts";
import type { Budget } from "./budget.ts";
import type { Method } from "./options.ts";

export interface Run {
  /** "avx512", "avx2", "portable" or "js". */
  readonly kernels: string;
  readonly jobs: number;
  readonly readSeconds: number;
  readonly solveSeconds: number;
}

export interface SolverRun extends Run {
  readonly method: Method;
  readonly ordering: string;
  readonly factorizations: number;
  /** Passes through a factor, each for a block of vectors. */
  readonly solves: number;
  readonly factorOnDisk: boolean;
  /** Seconds per stage, summed over the teams that ran side by side. For benchmarks: the names may change. */
  readonly stageSeconds: Readonly<Record<string, number>>;
}

/** What `--auto-fix` did. Equations count from 1, and ascend. */
export interface AutoFixed {
  /** One for each motion with neither stiffness nor mass. */
  readonly held: readonly number[];
  /** The multipliers of the constraints that repeat others; both of a double one. */
  readonly dropped: readonly number[];
}

export interface Header {
  readonly format: "eigenband-result";
  readonly version: 1;
  readonly equations: number;
  readonly autoFixed?: AutoFixed;
  readonly warnings: readonly Warning[];
}

/** The significant digits that each matrix was taken to have. For `buckle`, `mass` stands for G. */
export interface Digits {
  readonly stiffness: number | "exact";
  readonly mass: number | "exact";
}

export function solverRun(
  run: Run,
  ordering: string,
  { settings, storage }: { settings: Pick<Budget["settings"], "method">; storage: Pick<Budget["storage"], "kind"> },
  spendings: readonly Spending[],
): SolverRun {
  const tally = new Tally();
  for (const spending of spendings) tally.add(spending);
  const { factorizations, solves, seconds } = tally;
  return {
    ...run,
    method: settings.method,
    ordering,
    factorizations,
    solves,
    factorOnDisk: storage.kind === "disk",
    stageSeconds: seconds,
  };
}

/** How precise the files were, and which kind of file held K. */
export interface Export {
  readonly precision: Precisions;
  readonly format?: FormatName;
}

/** The fields that every result opens with. */
export function headerOf<const Command extends string>(
  command: Command,
  { equations, autoFixed }: Pick<Header, "equations" | "autoFixed">,
) {
  return { format: "eigenband-result", version: 1, command, equations, ...(autoFixed && { autoFixed }) } as const;
}
