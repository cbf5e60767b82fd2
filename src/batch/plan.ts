/** Counts the modes of a request, cuts them into parts, and stores all that the parts and the merge will need. */

import { createHash } from "node:crypto";
import { accessSync, constants, existsSync, mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type Planning, planJob } from "../analyses/modal/plan-job.ts";
import type { Session, SessionRun } from "../analyses/session.ts";
import { InputError } from "../errors.ts";
import type { Dofs } from "../formats/content/dofs.ts";
import { explainingFaults } from "../modes/findings.ts";
import { requireDirections, requireMovingMass } from "../modes/masses.ts";
import { workOf } from "../modes/solve-range.ts";
import { discard } from "../output/files/leftovers.ts";
import { cannotWrite, codeOf } from "../output/files/write.ts";
import type { Geometry, Outline } from "../output/geometry.ts";
import { chooseBudget, modesAsked } from "../run/budget.ts";
import type { OptionTable } from "../run/option.ts";
import { type ModalRequest, SOLVE_OPTIONS, type SolveOptions } from "../run/options.ts";
import type { Setup } from "../run/prepare.ts";
import { jobsWithin } from "../run/resources.ts";
import { demandOf } from "../run/start.ts";
import { LEAST_SHIFTS_PER_PART } from "../run/teams.ts";
import { draftsIn, publish, thisHost, withDraft, writing } from "./drafts.ts";
import { type Batch, loadSetup, openBatch, planPath } from "./folder.ts";
import { partBudget } from "./run.ts";
import { DOFS, LAYOUT, OUTLINE, type PlanSummary, type StoredOptions } from "./stored.ts";
import { digestOf } from "./version-1.ts";
import { ArchiveWriter } from "./write-archive.ts";

/** Unless told otherwise. Every part costs a few factorizations of its own. */
const MOST_PARTS = 64;

export interface PlanTask extends Pick<PlanSummary, "request" | "files"> {
  readonly folder: string;
  readonly parts?: number;
  readonly geometry?: Geometry;
}

interface StoredModel {
  readonly setup: Setup;
  readonly dofs?: Dofs;
  readonly outline?: Outline;
}

type Summary = Omit<PlanSummary, "fingerprint">;

/** The options that decide what a part holds. The others may differ between the plan, its parts and the merge. */
function decisive(options: StoredOptions): StoredOptions {
  const table: OptionTable = SOLVE_OPTIONS;
  return Object.fromEntries(Object.entries(options).filter(([name]) => !table[name].changesAt));
}

const anotherPlan = (folder: string): InputError =>
  new InputError("another-plan", `${folder} already holds another plan; name a new folder, or delete that one`);

/** What can be refused before the model is read. It leaves the folder in place. */
export function prepareFolder(folder: string, request: ModalRequest, options: StoredOptions): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    const isFile = codeOf(error) === "EEXIST";
    throw new InputError(
      "bad-output",
      isFile ? `--dir needs a folder, and ${folder} is a file` : cannotWrite(folder, error),
    );
  }
  if (!existsSync(planPath(folder))) return;
  const old = openBatch(folder);
  if (!isDeepStrictEqual([old.request, decisive(old.options)], [request, decisive(options)])) throw anotherPlan(folder);
}

/** Counts on the workers. */
async function summarize(prepared: SessionRun, task: PlanTask, options: SolveOptions): Promise<Summary> {
  const { request, parts, files } = task;
  const { runner, setup, labels } = prepared;
  // Only the search around a frequency iterates; the other requests are located by counts alone.
  const modes = "near" in request ? modesAsked(setup, request, options) : 0;
  const budget = chooseBudget(demandOf(prepared, modes), { ...options, shapes: false });
  const planning: Planning = {
    ...workOf(setup, budget, options),
    request,
    parts: parts ?? MOST_PARTS,
    modesPerPart: parts ? 1 : LEAST_SHIFTS_PER_PART * budget.settings.modesPerShift,
    solveUpTo: -1,
    massGroups: prepared.massGroups,
  };
  const { plan, spending } = await explainingFaults(runner.run(planJob, planning, runner.threads), labels);

  const { signal, onProgress, ...stored } = options;
  const { jobs = 1, memory: allowed = Infinity } = options;
  const allowance = { threads: jobsWithin(allowed, jobs, setup.equations), teams: 1, memory: allowed };
  return {
    files,
    layout: LAYOUT,
    format: prepared.source.format,
    autoFixed: prepared.autoFixed,
    request,
    options: { ...stored, scratch: stored.scratch && resolve(stored.scratch) },
    equations: setup.equations,
    ordering: setup.problem.analysis.ordering,
    method: budget.settings.method,
    plan,
    threads: allowance.threads,
    memory: plan.parts.map((_, part) => partBudget(setup, plan, [part], allowance, options).bytes),
    account: {
      host: thisHost(),
      run: prepared.run(),
      spending: [prepared.spending, spending],
      warnings: prepared.warnings,
    },
  };
}

/** Writes the model while the counts are made, and then their summary. */
async function writePlan(
  writer: ArchiveWriter,
  model: StoredModel,
  counting: Promise<Summary>,
  signal?: AbortSignal,
): Promise<PlanSummary> {
  // A failure of the counts is taken up below, once the writer is idle.
  counting.catch(() => {});
  const stored = (await writer.putMeanwhile(model, signal)) as Record<keyof StoredModel, unknown>;
  const counted = await counting;
  const task = writer.put([counted.request, decisive(counted.options), counted.plan]);
  const fingerprint = createHash("sha256")
    .update(JSON.stringify([stored, task]))
    .digest("hex");
  const summary = { fingerprint, ...counted };
  writer.finish({ summary: writer.put(summary), ...stored });
  return summary;
}

const withoutMethods = ({ displacements, largestRotation, ...outline }: Geometry): Outline => outline;

/** Another release or machine may cut the same task elsewhere, so a plan is also known by its model and number of parts. */
function isSameTask(old: Batch, { plan }: PlanSummary, { setup, dofs, outline }: StoredModel): boolean {
  const drawn = [old.archive.read(DOFS.optional(), ["dofs"]), old.archive.read(OUTLINE.optional(), ["outline"])];
  return isDeepStrictEqual(
    [old.plan.parts.length, digestOf(loadSetup(old)), ...drawn],
    [plan.parts.length, digestOf(setup), dofs, outline],
  );
}

/** The same plan may be stored again, and then keeps its parts. Another is refused. */
export function makePlan(session: Session, task: PlanTask, options: SolveOptions): Promise<void> {
  const { folder, request, geometry } = task;
  const path = planPath(folder);
  requireDirections(session.model, options, request);
  return session.ask(options, {}, (prepared) => {
    const { setup, labels } = prepared;
    requireMovingMass(setup, request, options);
    const model = { setup, dofs: labels.dofs, outline: geometry && withoutMethods(geometry) };
    for (const draft of draftsIn(folder)) if (draft.abandoned) discard(draft.path);
    return withDraft(path, async (draft) => {
      const writer = new ArchiveWriter(draft, path);
      const counting = summarize(prepared, task, options);
      const summary = await writePlan(writer, model, counting, options.signal).finally(() => writer.close());
      const mayReplace = (): boolean => {
        const old = openBatch(folder);
        if (old.fingerprint === summary.fingerprint) return true;
        if (isSameTask(old, summary, model)) return false;
        throw anotherPlan(folder);
      };
      writing(path, () => publish(draft, path, mayReplace));
    });
  });
}
