/**
 * Finds vertices that can be merged at little or no cost in fill: indistinguishable ones (Ashcraft 1995), and the vertices of one
 * node that reach the same nodes. Neighbourhoods are compared by hash alone. A collision merges two vertices that
 * differ, which costs a little fill and nothing else, since a merged vertex takes the neighbours of all its members.
 */

import { shareInts } from "../memory/shared.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import { connectedParts, denseDegree, type Grouping, identity, membersOf, type WeightedGraph } from "./graph.ts";
import type { Graph } from "./ordering.ts";
import { scramble } from "./random.ts";

/** A label may stand for the four solid nodes that a beam's node was expanded into. Beyond that it is ignored. */
const MOST_NODE_EQUATIONS = 12;

/** A node inside a beam reaches itself and two others. */
const CHAIN_REACH = 3;

/** Disjoint sets of vertices; the lowest member leads each. */
class Merger {
  constructor(private readonly leader: Int32Array) {}

  merge(u: number, v: number): void {
    const a = this.find(u);
    const b = this.find(v);
    this.leader[Math.max(a, b)] = Math.min(a, b);
  }

  grouping(): Grouping {
    const { leader } = this;
    const groupOf = new Int32Array(leader.length);
    let count = 0;
    for (let v = 0; v < leader.length; v++) groupOf[v] = leader[v] === v ? count++ : groupOf[leader[v]];
    return { count, groupOf };
  }

  private find(v: number): number {
    while (this.leader[v] !== v) v = this.leader[v];
    return v;
  }
}

function neighbourhoodHashes({ size, start, index }: Graph): Int32Array {
  const hashes = new Int32Array(size);
  for (let v = 0; v < size; v++) {
    let hash = scramble(v);
    for (let p = start[v], end = start[v + 1]; p < end; p++) hash = (hash + scramble(index[p])) | 0;
    hashes[v] = hash;
  }
  return hashes;
}

/** Groups the vertices that are neighbours and have the same other neighbours. */
export function indistinguishableVertices(graph: Graph): Grouping {
  const { size, start, index } = graph;
  const hashes = neighbourhoodHashes(graph);
  const groupOf = new Int32Array(size).fill(-1);
  let count = 0;
  for (let v = 0; v < size; v++) {
    if (groupOf[v] >= 0) continue;
    const hash = hashes[v];
    for (let p = start[v], end = start[v + 1]; p < end; p++) {
      if (hashes[index[p]] === hash && groupOf[index[p]] < 0) groupOf[index[p]] = count;
    }
    groupOf[v] = count++;
  }
  return { count, groupOf };
}

interface NodeShares extends ReturnType<typeof membersOf> {
  readonly graph: WeightedGraph;
  readonly nodes: Grouping;
  /** A `Merger`'s. No two nodes have a set in common, so they may be searched side by side. */
  readonly leader: Int32Array;
  readonly parts: number;
}

export const searchNodes: Task<NodeShares> = {
  module: import.meta.url,
  name: "searchNodes",
  run({ graph, nodes, first, items, leader, parts }, part) {
    const search = new NodeSearch(graph, nodes, new Merger(leader));
    const [from, to] = share(nodes.count, part, parts);
    for (let node = from; node < to; node++) search.mergeWithin(items, first[node], first[node + 1]);
  },
};

/**
 * Groups vertices of one node that reach the same nodes and are coupled there, directly or through a common neighbour.
 * The first test rejects labels that are nonsense; the second keeps the stretching and the bending of a flat panel
 * apart, which merged would cost four times the work. Inside a beam it is enough to lie in one connected part, since
 * a chain makes no fill to speak of.
 */
export function similarVerticesOfNodes(graph: WeightedGraph, { count, groupOf }: Grouping, team: Team): Grouping {
  const nodes = { count, groupOf: shareInts(groupOf) };
  const { first, items } = membersOf(nodes);
  const leader = shareInts(identity(graph.size));
  const shares = { graph, nodes, first: shareInts(first), items: shareInts(items), leader, parts: team.size };
  team.map(searchNodes, shares, team.size);
  return new Merger(leader).grouping();
}

class NodeSearch {
  private readonly nodeOf: Int32Array;
  private readonly denseDegree: number;
  /** Per vertex: a hash of the nodes that it reaches, and the last vertex to have had it as a neighbour. */
  private readonly hashes: Int32Array;
  private readonly touchedBy: Int32Array;
  /** Per node: the last vertex to have reached it. */
  private readonly reachedBy: Int32Array;
  private partOf?: Int32Array;

  constructor(
    private readonly graph: WeightedGraph,
    nodes: Grouping,
    private readonly merger: Merger,
  ) {
    this.nodeOf = nodes.groupOf;
    this.denseDegree = denseDegree(graph.size);
    this.hashes = new Int32Array(graph.size);
    this.touchedBy = new Int32Array(graph.size).fill(-1);
    this.reachedBy = new Int32Array(nodes.count).fill(-1);
  }

  /** `vertices[from]` to `vertices[to - 1]` are those of one node. */
  mergeWithin(vertices: Int32Array, from: number, to: number): void {
    let equations = 0;
    for (let k = from; k < to; k++) equations += this.graph.weight[vertices[k]];
    if (to - from < 2 || equations > MOST_NODE_EQUATIONS) return;
    for (let k = from; k < to; k++) {
      const v = vertices[k];
      if (this.isDense(v)) continue;
      if (this.hashReach(v) > CHAIN_REACH) this.mergeCoupled(v);
      else for (let earlier = from; earlier < k; earlier++) if (this.mergeInChain(vertices[earlier], v)) break;
    }
  }

  private isDense(v: number): boolean {
    return this.graph.start[v + 1] - this.graph.start[v] > this.denseDegree;
  }

  /** Hashes the nodes that v reaches, and counts them. */
  private hashReach(v: number): number {
    const { nodeOf, reachedBy } = this;
    const { start, index } = this.graph;
    let hash = scramble(nodeOf[v]);
    let reach = 1;
    reachedBy[nodeOf[v]] = v;
    for (let p = start[v], end = start[v + 1]; p < end; p++) {
      const node = nodeOf[index[p]];
      if (reachedBy[node] === v || this.isDense(index[p])) continue;
      reachedBy[node] = v;
      hash ^= scramble(node);
      reach++;
    }
    this.hashes[v] = hash;
    return reach;
  }

  private mergeInChain(u: number, v: number): boolean {
    this.partOf ??= connectedParts(this.graph).groupOf;
    const alike = this.hashes[u] === this.hashes[v] && this.partOf[u] === this.partOf[v];
    if (alike) this.merger.merge(u, v);
    return alike;
  }

  private mergeCoupled(v: number): void {
    const { start, index } = this.graph;
    this.touch(v, v);
    for (let p = start[v], end = start[v + 1]; p < end; p++) if (!this.isDense(index[p])) this.touch(index[p], v);
  }

  private touch(neighbour: number, v: number): void {
    const u = this.touchedBy[neighbour];
    this.touchedBy[neighbour] = v;
    if (u >= 0 && this.nodeOf[u] === this.nodeOf[v] && this.hashes[u] === this.hashes[v]) this.merger.merge(u, v);
  }
}
