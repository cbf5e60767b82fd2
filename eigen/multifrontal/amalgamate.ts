/**
 * Groups the vertices of an elimination tree into fronts. Merging a child of p pivots and b boundary rows into a
 * parent of r rows stores p · (r − b) zeros, and saves the child's b × b contribution and its handling in every solve.
 */

import type { Ordering } from "../ordering/ordering.ts";

/** Costs over a typical job of two factorizations and some thirty solves, in units of one stored entry of L. */
const COST_PER_FLOP = 0.002;
const COST_PER_CONTRIBUTION_ENTRY = 0.08;
const COST_PER_BOUNDARY_ROW = 3;
const COST_PER_FRONT = 150;

function paysToMerge(pivots: number, boundary: number, parentRows: number): boolean {
  const added = pivots * (parentRows - boundary) * (1 + COST_PER_FLOP * (parentRows + boundary));
  const saved = COST_PER_FRONT + boundary * (COST_PER_BOUNDARY_ROW + (COST_PER_CONTRIBUTION_ENTRY * boundary) / 2);
  return added <= saved;
}

export interface Amalgamation {
  readonly fronts: number;
  /** Per vertex, its front. Fronts are numbered in a postorder of their tree. */
  readonly frontOf: Int32Array;
}

export function amalgamate({ parent, first, below }: Ordering): Amalgamation {
  const vertices = parent.length;
  const pivots = Int32Array.from(parent, (_, v) => first[v + 1] - first[v]);
  const lastChild = new Int32Array(vertices).fill(-1);
  const sibling = new Int32Array(vertices);
  const merged = new Uint8Array(vertices);
  const children: number[] = [];
  let fronts = vertices;
  for (let v = 0; v < vertices; v++) {
    children.length = 0;
    for (let child = lastChild[v]; child >= 0; child = sibling[child]) children.push(child);
    if (children.length > 1) children.sort((a, b) => below[b] - below[a]);
    for (const child of children) {
      if (!paysToMerge(pivots[child], below[child], pivots[v] + below[v])) continue;
      pivots[v] += pivots[child];
      merged[child] = 1;
      fronts--;
    }
    if (parent[v] >= 0) {
      sibling[v] = lastChild[parent[v]];
      lastChild[parent[v]] = v;
    }
  }
  // A front takes the place of its last vertex, which keeps the postorder.
  const frontOf = new Int32Array(vertices);
  for (let v = vertices - 1, next = fronts; v >= 0; v--) frontOf[v] = merged[v] ? frontOf[parent[v]] : --next;
  return { fronts, frontOf };
}
