/** Solves parts of a stored plan on this machine. */

import { randomBytes } from "node:crypto";
import { typescriptKernels } from "../../eigen/kernels/typescript/index.ts";
import { modesOfParts, mostModesOfPart, type Plan } from "../analyses/modal/parts.ts";
import { explainingFaults } from "../modes/findings.ts";
import { progressListener, workOf } from "../modes/solve-range.ts";
import { discard } from "../output/files/leftovers.ts";
import { renameWhenFree } from "../output/files/rename.ts";
import { type Budget, budgetsFor, chooseBudget, type Demand, withResidentFactor } from "../run/budget.ts";
import type { SolveOptions } from "../run/options.ts";
import type { Setup, VariableLabels } from "../run/prepare.ts";
import { availableMemory, chooseKernels, startRunner, threadsFor } from "../run/resources.ts";
import { sideBySide, teamsFor } from "../run/teams.ts";
import { draftsIn, publish, withDraft, writing } from "./drafts.ts";
import { type Batch, examinePart, isDone, type Part, partPath } from "./folder.ts";
import { storePartJob } from "./part-job.ts";
import { DOFS } from "./stored.ts";

type Allowance = Pick<Demand, "threads" | "teams" | "memory" | "returnsPages">;

/** Of teams that each may take the largest of the parts. */
function partDemand(setup: Setup, plan: Plan, parts: readonly number[], allowance: Allowance): Demand {
  const largest = parts.reduce((most, part) => Math.max(most, mostModesOfPart(plan, setup, part)), 1);
  return { ...allowance, problem: setup.problem, modes: largest * allowance.teams };
}

/** The parts' shapes go to disk, and so count a slice at a time. */
export function partBudget(
  setup: Setup,
  plan: Plan,
  parts: readonly number[],
  allowance: Allowance,
  options: SolveOptions,
): Budget {
  return chooseBudget(partDemand(setup, plan, parts, allowance), { ...options, shapes: false });
}

/** Without `jobs`, a run takes the machine's threads if they fit in its memory, and otherwise those of the plan. */
function jobsFor(
  batch: Batch,
  setup: Setup,
  parts: readonly number[],
  machine: Pick<Allowance, "memory" | "returnsPages">,
  options: SolveOptions,
): number | undefined {
  const threads = threadsFor(options, setup.equations);
  if (options.jobs || threads <= batch.threads) return options.jobs;
  const demand = partDemand(setup, batch.plan, parts, { ...machine, threads, teams: 1 });
  for (const { bytes } of budgetsFor(demand, { ...options, shapes: false }))
    if (bytes <= machine.memory) return undefined;
  return batch.threads;
}

/** Frees the space of drafts that nothing will come of: their process has ended, or their part is done. */
export function sweepDrafts({ folder }: Batch, parts: readonly Part[]): void {
  const finished = new Set(parts.filter(isDone).map(({ part }) => partPath(folder, part)));
  for (const draft of draftsIn(folder)) if (draft.abandoned || finished.has(draft.destination)) discard(draft.path);
}

/** Whether a part's file may be replaced. A foreign one may be the only copy of someone's work, so it is set aside. */
function makeWay(batch: Batch, part: number): boolean {
  const { state } = examinePart(batch, part);
  const path = partPath(batch.folder, part);
  if (state === "foreign") renameWhenFree(path, `${path}.${randomBytes(4).toString("hex")}.foreign`);
  return state !== "done";
}

/** `options` are the plan's, with this machine's resources. Parts that another process finishes first are left to it. */
export async function runParts(
  batch: Batch,
  setup: Setup,
  parts: readonly number[],
  options: SolveOptions,
  onDone: (part: number) => void,
): Promise<void> {
  const { folder, fingerprint, plan } = batch;
  const { kernels, warnings } = chooseKernels(options);
  const memory = availableMemory(options);
  const machine = { memory, returnsPages: kernels !== typescriptKernels };
  const jobs = jobsFor(batch, setup, parts, machine, options);
  const runner = await startRunner(kernels, { ...options, jobs }, setup.equations);
  try {
    const { threads } = runner;
    const teams = Math.min(parts.length, teamsFor(threads, options));
    const allowance = { ...machine, threads, teams };
    const budget = withResidentFactor(partBudget(setup, plan, parts, allowance, options), { ...setup, memory });
    const work = { ...workOf(setup, budget, options), plan };
    const sought = parts.reduce((sum, part) => sum + modesOfParts(plan, setup, part, part), 0);
    const listen = progressListener(options, sought);
    listen({ sought });

    const labels = (): VariableLabels => ({ ...setup, dofs: batch.archive.read(DOFS.optional(), ["dofs"]) });
    const solve = (part: number, destination: string): Promise<void> =>
      withDraft(destination, async (draft) => {
        const order = { ...work, part, fingerprint, draft, destination, warnings };
        await explainingFaults(runner.run(storePartJob, order, budget.members, listen), labels);
        writing(destination, () => publish(draft, destination, () => makeWay(batch, part)));
      });
    await sideBySide(parts, budget.teams, async (part) => {
      const destination = partPath(folder, part);
      try {
        if (!isDone(examinePart(batch, part))) await solve(part, destination);
      } catch (error) {
        // A process that finishes a part removes the other drafts of it, from under their writers.
        if (options.signal?.aborted || !isDone(examinePart(batch, part))) throw error;
      }
      for (const draft of draftsIn(folder)) if (draft.destination === destination) discard(draft.path);
      onDone(part);
    });
  } finally {
    await runner.close();
  }
}
