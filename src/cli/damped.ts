/** `damped` and `harmonic`. */

import type { Command } from "commander";
import { InputError } from "../errors.ts";
import { type OptionTable, valuesFor } from "../run/option.ts";
import { MODEL_OPTIONS } from "../run/options.ts";
import {
  DAMPED_OPTIONS,
  DAMPED_REQUESTS,
  type DampedOptions,
  type DampedRequest,
  HARMONIC_OPTIONS,
  HARMONIC_REQUESTS,
  type HarmonicOptions,
  type HarmonicRequest,
} from "../run/response-options.ts";
import { validateOptions } from "../run/validate.ts";
import { analyse } from "./analysis.ts";
import { addExamples, addMatrixArguments, addOptions, filesOf, type ModelFlags, type RequestFlags } from "./options.ts";
import { announce, type OutputFlags, outputOptions, subjectOf, write } from "./outputs.ts";

type Paths = { readonly dampingMatrix?: string; readonly gyroscopic?: string; readonly loads?: string };
type Flags = ModelFlags & Omit<OutputFlags, "shapes"> & Paths;

function checked<Values extends object, Table extends OptionTable>(flags: Values, table: Table) {
  const values = valuesFor(flags, table);
  validateOptions(values, table);
  return values;
}

function requestOf({ lowest, band }: RequestFlags): DampedRequest {
  if (lowest !== undefined && !band) return { lowest };
  if (lowest === undefined && band) return { band };
  throw new InputError("usage", "say which roots you want with either --lowest N or --band F0 F1");
}

async function damped(
  stiffness: string,
  mass: string | undefined,
  flags: Flags & RequestFlags & Omit<DampedOptions, "shapes">,
): Promise<void> {
  const files = filesOf(stiffness, mass, flags);
  const request = requestOf(flags);
  const own = checked(flags, DAMPED_OPTIONS);
  const { checkDamped, solveDamped } = await import("../analyses/damped/damped.ts");
  const { modelLoading } = await import("../analyses/damped/damping.ts");
  checkDamped(request, own);
  const inputs = [flags.dampingMatrix, flags.gyroscopic];
  const { subject, solution } = await analyse(
    { files, flags, request, inputs, loading: modelLoading(own) },
    async (session, supervised) => {
      const subject = await subjectOf(session.model, files, flags);
      const options = { ...supervised, ...own, shapes: subject.needsShapes };
      return {
        subject,
        solution: await solveDamped(session, request, options),
      };
    },
  );
  const { result } = solution;
  const { geometry } = subject;
  const { dampedCsv, dampedNpy, dampedText, dampedVtu } = await import("../output/damped.ts");
  await announce(result, (stream) => dampedText(result, stream), flags);
  if (flags.csv) await write(flags.csv, [dampedCsv(result, flags.semicolon)]);
  if (flags.vectors) await write(flags.vectors, dampedNpy(solution));
  if (flags.vtu && geometry) await write(flags.vtu, dampedVtu(solution, geometry));
  if (flags.report)
    await write(flags.report, [(await import("../output/html/damped.ts")).dampedPage(solution, files, geometry)]);
}

async function harmonic(
  stiffness: string,
  mass: string | undefined,
  flags: Flags & HarmonicRequest & HarmonicOptions,
): Promise<void> {
  const files = filesOf(stiffness, mass, flags);
  const request = checked(flags, HARMONIC_REQUESTS);
  const own = checked(flags, HARMONIC_OPTIONS);
  const { solveHarmonic } = await import("../analyses/damped/harmonic.ts");
  const { modelLoading } = await import("../analyses/damped/damping.ts");
  (await import("../analyses/damped/loads.ts")).checkHarmonic(request, own);
  const inputs = [flags.dampingMatrix, flags.gyroscopic, flags.loads];
  const { geometry, solution } = await analyse(
    { files, flags, inputs, loading: modelLoading(own) },
    async (session, supervised) => {
      const { geometry, needsShapes } = await subjectOf(session.model, files, { vtu: flags.vtu });
      const options = { ...supervised, ...own };
      return {
        geometry,
        solution: await solveHarmonic(session, request, options, needsShapes),
      };
    },
  );
  const { result } = solution;
  const { harmonicCsv, harmonicText, harmonicVtu } = await import("../output/harmonic.ts");
  await announce(result, (stream) => harmonicText(result, stream), flags);
  if (flags.csv) await write(flags.csv, [harmonicCsv(result, flags.semicolon)]);
  if (flags.vtu && geometry) await write(flags.vtu, harmonicVtu(solution, geometry));
  if (flags.report) await write(flags.report, [(await import("../output/html/damped.ts")).harmonicPage(result, files)]);
}

export function addDampedCommands(program: Command): void {
  const roots = program.command("damped").description("find complex modes: the roots s of (s²M + sC + K) x = 0");
  addOptions(
    addMatrixArguments(roots),
    DAMPED_REQUESTS,
    MODEL_OPTIONS,
    outputOptions(["csv", "json", "vectors", "vtu", "report"]),
    DAMPED_OPTIONS,
  );
  addExamples(
    roots.action(damped),
    "damped K.mtx M.mtx --damping-matrix C.mtx --lowest 20 --csv roots.csv",
    "damped K.mtx M.mtx --damping 1 --gyroscopic G.mtx --speeds 0 6000 --speed-unit rpm --lowest 8 --report campbell.html",
  );
  const response = program
    .command("harmonic")
    .description("find the steady response to harmonic loads: (K + iωC − ω²M) u = f");
  const outputs = outputOptions(["csv", "json", "vtu", "report"]);
  const vtu = { ...outputs.vtu, help: "the whole response at each of --hz, or at the peaks of a sweep, for ParaView" };
  const report = { ...outputs.report, help: "an HTML report with Bode plots" };
  addOptions(
    addMatrixArguments(response),
    HARMONIC_REQUESTS,
    MODEL_OPTIONS,
    { ...outputs, vtu, report },
    HARMONIC_OPTIONS,
  );
  addExamples(
    response.action(harmonic),
    "harmonic K.mtx M.mtx --dofs dofs.csv --damping 2 --force 23:DY=1000 --at 23:DY 40:DY --sweep 0 10 --report bode.html",
    "harmonic K.mtx M.mtx --dofs dofs.csv --damping-matrix C.mtx --ground DX=1 --at 40:DX --hz 1 2 5 --response acceleration",
    "harmonic K.mtx M.mtx --dofs dofs.csv --damping 1 --gyroscopic G.mtx --unbalance 5:DY,DZ=1e-4 --sweep 0 100",
  );
}
