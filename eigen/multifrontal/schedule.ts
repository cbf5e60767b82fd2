/**
 * How a team shares out the assembly tree, and where every front's work lies. The tree is cut into *branches*, runs of
 * whole subtrees that one thread factorizes alone, and a *top*, whose fronts the team takes one by one, by tiles.
 *
 * The arena holds the contributions that branches hand to the top, and after them the stacks: one slot per thread
 * while the branches run, and then one for the top. A slot has a stack at each end. A front pushes its contribution
 * on one and pops its children's from the other, so nothing is ever moved; between them lie its fully summed
 * columns, and its panels where those are not kept in memory.
 */

import { BLOCK, roundUp } from "../kernels/layout.ts";
import { sharedBytes, sharedFloats } from "../memory/shared.ts";
import { type Analysis, boundaryOf } from "./analysis.ts";
import { cutTree } from "./cut.ts";
import { frontHeight, plannedFactorLength, trapezoidLength } from "./front.ts";
import { contributionLength, summedLength } from "./low-memory.ts";

export interface TreePart {
  readonly fronts: Int32Array;
  readonly pivots: number;
  /** The heights of its fronts, summed. */
  readonly rows: number;
  readonly factorLength: number;
  readonly stackLength: number;
}

export interface Schedule {
  /** Heaviest first. */
  readonly branches: readonly TreePart[];
  readonly top: TreePart;
  /** Per front: whether its contribution goes from a branch to the top, and so lies outside every slot. */
  readonly handedUp: Uint8Array;
  /** Per front: where its contribution and its free space start, from the start of the slot (or arena, if handed up). */
  readonly contributionAt: Float64Array;
  readonly workAt: Float64Array;
  readonly slotsAt: number;
  readonly slots: number;
  readonly slotLength: number;
  readonly arenaLength: number;
  readonly factorLength: number;
}

/** The most that a low-memory team holds over some fronts, and what it holds after them, less what it held before. */
function lowMemoryUse(analysis: Analysis, fronts: Int32Array): { peak: number; left: number } {
  let peak = 0;
  let left = 0;
  for (const f of fronts) {
    const work = trapezoidLength(analysis.pivots[f], frontHeight(analysis.pivots[f], boundaryOf(analysis, f)));
    let children = 0;
    let summed = 0;
    for (let child = analysis.firstChild[f]; child >= 0; child = analysis.nextSibling[child]) {
      children += contributionLength(analysis, child);
      summed += summedLength(analysis, child);
    }
    peak = Math.max(peak, left + work + Math.max(0, contributionLength(analysis, f) - summed));
    left += contributionLength(analysis, f) - children;
  }
  return { peak, left };
}

/** The most of the arena that is in memory at one time in a low-memory factorization (low-memory.ts). */
export function lowMemoryLength(analysis: Analysis, { branches, top, slots, slotsAt }: Schedule): number {
  const passing = branches.map(({ fronts }) => lowMemoryUse(analysis, fronts)).map(({ peak, left }) => peak - left);
  const atOnce = passing.sort((a, b) => b - a).slice(0, slots);
  return (
    slotsAt +
    Math.max(
      atOnce.reduce((sum, length) => sum + length, 0),
      lowMemoryUse(analysis, top.fronts).peak,
    )
  );
}

/** Fitting a run into its memory asks for the same schedule many times. */
const latest = new WeakMap<Analysis, { readonly threads: number; readonly schedule: Schedule }>();

export function planSchedule(analysis: Analysis, threads: number): Schedule {
  const known = latest.get(analysis);
  const schedule = known?.threads === threads ? known.schedule : layOut(analysis, threads);
  latest.set(analysis, { threads, schedule });
  return schedule;
}

function layOut(analysis: Analysis, threads: number): Schedule {
  const { parent, pivots, firstChild, nextSibling } = analysis;
  const cut = cutTree(analysis, threads);
  const handedUp = sharedBytes(parent.length);
  const contributionAt = sharedFloats(parent.length);
  const workAt = sharedFloats(parent.length);
  const inTop = new Uint8Array(parent.length);
  const side = new Uint8Array(parent.length);
  for (const f of cut.top) inTop[f] = 1;
  let slotsAt = 0;
  for (let f = parent.length - 1; f >= 0; f--) {
    if (parent[f] < 0) continue;
    side[f] = 1 - side[parent[f]];
    if (inTop[f] || !inTop[parent[f]]) continue;
    handedUp[f] = 1;
    contributionAt[f] = slotsAt;
    slotsAt += contributionLength(analysis, f);
  }

  const planPart = (fronts: number[]): TreePart => {
    const depth = [0, 0];
    let stackLength = 0;
    let factorLength = 0;
    let pivotCount = 0;
    let rows = 0;
    for (const f of fronts) {
      const boundary = boundaryOf(analysis, f);
      const panels = plannedFactorLength(pivots[f], boundary);
      if (!handedUp[f]) {
        depth[side[f]] += contributionLength(analysis, f);
        contributionAt[f] = side[f] ? -depth[1] : depth[0] - contributionLength(analysis, f);
      }
      workAt[f] = depth[0];
      const between = trapezoidLength(pivots[f], frontHeight(pivots[f], boundary)) + roundUp(panels, BLOCK);
      stackLength = Math.max(stackLength, depth[0] + between + depth[1]);
      for (let child = firstChild[f]; child >= 0; child = nextSibling[child]) {
        if (!handedUp[child]) depth[side[child]] -= contributionLength(analysis, child);
      }
      factorLength += panels;
      pivotCount += pivots[f];
      rows += frontHeight(pivots[f], boundary);
    }
    for (const f of fronts) if (side[f] && !handedUp[f]) contributionAt[f] += stackLength;
    return { fronts: Int32Array.from(fronts), pivots: pivotCount, rows, factorLength, stackLength };
  };

  const branches = cut.branches.map(planPart);
  const top = planPart(cut.top);
  const slots = Math.min(threads, branches.length);
  const slotLength = branches.reduce((most, branch) => Math.max(most, branch.stackLength), 0);
  const arenaLength = slotsAt + Math.max(slots * slotLength, top.stackLength);
  const factorLength = branches.reduce((sum, branch) => sum + branch.factorLength, top.factorLength);
  return {
    branches,
    top,
    handedUp,
    contributionAt,
    workAt,
    slotsAt,
    slots,
    slotLength,
    arenaLength,
    factorLength,
  };
}
