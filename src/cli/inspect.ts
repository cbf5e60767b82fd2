import type { Command } from "commander";
import { inspectionText } from "../output/inspection.ts";
import { MODAL_REQUESTS, MODEL_OPTIONS, RUN_OPTIONS } from "../run/options.ts";
import { analyse } from "./analysis.ts";
import { addExamples, addMatrixArguments, addOptions, filesOf, type ModelFlags, type SolveFlags } from "./options.ts";
import { finish, type OutputFlags, outputOptions } from "./outputs.ts";

type InspectFlags = { readonly lowest?: number } & ModelFlags & SolveFlags & OutputFlags;

async function inspect(stiffness: string, mass: string | undefined, flags: InspectFlags): Promise<void> {
  const files = filesOf(stiffness, mass, flags);
  const request = flags.lowest ? { lowest: flags.lowest } : undefined;
  const result = await analyse({ files, flags, request, loading: { massOptional: true } }, async (session, options) =>
    (await import("../analyses/inspect.ts")).inspectModel(session, options, request),
  );
  await finish({ result, lines: () => inspectionText(result) }, flags);
}

export function define(command: Command): void {
  command.description("check a model, and estimate the work and memory of a solve");
  const lowest = { ...MODAL_REQUESTS.lowest, heading: "Which modes", help: "estimate the memory for n modes" };
  addOptions(addMatrixArguments(command), { lowest }, MODEL_OPTIONS, outputOptions({ json: {} }), RUN_OPTIONS);
  addExamples(command.action(inspect), "inspect K.mtx M.mtx --dofs dofs.csv --lowest 100");
}
