// Unknowns that are listed as translations and are none. The exports are CalculiX's own: fixtures/calculix/make.py.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadModel } from "../../src/model/load.ts";
import { inspectModel } from "../support/analyses.ts";
import { codesOf, fixture, labelsOf, load, save } from "./files.ts";

const exported = (name, ending) => fixture(`../calculix/${name}/${name}.${ending}`);
const deckOf = (name) => readFileSync(exported(name, "inp"), "utf8");
const sourceOf = (name, nodes?) => ({ stiffness: exported(name, "sti.gz"), mass: exported(name, "mas.gz"), nodes });
const inspect = async (name, nodes?) => inspectModel(await loadModel(sourceOf(name, nodes)), { jobs: 1 });
const findings = (result) => codesOf(result).filter((code) => code !== "indefinite-mass");

/** The first `count` nodes of a deck, as a table. */
const tableOf = (name, count) =>
  save(
    `${deckOf(name)
      .split("\n")
      .slice(1, count + 1)
      .join("\n")}\n`,
  );

/** The bar of 2 × 0.5 × 0.25 m and 2,000 kg, about its corner. */
const inertia = (a, b) => expect.closeTo((2000 * (a ** 2 + b ** 2)) / 3, 7);
const mass = expect.closeTo(2000, 7);
const BAR = { DX: mass, DY: mass, DZ: mass, DRX: inertia(0.5, 0.25), DRY: inertia(2, 0.25), DRZ: inertia(2, 0.5) };

test.each(["bricks", "bubbles", "rigid-named", "rigid-unnamed", "coupling"])(
  "with its deck, the bar of %s has its own mass and inertia",
  async (name) => {
    const result = await inspect(name, exported(name, "inp"));
    expect([result.totalMass, findings(result)]).toEqual([BAR, []]);
  },
);

test("beams that meet in a knot have their own mass", async () => {
  const result = await inspect("knot", exported("knot", "inp"));
  const beams = expect.closeTo(160, 8);
  expect([result.totalMass, findings(result)]).toMatchObject([{ DX: beams, DY: beams, DZ: beams }, []]);
});

test.each(["bubbles", "rigid-named", "rigid-unnamed", "coupling", "knot"])("without it, %s asks for it", async (name) =>
  expect((await inspect(name)).warnings).toContainEqual({
    code: "not-translations",
    message: expect.stringMatching(/--nodes/),
  }),
);

test("a plane element's change of thickness is no translation", async () => {
  const result = await inspect("plane", exported("plane", "inp"));
  expect([Object.keys(result.totalMass).slice(0, 3), findings(result)]).toEqual([["DX", "DY", "DRZ"], []]);
  expect(result.totalMass.DX).toBeCloseTo(6.6 * 0.1 * 8000, 6);
});

test("plain bricks need no deck", async () => expect(findings(await inspect("bricks"))).toEqual([]));

test("K tells bubbles from real nodes, so a table of nodes will do", async () => {
  const result = await inspect("bubbles", tableOf("bubbles", 12));
  expect([result.totalMass, findings(result)]).toEqual([BAR, []]);
});

test.each([11, 9, 6, 3])("a table of only %d real nodes loses no mass", async (count) => {
  const plain = await inspect("bricks", tableOf("bricks", count));
  expect([plain.totalMass.DX, findings(plain)]).toEqual([mass, ["nodes-missing", "missing-coordinates"]]);
  expect(findings(await inspect("bubbles", tableOf("bubbles", count)))).toContain("not-translations");
});

test("a plane holds a rigid body by its reference node, and not by where other nodes happen to lie", async () => {
  const held = async (name, plane) => {
    const model = await loadModel({ ...sourceOf(name, exported(name, "inp")), fix: [plane] });
    return Array.from(model.fixed, (equation) => labelsOf(model)[equation]).filter((label) => parseInt(label, 10) > 12);
  };
  expect(await held("rigid-named", "x=2")).toEqual(["20 DRX", "20 DRY", "20 DRZ", "21 DX", "21 DY", "21 DZ"]);
  expect([await held("rigid-named", "x=0"), await held("rigid-unnamed", "x=0")]).toEqual([[], []]);
});

test("CalculiX exports along the global axes, unless told not to", async () => {
  const turned = deckOf("bricks").replace("*STEP", "*TRANSFORM,NSET=END\n1,1,0,-1,1,0\n*STEP");
  const codes = async (deck) => codesOf(await loadModel(sourceOf("bricks", save(deck))));
  expect(await codes(turned)).toEqual([]);
  expect(await codes(turned.replace("STORAGE", "STORAGE, GLOBAL=NO"))).toEqual(["local-directions"]);
});

const ABAQUS = save("-1,1,-1,1,4.\n-1,2,-1,2,4.\n5,1,-1,1,1.\n5,1,5,1,2.\n");

test("Abaqus exports along the local axes", async () => {
  const model = await load({ stiffness: ABAQUS, nodes: save("*NODE\n5,1,2,3\n*TRANSFORM, NSET=A\n") });
  expect(codesOf(model)).toEqual(["local-directions"]);
});

test.each([undefined, save("node,component\n-1,DX\n-1,DY\n5,DX\n")])(
  "Abaqus's internal nodes have no directions",
  async (dofs) => expect(labelsOf(await load({ stiffness: ABAQUS, dofs }))).toEqual(["-1 6", "-1 6", "5 DX"]),
);
