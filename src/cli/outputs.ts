/** The output options, and the writing of results. What is heavy to load is loaded only when asked for. */

import type { BucklingResult, CountResult, ModalResult, Solution } from "../analyses/results.ts";
import { InputError, type Warning } from "../errors.ts";
import type { Dofs } from "../formats/content/dofs.ts";
import type { Model } from "../model/model.ts";
import { jsonText } from "../output/files/json.ts";
import { npyChunks } from "../output/files/npy.ts";
import { type Chunks, checkWritable, STANDARD_OUTPUT, writeWhole } from "../output/files/write.ts";
import type { Geometry } from "../output/geometry.ts";
import { modesText } from "../output/terminal.ts";
import { FLAG, group, type OptionTable, TEXT } from "../run/option.ts";
import { failChecks, say, sayWarnings } from "./messages.ts";
import { interruptible } from "./supervise.ts";

const FILE_OPTIONS = {
  csv: "the table, at full precision",
  json: "the whole result",
  vectors: "the mode shapes, as a NumPy .npy array (equations, modes)",
  shapes: "the mode shapes by node and component: a .csv table, or a .uff or .unv for test software",
  vtu: "the mode shapes, for ParaView",
  report: "an HTML report with plots and moving shapes",
} as const;

type FileOption = keyof typeof FILE_OPTIONS;
export const ALL_FILES = Object.keys(FILE_OPTIONS) as FileOption[];

export type OutputFlags = { readonly [Name in FileOption]?: string } & {
  readonly out?: string;
  readonly semicolon?: boolean;
  readonly quiet?: boolean;
};

/** `own` are a command's further outputs; with any, it gets --semicolon too. */
export function outputOptions(files: readonly FileOption[] = ALL_FILES, own?: OptionTable): OptionTable {
  const semicolon = { type: FLAG, help: "write CSV with semicolons and decimal commas" };
  return group("Output (a file named - is standard output)", {
    ...own,
    ...Object.fromEntries(files.map((name) => [name, { type: TEXT, help: FILE_OPTIONS[name] }])),
    ...((files.includes("csv") || own) && { semicolon }),
    quiet: { type: FLAG, help: "no table and no progress; warnings and errors remain" },
  });
}

/** For an output whose name chooses its format. Standard output takes a table. */
export function checkEnding(flag: string, path: string | undefined, endings: readonly string[]): void {
  if (
    path === undefined ||
    path === STANDARD_OUTPUT ||
    endings.some((ending) => path.toLowerCase().endsWith(`.${ending}`))
  )
    return;
  const listed = endings.map((ending) => `.${ending}`).join(" or ");
  throw new InputError("bad-output", `${flag} ${path}: the name must end in ${listed}, which chooses the format`);
}

/** Call it before the work. `own` maps a command's further output options to their files. */
export function checkOutputs(
  flags: OutputFlags,
  inputs: readonly (string | undefined)[],
  own: Readonly<Record<string, string | undefined>> = {},
): void {
  checkWritable({ ...Object.fromEntries(ALL_FILES.map((name) => [`--${name}`, flags[name]])), ...own }, inputs);
  checkEnding("--shapes", flags.shapes, ["csv", "uff", "unv"]);
  if (/\.(csv|txt|uff|unv)$/i.test(flags.vectors ?? "")) {
    const message = `--vectors writes a NumPy array, whatever the name ${flags.vectors} suggests; --shapes writes a table or a Universal File`;
    sayWarnings([{ code: "vectors-name", message }]);
  }
  if (process.stdout.isTTY && flags.vectors === STANDARD_OUTPUT) {
    throw new InputError("bad-output", "--vectors is binary and would garble the terminal; name a file, or use a pipe");
  }
}

/** What the outputs need to know of the model, beside its solution. */
export interface Subject {
  /** The matrix files, as the user named them. */
  readonly files: { readonly stiffness: string; readonly mass?: string };
  /** Present where an output draws shapes and coordinates are known. */
  readonly geometry?: Geometry;
  readonly needsShapes: boolean;
  readonly dofs?: Dofs;
  /** The point that rotations turn about, for the report to state. */
  readonly centre?: readonly number[];
}

/** Undefined where no coordinates are known. The elements in the file `nodes` are drawn, if it has any. */
export async function geometryFor(
  { dofs, stiffness }: Pick<Model, "dofs" | "stiffness">,
  nodes?: string,
): Promise<Geometry | undefined> {
  if (!dofs?.coordinates?.some(Number.isFinite)) return undefined;
  const { geometryOf } = await import("../output/geometry.ts");
  const mesh = nodes ? await (await import("../formats/mesh-file.ts")).loadMesh(nodes) : undefined;
  return geometryOf(dofs, stiffness, mesh);
}

/** Call it before the solve, after which the session no longer has the matrices; it also refuses a --vtu that has nothing to draw. */
export async function subjectOf(
  model: Pick<Model, "dofs" | "stiffness">,
  files: Subject["files"] & { readonly nodes?: string },
  { vectors, shapes, vtu, report }: OutputFlags,
): Promise<Subject> {
  const { dofs } = model;
  if (shapes) (await import("../output/shapes.ts")).checkShapesFile(shapes, dofs);
  const geometry = vtu || report ? await geometryFor(model, files.nodes) : undefined;
  if (geometry) return { files, geometry, dofs, needsShapes: true };
  if (vtu)
    throw new InputError("no-coordinates", "--vtu needs coordinates: give --nodes FILE, or x,y,z in the --dofs file");
  return { files, dofs, needsShapes: Boolean(vectors ?? shapes) };
}

const showsTable = (flags: OutputFlags): boolean =>
  !flags.quiet && flags.out !== STANDARD_OUTPUT && !ALL_FILES.some((name) => flags[name] === STANDARD_OUTPUT);

/** Prints to standard output, unless --quiet was given or one of the files goes there. */
export async function printLines(lines: readonly string[], flags: OutputFlags): Promise<void> {
  if (showsTable(flags)) await writeWhole(STANDARD_OUTPUT, [`${lines.join("\n")}\n`]);
}

export async function writeJson(result: object, { json }: OutputFlags): Promise<void> {
  if (json) await write(json, [jsonText(result)]);
}

export async function writeCsv(result: ModalResult | BucklingResult | CountResult, flags: OutputFlags): Promise<void> {
  if (flags.csv) await write(flags.csv, [(await import("../output/csv.ts")).resultCsv(result, flags.semicolon)]);
}

/** Writes one output whole or not at all, even on Ctrl-C. */
export const write = (path: string, chunks: Chunks): Promise<void> =>
  interruptible((signal) => writeWhole(path, chunks, signal));

interface Checked {
  readonly warnings: readonly Warning[];
  readonly verification: { readonly passed: boolean; readonly failures: readonly Warning[] };
}

/** Says the warnings, prints the text or else only its last line, the verdict; sets the exit status; writes the JSON. */
export async function announce(
  result: Checked,
  text: (stream: NodeJS.WriteStream) => string[],
  flags: OutputFlags,
): Promise<void> {
  sayWarnings(result.warnings);
  if (showsTable(flags)) await printLines(text(process.stdout), flags);
  else if (!flags.quiet) say(text(process.stderr).at(-1) ?? "");
  if (!result.verification.passed) failChecks(result.verification.failures);
  await writeJson(result, flags);
}

/** `--vectors` and `--shapes`. */
export async function writeShapes(
  solution: Solution<ModalResult | BucklingResult>,
  { dofs }: Subject,
  flags: OutputFlags,
): Promise<void> {
  const { equations, modes } = solution.result;
  if (flags.vectors)
    await write(
      flags.vectors,
      npyChunks(equations, modes.length, (index) => solution.shape(index)),
    );
  if (flags.shapes)
    await write(
      flags.shapes,
      (await import("../output/shapes.ts")).shapesFile(flags.shapes, solution, dofs, flags.semicolon),
    );
}

/**
 * Writes the table, the warnings and every file that `flags` asks for, and sets the exit status from the verification.
 * Each file that holds shapes takes them in order, one at a time.
 */
export async function writeOutputs(
  solution: Solution<ModalResult | BucklingResult>,
  subject: Subject,
  flags: OutputFlags,
): Promise<void> {
  const { result } = solution;
  const { files, geometry, centre } = subject;
  await announce(result, (stream) => modesText(result, stream), flags);
  await writeCsv(result, flags);
  await writeShapes(solution, subject, flags);
  if (flags.vtu && geometry) await write(flags.vtu, (await import("../output/vtu.ts")).shapesVtu(solution, geometry));
  if (flags.report) {
    const { drawableModes, packShapes } = await import("../output/html/shapes.ts");
    const shapes = geometry && packShapes(drawableModes(solution), geometry);
    await write(flags.report, [(await import("../output/html/page.ts")).reportPage({ result, files, centre, shapes })]);
  }
}
