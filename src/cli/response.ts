/** The command of any response, from its entry in responses/responses.ts. */

import type { Command } from "commander";
import { InputError } from "../errors.ts";
import type { Presentation } from "../output/presentation.ts";
import type { AnyResponse } from "../responses/response.ts";
import { type OptionTable, TEXT, valuesFor } from "../run/option.ts";
import { MODEL_OPTIONS, SOLVE_OPTIONS } from "../run/options.ts";
import { validateOptions } from "../run/validate.ts";
import { analyse } from "./analysis.ts";
import {
  addExamples,
  addMatrixArguments,
  addOptions,
  filesOf,
  type ModelFlags,
  type SolveFlags,
  solveOptionsOf,
} from "./options.ts";
import { finish, type OutputFlags, outputOptions, pathOf, subjectOf } from "./outputs.ts";
import { supervise } from "./supervise.ts";

type ResponseFlags = ModelFlags & SolveFlags & OutputFlags & { readonly from?: string };

const FROM = {
  type: TEXT,
  argument: "<folder>",
  heading: "Model",
  help: "take the modes of a finished batch, in place of K and M",
};

/** The outputs that decide whether shapes are kept and drawn. Any output that is named as a .vtu needs coordinates. */
function shapeFlags({ outputs, reportDrawsShapes }: AnyResponse, flags: OutputFlags): OutputFlags {
  const paths = Object.keys(outputs).flatMap((name) => (outputs[name].endings ? (pathOf(flags, name) ?? []) : []));
  const vtu = flags.vtu ?? paths.find((path) => /\.vtu$/i.test(path));
  return { ...flags, vtu, report: reportDrawsShapes ? flags.report : undefined };
}

async function respond(
  response: AnyResponse,
  flags: ResponseFlags,
  stiffness = "",
  mass?: string,
): Promise<Presentation> {
  const { requests, outputs } = response;
  const { from } = flags;
  if (response.solveBatch && (stiffness === "") === (from === undefined))
    throw new InputError("usage", "give either the matrices K and M, or --from DIR for a finished batch");
  // On the command line, --shapes names a file.
  const options = { ...valuesFor({ ...flags, shapes: undefined }, response.options), ...solveOptionsOf(flags) };
  validateOptions(options, response.options);
  const problem = await response.check(response.requestOf(valuesFor(flags, requests)), options);
  const inputs = Object.entries({ ...requests, ...response.options }).flatMap(([name, { type }]) => {
    const value: unknown = Reflect.get(flags, name);
    if (type.spelling !== "text") return [];
    // A load names its file after where it acts.
    return Array.isArray(value)
      ? value.flatMap((load) => /=(.+)/.exec(load)?.[1] ?? [])
      : typeof value === "string"
        ? value
        : [];
  });
  if (from !== undefined && response.solveBatch) {
    const { solveBatch } = response;
    const { open, subjectOfBatch } = await import("./batch/actions.ts");
    const [planned] = Object.keys(valuesFor(flags, { ...response.planned, ...MODEL_OPTIONS }));
    if (planned) throw (await import("../batch/finished.ts")).belongsToPlan(planned, from);
    const batch = open(from, flags, inputs, outputs);
    const subject = subjectOfBatch(batch, shapeFlags(response, flags));
    const answer = await supervise(flags, (supervision) =>
      solveBatch(batch, problem, {
        ...options,
        ...supervision,
        ...(!response.planned && { shapes: subject.needsShapes }),
      }),
    );
    return answer.present(subject);
  }
  const files = filesOf(stiffness, mass, flags);
  return analyse(
    { files, flags, inputs, outputs, loading: response.loading?.(options) },
    async (session, supervised) => {
      const subject = await subjectOf(session.model, files, shapeFlags(response, flags));
      const answer = await response.solve(session, problem, { ...supervised, ...options, shapes: subject.needsShapes });
      return answer.present(subject);
    },
  );
}

export function defineResponse(command: Command, response: AnyResponse): void {
  const { description, examples, requests, options, outputs, solveBatch } = response;
  const some = (isShared: boolean): OptionTable =>
    Object.fromEntries(Object.entries(options).filter(([name]) => name in SOLVE_OPTIONS === isShared));
  addMatrixArguments(command.description(description), solveBatch ? "[K]" : "<K>");
  addOptions(
    command,
    requests,
    some(false),
    solveBatch ? { from: FROM } : {},
    MODEL_OPTIONS,
    outputOptions(outputs),
    some(true),
  );
  command.action(async (stiffness, mass, flags) => finish(await respond(response, flags, stiffness, mass), flags));
  addExamples(command, ...examples);
}
