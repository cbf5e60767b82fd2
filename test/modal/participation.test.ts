// Effective masses where the mass on supports takes part.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { loadModel } from "../../src/model/load.ts";
import { solveModel } from "../support/analyses.ts";
import { modelOf } from "../support/models.ts";

const fixture = (name) => fileURLToPath(new URL(`../fixtures/code-aster/${name}`, import.meta.url));

test("whole gives Code_Aster's own values, from its export with multipliers", async () => {
  const answers = JSON.parse(readFileSync(fixture("answers.json"), "utf8"));
  const model = await loadModel({
    stiffness: fixture("K.mtx.gz"),
    mass: fixture("M.mtx.gz"),
    dofs: fixture("dofs.csv"),
  });
  const { result } = await solveModel(model, { lowest: 6 }, { participation: "whole", normalize: "max" });
  const fields = { MASS_EFFE: "effectiveMass", FACT_PARTICI: "participation", MASS_EFFE_UN: "effectiveMassFraction" };
  expect(result.warnings).toEqual([]);
  for (const [name, field] of Object.entries(fields)) {
    for (const direction of ["DX", "DY", "DZ"]) {
      const ratios = answers[`${name}_${direction}`].map((value, at) => result.modes[at][field][direction] / value);
      expect(ratios, `${name}_${direction}`).toEqual(new Array(6).fill(expect.closeTo(1, 7)));
    }
  }
});

/** One bar of 6 kg, held at its first node. The free end has 2 kg, and 1 kg couples it to the support. */
const bar = (first, multiplier = 0) => [
  [first, -1, multiplier],
  [-1, 1, 0],
  [multiplier, 0, 0],
];

test.each([
  ["--fix", bar(1), [0]],
  ["a penalty", bar(1e20), []],
  ["a multiplier", bar(1, 1), []],
])("mass that couples to %s takes part in the whole", async (_, k, fixed) => {
  const m = [
    [2, 1, 0],
    [1, 2, 0],
    [0, 0, 0],
  ];
  const dofs = [1, 2, 3].map((node) => [node, "DX"]);
  for (const [participation, mass, fraction] of [
    ["free", 2, 1],
    ["whole", 4.5, 0.75],
  ]) {
    const { result } = await solveModel(modelOf(k, m, { dofs, fixed }), { lowest: 1 }, { participation });
    const { effectiveMass, effectiveMassFraction } = result.modes[0];
    expect([effectiveMass.DX, effectiveMassFraction.DX]).toEqual([
      expect.closeTo(mass, 9),
      expect.closeTo(fraction, 9),
    ]);
  }
});
