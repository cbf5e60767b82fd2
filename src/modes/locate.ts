/** Turns a request into ranks, by Sturm counts: the checkpoint to start from, and the last mode to find. */

import type { Checkpoint } from "../../eigen/pencil/shifted-pencil.ts";
import { roundingOfZero, shiftUnderZero } from "../../eigen/slicing/origin.ts";
import type { Lowest } from "../../eigen/slicing/shortcuts/first-shift.ts";
import type { SliceSolver } from "../../eigen/slicing/slice-solver.ts";
import type { Pencil } from "../../eigen/sparse/pencil.ts";
import { isRounded, relativeError } from "../../eigen/sparse/precision.ts";
import { ROUNDING_OF_A_ROW } from "../../eigen/sparse/rounding-error.ts";
import type { ModalRequest } from "../run/options.ts";
import { toEigenvalue, toHertz } from "./hertz.ts";

export interface Range {
  readonly from: Checkpoint;
  readonly lastRank: number;
  /** The most modes that the request takes, where that is fewer than the range holds. */
  readonly used?: number;
}

/** A band is solved this much wider, so that a mode on its edge is clear of the count, and then cut by value. */
export const EDGE_MARGIN = 1e-6;

/** Around `--near`, a window that holds this many times the modes asked for, and a few more, is not narrowed further. */
const AMPLE = 1.5;
const FEW = 16;
const MOST_NARROWINGS = 8;
const LONGEST_WIDENING = 16;

const originOf = (solver: SliceSolver): Checkpoint => solver.count(solver.origin.shift);

/** A factorization moves a typical mode by less than this share of the typical eigenvalue. */
const EDGE_ROUNDING = 100 * Number.EPSILON;

/** Where the worst case of K's rounding is this share of an edge, the mode on either side is solved for, to see if it may cross. */
const COARSE_SHARE = 1e-3;

/** Counts can place the modes outside `under` and `over`, and values must place those between. */
export interface Edge {
  readonly under: number;
  readonly over: number;
  /** 1 if rounding may have lifted a mode above `over`, so that the next mode must be looked at too. */
  readonly beyond: 0 | 1;
  /** Whether it may also have lowered one past `under`. */
  readonly isCoarse?: boolean;
}

/** A band from 0 starts at the origin, and one that holds 0 holds all rigid modes, wherever rounding has put them. */
export function aroundEdges(pencil: Pencil, band: readonly number[]): Edge[] {
  const holdsZero = band[0] <= 0 && band[band.length - 1] >= 0;
  const [exactZero, roundedZero] = holdsZero ? [-shiftUnderZero(pencil), roundingOfZero(pencil)] : [0, 0];
  const { stiffness } = pencil.precision;
  const worstMove = isRounded(stiffness) ? ROUNDING_OF_A_ROW * relativeError(stiffness) * pencil.typicalEigenvalue : 0;
  return band.map(toEigenvalue).map((edge, at) => {
    if (at === 0 && edge === 0) return { under: -Infinity, over: -Infinity, beyond: 0 };
    const margin = EDGE_MARGIN * Math.abs(edge) + EDGE_ROUNDING * pencil.typicalEigenvalue;
    const isCoarse = edge > 0 && worstMove > COARSE_SHARE * edge;
    if (Math.abs(edge) >= roundedZero)
      return { under: edge - margin, over: edge + margin, beyond: isCoarse ? 1 : 0, isCoarse };
    const under = (edge < exactZero ? -roundedZero : edge) - margin;
    return { under, over: Math.max(edge, exactZero) + margin, beyond: roundedZero > exactZero ? 1 : 0, isCoarse };
  });
}

/** The count from which an edge is solved. Steps down start at the mean distance of the modes below, and double. */
export function countUnder(solver: SliceSolver, { under, isCoarse }: Edge): Checkpoint {
  let from = solver.count(under, -1);
  const { below } = from;
  for (let step = under / below; isCoarse && below > 0 && from.below === below && step < 2 * under; step *= 2)
    from = step < under ? solver.count(under - step, -1) : originOf(solver);
  return from;
}

function locateBand(solver: SliceSolver, band: readonly number[], everyEdge: boolean): Range {
  const [lowest, ...upper] = aroundEdges(solver.shifted.pencil, band);
  const from = countUnder(solver, lowest);
  if (everyEdge) for (const { over } of upper.slice(0, -1)) solver.count(over);
  const { over, beyond } = upper[upper.length - 1];
  // The origin's factor serves the lowest modes; for a higher band, the factor of its upper edge takes its place.
  return { from, lastRank: solver.count(over, 1, from.below > 0).below + beyond };
}

/** A window around the target that holds at least `count` modes holds the nearest ones. */
function locateNear(solver: SliceSolver, hertz: number, count: number): Range {
  const { pencil, largestShift } = solver.shifted;
  if (count >= pencil.massive) return { from: originOf(solver), lastRank: count };
  const distances = solver
    .eigenvaluesNear(toEigenvalue(hertz), count)
    .map((value) => Math.abs(toHertz(value) - hertz))
    .sort((a, b) => a - b);
  const known = distances.slice(0, count);
  const least = EDGE_MARGIN * Math.abs(hertz) - toHertz(shiftUnderZero(pencil));
  let radius = ((known.at(-1) ?? Math.abs(hertz)) * count) / Math.max(1, known.length) + least;
  let tooSmall = 0;
  let growth = AMPLE;
  let best: { range: Range; radius: number } | undefined;
  for (let narrowings = 0; narrowings < MOST_NARROWINGS; narrowings += Number(best !== undefined)) {
    const from = solver.count(toEigenvalue(hertz - radius), -1);
    const to = solver.count(toEigenvalue(hertz + radius));
    const inside = to.below - from.below;
    if (inside >= count || (from.below === 0 && to.shift >= largestShift)) {
      best = { range: { from, lastRank: to.below, used: count }, radius };
      if (inside <= AMPLE * count + FEW) break;
    } else tooSmall = radius;
    radius = best ? Math.sqrt((tooSmall || best.radius / LONGEST_WIDENING) * best.radius) : radius * growth;
    growth = Math.min(LONGEST_WIDENING, growth * growth);
  }
  return (best as { range: Range }).range;
}

/** The request in the engine's terms, if it starts with the first mode and its end is known. */
export function asLowest(pencil: Pencil, request: ModalRequest, estimate?: number): Lowest | undefined {
  if ("lowest" in request) return { modes: request.lowest, estimate };
  if (!("band" in request) || request.band[0] !== 0) return undefined;
  const [{ over, beyond }] = aroundEdges(pencil, request.band).slice(-1);
  return { shift: over, beyond };
}

/** For `untilMass` the last rank is only a bound. */
export function locate(solver: SliceSolver, request: ModalRequest, everyEdge: boolean): Range {
  if ("band" in request) return locateBand(solver, request.band, everyEdge);
  if ("near" in request) return locateNear(solver, request.near, request.count);
  return { from: originOf(solver), lastRank: "lowest" in request ? request.lowest : solver.shifted.pencil.massive };
}
