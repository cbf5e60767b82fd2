/** Patterns to order, and a dense symbolic factorization to check the orderings against. */

import { expect } from "vitest";
import { shareInts } from "../../eigen/memory/shared.ts";

/** The lower triangle that holds the given pairs of equations. */
export function patternOf(size, pairs) {
  const columns = Array.from({ length: size }, () => new Set());
  for (const [i, j] of pairs) columns[Math.min(i, j)].add(Math.max(i, j));
  const start = [0];
  for (const column of columns) start.push(start.at(-1) + column.size);
  const index = columns.flatMap((column) => [...column].sort((a, b) => a - b));
  return { size, start: shareInts(start), index: shareInts(index) };
}

export function* pairsOf({ size, start, index }) {
  for (let j = 0; j < size; j++) for (let p = start[j]; p < start[j + 1]; p++) yield [index[p], j];
}

/** The pairs of nodes in a box that share an edge, or with `bricks` a cell. Each node pairs with itself too. */
export function boxPairs([nx, ny, nz], bricks = false) {
  const pairs = [];
  for (let node = 0; node < nx * ny * nz; node++) {
    const at = [node % nx, Math.floor(node / nx) % ny, Math.floor(node / nx / ny)];
    for (let code = 13; code < 27; code++) {
      const step = [(code % 3) - 1, (Math.floor(code / 3) % 3) - 1, Math.floor(code / 9) - 1];
      if (!bricks && step.filter(Boolean).length > 1) continue;
      const [x, y, z] = at.map((coordinate, axis) => coordinate + step[axis]);
      if (x >= 0 && x < nx && y >= 0 && y < ny && z < nz) pairs.push([x + nx * (y + ny * z), node]);
    }
  }
  return pairs;
}

/** Gives each node `width` consecutive equations, and keeps the pairs of them for which `couples` holds. */
export function widened(pairs, width, couples = (_a, _b, _nodes) => true) {
  const wide = [];
  for (const nodes of pairs) {
    for (let a = 0; a < width; a++) {
      for (let b = 0; b < width; b++) if (couples(a, b, nodes)) wide.push([nodes[0] * width + a, nodes[1] * width + b]);
    }
  }
  return wide;
}

export function labels(size, labelOf) {
  return Int32Array.from({ length: size }, (_, equation) => labelOf(equation));
}

/** Checks every promise of the Ordering type, the tree and the counts by eliminating on a dense table. */
export function expectValid(ordering, patterns) {
  const { graph, equations, first, parent, below } = ordering;
  const n = graph.size;
  for (const array of [graph.start, graph.index, equations, first, parent, below]) {
    expect(array.buffer).toBeInstanceOf(SharedArrayBuffer);
  }
  expect([...equations].sort((a, b) => a - b)).toEqual(Array.from({ length: patterns[0].size }, (_, i) => i));
  expect([first.length, first[0], first[n]]).toEqual([n + 1, 0, equations.length]);

  const vertexOf = [];
  for (let v = 0; v < n; v++) for (let k = first[v]; k < first[v + 1]; k++) vertexOf[equations[k]] = v;
  expect(new Set(vertexOf).size).toBe(n);
  const table = Array.from({ length: n }, () => new Uint8Array(n));
  for (const pattern of patterns) {
    for (const [i, j] of pairsOf(pattern)) {
      if (vertexOf[i] !== vertexOf[j]) table[vertexOf[i]][vertexOf[j]] = table[vertexOf[j]][vertexOf[i]] = 1;
    }
  }
  const listed = (v, from) => {
    const list = [];
    for (let u = from; u < n; u++) if (table[v][u]) list.push(u);
    return list;
  };
  expect(
    table.map((_, v) =>
      graph.index
        .subarray(graph.start[v], graph.start[v + 1])
        .toSorted()
        .join(),
    ),
  ).toEqual(table.map((_, v) => listed(v, 0).join()));

  const expected = { parent: [], below: [], factorEntries: 0, factorFlops: 0 };
  for (let v = 0; v < n; v++) {
    const rows = listed(v, v + 1);
    for (const i of rows) for (const j of rows) table[i][j] = 1;
    expected.parent.push(rows[0] ?? -1);
    expected.below.push(rows.reduce((total, u) => total + first[u + 1] - first[u], 0));
    for (let k = first[v]; k < first[v + 1]; k++) {
      const count = expected.below[v] + first[v + 1] - k;
      expected.factorEntries += count;
      expected.factorFlops += count ** 2;
    }
  }
  const { factorEntries, factorFlops } = ordering;
  expect({ parent: [...parent], below: [...below], factorEntries, factorFlops }).toEqual(expected);
  // In a postorder, whatever lies between a vertex and its parent descends from that parent too.
  const escapes = (v) => parent.subarray(v, Math.max(v, parent[v])).some((above) => above < 0 || above > parent[v]);
  expect(expected.parent.filter((_, v) => escapes(v))).toEqual([]);
}
