/** A batch folder: its plan, and the state of each part. Parts count from 0 here, and from 1 in names and messages. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { fastestKernels } from "../../eigen/kernels/choose.ts";
import { allocate } from "../../eigen/memory/allocate.ts";
import { InputError } from "../errors.ts";
import { codeOf } from "../output/files/write.ts";
import type { Setup } from "../run/prepare.ts";
import { draftsIn } from "./drafts.ts";
import { Archive, DAMAGED, NEWER } from "./read-archive.ts";
import { PART_SUMMARY, type PartSummary, PLAN_SUMMARY, type PlanSummary, SETUP } from "./stored.ts";
import { upgradePart, upgradeSetup } from "./version-1.ts";

export interface Batch extends PlanSummary {
  readonly folder: string;
  readonly archive: Archive;
}

export interface DonePart extends PartSummary {
  readonly state: "done";
  readonly archive: Archive;
}

export type Part =
  | DonePart
  | { readonly state: "missing" | "damaged" | "foreign"; readonly part: number }
  | { readonly state: "started"; readonly part: number; readonly host: string };

/** Wide enough that the names of any likely number of parts sort. */
const PART_DIGITS = 4;

export const planPath = (folder: string): string => join(folder, "plan.bin");
export const partPath = (folder: string, part: number): string =>
  join(folder, `part-${String(part + 1).padStart(PART_DIGITS, "0")}.bin`);

export const isDone = (part: Part): part is DonePart => part.state === "done";

const PLAN_REMEDY = "Delete that file and repeat `eigenband batch plan` as it was; finished parts then stay valid";
const PART_REMEDY = "`eigenband batch run` solves that part again";

function unreadable(path: string, error: unknown): unknown {
  if (!(error as NodeJS.ErrnoException).syscall) return error;
  const cause = { EACCES: "permission is denied", EISDIR: "it is a folder" }[codeOf(error)];
  return new InputError("unreadable", `cannot read ${path}: ${cause ?? (error as Error).message}`);
}

export function openBatch(folder: string): Batch {
  const path = planPath(folder);
  try {
    const archive = new Archive(path, PLAN_REMEDY);
    return { ...archive.read(PLAN_SUMMARY, ["summary"]), folder, archive };
  } catch (error) {
    if (!["ENOENT", "ENOTDIR"].includes(codeOf(error))) throw unreadable(path, error);
    const cause = existsSync(folder) ? "holds no plan" : "does not exist";
    throw new InputError("no-plan", `${folder} ${cause}; name the --dir of an earlier \`eigenband batch plan\``);
  }
}

function forKernels(bytes: number): Uint8Array {
  const { buffer, byteOffset } = allocate(fastestKernels(), Math.ceil(bytes / Float64Array.BYTES_PER_ELEMENT));
  return new Uint8Array(buffer, byteOffset, bytes);
}

export function loadSetup({ archive }: Batch): Setup {
  return archive.read(archive.version === 1 ? z.preprocess(upgradeSetup, SETUP) : SETUP, ["setup"], forKernels);
}

/** A part counts as done only if every byte of it passes its checksum. */
export function examinePart({ folder, fingerprint }: Batch, part: number): Part {
  const path = partPath(folder, part);
  try {
    const archive = new Archive(path, PART_REMEDY);
    const summary = archive.read(archive.version === 1 ? z.preprocess(upgradePart, PART_SUMMARY) : PART_SUMMARY, [
      "summary",
    ]);
    if (summary.fingerprint !== fingerprint || summary.part !== part) return { state: "foreign", part };
    archive.verify();
    return { ...summary, state: "done", archive };
  } catch (error) {
    if (codeOf(error) === "ENOENT") return { state: "missing", part };
    if (codeOf(error) === DAMAGED) return { state: "damaged", part };
    if (codeOf(error) === NEWER) return { state: "foreign", part };
    throw unreadable(path, error);
  }
}

export function examineParts(batch: Batch, parts: readonly number[] = [...batch.plan.parts.keys()]): Part[] {
  const drafts = draftsIn(batch.folder).filter((draft) => !draft.abandoned);
  return parts.map((part) => {
    const found = examinePart(batch, part);
    const draft = drafts.find(({ destination }) => destination === partPath(batch.folder, part));
    return draft && !isDone(found) ? { state: "started", part, host: draft.host } : found;
  });
}

/** The numbers of ascending parts, as people and Slurm read them: "1-3,7". */
export function partRanges(parts: readonly number[]): string {
  const firsts = parts.filter((part, at) => parts[at - 1] !== part - 1);
  const lasts = parts.filter((part, at) => parts[at + 1] !== part + 1);
  return firsts.map((first, at) => (first === lasts[at] ? `${first + 1}` : `${first + 1}-${lasts[at] + 1}`)).join(",");
}
