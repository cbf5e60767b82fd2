/** The `damped` response. */

import { InputError } from "../../errors.ts";
import type { RequestFlags } from "../../run/requests.ts";
import { DAMPED_OPTIONS, DAMPED_REQUESTS, type DampedOptions, type DampedRequest } from "../../run/response-options.ts";
import type { Answer, ModalResponse } from "../response.ts";
import { checkDamped, solveDamped } from "./damped.ts";
import { modelLoading } from "./damping.ts";
import type { DampedSolution } from "./result.ts";
import type { ModeSource } from "./source.ts";

async function solve(
  source: ModeSource,
  request: DampedRequest,
  options: DampedOptions,
): Promise<Answer<DampedSolution>> {
  const value = await solveDamped(source, request, options);
  return { value, present: async (subject) => (await import("./outputs.ts")).presentDamped(value, subject) };
}

export const response: ModalResponse<DampedRequest, DampedOptions, DampedSolution> = {
  description: "find complex modes: the roots s of (s²M + sC + K) x = 0",
  examples: [
    "damped K.mtx M.mtx --damping-matrix C.mtx --lowest 20 --csv roots.csv",
    "damped K.mtx M.mtx --damping 1 --gyroscopic G.mtx --speeds 0 6000 --speed-unit rpm --lowest 8 --report campbell.html",
  ],
  requests: DAMPED_REQUESTS,
  options: DAMPED_OPTIONS,
  outputs: { csv: {}, json: {}, vectors: {}, vtu: {}, report: {} },
  reportDrawsShapes: true,
  requestOf({ lowest, band }: RequestFlags) {
    if (lowest !== undefined && !band) return { lowest };
    if (lowest === undefined && band) return { band };
    throw new InputError("usage", "say which roots you want with either --lowest N or --band F0 F1");
  },
  check: checkDamped,
  loading: modelLoading,
  solve,
  solveBatch: solve,
};
