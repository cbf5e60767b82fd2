/** Graphs whose vertices stand for several equations, and the ways to make one graph from another. */

import type { Graph } from "./ordering.ts";

export interface WeightedGraph extends Graph {
  /** The number of equations in each vertex. */
  readonly weight: Int32Array;
}

/** A partition of items into `count` groups: item i lies in group `groupOf[i]`. */
export interface Grouping {
  readonly count: number;
  readonly groupOf: Int32Array;
}

/** The items of group g are `items[first[g]]` to `items[first[g + 1] - 1]`, ascending. */
export interface Members {
  readonly first: Int32Array;
  readonly items: Int32Array;
}

export function identity(size: number): Int32Array {
  const numbers = new Int32Array(size);
  for (let i = 0; i < size; i++) numbers[i] = i;
  return numbers;
}

export function inverse(permutation: Int32Array): Int32Array {
  const position = new Int32Array(permutation.length);
  for (let k = 0; k < permutation.length; k++) position[permutation[k]] = k;
  return position;
}

/** `values[at[k]]` for every k. */
export function gather(values: Int32Array, at: Int32Array): Int32Array {
  const picked = new Int32Array(at.length);
  for (let k = 0; k < at.length; k++) picked[k] = values[at[k]];
  return picked;
}

export function sum(values: Int32Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** Replaces each count by the sum of the counts up to it. */
export function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

/** Adds to `counts[k + 1]` how often k occurs in `keys`; `accumulate` then turns the counts into starts. */
export function tally(keys: Int32Array, counts: Int32Array): void {
  for (let i = 0; i < keys.length; i++) counts[keys[i] + 1]++;
}

export function membersOf({ count, groupOf }: Grouping): Members {
  const first = new Int32Array(count + 1);
  tally(groupOf, first);
  accumulate(first);
  const next = first.slice();
  const items = new Int32Array(groupOf.length);
  for (let i = 0; i < groupOf.length; i++) items[next[groupOf[i]]++] = i;
  return { first, items };
}

/**
 * Whether a vertex has so many neighbours that it is best eliminated last and kept out of every search. The bound
 * 10 √n is the usual one for minimum degree, whose time such a vertex would make quadratic.
 */
export function denseDegree(size: number): number {
  return Math.ceil(10 * Math.sqrt(size));
}

/** Breadth-first searches of one graph. Each goes through a connected part that none before it has reached. */
export class BreadthFirstSearch {
  /** The vertices in the order reached. */
  readonly queue: Int32Array;
  reached = 0;
  /** Per vertex, one more than its distance from the root of its search; zero if it has not been reached. */
  readonly level: Int32Array;

  constructor(private readonly graph: Graph) {
    this.queue = new Int32Array(graph.size);
    this.level = new Int32Array(graph.size);
  }

  /** Returns the vertex reached last, which is as far from the root as any. */
  from(root: number): number {
    let head = this.reached;
    this.level[root] = 1;
    this.queue[this.reached++] = root;
    while (head < this.reached) this.spread(this.queue[head++]);
    return this.queue[head - 1];
  }

  private spread(v: number): void {
    const { level } = this;
    const { start, index } = this.graph;
    for (let p = start[v], end = start[v + 1]; p < end; p++) {
      if (level[index[p]] > 0) continue;
      level[index[p]] = level[v] + 1;
      this.queue[this.reached++] = index[p];
    }
  }
}

/** The connected parts, numbered by their lowest vertices. */
export function connectedParts(graph: Graph): Grouping {
  const search = new BreadthFirstSearch(graph);
  const groupOf = new Int32Array(graph.size);
  let count = 0;
  for (let root = 0; search.reached < graph.size; root++) {
    if (search.level[root] > 0) continue;
    let k = search.reached;
    search.from(root);
    while (k < search.reached) groupOf[search.queue[k++]] = count;
    count++;
  }
  return { count, groupOf };
}

export function degreeSum({ start }: Graph, vertices: Int32Array): number {
  let total = 0;
  for (let k = 0; k < vertices.length; k++) total += start[vertices[k] + 1] - start[vertices[k]];
  return total;
}

/** Cuts subgraphs out of one graph, each in time proportional to its own size. */
export class Subgraphs {
  /** A vertex's number in the subgraph being cut, plus one; zero between calls. */
  private readonly local: Int32Array;

  constructor(readonly graph: WeightedGraph) {
    this.local = new Int32Array(graph.size);
  }

  /** The graph on `vertices`, whose vertex k is `vertices[k]`. */
  induced(vertices: Int32Array): WeightedGraph {
    const start = new Int32Array(vertices.length + 1);
    const index = new Int32Array(degreeSum(this.graph, vertices));
    this.number(vertices);
    this.copyInnerEdges(vertices, start, index);
    this.clear(vertices);
    return { size: vertices.length, start, index, weight: gather(this.graph.weight, vertices) };
  }

  /** The same, followed by its halo: the outside neighbours, which are listed by others but list none themselves. */
  withHalo(vertices: Int32Array): WeightedGraph {
    const edges = degreeSum(this.graph, vertices);
    const all = new Int32Array(Math.min(vertices.length + edges, this.graph.size));
    const index = new Int32Array(edges);
    const start = new Int32Array(all.length + 1);
    all.set(vertices);
    this.number(vertices);
    const size = this.copyAllEdges(all, vertices.length, start, index);
    start.fill(edges, vertices.length, size + 1);
    const used = all.subarray(0, size);
    this.clear(used);
    return { size, start, index, weight: gather(this.graph.weight, used) };
  }

  private number(vertices: Int32Array): void {
    for (let k = 0; k < vertices.length; k++) this.local[vertices[k]] = k + 1;
  }

  private clear(vertices: Int32Array): void {
    for (let k = 0; k < vertices.length; k++) this.local[vertices[k]] = 0;
  }

  private copyInnerEdges(vertices: Int32Array, toStart: Int32Array, toIndex: Int32Array): void {
    const { local } = this;
    const { start, index } = this.graph;
    let length = 0;
    for (let k = 0; k < vertices.length; k++) {
      for (let p = start[vertices[k]], end = start[vertices[k] + 1]; p < end; p++) {
        const u = local[index[p]];
        if (u > 0) toIndex[length++] = u - 1;
      }
      toStart[k + 1] = length;
    }
  }

  /** Appends the halo to the `inner` vertices in `all`, and returns how many there are then. */
  private copyAllEdges(all: Int32Array, inner: number, toStart: Int32Array, toIndex: Int32Array): number {
    const { local } = this;
    const { start, index } = this.graph;
    let size = inner;
    let length = 0;
    for (let k = 0; k < inner; k++) {
      for (let p = start[all[k]], end = start[all[k] + 1]; p < end; p++) {
        const u = index[p];
        if (local[u] === 0) {
          all[size++] = u;
          local[u] = size;
        }
        toIndex[length++] = local[u] - 1;
      }
      toStart[k + 1] = length;
    }
    return size;
  }
}
