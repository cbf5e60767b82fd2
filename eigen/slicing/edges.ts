/**
 * The two ends of a part. Its first factorization, at its lower edge, counts there and opens the iteration. Its last,
 * at its upper edge, finds its last modes and gives the count with which the next part starts. So no factorization only
 * counts, each part proves its own modes, and the merge has only to see that the counts meet.
 */

import type { Checkpoint } from "../pencil/shifted-pencil.ts";
import { clearOfRigid, countNear, lastUpTo } from "./count-near.ts";
import { type Density, estimateCount, estimateShift } from "./density.ts";
import type { SliceSolver } from "./slice-solver.ts";
import { ONE_SIDED_SHARE } from "./strategy.ts";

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

/** Half of what converges at an edge is the other part's, so the opening run seeks only this many modes. */
const OPENING_MODES = 4;

/**
 * After so short a run, as many modes converge above the next shift as under it. So that shift has this share of the
 * part under it, and no more than this share of a shift's usual modes. The edge itself will do if it has no more.
 */
const SECOND_SHIFT = { ofPart: 0.4, ofUsual: 0.65 };

/**
 * Where an edge has to move, its count may lie twice this share of the edge's ranks under the meeting, and the modes between
 * are solved by both parts. With the slack that cuts.ts gives an edge, no part then solves three times the mean.
 */
const MOVED_TOLERANCE = 1 / 8;

/** The count at or under the rank where the parts meet. */
function countAtEdge(solver: SliceSolver, edge: Edge, density: Density): Checkpoint {
  const keep = solver.mayOpen;
  const count = solver.count(edge.shift, 1, keep);
  const rank = within(edge, count.below);
  if (rank === count.below) return count;
  const tolerance = MOVED_TOLERANCE * (edge.most - edge.least);
  countNear(solver, { rank: Math.max(0, rank - tolerance), tolerance, density, keep });
  return lastUpTo(solver, rank);
}

/** The count from which to solve up to about `lastRank`. The solver may hold the first modes above it. */
export function openPart(
  solver: SliceSolver,
  { from, edge, lastRank }: { from: Checkpoint; edge?: Edge; lastRank: number },
  density: Density,
): Checkpoint {
  const start = solver.proved(edge ? countAtEdge(solver, edge, density) : from);
  if (solver.mayOpen && lastRank > start.below) solver.open(start.shift, Infinity, OPENING_MODES);
  return start;
}

/** The last mode of the next slice, and the last that the part can need. */
export interface Reach {
  readonly slice: number;
  readonly last: number;
}

/**
 * Tells how far to solve from each count on the way to `lastRank`, or to the edge that stands for it. It factorizes at
 * the edge once one shift can finish the part.
 */
export function approach(
  solver: SliceSolver,
  { edge, lastRank }: { edge?: Edge; lastRank: number },
  density: Density,
): (from: Checkpoint) => Reach {
  const { intervals, iteration, settings } = solver;
  const { modesPerShift } = settings;
  let last = edge ? undefined : lastRank;
  let calls = 0;
  return (from) => {
    if (edge && from.shift >= edge.shift) last ??= edge.least;
    const most = last ?? edge?.most ?? lastRank;
    const reached = from.below + intervals.between(from, Infinity).length;
    const ahead = (edge ? within(edge, estimateCount(intervals.checkpoints, density, edge.shift)) : lastRank) - reached;
    const usual = SECOND_SHIFT.ofUsual * modesPerShift;
    if (!calls++ && iteration.isCarrying && ahead > usual) {
      const shift = estimateShift(
        intervals.checkpoints,
        density,
        reached + Math.min(usual, SECOND_SHIFT.ofPart * ahead),
      );
      const below = shift === undefined ? 0 : solver.count(clearOfRigid(solver, shift), 1, true).below;
      if (below > reached) return { slice: Math.min(below, most), last: most };
    }
    if (edge && last === undefined && ahead > modesPerShift)
      return { slice: reached + Math.ceil(Math.max(ahead / 2, ahead - modesPerShift)), last: most };
    // Rigid modes keep a trace of the shift that found them, so they are left to the origin's factor.
    const mayLackRigid = from.below === 0 && intervals.found.every((pair) => pair.mayBeZero);
    const servesRest = !mayLackRigid && (iteration.isCarrying || ahead <= ONE_SIDED_SHARE * modesPerShift);
    last ??= edge ? within(edge, solver.count(edge.shift, 1, servesRest).below) : lastRank;
    return { slice: last, last };
  };
}
