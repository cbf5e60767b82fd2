// The scan in C must give what the TypeScript scanner gives: the same bits, or the same message with the same line.

import { expect, test, vi } from "vitest";
import { nativeKernels } from "../../eigen/kernels/choose.ts";
import { readMatrixMarket } from "../../src/formats/matrix-market/matrix-market.ts";
import { Input } from "../../src/formats/scan/input.ts";
import { textReader } from "../../src/formats/tables/text-matrix.ts";
import { seeded } from "../support/matrices.ts";

const native = vi.hoisted(() => ({ isOn: true, lines: 0 }));

vi.mock("../../eigen/kernels/choose.ts", async (original) => {
  const actual = await original();
  const { typescriptKernels } = await import("../../eigen/kernels/typescript/index.ts");
  const counting = ({ scanTriplets }) => ({
    ...typescriptKernels,
    scanTriplets(...given) {
      const lines = scanTriplets(...given);
      native.lines += lines;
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

function drawFile(random, isMarket) {
  const count = random.pick([5, 60, 60, 600, 12_000]);
  const [separator, mark] = isMarket
    ? [random.pick([" ", "  ", "\t"]), "."]
    : random.pick([
        [" ", "."],
        [",", "."],
        [" ; ", ","],
        ["\t", "."],
      ]);
  const lines = Array.from({ length: count }, () =>
    [random.int(1, 900), random.int(1, 900), drawValue(random).replace(".", mark)].join(separator),
  );
  const header = isMarket ? ["%%MatrixMarket matrix coordinate real general", `900 900 ${count}`] : [];
  const bytes = Buffer.from([...header, ...lines, ""].join(random.pick(["\n", "\r\n", " \n"])));
  for (let spoiled = random.pick([0, 0, 1, 3]); spoiled > 0; spoiled--)
    bytes[random.int(0, bytes.length - 1)] = random.pick([...Buffer.from('0099 \n\n\t,;.-+eD%#"x\0')]);
  return bytes;
}

function outcome(bytes, isMarket, isOn) {
  native.isOn = isOn;
  const input = new Input("file", bytes.length, bytes);
  try {
    const { entries, ...facts } = isMarket ? readMatrixMarket(input) : textReader()(input)[0].read();
    const hex = (array) => Buffer.from(array.slice(0, entries.count).buffer).toString("hex");
    return [facts, hex(entries.row), hex(entries.column), hex(entries.value)];
  } catch (error) {
    return error.message;
  }
}

test.runIf(nativeKernels().length).each([true, false])(
  "sound and spoiled files read alike (Matrix Market: %s)",
  (isMarket) => {
    const ends = new Set();
    native.lines = 0;
    for (let seed = 0; seed < 250; seed++) {
      const bytes = drawFile(seeded(seed), isMarket);
      const defined = outcome(bytes, isMarket, false);
      expect(outcome(bytes, isMarket, true), `seed ${seed}`).toEqual(defined);
      ends.add(typeof defined);
    }
    expect([[...ends].sort(), native.lines > 100_000]).toEqual([["object", "string"], true]);
  },
);
