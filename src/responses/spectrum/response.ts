/** The `spectrum` response. */

import { RECOVERED_FILE } from "../../output/recovered.ts";
import { MODAL_REQUESTS, type ModalRequest } from "../../run/options.ts";
import { modalRequestOf } from "../../run/requests.ts";
import { SPECTRUM_OPTIONS, type SpectrumOptions } from "../../run/response-options.ts";
import { validateModalRequest } from "../../run/validate.ts";
import type { Answer, ModalResponse } from "../response.ts";
import type { Excitation } from "./curve.ts";
import type { SpectrumSolution } from "./result.ts";
import { loadExcitation, solveSpectrum } from "./spectrum.ts";

/** What seismic codes ask for. */
const USUAL_REQUEST = { untilMass: 90 };

type Earthquake = Excitation & { readonly request: ModalRequest };

const answer = (value: SpectrumSolution, { curve }: Excitation): Answer<SpectrumSolution> => ({
  value,
  present: async (subject) => (await import("./outputs.ts")).presentSpectrum(value, curve, subject),
});

export const response: ModalResponse<ModalRequest | undefined, SpectrumOptions, SpectrumSolution, Earthquake> = {
  description: "find the peak response to an earthquake's spectrum (by default with the modes up to 90 % of the mass)",
  examples: [
    "spectrum K.mtx M.mtx --dofs dofs.csv --table spectrum.csv --scale 9.81 --direction DX DY --out peaks.csv",
    "spectrum K.mtx M.mtx --dofs dofs.csv --eurocode8 ag=2.5 ground=C type=1 --direction DX --report report.html",
    "spectrum --from job --asce7 sds=1.0 sd1=0.6 tl=8 --scale 386.1 --direction DX --missing-mass",
  ],
  requests: MODAL_REQUESTS,
  options: SPECTRUM_OPTIONS,
  planned: MODAL_REQUESTS,
  outputs: {
    out: {
      help: "the peaks: displacements as .npy, or with accelerations as .csv or .vtu",
      endings: ["npy", "csv", "vtu"],
    },
    csv: { help: "the table of modes, at full precision" },
    storeys: { help: "the table of storeys, as CSV" },
    ...RECOVERED_FILE,
    json: {},
    vectors: {},
    shapes: {},
    vtu: { help: "the peak displacements and accelerations, for ParaView" },
    report: {},
  },
  reportDrawsShapes: true,
  requestOf: (flags) => (Object.keys(flags).length ? modalRequestOf(flags) : undefined),
  async check(given, options) {
    const request = given ?? options.modes?.result.request ?? USUAL_REQUEST;
    validateModalRequest(request, "spectrum");
    return { ...(await loadExcitation(options)), request };
  },
  solve: async (session, earthquake, options) =>
    answer(await solveSpectrum(session, earthquake.request, earthquake, options), earthquake),
  solveBatch: async (batch, earthquake, options) =>
    answer(await (await import("./of-batch.ts")).spectrumOfBatch(batch, earthquake, options), earthquake),
};
