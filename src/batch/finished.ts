/** The modes of a finished batch, for the analyses that go on from them. */

import { positionsIn } from "../../eigen/sparse/renumber.ts";
import { type BasisRun, basisOf, type ModalBasis } from "../analyses/modal/basis.ts";
import { InputError, type Warning } from "../errors.ts";
import { OTHER_COMPONENT } from "../formats/content/dofs.ts";
import type { ShapeSet } from "../formats/content/shape-set.ts";
import type { Structure } from "../model/model.ts";
import { flagOf, valuesFor } from "../run/option.ts";
import { RUN_OPTIONS, SOLVE_OPTIONS, type SolveOptions } from "../run/options.ts";
import type { Setup } from "../run/prepare.ts";
import { availableMemory, chooseKernels, startRunner } from "../run/resources.ts";
import { type Batch, examineParts, isDone, loadSetup, partRanges } from "./folder.ts";
import { mergeParts, requireShapes } from "./merge.ts";
import { DOFS } from "./stored.ts";

function mergeFinished(batch: Batch, need: string, options: SolveOptions): ReturnType<typeof mergeParts> {
  requireShapes(batch, need);
  const parts = examineParts(batch);
  if (parts.every(isDone)) return mergeParts(batch, parts, options);
  const undone = partRanges(parts.flatMap((part) => (isDone(part) ? [] : part.part)));
  throw new InputError("unfinished", `${batch.folder} lacks part ${undone}; finish it with \`eigenband batch run\``);
}

export function shapesOfBatch(batch: Batch): ShapeSet {
  const { result, shape } = mergeFinished(batch, "compare", batch.options);
  const message = `the modes of ${batch.folder} failed their checks; \`eigenband batch merge\` says how`;
  return {
    name: batch.folder,
    rows: batch.equations,
    dofs: batch.archive.read(DOFS.optional(), ["dofs"]),
    modes: result.modes.map(({ number, frequencyHz, rigid }) => ({ number, frequencyHz: rigid ? 0 : frequencyHz })),
    shape: (index) => [shape(index)],
    warnings: result.verification.passed ? [] : [{ code: "not-verified", message }],
  };
}

/** What a batch still knows of its model. Every equation that it does not solve for counts as a support. */
export function structureOfBatch(batch: Batch, { equations, inputOf, problem }: Setup): Structure {
  const variableOf = positionsIn(inputOf, equations);
  return {
    dofs: batch.archive.read(DOFS.optional(), ["dofs"]),
    fixed: Int32Array.from(variableOf.keys()).filter((equation) => variableOf[equation] < 0),
    precision: problem.pencil.precision,
    numbering: { name: batch.folder, size: equations },
    warnings: [],
    readSeconds: 0,
  };
}

/** A setup lacks the fixed equations that would prove it, but a held superelement takes part as a whole. */
export const holdsSuperelement = ({ equations, inputOf, component, loads }: Setup): boolean =>
  Boolean(loads?.wholeBlock && loads.tied) && inputOf.length < equations && component.includes(OTHER_COMPONENT);

/** A plan keeps the mass that joins fixed equations to free ones only if the whole model takes part. */
export function supportMassWarnings(setup: Setup, missingMass = false): Warning[] {
  const { equations, inputOf, loads } = setup;
  const { pencil } = setup.problem;
  if (missingMass && holdsSuperelement(setup)) {
    const message =
      "the plan lacks the moments of the mass on its fixed equations, which for a reduced part is all of it, so with --missing-mass the base moments can be far off; run spectrum on the matrices, without --from";
    return [{ code: "support-mass", message }];
  }
  const isLumped = pencil.mass.start[pencil.massive] === pencil.massive;
  if (loads?.wholeBlock || isLumped || inputOf.length === equations) return [];
  const message =
    "the plan lacks the mass that joins its fixed equations to the others, so the loads beside supports are a little too small; plan with --participation whole";
  return [{ code: "support-mass", message }];
}

/** Lends the modes of a batch as a basis, with the plan's options as `given` may overrule them. */
export async function withBasisOfBatch<Options extends SolveOptions, Result>(
  batch: Batch,
  given: Options,
  use: (basis: ModalBasis, options: Options) => Promise<Result>,
): Promise<Result> {
  const planned = Object.keys(valuesFor(given, SOLVE_OPTIONS)).find(
    (name) => !(name in RUN_OPTIONS) && Reflect.get(SOLVE_OPTIONS, name).changesAt !== "merge",
  );
  if (planned) throw belongsToPlan(planned, batch.folder);
  const { jobs, memory, scratch, kernels: _, ...stored } = batch.options;
  const options = { ...stored, ...given };
  const modes = mergeFinished(batch, "--from", options);
  const setup = loadSetup(batch);
  const runner = await startRunner(chooseKernels(options).kernels, options, batch.equations);
  const run: BasisRun = {
    setup,
    runner,
    memory: availableMemory(options),
    runWithFactor: (job, work, onEvent) => runner.run(job, work, runner.threads, onEvent),
  };
  const refuseMore = (): Promise<never> =>
    Promise.reject(new InputError("too-few-modes", `this needs more modes than ${batch.folder} holds; plan more`));
  try {
    return await use(basisOf(run, modes, options, refuseMore), options);
  } finally {
    await runner.close();
  }
}

export const belongsToPlan = (option: string, folder: string): InputError =>
  new InputError("usage", `${flagOf(option)} belongs to the plan of ${folder}, and cannot change with --from`);
