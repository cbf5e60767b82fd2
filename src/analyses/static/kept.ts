/** What a session keeps between static solves: the analysis of K, and its factor while K stays the same. */

import type { Kernels } from "../../../eigen/kernels/kernels.ts";
import { type FactorizedSystem, type LinearLoan, releaseFactorized } from "../../../eigen/linear/kept.ts";
import { isSymmetric } from "../../../eigen/linear/matrices.ts";
import type { LinearProblem } from "../../../eigen/linear/problem.ts";
import type { LinearOutcome } from "../../../eigen/linear/solve.ts";
import { restrict } from "../../../eigen/sparse/renumber.ts";
import { type AnalysedPattern, type AnalysedStiffness, servesStiffness, stiffnessOf } from "../../run/pattern.ts";

/** Stands between a static solve and its job, to which it may lend what earlier ones have left. */
export type Lender = (
  kernels: Kernels,
  problem: LinearProblem,
  run: (loan?: LinearLoan) => Promise<LinearOutcome>,
) => Promise<LinearOutcome>;

export class KeptStiffness {
  private pattern?: AnalysedStiffness;
  private factor?: { readonly kept: FactorizedSystem; readonly kernels: Kernels };

  /** `modal` is what the session has analysed for its modes. The caller must `dropFactor` whenever K changes. */
  async lend(
    modal: AnalysedPattern | undefined,
    ...[kernels, problem, run]: Parameters<Lender>
  ): Promise<LinearOutcome> {
    const { matrix, active, settings } = problem;
    const { solver, ordering } = settings;
    if (solver !== "multifrontal" || ordering !== this.pattern?.ordering || kernels !== this.factor?.kernels)
      this.dropFactor();
    if (solver !== "multifrontal" || !isSymmetric(matrix)) return run();
    const factorized = this.factor?.kept;
    const stiffness = factorized ? undefined : restrict(matrix, active);
    const candidates = [modal && stiffnessOf(modal), this.pattern];
    if (stiffness)
      this.pattern = candidates.find((one) => one && servesStiffness(one, { active, stiffness, ordering }));
    this.factor = undefined;
    const outcome = await run({ analysis: this.pattern?.analysis, factorized });
    const kept = "refused" in outcome ? undefined : outcome.kept;
    if (stiffness && kept?.analysis) this.pattern ??= { active, stiffness, ordering, analysis: kept.analysis };
    if (kept?.factorized) this.factor = { kept: kept.factorized, kernels };
    else if (factorized) releaseFactorized(kernels, factorized);
    return outcome;
  }

  dropFactor(): void {
    if (this.factor) releaseFactorized(this.factor.kernels, this.factor.kept);
    this.factor = undefined;
  }

  close(): void {
    this.dropFactor();
    this.pattern = undefined;
  }
}
