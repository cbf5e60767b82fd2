/**
 * The work space of a factorization. The schedule places contributions and fronts along one line, which can be longer
 * than any array. So the line is cut into windows, each with an array of its own, and an object lies whole in the array
 * of the window where it starts. Such an array runs on as far as its objects do.
 */

import { BLOCK, roundUp } from "../kernels/layout.ts";
import { type Analysis, boundaryOf } from "./analysis.ts";
import { frontHeight, plannedFactorLength, trapezoidLength } from "./front.ts";
import { contributionLength } from "./low-memory.ts";
import type { Schedule, TreePart } from "./schedule.ts";

/** 8 GiB, which leaves 24 for the last object. */
const WIDE_WINDOW = 2 ** 30;

/**
 * 1 GiB. Where memory is short only a part of the line is resident, but a system refuses any one array that is larger
 * than all its memory.
 */
const NARROW_WINDOW = 2 ** 27;

export interface ArenaLayout {
  readonly window: number;
  readonly lengths: readonly number[];
}

export const windowFor = (lowMemory: boolean): number => (lowMemory ? NARROW_WINDOW : WIDE_WINDOW);

export function layOutArena(analysis: Analysis, schedule: Schedule, window: number): ArenaLayout {
  const { arenaLength, branches, chains, slots, slotsAt, slotLength, handedUp, contributionAt, workAt } = schedule;
  if (arenaLength < window) return { window, lengths: [arenaLength] };
  const lengths = new Array<number>(Math.floor(arenaLength / window) + 1).fill(0);
  const place = (at: number, length: number): void => {
    const array = Math.floor(at / window);
    lengths[array] = Math.max(lengths[array], at - array * window + length);
  };
  const placePart = ({ fronts }: TreePart, slotAt: number): void => {
    for (const f of fronts) {
      const pivots = analysis.pivots[f];
      const boundary = boundaryOf(analysis, f);
      const workLength = trapezoidLength(pivots, frontHeight(pivots, boundary));
      place(contributionAt[f] + (handedUp[f] ? 0 : slotAt), contributionLength(analysis, f));
      place(slotAt + workAt[f], workLength);
      place(slotAt + workAt[f] + workLength, roundUp(plannedFactorLength(pivots, boundary), BLOCK));
    }
  };
  for (const branch of branches)
    for (let slot = 0; slot < slots; slot++) placePart(branch, slotsAt + slot * slotLength);
  for (const chain of chains) placePart(chain, 0);
  return { window, lengths };
}
