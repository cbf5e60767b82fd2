/** The nonlinear driver: find the equilibrium without load, follow the path from it, and record each step. */

import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { Refusal } from "../../../eigen/linear/inverse.ts";
import type { LocatedPoint } from "../../../eigen/nonlinear/critical.ts";
import { Newton, type PathState } from "../../../eigen/nonlinear/newton.ts";
import { Path, type PathStep } from "../../../eigen/nonlinear/path.ts";
import { Tangents } from "../../../eigen/nonlinear/tangent.ts";
import { InputError, type Warning } from "../../errors.ts";
import { inBytes, PROCESS_BYTES } from "../../run/budget.ts";
import { availableMemory, chooseKernels } from "../../run/resources.ts";
import { headerOf } from "../../run/result.ts";
import { scratchFault } from "../static/findings.ts";
import { failureOf, residualFailures, singularStart, stabilityWarnings } from "./findings.ts";
import { Frequencies } from "./frequencies.ts";
import { type NonlinearOptions, type PathChoices, withDefaults } from "./options.ts";
import { Caller, checkProblem, type NonlinearProblem } from "./problem.ts";
import type { CriticalPoint, LoadStep, NonlinearSolution, Stability } from "./result.ts";

/** The path so far. The engine's load factors are positive, and `sign` is that of the caller's. */
class PathRecord {
  start?: Stability;
  readonly steps: LoadStep[] = [];
  readonly criticalPoints: CriticalPoint[] = [];
  readonly displacements: Float64Array[] = [];

  constructor(
    private readonly sign: number,
    readonly frequencies?: Frequencies,
  ) {}

  async stabilityOf({ negativePivots, loadFactor, tangent }: PathState): Promise<Stability> {
    const frequenciesHz = await this.frequencies?.at(this.sign * loadFactor, tangent);
    return { negativePivots, ...(frequenciesHz && { frequenciesHz }) };
  }

  addPoints(points: readonly LocatedPoint[]): void {
    for (const { kind, loadFactor, modes, negativePivots, u } of points) {
      const [mode, ...otherModes] = modes.map((vector) => [...vector]);
      const multiplicity = Math.abs(negativePivots[1] - negativePivots[0]);
      const where = { displacements: [...u], afterSteps: this.steps.length };
      this.criticalPoints.push({ kind, loadFactor: this.sign * loadFactor, mode, multiplicity, otherModes, ...where });
    }
  }

  async addStep({ state, criticalPoints, cuts }: PathStep): Promise<void> {
    const { iterations, residual } = state;
    const loadFactor = state.loadFactor && this.sign * state.loadFactor;
    this.addPoints(criticalPoints);
    this.steps.push({ loadFactor, iterations, residual, ...(await this.stabilityOf(state)), cuts });
    this.displacements.push(state.u);
  }
}

/** Returns why the path ended early, if it did. */
async function follow(
  load: Float64Array,
  caller: Caller,
  tangents: Tangents,
  record: PathRecord,
  choices: PathChoices,
) {
  const { control, equation, upToDisplacement, steps, maxSteps, onProgress } = choices;
  if (tangents.freeEquation !== undefined) return singularStart(tangents.freeEquation);
  const upTo = Math.abs(choices.upTo);
  const accept = async (step: PathStep): Promise<void> => {
    await caller.commit(step.state.u);
    await record.addStep(step);
    onProgress?.({ stage: "solving", done: record.steps.length, total: 0 });
    // Timers, such as that of a signal, run only between turns of the event loop.
    await setImmediate();
  };

  const newton = new Newton(load, caller.respond, tangents, choices);
  newton.largestLoadFactor = upTo / steps;
  const start = await newton.solve({ prediction: { u: new Float64Array(load.length), loadFactor: 0 } });
  if (typeof start === "string") return failureOf(start, choices, [], []);
  newton.largestLoadFactor = 0;
  record.start = await record.stabilityOf(start);
  if (start.u.some((entry) => entry !== 0)) await accept({ state: start, criticalPoints: [], cuts: 0 });

  const controlled = equation === undefined ? load : load.map((_, i) => Number(i === equation));
  const isModified = choices.newton === "modified";
  const path = new Path(newton, start, { control, isModified, upTo, steps, maxSteps, controlled, upToDisplacement });
  const { cause, criticalPoints = [] } = await path.follow(accept);
  record.addPoints(criticalPoints);
  return cause && failureOf(cause, choices, record.steps, record.criticalPoints);
}

async function firstTangent(caller: Caller, size: number) {
  const response = await caller.respond(new Float64Array(size));
  if (typeof response !== "string") return response.tangent;
  if (response === "response")
    throw new InputError("not-finite", "respond returned a value that is not finite at u = 0.");
  const remedy = "Return one triangle, or both with equal entries";
  throw new InputError(
    "unsymmetric",
    `The tangent is not symmetric at u = 0, and the stability check needs it to be. ${remedy}.`,
  );
}

function explained(error: unknown, memory: number, scratch: string): unknown {
  if (error instanceof Refusal && error.reason.kind === "memory") {
    const cause = `The tangent's factor needs at least ${inBytes(memory + error.reason.missingBytes)} of memory`;
    return new InputError("memory", `${cause}, and may use ${inBytes(memory)}. Allow more memory.`);
  }
  const fault = error as NodeJS.ErrnoException | undefined;
  return (fault?.path?.startsWith(join(scratch, "eigenband-")) && scratchFault(fault, scratch)) || error;
}

export async function solvePath(problem: NonlinearProblem, options: NonlinearOptions): Promise<NonlinearSolution> {
  const started = performance.now();
  const given = checkProblem(problem);
  const choices = withDefaults(options, given.length);
  const { control, residualLimit, mass = problem.mass, scratch = tmpdir() } = choices;
  const sign = Math.sign(choices.upTo);
  const record = new PathRecord(sign, mass && new Frequencies(mass, choices));
  const { kernels, warnings } = chooseKernels(options);
  const memory = availableMemory(options);
  const caller = new Caller(problem, options.signal);
  let tangents: Tangents | undefined;
  let failure: Warning | undefined;
  try {
    const freeMemory = { bytes: memory - PROCESS_BYTES, scratch };
    tangents = new Tangents(kernels, await firstTangent(caller, given.length), choices.ordering, freeMemory);
    const load = given.map((f) => sign * f);
    failure = await follow(load, caller, tangents, record, choices);
  } catch (error) {
    throw explained(error, memory, scratch);
  } finally {
    tangents?.close();
  }

  const { start, steps, criticalPoints, displacements } = record;
  const maxResidual = steps.reduce((most, { residual }) => Math.max(most, residual), 0);
  const failures = [failure ?? [], residualFailures(maxResidual, choices), record.frequencies?.failures ?? []].flat();
  const solveSeconds = (performance.now() - started) / 1000;
  const result: NonlinearSolution["result"] = {
    ...headerOf("nonlinear", { equations: given.length }),
    control,
    start,
    steps,
    criticalPoints,
    verification: { passed: failures.length === 0, maxResidual, residualLimit, failures },
    warnings: [...warnings, ...stabilityWarnings(start?.negativePivots ?? 0, criticalPoints)],
    run: { kernels: kernels.name, solveSeconds, ...tangents.facts, ...tangents.spent, responses: caller.responses },
  };
  return { result, displacements };
}
