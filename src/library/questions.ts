/**
 * The questions that a function and a session's method have in common. Each checks its arguments at once, before any
 * file is read, and returns what asks the session.
 */

import { countModes } from "../analyses/count.ts";
import { checkDamped, solveDamped } from "../analyses/damped/damped.ts";
import { solveHarmonic } from "../analyses/damped/harmonic.ts";
import { checkHarmonic } from "../analyses/damped/loads.ts";
import type { DampedSolution, HarmonicResult } from "../analyses/damped/result.ts";
import { solveModes } from "../analyses/modal/solve.ts";
import type { CountResult, Solution } from "../analyses/results.ts";
import type { Session, SharedModes } from "../analyses/session.ts";
import type { SpectrumSolution } from "../analyses/spectrum/result.ts";
import { loadExcitation, solveSpectrum, USUAL_REQUEST } from "../analyses/spectrum/spectrum.ts";
import { InputError } from "../errors.ts";
import { type OptionTable, valueType } from "../run/option.ts";
import { type ModalRequest, RUN_OPTIONS, type RunOptions, SOLVE_OPTIONS, type SolveOptions } from "../run/options.ts";
import {
  DAMPED_OPTIONS,
  type DampedOptions,
  type DampedRequest,
  HARMONIC_OPTIONS,
  HARMONIC_REQUESTS,
  type HarmonicOptions,
  type HarmonicRequest,
  SPECTRUM_OPTIONS,
  type SpectrumOptions,
} from "../run/response-options.ts";
import { validateOptions, validateRequest } from "../run/validate.ts";

export type Ask<Result> = (session: Session) => Promise<Result>;

export interface FromModes {
  /** What `solve` returned for the same model. Only the modes that it lacks are solved for. */
  readonly modes?: Solution;
}

/** By result, so that a solution that was taken apart and put together again is still known. */
const modesOfResults = new WeakMap<object, SharedModes | undefined>();

const MODES = valueType<Solution>(
  (value) => modesOfResults.has(Object(value).result),
  "what solve returned, with its shapes",
);

/** Checks the options of a response, and offers the modes among them to the session. */
function response<Result>(options: FromModes, table: OptionTable, ask: Ask<Result>): Ask<Result> {
  validateOptions(options, { ...table, modes: { type: MODES } });
  return (session) => {
    session.offer(options.modes && modesOfResults.get(options.modes.result));
    return ask(session).finally(() => session.offer(undefined));
  };
}

function checkModalRequest(request: ModalRequest, name: string): void {
  validateRequest(request);
  if ("range" in request)
    throw new InputError("usage", `A range is for buckle; ${name} takes lowest, band, near or untilMass.`);
}

export function solveQuestion(request: ModalRequest, options: SolveOptions): Ask<Solution> {
  validateOptions(options, SOLVE_OPTIONS);
  checkModalRequest(request, "solve");
  return async (session) => {
    const solution = await solveModes(session, request, options);
    if (options.shapes !== false) modesOfResults.set(solution.result, session.modes);
    return solution;
  };
}

export function countQuestion(band: readonly number[], options: RunOptions): Ask<CountResult> {
  validateOptions(options, RUN_OPTIONS);
  validateRequest({ band });
  return (session) => countModes(session, band, options);
}

export async function spectrumQuestion(
  given: ModalRequest | undefined,
  options: SpectrumOptions & FromModes,
): Promise<Ask<SpectrumSolution>> {
  const ask = response(options, SPECTRUM_OPTIONS, (session) => solveSpectrum(session, request, excitation, options));
  const request = given ?? options.modes?.result.request ?? USUAL_REQUEST;
  checkModalRequest(request, "spectrum");
  const excitation = await loadExcitation(options);
  return ask;
}

export function dampedQuestion(request: DampedRequest, options: DampedOptions & FromModes): Ask<DampedSolution> {
  const ask = response(options, DAMPED_OPTIONS, (session) => solveDamped(session, request, options));
  validateRequest(request);
  if (!("lowest" in request || "band" in request)) throw new InputError("usage", "damped takes lowest or band.");
  checkDamped(request, options);
  return ask;
}

export function harmonicQuestion(request: HarmonicRequest, options: HarmonicOptions & FromModes): Ask<HarmonicResult> {
  validateOptions(request, HARMONIC_REQUESTS);
  const ask = response(
    options,
    HARMONIC_OPTIONS,
    async (session) => (await solveHarmonic(session, request, options)).result,
  );
  checkHarmonic(request, options);
  return ask;
}
