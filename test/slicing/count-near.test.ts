import { expect, test } from "vitest";
import { countNear, lastUpTo } from "../../eigen/slicing/count-near.ts";

test("a count that levels off is not crept up on from above", () => {
  const below = (shift) => Math.round(200 * Math.min(1, shift / 20) + shift / 100);
  const checkpoints = [0, 1000].map((shift) => ({ shift, below: below(shift) }));
  const count = (shift) => {
    const checkpoint = { shift, below: below(shift) };
    checkpoints.push(checkpoint);
    checkpoints.sort((a, b) => a.shift - b.shift);
    return checkpoint;
  };
  const solver = { state: { nearZero: 1e-9 }, total: Infinity, intervals: { checkpoints }, count };
  countNear(solver, { rank: 170, tolerance: 10 });
  expect(lastUpTo(solver, 180).below).toBeGreaterThan(50);
});
