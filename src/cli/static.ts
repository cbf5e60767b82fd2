import type { Command } from "commander";
import { identity } from "../../eigen/ordering/graph.ts";
import { InputError } from "../errors.ts";
import { npyChunks } from "../output/files/npy.ts";
import { RECOVERED_FILE, recoveredCsv } from "../output/recovered.ts";
import { group, valuesFor } from "../run/option.ts";
import { STATIC_OPTIONS, STRUCTURE_OPTIONS, type StaticOptions } from "../run/options.ts";
import { POINT_LOADS } from "../run/places.ts";
import { validateOptions } from "../run/validate.ts";
import { addExamples, addOptions, filesOf, inputsOf, type ModelFlags, recoveryInputs } from "./options.ts";
import { checkOutputs, finish, type OutputFlags, outputOptions } from "./outputs.ts";
import { supervise, withProgress } from "./supervise.ts";

type StaticFlags = { readonly reactions?: string; readonly force?: readonly string[] } & ModelFlags &
  Omit<StaticOptions, "signal" | "onProgress"> &
  OutputFlags;

const FORCE = group("Loads", {
  force: { type: POINT_LOADS, argument: "<where=value...>", help: "one load case in place of F, such as 23:DY=1000" },
});

const OUTPUTS = {
  out: { help: "the displacements, as .npy (equations, load cases) or .csv", endings: ["npy", "csv"] },
  reactions: { help: "the reactions on the fixed equations, in the same forms", endings: ["npy", "csv"] },
  ...RECOVERED_FILE,
  json: {},
};

async function solveStatic(stiffness: string, loads: string | undefined, flags: StaticFlags): Promise<void> {
  const { force } = flags;
  if ((loads === undefined) === (force === undefined))
    throw new InputError("usage", "give the loads either as a file F or with --force");
  const options = valuesFor(flags, STATIC_OPTIONS);
  const { mass: _, ...files } = filesOf(stiffness, undefined, flags);
  checkOutputs(flags, [loads, ...recoveryInputs(flags), ...inputsOf(files)], OUTPUTS);
  const { loadStatic } = await import("../analyses/static/load.ts");
  const { solveSystem } = await import("../analyses/static/solve.ts");
  const { caseCsv, staticText } = await import("../output/static.ts");
  validateOptions(valuesFor(files, STRUCTURE_OPTIONS), STRUCTURE_OPTIONS);
  validateOptions(options, STATIC_OPTIONS);
  const system = await withProgress(flags, () => loadStatic(files, loads ?? { force: force ?? [] }, options));
  if (flags.reactions !== undefined) (await import("../analyses/static/reactions.ts")).requireReactions(system);
  const solution = await supervise(flags, (supervision) => solveSystem(system, { ...options, ...supervision }));

  const { result, displacements, reactions } = solution;
  const cases = (path: string, columns: readonly Float64Array[], equations: Int32Array) =>
    /\.npy$/i.test(path)
      ? npyChunks(result.equations, columns.length, (at) => columns[at])
      : caseCsv(columns, equations, system.dofs);
  const contents = {
    out: (path: string) => cases(path, displacements, identity(result.equations)),
    recovered: () => recoveredCsv(result),
    reactions: (path: string) => reactions && cases(path, reactions, system.fixed),
  };
  await finish({ result, lines: () => staticText(result), files: contents }, flags);
}

export function define(command: Command): void {
  command
    .description("solve K x = f for the displacements under static loads")
    .argument("<K>", "the stiffness matrix, symmetric or not: FILE, or FILE:NAME where a file holds several")
    .argument("[F]", "the loads: one row for each equation, one column for each load case");
  addOptions(command, FORCE, STRUCTURE_OPTIONS, outputOptions(OUTPUTS), STATIC_OPTIONS);
  addExamples(
    command.action(solveStatic),
    "static K.mtx F.mtx --out x.npy",
    "static K.mtx F.csv --dofs dofs.csv --fix z=0 --out x.csv --reactions r.csv",
    "static K.mtx F.csv --dofs dofs.csv --solver cg --preconditioner multigrid",
  );
}
