// The analyses on a model in memory, each in a session of its own.

import { solveBuckling } from "../../src/analyses/buckling.ts";
import { countModes } from "../../src/analyses/count.ts";
import { factorizeModel as factorizeIn } from "../../src/analyses/factorize.ts";
import { inspectModel as inspectIn } from "../../src/analyses/inspect.ts";
import { solveModes } from "../../src/analyses/modal/solve.ts";
import { askOnce } from "../../src/analyses/session.ts";

const once =
  (analysis, purpose) =>
  (model, ...rest) =>
    askOnce((session) => analysis(session, ...rest), model, purpose);

export const solveModel = once(solveModes);
export const countModel = once(countModes, "count");
export const buckleModel = once(solveBuckling, "buckle");
export const inspectModel = once(inspectIn);
export const factorizeModel = once(factorizeIn, "factorize");
export const withPreparedRun = (model, options, purpose, use) =>
  askOnce((session) => session.ask(options, {}, use), model, purpose);
