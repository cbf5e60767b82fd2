/**
 * How a team shares out the assembly tree, and where every front's work lies. The tree is cut into *branches*, runs of
 * whole subtrees that one thread factorizes alone, and a *top*, which the team takes by tiles, in *waves* of fronts that
 * do not depend on each other. The top's share of L is kept by *chains*: paths of the top without a fork.
 *
 * The arena holds the contributions that branches hand to the top, and after them one slot per thread for the branches.
 * A slot has a stack at each end. A front pushes its contribution on one and pops its children's from the other, so
 * nothing is ever moved; between them lie its fully summed columns, and its panels where those are not kept in memory.
 * The top's fronts then go wherever the arena has room.
 */

import { BLOCK, roundUp } from "../kernels/layout.ts";
import { sharedBytes, sharedFloats } from "../memory/shared.ts";
import { type Analysis, boundaryOf } from "./analysis.ts";
import { cutTree } from "./cut.ts";
import { FirstFit } from "./first-fit.ts";
import { frontHeight, plannedFactorLength, trapezoidLength } from "./front.ts";
import { contributionLength, summedLength } from "./low-memory.ts";

export interface TreePart {
  readonly fronts: Int32Array;
  readonly pivots: number;
  /** The heights of its fronts, summed. */
  readonly rows: number;
  readonly factorLength: number;
}

export interface Schedule {
  /** Heaviest first. */
  readonly branches: readonly TreePart[];
  /** Each comes after those under it. */
  readonly chains: readonly TreePart[];
  readonly waves: readonly (readonly number[])[];
  /** Per front: whether its contribution goes from a branch to the top, and so lies outside every slot. */
  readonly handedUp: Uint8Array;
  /** Per front: where its contribution and its free space start, from the start of the slot (or arena, if it has none). */
  readonly contributionAt: Float64Array;
  readonly workAt: Float64Array;
  readonly slotsAt: number;
  readonly slots: number;
  readonly slotLength: number;
  readonly arenaLength: number;
  readonly factorLength: number;
}

export const partsOf = ({ branches, chains }: Pick<Schedule, "branches" | "chains">): TreePart[] => [
  ...branches,
  ...chains,
];

/** What a low-memory team holds of the arena, less what it held before: at the most, and now. */
interface Use {
  peak: number;
  left: number;
}

/** Adds a front, and returns how far the use rises above `left` on its way. */
function addFront(analysis: Analysis, use: Use, f: number): number {
  const work = trapezoidLength(analysis.pivots[f], frontHeight(analysis.pivots[f], boundaryOf(analysis, f)));
  let summed = 0;
  use.left += contributionLength(analysis, f);
  for (let child = analysis.firstChild[f]; child >= 0; child = analysis.nextSibling[child]) {
    use.left -= contributionLength(analysis, child);
    summed += summedLength(analysis, child);
  }
  return work + Math.max(0, contributionLength(analysis, f) - summed);
}

function lowMemoryUse(analysis: Analysis, waves: readonly (readonly number[])[]): Use {
  const use = { peak: 0, left: 0 };
  for (const wave of waves)
    use.peak = Math.max(
      use.peak,
      wave.reduce((sum, f) => sum + addFront(analysis, use, f), use.left),
    );
  return use;
}

/** The most of the arena that is in memory at one time in a low-memory factorization (low-memory.ts). */
export function lowMemoryLength(analysis: Analysis, { branches, waves, slots, slotsAt }: Schedule): number {
  const passing = branches
    .map(({ fronts }) =>
      lowMemoryUse(
        analysis,
        Array.from(fronts, (f) => [f]),
      ),
    )
    .map(({ peak, left }) => peak - left);
  const atOnce = passing.sort((a, b) => b - a).slice(0, slots);
  const inBranches = atOnce.reduce((sum, length) => sum + length, 0);
  return slotsAt + Math.max(inBranches, lowMemoryUse(analysis, waves).peak);
}

/** Fitting a run into its memory asks for the same schedule many times. */
const latest = new WeakMap<Analysis, { readonly threads: number; readonly schedule: Schedule }>();

export function planSchedule(analysis: Analysis, threads: number): Schedule {
  const known = latest.get(analysis);
  const schedule = known?.threads === threads ? known.schedule : layOut(analysis, threads);
  latest.set(analysis, { threads, schedule });
  return schedule;
}

type Places = Pick<Schedule, "handedUp" | "contributionAt" | "workAt">;

/** The fully summed columns of a front, and its panels. */
function workLength(analysis: Analysis, f: number): number {
  const own = analysis.pivots[f];
  const boundary = boundaryOf(analysis, f);
  return trapezoidLength(own, frontHeight(own, boundary)) + roundUp(plannedFactorLength(own, boundary), BLOCK);
}

function partOf(analysis: Analysis, fronts: readonly number[]): TreePart {
  const part = { fronts: Int32Array.from(fronts), pivots: 0, rows: 0, factorLength: 0 };
  for (const f of fronts) {
    part.pivots += analysis.pivots[f];
    part.rows += frontHeight(analysis.pivots[f], boundaryOf(analysis, f));
    part.factorLength += plannedFactorLength(analysis.pivots[f], boundaryOf(analysis, f));
  }
  return part;
}

/** `side` says on which of the slot's stacks a front pushes. Returns the length of the slot. */
function placeBranch(analysis: Analysis, fronts: readonly number[], side: Uint8Array, places: Places): number {
  const { handedUp, contributionAt, workAt } = places;
  const depth = [0, 0];
  let length = 0;
  for (const f of fronts) {
    if (!handedUp[f]) {
      depth[side[f]] += contributionLength(analysis, f);
      contributionAt[f] = side[f] ? -depth[1] : depth[0] - contributionLength(analysis, f);
    }
    workAt[f] = depth[0];
    length = Math.max(length, depth[0] + workLength(analysis, f) + depth[1]);
    for (let child = analysis.firstChild[f]; child >= 0; child = analysis.nextSibling[child])
      depth[side[child]] -= contributionLength(analysis, child);
  }
  for (const f of fronts) if (side[f] && !handedUp[f]) contributionAt[f] += length;
  return length;
}

/** Returns how much of the arena the top takes. */
function placeTop(analysis: Analysis, waves: Schedule["waves"], slotsAt: number, places: Places): number {
  const { contributionAt, workAt } = places;
  const arena = new FirstFit(slotsAt);
  for (const wave of waves) {
    for (const f of wave) contributionAt[f] = arena.take(contributionLength(analysis, f));
    for (const f of wave) workAt[f] = arena.take(workLength(analysis, f));
    for (const f of wave) {
      arena.free(workAt[f], workLength(analysis, f));
      for (let child = analysis.firstChild[f]; child >= 0; child = analysis.nextSibling[child])
        arena.free(contributionAt[child], contributionLength(analysis, child));
    }
  }
  return arena.length;
}

/** `top` has each front after its children. */
function chainsOf({ parent }: Analysis, top: readonly number[]): number[][] {
  const chains: number[][] = [];
  const chainsUnder = new Map<number, number[][]>();
  for (const f of top) {
    const under = chainsUnder.get(f) ?? [];
    const chain = under.length === 1 ? under[0] : chains[chains.push([]) - 1];
    chain.push(f);
    chainsUnder.set(parent[f], [...(chainsUnder.get(parent[f]) ?? []), chain]);
  }
  return chains;
}

function layOut(analysis: Analysis, threads: number): Schedule {
  const { parent } = analysis;
  const { waves, ...cut } = cutTree(analysis, threads);
  const handedUp = sharedBytes(parent.length);
  const places = { handedUp, contributionAt: sharedFloats(parent.length), workAt: sharedFloats(parent.length) };
  const top = waves.flat();
  const inTop = new Uint8Array(parent.length);
  const side = new Uint8Array(parent.length);
  for (const f of top) inTop[f] = 1;
  let slotsAt = 0;
  for (let f = parent.length - 1; f >= 0; f--) {
    if (parent[f] < 0) continue;
    side[f] = 1 - side[parent[f]];
    if (inTop[f] || !inTop[parent[f]]) continue;
    handedUp[f] = 1;
    places.contributionAt[f] = slotsAt;
    slotsAt += contributionLength(analysis, f);
  }
  const slots = Math.min(threads, cut.branches.length);
  const slotLength = Math.max(0, ...cut.branches.map((fronts) => placeBranch(analysis, fronts, side, places)));
  const arenaLength = Math.max(slotsAt + slots * slotLength, placeTop(analysis, waves, slotsAt, places));
  const [branches, chains] = [cut.branches, chainsOf(analysis, top)].map((parts) =>
    parts.map((fronts) => partOf(analysis, fronts)),
  );
  const factorLength = partsOf({ branches, chains }).reduce((sum, part) => sum + part.factorLength, 0);
  return { branches, chains, waves, ...places, slotsAt, slots, slotLength, arenaLength, factorLength };
}
