import type { Command } from "commander";
import { countCsv, countText } from "../output/count.ts";
import { MODAL_REQUESTS, MODEL_OPTIONS, SOLVER_OPTIONS } from "../run/options.ts";
import { analyse } from "./analysis.ts";
import {
  addExamples,
  addMatrixArguments,
  addOptions,
  filesOf,
  type ModelFlags,
  optionNamed,
  type SolveFlags,
} from "./options.ts";
import { finish, type OutputFlags, outputOptions } from "./outputs.ts";

type CountFlags = { readonly band: number[] } & ModelFlags & SolveFlags & OutputFlags;

async function count(stiffness: string, mass: string | undefined, flags: CountFlags): Promise<void> {
  const files = filesOf(stiffness, mass, flags);
  const { band } = flags;
  const result = await analyse({ files, flags, request: { band }, purpose: "count" }, async (session, options) =>
    (await import("../analyses/count.ts")).countModes(session, band, options),
  );
  await finish({ result, lines: () => countText(result), files: { csv: () => countCsv(result) } }, flags);
}

export function define(command: Command): void {
  command.description("count the modes in bands of frequency, without finding them");
  const band = { ...MODAL_REQUESTS.band, heading: "Which modes", help: "the edges of the bands, ascending" };
  addOptions(
    addMatrixArguments(command),
    { band },
    MODEL_OPTIONS,
    outputOptions({ csv: {}, json: {} }),
    SOLVER_OPTIONS,
  );
  optionNamed(command, "band").makeOptionMandatory();
  addExamples(command.action(count), "count K.mtx M.mtx --band 0 10 33 100");
}
