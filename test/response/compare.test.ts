import { expect, test } from "vitest";
import { compareSets } from "../../src/analyses/compare/compare.ts";
import { compare } from "../../src/index.ts";
import { dot, seeded } from "../support/matrices.ts";

const random = seeded(5);
const vectors = (count, rows) =>
  Array.from({ length: count }, () => Float64Array.from({ length: rows }, random.signed));

test("the MAC is the squared cosine, with a row for each shape of A", async () => {
  const [a, b] = [vectors(19, 30), vectors(11, 30)];
  const { mac } = await compare({ shapes: a }, { shapes: b });
  expect(mac).toEqual(a.map((x) => b.map((y) => expect.closeTo(dot(x, y) ** 2 / dot(x, x) / dot(y, y), 13))));
});

test("a few sensors are matched with a whole model by node and component, in any order", async () => {
  const shapes = vectors(4, 60);
  const dofsOf = (rows) => ({
    nodes: rows.map((row) => 1 + Math.floor(row / 3)),
    components: rows.map((row) => 1 + (row % 3)),
  });
  const sensors = [50, 3, 17, 22, 41, 8, 30];
  const test = {
    shapes: [2, 0].map((at) => sensors.map((row) => -7 * shapes[at][row])),
    frequenciesHz: [3.3, 0.9],
    dofs: dofsOf(sensors),
  };
  const result = await compare({ shapes, frequenciesHz: [1, 2, 3, 4], dofs: dofsOf([...shapes[0].keys()]) }, test);
  expect(result).toMatchObject({ equations: 7, matchedBy: "label", warnings: [] });
  expect(result.pairs).toEqual([
    { a: 1, b: 2, mac: expect.closeTo(1, 12), frequencyErrorPercent: expect.closeTo(-10, 10) },
    { a: 3, b: 1, mac: expect.closeTo(1, 12), frequencyErrorPercent: expect.closeTo(10, 10) },
  ]);
  await expect(compare({ shapes }, test)).rejects.toThrow(/60 rows .* `dofs`/);
});

test("repeated modes are compared as a subspace", async () => {
  const a = {
    shapes: [
      [1, 0, 0],
      [1, 1, 0],
      [0, 0, 1],
    ],
    frequenciesHz: [2, 2, 5],
  };
  const b = {
    shapes: [
      [1, -2, 0],
      [0, 3, 4],
    ],
    frequenciesHz: [2.1, 2.3],
  };
  const { pairs } = await compare(a, b);
  expect(pairs).toMatchObject([
    { a: 1, b: 1, mac: expect.closeTo(0.2, 12), subspaceMac: expect.closeTo(1, 12) },
    { a: 3, b: 2, mac: expect.closeTo(0.64, 12) },
  ]);
});

test("a complex shape equals itself at any phase, and a whirl is half of either of its planes", async () => {
  const set = (shapes) => ({
    name: "set",
    rows: 2,
    isComplex: true,
    modes: shapes.map((_, at) => ({ number: at + 1 })),
    shape: (at) => shapes[at].map((part) => Float64Array.from(part)),
  });
  const { mac } = await compareSets(
    set([
      [
        [1, 0],
        [0, 1],
      ],
    ]),
    set([
      [
        [0, -2],
        [2, 0],
      ],
      [
        [1, 0],
        [0, -1],
      ],
      [[1, 0]],
    ]),
    {},
  );
  expect(mac).toEqual([[1, 0, 0.5].map((value) => expect.closeTo(value, 14))]);
});
