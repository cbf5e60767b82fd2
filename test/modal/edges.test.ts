// Parts whose edges are estimates, on a square net with double modes. Only large models get them, so here they are forced.

import { afterEach, expect, test, vi } from "vitest";
import { inlineRunner } from "../../eigen/parallel/runner.ts";
import { balancedRanks } from "../../eigen/slicing/cuts.ts";
import { solveModel } from "../support/analyses.ts";
import { boxLaplacian } from "../support/matrices.ts";
import { modelOf, unitMass } from "../support/models.ts";

const forced = vi.hoisted(() => ({ move: (shift) => shift, edges: 0, parts: [] }));

vi.mock("../../src/run/resources.ts", async (original) => ({
  ...(await original()),
  startRunner: async (kernels, { jobs }) => inlineRunner(kernels, undefined, jobs),
}));

vi.mock("../../eigen/slicing/placement.ts", async (original) => ({
  ...(await original()),
  areCountsCostly: () => true,
}));

vi.mock("../../eigen/slicing/cuts.ts", async (original) => {
  const actual = await original();
  const moved = ({ edge, ...cut }, at) => ({
    ...cut,
    edge: edge && { ...edge, shift: forced.move(edge.shift, at) },
  });
  const cutRange = (solver, from, lastRank, parts) => {
    const { cuts, density } = actual.cutRange(solver, from, lastRank, parts);
    forced.edges = cuts.filter(({ edge }) => edge).length;
    return { cuts: cuts.map(moved), density };
  };
  return { ...actual, cutRange };
});

vi.mock("../../src/modes/solve-range.ts", async (original) => {
  const actual = await original();
  const solveRange = (...given) => {
    const solved = actual.solveRange(...given);
    forced.parts.push(solved);
    return solved;
  };
  return { ...actual, solveRange };
});

afterEach(() => Object.assign(forced, { move: (shift) => shift, edges: 0, parts: [] }));

const net = boxLaplacian(45, 45);
const exact = [...net.eigenvalues].sort((a, b) => a - b);
const [MODES, PARTS] = [400, 5];

async function solveInParts(options = {}, model = modelOf(net, unitMass(net.size))) {
  const { result } = await solveModel(model, { lowest: MODES }, { parallel: "bands", jobs: PARTS, ...options });
  expect([forced.edges, result.verification.failures, result.modes.length]).toEqual([PARTS - 1, [], MODES]);
  const errors = result.modes.map(({ eigenvalue }, at) => Math.abs(eigenvalue / exact[at] - 1));
  expect(Math.max(...errors)).toBeLessThan(1e-11);
  return forced.parts.map(({ slices, spending }) => ({
    first: slices[0].checkpoints[0],
    last: slices.at(-1).checkpoints.at(-1),
    spending,
  }));
}

test("each part ends on the count with which the next starts, and none but the last factorizes only to count", async () => {
  const parts = await solveInParts();
  expect(parts.slice(1).map(({ first }) => first)).toEqual(parts.slice(0, -1).map(({ last }) => last));
  expect(parts.slice(0, -1).filter(({ spending }) => spending.seconds.count)).toEqual([]);
});

test("the first part takes more modes and the last fewer, unless the range starts higher and its end is counted", () => {
  const solverWith = (...ranks) => ({
    settings: { modesPerShift: 100 },
    intervals: { checkpoints: ranks.map((below) => ({ below })) },
  });
  expect(balancedRanks(solverWith(0), [], 0, 1005, 4)).toEqual([275, 525, 775]);
  expect(balancedRanks(solverWith(0, 200, 1200), [], 200, 1200, 4)).toEqual([450, 700, 950]);
});

test("masses that multipliers hold do not mislead the estimate", async () => {
  // Every third point hangs on a soft spring from a held mass, in place of that much of its own stiffness.
  const points = Array.from({ length: net.size / 3 }, (_, at) => 3 * at);
  const masses = net.size + points.length;
  const entries = points.flatMap((point, at) => [
    [net.size + at, net.size + at, 0.01],
    [net.size + at, point, -0.01],
    [masses + at, net.size + at, 1],
  ]);
  const size = masses + points.length;
  const model = modelOf({ size, entries: [...net.entries, ...entries] }, { ...unitMass(masses), size });
  const parts = await solveInParts({}, model);
  expect(parts.slice(1).map(({ first }) => first)).toEqual(parts.slice(0, -1).map(({ last }) => last));
  expect(Math.max(...parts.map(({ first, last }) => last.below - first.below))).toBeLessThan((1.3 * MODES) / PARTS);
});

const POOR = {
  "far too low": (shift) => shift / 30,
  "far too high": (shift) => shift * 3,
  "above all modes": () => 100,
  "out of order": (shift, at) => shift * (at % 2 ? 2.5 : 0.3),
  "on a mode": (shift) => exact.find((eigenvalue) => eigenvalue > shift),
};

// The subspace method carries no basis, and so opens no part.
test.each([...Object.keys(POOR).map((name) => [name, "lanczos"]), ["out of order", "subspace"]])(
  "edges that are %s lose no mode with %s, and leave no part with most of them",
  async (name, method) => {
    forced.move = POOR[name];
    const sizes = (await solveInParts({ method })).map(({ first, last }) => last.below - first.below);
    expect(Math.max(...sizes)).toBeLessThan((3 * MODES) / PARTS);
  },
);
