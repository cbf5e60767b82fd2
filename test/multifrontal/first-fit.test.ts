import { expect, test } from "vitest";
import { FirstFit } from "../../eigen/multifrontal/first-fit.ts";
import { seeded } from "../support/matrices.ts";

test("each object gets the first place that a map of all cells has for it", () => {
  const random = seeded(3);
  const line = new FirstFit(10);
  const cells = new Array(4000).fill(".").fill("x", 0, 10);
  const live = [[0, 10]];
  let furthest = 10;
  for (let step = 0; step < 600; step++) {
    if (live.length && random.chance(0.48)) {
      const [[from, length]] = live.splice(random.int(0, live.length - 1), 1);
      line.free(from, length);
      cells.fill(".", from, from + length);
      continue;
    }
    const length = random.int(0, 9);
    const from = line.take(length);
    if (length) expect(from).toBe(cells.join("").indexOf(".".repeat(length)));
    cells.fill("x", from, from + length);
    live.push([from, length]);
    furthest = Math.max(furthest, from + length);
  }
  expect(line.length).toBe(furthest);
});
