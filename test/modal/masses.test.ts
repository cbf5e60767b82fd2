// Effective masses, normalizations, filters, and the repeatable basis.

import { expect, test } from "vitest";
import { solveModel } from "../support/analyses.ts";
import { diagonal, dot, fromDense, multiply, zeros } from "../support/matrices.ts";
import { addSpring, blockDiagonal, chain, modelOf } from "../support/models.ts";

const STOREYS = 12;
const floors = [...Array(STOREYS).keys()];

/** A tower that is alike in X and Y, and twists about Z: 2 kg and 5 kg·m² on each floor, at (1, 2, height). */
function tower() {
  const k = blockDiagonal([chain(STOREYS), chain(STOREYS), chain(STOREYS).map((row) => row.map((entry) => 7 * entry))]);
  const m = diagonal([2, 2, 5].flatMap((mass) => floors.map(() => mass)));
  const dofs = ["DX", "DY", "DRZ"].flatMap((component) =>
    floors.map((floor) => [floor + 1, component, 1, 2, floor + 1]),
  );
  return { k, m, dofs };
}

function solveTower(request, options = {}) {
  const { k, m, dofs } = tower();
  return solveModel(modelOf(k, m, { dofs }), request, options);
}

const approximately = (values) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, 6)]));

test("all modes together hold all of the mass in each direction, about the chosen centre", async () => {
  const heights = floors.reduce((sum, floor) => sum + 2 * (floor + 1) ** 2, 0);
  const { result } = await solveTower({ lowest: 36 });
  expect(result.totalMass).toEqual(approximately({ DX: 24, DY: 24, DRX: heights, DRY: heights, DRZ: 60 + 24 * 5 }));
  expect(result.modes.at(-1).cumulativeMassFraction).toEqual(approximately({ DX: 1, DY: 1, DRX: 1, DRY: 1, DRZ: 1 }));
  const { participation } = result.modes[0];
  expect([participation.DRY > 0, participation.DRZ / participation.DX]).toEqual([true, expect.closeTo(-2, 8)]);
  expect((await solveTower({ lowest: 1 }, { centre: [1, 2, 0] })).result.totalMass.DRZ).toBeCloseTo(60, 9);
});

test("a repeated pair is DX then DY, and the same shapes come from every method and ordering", async () => {
  const first = await solveTower({ lowest: 9 });
  expect(first.result.modes[0].effectiveMass.DY).toBeLessThan(1e-15);
  expect(first.result.modes[1].effectiveMass.DX).toBeLessThan(1e-15);
  for (const options of [
    { method: "arnoldi" },
    { method: "subspace", ordering: "rcm" },
    { jobs: 3, parallel: "bands" },
  ]) {
    const other = await solveTower({ lowest: 9 }, options);
    for (let at = 0; at < 9; at++)
      expect([...other.shape(at)]).toEqual([...first.shape(at)].map((entry) => expect.closeTo(entry, 6)));
  }
});

test("without directions, fixed probes choose the same basis too", async () => {
  const [k, m] = [blockDiagonal(new Array(10).fill(chain(4))), diagonal(new Array(40).fill(1))];
  const [a, b] = await Promise.all(
    ["lanczos", "arnoldi"].map((method) => solveModel(modelOf(k, m), { lowest: 10 }, { method })),
  );
  for (let at = 0; at < 10; at++)
    expect([...a.shape(at)]).toEqual([...b.shape(at)].map((entry) => expect.closeTo(entry, 6)));
});

test.each([
  ["mass", (x, { m }) => dot(x, multiply(fromDense(m), x))],
  ["stiffness", (x, { k }) => dot(x, multiply(fromDense(k), x))],
  ["max", (x) => Math.max(...x)],
  ["max-translation", (x) => Math.max(...x.subarray(0, 24))],
  ["euclid", (x) => Math.hypot(...x)],
  ["euclid-translation", (x) => Math.hypot(...x.subarray(0, 24))],
])("normalized by %s", async (normalize, measure) => {
  const { k, m, dofs } = tower();
  addSpring(k, 11, 35, 0.3); // ties the top's DX and DY to its twist
  addSpring(k, 23, 35, 0.1);
  const { result, shape } = await solveModel(modelOf(k, m, { dofs }), { lowest: 5 }, { normalize });
  for (const [at, mode] of result.modes.entries()) {
    const x = shape(at);
    const size = normalize.startsWith("max")
      ? Math.max(measure(x), measure(x.map((entry) => -entry)))
      : measure(x, { k, m });
    expect(size).toBeCloseTo(1, 9);
    expect(Math.max(...x)).toBeGreaterThan(-Math.min(...x) * 0.999);
    expect(mode.generalizedMass).toBeCloseTo(dot(x, multiply(fromDense(m), x)), 7);
    expect(mode.generalizedStiffness).toBeCloseTo(dot(x, multiply(fromDense(k), x)), 7);
    expect(mode.effectiveMass.DX).toBeCloseTo(mode.participation.DX ** 2 * mode.generalizedMass, 9);
  }
});

test("a pure twist has no translation to normalize by, and says so", async () => {
  const { result, shape } = await solveTower({ lowest: 3 }, { normalize: "max-translation" });
  expect(result.warnings).toEqual([{ code: "normalization", message: expect.stringMatching(/mode 3$/) }]);
  expect(Math.max(...shape(2))).toBe(1);
});

test("filters keep the ranks, and account for what they drop", async () => {
  const { result } = await solveTower({ lowest: 36 }, { filter: "effective-mass", filterThreshold: 0.05 });
  expect(result.modes.map((mode) => mode.number)).toEqual([1, 2, 4, 5]);
  expect(result.filter.dropped).toBe(32);
  expect(result.filter.droppedMassFraction.DX + result.modes.at(-1).cumulativeMassFraction.DX).toBeCloseTo(1, 9);
  expect(result.verification.found).toBe(36);
  const heavy = await solveTower({ lowest: 3 }, { filter: "generalized-mass", filterThreshold: 0.4, normalize: "max" });
  expect(heavy.result.modes.map((mode) => mode.number)).toEqual([3]);
});

test.each([90, 99.9, 100])("until %d per cent of the mass, and not a mode more", async (untilMass) => {
  const { result } = await solveTower({ untilMass });
  const least = ({ cumulativeMassFraction: { DX, DY } }) => 100 * Math.min(DX, DY);
  expect(least(result.modes.at(-1))).toBeGreaterThan(untilMass - 1e-5);
  expect(least(result.modes.at(-2))).toBeLessThan(untilMass - 1e-4);
  expect(result.untilMass).toEqual({
    reached: true,
    lastMode: result.modes.length,
    stoppedAtHz: result.modes.at(-1).frequencyHz,
  });
});

test("what needs directions is refused without them", async () => {
  await expect(solveModel(modelOf([[1]], [[2]]), { untilMass: 90 })).rejects.toMatchObject({ code: "no-directions" });
});

/** Four free masses of 1, 2, 3 and 4 kg along X, and one more equation for a multiplier. */
const fourMasses = () => ({ k: blockDiagonal([chain(4, true), zeros(1)]), m: diagonal([1, 2, 3, 4, 0]), fixed: [] });
function tie(k, weights) {
  for (const [i, weight] of weights.entries()) k[4][i] = k[i][4] = weight;
}

test.each([
  ["--fix", 9, (model) => model.fixed.push(0)],
  ["a penalty", 9, ({ k }) => addSpring(k, 0, -1, 1e20)],
  ["a moderate penalty", 9, ({ k }) => addSpring(k, 0, -1, 1e7)],
  ["a multiplier", 9, ({ k }) => tie(k, [1])],
  ["a lever between two masses", 10 - 4 / 1.5, ({ k }) => tie(k, [1, 1])],
])("mass held by %s is not free mass", async (_, free, hold) => {
  const model = fourMasses();
  hold(model);
  const dofs = [1, 2, 3, 4].map((node) => [node, "DX"]).concat([[5, "DY"]]);
  const { result } = await solveModel(modelOf(model.k, model.m, { dofs, fixed: model.fixed }), { lowest: 3 });
  expect([result.totalMass, result.freeMass]).toEqual([{ DX: 10 }, approximately({ DX: free })]);
  expect(result.modes[2].cumulativeMassFraction).toEqual(approximately({ DX: 1 }));
});

test("a threshold in hertz overrules the test for rigid modes", async () => {
  const { result } = await solveTower({ lowest: 4 }, { rigidHz: 0.02 });
  expect(result.modes.map((mode) => mode.rigid)).toEqual([true, true, false, false]);
});
