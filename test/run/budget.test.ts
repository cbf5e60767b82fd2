import { expect, test } from "vitest";
import { budgetsFor } from "../../src/run/budget.ts";
import { demandOf } from "../../src/run/start.ts";
import { withPreparedRun } from "../support/analyses.ts";
import { boxLaplacian } from "../support/matrices.ts";
import { modelOf, unitMass } from "../support/models.ts";

test("where factorizing is costly, a factor in memory may start above the modes, and one on disk never does", async () => {
  const box = boxLaplacian(8, 8, 8);
  const budgets = await withPreparedRun(modelOf(box, unitMass(box.size)), { jobs: 1 }, "solve", async (prepared) => {
    const { analysis, pencil } = prepared.setup.problem;
    const problem = { pencil, analysis: { ...analysis, factorFlops: 1e4 * analysis.factorEntries } };
    return [...budgetsFor({ ...demandOf(prepared, 20), problem, mayStartAbove: true }, {})];
  });
  const startsAbove = (kind) =>
    new Set(budgets.filter(({ storage }) => storage.kind === kind).map(({ firstShiftModes }) => firstShiftModes > 0));
  expect(startsAbove("memory")).toEqual(new Set([true, false]));
  expect(startsAbove("disk")).toEqual(new Set([false]));
});
