/** The `reduce` response. */

import { REDUCE_OPTIONS, REDUCE_REQUESTS, type ReduceOptions, type ReduceRequest } from "../../run/response-options.ts";
import type { ModalResponse } from "../response.ts";
import { checkReduce, type Reduction, reduceModel } from "./reduce.ts";

export const response: ModalResponse<ReduceRequest, ReduceOptions, Reduction> = {
  description: "make a superelement: Craig-Bampton's, or Guyan's with --lowest 0",
  examples: [
    "reduce K.mtx M.mtx --dofs dofs.csv --interface 1,12 --lowest 20 --out part.npz --out-dofs part.csv",
    "reduce job.sti job.mas --nodes job.inp --interface FLANGE z=0 --band 0 3000 --out part.pch",
  ],
  requests: REDUCE_REQUESTS,
  options: REDUCE_OPTIONS,
  outputs: {
    out: {
      help: "the part: K, M and T as .npz, or K and M as Nastran's DMIG in a .pch",
      endings: ["npz", "pch", "dmig", "bdf"],
    },
    outStiffness: { help: "its K, as Matrix Market" },
    outMass: { help: "its M, as Matrix Market" },
    outDofs: { help: "the labels of its equations, as --dofs takes them" },
    csv: { help: "its modes beside the whole model's" },
    json: {},
    report: { help: "an HTML report with the error of each mode" },
  },
  reportDrawsShapes: false,
  requestOf: (flags) => flags,
  check: checkReduce,
  async solve(session, request, options) {
    const value = await reduceModel(session, request, options);
    return { value, present: async (subject) => (await import("./outputs.ts")).presentReduction(value, subject) };
  },
};
