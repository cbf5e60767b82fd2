/**
 * Finds a light vertex separator of a part of a graph by the multilevel method (Karypis and Kumar 1998): grow some on
 * a coarse version of the part, and refine the best on each finer level.
 *
 * The graph is coarsened once, not once per part. On each level a part is the list of the clusters that it has members
 * in, weighted by those members alone, and every other vertex is marked absent. Such a level keeps a few edges that
 * the part has lost, which does no harm: its separators still separate. No edge far from the separator is then read.
 */

import type { Kernels, SeparatorKernel } from "../../kernels/kernels.ts";
import {
  BreadthFirstSearch,
  connectedParts,
  type Grouping,
  gather,
  identity,
  Subgraphs,
  sum,
  type WeightedGraph,
} from "../graph.ts";
import { Random } from "../random.ts";
import { ABSENT, type Bisection, cheapest, costOf, SEPARATOR } from "./bisection.ts";
import { COARSEST, type Hierarchy } from "./coarsen.ts";
import { FlowRefiner } from "./refine-flow.ts";
import { MoveRefiner } from "./refine-moves.ts";

/** Separators grown on the coarsest level. */
const GROWTHS = 4;

/** A separator of fewer equations costs the factorization too little to repay a flow… */
const LEAST_FOR_FLOW = 200;

/** …and a flow is repeated only from this many, while it takes off at least a hundredth. */
const LEAST_FOR_MORE_FLOWS = 500;
const USEFUL_FLOW = 0.99;
const MOST_FLOWS = 4;

/** Loose parts need no separator: heaviest first, each goes to the side that is lighter so far. */
function shareParts({ weight }: WeightedGraph, { count, groupOf }: Grouping): Uint8Array {
  const partWeight = new Int32Array(count);
  for (let v = 0; v < groupOf.length; v++) partWeight[groupOf[v]] += weight[v];
  const sideOfPart = new Int32Array(count);
  const totals = [0, 0];
  for (const part of identity(count).sort((a, b) => partWeight[b] - partWeight[a])) {
    sideOfPart[part] = totals[0] <= totals[1] ? 0 : 1;
    totals[sideOfPart[part]] += partWeight[part];
  }
  return new Uint8Array(gather(sideOfPart, groupOf));
}

/** Grows side 0 breadth first from `root` until it outweighs side 1. The search's frontier is the separator. */
function grow({ size, start, index, weight }: WeightedGraph, root: number): Uint8Array {
  const side = new Uint8Array(size).fill(1);
  const queue = new Int32Array(size);
  queue[0] = root;
  side[root] = SEPARATOR;
  for (let head = 0, tail = 1, lead = sum(weight) - weight[root]; head < tail && lead > 0; head++) {
    const v = queue[head];
    side[v] = 0;
    lead -= weight[v];
    for (let p = start[v], end = start[v + 1]; p < end; p++) {
      const u = index[p];
      if (side[u] !== 1) continue;
      side[u] = SEPARATOR;
      lead -= weight[u];
      queue[tail++] = u;
    }
  }
  return side;
}

function wholeCut({ size, weight }: WeightedGraph, side: Uint8Array): Bisection {
  const weights = new Int32Array(3);
  for (let v = 0; v < size; v++) weights[side[v]] += weight[v];
  return { vertices: identity(size), side, weights };
}

/** One thread's view of a level. Between searches every vertex is absent, and every cluster weighs nothing. */
interface View {
  readonly graph: WeightedGraph;
  readonly subgraphs: Subgraphs;
  readonly side: Uint8Array;
  /** Work space for the list of a part's vertices. */
  readonly list: Int32Array;
}

/** Carries a cut of the subgraph on `vertices` over to their level. */
function placed(cut: Bisection, vertices: Int32Array, { side }: View): Bisection {
  for (let k = 0; k < vertices.length; k++) side[vertices[k]] = cut.side[k];
  return { vertices, side, weights: cut.weights };
}

/** Adds the weights of `vertices` to their clusters, and lists those clusters. */
function lift(vertices: Int32Array, fine: View, clusterOf: Int32Array, { graph, list }: View): Int32Array {
  const { weight } = graph;
  const fineWeight = fine.graph.weight;
  let count = 0;
  for (let k = 0; k < vertices.length; k++) {
    const cluster = clusterOf[vertices[k]];
    if (weight[cluster] === 0) list[count++] = cluster;
    weight[cluster] += fineWeight[vertices[k]];
  }
  return list.subarray(0, count);
}

function project(vertices: Int32Array, { side }: View, clusterOf: Int32Array, coarse: View): void {
  for (let k = 0; k < vertices.length; k++) side[vertices[k]] = coarse.side[clusterOf[vertices[k]]];
}

function unmarkClusters(clusters: Int32Array, { side, graph }: View): void {
  for (let k = 0; k < clusters.length; k++) {
    side[clusters[k]] = ABSENT;
    graph.weight[clusters[k]] = 0;
  }
}

/** Sorts the vertices by side, keeping their order within each, and marks them absent. */
function arrange({ vertices, side, weights }: Bisection): Separation {
  const counts = new Int32Array(3);
  for (let k = 0; k < vertices.length; k++) counts[side[vertices[k]]]++;
  const next = Int32Array.of(0, counts[0], counts[0] + counts[1]);
  const arranged = new Int32Array(vertices.length);
  for (let k = 0; k < vertices.length; k++) {
    arranged[next[side[vertices[k]]]++] = vertices[k];
    side[vertices[k]] = ABSENT;
  }
  return { arranged, counts, weights };
}

/**
 * Where a search starts: on the coarsest level, or from the vertices at one distance from a corner. The lightest cuts
 * of a lattice, such as a building's frame, run along its diagonals; the second finds them, and clusters hide them.
 */
export type Start = "coarse" | "distance";

export interface Separation {
  /** The part's vertices: side 0, then side 1, then the separator. */
  readonly arranged: Int32Array;
  /** The number of vertices in each of the three, and their weight. */
  readonly counts: Int32Array;
  readonly weights: Int32Array;
}

const asRefiner = (kernel: SeparatorKernel): Pick<FlowRefiner, "refine"> => ({
  refine: ({ start, index, weight }, { vertices, side, weights }) =>
    kernel(start, index, weight, vertices, side, weights) > 0,
});

export class SeparatorFinder {
  private readonly moves: Pick<MoveRefiner, "refine">;
  private readonly flow: Pick<FlowRefiner, "refine">;
  private readonly views: View[];
  private readonly clusterOf: readonly Int32Array[];

  constructor({ levels, clusterOf }: Hierarchy, { refineByMoves, refineByFlow }: Kernels) {
    this.moves = refineByMoves ? asRefiner(refineByMoves) : new MoveRefiner(levels[0].size);
    this.flow = refineByFlow ? asRefiner(refineByFlow) : new FlowRefiner(levels[0].size);
    this.clusterOf = clusterOf;
    this.views = levels.map(({ size, start, index, weight }, depth) => {
      const graph = { size, start, index, weight: depth === 0 ? weight : new Int32Array(size) };
      const side = new Uint8Array(size).fill(ABSENT);
      return { graph, subgraphs: new Subgraphs(graph), side, list: new Int32Array(size) };
    });
  }

  /** The result depends on the arguments alone, and not on earlier calls. */
  split(vertices: Int32Array, start: Start, seed: number): Separation {
    const { graph } = this.views[0];
    const random = new Random(seed);
    const cut = start === "coarse" ? this.cutOnLevel(0, vertices, random) : this.cutByDistance(vertices, random);
    for (let flows = 0; flows < MOST_FLOWS; flows++) {
      const before = costOf(cut);
      if (cut.weights[SEPARATOR] < (flows === 0 ? LEAST_FOR_FLOW : LEAST_FOR_MORE_FLOWS)) break;
      if (this.flow.refine(graph, cut)) this.moves.refine(graph, cut);
      if (costOf(cut) > USEFUL_FLOW * before) break;
    }
    return arrange(cut);
  }

  private cutOnLevel(depth: number, vertices: Int32Array, random: Random): Bisection {
    const view = this.views[depth];
    const { side } = view;
    if (vertices.length <= COARSEST || depth === this.clusterOf.length) {
      return placed(this.firstCut(view.subgraphs.induced(vertices), random), vertices, view);
    }
    const coarse = this.views[depth + 1];
    const clusters = lift(vertices, view, this.clusterOf[depth], coarse);
    const cut = { vertices, side, weights: this.cutOnLevel(depth + 1, clusters, random).weights };
    project(vertices, view, this.clusterOf[depth], coarse);
    unmarkClusters(clusters, coarse);
    this.moves.refine(view.graph, cut);
    return cut;
  }

  private cutByDistance(vertices: Int32Array, random: Random): Bisection {
    const [view] = this.views;
    const graph = view.subgraphs.induced(vertices);
    const corner = new BreadthFirstSearch(graph).from(random.below(graph.size));
    const cut = wholeCut(graph, grow(graph, corner));
    this.moves.refine(graph, cut);
    return placed(cut, vertices, view);
  }

  private firstCut(graph: WeightedGraph, random: Random): Bisection {
    const parts = connectedParts(graph);
    if (parts.count > 1) return wholeCut(graph, shareParts(graph, parts));
    const cuts = Array.from({ length: GROWTHS }, () => wholeCut(graph, grow(graph, random.below(graph.size))));
    for (const cut of cuts) this.moves.refine(graph, cut);
    return cheapest(cuts);
  }
}
