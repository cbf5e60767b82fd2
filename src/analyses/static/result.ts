/** What a static solve returns. `--json` writes the result as it is. Equations and load cases count from 1. */

import type { FetiFigures } from "../../../eigen/linear/feti/feti.ts";
import type { Preconditioner, Solver } from "../../../eigen/linear/names.ts";
import type { Warning } from "../../errors.ts";
import { DIRECTIONS, type Direction, type Dofs } from "../../formats/content/dofs.ts";
import type { Header, Run } from "../../run/result.ts";
import type { Verdict } from "../../run/verdict.ts";
import type { Recovered } from "../results.ts";

export interface EquationLabel {
  readonly equation: number;
  readonly node?: string;
  readonly component?: string;
}

export const labelOf = (equation: number, dofs?: Dofs): EquationLabel => ({
  equation: equation + 1,
  ...(dofs && { node: dofs.nodeLabels[dofs.node[equation]], component: DIRECTIONS[dofs.component[equation]] }),
});

/** Forces along the axes and, where all coordinates are known, moments about the origin. */
export type Resultant = Partial<Record<Direction, number>>;

export interface LoadCase {
  readonly number: number;
  /** ‖f − K x‖ / ‖f‖ over the equations that are not fixed. */
  readonly residual: number;
  /** The same against |f| + |K| |x|. Near 1e-16, no solution in double precision has a smaller residual. */
  readonly backwardError: number;
  /** Steps of refinement, for a direct solver. */
  readonly iterations: number;
  /** Among the translations, where the components are known. */
  readonly largestDisplacement: EquationLabel & { readonly value: number };
  /** K x − f on each fixed equation. These three are absent without such equations, or if K has lost their rows. */
  readonly reactions?: readonly (EquationLabel & { readonly value: number })[];
  readonly reactionSum?: Resultant;
  readonly loadSum?: Resultant;
}

export interface StaticResult extends Omit<Header, "autoFixed"> {
  readonly command: "static";
  readonly solver: Solver;
  readonly preconditioner?: Preconditioner;
  readonly cases: readonly LoadCase[];
  readonly recovered?: readonly Recovered[];
  /** The numbers in the factor or the preconditioner: one triangle of an LDLᵀ, and both of an LU. */
  readonly factorEntries: number;
  /** These two come from a complete factorization, and the second from a symmetric one only. */
  readonly worstPivot?: EquationLabel & { readonly lostDigits: number };
  readonly negativePivots?: number;
  /** The share by which an incomplete factorization had to enlarge the diagonal. */
  readonly diagonalShift?: number;
  /** The equations of each level, from the finest. */
  readonly multigrid?: { readonly levels: readonly number[] };
  readonly feti?: FetiFigures;
  readonly verification: {
    readonly passed: boolean;
    readonly maxResidual: number;
    readonly residualLimit: number;
    /** How far the rounding of a symmetric K can have changed the displacements of a load case, in the mean. */
    readonly maxUncertaintyPercent: number;
    readonly failures: readonly Warning[];
  };
  readonly verdict: Verdict;
  readonly run: Run & {
    readonly ordering: string;
    readonly factorOnDisk: boolean;
    /** For benchmarks: the names may change. */
    readonly stageSeconds: Readonly<Record<string, number>>;
  };
}

export interface StaticSolution {
  readonly result: StaticResult;
  /** One for each load case: rows in the order of the input, zero on fixed and empty equations. */
  readonly displacements: readonly Float64Array[];
  /** The same for the reactions, which are zero on the equations that are not fixed. Absent where the result has none. */
  readonly reactions?: readonly Float64Array[];
}
