// --auto-fix, each fault against the model without it.

import { describe, expect, test } from "vitest";
import { entryError } from "../../eigen/sparse/precision.ts";
import { toHertz } from "../../src/modes/hertz.ts";
import { buckleModel, countModel, factorizeModel, solveModel, withPreparedRun } from "../support/analyses.ts";
import { seeded } from "../support/matrices.ts";
import { addStrain, along, axesOf, exported, shell } from "../support/skew.ts";

const SKEW = axesOf(0.7, 1.1);
const NOTHING = { held: [], dropped: [] };
const range = (count) => Array.from({ length: count }, (_, i) => i);
const fixesOf = (model, purpose = "solve") => withPreparedRun(model, { jobs: 1 }, purpose, async (s) => s.autoFixed);
const plain = (structure) => ({ ...exported(structure), autoFix: false });
const spring = (k, i, j, stiffness) => addStrain(k, [[i, 1], ...(j < 0 ? [] : [[j, -1]])], stiffness);

async function modesOf(model, lowest = 4) {
  const { modes, verification } = (await solveModel(model, { lowest }, { jobs: 1 })).result;
  expect(verification.failures).toEqual([]);
  return modes;
}

/** The eigenvalues agree to what rounding moves them by, where no Kᵢᵢ / Mᵢᵢ exceeds 100. */
async function expectRepair(faulty, sound, how, held, dropped) {
  const fixes = await fixesOf(exported(faulty, how));
  expect([fixes.held.length, fixes.dropped.length]).toEqual([held, dropped]);
  const model = exported(faulty, how);
  const [found, wanted] = [await modesOf(model), await modesOf(plain(sound))];
  for (const [at, { eigenvalue }] of wanted.entries())
    expect(Math.abs(found[at].eigenvalue - eigenvalue)).toBeLessThan(1e-9 + 100 * entryError(model.precision.mass));
}

function chain(size, free = false) {
  const [random, k] = [seeded(size), []];
  for (let i = free ? 1 : 0; i < size; i++) spring(k, i, i - 1, 10 + random());
  return { size, k, m: range(size).map((i) => [i, i, 1 + random()]) };
}

function constrained(structure, rows, double = false) {
  const k = [...structure.k];
  let { size } = structure;
  for (const row of rows) {
    for (const c of double ? [size, size + 1] : [size]) for (const [i, b] of row) k.push([c, i, b]);
    if (double) spring(k, size, size + 1, -3);
    size += double ? 2 : 1;
  }
  return { ...structure, size, k, dofs: undefined };
}

/** With a massless truss beside it, every node joined to the four before. */
function withLoosePart(structure, nodes) {
  const [random, k] = [seeded(nodes), [...structure.k]];
  const places = range(nodes).map(() => range(3).map(random));
  for (const a of range(nodes)) {
    for (let b = Math.max(0, a - 4); b < a; b++) {
      const axis = places[a].map((value, c) => value - places[b][c]);
      addStrain(k, [...along(structure.size + 3 * a, axis), ...along(structure.size + 3 * b, axis, -1)], 7);
    }
  }
  return { ...structure, size: structure.size + 3 * nodes, k, dofs: undefined };
}

/** A clamped beam whose only mass is at its tip. */
function masslessCantilever(elements) {
  const k = [];
  for (let at = 0; at < 2 * elements; at += 2) {
    const [shear, bending] = [
      [-1, -0.5, 1, -0.5],
      [0, -1, 0, 1],
    ].map((g) => g.map((b, i) => [at + i, b]));
    addStrain(k, shear, 12 * Math.PI);
    addStrain(k, bending, Math.PI);
  }
  return { size: 2 * elements + 2, k, m: [[2 * elements, 2 * elements, 1]], fixed: [0, 1] };
}

const EXPORTS = [17, 14, 10, 8, 6, "single"].flatMap((digits) => [0, 1].map((seed) => ({ digits, seed })));

describe.each(EXPORTS)("$digits digits, shuffle $seed", (how) => {
  test.each([0, 0.1])("the drilling rotations of a flat shell, with a rotary inertia of %d", async (rotaryInertia) => {
    for (const axes of [SKEW, axesOf(0.3, 0.002), axesOf(1e-5, 0.8)]) {
      const sound = shell(6, axes, { rotaryInertia, drilling: 1 });
      await expectRepair(shell(6, axes, { rotaryInertia }), sound, how, 36, 0);
    }
  });

  test("a massless node at the end of a bar, on a free model", async () => {
    const faulty = { ...chain(9, true), size: 12 };
    addStrain(faulty.k, [[4, -1], ...along(9, SKEW[2])], 8);
    await expectRepair(faulty, chain(9, true), how, 2, 0);
  });

  test.each([5, 60])("a massless loose part of %d nodes", (nodes) =>
    expectRepair(withLoosePart(chain(9), nodes), chain(9), how, 6, 0),
  );

  test("a massless part that hangs from one bar", async () => {
    const faulty = withLoosePart(chain(9), 5);
    addStrain(faulty.k, [[4, -1], ...along(9, SKEW[2])], 8);
    await expectRepair(faulty, chain(9), how, 5, 0);
  });

  test("hundreds of constraints that are combinations of others, beside a loose part", async () => {
    const random = seeded(5);
    const rows = range(40).map((c) => range(3).map((i) => [2 * c + i, 1 + random()]));
    const times = (row, factor) => row.map(([i, b]) => [i, factor * b]);
    const repeats = range(200).map((c) => range(1 + (c % 3)).flatMap(() => times(random.pick(rows), 1 + random())));
    const faulty = withLoosePart(constrained(chain(100), [...rows, ...repeats]), 5);
    await expectRepair(faulty, constrained(chain(100), rows), how, 6, 200);
  });

  test("a motion that only a constraint holds is not held", async () => {
    const structure = { ...chain(9), size: 12 };
    addStrain(structure.k, [[4, -1], ...along(9, SKEW[2])], 8);
    const rows = [along(9, SKEW[0]), [[2, 1], ...along(9, SKEW[1])]];
    expect(await fixesOf(exported(constrained(structure, rows), how))).toEqual(NOTHING);
    const bare = constrained(
      { ...chain(9), size: 12 },
      SKEW.map((axis, i) => [[i, 1], ...along(9, axis)]),
    );
    expect(await fixesOf(exported(bare, how))).toEqual(NOTHING);
  });

  test.each([30, 100, 1000, 10000])("a massless cantilever of %d elements is not held", async (elements) => {
    expect(await fixesOf(exported(masslessCantilever(elements), how))).toEqual(NOTHING);
  });

  test.each([1e4, 1e8, 1e12, 1e16])("a link that is %d times stiffer is not held", async (ratio) => {
    for (const isMassless of [false, true]) {
      const { size, k, m } = chain(9);
      spring(k, 4, 5, 10 * ratio);
      const mass = m.filter(([i]) => !isMassless || (i !== 4 && i !== 5));
      expect(await fixesOf(exported({ size, k, m: mass }, how))).toEqual(NOTHING);
    }
  });

  test("a soft spring, a token inertia, an offset mass and a negative stiffness are not held", async () => {
    const soft = 100 * entryError(exported(chain(2), how).precision.stiffness);
    const [token, offset] = [shell(3, SKEW), shell(3, SKEW, { drilling: 1 })];
    for (let at = 3; at < token.size; at += 6) addStrain(token.m, along(at, SKEW[2]), 1e-20);
    offset.m = range(9).flatMap((node) => {
      const m = [];
      addStrain(m, [...along(6 * node, SKEW[0]), ...along(6 * node + 3, SKEW[2], 0.3)], 5);
      return m;
    });
    for (const sound of [shell(3, SKEW, { drilling: soft }), shell(3, SKEW, { drilling: -0.01 }), token, offset])
      expect(await fixesOf(exported(sound, how))).toEqual(NOTHING);
  });

  test("buckling holds only what G vanishes on too", async () => {
    const loaded = (structure) => {
      const m = [];
      for (let at = 6; at < structure.size; at += 6)
        addStrain(m, [...along(at, SKEW[2]), ...along(at - 6, SKEW[2], -1)], at % 18 ? -1 : 0.5);
      return { ...structure, m };
    };
    const factorOf = async (model) => (await buckleModel(model, { lowest: 1 })).result.modes[0].eigenvalue;
    const model = exported(withLoosePart(loaded(shell(3, SKEW)), 5), how);
    const ratio = (await factorOf(model)) / (await factorOf(plain(loaded(shell(3, SKEW, { drilling: 1 })))));
    expect(Math.abs(ratio - 1)).toBeLessThan(1e-9 + 100 * entryError(model.precision.stiffness));
    const twisted = loaded(shell(3, SKEW));
    twisted.m.push(...along(3, SKEW[2]).map(([i, b]) => [i, 12, b]));
    expect((await fixesOf(exported(twisted, how), "buckle")).held).toHaveLength(8);
  });
});

const tie = (i, j) => [
  [i, 1],
  [j, -1],
];

test.each([false, true])("a loop of ties, and a constraint on a support; double: %s", async (double) => {
  const rows = [tie(2, 4), tie(4, 6)];
  const held = { ...chain(12), fixed: [9] };
  const faulty = constrained(held, [...rows, tie(6, 2), [[9, 1]]], double);
  await expectRepair(faulty, constrained(held, rows), {}, 0, double ? 4 : 2);
});

test("constraints that differ by little, or that are springs, stay", async () => {
  const close = constrained(chain(9), [
    tie(2, 4),
    [
      [2, 1],
      [4, -1 - 1e-8],
    ],
  ]);
  const soft = constrained(chain(9), [tie(2, 4), tie(2, 4)]);
  soft.k.push([9, 9, -0.1], [10, 10, -0.1]);
  for (const structure of [close, soft]) expect(await fixesOf(exported(structure))).toEqual(NOTHING);
});

test("holding an equation with mass leaves the effective masses as they are", async () => {
  const found = await modesOf(exported(shell(4, SKEW, { rotaryInertia: 0.5 })));
  const wanted = await modesOf(plain(shell(4, SKEW, { rotaryInertia: 0.5, drilling: 1 })));
  for (const [at, { effectiveMass }] of wanted.entries())
    for (const [name, mass] of Object.entries(effectiveMass))
      expect(found[at].effectiveMass[name]).toBeCloseTo(mass, 6);
});

test("counts and factorizations on workers, and a warning that stays short", async () => {
  const [, , third, fourth] = await modesOf(plain(shell(20, SKEW, { drilling: 1 })));
  const between = (third.eigenvalue + fourth.eigenvalue) / 2;
  const faulty = () => exported(withLoosePart(shell(20, SKEW), 30));
  const { bands, warnings } = await countModel(faulty(), [0, toHertz(between)], { jobs: 2 });
  expect(bands[0].count).toBe(3);
  expect(warnings).toEqual([{ code: "held-motions", message: expect.stringMatching(/406 motions.* and 386 more/) }]);
  expect((await factorizeModel(faulty(), between)).inertia).toMatchObject({ negative: 3, zero: 0 });
});

test("without the option the model is refused", async () => {
  await expect(modesOf(plain(shell(3, SKEW)))).rejects.toMatchObject({ code: "mechanism" });
});
