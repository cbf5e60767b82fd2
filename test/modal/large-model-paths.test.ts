// These paths are chosen by their cost in time or memory, and so only by large models. Here the random pencils are made to take them.

import { afterEach, expect, test, vi } from "vitest";
import { SliceSolver } from "../../eigen/slicing/slice-solver.ts";
import { trial } from "../support/trial.ts";

const forced = vi.hoisted(() => ({ path: "", taken: 0 }));

vi.mock("../../eigen/slicing/placement.ts", async (original) => {
  const actual = await original();
  return {
    ...actual,
    areCountsCostly: () => forced.path.includes("estimate"),
    factorizationCost: (analysis) => (forced.path === "first shift" ? Infinity : actual.factorizationCost(analysis)),
  };
});

vi.mock("../../eigen/slicing/shortcuts/first-shift.ts", async (original) => {
  const actual = await original();
  const startSolver = (shifted, settings, request, most, onModes) => {
    const solver = actual.startSolver(shifted, settings, request, most, onModes);
    if (most && shifted.current.shift > 0) forced.taken++;
    return solver;
  };
  return { ...actual, startSolver };
});

vi.mock("../../eigen/slicing/shortcuts/dense-modes.ts", async (original) => {
  const actual = await original();
  const addDenseModes = (solver, below, lastRank) => {
    actual.addDenseModes(solver, below, lastRank);
    if (solver.intervals.found.length) forced.taken++;
  };
  const isDenseCheaper = ({ pencil }, modes) => forced.path === "dense" && modes > 0 && !pencil.multipliers.length;
  return { ...actual, addDenseModes, isDenseCheaper };
});

vi.mock("../../eigen/slicing/cuts.ts", async (original) => {
  const actual = await original();
  const cutRange = (solver, from, lastRank, parts) => {
    const { cuts, density } = actual.cutRange(solver, from, lastRank, parts);
    if (cuts.some(({ edge }) => edge)) forced.taken++;
    const factors = forced.path === "poor estimates" ? [0.2, 7, 1e-3, 1.3, 100] : [1];
    const factor = (at) => factors[(forced.taken + at) % factors.length];
    const moved = ({ edge, ...cut }, at) => ({ ...cut, edge: edge && { ...edge, shift: edge.shift * factor(at) } });
    return { cuts: cuts.map(moved), density };
  };
  return { ...actual, cutRange };
});

vi.mock("../../src/run/budget.ts", async (original) => {
  const actual = await original();
  const chooseBudget = (demand, options) => {
    if (forced.path !== "low memory") return actual.chooseBudget(demand, options);
    forced.taken++;
    return [...actual.budgetsFor(demand, options)].find(({ lowMemory }) => lowMemory);
  };
  return { ...actual, chooseBudget };
});

const mayOpen = Object.getOwnPropertyDescriptor(SliceSolver.prototype, "mayOpen").get;

// Half of the pencils with estimated cuts open their parts as large ones do.
Object.defineProperty(SliceSolver.prototype, "mayOpen", {
  get() {
    return forced.path.includes("estimate") && forced.taken % 2 ? this.iteration.mayCarry : mayOpen.call(this);
  },
});

afterEach(() => Object.assign(forced, { path: "", taken: 0 }));

/** Pencils that must take each path. Not every request can. */
const takers = Number(process.env.PENCILS ?? 400) / 16;

test.each([
  ["first shift", { parallel: "solver" }],
  ["dense", { parallel: "solver" }],
  ["low memory", { parallel: "solver" }],
  ["estimated cuts", { parallel: "bands", jobs: 4 }],
  ["poor estimates", { parallel: "bands", jobs: 4 }],
])("%s: pencils of mixed traits get the oracle's modes", { timeout: 0 }, async (path, options) => {
  forced.path = path;
  const notes = [];
  for (let seed = 1; forced.taken < takers && seed < 30 * takers; seed++) {
    const { end, note } = await trial(seed, undefined, { method: "lanczos", ...options });
    if (end !== "right") notes.push(`${end}: ${note}`);
  }
  expect(notes).toEqual([]);
  expect(forced.taken).toBeGreaterThanOrEqual(takers);
});

test.each([
  ["a request for more modes than exist does not count on into the rounding of M", 18774, 0],
  ["loose masses beside a penalty are not solved from a part's far edge", 14925, 0],
  ["nor are they where the part has no opening run", 14925, 1],
])("estimated cuts: %s", async (_, seed, taken) => {
  Object.assign(forced, { path: "estimated cuts", taken });
  const { end, note } = await trial(seed, undefined, { method: "lanczos", parallel: "bands", jobs: 4 });
  expect(end, note).toBe("right");
});
