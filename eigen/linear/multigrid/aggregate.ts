/**
 * The nodes of a level, and their aggregates (Vaněk, Mandel and Brezina 1996). A node is a run of
 * consecutive variables. The strength of a coupling is the Frobenius norm of its block in D^(−1/2) A D^(−1/2).
 */

import { sharedInts } from "../../memory/shared.ts";
import type { Grouping } from "../../ordering/graph.ts";
import type { Graph } from "../../ordering/ordering.ts";
import type { RowMatrix } from "../../sparse/matrix.ts";

export interface NodeGraph extends Graph {
  /** Node k has the variables `first[k]` to `first[k + 1] - 1`. */
  readonly first: Int32Array;
}

/**
 * A coupling is strong from this share of the node's strongest. On quadratic bricks, a quarter saved a seventh of the
 * iterations, but the smaller aggregates took three times as long to set up.
 */
const STRONG = 0.1;

/** A node with no coupling above this is held by a penalty or the like. The smoother alone solves for it. */
const ISOLATED = 1e-3;

/** The graph, on shared memory, and the strength beside each entry of its `index`. */
export function couplingsOf({ rows, start, index, values }: RowMatrix, first: Int32Array, inverted: Float64Array) {
  const size = first.length - 1;
  const nodeOf = new Int32Array(rows);
  for (let k = 0; k < size; k++) nodeOf.fill(k, first[k], first[k + 1]);
  const graph: NodeGraph = { size, first, start: sharedInts(size + 1), index: sharedInts(start[rows]) };
  const strength = new Float32Array(start[rows]);
  const listedBy = new Int32Array(size).fill(-1);
  const squares = new Float64Array(size);
  for (let k = 0, count = 0; k < size; graph.start[++k] = count) {
    listedBy[k] = k;
    for (let i = first[k]; i < first[k + 1]; i++) {
      for (let at = start[i], end = start[i + 1]; at < end; at++) {
        const other = nodeOf[index[at]];
        if (listedBy[other] !== k) {
          listedBy[other] = k;
          squares[other] = 0;
          graph.index[count++] = other;
        }
        squares[other] += values[at] * inverted[i] * values[at] * inverted[index[at]];
      }
    }
    for (let at = graph.start[k]; at < count; at++) strength[at] = Math.sqrt(squares[graph.index[at]]);
  }
  return { graph, strength };
}

/** Isolated nodes have the group −1. */
export function aggregate({ size, start, index }: Graph, strength: Float32Array): Grouping {
  const groupOf = new Int32Array(size).fill(-1);
  const strongest = new Float32Array(size);
  for (let k = 0; k < size; k++)
    for (let at = start[k]; at < start[k + 1]; at++) strongest[k] = Math.max(strongest[k], strength[at]);
  const isWaiting = (k: number): boolean => groupOf[k] < 0 && strongest[k] > ISOLATED;
  const strongAt = (k: number): number[] => {
    const places = [];
    for (let at = start[k]; at < start[k + 1]; at++)
      if (strength[at] >= STRONG * strongest[k] && strongest[index[at]] > ISOLATED) places.push(at);
    return places;
  };

  // A node whose strong neighbours are all free forms an aggregate with them.
  let count = 0;
  for (let k = 0; k < size; k++) {
    if (!isWaiting(k)) continue;
    const places = strongAt(k);
    if (places.some((at) => groupOf[index[at]] >= 0)) continue;
    for (const at of places) groupOf[index[at]] = count;
    groupOf[k] = count++;
  }

  // Every other node has a strong neighbour in one of those, and joins the strongest.
  const joined = groupOf.map((group, k) => {
    if (!isWaiting(k)) return group;
    const places = strongAt(k).filter((at) => groupOf[index[at]] >= 0);
    return groupOf[index[places.reduce((best, at) => (strength[at] > strength[best] ? at : best))]];
  });
  return { count, groupOf: joined };
}
