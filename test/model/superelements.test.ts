// A Craig-Bampton bar against the bar that it was reduced from.

import { describe, expect, test } from "vitest";
import { solve, spectrum } from "../../src/index.ts";
import { workFolder } from "../cli/process.ts";
import { codesOf } from "../formats/files.ts";
import * as write from "../formats/writers.ts";
import { dot, zeros } from "../support/matrices.ts";
import { asArrays } from "../support/meshes.ts";
import { addSpring, blockDiagonal } from "../support/models.ts";

const folder = workFolder();

const ELEMENTS = 8;
const TOTAL_MASS = 6 * Math.PI * ELEMENTS;
const near = (value, digits = 8) => expect.closeTo(value, digits - Math.log10(Math.abs(value) || 1));

/** Free, with consistent mass. */
function bar() {
  const k = zeros(ELEMENTS + 1);
  const m = zeros(ELEMENTS + 1);
  for (let i = 0; i < ELEMENTS; i++) {
    addSpring(k, i, i + 1, 1e5 * Math.E);
    for (const a of [i, i + 1]) for (const b of [i, i + 1]) m[a][b] += (a === b ? 2 : 1) * Math.PI;
  }
  return { k, m };
}

const overNodes = (shape) => Array.from({ length: ELEMENTS + 1 }, (_, node) => shape(node / ELEMENTS));
const waves = (count, quarters) =>
  Array.from({ length: count }, (_, at) => overNodes((x) => Math.sin((quarters(at) * Math.PI * x) / 2)));

/** The static shapes of each interface, and the bar's modes with that interface held. */
const BASES = {
  foot: { nodes: [1], shapes: [overNodes(() => 1)], modes: waves(ELEMENTS, (at) => 2 * at + 1) },
  "both ends": {
    nodes: [1, ELEMENTS + 1],
    shapes: [overNodes((x) => 1 - x), overNodes((x) => x)],
    modes: waves(ELEMENTS - 1, (at) => 2 * at + 2),
  },
};

const product = (a, x, y) =>
  dot(
    x,
    a.map((row) => dot(row, y)),
  );

/** Each mode is divided by the root of `norm`. The round-off between modes is cleared, as programs do. */
function reduced({ nodes, shapes, modes }, count = modes.length, norm = (_, mass) => mass) {
  const { k, m } = bar();
  const scaled = modes
    .slice(0, count)
    .map((x) => x.map((entry) => entry / Math.sqrt(norm(product(k, x, x), product(m, x, x)))));
  const basis = [...shapes, ...scaled];
  const [stiffness, mass] = [k, m].map((a) => basis.map((x) => basis.map((y) => product(a, x, y))));
  const isCleared = (i, j) => i !== j && Math.max(i, j) >= nodes.length;
  return {
    k: stiffness.map((row, i) => row.map((entry, j) => (isCleared(i, j) ? 0 : entry))),
    m: mass,
    nodes: [...nodes, ...scaled.map((_, at) => 1001 + at)],
    components: [...nodes.map(() => "DX"), ...scaled.map(() => "MODAL")],
  };
}

const sourceOf = ({ k, m, nodes, components }, fix = ["1"]) => ({
  stiffness: asArrays(k),
  mass: asArrays(m),
  dofs: { nodes, components },
  fix,
});
const mesh = () => ({ ...bar(), nodes: overNodes((x) => 1 + x * ELEMENTS), components: overNodes(() => "DX") });
const fractionsOf = ({ modes }) => modes.map((mode) => mode.effectiveMassFraction.DX);

async function expectMassesOfMesh(source) {
  const { result } = await solve(source, { lowest: 3 });
  const wanted = (await solve(sourceOf(mesh()), { lowest: 3 }, { participation: "whole" })).result;
  expect(fractionsOf(result)).toEqual(fractionsOf(wanted).map((share) => near(share)));
  expect([result.participation, result.totalMass.DX]).toEqual(["whole", near(TOTAL_MASS)]);
  return result;
}

const SHAKING = { table: { period: [0, 0.1, 10], acceleration: [2, 5, 1] }, direction: ["DX"] };

describe.each(Object.entries(BASES))("a part with its %s as the interface", (_, basis) => {
  test("has the effective masses of its mesh when --fix holds it", async () => {
    expect(codesOf(await expectMassesOfMesh(sourceOf(reduced(basis))))).toEqual([]);
  });

  test("has them when a penalty or a multiplier holds it", async () => {
    const penalized = reduced(basis);
    penalized.k[0][0] += 1e22;
    await expectMassesOfMesh(sourceOf(penalized, []));
    const part = reduced(basis);
    const [k, m] = [part.k, part.m].map((a) => blockDiagonal([a, [[0]]]));
    k[k.length - 1][0] = 1e5;
    await expectMassesOfMesh(
      sourceOf({ k, m, nodes: [...part.nodes, 1], components: [...part.components, "LAGR"] }, []),
    );
  });

  test("has all of its modes' mass as free mass, and stops at the same share as its mesh", async () => {
    const { result } = await solve(sourceOf(reduced(basis)), { lowest: ELEMENTS });
    expect(result.freeMass.DX).toEqual(near(result.modes.at(-1).cumulativeMassFraction.DX * TOTAL_MASS, 6));
    const until = await solve(sourceOf(reduced(basis)), { untilMass: 85 });
    expect(until.result.untilMass).toMatchObject({ reached: true, lastMode: 2 });
  });

  test("is warned of when only its free equations are asked for", async () => {
    const { result } = await solve(sourceOf(reduced(basis)), { lowest: 1 }, { participation: "free" });
    expect([result.participation, codesOf(result)]).toEqual(["free", ["superelement-mass"]]);
  });

  test.each([false, true])("responds to a spectrum as its mesh does (missing mass: %s)", async (missingMass) => {
    const [part, whole] = await Promise.all(
      [reduced(basis), mesh()].map((model) => spectrum(sourceOf(model), { lowest: 3 }, { ...SHAKING, missingMass })),
    );
    expect([codesOf(part.result), codesOf(whole.result)]).toEqual([["interface-only"], []]);
    expect(part.result.baseForce.DX).toEqual(near(whole.result.baseForce.DX));
    for (const [at, node] of basis.nodes.entries())
      expect(part.displacements[at]).toEqual(near(whole.displacements[node - 1]));
  });

  test("keeps the usual participation while it is free", async () => {
    const { result } = await solve(sourceOf(reduced(basis), []), { lowest: 2 });
    expect([result.participation, fractionsOf(result)[0]]).toEqual(["free", near(1)]);
    expect(codesOf(result)).not.toContain("inner-supports");
  });
});

test("a mesh keeps the usual participation without a warning, also with bubble modes", async () => {
  const plain = mesh();
  const bubbled = { ...plain, components: plain.components.map((name, at) => (at === 1 ? "OTHER" : name)) };
  const results = await Promise.all(
    [plain, bubbled].map(async (model) => (await solve(sourceOf(model), { lowest: 1 })).result),
  );
  expect(results.map((result) => [result.participation, codesOf(result)])).toEqual([
    ["free", []],
    ["free", []],
  ]);
});

test.each([
  ["unit stiffness", (stiffness) => stiffness, ["possible-supports"]],
  ["unit amplitude", () => 1, []],
])("modes of %s are no supports", async (_, norm, codes) => {
  expect(codesOf(await expectMassesOfMesh(sourceOf(reduced(BASES["both ends"], undefined, norm))))).toEqual(codes);
});

test("a 1 on the only node of an interface may be a spring or a support", async () => {
  const part = reduced(BASES.foot);
  part.k[0][0] = 1;
  expect(codesOf((await solve(sourceOf(part, []), { lowest: 1 })).result)).toEqual(["possible-supports"]);
  expect(codesOf(await expectMassesOfMesh(sourceOf(part)))).toEqual([]);
});

test("modes that are labelled as motions are warned of", async () => {
  const part = reduced(BASES["both ends"]);
  const { result } = await solve(sourceOf({ ...part, components: part.nodes.map(() => "DX") }), { lowest: 1 });
  expect(codesOf(result)).toContain("modes-as-motions");
});

test("a part that was reduced with its support is warned of", async () => {
  const { shapes, modes } = BASES["both ends"];
  const part = reduced({ nodes: [9], shapes: [shapes[1]], modes });
  for (const fix of [[], ["9"]])
    expect(codesOf((await solve(sourceOf(part, fix), { lowest: 1 })).result)).toEqual(["inner-supports"]);
});

test("a batch gives the masses and the base shear of a solve", async () => {
  const { run, write: save } = folder;
  const part = reduced(BASES.foot, 4);
  save("K.mtx", [write.matrixMarket(part.k)]);
  save("M.mtx", [write.matrixMarket(part.m)]);
  save("dofs.csv", ["node,component", ...part.nodes.map((node, at) => `${node},${part.components[at]}`)]);
  save("table.csv", ["period,acceleration", "0,2", "0.1,5", "10,1"]);
  expect(run("batch plan K.mtx M.mtx --dofs dofs.csv --fix 1 --lowest 3 --dir job").status).toBe(0);
  expect(run("batch run job").status).toBe(0);
  const merged = JSON.parse(run("spectrum --from job --table table.csv --direction DX --json -").stdout);
  const { result } = await spectrum(sourceOf(mesh()), { lowest: 3 }, { ...SHAKING, participation: "whole" });
  expect(fractionsOf(merged)).toEqual(fractionsOf(result).map((share) => near(share)));
  expect([merged.participation, merged.baseForce.DX]).toEqual(["whole", near(result.baseForce.DX)]);
});
