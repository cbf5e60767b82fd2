/**
 * The two ends of a part. Its first factorization, at its lower edge, counts there and opens the iteration. Its last,
 * at its upper edge, finds its last modes and gives the count with which the next part starts. So no factorization only
 * counts, each part proves its own modes, and the merge has only to see that the counts meet.
 */

import type { Checkpoint } from "../pencil/shifted-pencil.ts";
import { countNear, lastUpTo } from "./count-near.ts";
import { type Density, estimateCount } from "./density.ts";
import type { SliceSolver } from "./slice-solver.ts";

/**
 * Two parts meet at `shift`, unless its count falls outside the ranks `least` to `most`; then they meet at the nearer of
 * those. Both apply this rule alone, so a poor estimate costs them further counts, and leaves no gap.
 */
export interface Edge {
  readonly shift: number;
  readonly least: number;
  readonly most: number;
}

const within = ({ least, most }: Edge, rank: number): number => Math.min(most, Math.max(least, rank));

/** Half of what converges at an edge is the other part's, so the opening run seeks only this share of a shift's modes. */
const OPENING_SHARE = 0.12;

/** The count at or under the rank where the parts meet. */
function countAtEdge(solver: SliceSolver, edge: Edge, density: Density): Checkpoint {
  const keep = solver.mayOpen;
  const count = solver.count(edge.shift, 1, keep);
  const rank = within(edge, count.below);
  if (rank === count.below) return count;
  const tolerance = (edge.most - edge.least) / 4;
  countNear(solver, { rank: Math.max(0, rank - tolerance), tolerance, density, keep });
  return lastUpTo(solver, rank);
}

/** The count from which to solve up to about `lastRank`. The solver may hold the first modes above it. */
export function openPart(
  solver: SliceSolver,
  { from, edge, lastRank }: { from: Checkpoint; edge?: Edge; lastRank: number },
  density: Density,
): Checkpoint {
  const start = edge ? countAtEdge(solver, edge, density) : from;
  const modes = Math.min(lastRank - start.below, Math.ceil(OPENING_SHARE * solver.settings.modesPerShift));
  if (solver.mayOpen && modes > 0) solver.open(start.shift, Infinity, modes);
  return start;
}

/** The last mode of the next slice, and the last that the part can need. */
export interface Reach {
  readonly slice: number;
  readonly last: number;
}

/** Tells how far to solve from each count on the way to an edge, and factorizes there once one shift can finish the part. */
export function approach(solver: SliceSolver, edge: Edge, density: Density): (from: Checkpoint) => Reach {
  const { intervals, settings } = solver;
  let last: number | undefined;
  return (from) => {
    if (from.shift >= edge.shift) last ??= edge.least;
    const reached = from.below + intervals.between(from, edge.shift).length;
    const ahead = within(edge, estimateCount(intervals.checkpoints, density, edge.shift)) - reached;
    if (last === undefined && ahead > settings.modesPerShift)
      return { slice: reached + Math.ceil(Math.max(ahead / 2, ahead - settings.modesPerShift)), last: edge.most };
    last ??= within(edge, solver.count(edge.shift, 1, solver.iteration.isCarrying).below);
    return { slice: last, last };
  };
}
