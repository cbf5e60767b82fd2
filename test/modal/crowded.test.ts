// Spectra so crowded that shifts often fall beside a mode, and slices overlap. SPECTRA sets the number of trials.

import { expect, test } from "vitest";
import { toHertz } from "../../src/modes/hertz.ts";
import { buckleModel, countModel, solveModel } from "../support/analyses.ts";
import { diagonal, seeded } from "../support/matrices.ts";
import { modelOf } from "../support/models.ts";

const SIZE = 200;
const seeds = Array.from({ length: Number(process.env.SPECTRA ?? 8) }, (_, seed) => seed);
const dofs = Array.from({ length: SIZE }, (_, node) => [node, "DX"]);

function expectSizes({ result }, expected) {
  expect(result.verification.failures).toEqual([]);
  const sizes = result.modes.map((mode) => Math.abs(mode.eigenvalue)).sort((a, b) => a - b);
  expect(sizes).toEqual(expected.map((value) => expect.closeTo(value, 8)));
}

test.each(seeds)("every request gets the modes of crowded spectrum %d", async (seed) => {
  const random = seeded(seed);
  const meanGap = 10 ** (-6.5 + 2 * random());
  const springs = [1];
  while (springs.length < SIZE) springs.push(springs.at(-1) * (1 + 3e-8 - meanGap * Math.log(1 - random())));
  const model = (second = () => 1) => modelOf(diagonal(springs), diagonal(springs.map(second)), { dofs });
  const hertzUnder = (rank) => toHertz(0.7 * springs[rank] + 0.3 * springs[rank - 1]);
  const [from, to] = [random.int(1, 60), random.int(100, SIZE - 1)];

  expectSizes(await solveModel(model(), { lowest: to }), springs.slice(0, to));
  expectSizes(await solveModel(model(), { untilMass: (100 * (to - 0.5)) / SIZE }), springs.slice(0, to));
  const band = [hertzUnder(from), hertzUnder(to)];
  expectSizes(await solveModel(model(), { band }, { shapes: false }), springs.slice(from, to));
  expect((await countModel(model(), band)).bands[0].count).toBe(to - from);
  const distance = (spring) => Math.abs(toHertz(spring) - band[1]);
  const ranked = springs.toSorted((a, b) => distance(a) - distance(b));
  const count = ranked.findIndex((spring, at) => at > from && distance(spring) - distance(ranked[at - 1]) > 1e-9);
  expectSizes(
    await solveModel(model(), { near: band[1], count }),
    ranked.slice(0, count).sort((a, b) => a - b),
  );
  const mostlyPushed = model(() => (random.chance(0.9) ? -1 : 1));
  expectSizes(await buckleModel(mostlyPushed, { lowest: to }), springs.slice(0, to));
});

test.each([
  ["evenly", (at) => 1 + 1e-9 * at],
  ["ever more densely", (at) => 1 - 2e-8 / (1 + at) ** 0.7],
])("modes that lie %s, closer than their residuals, are within their uncertainty", async (_, spring) => {
  const cluster = Array.from({ length: 120 }, (_, at) => spring(at));
  const springs = [...cluster, ...Array.from({ length: 1500 }, (_, at) => 100 + at)];
  const { result } = await solveModel(modelOf(diagonal(springs), diagonal(springs.map(() => 1))), { lowest: 120 });
  expect([result.verification.failures, result.modes.length]).toEqual([[], 120]);
  const shares = result.modes.map((mode, at) => Math.abs(mode.eigenvalue - cluster[at]) / mode.eigenvalueUncertainty);
  expect(Math.max(...shares)).toBeLessThan(1);
});
