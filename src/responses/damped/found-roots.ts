/** What the two ways to the roots, in closed form and on a basis, take from a request and give back. */

import type { Spending } from "../../../eigen/pencil/tally.ts";
import type { ModalBasis } from "../../analyses/modal/basis.ts";
import type { Mode } from "../../analyses/results.ts";
import { EDGE_SLACK, TURN } from "../../modes/hertz.ts";
import { shapeAt } from "../../modes/stored-shapes.ts";
import type { DampedRequest } from "../../run/response-options.ts";
import type { Roots } from "./roots-job.ts";

export interface RigidMode {
  readonly mode: Mode;
  /** By variable, if the shapes were kept. */
  readonly shape?: Float64Array;
}

export interface FoundRoots {
  readonly undamped: ModalBasis;
  /** They are listed ahead of the roots. */
  readonly rigid: readonly RigidMode[];
  readonly found: Roots;
  /** The number of vectors in the basis. */
  readonly size: number;
  /** Beyond that for the undamped modes. */
  readonly spending?: Spending;
}

/** The first `count` roots whose size, in rad/s, lies between the two. */
export function sizesOf(request: DampedRequest): { count: number; least: number; most: number } {
  if ("lowest" in request) return { count: request.lowest, least: 0, most: Infinity };
  const [from, to] = request.band;
  return { count: Infinity, least: TURN * from * (1 - EDGE_SLACK), most: TURN * to * (1 + EDGE_SLACK) };
}

export function rigidModesOf({ result, shapes, atZero }: ModalBasis, request: DampedRequest): RigidMode[] {
  const { least, count } = sizesOf(request);
  const all = result.modes.flatMap((mode, at) => (atZero[at] ? { mode, shape: shapeAt(shapes, at) } : []));
  return least ? [] : all.slice(0, count);
}
