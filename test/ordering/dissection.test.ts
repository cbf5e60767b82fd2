import fc from "fast-check";
import { expect, test } from "vitest";
import { typescriptKernels } from "../../eigen/kernels/typescript/index.ts";
import { costOf, SEPARATOR } from "../../eigen/ordering/dissection/bisection.ts";
import { coarsen } from "../../eigen/ordering/dissection/coarsen.ts";
import { FlowRefiner } from "../../eigen/ordering/dissection/refine-flow.ts";
import { SeparatorFinder } from "../../eigen/ordering/dissection/separator.ts";
import { identity } from "../../eigen/ordering/graph.ts";
import { runGraph } from "../../eigen/ordering/run-graph.ts";
import { soloTeam } from "../../eigen/parallel/team.ts";
import { boxPairs, labels, patternOf } from "./patterns.ts";

const solo = soloTeam(typescriptKernels);

function graphOf(size, pairs, weightOf = (_v) => 1) {
  const graph = runGraph([patternOf(size, pairs)], { count: size, groupOf: identity(size) }, solo);
  return { ...graph, weight: labels(size, weightOf) };
}

function weightsBySide(sideOf, weight) {
  const weights = new Int32Array(3);
  for (const [v, side] of sideOf.entries()) if (side !== undefined) weights[side] += weight[v];
  return weights;
}

test("a split of any part separates it, is weighed rightly, and leaves no trace in the finder", () => {
  const shapes = fc.tuple(...[14, 12, 6].map((max) => fc.integer({ min: 2, max })));
  const property = fc.property(
    shapes,
    fc.boolean(),
    fc.nat(1000),
    fc.constantFrom("coarse", "distance"),
    (shape, bricks, seed, start) => {
      const size = shape[0] * shape[1] * shape[2];
      const pairs = boxPairs(shape, bricks).filter(([i, j]) => (i + 3 * j + seed) % 5);
      const graph = graphOf(size, pairs, (v) => 1 + ((v * seed) % 40));
      const part = identity(size).filter((v) => (v + seed) % 11);
      const finder = new SeparatorFinder(coarsen(graph), typescriptKernels);
      const split = finder.split(part, start, seed);

      const { arranged, counts } = split;
      const sideOf = [];
      for (const [k, v] of arranged.entries()) sideOf[v] = +(k >= counts[0]) + +(k >= counts[0] + counts[1]);
      expect(arranged.toSorted()).toEqual(part);
      expect(pairs.filter(([i, j]) => sideOf[i] + sideOf[j] === 1)).toEqual([]);
      expect(split.weights).toEqual(weightsBySide(sideOf, graph.weight));
      finder.split(identity(size), "coarse", seed + 1);
      expect(finder.split(part, start, seed)).toEqual(split);
    },
  );
  fc.assert(property, { seed: 2, numRuns: 60 });
});

test("a flow finds the lightest separator in its band", () => {
  // In a strip of bricks two nodes wide, a minimal separator is one whole rung.
  const pairs = boxPairs([2, 201, 1], true);
  const rungs = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 10, maxLength: 10 });
  const property = fc.property(rungs, (band) => {
    const graph = graphOf(402, pairs, (v) => band[v - 196] ?? 50);
    const side = Uint8Array.from(identity(402), (v) => (v >> 1 === 100 ? SEPARATOR : +(v > 200)));
    const cut = { vertices: identity(402), side, weights: weightsBySide(side, graph.weight) };
    const before = costOf(cut);
    expect(new FlowRefiner(402).refine(graph, cut)).toBe(costOf(cut) < before);
    expect(cut.weights).toEqual(weightsBySide(side, graph.weight));
    expect(cut.weights[SEPARATOR]).toBe(Math.min(...[0, 2, 4, 6, 8].map((k) => band[k] + band[k + 1])));
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
});

test("a cube of bricks is cut by a plane", () => {
  const graph = graphOf(15 ** 3, boxPairs([15, 15, 15], true));
  const { counts } = new SeparatorFinder(coarsen(graph), typescriptKernels).split(identity(graph.size), "coarse", 0);
  expect(counts[SEPARATOR]).toBe(15 ** 2);
});

test("a lattice is cut along a diagonal, by fewer nodes than a plane has", () => {
  const graph = graphOf(16 ** 3, boxPairs([16, 16, 16]));
  const { counts } = new SeparatorFinder(coarsen(graph), typescriptKernels).split(identity(graph.size), "distance", 0);
  expect(counts[SEPARATOR]).toBeLessThan(0.8 * 16 ** 2);
});
