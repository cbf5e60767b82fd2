import { expect, test } from "vitest";
import { estimateShift } from "../../eigen/slicing/density.ts";

/** A plate's modes, and then ten times as many from λ = 1000 on. */
const countAt = (shift) => 10 * Math.sqrt(shift) + Math.max(0, 100 * (Math.sqrt(shift) - Math.sqrt(1000)));
const countsAt = (shifts, count = countAt) => shifts.map((shift) => ({ shift, below: count(shift) }));
const SAMPLED = [0, 100, 400, 1000, 1300, 1700, 2500, 4000];
const TRUE = countsAt([0, 2500]);
const worstMiss = (density, ranks) =>
  Math.max(...ranks.map((rank) => Math.abs(countAt(estimateShift(TRUE, density, rank)) - rank)));

test.each([
  ["lacks modes at its cuts", (shift) => Math.max(0, countAt(shift) - 2 * Math.sqrt(countAt(shift)))],
  ["has three times too many", (shift) => 3 * countAt(shift)],
])("a density that %s still places ranks under and over the true counts", (_, estimated) => {
  const ranks = [150, 300, 600, 1200, 2000, 3000];
  expect(worstMiss(countsAt(SAMPLED, estimated), ranks)).toBeLessThan(0.02 * ranks.at(-1));
  expect(worstMiss([], ranks.slice(0, -1))).toBeGreaterThan(300);
});

test("nothing is guessed above all that is known, and a level density is ignored", () => {
  const level = countsAt(SAMPLED, () => 0);
  expect([estimateShift(TRUE, [], 3000), estimateShift(TRUE, level, 3000)]).toEqual([undefined, undefined]);
  expect(estimateShift(TRUE, level, 1000)).toBe(estimateShift(TRUE, [], 1000));
});
