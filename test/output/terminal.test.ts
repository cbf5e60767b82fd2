import { describe, expect, it } from "vitest";
import { columnFormat } from "../../src/numbers.ts";
import { modesText } from "../../src/output/modes.ts";
import { verdictLine } from "../../src/output/terminal.ts";
import { madeUpMode, madeUpResult, ONE_MISSING } from "./made-up.ts";

const textOf = (result) => [...modesText(result), verdictLine(result.verdict, { isTTY: false })].join("\n");

describe("the table", () => {
  it("lines up, and ends in the verdict", () => {
    expect(textOf(madeUpResult()).split("\n")).toEqual([
      "1,200 equations; the 2 lowest modes",
      "",
      "Mode   Frequency   Period   Residual   Effective mass, %   Running sum, %",
      "              Hz        s                             DX               DX",
      "   1      2.5000   0.4000    1.0e-12                80.0             80.0",
      "   2     12.5000   0.0800    1.0e-12                15.0             15.0",
      "",
      "Verified: no mode is missing (2 counted by the Sturm test, 2 found), and the largest residual is 1.0e-12.",
    ]);
  });

  it("gives rigid modes no period, and shows the backward error that judged them", () => {
    const modes = [madeUpMode(1, -1e-7, 1, { rigid: true, residual: 0.9 }), madeUpMode(2, 440)];
    const text = textOf(madeUpResult({ modes }, { roundingLimited: 1 }));
    expect(text).toMatch(/1 +0\.00 +rigid +\*1\.0e-16/);
    expect(text).toContain("* The backward error");
  });

  it("never calls a failed or an unchecked result verified", () => {
    expect(textOf(madeUpResult({}, ONE_MISSING))).toMatch(
      /NOT VERIFIED: 1 check failed, with 2 of 3 counted modes found/,
    );
    expect(textOf(madeUpResult({}, { sturm: "none" }))).toMatch(/\nNot proved complete: [^\n]*$/);
  });

  it("says what a filter dropped and where a search for mass stopped", () => {
    const filter = {
      kind: "effective-mass",
      threshold: 0.01,
      dropped: 7,
      droppedMassFraction: { DX: 0.012, DRZ: 0.5 },
    };
    const untilMass = { reached: true, lastMode: 9, stoppedAtHz: 31.25 };
    const text = textOf(madeUpResult({ filter, untilMass, request: { untilMass: 90 } }));
    expect(text).toContain("dropped 7 modes, and with them this effective mass: DX 1.2 %.");
    expect(text).toContain("reached 90 % of its mass at mode 9, 31.25 Hz.");
  });

  it("says how to give directions where there are none", () => {
    const text = textOf(madeUpResult({ totalMass: {}, freeMass: {} }));
    expect(text).toContain("--dofs FILE");
    expect(text).not.toContain("Running sum");
  });

  it("takes to exponents where units make the numbers extreme", () => {
    expect(columnFormat([1.5e-11, 2e-10], 5)(1.5e-11)).toBe("1.5000e-11");
    expect(columnFormat([1.5e9], 5)(1.5e9)).toBe("1.5000e+9");
  });
});
