/** The options of a nonlinear path. It has no command, so they are the library's alone. */

import { CONTROLS } from "../../../eigen/nonlinear/control.ts";
import { InputError } from "../../errors.ts";
import type { MatrixArrays } from "../../model/source.ts";
import {
  COUNT,
  defaultsOf,
  FLAG,
  FRACTION,
  number,
  oneOf,
  type ValuesOf,
  valuesFor,
  valueType,
} from "../../run/option.ts";
import { isObject, RUN_OPTIONS, STATIC_OPTIONS } from "../../run/options.ts";
import { AIM } from "../static/options.ts";

const NOT_ZERO = number((value) => value !== 0, "a number other than 0");

export const NONLINEAR_OPTIONS = {
  control: { type: oneOf(CONTROLS), default: "load" },
  upTo: { type: NOT_ZERO, default: 1 },
  equation: { type: number((value) => Number.isInteger(value) && value >= 0, "a whole number from 0") },
  upToDisplacement: { type: NOT_ZERO },
  steps: { type: COUNT, default: 10 },
  maxSteps: { type: COUNT },
  newton: { type: oneOf(["full", "modified"]), default: "full" },
  lineSearch: { type: FLAG, default: true },
  maxIterations: { type: COUNT },
  tolerance: { type: FRACTION },
  residualLimit: STATIC_OPTIONS.residualLimit,
  mass: { type: valueType<MatrixArrays>(isObject, "an object of size, values and indices") },
  lowest: { type: COUNT, default: 3 },
  ...RUN_OPTIONS,
};

export interface NonlinearOptions extends ValuesOf<typeof NONLINEAR_OPTIONS> {}

/** Full Newton that has not converged by then needs a shorter step. Modified Newton converges only linearly. */
const MOST_ITERATIONS = { full: 20, modified: 60 };

/** Each kink of the path, and each cut, adds some steps to those asked for. */
const LEAST_MAX_STEPS = 1000;
const MAX_STEPS_PER_STEP = 10;

export function withDefaults(options: NonlinearOptions, size: number) {
  const given = { ...defaultsOf(NONLINEAR_OPTIONS), ...valuesFor(options, NONLINEAR_OPTIONS) };
  const { equation, upToDisplacement, residualLimit, steps, newton } = given;
  if (equation !== undefined && equation >= size) {
    throw new InputError("usage", `The option "equation" is ${equation}, but the equations are 0 to ${size - 1}.`);
  }
  if (upToDisplacement !== undefined && equation === undefined) {
    throw new InputError("usage", 'The option "upToDisplacement" needs "equation", to say which displacement it is.');
  }
  const { tolerance = AIM * residualLimit, maxIterations = MOST_ITERATIONS[newton] } = given;
  const { maxSteps = Math.max(LEAST_MAX_STEPS, MAX_STEPS_PER_STEP * steps) } = given;
  return { ...given, tolerance, maxIterations, maxSteps };
}

export type PathChoices = ReturnType<typeof withDefaults>;
