/** The `harmonic` response. */

import { RECOVERED_FILE } from "../../output/recovered.ts";
import {
  HARMONIC_OPTIONS,
  HARMONIC_REQUESTS,
  type HarmonicOptions,
  type HarmonicRequest,
} from "../../run/response-options.ts";
import { modelLoading } from "../damped/damping.ts";
import type { HarmonicResult } from "../damped/result.ts";
import type { ModeSource } from "../damped/source.ts";
import type { Answer, ModalResponse } from "../response.ts";
import { solveHarmonic } from "./harmonic.ts";
import { checkHarmonic } from "./loads.ts";

async function solve(
  source: ModeSource,
  request: HarmonicRequest,
  options: HarmonicOptions,
): Promise<Answer<HarmonicResult>> {
  const solution = await solveHarmonic(source, request, options);
  return {
    value: solution.result,
    present: async (subject) => (await import("./outputs.ts")).presentHarmonic(solution, subject),
  };
}

export const response: ModalResponse<HarmonicRequest, HarmonicOptions, HarmonicResult> = {
  description: "find the steady response to harmonic loads: (K + iωC − ω²M) u = f",
  examples: [
    "harmonic K.mtx M.mtx --dofs dofs.csv --damping 2 --force 23:DY=1000 --at 23:DY 40:DY --sweep 0 10 --report bode.html",
    "harmonic K.mtx M.mtx --dofs dofs.csv --damping-matrix C.mtx --ground DX=1 --at 40:DX --hz 1 2 5 --response acceleration",
    "harmonic K.mtx M.mtx --dofs dofs.csv --damping 1 --gyroscopic G.mtx --unbalance 5:DY,DZ=1e-4 --sweep 0 100",
  ],
  requests: HARMONIC_REQUESTS,
  options: HARMONIC_OPTIONS,
  outputs: {
    csv: {},
    ...RECOVERED_FILE,
    json: {},
    vtu: { help: "the whole response at each of --hz, or at the peaks of a sweep, for ParaView" },
    report: { help: "an HTML report with Bode plots" },
  },
  reportDrawsShapes: false,
  requestOf: (flags) => flags,
  check: checkHarmonic,
  loading: modelLoading,
  solve,
  solveBatch: solve,
};
