/**
 * Cuts an assembly tree into branches and a top. A low cut balances the threads; a high one leaves less to the top,
 * where they must wait for each other. Several heights are tried against a simple model of both.
 */

import { type Analysis, boundaryOf } from "./analysis.ts";

export interface TreeCut {
  /** Heaviest first. Each lists its fronts in postorder. */
  readonly branches: number[][];
  /** The fronts of the top. Those of one wave have all their children in the branches or in earlier waves. */
  readonly waves: number[][];
}

/** The largest subtree to leave whole, as a share of one thread's work. */
const HEIGHTS = [0.25, 0.5, 0.75, 1.1];

/** A factor shorter than this is made in less time than it takes to share out. */
const LEAST_SHARED_ENTRIES = 100_000;

/** A wave keeps one thread busy per this many entries of L, and loses a tenth at barriers even so. */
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
  readonly waves: number[][];
  readonly time: number;
}

const sumOver = (fronts: readonly number[], values: Float64Array): number =>
  fronts.reduce((sum, f) => sum + values[f], 0);

/** A wave takes the fronts that are ready, in postorder, until they keep the team busy: more would only take memory. */
function inWaves(top: readonly number[], parent: Int32Array, entries: Float64Array, threads: number): number[][] {
  const lacking = new Map<number, number>();
  for (const f of top) lacking.set(parent[f], (lacking.get(parent[f]) ?? 0) + 1);
  const ready = top.filter((f) => !lacking.has(f));
  const waves: number[][] = [];
  while (ready.length) {
    let taken = 0;
    for (let sum = 0; taken < ready.length && sum < threads * ENTRIES_PER_THREAD; ) sum += entries[ready[taken++]];
    const wave = ready.splice(0, taken);
    for (const f of wave) {
      lacking.set(parent[f], (lacking.get(parent[f]) ?? 0) - 1);
      if (parent[f] >= 0 && lacking.get(parent[f]) === 0) ready.push(parent[f]);
    }
    ready.sort((a, b) => a - b);
    waves.push(wave);
  }
  return waves;
}

function cutAt({ parent }: Analysis, { entries, own, subtree }: Shares, most: number, threads: number): Trial {
  const top: number[] = [];
  const branches: Trial["branches"] = [];
  const lightest = HEIGHTS[0] / threads / 2;
  let light = -1;
  for (let f = 0, first = 0; f < parent.length; f++) {
    if (subtree[f] > most) top.push(f);
    else if (parent[f] >= 0 && subtree[parent[f]] <= most) continue;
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
  const waves = inWaves(top, parent, entries, threads);
  const speedOf = (wave: number[]): number =>
    Math.max(1, TOP_EFFICIENCY * Math.min(threads, sumOver(wave, entries) / ENTRIES_PER_THREAD));
  const time = waves.reduce((sum, wave) => sum + sumOver(wave, own) / speedOf(wave), Math.max(...loads));
  return { branches, waves, time };
}

function frontsOf(subtrees: readonly [number, number][]): number[] {
  const fronts: number[] = [];
  for (const [first, last] of subtrees) for (let f = first; f <= last; f++) fronts.push(f);
  return fronts;
}

export function cutTree(analysis: Analysis, threads: number): TreeCut {
  if (threads === 1 || analysis.factorEntries < LEAST_SHARED_ENTRIES)
    return { branches: [[...analysis.parent.keys()]], waves: [] };
  const shares = sharesOf(analysis);
  const trials = HEIGHTS.map((height) => cutAt(analysis, shares, height / threads, threads));
  const { branches, waves } = trials.reduce((best, trial) => (trial.time < best.time ? trial : best));
  return { branches: branches.map(({ subtrees }) => frontsOf(subtrees)), waves };
}
