/**
 * The steps of a frontal elimination. A step assembles everything that touches a run of consecutive variables, which
 * are then *fully summed*, eliminates what it can of them, and leaves the rest of its front to its parent.
 */

import { TILE } from "../../../kernels/layout.ts";
import type { Analysis } from "../../../multifrontal/analysis.ts";

export interface FrontStep {
  /** Its variables are `from` to `to` − 1. */
  readonly from: number;
  readonly to: number;
  /** A later step, or −1. */
  readonly parent: number;
  /** The order of its front, unless pivots are delayed. */
  readonly order: number;
}

/** One front that moves through the variables in order (Irons 1970, Hood 1976), a panel at a time. */
export function singleFront(leftmost: Int32Array): FrontStep[] {
  const count = Math.ceil(leftmost.length / TILE);
  const entering = new Int32Array(count);
  for (const column of leftmost) entering[Math.floor(column / TILE)]++;
  let entered = 0;
  return Array.from(entering, (more, step) => {
    const from = step * TILE;
    entered += more;
    const to = Math.min(from + TILE, leftmost.length);
    return { from, to, parent: step + 1 < count ? step + 1 : -1, order: entered - from };
  });
}

/** One front for each node of an assembly tree (Geng, Oden and van de Geijn 1997). */
export function treeOfFronts({ parent, pivots, rowStart }: Analysis): FrontStep[] {
  let to = 0;
  return Array.from(pivots, (count, front) => {
    to += count;
    return { from: to - count, to, parent: parent[front], order: rowStart[front + 1] - rowStart[front] };
  });
}

/** The largest front's order, and the entries of the factors and of the most contributions that wait at one time. */
export function demandsOf(steps: readonly FrontStep[]): {
  largest: number;
  factorLength: number;
  waitingLength: number;
} {
  const demands = { largest: 0, factorLength: 0, waitingLength: 0 };
  const waitingFor = new Float64Array(steps.length);
  let waiting = 0;
  steps.forEach(({ from, to, parent, order }, step) => {
    const contribution = (order - (to - from)) ** 2;
    waiting -= waitingFor[step];
    if (parent > step + 1) {
      waitingFor[parent] += contribution;
      waiting += contribution;
    }
    demands.largest = Math.max(demands.largest, order);
    demands.factorLength += order ** 2 - contribution;
    demands.waitingLength = Math.max(demands.waitingLength, waiting);
  });
  return demands;
}
