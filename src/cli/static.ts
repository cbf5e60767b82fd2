import type { Command } from "commander";
import { identity } from "../../eigen/ordering/graph.ts";
import { npyChunks } from "../output/files/npy.ts";
import { valuesFor } from "../run/option.ts";
import { STATIC_OPTIONS, STRUCTURE_OPTIONS, type StaticOptions } from "../run/options.ts";
import { validateOptions } from "../run/validate.ts";
import { addExamples, addOptions, filesOf, inputsOf, type ModelFlags } from "./options.ts";
import { checkOutputs, finish, type OutputFlags, outputOptions } from "./outputs.ts";
import { supervise, withProgress } from "./supervise.ts";

type StaticFlags = { readonly reactions?: string } & ModelFlags &
  Omit<StaticOptions, "signal" | "onProgress"> &
  OutputFlags;

const OUTPUTS = {
  out: { help: "the displacements, as .npy (equations, load cases) or .csv", endings: ["npy", "csv"] },
  reactions: { help: "the reactions on the fixed equations, in the same forms", endings: ["npy", "csv"] },
  json: {},
};

async function solveStatic(stiffness: string, loads: string, flags: StaticFlags): Promise<void> {
  const options = valuesFor(flags, STATIC_OPTIONS);
  const { mass: _, ...files } = filesOf(stiffness, undefined, flags);
  checkOutputs(flags, [loads, ...inputsOf(files)], OUTPUTS);
  const { loadStatic } = await import("../analyses/static/load.ts");
  const { solveSystem } = await import("../analyses/static/solve.ts");
  const { caseCsv, staticText } = await import("../output/static.ts");
  validateOptions(valuesFor(files, STRUCTURE_OPTIONS), STRUCTURE_OPTIONS);
  validateOptions(options, STATIC_OPTIONS);
  const system = await withProgress(flags, () => loadStatic(files, loads, options));
  if (flags.reactions !== undefined) (await import("../analyses/static/reactions.ts")).requireReactions(system);
  const solution = await supervise(flags, (supervision) => solveSystem(system, { ...options, ...supervision }));

  const { result, displacements, reactions } = solution;
  const cases = (path: string, columns: readonly Float64Array[], equations: Int32Array) =>
    /\.npy$/i.test(path)
      ? npyChunks(result.equations, columns.length, (at) => columns[at])
      : caseCsv(columns, equations, system.dofs);
  const contents = {
    out: (path: string) => cases(path, displacements, identity(result.equations)),
    reactions: (path: string) => reactions && cases(path, reactions, system.fixed),
  };
  await finish({ result, lines: () => staticText(result), files: contents }, flags);
}

export function define(command: Command): void {
  command
    .description("solve K x = f for the displacements under static loads")
    .argument("<K>", "the stiffness matrix, symmetric or not: FILE, or FILE:NAME where a file holds several")
    .argument("<F>", "the loads: one row for each equation, one column for each load case");
  addOptions(command, STRUCTURE_OPTIONS, outputOptions(OUTPUTS), STATIC_OPTIONS);
  addExamples(
    command.action(solveStatic),
    "static K.mtx F.mtx --out x.npy",
    "static K.mtx F.csv --dofs dofs.csv --fix z=0 --out x.csv --reactions r.csv",
    "static K.mtx F.csv --dofs dofs.csv --solver cg --preconditioner multigrid",
  );
}
