/**
 * Ever coarser versions of a graph. At each step vertices gather into small clusters along their heaviest edges
 * (Karypis and Kumar 1998), and each cluster becomes a vertex. An edge's weight is the number of edges of the finest
 * graph that it stands for. Everything lies on shared memory.
 */

import { sharedInts } from "../../memory/shared.ts";
import { type Grouping, identity, membersOf, sum, type WeightedGraph } from "../graph.ts";
import { Random } from "../random.ts";

export interface Hierarchy {
  /** The graph itself comes first. */
  readonly levels: readonly WeightedGraph[];
  /** `clusterOf[k]` takes the vertices of level k to those of level k + 1. */
  readonly clusterOf: readonly Int32Array[];
}

interface GraphLevel extends WeightedGraph {
  /** Parallel to `index`. */
  readonly edgeWeight: Int32Array;
}

/** Few enough vertices to try several separators on, and enough to show the shape of a part. */
export const COARSEST = 100;

/** Pairs shed few edges where degrees are high, so a cluster takes one member more for every so many neighbours. */
const NEIGHBOURS_PER_MEMBER = 6;
const MOST_MEMBERS = 4;

/** No cluster outweighs this many average vertices, or it would bar every separator from its region. */
const HEAVIEST_CLUSTER = 6;

/** A step that keeps more of the vertices than this has met a graph that does not coarsen. */
const STALLED = 0.9;

/**
 * Vertices are visited nearly in order, which is kind to the cache. Some shuffling is needed: in a regular mesh, strict
 * order lines all clusters up, and cost up to 12 % more flops.
 */
const SHUFFLE_WINDOW = 16;

function visitingOrder(size: number): Int32Array {
  const random = new Random(size);
  const order = identity(size);
  for (let k = 1; k < size; k++) {
    const other = k - random.below(Math.min(k + 1, SHUFFLE_WINDOW));
    order[k] = order[other];
    order[other] = k;
  }
  return order;
}

class Clustering implements Grouping {
  count = 0;
  readonly groupOf: Int32Array;
  private readonly clusterWeight: Int32Array;
  private readonly heaviest: number;
  /** The weight of a free vertex's edges into the cluster `pulledBy`. */
  private readonly pull: Int32Array;
  private readonly pulledBy: Int32Array;
  /** The latest cluster of vertices that have no neighbours at all. */
  private loose = -1;

  constructor(private readonly level: GraphLevel) {
    const { size, weight } = level;
    this.groupOf = sharedInts(size).fill(-1);
    this.clusterWeight = new Int32Array(size);
    this.heaviest = Math.ceil((HEAVIEST_CLUSTER * sum(weight)) / size);
    this.pull = new Int32Array(size);
    this.pulledBy = new Int32Array(size).fill(-1);
  }

  run(): Grouping {
    const { size, start } = this.level;
    const members = Math.max(2, Math.min(MOST_MEMBERS, Math.ceil(start[size] / size / NEIGHBOURS_PER_MEMBER)));
    const order = visitingOrder(size);
    for (let k = 0; k < size; k++) if (this.groupOf[order[k]] < 0) this.gatherAround(order[k], members);
    return this;
  }

  private gatherAround(seed: number, members: number): void {
    const cluster = this.count;
    let taken = 0;
    for (let v = seed; v >= 0; v = ++taken < members ? this.closestFree(v, cluster) : -1) this.assign(v, cluster);
    const host = taken === 1 ? this.hostFor(seed) : -1;
    if (host >= 0) {
      this.clusterWeight[cluster] = 0;
      this.assign(seed, host);
      return;
    }
    if (this.level.start[seed] === this.level.start[seed + 1]) this.loose = cluster;
    this.count++;
  }

  private assign(v: number, cluster: number): void {
    this.groupOf[v] = cluster;
    this.clusterWeight[cluster] += this.level.weight[v];
  }

  /** The free neighbour of v, the cluster's newest member, that the cluster pulls hardest for its weight; or −1. */
  private closestFree(v: number, cluster: number): number {
    const { groupOf, pull, pulledBy } = this;
    const { start, index, weight, edgeWeight } = this.level;
    const weightLeft = this.heaviest - this.clusterWeight[cluster];
    let best = -1;
    let bestPull = 0;
    let bestWeight = 1;
    for (let p = start[v], end = start[v + 1]; p < end; p++) {
      const u = index[p];
      if (groupOf[u] >= 0) continue;
      const strength = (pulledBy[u] === cluster ? pull[u] : 0) + edgeWeight[p];
      pull[u] = strength;
      pulledBy[u] = cluster;
      if (strength * bestWeight > bestPull * weight[u] && weight[u] <= weightLeft) {
        best = u;
        bestPull = strength;
        bestWeight = weight[u];
      }
    }
    return best;
  }

  /** A cluster for a vertex that is left alone, or −1. Stars and isolated vertices would otherwise never coarsen. */
  private hostFor(v: number): number {
    const { start, index, edgeWeight } = this.level;
    if (start[v] === start[v + 1]) return this.canJoin(this.loose, v) ? this.loose : -1;
    let host = -1;
    for (let p = start[v], strongest = 0; p < start[v + 1]; p++) {
      if (edgeWeight[p] <= strongest || !this.canJoin(this.groupOf[index[p]], v)) continue;
      host = this.groupOf[index[p]];
      strongest = edgeWeight[p];
    }
    return host;
  }

  private canJoin(cluster: number, v: number): boolean {
    return cluster >= 0 && this.clusterWeight[cluster] + this.level.weight[v] <= this.heaviest;
  }
}

function contract(level: GraphLevel, clusters: Grouping): GraphLevel {
  const { start: fineStart, index: fineIndex, weight: fineWeight, edgeWeight: fineEdgeWeight } = level;
  const { count, groupOf } = clusters;
  const { first, items } = membersOf(clusters);
  const start = sharedInts(count + 1);
  const index = sharedInts(fineStart[level.size]);
  const edgeWeight = new Int32Array(index.length);
  const weight = sharedInts(count);
  /** Where each cluster was last listed as a neighbour. */
  const listedAt = new Int32Array(count).fill(-1);
  let length = 0;
  for (let g = 0; g < count; g++) {
    const from = length;
    for (let k = first[g]; k < first[g + 1]; k++) {
      const v = items[k];
      weight[g] += fineWeight[v];
      for (let p = fineStart[v], end = fineStart[v + 1]; p < end; p++) {
        const h = groupOf[fineIndex[p]];
        const at = listedAt[h];
        if (at >= from) edgeWeight[at] += fineEdgeWeight[p];
        else if (h !== g) {
          listedAt[h] = length;
          index[length] = h;
          edgeWeight[length++] = fineEdgeWeight[p];
        }
      }
    }
    start[g + 1] = length;
  }
  return { size: count, start, index, weight, edgeWeight };
}

export function coarsen(graph: WeightedGraph): Hierarchy {
  const levels = [graph];
  const clusterOf: Int32Array[] = [];
  const { size, start, index, weight } = graph;
  let level: GraphLevel = { size, start, index, weight, edgeWeight: new Int32Array(start[size]).fill(1) };
  while (level.size > COARSEST) {
    const clusters = new Clustering(level).run();
    if (clusters.count > STALLED * level.size) break;
    level = contract(level, clusters);
    levels.push({ size: level.size, start: level.start, index: level.index, weight: level.weight });
    clusterOf.push(clusters.groupOf);
  }
  return { levels, clusterOf };
}
