// Runs the commands in each example's README, and holds the results against what it says.

import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ROOT, workFolder } from "../cli/process.ts";

const { path, read, write, run } = workFolder();
cpSync(join(ROOT, "examples"), path, { recursive: true });
write("package.json", ['{ "type": "module" }']);

const node = (script: string, cwd: string) => execFileSync(process.execPath, [script], { cwd, encoding: "utf8" });

function follow(example: string) {
  const results = [];
  for (const [, script, line] of read(`${example}/README.md`).matchAll(/^(?:node (\S+)|npx eigenband (.*))$/gm)) {
    if (script) node(script, join(path, example));
    if (!line) continue;
    const { status, stdout, stderr } = run(`${line} --json -`, example);
    expect(status, stderr).toBe(0);
    results.push(JSON.parse(stdout));
  }
  return results;
}

function expectWithin(share: number, values: number[], wanted: number[]) {
  expect(values).toHaveLength(wanted.length);
  for (const [at, value] of values.entries()) expect(Math.abs(value / wanted[at] - 1)).toBeLessThan(share);
}

const hertzOf = (modes) => modes.map((mode) => mode.frequencyHz);

describe("the examples", () => {
  it("building: reaches 90 % of its 972 t, and its files are what its script makes", () => {
    const [{ modes, totalMass, untilMass }, , { baseForce, storeys }] = follow("building");
    expectWithin(0.02, [baseForce.DX], [4e6]);
    expect(storeys.toSorted((a, b) => b.drift.DX - a.drift.DX)[0].number).toBe(2);
    expectWithin(1e-12, [totalMass.DX, totalMass.DZ], [972e3, 972e3]);
    expectWithin(0.005, hertzOf(modes.slice(0, 2)), [1 / 0.9, 1 / 0.86]);
    expect(untilMass.reached).toBe(true);
    node("make.js", join(path, "building"));
    const kept = (name: string) => readFileSync(join(ROOT, "examples/building", name), "utf8");
    for (const name of ["M.mtx", "dofs.csv", "mesh.inp"]) expect(read(`building/${name}`)).toBe(kept(name));
    // The last digit of a power differs between versions of Node.js. K's largest entries, near 1e10, end at 1e-5.
    const wordsOf = (text: string) => text.split(/\s+/).map((word) => (/^-?\d/.test(word) ? Number(word) : word));
    const nearly = (word) => (typeof word === "number" ? expect.closeTo(word, 4) : word);
    expect(wordsOf(read("building/K.mtx"))).toEqual(wordsOf(kept("K.mtx")).map(nearly));
  });

  it("podium: lists all eight storeys, and drifts most in the tower", () => {
    const [{ storeys, largestDrift, baseForce, warnings }] = follow("podium");
    expectWithin(
      1e-9,
      storeys.map(({ height }) => height),
      [4.5, 4.5, ...Array(6).fill(3.2)],
    );
    expectWithin(1e-9, [storeys[0].shear.DY], [baseForce.DY]);
    expect([largestDrift.storey, largestDrift.ratio, warnings]).toEqual([4, expect.closeTo(0.0106, 4), []]);
    expect(read("podium/storeys.csv").trim().split("\n")).toHaveLength(9);
  });

  it("tuning fork: has six rigid modes with all the mass, then concert pitch", () => {
    const [{ modes }] = follow("tuning-fork");
    expect(modes.filter((mode) => mode.rigid).map((mode) => mode.number)).toEqual([1, 2, 3, 4, 5, 6]);
    expectWithin(1e-6, Object.values(modes[5].cumulativeMassFraction), [1, 1, 1, 1, 1, 1]);
    expect(modes[6].frequencyHz).toBeCloseTo(440, 0);
    expect(read("tuning-fork/modes.vtu")).toContain('Name="mode_07"');
  });

  it("rotor: splits each mode into two whirls, and resonates at rest at its first", () => {
    const [{ campbell }, { hz, responses }] = follow("rotor");
    const [atRest, spinning] = [campbell.speeds[0], campbell.speeds.at(-1)].map(({ modes }) => hertzOf(modes));
    expectWithin(1e-8, [atRest[0]], [atRest[1]]);
    expect([spinning[0] < atRest[0], spinning[1] > atRest[1], campbell.criticalSpeeds.length > 3]).toEqual([
      true,
      true,
      true,
    ]);
    const amplitudes = responses[0].real.map((re, at) => Math.hypot(re, responses[0].imaginary[at]));
    expectWithin(1e-3, [hz[amplitudes.indexOf(Math.max(...amplitudes))]], [atRest[0]]);
  });

  it("column: buckles at Euler's loads", () => {
    const [{ modes }] = follow("column");
    const euler = (waves, width, depth) => ((waves * Math.PI) ** 2 * 210e9 * width * depth ** 3) / 12 / 4 ** 2 / 1000;
    const loads = [euler(1, 0.1, 0.06), euler(1, 0.06, 0.1), euler(2, 0.1, 0.06), euler(3, 0.1, 0.06)];
    expectWithin(
      1e-4,
      modes.map((mode) => mode.eigenvalue),
      loads,
    );
  });

  it("NAFEMS: FV2 and FV32 have their published frequencies", () => {
    const [cross, membrane] = follow("nafems");
    expectWithin(0.006, hertzOf(cross.modes), [11.336, ...Array(7).fill(17.709), 45.345, ...Array(7).fill(57.39)]);
    expectWithin(5e-5, hertzOf(membrane.modes), [44.623, 130.03, 162.7, 246.05, 379.9, 391.44]);
  });

  it("library: gives the closed forms of a shear frame", () => {
    const printed = node("shear-frame.js", join(ROOT, "examples/library"));
    const hertz = (mode) => (Math.sqrt(2e8 / 1e5) * Math.sin(((2 * mode - 1) * Math.PI) / 22)) / Math.PI;
    for (const mode of [1, 2, 3]) expect(printed).toContain(`Mode ${mode}: ${hertz(mode).toFixed(4)} Hz`);
    expect(printed).toContain("3 modes lie below 10 Hz");
    expect(printed).toContain("moves the roof by 7.50 mm");
  });
});
