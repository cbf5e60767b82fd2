/** What the factorizations and the modes show about a model, in an engineer's words. */

import type { Origin, PencilError } from "../../eigen/slicing/origin.ts";
import { InputError, type Warning } from "../errors.ts";
import { MULTIPLIER_COMPONENT, nameEquations } from "../formats/content/dofs.ts";
import { counted } from "../numbers.ts";
import { redundancyFault } from "../run/auto-fix.ts";
import type { Normalization } from "../run/options.ts";
import type { VariableLabels } from "../run/prepare.ts";
import type { NumberedMode } from "./verify.ts";

const nameVariables = ({ inputOf, dofs }: VariableLabels, variables: readonly number[], all?: number): string =>
  nameEquations(
    variables.map((v) => inputOf[v]),
    dofs,
    all,
  );

function describeFault({ fault, variables }: PencilError, labels: VariableLabels, buckling: boolean): InputError {
  const where = nameVariables(labels, variables);
  if (fault === "mechanism" && labels.component[variables[0]] === MULTIPLIER_COMPONENT) {
    const { code, message } = redundancyFault(where);
    return new InputError(code, message);
  }
  if (fault === "mechanism") {
    const cause = `the model has a mechanism: ${where} can move with no force${buckling ? "" : " and no mass"}`;
    const remedy = `Support it (--fix does so without a new export), connect it${buckling ? "" : ", or give it mass"}`;
    const automatic = `--auto-fix holds every motion that has neither stiffness nor ${buckling ? "load" : "mass"}`;
    return new InputError(
      "mechanism",
      `${cause}, as far as the digits of its entries can tell. ${remedy}; ${automatic}`,
    );
  }
  const cause = buckling
    ? "the stiffness matrix is not positive definite, so the unloaded structure is already unstable or loose"
    : "no shift makes K − σM positive definite under the constraints, so the frequencies need not be real and cannot be counted";
  const pivots = variables.length ? `; negative pivots are at ${where}` : "";
  return new InputError(
    "not-definite",
    `${cause}${pivots}. Check the signs and the order of the two matrices, and look there for a loose part, which --auto-fix holds if it has no mass`,
  );
}

/** Waits for a job, and turns a fault of the pencil into the user's terms. Labels that take time to get may wait for that. */
export async function explainingFaults<Result>(
  job: Promise<Result>,
  labels: VariableLabels | (() => VariableLabels),
  buckling = false,
): Promise<Result> {
  try {
    return await job;
  } catch (error) {
    throw error instanceof Error && error.name === "PencilError"
      ? describeFault(error as PencilError, typeof labels === "function" ? labels() : labels, buckling)
      : error;
  }
}

export function indefiniteMassWarnings({ mass }: Origin, labels: VariableLabels): Warning[] {
  if (mass.kind !== "indefinite") return [];
  const where = nameVariables(labels, mass.negativeAt, mass.negativePivots);
  const message = `the mass matrix is indefinite, with negative pivots at ${where}; the eigenvalues that negative mass gives are not numbered, counted or listed`;
  return [{ code: "indefinite-mass", message }];
}

/** `negative` is the number of negative eigenvalues. Those of the symmetric part of K say nothing sure of the whole. */
export function unstableWarnings(negative: number, isSymmetric = true): Warning[] {
  const count = counted(negative, "negative eigenvalue");
  const message = isSymmetric
    ? `the structure is unstable: K is not positive definite, and gives ${count}, which count as negative frequencies. If K was printed with few digits, their rounding can do that: give --digits`
    : `the symmetric part of K is not positive definite, and gives ${count}; \`damped\` shows whether the structure is unstable with all of K`;
  return negative > 0 ? [{ code: "unstable", message }] : [];
}

export const originWarnings = (origin: Origin, labels: VariableLabels): Warning[] => [
  ...indefiniteMassWarnings(origin, labels),
  ...unstableWarnings(origin.unstable),
];

export function tooFewWarnings(asked: number, existing: number, what: string): Warning[] {
  if (existing >= asked) return [];
  return [{ code: "too-few-modes", message: `${asked} ${what} were asked for, but the model has only ${existing}` }];
}

/** `last` is the highest mode in a result, and `total` the number whose mass exceeds the rounding of M, if known. */
export function masslessWarnings(last = 0, total = Infinity): Warning[] {
  const message = `the model has only ${total} modes whose mass can be told from zero. Disregard those from mode ${total + 1} on, which this result includes: the rounding of M accounts for their mass`;
  return last > total ? [{ code: "massless-modes", message }] : [];
}

export function normalizationWarnings(modes: readonly NumberedMode[], normalization: Normalization): Warning[] {
  const numbers = modes.filter((mode) => mode.substituted).map((mode) => mode.number);
  if (!numbers.length) return [];
  const [lack, instead] =
    normalization === "stiffness" ? ["stiffness", "mass"] : ["translation", normalization.replace("-translation", "")];
  const which = numbers.length === 1 ? `mode ${numbers[0]}` : `${numbers.length} modes, from mode ${numbers[0]}`;
  return [{ code: "normalization", message: `modes with no ${lack} are normalized by "${instead}" instead: ${which}` }];
}
