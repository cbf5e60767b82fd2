import { expect, test } from "vitest";
import { buckleModel } from "../support/analyses.ts";
import { boxLaplacian, diagonal, fromDense, multiply, norm, seeded } from "../support/matrices.ts";
import { blockDiagonal, chain, chainEigenvalue, modelOf } from "../support/models.ts";

const METHODS = ["lanczos", "arnoldi", "subspace"];
const near = (values) => values.map((value) => expect.closeTo(value, 8));

/** One chain in compression, one in tension, and one unloaded. */
const k = blockDiagonal([chain(30), chain(20), chain(5)]);
const g = diagonal([...new Array(30).fill(-1), ...new Array(20).fill(1), ...new Array(5).fill(0)]);
const factors = [30, -20].flatMap((size) =>
  Array.from({ length: Math.abs(size) }, (_, at) => Math.sign(size) * chainEigenvalue(Math.abs(size), at + 1)),
);
const ascending = (values) => values.toSorted((a, b) => a - b);

test.each(METHODS)("%s finds the factors least in size, of either sign, with their shapes", async (method) => {
  for (const lowest of [1, 7, 45, 60]) {
    const { result, shape } = await buckleModel(modelOf(k, g), { lowest }, { method });
    expect(result.verification.passed).toBe(true);
    expect(result.modes.map((mode) => mode.eigenvalue)).toEqual(
      near(ascending(factors.toSorted((a, b) => a * a - b * b).slice(0, lowest))),
    );
    expect(result.warnings.map((warning) => warning.code)).toEqual(lowest > 50 ? ["too-few-modes"] : []);
    for (const [at, { eigenvalue, number }] of result.modes.entries()) {
      const [kx, gx] = [k, g].map((matrix) => multiply(fromDense(matrix), shape(at)));
      expect(norm(kx.map((entry, i) => entry + eigenvalue * gx[i])) / norm(kx)).toBeLessThan(1e-6);
      expect(Math.sign(number)).toBe(Math.sign(eigenvalue));
    }
  }
});

test("seeded ranges, on one side of zero or across it", async () => {
  for (let seed = 0; seed < 30; seed++) {
    const random = seeded(seed);
    const range = ascending([random.pick([0, random.pick(factors)]), 5 * random.signed()]);
    const { result } = await buckleModel(modelOf(k, g), { range }, { method: random.pick(METHODS) });
    const wanted = ascending(factors.filter((factor) => factor >= range[0] && factor <= range[1]));
    expect(
      result.modes.map((mode) => mode.eigenvalue),
      `seed ${seed}`,
    ).toEqual(near(wanted));
    expect(result.verification).toMatchObject({ passed: true, expected: wanted.length });
  }
});

test("a geometric stiffness with nothing on its diagonal, on workers", async () => {
  const { size, entries, eigenvalues } = boxLaplacian(25, 24);
  const hollow = { size, entries: entries.filter(([i, j]) => i !== j) };
  const { result } = await buckleModel(modelOf({ size, entries }, hollow), { lowest: 6 });
  const wanted = eigenvalues.map((value) => value / (4 - value)).sort((a, b) => a * a - b * b);
  expect(result.modes.map((mode) => mode.eigenvalue)).toEqual(near(ascending(wanted.slice(0, 6))));
});

test("a loose or unstable structure is refused", async () => {
  const push = diagonal([-1, -1, -1]);
  await expect(buckleModel(modelOf(chain(3, true), push), { lowest: 1 })).rejects.toMatchObject({ code: "mechanism" });
  await expect(buckleModel(modelOf(diagonal([1, -2, 3]), push), { lowest: 1 })).rejects.toMatchObject({
    code: "not-definite",
  });
});

test.each([1, 7, 8, 20])("%d loose parts to which rounding gave a little stiffness are refused", async (parts) => {
  const loose = chain(6, true).map((row, i) => row.with(i, row[i] * (1 + 2e-10)));
  const stiffness = blockDiagonal([chain(10), ...new Array(parts).fill(loose)]);
  const model = modelOf(stiffness, diagonal(stiffness.map(() => -1)), { digits: 10 });
  await expect(buckleModel(model, { lowest: 3 })).rejects.toMatchObject({ code: "mechanism" });
});
