import { afterAll, expect, test } from "vitest";
import { typescriptKernels } from "../../eigen/kernels/typescript/index.ts";
import { poolRunner } from "../../eigen/parallel/runner.ts";
import { dependentJob } from "./jobs.js";

const runner = await poolRunner(typescriptKernels, 6);
afterAll(() => runner.close());

test("a ticket waits for those that it names and for no others, in two teams at once", async () => {
  for (const seen of await Promise.all([0, 1].map(() => runner.run(dependentJob, {}, 3))))
    expect(seen.slice(2)).toEqual([
      [0, 1, 0, 0],
      [1, 1, 1, 0],
    ]);
});
