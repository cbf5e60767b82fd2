/** The modal analysis: model → setup → plan → parts on teams of workers → result. */

import type { Model } from "../../model/model.ts";
import { explainingFaults, masslessWarnings } from "../../modes/findings.ts";
import { asLowest } from "../../modes/locate.ts";
import { requireDirections, requireMovingMass } from "../../modes/masses.ts";
import { shapeReader } from "../../modes/normalize.ts";
import { type JobEvent, progressListener, type Solved, workOf } from "../../modes/solve-range.ts";
import { chooseBudget, modesAsked, modesThatFit } from "../../run/budget.ts";
import type { ModalRequest, SolveOptions } from "../../run/options.ts";
import { demandOf, type PreparedRun, withPreparedRun } from "../../run/start.ts";
import { LEAST_SHIFTS_PER_PART, sideBySide, teamsFor } from "../../run/teams.ts";
import type { Solution } from "../results.ts";
import { conclude } from "./conclude.ts";
import { modesOfParts, type Plan, partJob, planJob } from "./jobs.ts";

type Listener = (event: JobEvent) => void;

/** What a request asks of memory. One team may start above the lowest modes, or take the dense method. */
export function demandOfRequest(prepared: PreparedRun, request: ModalRequest, options: SolveOptions) {
  const { pencil } = prepared.setup.problem;
  const isOneTeam = options.parallel !== "bands" || prepared.runner.threads === 1;
  const lowest = isOneTeam ? asLowest(pencil, request) : undefined;
  const modes = modesAsked(prepared.setup, request, options);
  const denseModes = !isOneTeam || "untilMass" in request ? 0 : "band" in request ? pencil.massive : modes;
  return { demand: { ...demandOf(prepared, modes), mayStartAbove: !!lowest, denseModes }, lowest };
}

/** Counts the modes of the request and cuts them into parts. A range that one team can hold is solved on the way. */
async function planRequest(prepared: PreparedRun, request: ModalRequest, options: SolveOptions, listen: Listener) {
  const { runner, setup, labels } = prepared;
  const { demand, lowest } = demandOfRequest(prepared, request, options);
  const budget = chooseBudget(demand, options);
  const planning = {
    ...workOf(setup, budget, options),
    request,
    lowest,
    parts: teamsFor(runner.threads, options),
    modesPerPart: options.parallel === "bands" ? 1 : LEAST_SHIFTS_PER_PART * budget.settings.modesPerShift,
    solveUpTo: "band" in request ? modesThatFit(demand, budget, options) : Infinity,
  };
  return { budget, ...(await explainingFaults(runner.run(planJob, planning, runner.threads, listen), labels)) };
}

async function solveParts(prepared: PreparedRun, plan: Plan, options: SolveOptions, listen: Listener) {
  const { runner, setup } = prepared;
  const budget = chooseBudget(demandOf(prepared, modesOfParts(plan, setup), plan.parts.length), options);
  const solve = (part: number): Promise<Solved> =>
    runner.run(partJob, { ...workOf(setup, budget, options), plan, part }, budget.members, listen);
  const parts = await sideBySide([...plan.parts.keys()], budget.teams, solve);
  return { budget, parts, spendings: parts.map((part) => part.spending) };
}

/** Besides the solution: its shapes by variable, if they were kept, and the origin of its counts. */
export async function solvePrepared(prepared: PreparedRun, request: ModalRequest, options: SolveOptions) {
  const { setup } = prepared;
  requireMovingMass(setup, request, options);
  const listen = progressListener(options);

  const { plan, solved, ...planned } = await planRequest(prepared, request, options, listen);
  const { budget, parts, spendings } = solved
    ? { budget: planned.budget, parts: [solved], spendings: [] }
    : await solveParts(prepared, plan, options, listen);

  options.onProgress?.({ stage: "verifying", done: 0, total: 0 });
  const slices = parts.flatMap((part) => part.slices);
  const total = parts.find((part) => part.total !== undefined)?.total;
  const { result, listed, atZero } = conclude({
    ...prepared,
    request,
    options,
    plan,
    slices,
    totalMass: setup.loads?.totalMass ?? [],
    total,
    run: prepared.solverRun(budget, [planned.spending, ...spendings]),
  });
  const warnings = [...result.warnings, ...masslessWarnings(listed.at(-1)?.number, total)];
  const solution: Solution = { result: { ...result, warnings }, shape: shapeReader(setup, slices, listed) };
  const vectors = listed.flatMap(({ slice, position }) => slices[slice].vectors?.slice(position, position + 1) ?? []);
  return { solution, vectors, atZero, origin: plan.origin };
}

/** The model's matrices are used up. */
export async function solveModel(model: Model, request: ModalRequest, options: SolveOptions = {}): Promise<Solution> {
  requireDirections(model, options, request);
  return withPreparedRun(
    model,
    options,
    "solve",
    async (prepared) => (await solvePrepared(prepared, request, options)).solution,
  );
}
