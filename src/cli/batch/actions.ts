/**
 * What the batch commands do. Reading and checking files blocks this thread and leaves nothing to clear up, so it is
 * done outside `supervise`, where Ctrl-C has its immediate effect.
 */

import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { writing } from "../../batch/drafts.ts";
import {
  type Batch,
  examineParts,
  isDone,
  loadSetup,
  openBatch,
  type Part,
  partPath,
  planPath,
} from "../../batch/folder.ts";
import { mergeParts, modelToMerge, requireShapes, storedGeometry } from "../../batch/merge.ts";
import { makePlan, prepareFolder } from "../../batch/plan.ts";
import { runParts, sweepDrafts } from "../../batch/run.ts";
import * as slurm from "../../batch/slurm.ts";
import { DOFS } from "../../batch/stored.ts";
import { InputError } from "../../errors.ts";
import { counted } from "../../numbers.ts";
import { STANDARD_OUTPUT } from "../../output/files/write.ts";
import { presentModes } from "../../output/modes.ts";
import type { FileOptions, Subject } from "../../output/presentation.ts";
import { checkShapesFile } from "../../output/shapes.ts";
import { flagOf, valuesFor } from "../../run/option.ts";
import { DEFAULT, MODE_OPTIONS, SOLVE_OPTIONS } from "../../run/options.ts";
import { modalRequestOf, type RequestFlags } from "../../run/requests.ts";
import { expectWorkers } from "../../run/resources.ts";
import { validateOptions, validateRequest } from "../../run/validate.ts";
import { analyse } from "../analysis.ts";
import { failChecks, say, sayWarnings } from "../messages.ts";
import { filesOf, type ModelFlags, type SolveFlags, solveOptionsOf } from "../options.ts";
import {
  ALL_FILES,
  checkOutputs,
  finish,
  geometryFor,
  type OutputFlags,
  printLines,
  write,
  writeJson,
} from "../outputs.ts";
import { supervise } from "../supervise.ts";
import { lacksOf, statusOf, statusText } from "./text.ts";

type BatchFlags = SolveFlags & OutputFlags;
type PlanFlags = Omit<BatchFlags, "shapes"> &
  RequestFlags &
  ModelFlags & { dir: string; parts?: number; shapes: boolean };

function refuse(flags: object, names: readonly string[], why: string): void {
  const name = names.find((name) => name in flags);
  if (name) throw new InputError("usage", `--${name} ${why}`);
}

/** Opens a folder, and checks that the outputs can be written and would replace none of its files. */
export function open(folder: string, flags: OutputFlags, inputs: readonly string[] = [], outputs?: FileOptions): Batch {
  const batch = openBatch(folder);
  const parts = batch.plan.parts.map((_, part) => partPath(folder, part));
  checkOutputs(flags, [planPath(folder), ...parts, batch.files.stiffness, batch.files.mass, ...inputs], outputs);
  return batch;
}

/** The plan's options, overruled by those given now. */
function optionsOf(batch: Batch, flags: SolveFlags): SolveFlags {
  const { filter, filterThreshold, ...planned } = batch.options;
  // A threshold belongs to its filter, and does not pass to another.
  const filtering = flags.filter && flags.filter !== filter ? {} : { filter, filterThreshold };
  const options = { ...planned, ...solveOptionsOf({ ...filtering, ...flags }) };
  validateOptions(options, SOLVE_OPTIONS);
  return options;
}

async function show(batch: Batch, parts: readonly Part[], flags: OutputFlags): Promise<void> {
  const status = statusOf(batch, parts);
  await printLines(statusText(status, batch.plan.parts.length), flags);
  await writeJson(status, flags);
}

export async function plan(
  stiffness: string,
  mass: string | undefined,
  { shapes, ...flags }: PlanFlags,
): Promise<void> {
  const files = filesOf(stiffness, mass, flags);
  const request = modalRequestOf(flags);
  const { dir: folder, parts } = flags;
  if ("untilMass" in request) {
    const cause = "--until-mass cannot be planned, since only the modes themselves show where it ends";
    throw new InputError("usage", `${cause}; plan --band or --lowest, and read the cumulative masses`);
  }
  refuse(flags, ["csv", "vectors", "vtu", "report", "semicolon"], "belongs to `batch merge` or `batch submit`");
  validateRequest(request);
  prepareFolder(folder, request, { ...solveOptionsOf(flags), shapes });
  // Otherwise only the model's size tells how many there will be.
  if (flags.jobs) await expectWorkers(flags);
  await analyse({ files, flags, request }, async (session, options) => {
    const geometry = shapes ? await geometryFor(session.model, files.nodes) : undefined;
    await makePlan(session, { folder, request, parts, files: { stiffness, mass }, geometry }, { ...options, shapes });
  });

  const batch = open(folder, flags);
  const made = batch.plan.parts.length;
  sayWarnings(batch.account.warnings);
  if (parts && made < parts) {
    const message = `the modes are too few, too close or too unevenly spread for ${parts} parts; the plan has ${made}`;
    sayWarnings([{ code: "fewer-parts", message }]);
  }
  await show(batch, examineParts(batch), flags);
}

export async function run(folder: string, flags: BatchFlags & { part?: number }): Promise<void> {
  refuse(flags, ["ordering"], "belongs to `batch plan`");
  const batch = open(folder, flags);
  const options = optionsOf(batch, flags);
  const all = batch.plan.parts.length;
  if (flags.part && flags.part > all) {
    throw new InputError("usage", `there is no part ${flags.part}; the plan has ${counted(all, "part")}`);
  }
  const asked = flags.part ? [flags.part - 1] : undefined;
  const found = examineParts(batch, asked);
  sweepDrafts(batch, found);
  const unusable = found.filter(({ state }) => state === "damaged" || state === "foreign");
  sayWarnings(lacksOf(unusable, "solving again"));
  const undone = found.filter((part) => !isDone(part)).map(({ part }) => part);
  if (undone.length) {
    await expectWorkers(options, batch.equations);
    const setup = loadSetup(batch);
    await supervise(flags, (supervision) =>
      runParts(batch, setup, undone, { ...options, ...supervision }, (part) => {
        if (!flags.quiet && !supervision.onProgress) say(`Part ${part + 1} of ${all} is done.`);
      }),
    );
  }
  const solved = new Map(examineParts(batch, undone).map((part) => [part.part, part]));
  const parts = found.map((part) => solved.get(part.part) ?? part);
  await show(batch, parts, flags);
  if (!parts.every(isDone)) failChecks(lacksOf(parts, "the disk did not keep what was written to it"));
}

export async function status(folder: string, flags: OutputFlags): Promise<void> {
  const batch = open(folder, flags);
  batch.archive.verify();
  await show(batch, examineParts(batch), flags);
}

/** Refuses outputs that the plan cannot serve. */
export function subjectOfBatch(batch: Batch, flags: OutputFlags): Subject {
  const wanting = (["vtu", "vectors", "shapes"] as const).find((name) => flags[name]);
  if (wanting) requireShapes(batch, `--${wanting}`);
  const geometry = flags.vtu || flags.report ? storedGeometry(batch) : undefined;
  if (flags.vtu && !geometry) {
    const remedy = "`batch plan` takes them as --nodes FILE, or x,y,z in the --dofs file";
    throw new InputError("no-coordinates", `--vtu needs coordinates, and the plan has none; ${remedy}`);
  }
  const dofs = batch.archive.read(DOFS.optional(), ["dofs"]);
  if (flags.shapes) checkShapesFile(flags.shapes, dofs);
  const { centre = DEFAULT.centre } = batch.options;
  return { files: batch.files, geometry, dofs, needsShapes: Boolean(geometry || wanting), centre };
}

/** Refuses what a merge could not do, before any part is read or queued. */
function prepareMerge(batch: Batch, flags: BatchFlags): { options: SolveFlags; subject: Subject } {
  refuse(flags, ["centre", "participation"], "belongs to `batch plan`");
  const options = optionsOf(batch, flags);
  modelToMerge(batch, options);
  return { options, subject: subjectOfBatch(batch, flags) };
}

/** The Command Prompt of Windows knows only double quotes. */
const asTyped = (path: string): string => (process.platform === "win32" ? `"${path}"` : slurm.shellWord(path));

export async function merge(folder: string, flags: BatchFlags): Promise<void> {
  const batch = open(folder, flags);
  const { options, subject } = prepareMerge(batch, flags);
  const parts = examineParts(batch);
  if (parts.every(isDone)) await finish(presentModes(mergeParts(batch, parts, options), subject), flags);
  else failChecks(lacksOf(parts, `nothing can be merged before \`eigenband batch run ${asTyped(folder)}\``));
}

/** The options of the merge job, which writes a table and the whole result into the folder unless told otherwise. */
function mergeWords({ folder }: Batch, flags: BatchFlags): string[] {
  const isSilent = ALL_FILES.every((name) => !flags[name]);
  const files: OutputFlags = isSilent ? { csv: join(folder, "modes.csv"), json: join(folder, "result.json") } : flags;
  const values = {
    ...Object.fromEntries(ALL_FILES.map((name) => [name, files[name] && resolve(files[name])])),
    ...valuesFor({ ...flags, shapes: undefined }, MODE_OPTIONS),
  };
  const words = Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : `${flagOf(name)}=${value}`,
  );
  return flags.semicolon ? [...words, "--semicolon"] : words;
}

export async function submit(
  folder: string,
  own: string[],
  flags: BatchFlags & { dryRun?: boolean; atOnce?: number; mem?: boolean },
): Promise<void> {
  slurm.checkSbatchArguments(own);
  const piped = ALL_FILES.find((name) => flags[name] === STANDARD_OUTPUT);
  if (piped) throw new InputError("bad-output", `--${piped} needs the name of a file, since the merge runs later`);
  const batch = open(folder, flags);
  prepareMerge(batch, flags);
  const undone = examineParts(batch).flatMap((part) => (isDone(part) ? [] : part.part));
  const program = [process.execPath, fileURLToPath(new URL("../main.js", import.meta.url))];
  const submission = { batch, program, own, omitsMemory: flags.mem === false };
  const logs = slurm.slurmFolder(batch);

  const queue = async (job: slurm.SlurmJob, words: readonly string[], what: string): Promise<string> => {
    if (flags.dryRun) {
      const command = slurm.shellLine(["sbatch", ...slurm.sbatchArguments(job, words)]);
      await printLines([`$ ${command}`, job.script], {});
      return "ARRAY_ID";
    }
    writing(logs, () => mkdirSync(logs, { recursive: true }));
    await write(job.path, [job.script]);
    const id = slurm.sbatch(job, words);
    await printLines([`Job ${id} ${what}.`], flags);
    return id;
  };
  const arrayId =
    undone.length &&
    (await queue(slurm.partsJob(submission, undone, flags.atOnce), own, `solves ${counted(undone.length, "part")}`));
  const mergeJob = slurm.mergeJob(submission, mergeWords(batch, flags));
  await queue(mergeJob, arrayId ? [...own, slurm.after(arrayId)] : own, `merges all parts. The logs go to ${logs}`);
}
