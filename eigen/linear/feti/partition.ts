/**
 * Cuts elements into subdomains by the bisections of nested dissection. The graph has a vertex for each element, and an
 * edge where two share an equation. A separator is then a layer of elements. The cut runs beside it, or
 * parallel to it where that balances the subdomains better.
 */

import { fastestKernels } from "../../kernels/choose.ts";
import { shareInts } from "../../memory/shared.ts";
import { cheapest } from "../../ordering/dissection/bisection.ts";
import { coarsen } from "../../ordering/dissection/coarsen.ts";
import { SeparatorFinder } from "../../ordering/dissection/separator.ts";
import { denseDegree, gather, identity, membersOf, Subgraphs, type WeightedGraph } from "../../ordering/graph.ts";
import type { Graph } from "../../ordering/ordering.ts";
import type { Elements } from "../matrices.ts";

/** A ragged interface costs iterations at every solve, so each cut is the best of several. */
const ATTEMPTS = 4;

/** Vertex k is element `chosen[k]`, and weighs as much as it has equations. */
function elementGraph({ size, start, equations }: Elements, chosen: Int32Array): WeightedGraph {
  const vertexAt = new Int32Array(equations.length).fill(-1);
  for (const [k, e] of chosen.entries()) vertexAt.fill(k, start[e], start[e + 1]);
  const { first, items } = membersOf({ count: size, groupOf: equations.subarray(0, start[start.length - 1]) });
  const listedBy = new Int32Array(chosen.length).fill(-1);
  const starts: number[] = [0];
  const index: number[] = [];
  const dense = denseDegree(chosen.length);
  for (const [k, e] of chosen.entries()) {
    listedBy[k] = k;
    for (const equation of equations.subarray(start[e], start[e + 1])) {
      if (first[equation + 1] - first[equation] > dense) continue;
      for (let at = first[equation]; at < first[equation + 1]; at++) {
        const other = vertexAt[items[at]];
        if (other < 0 || listedBy[other] === k) continue;
        listedBy[other] = k;
        index.push(other);
      }
    }
    starts.push(index.length);
  }
  const weight = chosen.map((e) => start[e + 1] - start[e]);
  return { size: chosen.length, start: shareInts(starts), index: shareInts(index), weight };
}

/** Per vertex of a part, its distance from the separator, which is negative on side 0. Loose vertices lie farthest. */
function layersOf({ size, start, index }: Graph, counts: Int32Array): Int32Array {
  const separatorAt = counts[0] + counts[1];
  const layer = identity(size).map((v) => (v < counts[0] ? -size : v < separatorAt ? size : 0));
  const queue = [...identity(size).subarray(separatorAt)];
  for (const v of queue) {
    for (const other of index.subarray(start[v], start[v + 1])) {
      if (Math.abs(layer[other]) < size) continue;
      layer[other] = Math.sign(layer[other]) * (Math.abs(layer[v]) + 1);
      queue.push(other);
    }
  }
  return layer;
}

/** The share of a part that its first side should have. Parts in threes or fives are not halved, so that a grid stays one. */
function firstShare(parts: number): number {
  let factor = parts;
  for (let divisor = 2; divisor * divisor <= factor; divisor++)
    while (factor % divisor === 0 && factor > divisor) factor /= divisor;
  return Math.floor(factor / 2) / factor;
}

/** `count` lists of the `chosen` elements, of which there are at least as many. */
export function partition(elements: Elements, chosen: Int32Array, count: number): Int32Array[] {
  const graph = elementGraph(elements, chosen);
  const finder = new SeparatorFinder(coarsen(graph), fastestKernels());
  const subgraphs = new Subgraphs(graph);

  /** Two sides, neither of them empty, with the first as near to `wanted` vertices as whole layers allow. */
  const bisect = (vertices: Int32Array, wanted: number): Int32Array[] => {
    const splits = Array.from({ length: ATTEMPTS }, (_, seed) => finder.split(vertices, "coarse", seed));
    const { arranged, counts } = cheapest(splits);
    const layer = layersOf(subgraphs.induced(arranged), counts);
    const sequence = identity(vertices.length).sort((a, b) => layer[a] - layer[b] || a - b);
    const borders = identity(vertices.length).filter((at) => at > 0 && layer[sequence[at]] > layer[sequence[at - 1]]);
    const [border = Math.max(1, Math.floor(wanted))] = borders.sort(
      (a, b) => Math.abs(a - wanted) - Math.abs(b - wanted),
    );
    return [sequence.subarray(0, border), sequence.subarray(border)].map((side) => gather(arranged, side));
  };

  const cut = (vertices: Int32Array, parts: number): Int32Array[] => {
    if (parts === 1) return [gather(chosen, vertices).sort()];
    const [one, other] = bisect(vertices, firstShare(parts) * vertices.length);
    const fair = Math.round((parts * one.length) / vertices.length);
    const share = Math.min(Math.max(fair, 1, parts - other.length), parts - 1, one.length);
    return [...cut(one, share), ...cut(other, parts - share)];
  };
  return cut(identity(chosen.length), count);
}
