/** Puts into words why a path ended early, and what deserves attention on it. The names in capitals are Code_Aster's. */

import type { PathEnding } from "../../../eigen/nonlinear/path.ts";
import type { Warning } from "../../errors.ts";
import { counted, significant, small } from "../../numbers.ts";
import type { PathChoices } from "./options.ts";
import type { CriticalPoint, LoadStep } from "./result.ts";

type Cause = NonNullable<PathEnding["cause"]>;

const ARC_LENGTH = 'control: "arc-length" (PILOTAGE)';
const HOWEVER_CUT = "however far the step was cut (DEFI_LIST_INST)";
const CHECK_TANGENT = "Check that the tangent is the derivative of the force";

function explain(cause: Cause, choices: PathChoices, limit?: CriticalPoint): string {
  const { control, maxIterations, maxSteps, residualLimit } = choices;
  const orArcLength = control === "arc-length" ? "" : `, or use ${ARC_LENGTH}`;
  switch (cause) {
    case "limit-point":
      return `The structure has a limit point at load factor ${significant(limit?.loadFactor ?? 0, 7)}, which load control cannot pass. Use ${ARC_LENGTH} to follow it further`;
    case "iteration-limit":
      return `Newton's method did not converge to a residual of ${small(residualLimit)} (RESI_GLOB_RELA) in ${counted(maxIterations, "iteration")}, ${HOWEVER_CUT}. ${CHECK_TANGENT}, or raise maxIterations`;
    case "divergence":
      return `Newton's method did not converge: the residual stopped falling (DIVE_RESI) above ${small(residualLimit)}, ${HOWEVER_CUT}. ${CHECK_TANGENT}${orArcLength}`;
    case "singular":
      return `The tangent is singular (STOP_SINGULIER), ${HOWEVER_CUT}. The structure may have reached its limit load${control === "load" ? `. Use control: "displacement" (PILOTAGE) to follow the mechanism` : ""}`;
    case "response":
      return `The integration of the behaviour (COMPORTEMENT) failed: respond returned values that are not finite, ${HOWEVER_CUT}`;
    case "unsymmetric":
      return "The tangent is not symmetric, so its pivots say nothing of stability (CRIT_STAB). Return its symmetric part (SYME) if you want the path alone";
    case "discontinuity":
      return `The next equilibrium does not continue the path, ${HOWEVER_CUT}. The structure snaps, or the force jumps. ${CHECK_TANGENT}${orArcLength}`;
    case "turning-point":
      return `The control (PILOTAGE) failed, because the controlled quantity does not grow along the path, as at a snap-back. ${control === "arc-length" ? "Control a displacement that grows" : `Control another equation${orArcLength}`}`;
    case "step-limit":
      return `It has taken ${counted(maxSteps, "step")} without reaching its end. Raise maxSteps, or lower upTo`;
    case "unbounded":
      return "The displacements grow without bound, so the structure is a mechanism that cannot carry upTo. Lower it, or end the path with upToDisplacement";
  }
}

export function failureOf(
  cause: Cause,
  choices: PathChoices,
  steps: readonly LoadStep[],
  criticalPoints: readonly CriticalPoint[],
): Warning {
  const reached = `The path ends at load factor ${significant(steps.at(-1)?.loadFactor ?? 0, 7)}`;
  return { code: cause, message: `${reached}. ${explain(cause, choices, criticalPoints.at(-1))}.` };
}

export function singularStart(equation: number): Warning {
  const cause = `The tangent is singular (STOP_SINGULIER) without load: nothing holds equation ${equation} (counting from 0)`;
  return { code: "singular", message: `${cause}. Leave the supported equations out, and look for a mechanism.` };
}

/** Only a tolerance above the limit lets a step be accepted with such a residual. */
export function residualFailures(maxResidual: number, { residualLimit }: PathChoices): Warning[] {
  if (maxResidual <= residualLimit) return [];
  const finding = `A step has a residual of ${small(maxResidual)}, above the limit of ${small(residualLimit)}`;
  return [{ code: "residual", message: `${finding}. Lower tolerance, or raise residualLimit.` }];
}

export function stabilityWarnings(negativeAtStart: number, [first]: readonly CriticalPoint[]): Warning[] {
  const warnings: Warning[] = [];
  if (negativeAtStart > 0) {
    const finding = `Without load, the tangent has ${counted(negativeAtStart, "negative pivot")}`;
    warnings.push({
      code: "unstable",
      message: `${finding}. Unless these are multipliers, the model starts unstable.`,
    });
  }
  if (first) {
    const finding = `The stability changes (CRIT_STAB) at a ${first.kind} point, at load factor ${significant(first.loadFactor, 7)}`;
    warnings.push({
      code: "critical-point",
      message: `${finding}. A real structure may not follow the path beyond it.`,
    });
  }
  return warnings;
}
