// The test of the labels against K: wrong labels are noticed, and right ones never doubted.

import { describe, expect, test } from "vitest";
import { Random } from "../../eigen/ordering/random.ts";
import { beam, rectangle } from "../../examples/fe/beam.js";
import { continuum } from "../../examples/fe/continuum.js";
import { DIRECTIONS } from "../../src/formats/content/dofs.ts";
import { inspectModel } from "../support/analyses.ts";
import { diagonal, zeros } from "../support/matrices.ts";
import { addSpring, blockDiagonal, chain, modelOf } from "../support/models.ts";

const STEEL = { young: 210e9, poisson: 0.25, density: 7850 };
const XYZ = DIRECTIONS.slice(0, 3);
const PLANE = ["DX", "DY", "DRZ"];
const range = (count) => [...Array(count).keys()];

/** Dense K, and [node, component, x, y, z] for each equation, of the `components` that the elements have. */
function assemble(elements, components) {
  const places = [...new Set(elements.flatMap(({ places }) => places.map(String)))].sort();
  const dofs = places.flatMap((place, node) => components.map((c) => [node + 1, c, ...place.split(",").map(Number)]));
  const k = zeros(dofs.length);
  for (const { places: own, components: used, matrices } of elements) {
    const equations = own.flatMap((place) =>
      used.map((c) =>
        components.includes(c) ? places.indexOf(String(place)) * components.length + components.indexOf(c) : -1,
      ),
    );
    for (const [a, i] of equations.entries())
      for (const [b, j] of equations.entries())
        if (i >= 0 && j >= 0) k[i][j] += matrices.K[a][b] + (matrices.G?.[a][b] ?? 0);
  }
  return { k, dofs };
}

/** Y is up. With no `depth` it is a plane frame. */
function frame(bays, storeys, depth = 0, tension = 0) {
  const place = (i, j, l) => [5 * i, 3 * j, 4 * l];
  const member = (from, to) => beam(from, to, STEEL, rectangle(0.2, 0.3), tension);
  const members = range(bays + 1).flatMap((i) =>
    range(storeys).flatMap((j) =>
      range(depth + 1).flatMap((l) =>
        [place(i, j, l), i < bays && place(i + 1, j + 1, l), l < depth && place(i, j + 1, l + 1)]
          .filter(Boolean)
          .map((other) => member(place(i, j + 1, l), other)),
      ),
    ),
  );
  return assemble(members, depth ? DIRECTIONS : PLANE);
}

function block(type, across, up, height = 1) {
  const cells = range(across).flatMap((i) =>
    range(up).map((j) => continuum(type, (u, v, w = 0) => [i + u, (j + v) * height, w], STEEL)),
  );
  return assemble(cells, type === "C3D20" ? XYZ : XYZ.slice(0, 2));
}

const pick = ({ k, dofs }, kept) => ({ k: kept.map((i) => kept.map((j) => k[i][j])), dofs: kept.map((i) => dofs[i]) });
const where = ({ dofs }, holds) => range(dofs.length).filter((i) => holds(dofs[i]));
const atBase = ([, , , y]) => y === 0;
const eliminated = (model, isHeld = atBase) =>
  pick(
    model,
    where(model, (dof) => !isHeld(dof)),
  );

function onSprings(model, isHeld, stiffness) {
  for (const i of where(model, isHeld)) addSpring(model.k, i, -1, stiffness);
  return model;
}

function onMultipliers(model, isHeld) {
  const held = where(model, isHeld);
  const k = blockDiagonal([model.k, zeros(held.length)]);
  for (const [at, i] of held.entries()) k[i][model.k.length + at] = k[model.k.length + at][i] = 1e9;
  return { k, dofs: [...model.dofs, ...held.map((i) => model.dofs[i])], massless: held.length };
}

/** A spring at 45° at every node. */
function onSkewSprings(model) {
  for (const i of where(model, ([, component]) => component === "DX")) addSpring(model.k, i, i + 1, 1e11);
  return model;
}

/** A consistent foundation under a beam along X, far stiffer than the beam. */
function winklerBeam() {
  const members = range(12).map((i) => beam([i, 0, 0], [i + 1, 0, 0], STEEL, rectangle(0.2, 0.3)));
  const ground = members.map((member) => {
    const isDeflection = (at) => [1, 5].includes(at % 6);
    const K = member.matrices.M.map((row, a) => row.map((m, b) => (isDeflection(a) && isDeflection(b) ? 1e9 * m : 0)));
    return { ...member, matrices: { K } };
  });
  return assemble([...members, ...ground], PLANE);
}

/** A cylinder of radius 1 about Y, in membrane elements whose hoop stiffness outweighs all else. */
function axisymmetricShell() {
  const members = range(10).map((j) => {
    const member = beam([1, j, 0], [1, j + 1, 0], STEEL, rectangle(0.01, 0.01));
    for (const xi of [0.5 - 12 ** -0.5, 0.5 + 12 ** -0.5]) {
      const strain = range(12).map((at) => ({ 0: 1 - xi, 6: xi, 1: -0.3, 7: 0.3 })[at] ?? 0);
      for (const a of range(12)) for (const b of range(12)) member.matrices.K[a][b] += 1e7 * strain[a] * strain[b];
    }
    return member;
  });
  return assemble(members, PLANE);
}

/** Static condensation onto the equations that are `kept`. */
function condensed(model, isKept) {
  const { k } = model;
  for (const p of where(model, (dof) => !isKept(dof))) {
    const pivot = [...k[p]];
    for (const [i, row] of k.entries()) for (const j of row.keys()) row[j] -= (pivot[i] * pivot[j]) / pivot[p];
  }
  return pick(model, where(model, isKept));
}

/** Craig and Bampton's fixed-interface modes are uncoupled in K. They get the labels of one more node. */
const withModes = ({ k, dofs }) => ({
  k: blockDiagonal([k, diagonal([3e4, 5e5, 7e6])]),
  dofs: [...dofs, ...XYZ.map((component) => [999, component, 0, 0, 0])],
});

const shearBuilding = (storeys) => ({ k: chain(storeys), dofs: range(storeys).map((j) => [j + 1, "DX", 0, j, 0]) });

async function doubts({ k, dofs, massless = 0, fixed = [] }, digits = 17) {
  const printed = k.map((row) => row.map((value) => Number(value.toPrecision(digits))));
  const m = diagonal(dofs.map((_, i) => Number(i < dofs.length - massless)));
  const { warnings } = await inspectModel(modelOf(printed, m, { dofs, fixed, digits }), { jobs: 1 });
  return warnings.filter(({ code }) => ["wrong-directions", "not-translations"].includes(code));
}

const everywhere = () => true;
const fixedAtBase = (model) => ({ ...model, fixed: where(model, atBase) });
const labelled = (model, components) => ({
  ...model,
  dofs: model.dofs.map((_, i) => [1 + Math.floor(i / components.length), components[i % components.length]]),
});

describe.each([17, 6])("with %d digits", (digits) => {
  test.each([
    ["a shear building of three storeys", () => shearBuilding(3)],
    ["a shear building with a spring at every floor", () => onSprings(shearBuilding(12), everywhere, 1)],
    ["a portal", () => eliminated(frame(1, 1))],
    ["a space frame of one bay", () => eliminated(frame(1, 1, 1))],
    ["a free frame", () => frame(2, 3, 1)],
    ["a prestressed frame", () => eliminated(frame(2, 3, 1, -1e6))],
    ["a frame held by --fix", () => fixedAtBase(frame(2, 3, 1))],
    ["a frame held by penalties", () => onSprings(frame(2, 3, 1), atBase, 1e30)],
    ["a frame held by multipliers", () => onMultipliers(frame(2, 3), atBase)],
    ["a frame with a spring at every node", () => onSprings(frame(2, 3, 1), everywhere, 1e8)],
    ["a membrane on skew springs", () => onSkewSprings(block("CPS4", 4, 4))],
    ["a beam on a stiff foundation", winklerBeam],
    ["a thin pad on rollers", () => eliminated(block("CPS4", 8, 1, 0.05), (dof) => atBase(dof) && dof[1] === "DY")],
    ["one layer of bricks", () => eliminated(block("C3D20", 3, 1))],
    ["an axisymmetric shell", axisymmetricShell],
    ["a frame condensed onto its translations", () => condensed(eliminated(frame(2, 4)), ([, c]) => c !== "DRZ")],
    ["a Craig-Bampton model", () => withModes(condensed(eliminated(frame(1, 3, 1)), ([, , , y]) => y === 9))],
  ])("%s is not doubted", async (_, make) => expect(await doubts(make(), digits)).toEqual([]));

  const reordered = (model, order) => ({ ...model, dofs: model.dofs.toSorted(order) });
  const byComponent = (a, b) => a[1].localeCompare(b[1]);
  const [solid, spaceFrame] = [() => eliminated(block("C3D20", 2, 3)), () => eliminated(frame(2, 3, 1))];
  const inBlocks = (model) => ({
    ...pick(
      model,
      XYZ.flatMap((component) => where(model, (dof) => dof[1] === component)),
    ),
    dofs: model.dofs,
  });

  test.each([
    ["a solid with six components", () => labelled(solid(), DIRECTIONS), /every 3 equations/],
    ["a solid with two", () => labelled(solid(), ["DX", "DY"]), /every 3 equations/],
    ["a membrane with three", () => labelled(eliminated(block("CPS4", 5, 5)), XYZ), /every 2 equations/],
    ["a shear building with two", () => labelled(shearBuilding(8), ["DX", "DY"]), /one component/],
    ["a plane frame with DZ for DRZ", () => labelled(eliminated(frame(1, 3)), XYZ), /DZ .* rotations/],
    ["a plane frame with six", () => labelled(eliminated(frame(2, 4)), DIRECTIONS), /every 3 equations/],
    ["a space frame with three", () => labelled(spaceFrame(), XYZ), /rotations/],
    ["a space frame as a plane one", () => labelled(spaceFrame(), PLANE), /rotations/],
    ["a table sorted by component", () => reordered(spaceFrame(), byComponent), /every 6 equations/],
    ["a table upside down", () => ({ ...spaceFrame(), dofs: spaceFrame().dofs.toReversed() }), /rotations/],
    [
      "a plane frame with its rotation first",
      () => labelled(eliminated(frame(1, 3)), ["DRZ", "DX", "DY"]),
      /rotations/,
    ],
    ["a solid's table upside down", () => ({ ...solid(), dofs: solid().dofs.toReversed() }), /rigid rotation/],
    ["a solid's table sorted by height", () => reordered(solid(), (a, b) => a[3] - b[3]), /rigid rotation/],
    ["matrices sorted by component", () => inBlocks(solid()), /blocks|one component/],
  ])("%s is noticed", async (_, make, pattern) =>
    expect(await doubts(make(), digits)).toEqual([
      { code: "wrong-directions", message: expect.stringMatching(pattern) },
    ]),
  );
});

test("no random mixture of supports and springs is doubted", async () => {
  for (const seed of range(150)) {
    const random = new Random(seed);
    const among = (...choices) => choices[random.below(choices.length)];
    const [across, up] = [among(1, 2, 3), among(1, 2, 3)];
    let model = among(
      () => frame(across, up, among(0, 1)),
      () => block(among("CPS4", "CPS8"), 2 * across, up, among(0.05, 1, 8)),
      () => block("C3D20", among(1, 2), among(1, 2), among(0.05, 1)),
    )();
    const somewhere = () => {
      const component = among(...XYZ);
      return among(
        atBase,
        (dof) => atBase(dof) && dof[1] === component,
        () => random.below(4) === 0,
      );
    };
    model = onSprings(model, among(everywhere, somewhere()), among(0, 1e5, 1e9, 1e12, 1e25));
    model = eliminated(
      model,
      among(() => false, somewhere(), somewhere()),
    );
    expect(await doubts(model, among(4, 6, 17)), `seed ${seed}`).toEqual([]);
  }
});
