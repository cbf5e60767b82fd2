// Each pair of equations carries one offset mass, so M has half rank until it is rounded.

import { describe, expect, test } from "vitest";
import { countModel, solveModel } from "../support/analyses.ts";
import { boxLaplacian, seeded } from "../support/matrices.ts";
import { addStrain, exported } from "../support/skew.ts";

const MASSES = 8;
const FAR = [0, 1e4];

function offsetMasses(digits) {
  const [random, m] = [seeded(1), []];
  for (let i = 0; i < 2 * MASSES; i += 2)
    addStrain(
      m,
      [
        [i, 1],
        [i + 1, 0.1 + random()],
      ],
      1 + random(),
    );
  return { ...exported({ size: 2 * MASSES, k: boxLaplacian(2 * MASSES).entries, m }, { digits }), autoFix: false };
}

const solved = async (digits, request) => (await solveModel(offsetMasses(digits), request, { jobs: 1 })).result;

describe.each([5, 7])("with %d digits", (digits) => {
  const warning = { code: "massless-modes", message: expect.stringMatching(/only 8 modes.*from mode 9 on/) };

  test("a band says which of its modes are the rounding's", async () => {
    expect((await solved(digits, { band: FAR })).warnings).toContainEqual(warning);
  });

  test.each([MASSES + 1, 2 * MASSES])("the %d lowest say so too, or leave them out", async (lowest) => {
    const { modes, warnings } = await solved(digits, { lowest });
    expect(warnings.filter(({ code }) => code === warning.code)).toEqual(modes.length > MASSES ? [warning] : []);
  });

  test("so does a count", async () => {
    expect((await countModel(offsetMasses(digits), FAR)).warnings).toEqual([warning]);
  });

  test("the real modes come without a warning", async () => {
    const { modes, warnings } = await solved(digits, { lowest: MASSES });
    const count = await countModel(offsetMasses(digits), [0, 2 * modes[MASSES - 1].frequencyHz]);
    expect([warnings, count.warnings, count.bands[0].count]).toEqual([[], [], MASSES]);
  });
});
