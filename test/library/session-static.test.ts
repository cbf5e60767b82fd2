// A session's static solve must answer and refuse as the function does, whatever it has kept.

import { expect, test } from "vitest";
import { open, solve, solveStatic } from "../../src/index.ts";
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

const ALL = "ordering factorizing solving";
const FACTORIZED = "factorizing solving";
const SOLVED = "solving";

const stiffened = (entries, by) => entries.map(([i, j, value]) => [i, j, i === j ? by * value : value]);

test.each([{}, { jobs: 2 }])("new loads take no factorization, and an update no ordering, with %j", async (options) => {
  const model = { ...modelOf(MEMBRANE), components: ["DX"], fix: ["1-5"], digits: 7 };
  const session = await open(model, options);
  const many = Array.from({ length: 11 }, (_, at) => load(at + 2));
  expect(await expectAsFunction(session, model, [load(1)])).toBe(ALL);
  expect(await expectAsFunction(session, model, many)).toBe(SOLVED);
  expect(await expectAsFunction(session, model, [load(3)], { jobs: 1 })).toBe(SOLVED);
  const stiffer = { ...model, ...modelOf(stiffened(MEMBRANE, 1.1)) };
  await session.update({ stiffness: stiffer.stiffness });
  expect(await expectAsFunction(session, stiffer, [load(1)])).toBe(FACTORIZED);
  expect(await expectAsFunction(session, stiffer, [load(2)])).toBe(SOLVED);
  expect(await expectAsFunction(session, stiffer, [load(2)], { kernels: "js", ordering: "rcm" })).toBe(ALL);
  expect(await expectAsFunction(session, stiffer, [load(2)], { solver: "skyline" })).toBe(ALL);
  const linked = { ...model, ...modelOf([...MEMBRANE, [400, 9, -0.1]]) };
  await session.update({ stiffness: linked.stiffness });
  expect(await expectAsFunction(session, linked, [load(1)], { ordering: "rcm" })).toBe(ALL);
  await session.close();
});

const MULTIPLIER = [
  [SIZE, 3, 1],
  [SIZE, 200, -1],
];

test.each([
  ["a plain model", modelOf(MEMBRANE), FACTORIZED],
  ["massless equations", modelOf(MEMBRANE, SIZE, 300), FACTORIZED],
  ["a multiplier", modelOf([...MEMBRANE, ...MULTIPLIER], SIZE + 1, SIZE), FACTORIZED],
  ["an empty equation", modelOf(MEMBRANE, SIZE + 1, SIZE), FACTORIZED],
  ["a mass without stiffness", modelOf(MEMBRANE, SIZE + 1), ALL],
])("static loads between modal questions keep the modes, for %s", async (_, model, stages) => {
  const { size } = model.stiffness;
  const session = await open(model, { jobs: 2 });
  const { modes } = (await session.solve({ lowest: 6 })).result;
  expect(await expectAsFunction(session, model, [load(1, size)])).toBe(stages);
  expect((await session.solve({ lowest: 6 })).result).toMatchObject({ modes, run: { factorizations: 0, solves: 0 } });
  expect(await expectAsFunction(session, model, [load(2, size)])).toBe(SOLVED);
  expect((await session.solve({ lowest: 30 })).result.verification).toMatchObject({ passed: true, found: 30 });
  expect(await expectAsFunction(session, model, [load(3, size)])).toBe(FACTORIZED);
  await session.close();
});

async function expectRefusal(session, { stiffness }, loads, options = {}) {
  const { code, message } = await solveStatic({ stiffness }, loads, options).catch((error) => error);
  expect(code).toBe("singular");
  await expect(session.solveStatic(loads, options)).rejects.toMatchObject({ code, message });
}

test("what the function refuses is refused at every call, also where autoFix holds it for the modes", async () => {
  const loose = [
    [SIZE, SIZE, 0.3],
    [SIZE + 1, SIZE, -0.3],
    [SIZE + 1, SIZE + 1, 0.3],
  ];
  for (const massive of [SIZE + 2, SIZE]) {
    const model = modelOf([...MEMBRANE, ...loose], SIZE + 2, massive);
    const session = await open({ ...model, autoFix: true });
    expect((await session.solve({ lowest: 3 })).result.verification.passed).toBe(true);
    for (const seed of [1, 2])
      await expect(session.solveStatic([load(seed, SIZE + 2)])).rejects.toMatchObject({ code: "singular" });
    await session.close();
  }
  const model = modelOf(MEMBRANE, SIZE + 1);
  const session = await open(model);
  await expectAsFunction(session, model, [load(1, SIZE + 1)]);
  await expectRefusal(session, model, [load(1, SIZE + 1).fill(1)]);
  await expectRefusal(session, model, [load(1, SIZE + 1)], { maxLostDigits: 0.01 });
  await expectAsFunction(session, model, [load(2, SIZE + 1)]);
  await session.close();
});

test("a factor that passed by its pivots alone is still searched for a free motion", async () => {
  const almostLoose = [
    [SIZE, SIZE, 1],
    [SIZE + 1, SIZE, -1],
    [SIZE + 1, SIZE + 1, 1 + 2 ** -51],
  ];
  const model = modelOf([...MEMBRANE, ...almostLoose], SIZE + 2);
  const session = await open(model);
  await expectAsFunction(session, model, [load(1, SIZE + 2)], { maxLostDigits: 16 });
  await expectRefusal(session, model, [load(1, SIZE + 2)]);
  await session.close();
});

test("a session without a mass solves static loads, and has modes once it is given one", async () => {
  const { stiffness, mass } = modelOf(MEMBRANE);
  const session = await open({ stiffness });
  expect(await expectAsFunction(session, { stiffness }, [load(1)])).toBe(ALL);
  const { code, message } = await solve({ stiffness }, { lowest: 2 }).catch((error) => error);
  await expect(session.solve({ lowest: 2 })).rejects.toMatchObject({ code, message });
  expect(await expectAsFunction(session, { stiffness }, [load(2)])).toBe(SOLVED);
  await session.update({ mass });
  expect((await session.solve({ lowest: 2 })).result.verification.passed).toBe(true);
  await session.close();
});
