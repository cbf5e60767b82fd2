/**
 * Merges the equations of some patterns into the vertices of one graph. The only passes over the entries themselves
 * find runs of similar rows and their neighbours; nodes and indistinguishable vertices are then sought in that graph.
 */

import { release } from "../memory/allocate.ts";
import type { Team } from "../parallel/team.ts";
import { teamFor } from "./choose.ts";
import { type Grouping, gather, type WeightedGraph } from "./graph.ts";
import { indistinguishableVertices, similarVerticesOfNodes } from "./indistinguishable.ts";
import { nodesOfRuns } from "./nodes.ts";
import type { Pattern } from "./ordering.ts";
import { quotient } from "./quotient.ts";
import { runGraph } from "./run-graph.ts";
import { similarRuns } from "./runs.ts";

export interface Supervariables {
  /** On shared memory. */
  readonly graph: WeightedGraph;
  readonly vertexOf: Int32Array;
}

/** Merging copies the graph, which does not pay unless it removes this share of the vertices. */
const LEAST_SHRINKAGE = 0.02;

function shrinks({ count, groupOf }: Grouping): boolean {
  return count < (1 - LEAST_SHRINKAGE) * groupOf.length;
}

function merged(found: Supervariables, grouping: Grouping, team: Team): Supervariables {
  if (!shrinks(grouping)) return found;
  const graph = quotient(found.graph, grouping, team);
  release(team.kernels, found.graph.index);
  return { graph, vertexOf: gather(grouping.groupOf, found.vertexOf) };
}

/** Merges consecutive equations only, so that the vertices are in the order of the input. */
export function runsOf(patterns: readonly Pattern[], team: Team): Supervariables {
  // Callers pass whole matrices, whose other fields need not travel to the helpers.
  const fullestFirst = patterns
    .map(({ size, start, index }) => ({ size, start, index }))
    .sort((a, b) => b.start[b.size] - a.start[a.size]);
  const runs = similarRuns(fullestFirst[0], team);
  return { graph: runGraph(fullestFirst, runs, team), vertexOf: runs.groupOf };
}

export function supervariables(patterns: readonly Pattern[], team: Team, labels?: Int32Array): Supervariables {
  const runs = runsOf(patterns, team);
  const nodes = nodesOfRuns(runs.graph, labels);
  const byNode =
    nodes && shrinks(nodes)
      ? merged(runs, similarVerticesOfNodes(runs.graph, nodes, teamFor(runs.graph, team)), team)
      : runs;
  return merged(byNode, indistinguishableVertices(byNode.graph), team);
}
