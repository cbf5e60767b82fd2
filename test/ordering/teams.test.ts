import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { nativeKernels } from "../../eigen/kernels/choose.ts";
import { typescriptKernels } from "../../eigen/kernels/typescript/index.ts";
import { coarsen } from "../../eigen/ordering/dissection/coarsen.ts";
import { dissect } from "../../eigen/ordering/dissection/dissection.ts";
import { identity } from "../../eigen/ordering/graph.ts";
import { order } from "../../eigen/ordering/order.ts";
import { quotient } from "../../eigen/ordering/quotient.ts";
import { runGraph } from "../../eigen/ordering/run-graph.ts";
import { ticketsFor } from "../../eigen/ordering/runs.ts";
import { supervariables } from "../../eigen/ordering/supervariables.ts";
import { poolRunner } from "../../eigen/parallel/runner.ts";
import { soloTeam } from "../../eigen/parallel/team.ts";
import { orderJob } from "./job.js";
import { boxPairs, patternOf, widened } from "./patterns.ts";

const solo = soloTeam(typescriptKernels);

/** Draws the tickets last first, each with its own clone of the arguments, as if every one went to a new thread. */
function backwardsTeam(size) {
  const map = (task, args, count) =>
    Array.from({ length: count }, (_, k) =>
      structuredClone(task.run(structuredClone(args), count - 1 - k, solo)),
    ).reverse();
  return { ...solo, size, map };
}

/** Comparing long arrays entry by entry would take the test runner seconds. */
function digest(value) {
  const hashed = (_, part) => (ArrayBuffer.isView(part) ? createHash("sha1").update(part).digest("hex") : part);
  return JSON.stringify(value, hashed);
}

test.each([false, true])("dissection is the same for every team (bricks: %s)", (bricks) => {
  const hierarchy = coarsen(supervariables([patternOf(4080, boxPairs([15, 16, 17], bricks))], solo).graph);
  const expected = digest(dissect(hierarchy, solo));
  for (const size of [2, 5, 16]) expect(digest(dissect(hierarchy, backwardsTeam(size)))).toBe(expected);
});

test.runIf(nativeKernels().length).each([false, true])("C finds the same separators (bricks: %s)", (bricks) => {
  const couples = (a, b, [i, j]) => (a + 3 * b + i + 5 * j) % 7 > 0;
  for (const width of [1, 3]) {
    const pattern = patternOf(4080 * width, widened(boxPairs([15, 16, 17], bricks), width, couples));
    const [defined, found] = [solo, soloTeam(nativeKernels()[0])].map((team) => order([pattern], "dissection", team));
    expect(digest(found)).toBe(digest(defined));
  }
});

test("supervariables are the same for every team", () => {
  const couples = (a, b, [i, j]) => (a + 3 * b + i + 5 * j) % 7 > 0;
  const patterns = [patternOf(12_000, widened(boxPairs([10, 10, 12], true), 10, couples))];
  expect(digest(supervariables(patterns, backwardsTeam(3)))).toBe(digest(supervariables(patterns, solo)));
});

test("worker threads find the ordering that one thread does", async () => {
  const patterns = [patternOf(48_000, boxPairs([20, 20, 120], true))];
  const runner = await poolRunner(typescriptKernels, 2);
  try {
    const found = await runner.run(orderJob, { patterns, name: "auto" }, 2);
    expect(found.name).toBe("dissection");
    expect(digest(found)).toBe(digest(order(patterns, "auto", solo)));
  } finally {
    await runner.close();
  }
});

test("a quotient is the same when several tickets list it", () => {
  const size = 48_000;
  const graph = runGraph(
    [patternOf(size, boxPairs([20, 20, 120], true))],
    { count: size, groupOf: identity(size) },
    solo,
  );
  const pairs = { count: size / 2, groupOf: identity(size).map((v) => (7 * v) % (size / 2)) };
  expect(ticketsFor(graph, backwardsTeam(3))).toBeGreaterThan(1);
  expect(digest(quotient(graph, pairs, backwardsTeam(3)))).toBe(digest(quotient(graph, pairs, solo)));
});
