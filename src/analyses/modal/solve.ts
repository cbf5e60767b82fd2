/** The modal analysis: model → setup → plan → parts on teams of workers → result. */

import type { Spending } from "../../../eigen/pencil/tally.ts";
import { explainingFaults } from "../../modes/findings.ts";
import { asLowest } from "../../modes/locate.ts";
import { referenceMass, requireDirections, requireMovingMass } from "../../modes/masses.ts";
import { shapeReader } from "../../modes/normalize.ts";
import { type JobEvent, progressListener, type Solved, workOf } from "../../modes/solve-range.ts";
import { type Budget, chooseBudget, modesAsked, modesThatFit, withResidentFactor } from "../../run/budget.ts";
import { DEFAULT, type ModalRequest, type SolveOptions } from "../../run/options.ts";
import { demandOf, type PreparedRun } from "../../run/start.ts";
import { LEAST_SHIFTS_PER_PART, sideBySide, teamsFor } from "../../run/teams.ts";
import type { Solution } from "../results.ts";
import type { Session, SessionRun } from "../session.ts";
import { basisOf, type ModalBasis } from "./basis.ts";
import { conclude } from "./conclude.ts";
import { answers, decisiveOptions, type KnownModes, knownFor } from "./known-modes.ts";
import { modesOfParts, type Plan, partJob, withProvedOrigin } from "./parts.ts";
import { type Hints, planJob } from "./plan-job.ts";

type Listener = (event: JobEvent) => void;

/** A shift this many times the last wanted eigenvalue of the model before stays above it after a change of a tenth. */
const ESTIMATE_MARGIN = 1.12;

/** What a request asks of memory. One team may start above the lowest modes, or take the dense method. */
export function demandOfRequest(prepared: PreparedRun, request: ModalRequest, options: SolveOptions, hints?: Hints) {
  const { pencil } = prepared.setup.problem;
  const isOneTeam = options.parallel !== "bands" || prepared.runner.threads === 1;
  const before = "lowest" in request ? (hints?.eigenvalues?.[request.lowest - 1] ?? 0) : 0;
  const estimate = before > 0 ? ESTIMATE_MARGIN * before : undefined;
  const lowest = isOneTeam ? asLowest(pencil, request, estimate) : undefined;
  const modes = modesAsked(prepared.setup, request, options);
  const denseModes = !isOneTeam || "untilMass" in request ? 0 : "band" in request ? pencil.massive : modes;
  return {
    demand: { ...demandOf(prepared, modes), mayStartAbove: !!lowest, hasEstimate: !!estimate, denseModes },
    lowest,
  };
}

/** Counts the modes of the request and cuts them into parts. A range that one team can hold is solved on the way. */
async function planRequest(
  prepared: SessionRun,
  request: ModalRequest,
  options: SolveOptions,
  known: KnownModes | undefined,
  listen: Listener,
) {
  const { runner, setup, labels } = prepared;
  const { demand, lowest } = demandOfRequest(prepared, request, options, prepared.memo.hints);
  const least = chooseBudget(demand, options);
  const budget = "lowest" in request ? withResidentFactor(least, demand) : least;
  const planning = {
    ...workOf(setup, budget, options),
    request,
    lowest,
    parts: teamsFor(runner.threads, options),
    modesPerPart: options.parallel === "bands" ? 1 : LEAST_SHIFTS_PER_PART * budget.settings.modesPerShift,
    solveUpTo: "band" in request ? modesThatFit(demand, budget, options) : Infinity,
    known: known && { plan: known.plan, slices: known.slices.map(({ vectors: _, ...slice }) => slice) },
    hints: prepared.memo.hints,
    massGroups: prepared.massGroups,
  };
  return { budget, ...(await explainingFaults(prepared.runWithFactor(planJob, planning, listen), labels)) };
}

async function solveParts(prepared: SessionRun, plan: Plan, options: SolveOptions, listen: Listener) {
  const { runner, setup, labels } = prepared;
  const demand = demandOf(prepared, modesOfParts(plan, setup), plan.parts.length);
  const budget = withResidentFactor(chooseBudget(demand, options), demand);
  prepared.dropFactor();
  const solve = (part: number): Promise<Solved> =>
    runner.run(partJob, { ...workOf(setup, budget, options), plan, part }, budget.members, listen);
  const parts = await explainingFaults(sideBySide([...plan.parts.keys()], budget.teams, solve), labels);
  return { budget, parts, spendings: parts.map((part) => part.spending) };
}

interface Solving extends Omit<KnownModes, "solvedWith"> {
  readonly budget: Budget;
  readonly spendings: readonly Spending[];
}

/** Slices that hold the request: those that are known, and as many more as it takes. */
async function solveSlices(prepared: SessionRun, request: ModalRequest, options: SolveOptions): Promise<Solving> {
  const { problem, loads } = prepared.setup;
  const known = knownFor(prepared.memo.known, options);
  const end = known?.slices.at(-1)?.checkpoints.at(-1);
  const reference = known && referenceMass(known.plan.freeMass, loads?.wholeBlock && loads.totalMass);
  if (known && end && answers(known, request, problem.pencil, reference)) {
    const plan = { ...known.plan, parts: [{ from: end, lastRank: end.below }] };
    return { ...known, plan, budget: chooseBudget(demandOf(prepared, 0), options), spendings: [] };
  }
  const listen = progressListener(options);
  const { plan, solved, ...planned } = await planRequest(prepared, request, options, known, listen);
  const { budget, parts, spendings } = solved
    ? { budget: planned.budget, parts: [solved], spendings: [] }
    : await solveParts(prepared, plan, options, listen);
  const earlier = known && end && plan.parts[0].from.below <= end.below ? known.slices : [];
  const slices = [...earlier, ...parts.flatMap((part) => part.slices)];
  const total = parts.find((part) => part.total !== undefined)?.total ?? known?.total;
  return { plan: withProvedOrigin(plan, parts), slices, total, budget, spendings: [planned.spending, ...spendings] };
}

/** Keeps the counts, and the slices too if they are whole from the first mode on. */
function remember({ memo }: SessionRun, { plan, slices, total }: Solving, options: SolveOptions): void {
  const isWhole = slices[0].checkpoints[0].below === 0 && !slices.some((slice) => slice.unsolved);
  const solvedWith = decisiveOptions(options);
  const isProved = isWhole && (options.sturm ?? DEFAULT.sturm) === "global";
  if (isProved) memo.known = { plan, slices, total, solvedWith };
  else if (options.sturm !== "none") memo.known ??= { plan, slices: [], total, solvedWith };
}

export async function solvePrepared(
  prepared: SessionRun,
  request: ModalRequest,
  options: SolveOptions,
): Promise<ModalBasis> {
  const { setup } = prepared;
  requireMovingMass(setup, request, options);
  const solving = await solveSlices(prepared, request, options);
  const { plan, slices, total, budget, spendings } = solving;
  options.onProgress?.({ stage: "verifying", done: 0, total: 0 });
  const { listed, ...conclusion } = conclude({
    ...prepared,
    request,
    options,
    plan,
    slices,
    totalMass: setup.loads?.totalMass ?? [],
    total,
    run: prepared.solverRun(budget, spendings),
  });
  if (conclusion.result.verification.passed) remember(prepared, solving, options);
  const vectors = listed.flatMap(({ slice, position }) => slices[slice].vectors?.slice(position, position + 1) ?? []);
  const shapes = { count: vectors.length, rows: setup.inputOf.length, source: vectors };
  const modes = { ...conclusion, shapes, shape: shapeReader(setup, slices, listed) };
  return basisOf(prepared, modes, options, (wider) => solvePrepared(prepared, wider, options));
}

/** The modes of a request, where that is known before they are counted. */
export const modesIn = (request: ModalRequest): number | undefined =>
  "lowest" in request ? request.lowest : "count" in request ? request.count : undefined;

export async function solveModes(
  session: Session,
  request: ModalRequest,
  options: SolveOptions = {},
): Promise<Solution> {
  requireDirections(session.model, options, request);
  return session.ask(options, { modes: modesIn(request) }, async (prepared) => {
    const { result, shape } = await solvePrepared(prepared, request, options);
    return { result, shape };
  });
}
