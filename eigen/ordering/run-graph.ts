/**
 * The graph of the union of some patterns, with one vertex per run of consecutive equations. Tickets list each run's
 * later neighbours straight from the lower triangles; only those short lists are then mirrored.
 */

import { sharedInts } from "../memory/shared.ts";
import type { Task, Team } from "../parallel/team.ts";
import { accumulate, type Grouping, tally, type WeightedGraph } from "./graph.ts";
import type { Pattern } from "./ordering.ts";
import { firstColumn, ticketsFor } from "./runs.ts";

interface Listing {
  readonly patterns: readonly Pattern[];
  readonly runOf: Int32Array;
  /** Run r holds the equations `first[r]` to `first[r + 1] - 1`. */
  readonly first: Int32Array;
  /** Ticket t lists the runs `bounds[t]` to `bounds[t + 1] - 1`. */
  readonly bounds: number[];
  /** Written: the number of each run's later neighbours. */
  readonly later: Int32Array;
}

/** Appends the runs of `rows[from]` to `rows[to - 1]` that `run` has not listed yet, and returns the new length. */
function listRuns(
  rows: Int32Array,
  from: number,
  to: number,
  run: number,
  runOf: Int32Array,
  listedBy: Int32Array,
  list: Int32Array,
  length: number,
): number {
  for (let p = from; p < to; p++) {
    const other = runOf[rows[p]];
    if (listedBy[other] === run) continue;
    listedBy[other] = run;
    list[length++] = other;
  }
  return length;
}

export const listLaterNeighbours: Task<Listing, Int32Array> = {
  module: import.meta.url,
  name: "listLaterNeighbours",
  run({ patterns, runOf, first, bounds, later }, ticket) {
    const [from, to] = bounds.slice(ticket);
    // Room for the case that nothing merges; the pages that stay untouched cost nothing.
    const list = sharedInts(patterns.reduce((length, { start }) => length + start[first[to]] - start[first[from]], 0));
    const listedBy = new Int32Array(later.length).fill(-1);
    let length = 0;
    for (let run = from; run < to; run++) {
      const before = length;
      listedBy[run] = run;
      for (let k = 0; k < patterns.length; k++) {
        const { start, index } = patterns[k];
        length = listRuns(index, start[first[run]], start[first[run + 1]], run, runOf, listedBy, list, length);
      }
      later[run] = length - before;
    }
    return list.subarray(0, length);
  },
};

/** Enters each edge of one ticket's list at both its ends; `next` is where each vertex's next neighbour goes. */
function mirror(list: Int32Array, from: number, later: Int32Array, next: Int32Array, index: Int32Array): void {
  for (let v = from, p = 0; p < list.length; v++) {
    let own = next[v];
    for (const end = p + later[v]; p < end; p++) {
      const u = list[p];
      index[own++] = u;
      index[next[u]++] = v;
    }
  }
}

/** The work is divided by the first pattern, which should be the fullest. The graph lies on shared memory. */
export function runGraph(patterns: readonly Pattern[], runs: Grouping, team: Team): WeightedGraph {
  const { count: size, groupOf: runOf } = runs;
  const first = sharedInts(size + 1);
  tally(runOf, first);
  const weight = sharedInts(size);
  weight.set(first.subarray(1));
  accumulate(first);

  const tickets = ticketsFor(patterns[0], team);
  const bounds = Array.from({ length: tickets + 1 }, (_, t) => runOf[firstColumn(patterns[0], t, tickets)] ?? size);
  const later = sharedInts(size);
  const lists = team.map(listLaterNeighbours, { patterns, runOf, first, bounds, later }, tickets);

  const start = sharedInts(size + 1);
  start.set(later, 1);
  for (const list of lists) tally(list, start);
  accumulate(start);
  const index = sharedInts(start[size]);
  const next = start.slice();
  for (let t = 0; t < tickets; t++) mirror(lists[t], bounds[t], later, next, index);
  return { size, start, index, weight };
}
