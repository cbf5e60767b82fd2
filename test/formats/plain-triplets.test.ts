// The scan in C must give what the TypeScript scanner gives: the same bits, or the same message with the same line.

import { expect, test, vi } from "vitest";
import { nativeKernels } from "../../eigen/kernels/choose.ts";
import { readMatrixMarket } from "../../src/formats/matrix-market/matrix-market.ts";
import { Input } from "../../src/formats/scan/input.ts";
import { textReader } from "../../src/formats/tables/text-matrix.ts";
import { seeded } from "../support/matrices.ts";

const native = vi.hoisted(() => ({ isOn: true, lines: 0, sharedLines: 0 }));

vi.mock("../../eigen/kernels/choose.ts", async (original) => {
  const actual = await original();
  const { typescriptKernels } = await import("../../eigen/kernels/typescript/index.ts");
  const counting = ({ scanTriplets }) => ({
    ...typescriptKernels,
    scanTriplets(...given) {
      const lines = scanTriplets(...given);
      native.lines += lines;
      if (given.at(-1) > 1) native.sharedLines += lines;
      return lines;
    },
  });
  return { ...actual, fastestKernels: () => (native.isOn ? counting(actual.fastestKernels()) : typescriptKernels) };
});

const HARD = [
  "9007199254740993",
  "1.7976931348623157e308",
  "4.9e-324",
  "1e400",
  "0e99999",
  "-0.0",
  ".5",
  "5.",
  "1.5+3",
  "2D-3",
  "1e23",
  "0.000000000000000000000000000000123",
  "123456789012345678901234567890",
  "9999999999999999999",
  "1,234",
];

function drawValue(random) {
  if (random.chance(0.01)) return random.pick(HARD.slice(0, random.chance(0.1) ? undefined : 3));
  const value = random.signed() * 10 ** random.int(-30, 30);
  return random.pick([
    `${value}`,
    value.toExponential(random.int(0, 20)),
    value.toPrecision(random.int(1, 19)).toUpperCase(),
  ]);
}

function drawFile(random, form, count = random.pick([5, 60, 60, 600, 12_000]), draw = drawValue) {
  const isMarket = form === "Matrix Market";
  const index = () =>
    form === "Abaqus" ? [random.chance(1e-4) ? 2e7 : random.int(1, 150), random.int(1, 6)] : [random.int(1, 900)];
  const [separator, mark] = isMarket
    ? [random.pick([" ", "  ", "\t"]), "."]
    : random.pick([
        [" ", "."],
        [",", "."],
        [" ; ", ","],
        ["\t", "."],
      ]);
  const lines = Array.from({ length: count }, () =>
    [...index(), ...index(), draw(random).replace(".", mark)].join(separator),
  );
  const header = isMarket ? ["%%MatrixMarket matrix coordinate real general", `900 900 ${count}`] : [];
  const bytes = Buffer.from([...header, ...lines, ""].join(random.pick(["\n", "\r\n", " \n"])));
  for (let spoiled = random.pick([0, 0, 1, 3]); spoiled > 0; spoiled--)
    bytes[random.int(0, bytes.length - 1)] = random.pick([...Buffer.from('0099 \n\n\t,;.-+eD%#"x\0')]);
  return bytes;
}

function outcome(bytes, form, isOn, threads = 1) {
  native.isOn = isOn;
  const input = new Input("file", bytes.length, bytes);
  input.threads = threads;
  try {
    const { entries, ...facts } = form === "Matrix Market" ? readMatrixMarket(input) : textReader()(input)[0].read();
    const hex = (array) => Buffer.from(array.slice(0, entries.count).buffer).toString("hex");
    return [facts, hex(entries.row), hex(entries.column), hex(entries.value)];
  } catch (error) {
    return error.message;
  }
}

const hasC = nativeKernels().length > 0;

test.runIf(hasC).each(["Matrix Market", "triplets", "Abaqus"])("sound and spoiled files read alike: %s", (form) => {
  const ends = new Set();
  native.lines = 0;
  for (let seed = 0; seed < 250; seed++) {
    const bytes = drawFile(seeded(seed), form);
    const defined = outcome(bytes, form, false);
    expect(outcome(bytes, form, true), `seed ${seed}`).toEqual(defined);
    ends.add(typeof defined);
  }
  expect([[...ends].sort(), native.lines > 100_000]).toEqual([["object", "string"], true]);
});

test.runIf(hasC).each(["Matrix Market", "triplets"])("several threads read as one does: %s", (form) => {
  const ends = new Set();
  native.sharedLines = 0;
  for (let seed = 0; seed < 8; seed++) {
    const bytes = drawFile(seeded(seed), form, 120_000, (random) => random.signed().toExponential(13));
    const defined = outcome(bytes, form, false);
    expect(outcome(bytes, form, true, 2 + (seed % 3)), `seed ${seed}`).toEqual(defined);
    ends.add(typeof defined);
  }
  expect([[...ends].sort(), native.sharedLines > 100_000]).toEqual([["object", "string"], true]);
});
