// Beams in bending, where rounding matters: the first eigenvalue of n elements is about 1 / n⁴ of the matrix's scale.

import { expect, test } from "vitest";
import { toHertz } from "../../src/modes/hertz.ts";
import { buckleModel, countModel, solveModel } from "../support/analyses.ts";
import { checkShapes, modelOf } from "../support/models.ts";

/** Lower triangles of the element matrices, for rotations multiplied by the element's length. */
const BENDING = [[12], [6, 4], [-12, -6, 12], [6, 2, -6, 4]];
const INERTIA = [[156], [22, 4], [54, 13, 156], [-13, -3, -22, 4]];
const SWAY = [[36], [3, 4], [-36, -3, 36], [3, -1, -3, 4]];

/** λ^¼ of a cantilever and of a free beam, both of unit length, stiffness and mass. */
const CLAMPED_ROOTS = [1.8751041, 4.6940911, 7.8547574];
const FREE_ROOT = 4.7300407;

function beam(elements, { stiffness = 1, digits = 17 } = {}) {
  const h = 1 / elements;
  const assemble = (local, factor) => {
    const entries = [];
    for (let first = 0; first < 2 * elements; first += 2) {
      for (const [a, row] of local.entries()) {
        for (const [b, entry] of row.entries()) {
          entries.push([first + a, first + b, Number((factor * entry * h ** ((a % 2) + (b % 2))).toPrecision(digits))]);
        }
      }
    }
    return { size: 2 * elements + 2, entries };
  };
  return { k: assemble(BENDING, stiffness / h ** 3), m: assemble(INERTIA, h / 420), g: assemble(SWAY, -1 / (30 * h)) };
}

const rootsOf = ({ modes }, stiffness = 1) => modes.map((mode) => (mode.eigenvalue / stiffness) ** 0.25);
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const codesOf = ({ warnings }) => warnings.map((warning) => warning.code);

test("a cantilever converges to Euler and Bernoulli's frequencies", async () => {
  const { k, m } = beam(150);
  const { result } = await solveModel(modelOf(k, m, { fixed: [0, 1] }), { lowest: 60 });
  expect([result.verification.passed, result.modes.some((mode) => mode.rigid), codesOf(result)]).toEqual([
    true,
    false,
    [],
  ]);
  expect(rootsOf(result).slice(0, 3)).toEqual(near(CLAMPED_ROOTS, 5));
});

test("elastic modes within the rounding of a 10-digit file keep their shapes and places, with a warning", async () => {
  const { k, m, g } = beam(400, { digits: 10 });
  const dofs = Array.from({ length: k.size }, (_, i) => [i >> 1, i % 2 ? "DRZ" : "DY"]);
  const model = (second = m) => modelOf(k, second, { fixed: [0, 1], digits: 10, dofs });
  const { result } = await solveModel(model(), { lowest: 3 });
  expect([result.verification.passed, codesOf(result)]).toEqual([true, ["within-rounding", "uncertain"]]);
  expect(result.modes.map((mode) => mode.effectiveMass.DY)).toEqual(near([0.613, 0.188, 0.065], 2));
  const band = [0, toHertz(1)];
  expect([
    (await solveModel(model(), { band })).result.modes,
    (await countModel(model(), band)).bands[0].count,
  ]).toEqual([[], 0]);
  const second = await solveModel(model(), { near: 0.7 * toHertz(CLAMPED_ROOTS[1] ** 4), count: 1 });
  expect(second.result.modes[0].number).toBe(2);
  const buckled = await buckleModel(model(g), { lowest: 2 });
  expect(buckled.result.modes.map((mode) => mode.eigenvalue / Math.PI ** 2)).toEqual(near([1 / 4, 9 / 4], 3));
  expect(Math.max(...buckled.result.modes.map((mode) => mode.residual))).toBeLessThan(1e-4);
});

test.each(["amd", "dissection", "rcm"])(
  "with the ordering %s, buckling tells a slender beam from a loose one",
  async (ordering) => {
    const buckle = (elements, stiffness, fixed) => {
      const { k, g } = beam(elements, { stiffness, digits: 10 });
      return buckleModel(modelOf(k, g, { fixed, digits: 10 }), { lowest: 1 }, { ordering });
    };
    expect((await buckle(400, 1, [0, 1])).result.modes[0].eigenvalue / Math.PI ** 2).toBeCloseTo(1 / 4, 3);
    // Rounding makes the stiffness of the free motions positive for some of these, and negative for others.
    for (let stiffness = Math.E; stiffness < 12; stiffness++) {
      for (const fixed of [[], [0], [1]])
        await expect(buckle(21, stiffness, fixed)).rejects.toMatchObject({ code: "mechanism" });
    }
  },
);

test("the rigid modes of a free beam written with 10 digits lie at zero, for count as for solve", async () => {
  const { k, m } = beam(21, { stiffness: Math.E, digits: 10 });
  const band = [0, 1e-9, toHertz(Math.E * 5 ** 4)];
  const { result } = await solveModel(modelOf(k, m, { digits: 10 }), { band });
  expect([result.modes.map((mode) => mode.rigid), codesOf(result)]).toEqual([[true, true, false], []]);
  expect(rootsOf(result, Math.E)[2]).toBeCloseTo(FREE_ROOT, 4);
  for (const { bands } of [result, await countModel(modelOf(k, m, { digits: 10 }), band)])
    expect(bands.map(({ count }) => count)).toEqual([2, 1]);
});

test("edges copied from an earlier result hold their modes", async () => {
  const { k, m } = beam(130, { stiffness: Math.PI });
  const model = () => modelOf(k, m, { fixed: [0, 1] });
  const band = (await solveModel(model(), { lowest: 2 })).result.modes.map((mode) => mode.frequencyHz);
  expect((await countModel(model(), band)).bands[0].count).toBe(2);
  expect((await solveModel(model(), { band }, { method: "arnoldi" })).result.modes).toHaveLength(2);
});

test.each([1e-8, 1, 1e9, 1e26])(
  "a steel beam clamped by double multipliers of size %d has its 20 modes, and no more",
  async (alpha) => {
    const { k, m } = beam(10, { stiffness: 2e7 });
    const pair = (held, first) => [
      [first, held, alpha],
      [first + 1, held, alpha],
      [first, first, -alpha],
      [first + 1, first + 1, -alpha],
      [first + 1, first, alpha],
    ];
    const [held, mass] = [
      { size: 26, entries: [...k.entries, ...pair(0, 22), ...pair(1, 24)] },
      { ...m, size: 26 },
    ];
    const solution = await solveModel(modelOf(held, mass), { lowest: 24 });
    expect(solution.result.verification).toMatchObject({ passed: true, found: 20 });
    expect(rootsOf(solution.result, 2e7).slice(0, 2)).toEqual(near(CLAMPED_ROOTS.slice(0, 2), 3));
    expect(checkShapes(held, mass, solution).drift).toBeLessThan(1e-9);
    expect((await countModel(modelOf(held, mass), [0, 1e12])).bands[0].count).toBe(20);
  },
);

test.each(["lanczos", "subspace"])(
  "%s solves two halves tied by springs of 1e10 times their stiffness",
  async (method) => {
    const halves = (matrix) => [...matrix.entries, ...matrix.entries.map(([i, j, value]) => [i + 12, j + 12, value])];
    const { k, m } = beam(5);
    const spring = (i, j, value) => [
      [i, i, value],
      [j, j, value],
      [j, i, -value],
    ];
    const tied = { size: 24, entries: [...halves(k), ...spring(10, 12, 1.5e13), ...spring(11, 13, 2e11)] };
    const { result } = await solveModel(
      modelOf(tied, { size: 24, entries: halves(m) }, { fixed: [0, 1] }),
      { lowest: 3 },
      { method },
    );
    expect(result.verification.failures).toEqual([]);
    expect(rootsOf(result).map((root) => 2 * root)).toEqual(near(CLAMPED_ROOTS, 1));
  },
);
