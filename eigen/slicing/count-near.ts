/** Searches for a shift with about so many modes under it. */

import type { Checkpoint } from "../pencil/shifted-pencil.ts";
import { type Density, estimateShift } from "./density.ts";
import { bisect } from "./placement.ts";
import type { SliceSolver } from "./slice-solver.ts";

/** Counts spent on one search. A cluster or a wide gap in the spectrum would take any number. */
const MOST_COUNTS = 6;

/** Modes within this share of each other are as good as a cluster, and are not cut apart. */
const NARROWEST_RANGE = 1e-4;

/** With no count above, the count is taken to rise like the frequency, and λ grows by this factor at most. */
const MOST_GROWTH = 100;

/** After this many guesses in a row that add no mode, one count shows whether the rank exists at all. */
const MOST_EMPTY_GUESSES = 3;

function shiftBeyond({ shifted: { pencil } }: SliceSolver, last: Checkpoint, rank: number): number {
  if (last.shift <= 0) return pencil.typicalEigenvalue * (rank / pencil.massive) ** 2;
  return last.shift * Math.min(MOST_GROWTH, (rank / Math.max(0, last.below)) ** 2);
}

/** The count of all modes is kept only if it ends the search: it lies too far out to place a shift by. */
function endIfTooFew(solver: SliceSolver, rank: number): void {
  const all = solver.shifted.countAll();
  if (all.below <= rank) solver.adopt(all);
}

export const clearOfRigid = ({ state: { nearZero } }: SliceSolver, shift: number): number =>
  Math.abs(shift) < nearZero ? nearZero : shift;

/** Any count within `tolerance` of the rank will do. With `keep`, each leaves its factor. */
interface Search {
  readonly rank: number;
  readonly tolerance: number;
  readonly density?: Density;
  readonly mostCounts?: number;
  readonly keep?: boolean;
}

/** Counts until one is near the rank, or no more can be hoped for. Guesses beyond all that is known are not limited. */
export function countNear(
  solver: SliceSolver,
  { rank, tolerance, density = [], mostCounts = MOST_COUNTS, keep }: Search,
): void {
  const { nearZero } = solver.state;
  for (let counts = 0, emptyGuesses = 0, stuck = false; counts < mostCounts && rank < solver.total; ) {
    const { checkpoints } = solver.intervals;
    if (checkpoints.some(({ below }) => Math.abs(below - rank) <= tolerance)) return;
    const above = checkpoints.findIndex(({ below }) => below > rank);
    const [low, high]: readonly (Checkpoint | undefined)[] = checkpoints.slice(above < 0 ? -1 : above - 1);
    if (!low || (high && high.shift - low.shift < NARROWEST_RANGE * Math.abs(high.shift) + 2 * nearZero)) return;
    const bisected = high && bisect(low.shift, high.shift, nearZero);
    const shift: number | undefined = stuck ? bisected : estimateShift(checkpoints, density, rank);
    const clear = shift === undefined ? shiftBeyond(solver, low, rank) : clearOfRigid(solver, shift);
    const { below } = solver.count(clear, 1, keep);
    // Interpolation creeps up on a rank from one side, so a guess that does not halve the miss there is followed by bisection.
    stuck = high
      ? 2 * Math.abs(below - rank) > Math.abs((below > rank ? high : low).below - rank)
      : below === low.below;
    counts += Number(shift !== undefined);
    emptyGuesses = stuck && !high ? emptyGuesses + 1 : 0;
    if (emptyGuesses === MOST_EMPTY_GUESSES) endIfTooFew(solver, rank);
  }
}

export const lastUpTo = ({ intervals }: SliceSolver, rank: number): Checkpoint =>
  intervals.checkpoints.findLast(({ below }) => below <= rank) ?? intervals.checkpoints[0];
