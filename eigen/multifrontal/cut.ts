/**
 * Cuts an assembly tree into branches and a top. A low cut balances the threads; a high one leaves less to the top,
 * where they must wait for each other. Several heights are tried against a simple model of both.
 */

import { type Analysis, boundaryOf } from "./analysis.ts";

export interface TreeCut {
  /** Heaviest first. Each lists its fronts in postorder, and so does the top. */
  readonly branches: number[][];
  readonly top: number[];
}

/** The largest subtree to leave whole, as a share of one thread's work. */
const HEIGHTS = [0.25, 0.5, 0.75, 1.1];

/** A factor shorter than this is made in less time than it takes to share out. */
const LEAST_SHARED_ENTRIES = 100_000;

/** A front of the top keeps one thread busy per this many entries of L, and loses a tenth at barriers even so. */
const ENTRIES_PER_THREAD = 150_000;
const TOP_EFFICIENCY = 0.9;

/** Shares of the work: the mean of the share of the flops, which factorizing costs, and of L, which solving does. */
interface Shares {
  readonly entries: Float64Array;
  readonly own: Float64Array;
  readonly subtree: Float64Array;
}

function sharesOf(analysis: Analysis): Shares {
  const { parent, pivots } = analysis;
  const [entries, own, subtree] = [0, 1, 2].map(() => new Float64Array(parent.length));
  let allEntries = 0;
  let allFlops = 0;
  for (let f = 0; f < parent.length; f++) {
    const boundary = boundaryOf(analysis, f);
    entries[f] = pivots[f] * (pivots[f] / 2 + boundary);
    own[f] = pivots[f] * (pivots[f] * pivots[f] + 3 * boundary * (pivots[f] + boundary));
    allEntries += entries[f];
    allFlops += own[f];
  }
  for (let f = 0; f < parent.length; f++) {
    own[f] = (entries[f] / allEntries + own[f] / allFlops) / 2;
    subtree[f] += own[f];
    if (parent[f] >= 0) subtree[parent[f]] += subtree[f];
  }
  return { entries, own, subtree };
}

/** Each branch is a list of whole subtrees, each as its first and last front. */
interface Trial {
  readonly branches: { subtrees: [number, number][]; weight: number }[];
  readonly top: number[];
  readonly time: number;
}

function cutAt({ parent }: Analysis, { entries, own, subtree }: Shares, most: number, threads: number): Trial {
  const top: number[] = [];
  const branches: Trial["branches"] = [];
  const lightest = HEIGHTS[0] / threads / 2;
  let topTime = 0;
  let light = -1;
  for (let f = 0, first = 0; f < parent.length; f++) {
    if (subtree[f] > most) {
      top.push(f);
      topTime += own[f] / Math.max(1, TOP_EFFICIENCY * Math.min(threads, entries[f] / ENTRIES_PER_THREAD));
    } else if (parent[f] >= 0 && subtree[parent[f]] <= most) continue;
    else {
      const joins = light >= 0 && branches[light].weight + subtree[f] <= lightest;
      const at = joins ? light : branches.push({ subtrees: [], weight: 0 }) - 1;
      branches[at].subtrees.push([first, f]);
      branches[at].weight += subtree[f];
      if (branches[at].weight < lightest) light = at;
    }
    first = f + 1;
  }
  const loads = new Array<number>(threads).fill(0);
  for (const { weight } of branches.sort((a, b) => b.weight - a.weight))
    loads[loads.indexOf(Math.min(...loads))] += weight;
  return { branches, top, time: Math.max(...loads) + topTime };
}

function frontsOf(subtrees: readonly [number, number][]): number[] {
  const fronts: number[] = [];
  for (const [first, last] of subtrees) for (let f = first; f <= last; f++) fronts.push(f);
  return fronts;
}

export function cutTree(analysis: Analysis, threads: number): TreeCut {
  if (threads === 1 || analysis.factorEntries < LEAST_SHARED_ENTRIES)
    return { branches: [[...analysis.parent.keys()]], top: [] };
  const shares = sharesOf(analysis);
  const trials = HEIGHTS.map((height) => cutAt(analysis, shares, height / threads, threads));
  const { branches, top } = trials.reduce((best, trial) => (trial.time < best.time ? trial : best));
  return { branches: branches.map(({ subtrees }) => frontsOf(subtrees)), top };
}
