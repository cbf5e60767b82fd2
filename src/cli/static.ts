import type { Command } from "commander";
import { identity } from "../../eigen/ordering/graph.ts";
import { npyChunks } from "../output/files/npy.ts";
import { STANDARD_OUTPUT } from "../output/files/write.ts";
import { TEXT, valuesFor } from "../run/option.ts";
import { STATIC_OPTIONS, STRUCTURE_OPTIONS, type StaticOptions } from "../run/options.ts";
import { validateOptions } from "../run/validate.ts";
import { failChecks, say, sayWarnings } from "./messages.ts";
import { addExamples, addOptions, filesOf, inputsOf, type ModelFlags } from "./options.ts";
import { checkEnding, checkOutputs, type OutputFlags, outputOptions, printLines, write, writeJson } from "./outputs.ts";
import { supervise, withProgress } from "./supervise.ts";

type Flags = { readonly out?: string; readonly reactions?: string } & ModelFlags &
  Omit<StaticOptions, "signal" | "onProgress"> &
  OutputFlags;

async function solveStatic(stiffness: string, loads: string, flags: Flags): Promise<void> {
  const arrays = { "--out": flags.out, "--reactions": flags.reactions };
  for (const [flag, path] of Object.entries(arrays)) checkEnding(flag, path, ["npy", "csv"]);
  const options = valuesFor(flags, STATIC_OPTIONS);
  const { mass: _, ...files } = filesOf(stiffness, undefined, flags);
  checkOutputs(flags, [loads, ...inputsOf(files)], arrays);
  const { loadStatic } = await import("../analyses/static/load.ts");
  const { solveSystem } = await import("../analyses/static/solve.ts");
  const { caseCsv, staticText } = await import("../output/static.ts");
  validateOptions(valuesFor(files, STRUCTURE_OPTIONS), STRUCTURE_OPTIONS);
  validateOptions(options, STATIC_OPTIONS);
  const system = await withProgress(flags, () => loadStatic(files, loads, options));
  if (flags.reactions !== undefined) (await import("../analyses/static/reactions.ts")).requireReactions(system);
  const solution = await supervise(flags, (supervision) => solveSystem(system, { ...options, ...supervision }));

  const { result, displacements, reactions } = solution;
  sayWarnings(result.warnings);
  if (![flags.out, flags.reactions, flags.json].includes(STANDARD_OUTPUT))
    await printLines(staticText(result, process.stdout), flags);
  else if (!flags.quiet) say(staticText(result, process.stderr).at(-1) ?? "");
  if (!result.verification.passed) failChecks(result.verification.failures);
  await writeJson(result, flags);
  const writeCases = (path: string, columns: readonly Float64Array[], equations: Int32Array): Promise<void> =>
    write(
      path,
      /\.npy$/i.test(path)
        ? npyChunks(result.equations, columns.length, (at) => columns[at])
        : caseCsv(columns, equations, system.dofs, flags.semicolon),
    );
  if (flags.out !== undefined) await writeCases(flags.out, displacements, identity(result.equations));
  if (flags.reactions !== undefined && reactions) await writeCases(flags.reactions, reactions, system.fixed);
}

export function addStaticCommand(program: Command): void {
  const command = program
    .command("static")
    .description("solve K x = f for the displacements under static loads")
    .argument("<K>", "the stiffness matrix, symmetric or not: FILE, or FILE:NAME where a file holds several")
    .argument("<F>", "the loads: one row for each equation, one column for each load case");
  const out = { type: TEXT, help: "the displacements, as .npy (equations, load cases) or .csv" };
  const reactions = { type: TEXT, help: "the reactions on the fixed equations, in the same forms" };
  addOptions(command, STRUCTURE_OPTIONS, outputOptions(["json"], { out, reactions }), STATIC_OPTIONS);
  addExamples(
    command.action(solveStatic),
    "static K.mtx F.mtx --out x.npy",
    "static K.mtx F.csv --dofs dofs.csv --fix z=0 --out x.csv --reactions r.csv",
    "static K.mtx F.csv --dofs dofs.csv --solver cg --preconditioner multigrid",
  );
}
