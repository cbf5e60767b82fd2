// What rounding does to the verdict of each analysis. rounded-pencils.test.ts tries the estimate itself on many models.

import { expect, test } from "vitest";
import { buckle, count, inspect, solve, solveStatic } from "../../src/index.ts";
import { toHertz } from "../../src/modes/hertz.ts";
import { modeColumns } from "../../src/output/columns.ts";
import { modesCsv } from "../../src/output/csv.ts";
import { solveModel } from "../support/analyses.ts";
import { boxLaplacian, diagonal, seeded, zeros } from "../support/matrices.ts";
import { asArrays, toDigits } from "../support/meshes.ts";
import { addSpring, chain, chainEigenvalue, checkShapes, modelOf, unitMass } from "../support/models.ts";

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const SPRING = 1000 * Math.SQRT2;

/** Equal springs, whose diagonal 2828.4 or 2828.43 is rounded another way than their coupling. */
const uniform = (size, digits, free = false) => ({
  stiffness: asArrays(chain(size, free), (value) => toDigits(digits)(value * SPRING)),
  mass: asArrays(diagonal(new Array(size).fill(1))),
});

function irregular(size, seed, held) {
  const [random, k] = [seeded(seed), zeros(size)];
  for (let i = held ? 0 : 1; i < size; i++) addSpring(k, i, i - 1, SPRING * (1 + random()));
  return k;
}

test("on a regular mesh the errors add up, as the closed form of the estimate has it", async () => {
  const { result } = await solve(uniform(60, 6), { lowest: 2 });
  const [{ eigenvalue, eigenvalueUncertainty }] = result.modes;
  // The diagonals sum to xᵀx = 1 and the couplings to 2, each with a unit of 0.01.
  expect(eigenvalueUncertainty / (4 * 0.01 * Math.sqrt(5 / 12))).toBeCloseTo(1, 1);
  const error = Math.abs(eigenvalue - SPRING * chainEigenvalue(60, 1));
  expect([error > 0.2 * eigenvalueUncertainty, error < eigenvalueUncertainty]).toEqual([true, true]);
});

test("the table, the warning, the verdict and the check each start at their own uncertainty", async () => {
  const of = async (digits, options) => {
    const { result } = await solve(uniform(70, digits), { lowest: 3 }, options);
    const hasColumn = modeColumns(result).some(({ title }) => title === "± %");
    return [hasColumn, codesOf(result), result.verdict.level];
  };
  expect(await of(10)).toEqual([false, [], "verified"]);
  expect(await of(7)).toEqual([true, [], "verified"]);
  expect(await of(6)).toEqual([true, ["uncertain"], "uncertain"]);
  expect(await of(7, { maxUncertainty: 0.1 })).toEqual([true, [], "failed"]);
  expect(await of(7, { maxUncertainty: 0.5 })).toEqual([true, [], "verified"]);
});

test("the digits that the warning asks for are enough, and the CSV ends with the uncertainty", async () => {
  const { result } = await solve(uniform(70, 6), { lowest: 1 });
  const digits = Number(/have 6 digits, and (\d+) digits would do/.exec(result.warnings[0].message)[1]);
  const percentWith = async (own) =>
    (await solve(uniform(70, own), { lowest: 1 })).result.verification.maxUncertaintyPercent;
  expect([(await percentWith(digits)) < 0.01, (await percentWith(digits - 1)) < 0.01]).toEqual([true, false]);
  const [titles, row] = modesCsv(result).rows.map((cells) => cells.at(-1));
  expect([titles, row]).toEqual(["eigenvalue_uncertainty", result.modes[0].eigenvalueUncertainty]);
});

test("a soft spring that a stiff link swallowed is inside the uncertainty", async () => {
  const k = zeros(2);
  addSpring(k, 0, 1, Math.PI * 1e9);
  addSpring(k, 0, -1, 400 * Math.E);
  const model = { stiffness: asArrays(k, toDigits(6)), mass: asArrays(diagonal([1, 1])) };
  const [{ eigenvalue, eigenvalueUncertainty }] = (await solve(model, { lowest: 1 })).result.modes;
  expect(Math.abs(eigenvalue - 200 * Math.E)).toBeLessThan(eigenvalueUncertainty);
});

test("a free model with six digits has its rigid mode at zero for every request, and is not unstable", async () => {
  const signs = new Set();
  for (let seed = 0; seed < 8; seed++) {
    const model = { ...uniform(20, 6), stiffness: asArrays(irregular(20, seed, false), toDigits(6)) };
    const { result } = await solve(model, { lowest: 3 });
    signs.add(Math.sign(result.modes[0].eigenvalue));
    expect(result.modes.map(({ rigid }) => rigid)).toEqual([true, false, false]);
    const others = [
      (await solve(model, { band: [0, 1e-6] })).result,
      await count(model, [0, 1e-6]),
      await count(model, [-1e-6, 1e-6]),
      (await solve(model, { band: [3, 5] })).result,
      await inspect(model),
    ];
    expect(others.slice(0, 3).map(({ bands }) => bands[0].count)).toEqual([1, 1, 1]);
    expect([result, ...others].flatMap(codesOf)).toEqual([]);
  }
  expect(signs.size).toBe(2);
});

test("a negative eigenvalue beyond its uncertainty is unstable, though the worst case would excuse it", async () => {
  const k = irregular(20, 1, false).map((row, i) => row.with(i, row[i] - 0.05));
  const model = { ...uniform(20, 6), stiffness: asArrays(k, toDigits(6)) };
  const results = [(await solve(model, { lowest: 1 })).result, await count(model, [3, 5]), await inspect(model)];
  for (const result of results) expect(codesOf(result)).toContain("unstable");
});

test("a mode that rounding may have moved out of a band counts toward its verdict", async () => {
  const { result } = await solve(uniform(200, 6), { band: [0, 0.97 * toHertz(SPRING * chainEigenvalue(200, 1))] });
  expect([result.modes, result.verdict.level]).toEqual([[], "uncertain"]);
});

test("load factors have uncertainties that hold the true ones, and a loose chain of six digits is refused", async () => {
  const push = asArrays(diagonal(new Array(70).fill(-1)));
  const { result } = await buckle({ stiffness: uniform(70, 6).stiffness, geometricStiffness: push }, { lowest: 3 });
  for (const { number, eigenvalue, eigenvalueUncertainty } of result.modes)
    expect(Math.abs(eigenvalue - SPRING * chainEigenvalue(70, number))).toBeLessThan(eigenvalueUncertainty);
  expect(codesOf(result)).toEqual(["uncertain"]);
  for (let seed = 0; seed < 8; seed++) {
    const loose = { stiffness: asArrays(irregular(70, seed, false), toDigits(6)), geometricStiffness: push };
    await expect(buckle(loose, { lowest: 1 })).rejects.toMatchObject({ code: "mechanism" });
  }
});

test.each(["multifrontal", "skyline", "frontal"])(
  "static with %s tells a loose chain from a long one",
  async (solver) => {
    const pull = (size) => [new Array(size).fill(0).with(size - 1, 1)];
    for (let seed = 0; seed < 8; seed++) {
      const loose = { stiffness: asArrays(irregular(70, seed, false), toDigits(6)) };
      await expect(solveStatic(loose, pull(70), { solver })).rejects.toMatchObject({ code: "singular" });
    }
    // The worst case of its rounding, 5e-6 of the diagonal, is more than the least eigenvalue of this one.
    const k = irregular(800, 0, true);
    const [exact, rounded] = await Promise.all(
      [undefined, toDigits(6)].map((change) => solveStatic({ stiffness: asArrays(k, change) }, pull(800), { solver })),
    );
    const percent = 100 * Math.abs(rounded.displacements[0][799] / exact.displacements[0][799] - 1);
    expect(percent).toBeLessThan(rounded.result.verification.maxUncertaintyPercent);
    expect([codesOf(exact.result), codesOf(rounded.result)]).toEqual([[], ["uncertain"]]);
  },
);

/** A membrane beside many equal oscillators. */
function withCluster(copies, eigenvalue) {
  const { size, entries, eigenvalues } = boxLaplacian(12, 11);
  const loose = Array.from({ length: copies }, (_, at) => [size + at, size + at, eigenvalue]);
  const spectrum = [...eigenvalues, ...loose.map(() => eigenvalue)].sort((a, b) => a - b);
  return { k: { size: size + copies, entries: [...entries, ...loose] }, m: unitMass(size + copies), spectrum };
}

test.each([
  [0, { lowest: 6 }, 1],
  [0.5, { lowest: 80 }, 1],
  [0.5, { near: toHertz(0.5001), count: 5 }, 5],
])("of 3,000 modes at %d, the request %j solves only those that it takes", async (eigenvalue, request, first) => {
  const { k, m, spectrum } = withCluster(3000, eigenvalue);
  for (const method of ["lanczos", "arnoldi", "subspace"]) {
    const solution = await solveModel(modelOf(k, m), request, { method });
    const { modes, verification, warnings } = solution.result;
    const wanted = spectrum.slice(first - 1, first - 1 + (request.lowest ?? request.count));
    expect(modes.map((mode) => mode.eigenvalue)).toEqual(wanted.map((value) => expect.closeTo(value, 10)));
    expect(verification).toMatchObject({ passed: true, found: wanted.length });
    expect(warnings).toEqual([{ code: "cut-cluster", message: expect.stringMatching(/cluster of 3000 /) }]);
    expect(checkShapes(k, m, solution).drift).toBeLessThan(1e-8);
  }
});

test("a band that rounding may have moved a mode out of says so, on either side", async () => {
  const { result } = await solve(uniform(70, 6), { lowest: 1 });
  const hertz = result.modes[0].frequencyHz;
  for (const band of [
    [0.5, 0.999],
    [1.001, 1.5],
  ].map((edges) => edges.map((share) => share * hertz))) {
    const { result: empty } = await solve(uniform(70, 6), { band }, { maxUncertainty: 1 });
    expect([empty.modes, codesOf(empty), empty.verdict.level]).toEqual([[], ["uncertain"], "failed"]);
    expect(codesOf(await count(uniform(70, 6), band))).toEqual(["uncertain"]);
  }
  expect(codesOf(await count(uniform(70, 6), [1.3 * hertz, 1.5 * hertz]))).toEqual([]);
});

test("five storeys that stiff links have swamped are not passed as five rigid modes", async () => {
  const k = zeros(10);
  for (let i = 0; i < 10; i++) addSpring(k, i, i - 1, i % 2 ? 1e14 : 1e4 * SPRING * (1 + i));
  const source = { stiffness: asArrays(k, toDigits(6)), mass: asArrays(diagonal(new Array(10).fill(1e5))) };
  const { result } = await solve(source, { lowest: 5 }, { maxUncertainty: 1 });
  expect([codesOf(result), result.verdict.level]).toEqual([["within-rounding"], "failed"]);
  expect(result.warnings[0].message).toContain("no free body has so many");
});

test("a doubtful rigid mark leaves a result verified for the file only, though no figure is uncertain", async () => {
  const k = diagonal([0, 0, 0]);
  addSpring(k, 0, 1, 1234.5);
  addSpring(k, 1, 2, 2345.6);
  const model = { stiffness: asArrays(k), mass: asArrays(diagonal([1e-3, 1e-3, 1e-3])), digits: 5 };
  const { result } = await solve(model, { lowest: 2 });
  expect(modeColumns(result).find(({ title }) => title === "Period").cells[0]).toBe("rigid?");
  expect([result.verdict.level, result.verification.passed]).toEqual(["uncertain", true]);
  expect(result.verification.maxUncertaintyPercent).toBeLessThan(1);
  expect((await solve(model, { lowest: 2 }, { rigidHz: 1 })).result.verdict.level).toBe("verified");
});
