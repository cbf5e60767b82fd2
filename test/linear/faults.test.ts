import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { seeded, zeros } from "../support/matrices.ts";
import {
  addSpring,
  cantilever,
  constrained,
  definite,
  distance,
  drifting,
  freeSprings,
  randomLoads,
  run,
  sparse,
} from "./problems.ts";

const DIRECT = ["multifrontal", "skyline", "frontal"];
const codesOf = (findings) => findings.map(({ code }) => code);
const unit = (size, at, value = 1) => Array.from({ length: size }, (_, i) => (i === at ? value : 0));

const folder = mkdtempSync(join(tmpdir(), "eigenband-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Only a file tells how many digits its values have. */
function matrixFile(dense, digits) {
  const { size, rows, columns, values } = sparse(dense);
  const lines = values.map((value, at) => `${rows[at] + 1} ${columns[at] + 1} ${value.toExponential(digits - 1)}`);
  const header = ["%%MatrixMarket matrix coordinate real general", `${size} ${size} ${values.length}`];
  writeFileSync(join(folder, "K.mtx"), `${[...header, ...lines].join("\n")}\n`);
  return join(folder, "K.mtx");
}

function chain(size) {
  const dense = zeros(size);
  for (let i = 1; i < size; i++) addSpring(dense, i, i - 1, 1);
  return dense;
}

describe.each(DIRECT)("the %s solver", (solver) => {
  test("refuses a loose part under a balanced load, and names one of its nodes", async () => {
    for (let seed = 0; seed < 12; seed++) {
      const random = seeded(seed);
      const [held, loose] = [definite(random, 10), freeSprings(random, random.pick([2, 30, 150]))];
      const size = held.length + loose.length;
      const digits = random.pick([10, 14, 17]);
      const dense = zeros(size).map((row, i) => {
        const [from, part] = i < 10 ? [0, held[i]] : [10, loose[i - 10]];
        return row.map((_, j) => 1e9 * (part[j - from] ?? 0));
      });
      const load = unit(size, 10).map((f, i) => f - +(i === 11));
      const path = matrixFile(dense, digits);
      const error = await run(path, [load], { solver }, { components: ["DX", "DY"] }).catch((thrown) => thrown);
      expect(error.message, `seed ${seed}`).toMatch(/singular/);
      expect(Number(/\(node (\d+), D[XY]\)/.exec(error.message)[1]), `seed ${seed}`).toBeGreaterThan(5);
    }
  });

  test("refuses a constraint that is given twice", async () => {
    const dense = constrained(seeded(3), false);
    const twice = [...dense, dense.at(-1)].map((row) => [...row, row.at(-1)]);
    await expect(run(twice, [unit(twice.length, 1)], { solver })).rejects.toThrow(/singular/);
  });

  test("solves a slender beam, whose pivots lose many digits", async () => {
    const options = { solver, ordering: "none", residualLimit: 1e-4 };
    const { result, displacements } = await run(cantilever(600), [unit(1200, 1198)], options);
    expect(displacements[0][1198]).toBeCloseTo(1 / 3, 4);
    expect(result.verification.passed).toBe(true);
  });

  test("reports the digits lost at a soft support, and refuses them if asked", async () => {
    const dense = chain(3);
    dense[0][0] += 2 ** -30;
    const { result, displacements } = await run(dense, [unit(3, 2)], { solver });
    expect(distance(displacements[0], [2 ** 30, 2 ** 30 + 1, 2 ** 30 + 2])).toBeLessThan(1e-6);
    expect(result.worstPivot.lostDigits).toBeCloseTo(9, -0.2);
    expect(codesOf(result.warnings)).toEqual(["lost-digits"]);
    await expect(run(dense, [unit(3, 2)], { solver, maxLostDigits: 8 })).rejects.toThrow(/loses 9\.\d digits/);
  });

  test("fails the check where rounding alone exceeds the limit, and says so", async () => {
    const { result } = await run(cantilever(100), [unit(200, 198)], { solver, residualLimit: 1e-12 });
    expect(result.verification.passed).toBe(false);
    expect(codesOf(result.verification.failures)).toEqual(["rounding"]);
  });
});

test("a singular unsymmetric matrix is refused", async () => {
  for (let seed = 0; seed < 10; seed++) {
    const dense = drifting(seeded(seed));
    if (dense.length < 5) continue;
    dense[4] = dense[0].map((value, j) => 0.3 * value - 0.7 * dense[2][j]);
    await expect(run(dense, [dense.map((row) => row[0])]), `seed ${seed}`).rejects.toMatchObject({ code: "singular" });
  }
});

test("gmres refuses a matrix whose diagonal no permutation fills", async () => {
  const dense = [
    [1, 2, 3],
    [4, 0, 0],
    [5, 0, 0],
  ];
  await expect(run(dense, [[6, 4, 5]], { solver: "gmres" })).rejects.toMatchObject({ code: "singular" });
});

test("the skyline declines a matrix that needs pivoting", async () => {
  const swap = [
    [0, 1],
    [1, 0],
  ];
  await expect(run(swap, [[1, 2]], { solver: "skyline" })).rejects.toMatchObject({ code: "zero-pivot" });
  expect([...(await run(swap, [[1, 2]])).displacements[0]]).toEqual([2, 1]);
});

test.each([...DIRECT, "cg", "cr", "gmres", "gcr"])(
  "%s is not misled by a displacement prescribed by penalty",
  async (solver) => {
    const dense = chain(40);
    for (const end of [0, 39]) dense[end][end] += 1e20;
    const { result, displacements } = await run(dense, [unit(40, 39, 39e20)], { solver, preconditioner: "jacobi" });
    expect(distance(displacements[0], [...dense.keys()])).toBeLessThan(1e-6);
    expect(result.verification.passed).toBe(true);
  },
);

test("an iteration that has only satisfied a penalty fails the check, though its residual is tiny", async () => {
  const dense = chain(40);
  for (const end of [0, 39]) dense[end][end] += 1e20;
  const { result } = await run(dense, [unit(40, 39, 39e20)], {
    solver: "cg",
    preconditioner: "jacobi",
    maxIterations: 2,
  });
  expect(result.cases[0].residual).toBeLessThan(1e-12);
  expect(result.verification.failures[0].message).toMatch(/as a displacement/);
});

describe.each(["cg", "cr", "gmres", "gcr"])("%s", (solver) => {
  test("stops at its limit", async () => {
    const random = seeded(1);
    const options = { solver, preconditioner: "jacobi", maxIterations: 3 };
    const { result } = await run(definite(random, 50), [...randomLoads(random, 50, 1), unit(50, -1)], options);
    expect(result.cases.map(({ iterations }) => iterations)).toEqual([3, 0]);
    expect(codesOf(result.verification.failures)).toEqual(["iteration-limit"]);
  });

  test("does not pass a free model under a load that moves it", async () => {
    const { result } = await run(freeSprings(seeded(2), 50), [unit(50, 3)], { solver, maxIterations: 500 });
    expect(result.verification.passed).toBe(false);
  });

  test("does not pass a loose part whose load a penalty dwarfs", async () => {
    const dense = [unit(31, 0, 1e20), ...freeSprings(seeded(5), 30).map((row) => [0, ...row])];
    const { result } = await run(dense, [unit(31, 0, 1e20).with(7, 1)], { solver, maxIterations: 500 });
    expect(result.verification.passed).toBe(false);
  });

  test("stops, with a warning, where rounding keeps it from its tolerance", async () => {
    const random = seeded(4);
    const { result } = await run(definite(random, 50), randomLoads(random, 50, 1), { solver, tolerance: 1e-20 });
    expect(result.verification.passed).toBe(true);
    expect(result.cases[0].iterations).toBeLessThan(1000);
    expect(codesOf(result.warnings)).toEqual(["rounding"]);
  });

  test("refuses a free model where it has a complete factor", async () => {
    const options = { solver, preconditioner: "single" };
    await expect(run(freeSprings(seeded(2), 50), [unit(50, 3)], options)).rejects.toMatchObject({ code: "singular" });
  });
});

test("cg says when it meets an indefinite matrix", async () => {
  const dense = chain(20).map((row, i) => row.map((value, j) => value - (i === j ? 0.5 : 0)));
  const { result } = await run(dense, [unit(20, 3)], { solver: "cg" });
  expect(codesOf(result.verification.failures)).toEqual(["indefinite"]);
  const saddle = constrained(seeded(1), false);
  await expect(run(saddle, [unit(saddle.length, 0)], { solver: "cg" })).rejects.toMatchObject({ code: "indefinite" });
});

test("an empty equation stays at zero, unless it is loaded", async () => {
  const dense = [unit(3, 0, 2), unit(3, -1), unit(3, 2, 4)];
  const { result, displacements } = await run(dense, [[1, 0, 1]]);
  expect([...displacements[0]]).toEqual([0.5, 0, 0.25]);
  expect(codesOf(result.warnings)).toEqual(["empty-equations"]);
  await expect(run(dense, [[1, 1, 1]])).rejects.toThrow(/equation 2 carries a load/);
});

test("displacements beyond the range of doubles are refused", async () => {
  await expect(run([[1e-200]], [[1e200]])).rejects.toMatchObject({ code: "not-finite" });
});

test.each([
  [{ solver: "skyline" }, /not symmetric/],
  [{ solver: "gmres", preconditioner: "single" }, /not symmetric/],
  [{ solver: "cr" }, /not symmetric/],
  [{ relaxation: 2 }, /`relaxation` must be/],
  [{ solver: "lu" }, /`solver` must be one of/],
  [{ tolerance: 0 }, /`tolerance` must be/],
  [{ fillLevel: 0.5 }, /`fillLevel` must be/],
])("%o is refused for an unsymmetric matrix", async (options, message) => {
  const dense = drifting(seeded(1));
  await expect(run(dense, [unit(dense.length, 0)], options)).rejects.toThrow(message);
});

test.each([
  [{ equations: [0, 1], values: [1, 2, 3] }, "bad-arrays"],
  [{ equations: [2], values: [1] }, "index-out-of-range"],
  [{ equations: [0], values: [Number.NaN] }, "not-finite"],
  [null, "bad-arrays"],
])("the element %o is refused", async (element, code) => {
  await expect(run({ size: 2, elements: [element] }, [[1, 1]])).rejects.toMatchObject({ code });
});
