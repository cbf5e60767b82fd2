// Response spectra against hand formulas, and against sums over dense modes.

import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { spectrum } from "../../src/index.ts";
import { loadCurve } from "../../src/responses/spectrum/curve.ts";
import { responseColumns, spectrumCsv } from "../../src/responses/spectrum/tables.ts";
import { ROOT } from "../cli/process.ts";
import { diagonal, seeded, zeros } from "../support/matrices.ts";
import { asArrays } from "../support/meshes.ts";
import { addSpring, chain } from "../support/models.ts";

const near = (value, digits = 8) => expect.closeTo(value, digits - Math.log10(Math.abs(value) || 1));
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const flat = (acceleration) => ({ period: [0, 1e4], acceleration: [acceleration, acceleration] });

/** A mass in DX on each floor, 3 apart. */
const stick = (k, masses, heights = masses.map((_, at) => 3 * (at + 1))) => ({
  stiffness: asArrays(k),
  mass: asArrays(diagonal(masses)),
  dofs: {
    nodes: masses.map((_, at) => at + 1),
    components: masses.map(() => "DX"),
    coordinates: heights.flatMap((z) => [0, 0, z]),
  },
  digits: "exact",
});
const along = (table, more = {}) => ({ table, direction: ["DX"], ...more });
const correlation = (q, z) => (8 * z * z * (1 + q) * q ** 1.5) / ((1 - q * q) ** 2 + 4 * z * z * q * (1 + q) ** 2);

test("one mass moves by Sa / ω², and loads its base with m Sa", async () => {
  const table = { period: [0, 1, 2], acceleration: [2, 6, 1] };
  const { result, displacements, accelerations } = await spectrum(
    stick([[800]], [2]),
    undefined,
    along(table, { scale: 9.81 }),
  );
  const period = (2 * Math.PI) / 20;
  const sa = 9.81 * (2 + 4 * period);
  expect([displacements[0], accelerations[0]]).toEqual([near(sa / 400), near(sa)]);
  expect(result).toMatchObject({
    baseForce: { DX: near(2 * sa) },
    baseMoment: { DRY: near(6 * sa) },
    spectrum: { peakAcceleration: near(6 * 9.81) },
    modes: [{ period: near(period), acceleration: near(sa), baseForceShare: { DX: 1 } }],
    warnings: [],
  });
});

describe("two equal storeys", () => {
  const golden = (1 + Math.sqrt(5)) / 2;
  const modes = [golden, 1 - golden].map((top) => ({ top, squared: 2 - top, gamma: (1 + top) / (1 + top * top) }));
  const rho = correlation(Math.sqrt(modes[0].squared / modes[1].squared), 0.2);
  const RULES = {
    srss: (a, b) => Math.hypot(a, b),
    abs: (a, b) => Math.abs(a) + Math.abs(b),
    cqc: (a, b) => Math.sqrt(a * a + b * b + 2 * rho * a * b),
  };

  test.each(Object.keys(RULES))("combine by %s, the drift from each mode's own", async (combine) => {
    const options = along(flat(3), { combine, damping: 20, baseLevel: 0, normalize: "max" });
    const { result, displacements } = await spectrum(stick(chain(2), [1, 1]), { lowest: 2 }, options);
    const peak = (value) => near(RULES[combine](...modes.map((mode) => 3 * mode.gamma * value(mode))));
    expect([...displacements]).toEqual([peak((m) => 1 / m.squared), peak((m) => m.top / m.squared)]);
    expect(result.storeys).toMatchObject([
      { height: 3, shear: { DX: peak((m) => 1 + m.top) }, drift: { DX: peak((m) => 1 / m.squared) } },
      { height: 3, shear: { DX: peak((m) => m.top) }, drift: { DX: peak((m) => (m.top - 1) / m.squared) } },
    ]);
    expect(result.baseMoment.DRY).toEqual(peak((m) => 3 + 6 * m.top));
  });

  test.each([
    [{ lowest: 1 }, {}, 3],
    [{ band: [0, 0.2] }, {}, 0.5],
    [{ lowest: 1 }, { cutoffHz: 0.125 }, 1.75],
  ])("after %j with %j, the missing mass is the second mode at %d", async (request, more, missing) => {
    const table = { frequency: [0.01, 0.12, 0.13, 50], acceleration: [3, 3, 0.5, 0.5] };
    const { result, displacements, accelerations } = await spectrum(
      stick(chain(2), [1, 1]),
      request,
      along(table, { missingMass: true, ...more }),
    );
    const peak = (value) => near(Math.hypot(...modes.map((mode, at) => [3, missing][at] * mode.gamma * value(mode))));
    expect([displacements[1], accelerations[0]]).toEqual([peak((m) => m.top / m.squared), peak(() => 1)]);
    expect([result.baseForce.DX, result.storeys[1].shear.DX]).toEqual([peak((m) => 1 + m.top), peak((m) => m.top)]);
    expect(result.missingMassAcceleration.DX).toEqual(near(missing));
  });

  test("in a rigid band, the rigid parts add with their signs", async () => {
    const options = along(flat(3), { rigidBand: [0.05, 0.4], damping: 20 });
    const { accelerations } = await spectrum(stick(chain(2), [1, 1]), { lowest: 2 }, options);
    const shares = modes.map(({ squared }) => Math.log(Math.sqrt(squared) / (2 * Math.PI) / 0.05) / Math.log(8));
    const [a, b] = modes.map(({ gamma, top }) => 3 * gamma * top);
    const periodic = RULES.cqc(a * Math.sqrt(1 - shares[0] ** 2), b * Math.sqrt(1 - shares[1] ** 2));
    expect(accelerations[1]).toEqual(near(Math.hypot(periodic, a * shares[0] + b * shares[1])));
  });
});

describe("warnings", () => {
  const eurocode8 = { ag: 2, ground: "B", type: 1 };
  /** Two separate masses, each with half of the base force. */
  const pair = (...hertz) => stick(diagonal(hertz.map((own) => (2 * Math.PI * own) ** 2)), [1, 1]);
  const warningsOf = async (model, request, options) => codesOf((await spectrum(model, request, options)).result);

  test.each([
    [[20, 30], { eurocode8 }, ["rigid-response"]],
    [[20, 30], { eurocode8, rigidBand: [6.7, 33] }, []],
    [[2, 5], { eurocode8 }, []],
    [[1, 5], { table: { period: [0.5, 2], acceleration: [2, 1] } }, ["table-starts-late"]],
    [[1, 1.8], { table: { period: [0.5, 2], acceleration: [2, 1] } }, []],
    [[1, 2], { asce7: { sds: 1, sd1: 0.6, tl: 8 }, scale: 9.81, vertical: "DX" }, ["horizontal-spectrum"]],
  ])("modes at %j Hz under %j give %j", async (hertz, options, codes) => {
    expect(await warningsOf(pair(...hertz), { lowest: 2 }, { direction: ["DX"], ...options })).toEqual(codes);
  });

  test("the missing mass silences the one about 90 % only where the spectrum has come down", async () => {
    const options = { eurocode8, direction: ["DX"], missingMass: true };
    expect(await warningsOf(pair(1, 4), { lowest: 1 }, options)).toContain("too-little-mass");
    expect(await warningsOf(pair(1, 200), { band: [0, 100] }, options)).toEqual([]);
  });
});

describe("the building", () => {
  const file = (name) => join(ROOT, "examples/building", name);
  const model = { stiffness: file("K.mtx"), mass: file("M.mtx"), dofs: file("dofs.csv") };
  const run = (direction, more = {}) =>
    spectrum(model, { lowest: 30 }, { eurocode8: { ag: 2.5, ground: "C", type: 1 }, direction, ...more });

  test("has the peaks of a double sum over its modes, and storeys that carry the base force", async () => {
    const { result, displacements, shape } = await run(["DY"]);
    const terms = result.modes.map((mode, i) =>
      shape(i).map((x) => (x * mode.participation.DY * mode.acceleration) / mode.eigenvalue),
    );
    const hertz = result.modes.map((mode) => mode.frequencyHz);
    for (const row of [1, 200, 445]) {
      const products = terms.flatMap((a, i) =>
        terms.map((b, j) => a[row] * b[row] * correlation(hertz[i] / hertz[j], 0.05)),
      );
      expect(displacements[row]).toEqual(near(Math.sqrt(products.reduce((sum, value) => sum + value))));
    }
    expect(result.storeys.map(({ elevation }) => elevation)).toEqual(
      [1, 2, 3, 4, 5, 6, 7].map((floor) => near(3.4 * floor)),
    );
    expect(result.storeys[0].shear.DY).toEqual(near(result.baseForce.DY));
    expect(result.storeys[2].edgeDrift.DY).toBeGreaterThan(1.1 * result.storeys[2].drift.DY);
  });

  test("combines two directions by either rule", async () => {
    const [x, y, srss, thirty] = await Promise.all([
      run(["DX"]),
      run(["DY"]),
      run(["DX", "DY"]),
      run(["DX", "DY"], { combineDirections: "100-30" }),
    ]);
    const [a, b] = [x, y].map(({ displacements }) => displacements[444]);
    expect([srss.displacements[444], thirty.displacements[444]]).toEqual([
      near(Math.hypot(a, b)),
      near(Math.max(a + 0.3 * b, b + 0.3 * a)),
    ]);
  });

  test("shows no storeys along an axis that its supports spread over, and warns of too little mass", async () => {
    expect((await run(["DX"], { vertical: "DY" })).result.storeys).toEqual([]);
    const { result } = await spectrum(model, { lowest: 2 }, along(flat(1)));
    expect(result.warnings).toEqual([
      { code: "too-little-mass", message: expect.stringContaining("79.1 % of the mass in DX") },
    ]);
  });
});

test("supports give the same response whether they are left out, fixed, multipliers or penalties", async () => {
  const random = seeded(3);
  const k = zeros(5);
  for (let i = 1; i < 5; i++) addSpring(k, i, i - 1, 100 + 50 * random());
  const heights = [0, 3, 6, 9, 12];
  const masses = [0, 2, 3, 2, 1];
  const tied = stick(
    [...k.map((row, i) => [...row, Number(i === 0)]), [1, 0, 0, 0, 0, 0]],
    [...masses, 0],
    [...heights, 0],
  );
  tied.dofs.components[5] = "LAGR";
  const models = [
    stick(
      k.slice(1).map((row) => row.slice(1)),
      masses.slice(1),
    ),
    { ...stick(k, masses, heights), fix: ["z=0"] },
    tied,
    stick(k.with(0, k[0].with(0, 1e14)), masses, heights),
  ];
  const [first, ...others] = await Promise.all(
    models.map((model) => spectrum(model, { lowest: 2 }, along(flat(2), { missingMass: true }))),
  );
  for (const { result } of others) {
    const storeys = first.result.storeys.map(({ shear, drift }) => ({
      height: 3,
      shear: { DX: near(shear.DX) },
      drift: { DX: near(drift.DX) },
    }));
    expect(result).toMatchObject({ storeys, baseForce: { DX: near(first.result.baseForce.DX) } });
  }
});

test("SRSS on close modes is warned of", async () => {
  const tuned = stick(
    [
      [101, -1],
      [-1, 1],
    ],
    [100, 1],
  );
  expect(codesOf((await spectrum(tuned, { lowest: 2 }, along(flat(1), { combine: "srss" }))).result)).toEqual([
    "close-modes",
  ]);
});

test("a rigid mode is refused only if the ground would move it", async () => {
  const model = stick(
    [
      [4, 0, 0],
      [0, 1, -1],
      [0, -1, 1],
    ],
    [1, 2, 2],
  );
  model.dofs.components = ["DX", "DY", "DY"];
  const { displacements } = await spectrum(model, { lowest: 3 }, along(flat(2), { missingMass: true }));
  expect([...displacements]).toEqual([0.5, 0, 0].map((value) => near(value)));
  await expect(spectrum(model, { lowest: 3 }, { table: flat(2), direction: ["DY"] })).rejects.toMatchObject({
    code: "rigid-modes",
  });
});

test("a doubtful rigid mark changes no response", async () => {
  const model = stick(chain(60), new Array(60).fill(1));
  const [exact, rounded] = await Promise.all(
    (["exact", 3] as const).map((digits) =>
      spectrum({ ...model, digits }, { lowest: 4 }, along(flat(2), { missingMass: true })),
    ),
  );
  expect([exact.result.modes[0].rigid, rounded.result.modes[0].rigid]).toEqual([false, true]);
  expect(rounded.result.baseForce.DX).toEqual(near(exact.result.baseForce.DX));
  expect(rounded.displacements.at(-1)).toEqual(near(exact.displacements.at(-1)));
  const period = 1 / exact.result.modes[0].frequencyHz;
  expect(spectrumCsv(rounded.result).rows[1][2]).toEqual(near(period));
  expect(Number(responseColumns(rounded.result).find(({ title }) => title === "Period").cells[0])).toBeCloseTo(
    period,
    0,
  );
});

test("the verdict has the check of the missing mass, and what was assumed", async () => {
  const verdictWith = async (more) =>
    (await spectrum(stick(chain(5), new Array(5).fill(1)), { lowest: 1 }, along(flat(1), more))).result.verdict;
  expect(await verdictWith({ missingMass: true })).toMatchObject({
    level: "verified",
    checks: { sturm: { passed: true, counted: 1, found: 1 }, missingMass: { passed: true } },
    assumed: [
      expect.stringMatching(/DZ .* vertical/),
      expect.stringMatching(/5 levels .* floors/),
      expect.stringMatching(/units/),
    ],
  });
  expect((await verdictWith({ vertical: "DZ" })).assumed.join()).not.toMatch(/vertical/);
});

test.each([
  [{ lowest: 2 }, along({ frequency: [0.2, 10], acceleration: [1, 1] }), /mode 1 .* outside/],
  [{ band: [0.2, 1] }, along(flat(1), { missingMass: true }), /mode 1 is left out/],
  [{ band: [5, 6] }, along(flat(1)), /no mode/],
  [{ lowest: 2 }, { table: flat(1), direction: ["DZ"] }, /DZ moves nothing/],
  [{ lowest: 2 }, { table: flat(1) }, /`direction` must/],
  [{ lowest: 2 }, along({ period: [0, 2, 1, 30], acceleration: [1, 1, 1, 1] }), /out of order/],
  [{ lowest: 2 }, along(undefined, { asce7: { sds: 1, sd1: 0.6, tl: 8 } }), /needs `scale`/],
  [{ lowest: 2 }, along(undefined, { eurocode8: { ag: 1 } }), /needs ground and type/],
])("refuses %j with %j", async (request, options, message) => {
  await expect(spectrum(stick(chain(2), [1, 1]), request, options)).rejects.toThrow(message);
});

test("tables are interpolated in their own column, or on logarithmic axes", async () => {
  const at = async (table, more) => (await loadCurve({ table, ...more })).horizontal(0.5);
  expect(await at({ frequency: [1, 4], acceleration: [1, 16] })).toEqual(near(6));
  expect(await at({ period: [1, 0.25], acceleration: [1, 16] })).toEqual(near(11));
  expect(await at({ frequency: [1, 4], acceleration: [1, 16] }, { interpolate: "log" })).toEqual(near(4));
  expect(await at({ period: [0.6, 1], acceleration: [7, 1] })).toBe(7);
});

test.each([
  [{ eurocode8: { ag: 2, ground: "B", type: 1 } }, "horizontal", [0, 0.075, 0.3, 1, 3], [2.4, 4.2, 6, 3, 6 / 9]],
  [
    { eurocode8: { ag: 2, ground: "E", type: 2 }, damping: 15 },
    "horizontal",
    [0.1, 2],
    [8 * Math.SQRT1_2, 0.6 * Math.SQRT1_2],
  ],
  [{ eurocode8: { ag: 2, ground: "D", type: 1 } }, "vertical", [0, 0.1, 0.5, 2], [1.8, 5.4, 1.62, 0.2025]],
  [{ eurocode8: { ag: 2, ground: "A", type: 1, q: 4 } }, "horizontal", [0, 0.2, 0.8, 3], [4 / 3, 1.25, 0.625, 0.4]],
  [{ asce7: { sds: 1, sd1: 0.5, tl: 4 }, scale: 10 }, "horizontal", [0, 0.05, 0.3, 2, 8], [4, 7, 10, 2.5, 0.3125]],
])("the spectrum %j is the code's, %s", async (options, axis, periods, accelerations) => {
  expect(periods.map((await loadCurve(options))[axis])).toEqual(accelerations.map((value) => near(value)));
});

test("the storey over a basement that is fixed at one node is listed", async () => {
  // Three columns with beams at each of three floors. The lowest floor is fixed at the first column.
  const k = zeros(9);
  for (let i = 0; i < 9; i++) addSpring(k, i, i - 3, 100);
  for (let i = 0; i < 9; i++) if (i % 3) addSpring(k, i, i - 1, 1e7);
  const model = stick(k, new Array(9).fill(1));
  model.dofs.coordinates = k.flatMap((_, i) => [5 * (i % 3), 0, 3 * Math.floor(i / 3)]);
  const { result } = await spectrum({ ...model, fix: ["1"] }, { lowest: 1 }, along(flat(2)));
  expect(result.storeys).toMatchObject([
    { elevation: 3, height: 3 },
    { elevation: 6, height: 3 },
  ]);
  // Nearly two equal storeys of mass 3, whose first mode has (1 + 2/√5) / 2 of the mass.
  expect(result.storeys[0].shear.DX / (6 * (1 + 2 / Math.sqrt(5)))).toBeCloseTo(1, 3);
});
