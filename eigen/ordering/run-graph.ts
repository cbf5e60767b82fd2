/**
 * The graph of the union of some patterns, with one vertex per run of consecutive equations. Tickets list each run's
 * later neighbours straight from the lower triangles; only those short lists are then mirrored.
 */

import { allocateInts, release } from "../memory/allocate.ts";
import { sharedInts } from "../memory/shared.ts";
import type { Task, Team } from "../parallel/team.ts";
import { accumulate, type Grouping, tally, type WeightedGraph } from "./graph.ts";
import type { Graph, Pattern } from "./ordering.ts";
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
  /** Written, per ticket: how often it has listed run r, at r + 1. Later, where it enters r's next earlier neighbour. */
  readonly cursors: readonly Int32Array[];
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
  run({ patterns, runOf, first, bounds, later, cursors }, ticket, { kernels }) {
    const [from, to] = bounds.slice(ticket);
    // Room for the case that nothing merges; the pages that stay untouched cost nothing.
    const room = patterns.reduce((length, { start }) => length + start[first[to]] - start[first[from]], 0);
    const list = allocateInts(kernels, room);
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
    tally(list.subarray(0, length), cursors[ticket]);
    return list.subarray(0, length);
  },
};

interface Mirroring extends Pick<Listing, "bounds" | "later" | "cursors">, Pick<Graph, "start" | "index"> {
  readonly lists: readonly Int32Array[];
}

/** Enters each edge of one ticket's list at both its ends. A vertex lists its earlier neighbours first. */
export const mirrorNeighbours: Task<Mirroring> = {
  module: import.meta.url,
  name: "mirrorNeighbours",
  run({ lists, bounds, later, cursors, start, index }, ticket, { kernels }) {
    const [list, next] = [lists[ticket], cursors[ticket].subarray(1)];
    for (let v = bounds[ticket], p = 0; p < list.length; v++) {
      for (let end = start[v + 1], own = end - later[v]; own < end; own++) {
        const u = list[p++];
        index[own] = u;
        index[next[u]++] = v;
      }
    }
    release(kernels, list);
  },
};

/** Turns the tickets' counts into their cursors, and returns where each vertex's neighbours start. */
function placeLists(cursors: readonly Int32Array[], later: Int32Array): Int32Array {
  const start = sharedInts(later.length + 1);
  for (let v = 1, length = 0; v < start.length; v++) {
    for (let t = 0; t < cursors.length; t++) {
      const listed = cursors[t][v];
      cursors[t][v] = length;
      length += listed;
    }
    length += later[v - 1];
    start[v] = length;
  }
  return start;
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
  const cursors = Array.from({ length: tickets }, () => sharedInts(size + 1));
  const lists = team.map(listLaterNeighbours, { patterns, runOf, first, bounds, later, cursors }, tickets);
  const start = placeLists(cursors, later);
  const index = allocateInts(team.kernels, start[size]);
  team.map(mirrorNeighbours, { lists, bounds, later, cursors, start, index }, tickets);
  return { size, start, index, weight };
}
