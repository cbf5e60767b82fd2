import { expect, test } from "vitest";
import { budgetsFor, withResidentFactor } from "../../src/run/budget.ts";
import { demandOf } from "../../src/run/start.ts";
import { solveModel, withPreparedRun } from "../support/analyses.ts";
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

test.each([20, 150])(
  "%d modes are the same in every way that fits less memory than those before it",
  async (lowest) => {
    const box = boxLaplacian(22, 21, 20);
    const model = () => modelOf(box, unitMass(box.size));
    const options = { jobs: 1, shapes: false };
    const budgets = await withPreparedRun(model(), options, "solve", async (prepared) => [
      ...budgetsFor(demandOf(prepared, lowest), options),
    ]);
    const reached = budgets.filter(({ bytes }, at) => budgets.slice(0, at).every((earlier) => earlier.bytes > bytes));
    expect(reached.some(({ storage, lowMemory }) => storage.kind === "disk" && !lowMemory)).toBe(lowest > 20);
    for (const { bytes, storage, settings } of reached) {
      const { result } = await solveModel(model(), { lowest }, { ...options, memory: bytes });
      expect(result.modes.map((mode) => mode.eigenvalue)).toEqual(
        box.eigenvalues.slice(0, lowest).map((value) => expect.closeTo(value, 10)),
      );
      expect([result.verification.passed, result.run.factorOnDisk]).toEqual([true, storage.kind === "disk"]);
      if (lowest <= settings.modesPerShift) expect(result.run.factorizations).toBeLessThanOrEqual(2);
    }
  },
);

test("a factor on disk keeps more in memory as the limit rises, within that limit, and gives the same modes", async () => {
  const box = boxLaplacian(34, 33, 32);
  const model = () => modelOf(box, unitMass(box.size));
  const options = { jobs: 1, shapes: false };
  const demand = await withPreparedRun(model(), options, "solve", async (prepared) => demandOf(prepared, 4));
  const budgets = [...budgetsFor(demand, options)];
  const firstOnDisk = budgets.findIndex(({ storage }) => storage.kind === "disk");
  const [inMemory, onDisk] = budgets.slice(firstOnDisk - 1);
  const limits = [0, 0.99].map((share) => Math.floor(onDisk.bytes + share * (inMemory.bytes - onDisk.bytes)));
  const fitted = limits.map((memory) => withResidentFactor(onDisk, { ...demand, memory }));
  expect(fitted.map(({ storage }) => Math.sign(storage.residentShare))).toEqual([0, 1]);
  expect(fitted.filter(({ bytes }, at) => bytes > limits[at])).toEqual([]);
  const results = [];
  for (const memory of limits) results.push((await solveModel(model(), { lowest: 4 }, { ...options, memory })).result);
  for (const { modes, run } of results) expect([modes, run.factorOnDisk]).toEqual([results[0].modes, true]);
});
