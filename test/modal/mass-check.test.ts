// M falls into interleaved chains, which K joins. A chain of n masses 1, coupled by c, has the eigenvalues
// 1 + 2c cos(jπ / (n + 1)), so it is indefinite from just above c = 1/2 on.

import { expect, test } from "vitest";
import { groupMass, MOST_GROUPS } from "../../eigen/sparse/mass-groups.ts";
import { countModel, solveModel } from "../support/analyses.ts";
import { boxLaplacian } from "../support/matrices.ts";
import { modelOf } from "../support/models.ts";

const box = boxLaplacian(9, 8, 5);
const [SOUND, SPOILED] = [0.498, 0.53];

async function warningsOf(couplings) {
  const step = couplings.length;
  const entries = Array.from({ length: box.size }, (_, i) => [
    [i, i, 1],
    ...(i >= step ? [[i, i - step, couplings[i % step]]] : []),
  ]).flat();
  return (await countModel(modelOf(box, { size: box.size, entries }), [0, 0.1])).warnings;
}

function negativesOf(length) {
  const angles = Array.from({ length }, (_, j) => ((j + 1) * Math.PI) / (length + 1));
  return angles.filter((angle) => 1 + 2 * SPOILED * Math.cos(angle) < 0).length;
}

/** The equations that a warning names, from 0, and their number with those that it only counts. */
function culpritsOf([{ code, message }]) {
  expect(code).toBe("indefinite-mass");
  const named = [...message.matchAll(/equation (\d+)/g)].map((match) => match[1] - 1);
  return { named, count: named.length + Number(message.match(/(\d+) more/)?.[1] ?? 0) };
}

test.each([1, 3, 9])("negative mass is found in any one of %d parts", async (parts) => {
  const sound = Array.from({ length: parts }, (_, part) => SOUND + part / 1e4);
  expect(await warningsOf(sound)).toEqual([]);
  for (let part = 0; part < parts; part++) {
    const { named, count } = culpritsOf(await warningsOf(sound.with(part, SPOILED)));
    expect(new Set(named.map((equation) => equation % parts))).toEqual(new Set([part]));
    expect(count).toBe(negativesOf(box.size / parts));
  }
});

test("parts that are copies of each other all count", async () => {
  expect(culpritsOf(await warningsOf([SPOILED, SPOILED, SPOILED])).count).toBe(3 * negativesOf(box.size / 3));
});

test("stored zeros neither join parts nor hide that one differs from another", async () => {
  const entries = Array.from({ length: box.size }, (_, i) => [
    [i, i, 1],
    ...(i >= 1 ? [[i, i - 1, 0]] : []),
    ...(i >= 3 ? [[i, i - 3, i % 3 === 2 ? SPOILED : SOUND]] : []),
  ]).flat();
  const model = modelOf(box, { size: box.size, entries });
  expect([...groupMass(model.mass).subarray(0, 6)]).toEqual([1, 1 + MOST_GROUPS, 2, 1, 1 + MOST_GROUPS, 2]);
  expect(culpritsOf((await solveModel(model, { lowest: 2 })).result.warnings).count).toBe(negativesOf(box.size / 3));
});

/** The box with unit masses, but for a first pair of equations that holds `left` in every entry. */
function withRemainder(left, penalty = 0) {
  const entries = Array.from({ length: box.size }, (_, i) => [i, i, i < 2 ? left : 1]);
  const stiffness = { ...box, entries: [...box.entries, [0, 0, penalty], [1, 1, penalty]] };
  return modelOf(stiffness, { size: box.size, entries: [...entries, [1, 0, left]] }, { digits: 14 });
}

test("what cancellation leaves of a zero mass is not negative mass", async () => {
  const { bands, warnings } = await countModel(withRemainder(-6e-17), [0, 10]);
  expect([bands[0].count, warnings]).toEqual([box.size - 2, []]);
});

test.each([0, 1e20])("a small negative mass is still found, with a penalty of %d on it", async (penalty) => {
  expect(culpritsOf((await countModel(withRemainder(-1e-11, penalty), [0, 0.1])).warnings).count).toBe(1);
});
