// Roots in closed form, repeated real roots, and those of unsymmetric matrices.

import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { damped, harmonic } from "../../src/index.ts";
import { workFolder } from "../cli/process.ts";
import { denseRoots, expectRoots, modelOf, ones, TURN, whole } from "../support/damped.ts";
import { diagonal, seeded, zeros } from "../support/matrices.ts";
import { addSpring, blockDiagonal, chain, chainEigenvalue } from "../support/models.ts";

const { path, write } = workFolder();
const bySize = (a, b) => Math.hypot(...a) - Math.hypot(...b);
const codesOf = ({ result }) => result.warnings.map(({ code }) => code);
const rayleighOf = (k, m, [a, b]) => k.map((row, i) => row.map((entry, j) => a * m[i][j] + b * entry));

describe("classical damping", () => {
  const size = 150;
  const exact = ([a, b], percent) =>
    ones(size)
      .flatMap((_, at) => {
        const value = chainEigenvalue(size, at + 1);
        const half = (a + b * value) / 2 + (percent / 100) * Math.sqrt(value);
        const spread = Math.sqrt(Math.abs(half * half - value));
        return half * half < value ? [[-half, spread]] : [-1, 1].map((sign) => [sign * spread - half, 0]);
      })
      .sort(bySize);

  test.each([
    ["light damping", [0.001, 0.01], 2],
    ["overdamped low modes", [0.5, 0], 0],
    ["the highest modes, at −1 / b", [0, 60], 0],
    ["modes between, just under −1 / b", [0, 20], 60],
  ])("has the roots of %s", async (_, rayleigh, damping) => {
    const wanted = exact(rayleigh, damping);
    const edge = (Math.hypot(...wanted[11]) + Math.hypot(...wanted[12])) / 2 / TURN;
    for (const request of [{ lowest: 12 }, { band: [0, edge] }]) {
      const solution = await damped(modelOf(chain(size), ones(size)), request, { rayleigh, damping });
      expectRoots(solution, wanted.slice(0, 12));
      expect(solution.result.verification.basisVectors).toBe(solution.result.verification.undamped.modes);
    }
  });

  test("gives each equation without mass a root at −1 / b", async () => {
    const k = chain(4);
    const m = diagonal([1, 0, 0, 1]);
    const solution = await damped(modelOf(k, [1, 0, 0, 1]), { lowest: 4 }, { rayleigh: [0, 0.1] });
    expectRoots(solution, [...denseRoots({ k, m, c: rayleighOf(k, m, [0, 0.1]) }, 1).slice(0, 2), [-10, 0], [-10, 0]]);
  });

  test("fails where hundreds of those lie in the range", async () => {
    const masses = ones(600).map((_, i) => i % 2);
    const { result } = await damped(modelOf(chain(600), masses), { lowest: 12 }, { rayleigh: [0, 60] });
    expect(result.verification.failures.map(({ code }) => code)).toContain("overdamped");
  });
});

test("two equal chains with strong dampers have their slow root twice", async () => {
  for (let seed = 0; seed < Number(process.env.DAMPED ?? 150); seed++) {
    const random = seeded(seed);
    const size = random.int(2, 12);
    const springs = ones(size).map(() => 0.5 + random());
    const masses = springs.map(() => 0.5 + random());
    const k = zeros(size);
    const c = zeros(size);
    for (const [i, spring] of springs.entries()) addSpring(k, i, i - 1, spring);
    const damper = 10 ** (2 + 3 * random());
    addSpring(c, size - 1, -1, damper);
    const model = modelOf(blockDiagonal([k, k]), [...masses, ...masses]);
    const solution = await damped(model, { lowest: 2 }, { dampingMatrix: whole(blockDiagonal([c, c])) });
    // The damper balances the chain's dynamic stiffness at its end.
    const stiffnessAt = (s) =>
      springs.reduce((below, spring, i) => 1 / (1 / below + 1 / spring) + masses[i] * s * s, Infinity);
    const root = ones(5).reduce((s) => -stiffnessAt(s) / damper, 0);
    expectRoots(
      solution,
      [
        [root, 0],
        [root, 0],
      ],
      `seed ${seed}`,
    );
  }
});

test("a band under the first mode holds the slow root of a damper, and no other", async () => {
  const c = zeros(400);
  c[399][399] = 1e4;
  const solution = await damped(modelOf(chain(400), ones(400)), { band: [0, 1e-5] }, { dampingMatrix: whole(c) });
  expectRoots(solution, [[-1 / 400 / 1e4, 0]]);
});

test.each([{ rayleigh: [0.01, 0] }, { dampingMatrix: whole(diagonal(ones(120).fill(0.01))) }])(
  "a band from 0 holds the roots of a mode that buckles",
  async (options) => {
    const k = chain(120);
    k[119][119] -= 0.05;
    const wanted = denseRoots({ k, m: diagonal(ones(120)), c: diagonal(ones(120).fill(0.01)) }, 0.1);
    const solution = await damped(modelOf(k, ones(120)), { band: [0, 0.1 / TURN] }, options);
    expectRoots(
      solution,
      wanted.filter((root) => Math.hypot(...root) < 0.1),
    );
    expect(codesOf(solution)).toContain("unstable-roots");
  },
);

describe.each([8, 120])("an unsymmetric K of %d equations", (size) => {
  const m = diagonal(ones(size));

  test("is whole in the stiffness and in Rayleigh's damping", async () => {
    const k = chain(size);
    k[1][size - 1] += 0.02;
    k[size - 1][1] -= 0.01;
    const rayleigh = [0.001, 0.2];
    const wanted = denseRoots({ k, m, c: rayleighOf(k, m, rayleigh) }, 0.1).slice(0, 6);
    expectRoots(await damped(modelOf(k, ones(size)), { lowest: 6 }, { rayleigh }), wanted);
  });

  test("has a rigid mode that its symmetric part lacks", async () => {
    const k = chain(size, true);
    k[size - 1][1] += 0.1;
    k[size - 1][2] -= 0.1;
    const rayleigh = [0, 0.2];
    const wanted = denseRoots({ k, m, c: rayleighOf(k, m, rayleigh) }, 0.1).slice(-size + 1);
    const solution = await damped(modelOf(k, ones(size)), { lowest: 4 }, { rayleigh });
    expectRoots(solution, [[0, 0], ...wanted.slice(0, 3)]);
    expect(solution.result.modes.map(({ rigid }) => rigid)).toEqual([true, false, false, false]);
  });
});

describe.each([8, 120])("a free superelement of %d equations, with unsymmetric round-off in its rigid rows", (size) => {
  const k = diagonal(ones(size).map((_, i) => (i < 3 ? 0 : 1e3 * i * i))).map((row, i) =>
    row.map((entry, j) => entry + (i < 3 || j < 3 ? 1e-7 * Math.sin(1 + 3 * i + 7 * j * j) : 0)),
  );
  const model = modelOf(k, ones(size));
  const options = { damping: 2, rigidHz: 0.1 };

  test("keeps its rigid modes, and says what it assumed", async () => {
    const solution = await damped(model, { lowest: 5 }, options);
    const rootOf = (omega) => [-0.02 * omega, omega * Math.sqrt(1 - 0.02 ** 2)];
    expectRoots(solution, [0, 0, 0, 9e3, 16e3].map(Math.sqrt).map(rootOf));
    expect(solution.result.modes.map(({ rigid }) => rigid)).toEqual([true, true, true, false, false]);
    expect(solution.result.verdict.assumed.at(-1)).toMatch(/taken as round-off/);
  });

  test("moves as a free mass under a slow force", async () => {
    const request = { force: ["1=1e-4"], at: ["1", "2"], hz: [0.01 / (2 * Math.PI)] };
    const { verification, responses } = await harmonic(model, request, options);
    expect(verification.failures).toEqual([]);
    expect(responses.map(({ real }) => real[0])).toEqual([expect.closeTo(-1, 8), expect.closeTo(0, 8)]);
  });
});

test("a harmonic response calls no structure unstable by the symmetric part of its K", async () => {
  const warningOf = async (skew) => {
    const k = diagonal([-1, 4]);
    k[0][1] = skew;
    k[1][0] = -skew;
    const { warnings } = await harmonic(modelOf(k, ones(2)), { force: ["1=1"], hz: [1] }, { damping: 1 });
    return warnings.find(({ code }) => code === "unstable").message;
  };
  expect(await warningOf(0)).toMatch(/^the structure is unstable/);
  expect(await warningOf(2.2)).toMatch(/^the symmetric part of K/);
});

test.each([true, false])("a C above its diagonal is mirrored unless asGiven, which is %s", async (asGiven) => {
  const given = diagonal([0.1, 0.1, 0.1]);
  given[0][2] = 0.3;
  const c = asGiven ? given : given.map((row, i) => row.map((entry, j) => entry || given[j][i]));
  const solution = await damped(modelOf(chain(3), ones(3)), { lowest: 3 }, { dampingMatrix: whole(given), asGiven });
  expectRoots(solution, denseRoots({ k: chain(3), m: diagonal(ones(3)), c }, 1));
});

test.each([0, 0.2])("a general file of one triangle is mirrored unless K has a skew part, here %d", async (skew) => {
  const k = chain(2);
  k[0][1] += skew;
  write("C.csv", ["0.1,0.05", "0,0.3"]);
  const c = [
    [0.1, 0.05],
    [skew ? 0 : 0.05, 0.3],
  ];
  const solution = await damped(modelOf(k, ones(2)), { lowest: 2 }, { dampingMatrix: join(path, "C.csv") });
  expectRoots(solution, denseRoots({ k, m: diagonal(ones(2)), c }, 1));
  expect(solution.result.warnings).toMatchObject([{ message: expect.stringContaining("--as-given") }]);
});

describe("a row of K with nothing but a 1", () => {
  /** A chain of four, and a fifth equation that K does not join to it. */
  function solveWith(scale, mass, fillC, more = {}) {
    const k = blockDiagonal([chain(4).map((row) => row.map((entry) => scale * entry)), [[1]]]);
    const masses = [2, 3, 2, 3, mass];
    const c = zeros(5);
    addSpring(c, 1, -1, 0.1);
    fillC(c);
    const model = modelOf(k, masses, { supports: "hold", components: ["DX"], ...more });
    const first = (size) => (matrix) => matrix.slice(0, size).map((row) => row.slice(0, size));
    const wanted = (size) => {
      const [K, M, C] = [k, diagonal(masses), c].map(first(size));
      return denseRoots({ k: K, m: M, c: C }, Math.sqrt(scale)).slice(0, 4);
    };
    return { solving: damped(model, { lowest: 4 }, { dampingMatrix: whole(c) }), wanted };
  }
  const dashpot = (c) => addSpring(c, 3, 4, 0.8);

  test.each([0, 1])("is a spring behind a dashpot, with its mass of %d", async (mass) => {
    const { solving, wanted } = solveWith(3, mass, dashpot);
    expectRoots(await solving, wanted(5));
    expect(codesOf(await solving)).not.toContain("supports-held");
  });

  test.each([
    ["C has a 1 there too", 3, (c) => addSpring(c, 4, -1, 1), {}, ["supports-held"]],
    ["it is far too soft for the dashpot", 3e6, dashpot, {}, ["supports-held", "damper-on-support"]],
    ["it was fixed", 3, dashpot, { fix: ["5"] }, []],
  ])("is a support if %s", async (_, scale, fillC, more, codes) => {
    const { solving, wanted } = solveWith(scale, 1, fillC, more);
    expectRoots(await solving, wanted(4));
    expect(codesOf(await solving)).toEqual(codes);
  });
});

test.each([{ rayleigh: [0.003, 0] }, { dampingMatrix: whole(diagonal(ones(6).fill(0.003))) }])(
  "the modes that rigidHz names are at zero",
  async (options) => {
    const k = chain(6, true).map((row, i) => row.with(i, row[i] + 1e-4));
    const solution = await damped(modelOf(k, ones(6)), { lowest: 2 }, { ...options, rigidHz: 0.01 });
    expectRoots(solution, [
      [0, 0],
      [-0.003, 0],
    ]);
  },
);
