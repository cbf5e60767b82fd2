// `spectrum`, `compare` and `--shapes` as commands, with their files.

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { loadShapes } from "../../src/formats/shape-file.ts";
import { loadCurve } from "../../src/responses/spectrum/curve.ts";
import { npyValues } from "../batch/commands.ts";
import { ROOT, workFolder } from "../cli/process.ts";

const { path, read, write, run } = workFolder();
const MODEL = "K.mtx M.mtx --dofs dofs.csv";
const valuesIn = (name) => npyValues(readFileSync(join(path, name)));

function json(line) {
  const { status, stdout, stderr } = run(`${line} --json -`);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

beforeAll(() => {
  cpSync(join(ROOT, "examples/building"), path, { recursive: true });
  write("table.csv", ["Period (s);Sa (g)", "0;0,25", "0,2;0,6", "0,6;0,6", "4;0,05"]);
  json(`batch plan ${MODEL} --lowest 14 --parts 3 --dir job`);
  json("batch run job");
  json(`solve ${MODEL} --lowest 14 --vectors modes.npy --shapes modes.csv --semicolon`);
  json("batch merge job --shapes modes.uff");
});

test("a finished batch gives the response of a solve", () => {
  const ground = "--table table.csv --scale 9.81 --direction DX DZ --missing-mass";
  const [solved, stored] = [
    json(`spectrum ${MODEL} --lowest 14 ${ground} --out a.npy`),
    json(`spectrum --from job ${ground} --out b.npy`),
  ];
  expect(stored.baseForce.DZ / solved.baseForce.DZ).toBeCloseTo(1, 7);
  expect([...valuesIn("b.npy")]).toEqual([...valuesIn("a.npy")].map((value) => expect.closeTo(value, 9)));
  json(`spectrum --from job ${ground} --out peaks.csv`);
  expect(read("peaks.csv").split("\n").slice(0, 2)).toEqual([
    "node,component,displacement,acceleration",
    expect.stringContaining(`,DX,${valuesIn("b.npy")[0]},`),
  ]);
});

test("modes that fail their checks fail the run", () => {
  const { status, stderr } = run(
    `spectrum ${MODEL} --lowest 3 --digits 8 --max-uncertainty 1e-6 --table table.csv --direction DX`,
  );
  expect([status, stderr]).toEqual([3, expect.stringContaining("in g, and --scale is not given")]);
});

test.each([
  ["modes.csv", "job"],
  ["modes.uff", "modes.csv"],
  ["job", "modes.npy --mass M.mtx --dofs dofs.csv"],
])("%s and %s hold the same modes", (a, b) => {
  const { pairs, mac, massWeighted } = json(`compare ${a} ${b}`);
  expect(pairs).toMatchObject(mac.map((_, at) => ({ a: at + 1, b: at + 1, mac: expect.closeTo(1, 9) })));
  if (massWeighted) expect(mac.flat().filter((value) => value > 1e-12)).toHaveLength(14);
  else for (const pair of pairs) expect(pair.frequencyErrorPercent).toBeCloseTo(0, 3);
});

test("a Universal File keeps to the widths of its fields", () => {
  const lines = read("modes.uff").split("\n");
  const [nodes, mode] = ["  2411", "    55"].map((name) => lines.indexOf(name));
  expect(lines.slice(nodes + 1, nodes + 3).map(({ length }) => length)).toEqual([40, 75]);
  expect(lines.slice(mode + 6, mode + 11).map(({ length }) => length)).toEqual([60, 40, 52, 10, 78]);
  expect(lines[mode + 6].trim().split(/ +/).join()).toBe("1,2,3,8,2,6");
});

test("complex modes of a test are read, without the components that it did not measure, and a file that is cut short is refused", async () => {
  const text = [
    ...["    -1", "   151", "model", "    -1", "    -1", "    55", "Mode", "", "NONE", "NONE", "NONE"],
    "         1         3         2         8         5         3",
    "         2         6         1         4",
    "-3.00000E+00 4.00000E+00 0.00000E+00 0.00000E+00 0.00000E+00 0.00000E+00",
    "        12",
    " 0.00000E+00 0.00000E+00 0.00000E+00 0.00000E+00-1.50000E+00-2.50000D-01",
    "    -1",
  ];
  write("test.unv", text);
  const set = await loadShapes(join(path, "test.unv"));
  expect(set).toMatchObject({
    rows: 1,
    modes: [{ number: 4, frequencyHz: 5 / (2 * Math.PI) }],
    dofs: { nodeLabels: ["12"] },
  });
  expect([set.dofs.component[0], set.shape(0).map(([value]) => value)]).toEqual([2, [-1.5, -0.25]]);
  for (const length of [8, 13, 15, 16]) {
    write("short.unv", text.slice(0, length));
    await expect(loadShapes(join(path, "short.unv"))).rejects.toMatchObject({ code: "cut-short" });
  }
});

test.each([
  "frequency,acceleration\n1,3\n4,6",
  "f (Hz)  Sa (g)  Sv (m/s)\n1 3 9\n4 6 9",
  '"T [s]"\t"Se(T) [m/s²]"\n0.25\t6\n1\t1.5',
  "Site 4\nacceleration;freq_hz;note\nm/s2;Hz\n3,0;1;a\n6,0;4;b",
])("the table %j is read", async (text) => {
  writeFileSync(join(path, "read.csv"), `${text}\n`);
  expect((await loadCurve({ table: join(path, "read.csv") })).horizontal(0.5)).toBeCloseTo(
    text.includes("Se(T)") ? 4.5 : 4,
    12,
  );
});

test.each([
  ["0.1,3\n1,4", /no header/],
  ["frequency (rad/s),acceleration\n1,3\n9,4", /is in "rad\/s"/],
  ["period,acceleration\n0,3\n1,\n2,4", /line 3/],
  ["period,acceleration\n,3\n1,4\n2,4", /line 2/],
  ["period,acceleration\nn/a,n/a\n1,4\n2,4", /is in "n\/a"/],
  ["period,Sa,acceleration\n0,3,3\n1,4,4", /several columns/],
  ["period,acceleration\n0,3\n1,-4", /0 or more/],
])("the table %j is refused", async (text, message) => {
  writeFileSync(join(path, "bad.csv"), `${text}\n`);
  await expect(loadCurve({ table: join(path, "bad.csv") })).rejects.toThrow(message);
});

test("--vectors with the name of a table still writes an array, and names --shapes", () => {
  const { status, stderr } = run(`solve ${MODEL} --lowest 1 --vectors v.csv --quiet`);
  expect([status, stderr, valuesIn("v.csv").length]).toEqual([0, expect.stringContaining("--shapes"), 450]);
});

test("a table's imaginary parts are not taken for further modes", () => {
  write("complex.csv", ["node,component,mode_1 real,mode_1 imag", "23,DX,1,0.1", "23,DY,0.5,0.2"]);
  const { status, stderr } = run("compare complex.csv modes.csv");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/"mode_1 imag" is part of a complex shape/)]);
});
