import type { Command } from "commander";
import type { Excitation } from "../analyses/spectrum/respond.ts";
import type { SpectrumSolution } from "../analyses/spectrum/result.ts";
import { InputError } from "../errors.ts";
import { npyVector } from "../output/files/npy.ts";
import { flagOf, TEXT, type ValuesOf, valuesFor } from "../run/option.ts";
import { MODAL_REQUESTS, MODEL_OPTIONS, SOLVE_OPTIONS } from "../run/options.ts";
import { GROUND_OPTIONS } from "../run/response-options.ts";
import { validateOptions } from "../run/validate.ts";
import { analyse } from "./analysis.ts";
import {
  addExamples,
  addOptions,
  filesOf,
  type ModelFlags,
  type RequestFlags,
  requestOf,
  type SolveFlags,
  solveOptionsOf,
} from "./options.ts";
import {
  ALL_FILES,
  announce,
  checkEnding,
  type OutputFlags,
  outputOptions,
  type Subject,
  subjectOf,
  write,
  writeShapes,
} from "./outputs.ts";
import { supervise } from "./supervise.ts";

type GroundFlags = ValuesOf<typeof GROUND_OPTIONS> & { readonly table?: string };
type Flags = RequestFlags & ModelFlags & SolveFlags & OutputFlags & GroundFlags & { readonly from?: string };
type Solved = Promise<{ subject: Subject; solution: SpectrumSolution }>;

async function ofModel(stiffness: string, mass: string | undefined, flags: Flags, excitation: Excitation): Solved {
  const { solveSpectrum, USUAL_REQUEST } = await import("../analyses/spectrum/spectrum.ts");
  const files = filesOf(stiffness, mass, flags);
  const request = Object.keys(valuesFor(flags, MODAL_REQUESTS)).length ? requestOf(flags) : USUAL_REQUEST;
  return analyse({ files, flags, request, inputs: [flags.table] }, async (session, options) => ({
    subject: await subjectOf(session.model, files, flags),
    solution: await solveSpectrum(session, request, excitation, { ...options, ...valuesFor(flags, GROUND_OPTIONS) }),
  }));
}

async function ofBatch(folder: string, flags: Flags, excitation: Excitation): Solved {
  const [planned] = Object.keys(valuesFor(flags, { ...MODAL_REQUESTS, ...MODEL_OPTIONS }));
  if (planned)
    throw new InputError("usage", `${flagOf(planned)} belongs to the plan of ${folder}, and cannot change with --from`);
  const { open, subjectOfBatch } = await import("./batch/actions.ts");
  const { spectrumOfBatch } = await import("../batch/finished.ts");
  const options = solveOptionsOf(flags);
  validateOptions(options, SOLVE_OPTIONS);
  const batch = open(folder, flags, flags.table);
  const subject = subjectOfBatch(batch, flags);
  const all = { ...options, ...valuesFor(flags, GROUND_OPTIONS) };
  return {
    subject,
    solution: await supervise(flags, (supervision) => spectrumOfBatch(batch, excitation, { ...all, ...supervision })),
  };
}

async function spectrum(stiffness: string | undefined, mass: string | undefined, flags: Flags): Promise<void> {
  const { from, out, semicolon } = flags;
  if ((stiffness === undefined) === (from === undefined))
    throw new InputError("usage", "give either the matrices K and M, or --from DIR for a finished batch");
  checkEnding("--out", out, ["npy", "csv", "vtu"]);
  const ground = valuesFor(flags, GROUND_OPTIONS);
  validateOptions(ground, GROUND_OPTIONS);
  const excitation = await (await import("../analyses/spectrum/spectrum.ts")).loadExcitation(ground);
  const outVtu = /\.vtu$/i.test(out ?? "") ? out : undefined;
  const named = outVtu && !flags.vtu ? { ...flags, vtu: outVtu, out: undefined } : flags;
  const { subject, solution } = await (from
    ? ofBatch(from, named, excitation)
    : ofModel(stiffness ?? "", mass, named, excitation));

  const { result, displacements, accelerations } = solution;
  const { spectrumCsv, spectrumText } = await import("../output/spectrum.ts");
  await announce(result, (stream) => spectrumText(result, stream), flags);
  if (flags.csv) await write(flags.csv, [spectrumCsv(result, semicolon)]);
  const fields = [
    { name: "displacement", values: () => displacements },
    { name: "acceleration", values: () => accelerations },
  ];
  if (out && /\.npy$/i.test(out)) await write(out, npyVector(displacements));
  else if (out && !outVtu) {
    const columns = fields.map(({ name, values }) => ({ title: name, values }));
    await write(
      out,
      (await import("../output/equation-csv.ts")).equationCsv(result.equations, subject.dofs, columns, semicolon),
    );
  }
  await writeShapes({ ...solution, result: { ...result, command: "solve" } }, subject, flags);
  for (const path of [flags.vtu, outVtu])
    if (path && subject.geometry)
      await write(
        path,
        (await import("../output/vtu.ts")).fieldsVtu(subject.geometry, fields, {}, result.verification.passed),
      );
  if (flags.report)
    await write(flags.report, [
      (await import("../output/html/spectrum.ts")).spectrumPage(
        solution,
        excitation.curve,
        subject.files,
        subject.geometry,
      ),
    ]);
}

export function addSpectrumCommand(program: Command): void {
  const command = program
    .command("spectrum")
    .description(
      "find the peak response to an earthquake's spectrum (by default with the modes up to 90 % of the mass)",
    )
    .argument("[K]", "the stiffness matrix: FILE, or FILE:NAME where a file holds several")
    .argument("[M]", "the mass matrix, unless K's file holds it too");
  const from = {
    type: TEXT,
    argument: "<folder>",
    heading: "Model",
    help: "take the modes of a finished batch, in place of K and M",
  };
  const out = { type: TEXT, help: "the peaks: displacements as .npy, or with accelerations as .csv or .vtu" };
  const outputs = outputOptions(ALL_FILES, { out });
  const vtu = { ...outputs.vtu, help: "the peak displacements and accelerations, for ParaView" };
  addOptions(command, GROUND_OPTIONS, MODAL_REQUESTS, { from }, MODEL_OPTIONS, { ...outputs, vtu }, SOLVE_OPTIONS);
  addExamples(
    command.action(spectrum),
    "spectrum K.mtx M.mtx --dofs dofs.csv --table spectrum.csv --scale 9.81 --direction DX DY --out peaks.csv",
    "spectrum K.mtx M.mtx --dofs dofs.csv --eurocode8 ag=2.5 ground=C type=1 --direction DX --report report.html",
    "spectrum --from job --asce7 sds=1.0 sd1=0.6 tl=8 --scale 386.1 --direction DX --missing-mass",
  );
}
