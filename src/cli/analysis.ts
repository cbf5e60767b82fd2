/** The steps that come before every analysis, with the cheap checks ahead of the long read. */

import type { Session } from "../analyses/session.ts";
import type { LoadOptions } from "../model/load.ts";
import type { Model } from "../model/model.ts";
import type { FileOptions } from "../output/presentation.ts";
import type { Purpose } from "../run/auto-fix.ts";
import { valuesFor } from "../run/option.ts";
import { type BucklingRequest, MODEL_OPTIONS, type ModalRequest, SOLVE_OPTIONS } from "../run/options.ts";
import { validateOptions, validateRequest } from "../run/validate.ts";
import { inputsOf, type ModelFiles, type SolveFlags, solveOptionsOf } from "./options.ts";
import { checkOutputs, type OutputFlags } from "./outputs.ts";
import { type Supervision, supervise, withProgress } from "./supervise.ts";

interface Invocation {
  readonly files: ModelFiles;
  readonly flags: SolveFlags & OutputFlags;
  readonly request?: ModalRequest | BucklingRequest;
  readonly loading?: LoadOptions;
  readonly purpose?: Purpose;
  /** Further files that are read. */
  readonly inputs?: readonly (string | undefined)[];
  readonly outputs?: FileOptions;
}

async function loadAhead(files: ModelFiles, options: SolveFlags, loading?: LoadOptions): Promise<Model> {
  const { isLargeFile, splitName } = await import("../model/matrices/read-sources.ts");
  const { loadModel } = await import("../model/load.ts");
  const isLarge = isLargeFile(splitName(files.stiffness).path);
  const starting = isLarge && import("../run/resources.ts").then(({ expectWorkers }) => expectWorkers(options));
  return (await Promise.all([loadModel(files, { ...loading, jobs: options.jobs }), starting]))[0];
}

/** Checks the request, the options and the outputs, loads the model, and asks its session under supervision. */
export async function analyse<Result>(
  { files, flags, request, loading, purpose, inputs = [], outputs }: Invocation,
  work: (session: Session, options: SolveFlags & Supervision) => Promise<Result>,
): Promise<Result> {
  const options = solveOptionsOf(flags);
  if (request) validateRequest(request);
  validateOptions(valuesFor(files, MODEL_OPTIONS), MODEL_OPTIONS);
  validateOptions(options, SOLVE_OPTIONS);
  checkOutputs(flags, [...inputsOf(files), ...inputs], outputs);
  // Reading leaves nothing to clear up and may block this thread, so Ctrl-C keeps its usual, immediate effect until it ends.
  const model = await withProgress(flags, () => loadAhead(files, options, loading));
  const { askOnce } = await import("../analyses/session.ts");
  return supervise(flags, (supervision) => {
    const ask = (session: Session): Promise<Result> => {
      session.isOnlyJob = true;
      return work(session, { ...options, ...supervision });
    };
    return askOnce(ask, model, purpose);
  });
}
