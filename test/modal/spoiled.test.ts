// The iteration is spoiled on purpose. A fault that passes is repaired; one that lasts must fail verification.

import { afterEach, expect, test, vi } from "vitest";
import { Iteration } from "../../eigen/slicing/iteration.ts";
import { SliceSolver } from "../../eigen/slicing/slice-solver.ts";
import { Measurer } from "../../src/modes/measure.ts";
import { buckleModel, solveModel } from "../support/analyses.ts";
import { diagonal } from "../support/matrices.ts";
import { chain, chainEigenvalue, modelOf, unitMass } from "../support/models.ts";

const SIZE = 80;
const solveChain = async (options = {}) =>
  (await solveModel(modelOf(chain(SIZE), unitMass(SIZE)), { lowest: 12 }, options)).result;
const codesOf = ({ verification }) => verification.failures.map((failure) => failure.code);

function spoil(owner, method, change) {
  const original = owner.prototype[method];
  vi.spyOn(owner.prototype, method).mockImplementation(function (...args) {
    return change(original.apply(this, args));
  });
}

const spoilSlice = (change) => spoil(SliceSolver, "solve", (slice) => ({ ...slice, modes: change([...slice.modes]) }));
const isMode = (number) => (pair) => Math.abs(pair.fit.eigenvalue / chainEigenvalue(SIZE, number) - 1) < 1e-6;

afterEach(() => vi.restoreAllMocks());

test("unspoiled, it passes", async () => {
  expect((await solveChain()).verification).toMatchObject({ passed: true, expected: 12, found: 12 });
});

test("a dropped mode is missed by the count", async () => {
  spoilSlice((modes) => modes.toSpliced(4, 1));
  const result = await solveChain();
  expect(codesOf(result)).toEqual(["missing-modes"]);
  expect(result.verification).toMatchObject({ passed: false, expected: 12, found: 11 });
});

test("a mode doubled in the place of another keeps the count, and is caught by its overlap", async () => {
  spoilSlice((modes) => modes.with(5, { ...modes[4], vector: modes[4].vector.slice() }));
  expect(codesOf(await solveChain())).toContain("doubled-mode");
});

test("a mode doubled beside itself exceeds the count", async () => {
  spoilSlice((modes) => modes.toSpliced(4, 0, { ...modes[4], vector: modes[4].vector.slice() }));
  expect(codesOf(await solveChain())).toContain("excess-modes");
});

test("a bent vector fails its residual", async () => {
  spoilSlice((modes) => {
    modes[7].vector[33] += 1e-6;
    return modes;
  });
  const result = await solveChain();
  expect(codesOf(result)).toEqual(["residual"]);
  expect(result.verification.failures[0].message).toMatch(/mode 8 at/);
});

test("a vector that is bent only once is solved for again", async () => {
  let bends = 1;
  spoilSlice((modes) => {
    if (bends-- > 0) modes[7].vector[33] += 1e-6;
    return modes;
  });
  expect([codesOf(await solveChain()), bends]).toEqual([[], -1]);
});

test("a wrong eigenvalue fails its residual", async () => {
  spoilSlice((modes) =>
    modes.with(2, { ...modes[2], fit: { ...modes[2].fit, eigenvalue: modes[2].fit.eigenvalue * 1.0001 } }),
  );
  expect(codesOf(await solveChain())).toEqual(["residual"]);
});

test("a mode from outside the range is caught", async () => {
  spoilSlice((modes) => modes.with(11, { ...modes[11], fit: { ...modes[11].fit, eigenvalue: 3 } }));
  expect(codesOf(await solveChain())).toContain("outside-band");
});

test.each(["lanczos", "arnoldi", "subspace"])("a mode that %s loses twice is found by repair", async (method) => {
  let losses = 2;
  spoil(Iteration, "run", (result) => ({
    ...result,
    accepted: result.accepted.filter((pair) => !(isMode(5)(pair) && losses-- > 0)),
  }));
  const { verification, modes } = await solveChain({ method });
  expect(losses).toBeLessThan(0);
  expect(verification.passed).toBe(true);
  expect(modes[4].eigenvalue).toBeCloseTo(chainEigenvalue(SIZE, 5), 12);
});

test("a mode that is always lost is reported, between the frequencies that hold it", async () => {
  spoil(Iteration, "run", (result) => ({ ...result, accepted: result.accepted.filter((pair) => !isMode(5)(pair)) }));
  const { verification, modes } = await solveChain();
  const [, low, high] = verification.failures[0].message
    .match(/^1 mode is missing between (\S+) Hz and (\S+) Hz/)
    .map(Number);
  const hertz = Math.sqrt(chainEigenvalue(SIZE, 5)) / (2 * Math.PI);
  expect([low / hertz, high / hertz]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
  expect(modes.map((mode) => mode.number)).toEqual([1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12]);
});

/** Separate masses, each with a two-hundredth of the whole, on springs of 1, 2, 3… */
const springs = Array.from({ length: 200 }, (_, at) => at + 1);
const dofs = springs.map((node) => [node, "DX"]);
const onSprings = (second) => modelOf(diagonal(springs), diagonal(springs.map(second)), { dofs });
const signOf = (spring) => (spring % 10 ? 1 : -1);

test("slices that overlap count each mode once, toward a mass and toward the lowest load factors", async () => {
  let overlaps = 0;
  let last = { checkpoints: [], modes: [], vectors: [] };
  spoil(Measurer, "measure", (slice) => {
    const before = last;
    last = slice;
    if (!slice.checkpoints[0].below) return slice;
    overlaps++;
    return {
      checkpoints: [...before.checkpoints.slice(0, -1), ...slice.checkpoints],
      modes: [...before.modes, ...slice.modes],
      vectors: [...before.vectors, ...slice.vectors],
    };
  });
  const massive = (
    await solveModel(
      onSprings(() => 1),
      { untilMass: 90.2 },
    )
  ).result;
  expect([massive.untilMass, codesOf(massive)]).toMatchObject([{ reached: true, lastMode: 181 }, []]);
  expect(overlaps).toBeGreaterThan(0);

  overlaps = 0;
  const { result } = await buckleModel(
    onSprings((spring) => -signOf(spring)),
    { lowest: 150 },
  );
  const factors = springs.slice(0, 150).map((spring) => signOf(spring) * spring);
  expect(result.modes.map((mode) => Math.round(mode.eigenvalue))).toEqual(factors.sort((a, b) => a - b));
  expect([codesOf(result), overlaps > 0]).toEqual([[], true]);
});

test("a search that ends before the request does fails, though all that it solved is proved", async () => {
  spoil(SliceSolver, "solve", (slice) =>
    slice.checkpoints[0].below ? { checkpoints: slice.checkpoints.slice(0, 1), modes: [] } : slice,
  );
  const model = () => onSprings(() => 1);
  // A subspace of the user's size rules out the dense method, which would make one slice of it all.
  const sliced = { subspaceFactor: 3 };
  for (const { result } of [
    await solveModel(model(), { lowest: 190 }, sliced),
    await solveModel(model(), { band: [0, 2.2] }, sliced),
    await solveModel(model(), { untilMass: 95 }),
    await buckleModel(model(), { lowest: 190 }, sliced),
  ])
    expect(result.verification.failures).toEqual([
      { code: "missing-modes", message: expect.stringMatching(/search ended/) },
    ]);
});
