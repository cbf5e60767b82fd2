/** The library's functions. Each checks what it is given, loads the model, and calls the driver. */

import { buckleModel } from "../analyses/buckling.ts";
import { countModel } from "../analyses/count.ts";
import { type Factorization, factorizeModel } from "../analyses/factorize.ts";
import { inspectModel } from "../analyses/inspect.ts";
import { solveModel } from "../analyses/modal/solve.ts";
import { NONLINEAR_OPTIONS, type NonlinearOptions } from "../analyses/nonlinear/options.ts";
import type { NonlinearProblem } from "../analyses/nonlinear/problem.ts";
import type { NonlinearSolution } from "../analyses/nonlinear/result.ts";
import { solvePath } from "../analyses/nonlinear/solve.ts";
import type { BucklingResult, CountResult, Inspection, Solution } from "../analyses/results.ts";
import { type Loads, loadStatic, type StaticModel } from "../analyses/static/load.ts";
import type { StaticSolution } from "../analyses/static/result.ts";
import { solveSystem } from "../analyses/static/solve.ts";
import { InputError } from "../errors.ts";
import { type LoadOptions, loadModel } from "../model/load.ts";
import type { Model } from "../model/model.ts";
import type { MatrixSource, ModelSource, PencilSource } from "../model/source.ts";
import type {
  BuckleOptions,
  BucklingRequest,
  ModalRequest,
  RunOptions,
  SolveOptions,
  StaticOptions,
} from "../run/options.ts";
import { BUCKLE_OPTIONS, RUN_OPTIONS, SOLVE_OPTIONS, STATIC_OPTIONS } from "../run/options.ts";
import { validateOptions, validateRequest, validateSource } from "../run/validate.ts";

export interface BucklingSource extends PencilSource {
  /** G, under the reference load. May be left out where the stiffness file holds both. */
  readonly geometricStiffness?: MatrixSource;
}

export function load(source: ModelSource, options: RunOptions, loading: LoadOptions = {}): Promise<Model> {
  options.onProgress?.({ stage: "reading", done: 0, total: 0 });
  return loadModel(source, { ...loading, jobs: options.jobs, signal: options.signal });
}

export function checkModalRequest(request: ModalRequest, name: string): void {
  validateRequest(request);
  if ("range" in request)
    throw new InputError("usage", `A range is for buckle; ${name} takes lowest, band, near or untilMass.`);
}

/** Finds the modes asked for. A failed check does not throw: see `result.verification.passed`. */
export async function solve(model: ModelSource, request: ModalRequest, options: SolveOptions = {}): Promise<Solution> {
  validateSource(model, "mass");
  validateOptions(options, SOLVE_OPTIONS);
  checkModalRequest(request, "solve");
  return solveModel(await load(model, options), request, options);
}

/** Counts the modes between each two edges of `band`, in hertz, without finding them. */
export async function count(
  model: ModelSource,
  band: readonly number[],
  options: RunOptions = {},
): Promise<CountResult> {
  validateSource(model, "mass");
  validateOptions(options, RUN_OPTIONS);
  validateRequest({ band });
  return countModel(await load(model, options), band, options);
}

/** Finds the load factors μ of (K + μG) x = 0, with the same checks as `solve`. */
export async function buckle(
  model: BucklingSource,
  request: BucklingRequest,
  options: BuckleOptions = {},
): Promise<Solution<BucklingResult>> {
  validateSource(model, "geometricStiffness");
  validateOptions(options, BUCKLE_OPTIONS);
  validateRequest(request);
  if (!("lowest" in request || "range" in request)) throw new InputError("usage", "buckle takes lowest or range.");
  const { geometricStiffness, ...structure } = model;
  const loaded = await load({ ...structure, mass: geometricStiffness }, options, { second: "geometric stiffness" });
  return buckleModel(loaded, request, options);
}

/** Diagnoses a model, and estimates the work and memory of a solve, without factorizing. */
export async function inspect(model: ModelSource, options: RunOptions = {}): Promise<Inspection> {
  validateSource(model, "mass");
  validateOptions(options, RUN_OPTIONS);
  return inspectModel(await load(model, options, { massOptional: true }), options);
}

/** Factorizes K − σM. The shift σ is an eigenvalue, (2πf)², not a frequency; where it is 0, the model needs no mass. */
export async function factorize(model: ModelSource, shift: number, options: RunOptions = {}): Promise<Factorization> {
  validateSource(model, "mass");
  validateOptions(options, RUN_OPTIONS);
  if (!Number.isFinite(shift))
    throw new InputError("usage", `The shift must be a finite number, not ${String(shift)}.`);
  // This is a function of the matrices, in which a unit row passes its right-hand side on.
  const source = { ...model, supports: model.supports ?? "keep" };
  return factorizeModel(await load(source, options, { massOptional: shift === 0 }), shift, options);
}

/**
 * Solves K x = f. `loads` is a path with one load case in each column, or one array for each load case. A failed check
 * does not throw: see `result.verification.passed`.
 */
export async function solveStatic(
  model: StaticModel,
  loads: Loads,
  options: StaticOptions = {},
): Promise<StaticSolution> {
  validateSource(model);
  validateOptions(options, STATIC_OPTIONS);
  return solveSystem(await loadStatic(model, loads, options), options);
}

/**
 * Follows the equilibrium of a nonlinear model as its load grows, and finds where its stability changes. A path that
 * ends early does not throw: see `result.verification.passed`.
 */
export async function solveNonlinear(
  problem: NonlinearProblem,
  options: NonlinearOptions = {},
): Promise<NonlinearSolution> {
  validateOptions(options, NONLINEAR_OPTIONS);
  return solvePath(problem, options);
}
