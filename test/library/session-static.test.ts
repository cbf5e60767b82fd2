// A session's static solve must answer and refuse as the function does, whatever it has kept.

import { expect, test } from "vitest";
import { open, solveStatic } from "../../src/index.ts";
import { boxLaplacian } from "../support/matrices.ts";

const triplets = (size, entries) => {
  const [rows, columns, values] = [0, 1, 2].map((field) => entries.map((entry) => entry[field]));
  return { size, rows, columns, values };
};

const { size: SIZE, entries: LAPLACIAN } = boxLaplacian(23, 19);
const MEMBRANE = LAPLACIAN.map(([i, j, value]) => [i, j, Math.PI * value]);
const BOTH_TRIANGLES = [...MEMBRANE, ...MEMBRANE.filter(([i, j]) => i !== j).map(([i, j, value]) => [j, i, value])];

function modelOf(entries, size = SIZE, massive = size) {
  const masses = Array.from({ length: massive }, (_, i) => [i, i, 1 + Math.sin(i) / 3]);
  return { stiffness: triplets(size, entries), mass: triplets(size, masses) };
}

const load = (seed, size = SIZE) => Float64Array.from({ length: size }, (_, i) => (i < SIZE ? Math.cos(seed * i) : 0));

/** Returns the stages that the session went through. */
async function expectAsFunction(session, { mass: _, autoFix: _fix, ...model }, loads, options = {}) {
  const own = await session.solveStatic(loads, options);
  const fresh = await solveStatic(model, loads, options);
  expect(Object.keys(own.result)).toEqual(Object.keys(fresh.result));
  const { solver, warnings, negativePivots } = fresh.result;
  expect(own.result).toMatchObject({ solver, warnings, negativePivots, verification: { passed: true } });
  expect(own.result.verification.maxUncertaintyPercent).toBeCloseTo(fresh.result.verification.maxUncertaintyPercent, 9);
  const valuesOf = ({ displacements, reactions = [] }) => [...displacements, ...reactions].flatMap((x) => [...x]);
  expect(valuesOf(own)).toEqual(valuesOf(fresh).map((value) => expect.closeTo(value, 9)));
  return Object.keys(own.result.run.stageSeconds).join(" ");
}

test("an unsymmetric K is solved whole", async () => {
  const entries = BOTH_TRIANGLES.map(([i, j, value]) => [i, j, i > j && i % 3 ? 0.7 * value : value]);
  const model = { ...modelOf(entries), components: ["DX"], fix: ["1-5"] };
  const session = await open(model);
  await expectAsFunction(session, model, [load(1), load(2)]);
  await expect(session.solveStatic([load(1)], { solver: "cg" })).rejects.toMatchObject({ code: "unsymmetric" });
  await session.close();
});

test("a load on a unit row prescribes its displacement, and one on a cleared row is refused", async () => {
  const unit = modelOf([...MEMBRANE.filter(([i, j]) => i !== 7 && j !== 7), [7, 7, 1]]);
  const session = await open(unit);
  await expectAsFunction(session, unit, [load(1)]);
  const cleared = modelOf([...BOTH_TRIANGLES.filter(([i]) => i !== 7), [7, 7, 1]]);
  await session.update({ stiffness: cleared.stiffness });
  await expect(session.solveStatic([load(1)])).rejects.toMatchObject({ code: "loaded-support" });
  const unloaded = [load(1).fill(0, 7, 8)];
  const [wanted] = (await solveStatic({ stiffness: cleared.stiffness }, unloaded)).displacements;
  const [found] = (await session.solveStatic(unloaded)).displacements;
  expect([...found]).toEqual(Array.from(wanted, (value) => expect.closeTo(value, 9)));
  const kept = await open({ ...cleared, supports: "keep" });
  await expectAsFunction(kept, cleared, [load(1)]);
  await Promise.all([session.close(), kept.close()]);
});
