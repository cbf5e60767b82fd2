/** The `auto` ordering: the cheaper of minimum degree and nested dissection, without running one that cannot pay. */

import { soloTeam, type Task, type Team } from "../parallel/team.ts";
import { coarsen, type Hierarchy } from "./dissection/coarsen.ts";
import { dissect } from "./dissection/dissection.ts";
import { BreadthFirstSearch, type WeightedGraph } from "./graph.ts";
import { minimumDegree } from "./minimum-degree.ts";
import type { Graph, Ordering } from "./ordering.ts";
import { rootedInMiddle } from "./reroot.ts";
import { eliminationTree, type Tree } from "./tree.ts";

export interface Choice {
  readonly name: Ordering["name"];
  readonly tree: Tree;
}

/** A vertex takes as long to dissect as this many listed neighbours; a graph's bulk is counted in the latter. */
const NEIGHBOURS_PER_VERTEX = 8;

/**
 * Dissection takes about 0.25 µs per unit of bulk. In that time a core does three times this many flops, so a
 * factorization that costs less cannot win the time back.
 */
const FLOPS_PER_BULK = 5_000;

/**
 * A thin graph, such as a sheet, a beam or a tower, has hardly more vertices than the square of its length in edges.
 * Dissection saved a third at best there, and often lost, so it must stand to repay the 0.1 s that it takes to warm up.
 */
const THIN = { verticesPerSquaredLength: 2, flops: 6e9 };

/**
 * A solid mesh is large, has high degrees, and has many times more vertices than the square of its length. On those
 * measured, minimum degree needed 1.7 to 3 times the flops of dissection, so it is not tried.
 */
const SOLID = { neighbours: 400_000, meanDegree: 12, verticesPerSquaredLength: 8 };

/** Dissection saves up to half of these in each factorization, which for two of them is about its own warming up. */
const BRIEF_FLOPS = 3e9;

/** Every thread compiles the code anew, for about 0.3 s. Below this bulk the leader alone is done by then. */
const LEAST_BULK_TO_SHARE = 1_200_000;

function bulkOf({ size, start }: Graph): number {
  return start[size] + NEIGHBOURS_PER_VERTEX * size;
}

/** The part of the team that is worth setting to work on a graph. */
export function teamFor(graph: Graph, team: Team): Team {
  return bulkOf(graph) < LEAST_BULK_TO_SHARE ? soloTeam(team.kernels) : team;
}

/** The most levels in a breadth-first search of any connected part: from half its diameter to all of it. */
function lengthOf(graph: Graph): number {
  const search = new BreadthFirstSearch(graph);
  let length = 0;
  for (let root = 0; search.reached < graph.size; root++) {
    if (search.level[root] === 0) length = Math.max(length, search.level[search.from(root)]);
  }
  return length;
}

/** Dissection gains on minimum degree as a mesh grows, so a very large one need only be thicker than a sheet. */
const VERY_LARGE = 100_000;

function isSolid({ size, start }: Graph, length: number): boolean {
  if (start[size] < Math.max(SOLID.neighbours, SOLID.meanDegree * size)) return false;
  return size >= (size < VERY_LARGE ? SOLID : THIN).verticesPerSquaredLength * length ** 2;
}

export function byMinimumDegree(graph: WeightedGraph): Choice {
  return { name: "amd", tree: rootedInMiddle(graph, eliminationTree(graph, minimumDegree(graph, "fill"))) };
}

export function byDissection(hierarchy: Hierarchy, team: Team): Choice {
  return { name: "dissection", tree: eliminationTree(hierarchy.levels[0], dissect(hierarchy, team)) };
}

/** The two long steps that cannot be divided run side by side. */
export const openBoth: Task<WeightedGraph, Choice | Hierarchy> = {
  module: import.meta.url,
  name: "openBoth",
  run: (graph, ticket) => (ticket === 0 ? byMinimumDegree(graph) : coarsen(graph)),
};

/** `isBrief` says that the order serves only two factorizations and a few solves. */
export function cheaperOrder(graph: WeightedGraph, team: Team, isBrief = false): Choice {
  const length = lengthOf(graph);
  if (isSolid(graph, length)) return byDissection(coarsen(graph), team);
  const [greedy, hierarchy] = team.map(openBoth, graph, Math.min(team.size, 2)) as [Choice, Hierarchy?];
  const flops = greedy.tree.factorFlops;
  const isThin = graph.size < THIN.verticesPerSquaredLength * length ** 2;
  if (flops <= Math.max(FLOPS_PER_BULK * bulkOf(graph), isThin ? THIN.flops : 0, isBrief ? BRIEF_FLOPS : 0))
    return greedy;
  const dissected = byDissection(hierarchy ?? coarsen(graph), team);
  return dissected.tree.factorFlops < flops ? dissected : greedy;
}
