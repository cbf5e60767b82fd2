// Measures the engine's stages in this one thread, warm.

import { nativeKernels } from "../dist/eigen/kernels/choose.js";
import { BLOCK, TILE } from "../dist/eigen/kernels/layout.js";
import { allocate, Workspace } from "../dist/eigen/memory/allocate.js";
import { inlineRunner } from "../dist/eigen/parallel/runner.js";
import { soloTeam } from "../dist/eigen/parallel/team.js";
import { ShiftedPencil } from "../dist/eigen/pencil/shifted-pencil.js";
import { shiftUnderZero } from "../dist/eigen/slicing/origin.js";
import { partJob } from "../dist/src/analyses/modal/parts.js";
import { planJob } from "../dist/src/analyses/modal/plan-job.js";
import { demandOfRequest } from "../dist/src/analyses/modal/solve.js";
import { diagnose } from "../dist/src/model/diagnose.js";
import { loadModel } from "../dist/src/model/load.js";
import { measuringOf } from "../dist/src/modes/measure.js";
import { chooseBudget } from "../dist/src/run/budget.js";
import { prepare } from "../dist/src/run/prepare.js";
import { filesOf } from "./jobs.js";

export const [kernels] = nativeKernels();

export function timed(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export const best = (runs, work) => Math.min(...Array.from({ length: runs }, () => timed(work)));

/** GFLOP/s of the matrix product that a factorization is made of, on operands in the cache. */
export function productRate() {
  const rows = 4 * TILE;
  const [c, l, d] = [rows * TILE, rows * TILE, 2 * TILE].map((length) => allocate(kernels, length).fill(1e-3));
  const repeats = 200;
  const multiply = () => {
    for (let k = 0; k < repeats; k++) kernels.updateTile(c, 0, TILE, rows, TILE, l, 0, 0, 0, TILE, TILE, d, 0, false);
  };
  return (2 * rows * TILE * TILE * repeats) / best(5, multiply) / 1e9;
}

export async function measureStages(name) {
  const model = await loadModel(filesOf(name));
  const { setup } = await prepare(inlineRunner(kernels), model, diagnose(model), {}, false);
  const { analysis, pencil } = setup.problem;
  const shifted = new ShiftedPencil(soloTeam(kernels), setup.problem, { kind: "memory" }, new Workspace(kernels));
  // The pencil would not factorize twice at one shift.
  let shifts = 0;
  const factorize = best(3, () => shifted.inertiaAt(++shifts * shiftUnderZero(pencil), true));
  const [b, x] = [1, 0].map((value) => allocate(kernels, pencil.size * BLOCK).fill(value));
  const solve = best(5, () => shifted.solve(b, x, pencil.size));
  shifted.close();
  return { entries: analysis.factorEntries, flops: analysis.factorFlops, factorize, solve };
}

/**
 * Plans a request on a team that works in this thread, and solves it too if it is one part. Gives the seconds without
 * reading, and a function that solves a part.
 */
export async function planInThisThread(name, request, team, parts = 1) {
  const runner = { kernels: team.kernels, threads: team.size, run: async (job, args) => job.run(args, team, () => {}) };
  const model = await loadModel(filesOf(name));
  const options = { shapes: false };
  const start = performance.now();
  const { setup, massGroups } = await prepare(runner, model, diagnose(model), options, true);
  const { demand, lowest } = demandOfRequest({ setup, runner, memory: Infinity }, request, options);
  const work = { setup, arrangement: chooseBudget(demand, options), measuring: measuringOf(options), sturm: "global" };
  const how = parts === 1 ? { lowest, solveUpTo: Infinity } : { solveUpTo: -1 };
  const { plan } = await runner.run(planJob, { ...work, ...how, request, massGroups, parts, modesPerPart: 1 });
  const seconds = (performance.now() - start) / 1000;
  return { seconds, solvePart: (part) => runner.run(partJob, { ...work, plan, part }) };
}

/**
 * Runs a whole job in one thread, but shared out as for `threads`, and times every ticket. The serial share is the
 * time outside loops of several tickets. The bound is the speed-up if tickets took no longer side by side.
 */
export async function measureSharing(name, request, threads) {
  const solo = soloTeam(kernels);
  let [shared, sideBySide] = [0, 0];
  const map = (task, args, count) => {
    if (count < 2) return solo.map(task, args, count);
    const [free, ends] = [new Array(threads).fill(0), []];
    const results = Array.from({ length: count }, (_, ticket) => {
      const thread = free.indexOf(Math.min(...free));
      const after = (from, to) => {
        for (let earlier = from; earlier < to; earlier++) free[thread] = Math.max(free[thread], ends[earlier]);
      };
      const start = performance.now();
      const result = task.run(args, ticket, { kernels, after });
      const seconds = (performance.now() - start) / 1000;
      shared += seconds;
      free[thread] += seconds;
      ends.push(free[thread]);
      return result;
    });
    sideBySide += Math.max(...free);
    return results;
  };
  const { seconds: whole } = await planInThisThread(name, request, { ...solo, size: threads, map });
  return { serialShare: 1 - shared / whole, bound: whole / (whole - shared + sideBySide) };
}
