// Rounding makes a combination of two constraints independent of them, and it then locks a real motion.

import { describe, expect, test } from "vitest";
import { buckleModel, countModel, solveModel } from "../support/analyses.ts";
import { seeded } from "../support/matrices.ts";
import { addStrain, exported } from "../support/skew.ts";

const SIZE = 20;

/** A clamped beam with three ties. The third is a combination of the others, but for `apart` of one coefficient. */
function tiedBeam(seed, digits, apart = 0) {
  const [random, k] = [seeded(seed), []];
  for (let at = 0; at < SIZE; at += 2) {
    const free = (terms) => terms.filter(([i]) => i >= 0);
    addStrain(
      k,
      free([
        [at - 1, -1],
        [at + 1, 1],
      ]),
      1,
    );
    addStrain(
      k,
      free([
        [at - 2, 2],
        [at - 1, 1],
        [at, -2],
        [at + 1, 1],
      ]),
      3,
    );
  }
  const [a, b, c, d, p, q] = Array.from({ length: 6 }, () => 0.2 + random());
  k.push([SIZE, 4, a], [SIZE, 8, -b], [SIZE + 1, 8, c], [SIZE + 1, 12, d]);
  k.push([SIZE + 2, 4, p * a * (1 + apart)], [SIZE + 2, 8, q * c - p * b], [SIZE + 2, 12, q * d]);
  const m = Array.from({ length: SIZE }, (_, i) => [i, i, 1]);
  return { ...exported({ size: SIZE + 3, k, m }, { digits }), autoFix: false };
}

test.each([1, 2, 3, 4])("four decimals leave a constraint four digits, whatever K has, seed %d", async (seed) => {
  const count = (apart) => {
    const model = tiedBeam(seed, 17, apart);
    model.stiffness.values.set(model.stiffness.values.map((value) => Number(value.toFixed(4))));
    const precision = { ...model.precision, stiffness: { kind: "decimals", digits: 14, finestUnit: 1e-4 } };
    return countModel({ ...model, precision }, [0, 100], { jobs: 1 });
  };
  await expect(count(0)).rejects.toMatchObject({ code: "redundant-constraint" });
  expect((await count(0.05)).bands[0].count).toBe(SIZE - 3);
});

describe.each([5, 6, 7, "single"])("with the digits %s", (digits) => {
  test.each([1, 2, 3, 4])("a combination of constraints is refused, seed %d", async (seed) => {
    const refusal = { code: "redundant-constraint", message: expect.stringMatching(/equation 2[123] .*--auto-fix/) };
    await expect(solveModel(tiedBeam(seed, digits), { lowest: 2 }, { jobs: 1 })).rejects.toMatchObject(refusal);
    await expect(countModel(tiedBeam(seed, digits), [0, 1], { jobs: 1 })).rejects.toMatchObject(refusal);
    await expect(buckleModel(tiedBeam(seed, digits), { lowest: 1 }, { jobs: 1 })).rejects.toMatchObject(refusal);
  });

  test.each([1, 2, 3, 4])("a constraint that differs from it by 1 %% is kept, seed %d", async (seed) => {
    const { bands } = await countModel(tiedBeam(seed, digits, 0.01), [0, 100], { jobs: 1 });
    expect(bands[0].count).toBe(SIZE - 3);
  });
});
