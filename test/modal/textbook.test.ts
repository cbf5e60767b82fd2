// Exact models as people type them, and superelements as a script leaves them: the side of each guess that is not rounded.

import { expect, test } from "vitest";
import { count, solve } from "../../src/index.ts";
import { loadModel } from "../../src/model/load.ts";
import { diagonal, seeded, zeros } from "../support/matrices.ts";
import { asArrays, toDigits } from "../support/meshes.ts";
import { addSpring } from "../support/models.ts";

const BENDING = [
  [12, 6, -12, 6],
  [6, 4, -6, 2],
  [-12, -6, 12, -6],
  [6, 2, -6, 4],
];
const INERTIA = [
  [156, 22, 54, -13],
  [22, 4, 13, -3],
  [54, 13, 156, -22],
  [-13, -3, -22, 4],
];

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const clamped = (matrix) => matrix.slice(2).map((row) => row.slice(2));
const typed = (random, low, high, digits) => toDigits(digits)(low * (high / low) ** random());

function beam(rigidities, h, density) {
  const k = zeros(2 * rigidities.length + 2);
  const m = zeros(k.length);
  rigidities.forEach((rigidity, element) => {
    for (let a = 0; a < 4; a++) {
      for (let b = 0; b < 4; b++) {
        const lever = h ** ((a % 2) + (b % 2));
        k[2 * element + a][2 * element + b] += (rigidity / h ** 3) * BENDING[a][b] * lever;
        m[2 * element + a][2 * element + b] += ((density * h) / 420) * INERTIA[a][b] * lever;
      }
    }
  });
  return { k, m };
}

test.each(["consistent", "lumped"])("typed beams of one to four sections with %s mass are exact", async (massKind) => {
  const misjudged = [];
  for (let seed = 0; seed < 300; seed++) {
    const random = seeded(seed);
    const elements = random.pick([4, 5, 8, 10, 20, 25, 40]);
    const modulus = random.pick([2.1e11, 2e11, 3e10]);
    const sections = Array.from({ length: random.int(1, 4) }, () => modulus * typed(random, 1e-5, 3e-4, 3));
    const rigidities = Array.from(
      { length: elements },
      (_, at) => sections[Math.floor((at * sections.length) / elements)],
    );
    const { k, m } = beam(rigidities, random.pick([1, 2, 4, 5, 10]) / elements, typed(random, 10, 100, 2));
    const mass = massKind === "lumped" ? diagonal(k.map((_, i) => (i % 2 ? 0 : 12.5))) : m;
    const { precision } = await loadModel({ stiffness: asArrays(clamped(k)), mass: asArrays(clamped(mass)) });
    if (!["exact", "scaled"].includes(precision.stiffness.kind)) misjudged.push(seed);
  }
  expect(misjudged).toEqual([]);
});

test("typed springs of any spread, with a penalty or without, have no rigid mode and no warning", async () => {
  for (let seed = 0; seed < 60; seed++) {
    const random = seeded(seed);
    const k = zeros(random.int(2, 60));
    for (const i of k.keys()) addSpring(k, i, i - 1, typed(random, 1e3, 1e7, random.int(2, 4)));
    if (seed % 3 === 0 && k.length > 2) k[0][0] = 1e36;
    const mass = diagonal(k.map(() => typed(random, 1, 500, 2)));
    const { result } = await solve({ stiffness: asArrays(k), mass: asArrays(mass) }, { lowest: 1 });
    expect([result.digits.stiffness, result.modes[0].rigid, codesOf(result)], `seed ${seed}`).toEqual([
      "exact",
      false,
      [],
    ]);
  }
});

/** A free part on two interface equations and two modes. Its interface has no stiffness but round-off. */
function superelement(noise) {
  const k = diagonal([noise[0], noise[1], 4e5 * Math.E, 9e6 * Math.PI]);
  k[1][0] = noise[2];
  k[0][1] = noise[3];
  const m = diagonal([100 * Math.SQRT2, 300 * Math.LN2, 1, 1]);
  for (const [i, j, value] of [
    [1, 0, 130],
    [2, 0, 7.1],
    [2, 1, 11.3],
    [3, 0, 3.3],
    [3, 1, 1.7],
  ])
    m[i][j] = m[j][i] = value * Math.LN2;
  const [rows, columns] = [Math.floor, (at) => 4 * (at % 1)].map((of) => k.flat().map((_, at) => of(at / 4)));
  return { stiffness: { size: 4, rows, columns, values: k.flat() }, mass: asArrays(m) };
}

test.each([[[3.1e-6, 2.3e-6, 1.1e-7, -4e-7]], [[-3.1e-6, 2.3e-6, 1.1e-7, 9e-7]], [[-3.1e-5, -2.3e-5, 0, 1e-6]]])(
  "a free superelement with the round-off %j has two rigid modes, however few are asked for",
  async (noise) => {
    const model = superelement(noise.map((value) => value * Math.SQRT1_2));
    for (const request of [{ lowest: 2 }, { lowest: 3 }, { band: [0, 1] }]) {
      const { result } = await solve(model, request);
      const marks = result.modes.map(({ rigid }) => rigid);
      expect([marks, codesOf(result), result.verification.passed]).toEqual([
        [true, true, false].slice(0, request.lowest ?? 2),
        [],
        true,
      ]);
    }
    for (const band of [
      [0, 1],
      [50, 5000],
    ])
      expect(codesOf(await count(model, band))).toEqual([]);
  },
);

test("a negative eigenvalue shows round-off at less of a gap, and a larger one is unstable", async () => {
  const of = async (size) => {
    const { result } = await solve(superelement([-size * Math.PI, size * Math.E, 0, 0]), { lowest: 1 });
    return [result.modes[0].rigid, codesOf(result).includes("unstable")];
  };
  expect([await of(0.1), await of(100)]).toEqual([
    [true, false],
    [false, true],
  ]);
});

test("a typed beam that was stored as singles is rounded, though its sizes are related", async () => {
  const { k } = beam(new Array(40).fill(2.468e6), 0.1, 1);
  const mass = asArrays(diagonal(clamped(k).map(() => 2)));
  const { precision } = await loadModel({ stiffness: asArrays(clamped(k), Math.fround), mass });
  expect(precision.stiffness.kind).toBe("single");
});

test.each([
  [1, ["superelement-mass"]],
  [4, []],
])("%d elements on a fixed node give the warnings %j", async (elements, codes) => {
  const { k, m } = beam(new Array(elements).fill(1e6), 1, 42);
  const model = { stiffness: asArrays(k), mass: asArrays(m), components: ["DY", "DRZ"], fix: ["1"] };
  expect(codesOf((await solve(model, { lowest: 1 })).result)).toEqual(codes);
});

test("the modes of a slow chain are no round-off under that of its penalty", async () => {
  const k = zeros(4);
  for (const i of k.keys()) addSpring(k, i, i - 1, i ? 1e-4 : 1e9);
  const { result } = await solve({ stiffness: asArrays(k), mass: asArrays(diagonal([2, 2, 2, 2])) }, { lowest: 4 });
  expect(result.modes.map(({ rigid }) => rigid)).toEqual([false, false, false, false]);
});

test("a soft suspension is no round-off, and neither is a real asymmetry", async () => {
  const { result } = await solve(superelement([0.3 * Math.PI, 0.4 * Math.PI, 0, 0]), { lowest: 2 });
  expect([result.modes.map(({ rigid }) => rigid), codesOf(result)]).toEqual([[false, false], []]);
  const slow = { stiffness: asArrays(diagonal([1e-4 * Math.PI])), mass: asArrays(diagonal([1])) };
  expect((await solve(slow, { lowest: 1 })).result.modes[0].rigid).toBe(false);
  const crossed = solve(superelement([1e5, 1e5, 500, -500]), { lowest: 2 });
  await expect(crossed).rejects.toMatchObject({ code: "unsymmetric", message: expect.stringContaining("damped") });
});

test("storeys that stiff links have swamped are rigid only with a warning, which --rigid-hz settles", async () => {
  const k = zeros(4);
  for (const i of k.keys()) addSpring(k, i, i - 1, i % 2 ? 1e14 * Math.E : 1e7 * Math.PI * (1 + i));
  const source = { stiffness: asArrays(k, toDigits(6)), mass: asArrays(diagonal(new Array(4).fill(1e5))) };
  const { result } = await solve(source, { lowest: 2 });
  expect([result.modes.map(({ rigid }) => rigid), codesOf(result)]).toEqual([[true, true], ["within-rounding"]]);
  expect(codesOf((await solve(source, { lowest: 2 }, { rigidHz: 20 })).result)).toEqual([]);
});
