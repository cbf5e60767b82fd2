import { expect, test } from "vitest";
import { printedDigits } from "../../src/formats/scan/printed-digits.ts";
import { loadModel } from "../../src/model/load.ts";
import { evidenceOf, NO_ROUNDING, precisionsOf } from "../../src/model/matrices/precision.ts";
import { distinctSizes } from "../../src/model/matrices/sizes.ts";
import { diagonal, seeded, zeros } from "../support/matrices.ts";
import { asArrays, toDigits } from "../support/meshes.ts";
import { addSpring, chain } from "../support/models.ts";

const drawn = (count, decades = 6) => {
  const random = seeded(count);
  return Array.from({ length: count }, () => random.signed() * Math.PI * 10 ** (decades * random()));
};
/** The last `diagonals` values stand on the diagonal, and the others beside it. */
function evidenceIn(values, diagonals = 0, width = undefined) {
  const column = new Int32Array(values.length).fill(1, 0, values.length - diagonals);
  const entries = {
    row: new Int32Array(values.length),
    column,
    value: Float64Array.from(values),
    count: values.length,
  };
  return evidenceOf(distinctSizes(entries), width);
}
const precisionOf = (...given) => precisionsOf(evidenceIn(...given), NO_ROUNDING).stiffness;
const found = (...given) => {
  const { kind, digits } = precisionOf(...given);
  return kind === "exact" ? kind : `${kind} ${digits}`;
};

test.each([5, 6, 7, 8, 10, 12, 14])("values rounded to %d digits show it, few or many", (digits) => {
  for (const count of [6, 50, 30_000]) expect(found(drawn(count).map(toDigits(digits)))).toBe(`significant ${digits}`);
});

test("three or four digits count as rounded only in many values", () => {
  expect([200, 10].map((count) => found(drawn(count).map(toDigits(4))))).toEqual(["significant 4", "exact"]);
});

test("doubles are exact, from 15 digits on", () => {
  for (const count of [2, 6, 500])
    expect([found(drawn(count)), found(drawn(count).map(toDigits(15)))]).toEqual(["exact", "exact"]);
});

test("a few values that were added later, or a change of units, do not hide the rounding", () => {
  const rounded = drawn(300).map(toDigits(6));
  expect(found([...rounded, Math.PI, Math.E])).toBe("significant 6");
  expect(found(rounded.map((value) => value * 1e-3))).toBe("significant 6");
});

test("one rounded value among a million round ones is found", () => {
  expect(found(new Float64Array(1e6).fill(400).with(777_777, 1234.57))).toBe("significant 6");
});

test.each([
  [[1200, -400, 2.5, 37.5, 2.1e11, 9137], "exact"],
  [[1 / 1024, 12 * 64 ** 3, 1.29024e12, 2.58048e12], "scaled 7"],
  [[10375, 11775, 2800, 14150, 1570, 4150, 7075], "scaled 5"],
])("the typed values %j have no errors of their own", (values, kind) => expect(found(values)).toBe(kind));

test("a long diagonal beside typed couplings is their sum, and a penalty hides no rounding", () => {
  expect([found([-1e9, 1e9 + 400, 1e9], 2), found([-1, 1 - 1e-9, 1], 2)]).toEqual(["scaled 8", "scaled 9"]);
  const rounded = drawn(6).map(toDigits(6));
  for (const penalty of [1e36, 1e9 + 1234.57, 1e20 / 3]) expect(found([...rounded, penalty], 1)).toBe("significant 6");
});

test("padded text shows its digits, unless the values have fewer or more", () => {
  const widths = ["1 1 1.20000e+04\n2 1 -4.00000e+02", "0.12000D+05 0.00000D+00", "1.2e4 2.5e-3", "2.10e11 1.2345e3"];
  expect(widths.map((text) => printedDigits(Buffer.from(text)))).toEqual([6, 5, undefined, undefined]);
  expect([6, 17].map((width) => found([12000, 400], 0, width))).toEqual(["significant 6", "exact"]);
  expect([4, 10, 17].map((width) => found(drawn(9).map(toDigits(6)), 0, width))).toEqual(
    new Array(3).fill("significant 6"),
  );
});

test("beside full doubles, it takes twenty sizes to show rounding", () => {
  const kindOf = (count) =>
    precisionsOf(evidenceIn(drawn(count).map(toDigits(6))), evidenceIn(drawn(9))).stiffness.kind;
  expect([kindOf(19), kindOf(20)]).toEqual(["scaled", "significant"]);
});

test("singles are found as they are and as text, and so are decimals that were saved as singles", () => {
  const singles = drawn(100).map(Math.fround);
  for (const digits of [9, 10, 17]) expect(found(singles.map(toDigits(digits)))).toBe("single 8");
  expect(found(drawn(100).map(toDigits(5)).map(Math.fround))).toBe("significant 5");
  expect([found([0.1, 0.2].map(Math.fround)), found([2.5, 400].map(Math.fround))]).toEqual(["single 8", "exact"]);
});

test("a fixed number of decimals gives its unit, and a field of fixed width its fewest digits", () => {
  const decimals = drawn(100).map((value) => Number(value.toFixed(4)));
  expect(precisionOf(Float64Array.from(decimals))).toMatchObject({
    kind: "decimals",
    finestUnit: expect.closeTo(1e-4, 12),
  });
  expect(found(drawn(400).map((value) => toDigits(value < 0 ? 5 : 6)(value)))).toBe("significant 5");
});

test("the loader takes K and M apart, sees entries that are listed by element, and obeys digits", async () => {
  const factors = drawn(40, 1).map(Math.abs);
  const stiffness = asArrays(chain(40), (value, at) => toDigits(7)(value * factors[at % 40]));
  const mass = asArrays(chain(40), (value) => Math.abs(value) * Math.PI);
  const of = async (more) => (await loadModel({ stiffness, mass, ...more })).precision;
  expect(await of({})).toMatchObject({ stiffness: { kind: "significant", digits: 7 }, mass: { kind: "exact" } });
  expect(await of({ digits: 9 })).toMatchObject({ stiffness: { digits: 9 }, mass: { digits: 9 } });
  expect(await of({ digits: "exact" })).toMatchObject({ stiffness: { kind: "exact" } });
  const [rows, columns, values] = [stiffness.rows, stiffness.columns, stiffness.values].map((list) => [
    ...list,
    ...list,
  ]);
  expect((await of({ stiffness: { size: 40, rows, columns, values } })).stiffness.kind).toBe("summed");
});

const uniformBeam = (bending, length) =>
  [12, 24, 6 * length, 2 * length ** 2, 4 * length ** 2, 8 * length ** 2].map(
    (factor) => (factor * bending) / length ** 3,
  );

test("round multiples of one factor have no errors of their own, though they are long or happen to be singles", () => {
  expect([found(uniformBeam(3e10 * 0.0054, 0.25)), found(uniformBeam(2.1e11 * 8.356e-5, 0.5))]).toEqual([
    "scaled 6",
    "scaled 8",
  ]);
});

test("the few values of a regular mesh show their rounding beside a later spring, and as singles", () => {
  const beam = uniformBeam(1e6 * Math.PI, 1 / 7);
  const rounded = beam.map(toDigits(6));
  expect(found([...rounded, rounded[0] + 1000 / 3])).toBe("significant 6");
  expect(found(beam.map(Math.fround).map(toDigits(9)))).toBe("single 8");
  expect(found(drawn(100).map(toDigits(7)).map(Math.fround))).toBe("significant 7");
});

test("springs whose rows add up exactly are not tied to the ground by rounding", async () => {
  const k = zeros(40);
  for (let i = 0; i < 40; i++) addSpring(k, i, i - 1, 10007 + 7 * i);
  const kindOf = async () =>
    (await loadModel({ stiffness: asArrays(k), mass: asArrays(chain(40)) })).precision.stiffness.kind;
  expect(await kindOf()).toBe("scaled");
  k[20][20]++;
  expect(await kindOf()).toBe("significant");
});

test("a small mass beside a K of fixed decimals has those decimals, and a whole number does not", async () => {
  const stiffness = asArrays(chain(40), (value, at) => Number((value * Math.PI * (1 + at) ** 2).toFixed(3)));
  const massOf = async (size) =>
    (await loadModel({ stiffness, mass: asArrays(diagonal(new Array(40).fill(size))) })).precision.mass;
  expect([(await massOf(0.011)).finestUnit, (await massOf(2)).finestUnit]).toEqual([expect.closeTo(1e-3, 12), 0]);
});

test("one size that just misses a multiple of another shows the rounding of a typed beam", () => {
  for (const [bending, elements] of [
    [1000, 48],
    [2.1e6, 24],
    [1000, 49],
  ]) {
    const beam = uniformBeam(bending, 1 / elements).map(toDigits(14));
    const [sway, twice, ...rest] = beam.map(toDigits(6));
    expect(found([sway, ...rest.slice(0, 2), twice, ...rest.slice(2)], 3)).toBe("significant 6");
    expect(found([beam[0], ...beam.slice(2, 4), beam[1], ...beam.slice(4)], 3)).not.toMatch("significant");
  }
});

test("a diagonal that is the sum of its springs cut short shows the rounding, and a whole sum does not", async () => {
  for (const soft of [35_000, 12_500, 1500]) {
    const k = zeros(4);
    for (const [i, spring] of [1500, soft, 1e9, soft].entries()) addSpring(k, i, i - 1, spring);
    const kindOf = async (print) =>
      (await loadModel({ stiffness: asArrays(k, print), mass: asArrays(diagonal([50, 20, 10, 10])) })).precision
        .stiffness.kind;
    expect([await kindOf(toDigits(6)), await kindOf((value) => value)]).toEqual(["significant", "scaled"]);
  }
});
