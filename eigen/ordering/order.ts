/** Chooses the order in which to eliminate the equations of K and M, and works out what the factor will cost. */

import { sharedInts, shareInts } from "../memory/shared.ts";
import type { Team } from "../parallel/team.ts";
import { byDissection, byMinimumDegree, type Choice, cheaperOrder, teamFor } from "./choose.ts";
import { coarsen } from "./dissection/coarsen.ts";
import { denseDegree, gather, identity, inverse, membersOf, Subgraphs, type WeightedGraph } from "./graph.ts";
import type { Graph, Ordering, OrderingName, Pattern } from "./ordering.ts";
import { cuthillMcKeeReversed } from "./rcm.ts";
import { runsOf, supervariables } from "./supervariables.ts";
import { eliminationTree } from "./tree.ts";

function orderSparse(graph: WeightedGraph, name: Exclude<OrderingName, "none">, team: Team, isBrief: boolean): Choice {
  if (name === "auto") return cheaperOrder(graph, team, isBrief);
  if (name === "amd") return byMinimumDegree(graph);
  if (name === "dissection") return byDissection(coarsen(graph), team);
  return { name, tree: eliminationTree(graph, cuthillMcKeeReversed(graph)) };
}

/** 1 for a dense vertex, else 0. */
function flagDense({ size, start }: Graph): Int32Array {
  const limit = denseDegree(size);
  const flags = new Int32Array(size);
  for (let v = 0; v < size; v++) flags[v] = +(start[v + 1] - start[v] > limit);
  return flags;
}

/** Dense vertices are set aside, and come last. */
function orderGraph(graph: WeightedGraph, name: OrderingName, team: Team, isBrief: boolean): Choice {
  if (name === "none") return { name, tree: eliminationTree(graph, identity(graph.size)) };
  const dense = flagDense(graph);
  if (!dense.includes(1)) return orderSparse(graph, name, teamFor(graph, team), isBrief);
  const { first, items } = membersOf({ count: 2, groupOf: dense });
  const ordinary = items.subarray(0, first[1]);
  const { size, start, index, weight } = new Subgraphs(graph).induced(ordinary);
  const sparse = { size, start: shareInts(start), index: shareInts(index), weight: shareInts(weight) };
  const choice = orderSparse(sparse, name, teamFor(sparse, team), isBrief);
  ordinary.set(gather(ordinary, choice.tree.sequence));
  return { name: choice.name, tree: eliminationTree(graph, items) };
}

function renumbered(graph: Graph, sequence: Int32Array, position: Int32Array): Graph {
  const { size } = graph;
  const renamed = { size, start: sharedInts(size + 1), index: sharedInts(graph.start[size]) };
  for (let k = 0; k < size; k++)
    renamed.start[k + 1] = copyList(graph, sequence[k], position, renamed.index, renamed.start[k]);
  return renamed;
}

/** Writes the new numbers of v's neighbours into `list` from `length` on, and returns where they end. */
function copyList({ start, index }: Graph, v: number, position: Int32Array, list: Int32Array, length: number): number {
  for (let p = start[v], end = start[v + 1]; p < end; p++) list[length++] = position[index[p]];
  return length;
}

/**
 * Orders the union of some patterns of one size. `nodes`, where known, labels each equation with its node. The result
 * lies on shared memory, and does not depend on the team. See `cheaperOrder` for `isBrief`.
 */
export function order(
  patterns: readonly Pattern[],
  name: OrderingName,
  team: Team,
  nodes?: Int32Array,
  isBrief = false,
): Ordering {
  const { graph, vertexOf } = name === "none" ? runsOf(patterns, team) : supervariables(patterns, team, nodes);
  const { name: chosen, tree } = orderGraph(graph, name, team, isBrief);
  const position = inverse(tree.sequence);
  const { first, items } = membersOf({ count: graph.size, groupOf: gather(position, vertexOf) });
  return {
    name: chosen,
    graph: renumbered(graph, tree.sequence, position),
    equations: shareInts(items),
    first: shareInts(first),
    parent: shareInts(tree.parent),
    below: shareInts(tree.below),
    factorEntries: tree.factorEntries,
    factorFlops: tree.factorFlops,
  };
}
