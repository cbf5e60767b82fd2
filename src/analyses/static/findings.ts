/** Puts into words what a solver found: why it refused the system, and what is wrong with a solution. */

import type { Accuracy, Effort } from "../../../eigen/linear/cases.ts";
import type { Reason } from "../../../eigen/linear/inverse.ts";
import { isIterative, type Solver } from "../../../eigen/linear/names.ts";
import type { LinearReport } from "../../../eigen/linear/solve.ts";
import { isRounded } from "../../../eigen/sparse/precision.ts";
import { InputError, type Warning } from "../../errors.ts";
import { type Dofs, nameEquation } from "../../formats/content/dofs.ts";
import { someOf } from "../../model/equations/coordinates.ts";
import type { LinearSystem } from "../../model/load-linear.ts";
import { digitsRemedy } from "../../modes/uncertainty.ts";
import { counted, significant, small } from "../../numbers.ts";
import { inBytes } from "../../run/budget.ts";
import { ALARMING_UNCERTAINTY, judge, outcomeOf } from "../../run/verdict.ts";
import type { Choices } from "./options.ts";

/** Half the digits of a double. */
const ALARMING_LOST_DIGITS = 8;

/** A backward error up to this is what the sums of one row leave, so no solver can lower the residual. */
const ROUNDING_LEVEL = 10 * Number.EPSILON;

/** Where rounding alone leaves this share of the load unbalanced, the displacements have no bound. */
const NO_DIGIT_LEFT = 0.1;

const SINGULAR_REMEDY =
  "Add the missing supports (--fix), and look for a mechanism, a loose part or a constraint given twice";

/** With this many digits, rounding swamps the stiffness of no ordinary model. */
const AMPLE_DIGITS = 12;

const remedyFor = ({ precision, format }: LinearSystem, percent: number): string =>
  digitsRemedy({ precision: { stiffness: precision, mass: precision }, format }, percent);

export function roundingWarnings(percent: number, system: LinearSystem): Warning[] {
  if (!(percent > ALARMING_UNCERTAINTY)) return [];
  const finding = `The rounding of K leaves the displacements uncertain by up to ${significant(percent, 2)} %`;
  return [{ code: "uncertain", message: `${finding}. ${remedyFor(system, percent)}.` }];
}

const directSolver = ({ symmetric }: Choices): Solver => (symmetric ? "multifrontal" : "frontal");

/** What to try when an iteration does not converge. */
function strongerThan(choices: Choices): string {
  const { solver, preconditioner, symmetric } = choices;
  const direct = `--solver ${directSolver(choices)}, which also finds missing supports`;
  if (solver === "feti" || preconditioner === "single") return direct;
  return `${direct}, or with less memory ${symmetric ? "--preconditioner single" : "the incomplete preconditioner at a higher --fill-level"}`;
}

/** `memory` is the limit that applied. */
export function refusalOf(reason: Reason, choices: Choices, memory: number, system: LinearSystem): InputError {
  const { solver, preconditioner } = choices;
  const { dofs, precision } = system;
  if (reason.kind === "memory") {
    const cause = `The ${solver} solver needs at least ${inBytes(memory + reason.missingBytes)} of memory here`;
    const remedy = "Allow more --memory, or choose a solver or ordering that needs less";
    return new InputError("memory", `${cause}, and may use ${inBytes(memory)}. ${remedy}.`);
  }
  const where = nameEquation(reason.equation, dofs);
  switch (reason.kind) {
    case "singular": {
      const cause = `The stiffness is singular to within rounding: nothing holds ${where}`;
      const advice = solver === "skyline" ? " If it is indefinite, try --solver multifrontal, which pivots." : "";
      const isCoarse = isRounded(precision) && precision.digits < AMPLE_DIGITS;
      const digits = isCoarse ? ` If it is held, rounding has swamped its stiffness. ${remedyFor(system, 100)}.` : "";
      return new InputError("singular", `${cause}. ${SINGULAR_REMEDY}.${advice}${digits}`);
    }
    case "needs-pivoting": {
      const cause = `The pivot of ${where} vanishes: the stiffness is singular, or indefinite and in need of pivoting`;
      return new InputError("zero-pivot", `${cause}. Use --solver multifrontal, which pivots and tells which.`);
    }
    case "lost-digits": {
      const cause = `The pivot of ${where} loses ${reason.digits.toFixed(1)} digits, more than --max-lost-digits allows`;
      return new InputError("singular", `${cause}. ${SINGULAR_REMEDY}.`);
    }
    case "not-definite": {
      const method = preconditioner === "multigrid" ? preconditioner : solver;
      const cause = `The diagonal of ${where} is not positive, so the stiffness is indefinite and ${method} cannot solve it`;
      const remedy = `Use --solver ${directSolver(choices)}, or gmres with the incomplete preconditioner`;
      return new InputError("indefinite", `${cause}. ${remedy}.`);
    }
    case "indefinite-subdomain": {
      const cause = `The elements around ${where} have a negative stiffness, so feti cannot solve them`;
      const remedy = "Use --solver multifrontal. If their entries were rounded, --digits says by how much";
      return new InputError("indefinite", `${cause}. ${remedy}.`);
    }
  }
}

/** The only file that a solver touches is the one for its factor. */
export function scratchFault(error: NodeJS.ErrnoException | undefined, folder: string): InputError | undefined {
  if (!error?.syscall) return undefined;
  const cause = `The factor must go to disk, but the folder ${folder} is full or cannot be written (${error.code})`;
  return new InputError("scratch", `${cause}. Name another with --scratch, or allow more --memory.`);
}

export function loadedEmptyEquation(equation: number, dofs?: Dofs): InputError {
  const cause = `The stiffness is singular: ${nameEquation(equation, dofs)} carries a load and has no stiffness`;
  return new InputError("singular", `${cause}. Move the load, or fix that equation (--fix).`);
}

export function emptyEquations(equations: readonly number[], dofs?: Dofs): Warning[] {
  if (equations.length === 0) return [];
  const names = someOf(equations.map((equation) => nameEquation(equation, dofs)));
  return [{ code: "empty-equations", message: `Without stiffness or load, and so left at zero: ${names}.` }];
}

type CaseOutcome = Accuracy & Effort;

/**
 * Both measures of the residual count. The backward error forgives a slender model its rounding, but it is also small
 * for the boundless displacements of a singular one, which only the direct solvers have ruled out.
 */
function errorOf({ residual, distance, backwardError }: CaseOutcome, { solver }: Choices): number {
  return Math.max(residual, isIterative(solver) ? distance : backwardError);
}

function causeOf(outcome: CaseOutcome, choices: Choices): [code: string, cause: string] {
  const { solver, tolerance, residualLimit } = choices;
  const after = counted(outcome.iterations, "iteration");
  const stronger = strongerThan(choices);
  if (outcome.stop === "indefinite") {
    return ["indefinite", `After ${after}, cg met an indefinite or singular matrix. Use --solver multifrontal`];
  }
  if (outcome.stop === "limit") {
    return [
      "iteration-limit",
      `Iteration stopped at its limit of ${after}. Raise --max-iterations, or use ${stronger}`,
    ];
  }
  if (isIterative(solver) && outcome.stop === "converged" && tolerance > residualLimit) {
    return ["residual", "--tolerance is above --residual-limit. Lower the one or raise the other"];
  }
  if (outcome.backwardError <= ROUNDING_LEVEL) {
    if (outcome.distance > NO_DIGIT_LEFT) return ["singular", `The stiffness seems to be singular. ${SINGULAR_REMEDY}`];
    const cause = "Rounding alone leaves that much, as the forces inside the model dwarf the load";
    return ["rounding", `${cause}. Look for very large penalties, very slender parts or missing supports`];
  }
  if (isIterative(solver)) return ["stagnation", `Iteration stopped gaining after ${after}. Use ${stronger}`];
  return ["residual", "Refinement could not repair the factor. Try another solver"];
}

/** One finding for each cause, which speaks of the first load case that has it. */
function byCause(outcomes: readonly CaseOutcome[], choices: Choices, level: number, levelName: string): Warning[] {
  const groups = new Map<string, number[]>();
  outcomes.forEach((outcome, at) => {
    if (errorOf(outcome, choices) <= level) return;
    const [code] = causeOf(outcome, choices);
    if (!groups.has(code)) groups.set(code, []);
    groups.get(code)?.push(at);
  });
  return Array.from(groups, ([code, [first, ...others]]) => {
    const outcome = outcomes[first];
    const measure = outcome.residual <= level ? "residual as a displacement" : "residual";
    const finding = `Load case ${first + 1} has a ${measure} of ${small(errorOf(outcome, choices))}, above the ${levelName} of ${small(level)}`;
    const likewise = others.length ? ` The same holds for load case ${someOf(others.map((at) => `${at + 1}`))}.` : "";
    return { code, message: `${finding}. ${causeOf(outcome, choices)[1]}.${likewise}` };
  });
}

export const failuresOf = (outcomes: readonly CaseOutcome[], choices: Choices): Warning[] =>
  byCause(outcomes, choices, choices.residualLimit, "limit");

export function verdictOn({ cases, uncertainty }: LinearReport, failures: readonly Warning[], limit: number) {
  const largest = cases.reduce((most, { residual }) => Math.max(most, residual), 0);
  return judge({
    residual: { ...outcomeOf(failures), of: "load cases", count: cases.length, largest, limit, roundingLimited: 0 },
    rounding: { ...outcomeOf([]), of: "displacements", percent: 100 * uncertainty, doubtfulRigid: false },
  });
}

/** What deserves attention in a solution that passed. */
export function warningsOf({ cases, worstPivot }: LinearReport, choices: Choices, dofs?: Dofs): Warning[] {
  const warnings = isIterative(choices.solver) ? byCause(cases, choices, choices.tolerance, "tolerance") : [];
  if (worstPivot && worstPivot.lostDigits > ALARMING_LOST_DIGITS) {
    const finding = `The pivot of ${nameEquation(worstPivot.equation, dofs)} loses ${worstPivot.lostDigits.toFixed(1)} digits`;
    const message = `${finding}, and the displacements may lose as many. Look for a soft support or a very stiff link there.`;
    warnings.push({ code: "lost-digits", message });
  }
  return warnings;
}
