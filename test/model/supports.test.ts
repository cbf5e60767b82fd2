import { describe, expect, test } from "vitest";
import { isRounded } from "../../eigen/sparse/precision.ts";
import { buckle, factorize, inspect, solve } from "../../src/library/functions.ts";
import { diagnose } from "../../src/model/diagnose.ts";
import { codesOf, expectRefusal, load, save } from "../formats/files.ts";
import * as write from "../formats/writers.ts";
import { diagonal, seeded } from "../support/matrices.ts";
import { blockDiagonal, chain, chainEigenvalue } from "../support/models.ts";

const times = (table, factor) => table.map((row) => row.map((entry) => entry * factor));
const kronecker = (a, b) => a.flatMap((rowA) => b.map((rowB) => rowA.flatMap((x) => rowB.map((y) => x * y))));
const plus = (a, b) => a.map((row, i) => row.map((entry, j) => entry + b[i][j]));
const filled = (size, value) => diagonal(new Array(size).fill(value));

/** Both triangles, with the zeros that `pattern` has entries for. */
function arrays(table, pattern = table) {
  const at = table.flatMap((row, i) => row.flatMap((entry, j) => (entry || pattern[i][j] ? [[i, j]] : [])));
  const values = at.map(([i, j]) => table[i][j]);
  return { size: table.length, rows: at.map(([i]) => i), columns: at.map(([, j]) => j), values };
}

const pairOf = (k, m, more = {}) => ({ stiffness: arrays(k), mass: arrays(m), ...more });
const eigenvaluesOf = async (source, lowest) =>
  (await solve(source, { lowest })).result.modes.map(({ eigenvalue }) => eigenvalue);
const near = (values, share = 1e-9) =>
  values.map((value) => expect.closeTo(value, -Math.log10(2 * share * Math.abs(value))));

/** The equations held, and the codes of the loader's and the diagnosis's warnings. */
async function findings(source) {
  const model = await load(source);
  return { held: [...model.fixed], codes: [...codesOf(model), ...codesOf(diagnose(model))] };
}

/** A bar or a square membrane of linear elements whose boundary is to be held, and its lowest eigenvalue then. */
function meshOf(dimensions, isLumped, stiffness, mass) {
  const nodes = dimensions === 1 ? 9 : 6;
  const line = chain(nodes, true);
  const weights = line.map((row, i) =>
    row.map((entry, j) => (isLumped ? (i === j ? entry / 2 : 0) : Math.abs(entry) / (i === j ? 3 : 6))),
  );
  const k = dimensions === 1 ? line : plus(kronecker(line, weights), kronecker(weights, line));
  const m = dimensions === 1 ? weights : kronecker(weights, weights);
  const isEnd = (at) => at === 0 || at === nodes - 1;
  const boundary = [...k.keys()].filter((i) => isEnd(i % nodes) || (dimensions === 2 && isEnd(Math.floor(i / nodes))));
  const cosine = Math.cos(Math.PI / (nodes - 1));
  const lowest = (dimensions * (2 - 2 * cosine) * stiffness) / (isLumped ? 1 : (2 + cosine) / 3) / mass;
  return { k: times(k, stiffness), m: times(m, mass), boundary, lowest };
}

/** Ways to put a support on equation i of a table. */
const clear =
  (value?, { row = true, column = true } = {}) =>
  (table, i) => {
    const own = table[i][i];
    if (row) table[i].fill(0);
    if (column) for (const other of table) other[i] = 0;
    table[i][i] = value ?? own;
  };
const add = (value) => (table, i) => {
  table[i][i] += value;
};
const leave = () => {};
const [ROWS, COLUMNS] = [{ column: false }, { row: false }];

/** For a stiffness s and a mass r, what is done to K and to M. */
const KINDS = {
  "1 in both": () => [clear(1), clear(1)],
  "-1 in K, 1 in M": () => [clear(-1), clear(1)],
  "1 in K, 0 in M": () => [clear(1), clear(0)],
  "1 in K, the diagonal of M left": () => [clear(1), clear()],
  "1 in K, M as assembled": () => [clear(1), leave],
  "a scaled diagonal in both": (s) => [clear(1.7 * s), clear(1.7 * s)],
  "one penalty of 1e8 times the stiffness": (s, r) => [add(1e8 * Math.max(s, r)), add(1e8 * Math.max(s, r))],
  "one penalty of 1e36": () => [add(1e36), add(1e36)],
  "penalties of 1e8 times each matrix": (s, r) => [add(1e8 * s), add(1e8 * r)],
  "a larger penalty in K": (_, r) => [add(1e36), add(1e10 * r)],
  "a larger penalty in M": (s) => [add(1e9 * s), add(1e30)],
  "rows cleared in K alone": () => [clear(1, ROWS), leave],
  "rows cleared in both, 0 in M": () => [clear(1, ROWS), clear(0, ROWS)],
  "rows cleared in both, 1 in M": () => [clear(1, ROWS), clear(1, ROWS)],
  "rows cleared in both, the diagonals left": () => [clear(undefined, ROWS), clear(undefined, ROWS)],
  "columns cleared in both": () => [clear(1, COLUMNS), clear(0, COLUMNS)],
  "1 in K, rows cleared in M": () => [clear(1), clear(0, ROWS)],
};

function supported(mesh, [inK, inM]) {
  for (const i of mesh.boundary) {
    inK(mesh.k, i);
    inM(mesh.m, i);
  }
  return mesh;
}

describe.each(Object.entries(KINDS))("%s", (_, kind) => {
  const meshes = [1, 2].flatMap((dimensions) => [false, true].map((isLumped) => [dimensions, isLumped]));

  test.each(meshes)("is held in %d dimensions (lumped: %s), in any units, order and digits", async (...shape) => {
    const random = seeded(3);
    for (const [stiffness, mass, digits] of [
      [2.1e9 / 9, 7850 / 9, 17],
      [2.1e5 / 9, 7.85e-9 / 9, 6],
      [1e-4 / 7, 300 / 7, 17],
    ]) {
      const { k, m, boundary, lowest } = supported(meshOf(...shape, stiffness, mass), kind(stiffness, mass));
      const draws = k.map(() => random());
      const order = [...k.keys()].sort((a, b) => draws[a] - draws[b]);
      const dress = (table) => order.map((i) => order.map((j) => Number(table[i][j].toPrecision(digits))));
      const source = pairOf(dress(k), dress(m));
      const held = boundary.map((i) => order.indexOf(i)).sort((a, b) => a - b);
      expect(await findings(source)).toEqual({ held, codes: ["supports-held"] });
      expect(await eigenvaluesOf(source, 1)).toEqual(near([lowest], digits === 6 ? 2e-4 : 1e-9));
    }
  });

  test("is held where it is the only support", async () => {
    const { k, m } = supported({ ...meshOf(1, false, 3e6, 20), boundary: [8] }, kind(3e6, 20));
    expect(await findings(pairOf(k, m))).toEqual({ held: [8], codes: ["supports-held"] });
  });
});

describe("what a held model reports", () => {
  const bar = (kind) => supported(meshOf(1, true, 3e6, 20), KINDS[kind](3e6, 20));

  test("one line says how many, why, and how to keep them", async () => {
    const { k, m } = bar("1 in both");
    expect((await load(pairOf(k, m))).warnings.map(({ message }) => message)).toEqual([
      "2 equations were held as supports (±1 on an otherwise empty row of K): equation 1, equation 9. " +
        "Use --supports keep to take the matrices as they are",
    ]);
  });

  test.each([
    ["1 in both", 140],
    ["a scaled diagonal in both", 140],
    ["one penalty of 1e36", 140],
    ["rows cleared in both, 1 in M", 140],
    ["1 in K, M as assembled", 160],
    ["rows cleared in both, the diagonals left", 160],
  ])("with %s the total mass is %d", async (kind, total) => {
    const { k, m } = bar(kind);
    expect((await inspect(pairOf(k, m, { components: ["DX"] }))).totalMass.DX).toBeCloseTo(total, 10);
  });

  test("supports that --fix holds already are not reported", async () => {
    const { k, m } = bar("1 in both");
    expect(await findings(pairOf(k, m, { components: ["DX"], fix: ["1,9"] }))).toEqual({ held: [0, 8], codes: [] });
  });

  test("the value of a support is no evidence of rounding", async () => {
    const k = blockDiagonal([times(chain(5), 100), [[13343.6]]]);
    const { precision, fixed } = await load(pairOf(k, diagonal([2, 2, 2, 2, 2, 13343.6])));
    expect([[...fixed], isRounded(precision.stiffness), isRounded(precision.mass)]).toEqual([[5], false, false]);
  });

  test("cleared rows are found where K and M are matched by label", async () => {
    const entries = (list) => save(list.map(([i, j, value]) => `${i},1, ${j},1, ${value}\n`).join(""));
    const { k, m } = supported({ ...meshOf(1, false, 600, 6), boundary: [8] }, KINDS["1 in K, rows cleared in M"]());
    const listed = (table, from) =>
      table.flatMap((row, i) =>
        row.flatMap((value, j) => (value && i >= from && j >= from ? [[i + 1, j + 1, value]] : [])),
      );
    expect([...(await load({ stiffness: entries(listed(k, 0)), mass: entries(listed(m, 2)) })).fixed]).toEqual([8]);
  });

  test("a buckling analysis holds them too", async () => {
    const { k, m, lowest } = supported(meshOf(1, false, 3e6, 20), KINDS["1 in K, M as assembled"]());
    const { result } = await buckle({ stiffness: arrays(k), geometricStiffness: arrays(times(m, -1)) }, { lowest: 1 });
    expect([result.modes.map(({ eigenvalue }) => eigenvalue), codesOf(result)]).toEqual([
      near([lowest]),
      ["supports-held"],
    ]);
  });
});

describe("--supports keep", () => {
  test("unit rows stay, with their warning and their modes", async () => {
    const { k, m, lowest } = supported(meshOf(1, true, 3e6, 20), KINDS["1 in both"]());
    const source = pairOf(k, m, { supports: "keep" });
    expect(await findings(source)).toEqual({ held: [], codes: ["unit-rows"] });
    expect(await eigenvaluesOf(source, 3)).toEqual(near([1, 1, lowest]));
    expect((await factorize(pairOf(k, m), 0)).solve(new Float64Array(9).fill(5))[0]).toBe(5);
  });

  test("cleared rows are refused", async () => {
    const { k, m } = supported(meshOf(1, true, 3e6, 20), KINDS["rows cleared in K alone"]());
    await expectRefusal(load(pairOf(k, m, { supports: "keep" })), "unsymmetric");
  });
});

describe("real equations stay", () => {
  const beside = (spring, k, m) =>
    pairOf(blockDiagonal([times(chain(6), spring), diagonal(k)]), blockDiagonal([filled(6, 1.5), diagonal(m)]));

  test("a chain of unit springs and masses", async () => {
    expect(await findings(pairOf(chain(6, true), filled(6, 1)))).toEqual({ held: [], codes: [] });
  });

  test("a diagonal model", async () => {
    expect(await findings(pairOf(diagonal([1, 1, 4, 1e30]), diagonal([2, 3, 1, 2e30])))).toEqual({
      held: [],
      codes: [],
    });
  });

  test("a unit row, or equal diagonals, is a support whatever the scale of the structure", async () => {
    for (const source of [beside(2, [1], [3]), beside(2, [3], [3])])
      expect(await findings(source)).toEqual({ held: [6], codes: ["supports-held"] });
  });

  test.each([
    ["an oscillator", beside(1e4, [37.5], [2.5]), "possible-supports"],
    ["a block of modes that starts at 1", beside(1e4, [1, 4, 9], [1, 1, 1]), "possible-supports unit-rows"],
  ])("%s is kept with a warning", async (_, source, codes) => {
    expect(await findings(source)).toEqual({ held: [], codes: codes.split(" ") });
  });

  test("stored zeros, or many of them, show unit rows of like scale to be supports", async () => {
    const { k, m } = supported(meshOf(1, true, 1, 1), KINDS["1 in both"]());
    expect((await findings({ stiffness: arrays(k, chain(9)), mass: arrays(m) })).held).toEqual([0, 8]);
    const square = supported(meshOf(2, true, 1, 1), KINDS["1 in both"]());
    expect((await findings(pairOf(square.k, square.m))).held).toEqual(square.boundary);
  });

  test("a diagonal that K kept is held only where M shows the mesh", async () => {
    const meshed = supported(meshOf(2, false, 3e6, 20), [clear(5e6), leave]);
    expect(await findings(pairOf(meshed.k, meshed.m))).toEqual({ held: meshed.boundary, codes: ["supports-held"] });
    const { k, m } = supported(meshOf(2, false, 3e6, 20), [clear(), clear()]);
    expect(await findings(pairOf(k, m))).toEqual({ held: [], codes: ["possible-supports"] });
  });

  test.each([
    [[400, 400, 900], []],
    [[1, 400, 900], ["possible-supports"]],
  ])("a Craig-Bampton block with ω² = %j", async (squares, codes) => {
    const m = blockDiagonal([filled(3, 50), filled(3, 1)]);
    for (const mode of [3, 4, 5]) m[mode][mode - 3] = m[mode - 3][mode] = 2;
    const k = blockDiagonal([times(chain(3), 1e5), diagonal(squares)]);
    expect(await findings(pairOf(k, m))).toEqual({ held: [], codes });
  });

  test.each([
    ["a penalty in K alone", 1e30, 0, []],
    ["a large mass on no spring", 0, 1e9, []],
    ["a seismic mass on a stiff spring", 1e3, 1e4, []],
    ["a mass and a spring a million times the rest", 1e6, 1e6, ["possible-supports"]],
  ])("%s", async (_, spring, mass, codes) => {
    const { k, m } = supported({ ...meshOf(1, false, 3e6, 20), boundary: [0] }, [add(3e6 * spring), add(20 * mass)]);
    expect(await findings(pairOf(k, m))).toEqual({ held: [], codes });
  });

  test("the modes of an oscillator and of the structure beside it", async () => {
    expect(await eigenvaluesOf(beside(1e4, [37.5], [2.5]), 2)).toEqual(near([15, (1e4 / 1.5) * chainEigenvalue(6, 1)]));
  });
});

describe("refusals", () => {
  test("a matrix that is unsymmetric beyond its cleared rows", async () => {
    const { k, m } = supported(meshOf(1, true, 3e6, 20), KINDS["rows cleared in K alone"]());
    k[3][4] *= 1.01;
    await expectRefusal(load(pairOf(k, m)), "unsymmetric", /entry \(5, 4\)/);
  });

  test("a row of K that is cleared with its diagonal, and one of M that is no support in K", async () => {
    for (const kind of [
      [clear(0, ROWS), leave],
      [leave, clear(1, ROWS)],
    ]) {
      const { k, m } = supported(meshOf(1, false, 3e6, 20), kind);
      await expectRefusal(load(pairOf(k, m)), "unsymmetric");
    }
  });

  test.each([
    ["single", [[0]]],
    [
      "double",
      [
        [-1, 1],
        [1, -1],
      ],
    ],
  ])("%s multipliers in M too", async (_, block) => {
    const bordered = (table, factor) => {
      const whole = blockDiagonal([table, times(block, factor)]);
      for (let i = table.length; i < whole.length; i++) whole[i][0] = whole[0][i] = factor;
      return whole;
    };
    const { k, m } = meshOf(1, false, 3e6, 20);
    const refused = solve(pairOf(bordered(k, 2e6), bordered(m, 7)), { lowest: 1 });
    await expectRefusal(refused, "multipliers-in-mass", /Lagrange multipliers are in the mass matrix.*equation 10/);
    expect(diagnose(await load(pairOf(bordered(k, 2e6), bordered(m, 0)))).faults).toEqual([]);
  });
});

test("the triangles may differ by the last digit of rounded values, but not of typed ones", async () => {
  const file = (table, upper) => {
    table[0][1] = upper;
    return { stiffness: save(write.matrixMarket(table, "both")) };
  };
  const printed = chain(12).map((row, i) =>
    row.map((entry, j) => Number((entry * Math.sqrt(150 + i + j)).toPrecision(5))),
  );
  expect((await load(file(printed, -12.289))).stiffness.values[1]).toBeCloseTo(-12.2885, 10);
  await expectRefusal(
    load(
      file(
        chain(12).map((row, i) => row.with(i, row[i] + i)),
        -1.000001,
      ),
    ),
    "unsymmetric",
  );
});
