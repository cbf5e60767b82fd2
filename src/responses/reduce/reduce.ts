/** Reduces a model to its interface and a few modes, and holds the part's modes against the whole model's. */

import { solveModes } from "../../analyses/modal/solve.ts";
import type { Mode } from "../../analyses/results.ts";
import { askOnce, type Session } from "../../analyses/session.ts";
import { type EquationLabel, labelOf } from "../../analyses/static/result.ts";
import { InputError, type Warning } from "../../errors.ts";
import { loadModel } from "../../model/load.ts";
import type { Model } from "../../model/model.ts";
import type { MatrixArrays } from "../../model/source.ts";
import { selectEquations } from "../../model/supports/fix.ts";
import { significant, small } from "../../numbers.ts";
import { REDUCE_REQUESTS, type ReduceOptions, type ReduceRequest } from "../../run/response-options.ts";
import { type Digits, type Header, headerOf, type SolverRun } from "../../run/result.ts";
import { validateOptions } from "../../run/validate.ts";
import { failuresIn, judge, outcomeOf, type Verdict } from "../../run/verdict.ts";
import { craigBampton, type Part } from "./craig-bampton.ts";

export interface ComparedMode {
  readonly number: number;
  readonly rigid: boolean;
  readonly wholeHz: number;
  readonly partHz: number;
  readonly errorPercent: number;
}

export interface ReduceResult extends Header {
  readonly command: "reduce";
  readonly digits: Digits;
  /** The part's first equations, in the order of the input. Its modes follow them. */
  readonly interface: readonly EquationLabel[];
  /** The frequencies of those modes, with the interface held. */
  readonly modesHz: readonly number[];
  /** The lowest modes of the part beside those of the whole model, both with the interface free. */
  readonly comparison: readonly ComparedMode[];
  /** Up to here all of those agree within 1 %. It is 0 if the first elastic one does not. */
  readonly holdsToHz: number;
  readonly verification: ReturnType<typeof judge>["verification"];
  readonly verdict: Verdict;
  readonly run: SolverRun;
}

export interface Reduction {
  readonly result: ReduceResult;
  /** Dense and symmetric: one array for each column. */
  readonly stiffness: readonly Float64Array[];
  readonly mass: readonly Float64Array[];
  /** A column of T, where u = T q, by the equations of the input. */
  transformation(column: number): Float64Array;
}

/** In per cent: the usual limit on a superelement's frequencies. */
const HOLDING_ERROR = 1;

/** A free part has six modes more than it was given, and one with few modes is still compared over a range. */
const FURTHER_COMPARED = 10;

/** A projection can only raise an eigenvalue. Beside the modes' uncertainty, this share is rounding. */
const MOST_LOWERING = 1e-6;

export function checkReduce(request: ReduceRequest): ReduceRequest {
  validateOptions(request, REDUCE_REQUESTS);
  const { lowest, band } = request;
  if (!request.interface?.length) throw new InputError("usage", "name the nodes that the part keeps, with --interface");
  if ((lowest === undefined) === (band === undefined) || (band && (band[0] !== 0 || band.length > 2)))
    throw new InputError(
      "usage",
      "give the modes with either --lowest N or --band 0 F; --lowest 0 is Guyan's reduction",
    );
  return request;
}

async function interfaceOf(
  { dofs, fixed, nodeSets }: Model,
  places: readonly string[],
  warnings: Warning[],
): Promise<Int32Array> {
  if (!dofs)
    throw new InputError(
      "no-dofs",
      "--interface needs to know the node of each equation; add --dofs FILE, or --components",
    );
  const isFixed = new Set(fixed);
  const boundary = (await selectEquations("--interface", { dofs, nodeSets }, places, warnings)).filter(
    (equation) => !isFixed.has(equation),
  );
  if (!boundary.length)
    throw new InputError("bad-interface", "every equation of --interface is held by a support; leave out --fix there");
  if (boundary.length + fixed.length < dofs.node.length) return boundary;
  throw new InputError("bad-interface", "--interface takes every equation, so nothing is left to reduce");
}

function asArrays(columns: readonly Float64Array[]): MatrixArrays {
  const size = columns.length;
  const columnStart = Array.from({ length: size + 1 }, (_, j) => j * size);
  const values = new Float64Array(size * size);
  for (const [j, column] of columns.entries()) values.set(column, j * size);
  return { size, columnStart, rows: new Int32Array(size * size).map((_, at) => at % size), values };
}

function compared(whole: readonly Mode[], part: readonly Mode[]): ComparedMode[] {
  return whole.slice(0, part.length).map(({ number, rigid, frequencyHz: wholeHz }, at) => {
    const partHz = part[at].frequencyHz;
    return { number, rigid, wholeHz, partHz, errorPercent: rigid ? 0 : 100 * (partHz / wholeHz - 1) };
  });
}

async function modesOfPart({ stiffness, mass }: Part, lowest: number, { jobs, kernels, signal }: ReduceOptions) {
  const model = loadModel({ stiffness: asArrays(stiffness), mass: asArrays(mass), supports: "keep", digits: "exact" });
  return (await askOnce((session) => solveModes(session, { lowest }, { jobs, kernels, signal, shapes: false }), model))
    .result;
}

export async function reduceModel(session: Session, request: ReduceRequest, given: ReduceOptions): Promise<Reduction> {
  const start = performance.now();
  const options = { ...given, shapes: false };
  const { model } = session;
  const { dofs } = model;
  const warnings: Warning[] = [];
  const boundary = await interfaceOf(model, request.interface ?? [], warnings);
  const { lowest = 0, band } = request;
  const part = await craigBampton(model, boundary, band ? { band } : { lowest }, options);
  const ofPart = await modesOfPart(part, Math.min(part.stiffness.length, part.modes + FURTHER_COMPARED), options);
  const { result: whole } = await solveModes(session, { lowest: Math.max(1, ofPart.modes.length) }, options);

  const comparison = compared(whole.modes, ofPart.modes);
  const firstOff = comparison.findIndex(({ errorPercent }) => !(Math.abs(errorPercent) <= HOLDING_ERROR));
  const holdsToHz =
    comparison.slice(0, firstOff < 0 ? undefined : firstOff).findLast(({ rigid }) => !rigid)?.wholeHz ?? 0;
  const lowered = comparison.find(({ rigid }, at) => {
    const [own, reduced] = [whole, ofPart].map(({ modes }) => modes[at]);
    return (
      !rigid &&
      reduced.eigenvalue <
        own.eigenvalue * (1 - MOST_LOWERING) - own.eigenvalueUncertainty - reduced.eigenvalueUncertainty
    );
  });
  const failure = (message: string | false | undefined) => outcomeOf(message ? [{ code: "reduction", message }] : []);
  const { verification, verdict } = judge(
    {
      ...part.held.verdict.checks,
      constraintModes: failure(
        !(part.residual <= whole.verification.residualLimit) &&
          `the constraint modes have a residual of ${small(part.residual)}`,
      ),
      wholeModel: outcomeOf(failuresIn(whole.verdict.checks)),
      upperBound: failure(
        lowered && `mode ${lowered.number} of the part lies under that of the whole model, which no reduction allows`,
      ),
    },
    part.held.verdict.assumed,
    [
      `Those are the modes with the interface held. With it free, the part's frequencies are within ${HOLDING_ERROR} % of the model's up to ${significant(holdsToHz, 4)} Hz; other supports were not checked.`,
    ],
  );
  if (!holdsToHz)
    warnings.push({
      code: "too-few-modes",
      message: `no elastic mode of the part is within ${HOLDING_ERROR} % of the model's; it serves only for static loads, so take more modes`,
    });
  const fewer = part.held.warnings.filter(({ code }) => code === "too-few-modes");
  const result: ReduceResult = {
    ...headerOf("reduce", whole),
    digits: whole.digits,
    interface: Array.from(boundary, (equation) => labelOf(equation, dofs)),
    modesHz: part.held.modes.slice(0, part.modes).map((mode) => mode.frequencyHz),
    comparison,
    holdsToHz,
    verification,
    verdict,
    warnings: [...whole.warnings.filter(({ code }) => code !== "too-few-modes"), ...fewer, ...warnings],
    run: { ...part.held.run, readSeconds: model.readSeconds, solveSeconds: (performance.now() - start) / 1000 },
  };
  return { result, stiffness: part.stiffness, mass: part.mass, transformation: part.transformation };
}
