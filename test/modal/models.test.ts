// Models as they really come, each against a closed form, with every method.

import { describe, expect, test } from "vitest";
import { toHertz } from "../../src/modes/hertz.ts";
import { countModel, inspectModel, solveModel } from "../support/analyses.ts";
import { boxLaplacian, diagonal, zeros } from "../support/matrices.ts";
import { addSpring, blockDiagonal, chain, chainEigenvalue, checkShapes, modelOf, unitMass } from "../support/models.ts";

const upTo = (count, value) => Array.from({ length: count }, (_, at) => value(at + 1));
const scaled = (matrix, factor) => matrix.map((row, i) => row.map((entry, j) => entry * factor(i, j)));
const ones = (count) => new Array(count).fill(1);
const dofsOf = (size) => upTo(size, (node) => [100 + node, "DY"]);

/** A free chain whose first mass is held by multipliers, which come last. */
function heldChain(size, multipliers) {
  const k = blockDiagonal([chain(size, true), zeros(multipliers)]);
  for (let row = size; row < k.length; row++) k[row][0] = k[0][row] = 7;
  if (multipliers === 2) addSpring(k, size, size + 1, -7);
  return [k, diagonal([...ones(size), ...new Array(multipliers).fill(0)])];
}

describe.each(["lanczos", "arnoldi", "subspace"])("%s", (method) => {
  /** Solves, and expects these eigenvalues, verified, with shapes that hold up. Returns the warnings' codes too. */
  async function solves(k, m, request, eigenvalues, { unit = 1, digits = 9, ...options } = {}) {
    const solution = await solveModel(modelOf(k, m), request, { method, ...options });
    const { modes, verification, warnings } = solution.result;
    expect(verification.failures).toEqual([]);
    expect(modes.map((mode) => mode.eigenvalue / unit)).toEqual(
      eigenvalues.map((value) => expect.closeTo(value, digits)),
    );
    const { residual, drift } = checkShapes(k, m, solution);
    expect(residual).toBeLessThan(1);
    expect(drift).toBeLessThan(1e-7);
    return { ...solution, modes, warnings, codes: warnings.map((warning) => warning.code) };
  }

  test("a box, in bands, on workers", async () => {
    const { size, entries, eigenvalues } = boxLaplacian(12, 11, 9);
    const band = [0.4, 0.9, 1.3].map(toHertz);
    const inside = eigenvalues.filter((value) => value > 0.4 && value < 1.3);
    const { modes, result } = await solves({ size, entries }, unitMass(size), { band }, inside, {
      jobs: 2,
      parallel: "bands",
    });
    expect(modes[0].number).toBe(eigenvalues.indexOf(inside[0]) + 1);
    expect(result.bands.map(({ count }) => count)).toEqual([
      inside.filter((v) => v < 0.9).length,
      inside.filter((v) => v > 0.9).length,
    ]);
  });

  test("27 copies of each mode, and a request that ends among them", async () => {
    const k = blockDiagonal(new Array(27).fill(chain(6)));
    const wanted = upTo(30, (number) => chainEigenvalue(6, Math.ceil(number / 27)));
    const { warnings, result } = await solves(k, unitMass(162), { lowest: 30 }, wanted);
    expect(warnings).toEqual([{ code: "cut-cluster", message: expect.stringMatching(/27 repeated modes.*28 to 54/) }]);
    expect(result.verification).toMatchObject({ expected: 54, found: 54 });
  });

  test("eleven loose parts have eleven rigid modes", async () => {
    const k = blockDiagonal(upTo(11, (part) => chain(8 + part, true)));
    const { modes } = await solves(k, unitMass(k.length), { lowest: 12 }, [
      ...new Array(11).fill(0),
      chainEigenvalue(19, 2, true),
    ]);
    expect(modes.map((mode) => mode.rigid)).toEqual([...ones(11).map(Boolean), false]);
  });

  test("a band from 0 holds rigid modes that rounding has pushed either way", async () => {
    const k = blockDiagonal([chain(9, true), chain(9, true)]);
    k[0][0] += 4e-15;
    k[9][9] -= 4e-15;
    const { modes, codes } = await solves(k, unitMass(18), { band: [0, 1e-12] }, [0, 0]);
    expect([modes.map((mode) => mode.rigid), codes]).toEqual([[true, true], []]);
  });

  test("a band above 0 holds no loose mass, however stiff the rest is", async () => {
    await solves(diagonal([0, 0, 1e30]), unitMass(3), { band: [0.01, 1] }, []);
  });

  test("edges and a target exactly on eigenvalues", async () => {
    const [k, m] = [diagonal(upTo(40, (i) => i * i)), diagonal(ones(40).map(() => 4))];
    const { result } = await solves(
      k,
      m,
      { band: [9, 25, 64].map(toHertz) },
      upTo(11, (i) => (i + 5) ** 2 / 4),
    );
    expect(result.bands.map(({ count }) => count)).toEqual([5, 6]);
    await solves(k, m, { near: toHertz(25), count: 4 }, [16, 20.25, 25, 30.25]); // the tie goes to the lower
  });

  test("a target far past the last mode", async () => {
    await solves(
      chain(50),
      unitMass(50),
      { near: 1e4, count: 2 },
      [49, 50].map((number) => chainEigenvalue(50, number)),
    );
  });

  test.each([1e20, 1e-20])("K or M scaled by %d", async (unit) => {
    const wanted = upTo(5, (number) => chainEigenvalue(33, number, true));
    await solves(
      scaled(chain(33, true), () => unit),
      unitMass(33),
      { lowest: 5 },
      wanted,
      { unit },
    );
    await solves(chain(33, true), diagonal(ones(33).map(() => unit)), { lowest: 5 }, wanted, { unit: 1 / unit });
  });

  test("each equation in units of its own", async () => {
    const units = (i, j) => 10 ** (((i * 7) % 21) - 10 + ((j * 7) % 21) - 10);
    await solves(
      scaled(chain(41), units),
      scaled(diagonal(ones(41)), units),
      { lowest: 9 },
      upTo(9, (n) => chainEigenvalue(41, n)),
    );
  });

  test("one equation, all modes, and more than exist", async () => {
    await solves([[18]], [[2]], { lowest: 1 }, [9]);
    await solves(
      chain(130),
      unitMass(130),
      { lowest: 130 },
      upTo(130, (number) => chainEigenvalue(130, number)),
    );
    const { warnings } = await solves(
      chain(7),
      unitMass(7),
      { near: 0.1, count: 9 },
      upTo(7, (n) => chainEigenvalue(7, n)),
    );
    expect(warnings).toEqual([{ code: "too-few-modes", message: expect.stringMatching(/only 7$/) }]);
  });

  test("massless equations between the masses", async () => {
    const m = diagonal(upTo(150, (i) => Number(i % 3 === 0)));
    await solves(
      chain(150),
      m,
      { lowest: 60 },
      upTo(50, (number) => chainEigenvalue(50, number) / 3),
    );
  });

  test("a singular mass that is not diagonal", async () => {
    const m = blockDiagonal(
      upTo(30, () => [
        [1, 1],
        [1, 1],
      ]),
    );
    const k = diagonal(upTo(60, (i) => Math.ceil(i / 2)));
    await solves(
      k,
      m,
      { lowest: 31 },
      upTo(30, (i) => i / 2),
    );
  });

  test("token masses on half of the equations", async () => {
    const m = diagonal(upTo(60, (i) => (i % 2 ? 1e-18 : 1)));
    await solves(
      chain(60),
      m,
      { lowest: 8 },
      upTo(8, (number) => chainEigenvalue(30, number) / 2),
    );
  });

  test("modes spread over twenty decades", async () => {
    const values = upTo(21, (i) => 3 * 10 ** (i - 11));
    const { result } = await solveModel(modelOf(diagonal(values), unitMass(21)), { lowest: 21 }, { method });
    expect(result.verification.passed).toBe(true);
    expect(result.modes.map((mode, at) => mode.eigenvalue / values[at])).toEqual(
      values.map(() => expect.closeTo(1, 10)),
    );
  });

  test("an unstable structure", async () => {
    const k = chain(40).map((row, i) => row.with(i, row[i] - 0.1));
    const { warnings } = await solves(
      k,
      unitMass(40),
      { lowest: 6 },
      upTo(6, (number) => chainEigenvalue(40, number) - 0.1),
    );
    expect(warnings).toEqual([{ code: "unstable", message: expect.stringMatching(/4 negative eigenvalues/) }]);
  });

  test("a negative mass is named, and the positive modes are listed", async () => {
    const k = blockDiagonal([chain(20), [[1]], chain(3)]);
    const m = diagonal([...ones(20), -1e4, 0, 0, 0]);
    const { warnings } = await solves(
      k,
      m,
      { lowest: 4 },
      upTo(4, (number) => chainEigenvalue(20, number)),
    );
    expect(warnings).toEqual([{ code: "indefinite-mass", message: expect.stringMatching(/equation 21;/) }]);
  });

  test.each([1, 2])("a support held by %d multipliers", async (multipliers) => {
    const { codes } = await solves(
      ...heldChain(25, multipliers),
      { lowest: 25 },
      upTo(24, (number) => chainEigenvalue(24, number)),
    );
    expect(codes).toEqual(["too-few-modes"]);
  });

  test("a negative diagonal without mass is condensed, with a warning", async () => {
    const { codes } = await solves(
      [
        [2, 1],
        [1, -4],
      ],
      diagonal([1, 0]),
      { lowest: 1 },
      [2.25],
    );
    expect(codes).toEqual(["negative-diagonal"]);
  });

  test("a negative mass in each of three like parts", async () => {
    const m = blockDiagonal(
      upTo(3, () => [
        [1, 2],
        [2, 1],
      ]),
    );
    const { warnings } = await solves(unitMass(6), m, { lowest: 3 }, [1 / 3, 1 / 3, 1 / 3]);
    expect(warnings[0].message).toMatch(/negative pivots at equation \d, equation \d, equation \d;/);
  });

  test("a support left as a penalty", async () => {
    const k = chain(25, true);
    k[0][0] += 1e36;
    const { modes } = await solves(
      k,
      unitMass(25),
      { lowest: 5 },
      upTo(5, (number) => chainEigenvalue(24, number)),
    );
    expect(modes.some((mode) => mode.rigid)).toBe(false);
  });

  test("empty rows are set aside, and unit rows kept", async () => {
    const k = blockDiagonal([zeros(2), scaled(chain(5), () => 100), [[1]]]);
    const { codes, shape } = await solves(k, diagonal([0, 0, ...ones(6)]), { lowest: 2 }, [
      1,
      100 * chainEigenvalue(5, 1),
    ]);
    expect(codes).toEqual(["empty-rows", "unit-rows"]);
    expect([...shape(1).subarray(0, 2)]).toEqual([0, 0]);
  });

  test("a subspace and an iteration limit that are far too small only cost more shifts", async () => {
    const wanted = upTo(20, (number) => chainEigenvalue(90, number));
    await solves(chain(90), unitMass(90), { lowest: 20 }, wanted, { subspaceSize: 12, maxIterations: 3 });
    await solves(chain(90), unitMass(90), { lowest: 20 }, wanted, { subspaceFactor: 1.2, tolerance: 1e-12 });
  });
});

describe("refusals", () => {
  const refusal = (k, m) =>
    solveModel(modelOf(k, m, { dofs: dofsOf(k.length) }), { lowest: 1 }).catch((error) => error);

  test("a mechanism without mass names its node, also where rounding hides the zero pivot", async () => {
    const loose = zeros(5);
    for (let i = 1; i < 5; i++) addSpring(loose, i, i - 1, Math.PI / i);
    const error = await refusal(blockDiagonal([chain(9), loose]), diagonal([...ones(9), 0, 0, 0, 0, 0]));
    expect(error).toMatchObject({ code: "mechanism", message: expect.stringMatching(/node 11[0-4], DY/) });
  });

  test("a mechanism that only the off-diagonal of M makes massless", async () => {
    expect(
      await refusal(
        [
          [3, 3],
          [3, 3],
        ],
        [
          [1, 1],
          [1, 1],
        ],
      ),
    ).toMatchObject({ code: "mechanism" });
  });

  test("a constraint given twice", async () => {
    const [k, m] = heldChain(6, 2);
    addSpring(k, 6, 7, 7);
    expect(await refusal(k, m)).toMatchObject({
      code: "redundant-constraint",
      message: expect.stringMatching(/node 10[78]/),
    });
  });

  test("a pair with complex eigenvalues, and an unstable part without mass", async () => {
    expect(
      await refusal(
        [
          [1, 3],
          [3, 1],
        ],
        diagonal([1, -1]),
      ),
    ).toMatchObject({ code: "not-definite" });
    const error = await refusal(
      blockDiagonal([
        chain(3),
        [
          [1, 3],
          [3, 1],
        ],
      ]),
      diagonal([1, 1, 1, 0, 0]),
    );
    expect(error).toMatchObject({ code: "not-definite", message: expect.stringMatching(/node 10[45], DY/) });
  });

  test("no mass, and no equations", async () => {
    expect(await refusal(chain(3), zeros(3))).toMatchObject({ code: "no-mass" });
    const heldMass = solveModel(modelOf(chain(3), diagonal([1, 0, 0]), { fixed: [0] }), { lowest: 1 });
    await expect(heldMass).rejects.toThrow("check the supports");
    expect(await refusal(zeros(3), zeros(3))).toMatchObject({ code: "no-equations" });
  });
});

test("count leaves multipliers out, and puts a mode on an inner edge in the lower band", async () => {
  const band = [0, chainEigenvalue(24, 7), chainEigenvalue(24, 8) * 0.999, 5].map(toHertz);
  const { bands } = await countModel(modelOf(...heldChain(25, 2)), band);
  expect(bands.map(({ count }) => count)).toEqual([7, 0, 17]);
});

test("inspect reports what the equations are", async () => {
  const [held, heldMass] = heldChain(6, 2);
  const k = blockDiagonal([held, chain(4), zeros(1), [[-1]]]);
  k[8][8] += 1e25;
  const found = await inspectModel(modelOf(k, blockDiagonal([heldMass, diagonal([1, 0, 1, 1, 0, 1])])));
  expect(found).toMatchObject({
    equations: 14,
    activeEquations: 13,
    masslessEquations: 1,
    multipliers: 2,
    penalties: 1,
    parts: 3,
  });
  expect(found.warnings.map((warning) => warning.code)).toEqual(["empty-rows", "unstable"]);
  expect(
    (await inspectModel(modelOf(blockDiagonal([chain(2), chain(2, true)]), diagonal([1, 1, 0, 0])))).faults[0].code,
  ).toBe("mechanism");
  expect((await inspectModel(modelOf(chain(3), zeros(3)))).faults[0].code).toBe("no-mass");
  expect((await inspectModel(modelOf(zeros(3), zeros(3)))).faults[0].code).toBe("no-equations");
});
