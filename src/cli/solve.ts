import type { Command } from "commander";
import { presentModes } from "../output/modes.ts";
import { DEFAULT, MODAL_REQUESTS, MODEL_OPTIONS, SOLVE_OPTIONS } from "../run/options.ts";
import { modalRequestOf, type RequestFlags } from "../run/requests.ts";
import { analyse } from "./analysis.ts";
import { addExamples, addMatrixArguments, addOptions, filesOf, type ModelFlags, type SolveFlags } from "./options.ts";
import { finish, type OutputFlags, outputOptions, subjectOf } from "./outputs.ts";

type ModalFlags = RequestFlags & ModelFlags & SolveFlags & OutputFlags;

async function solve(stiffness: string, mass: string | undefined, flags: ModalFlags): Promise<void> {
  const files = filesOf(stiffness, mass, flags);
  const request = modalRequestOf(flags);
  const presentation = await analyse({ files, flags, request }, async (session, options) => {
    const { solveModes } = await import("../analyses/modal/solve.ts");
    const subject = await subjectOf(session.model, files, flags);
    const solution = await solveModes(session, request, { ...options, shapes: subject.needsShapes });
    return presentModes(solution, { ...subject, centre: flags.centre ?? DEFAULT.centre });
  });
  await finish(presentation, flags);
}

export function define(command: Command): void {
  command.description("find natural frequencies, mode shapes and effective masses");
  addOptions(addMatrixArguments(command), MODAL_REQUESTS, MODEL_OPTIONS, outputOptions(), SOLVE_OPTIONS);
  addExamples(
    command.action(solve),
    "solve K.mtx M.mtx --lowest 20 --csv modes.csv",
    "solve K.mtx M.mtx --dofs dofs.csv --until-mass 90 --report report.html",
    "solve job.sti job.mas --nodes job.inp --band 0 500 --vtu modes.vtu",
  );
}
