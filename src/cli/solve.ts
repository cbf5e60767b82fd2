import type { Command } from "commander";
import { DEFAULT, MODAL_REQUESTS, MODEL_OPTIONS, SOLVE_OPTIONS } from "../run/options.ts";
import { analyse } from "./analysis.ts";
import {
  addExamples,
  addMatrixArguments,
  addOptions,
  filesOf,
  type ModelFlags,
  type RequestFlags,
  requestOf,
  type SolveFlags,
} from "./options.ts";
import { type OutputFlags, outputOptions, subjectOf, writeOutputs } from "./outputs.ts";

type Flags = RequestFlags & ModelFlags & SolveFlags & OutputFlags;

async function solve(stiffness: string, mass: string | undefined, flags: Flags): Promise<void> {
  const files = filesOf(stiffness, mass, flags);
  const request = requestOf(flags);
  const { subject, solution } = await analyse({ files, flags, request }, async (session, options) => {
    const { solveModes } = await import("../analyses/modal/solve.ts");
    const subject = await subjectOf(session.model, files, flags);
    return { subject, solution: await solveModes(session, request, { ...options, shapes: subject.needsShapes }) };
  });
  await writeOutputs(solution, { ...subject, centre: flags.centre ?? DEFAULT.centre }, flags);
}

export function addSolveCommand(program: Command): void {
  const command = program.command("solve").description("find natural frequencies, mode shapes and effective masses");
  addOptions(addMatrixArguments(command), MODAL_REQUESTS, MODEL_OPTIONS, outputOptions(), SOLVE_OPTIONS);
  addExamples(
    command.action(solve),
    "solve K.mtx M.mtx --lowest 20 --csv modes.csv",
    "solve K.mtx M.mtx --dofs dofs.csv --until-mass 90 --report report.html",
    "solve job.sti job.mas --nodes job.inp --band 0 500 --vtu modes.vtu",
  );
}
