/** The caller's model as functions, and the checks on what they return. */

import type { InternalForce, Respond } from "../../../eigen/nonlinear/newton.ts";
import { significantDigits } from "../../../eigen/sparse/precision.ts";
import { InputError } from "../../errors.ts";
import { NamedPlace } from "../../formats/scan/input.ts";
import { matrixOfArrays } from "../../model/matrices/from-arrays.ts";
import { symmetrize } from "../../model/matrices/symmetrize.ts";
import type { MatrixArrays } from "../../model/source.ts";
import { isObject } from "../../run/options.ts";

export interface NonlinearResponse {
  /** The internal force at u. A value that is not finite says that there is none, and the step is cut. */
  readonly force: ArrayLike<number>;
  /** Its derivative, which must be symmetric. */
  readonly tangent: MatrixArrays;
}

export interface NonlinearProblem {
  /** The load at a load factor of 1. Supported equations are left out of everything. */
  readonly load: ArrayLike<number>;
  /** Called for trial displacements in any order. It must answer from the state of the last `commit`, and keep nothing. */
  respond(u: Float64Array): NonlinearResponse | Promise<NonlinearResponse>;
  /** Marks an accepted step. The last call of `respond` before it was for the same u. */
  commit?(u: Float64Array): unknown;
  /** With it, each step has its lowest frequencies. */
  readonly mass?: MatrixArrays;
}

/** A tangent by finite differences has about this many digits, and its two triangles agree no better. */
const TANGENT_PRECISION = significantDigits(6);

const PLACE = new NamedPlace("the tangent");

const isList = (value: unknown): value is ArrayLike<unknown> =>
  typeof value === "object" && value !== null && "length" in value;

/** Returns a copy of the load. The problem may have fields of its own, since it may be a class with a state. */
export function checkProblem(problem: NonlinearProblem): Float64Array {
  const fault = (cause: string): InputError => new InputError("bad-model", `${cause}.`);
  if (!isObject(problem) || typeof problem.respond !== "function" || !isList(problem.load)) {
    throw fault("The problem must be an object with an array load and a function respond");
  }
  const { load, commit, mass } = problem;
  if (commit !== undefined && typeof commit !== "function") throw fault("The problem's commit must be a function");
  if (mass !== undefined && !isObject(mass)) throw fault("The problem's mass must be a matrix as arrays");
  const bad = Array.from(load).findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new InputError("not-finite", `load[${bad}] is ${load[bad]}. It must be a finite number.`);
  const copy = Float64Array.from(load);
  if (copy.some((value) => value !== 0)) return copy;
  throw new InputError("no-loads", "The load is zero, so there is no path to follow.");
}

function checkSizes(response: NonlinearResponse | undefined, size: number): asserts response is NonlinearResponse {
  if (!isList(response?.force) || !isObject(response.tangent)) {
    throw new InputError("bad-arrays", "respond must return { force, tangent }: an array, and a matrix as arrays.");
  }
  for (const [name, length] of Object.entries({ force: response.force.length, tangent: response.tangent.size })) {
    if (length === size) continue;
    throw new InputError(
      "sizes-differ",
      `respond returned a ${name} of ${length} equations, but the load has ${size}.`,
    );
  }
}

function allFinite(values: ArrayLike<number>): boolean {
  for (let at = 0; at < values.length; at++) if (!Number.isFinite(values[at])) return false;
  return true;
}

function copyOf({ force, tangent }: NonlinearResponse): InternalForce | "response" | "unsymmetric" {
  if (!allFinite(force) || !allFinite(tangent.values ?? [])) return "response";
  const symmetric = symmetrize(PLACE, matrixOfArrays(PLACE, tangent), TANGENT_PRECISION);
  return symmetric.asymmetry ? "unsymmetric" : { force: Float64Array.from(force), tangent: symmetric.matrix };
}

/** Neither side keeps an array of the other's. */
export class Caller {
  responses = 0;
  private last?: Float64Array;

  constructor(
    private readonly problem: NonlinearProblem,
    private readonly signal?: AbortSignal,
  ) {}

  readonly respond: Respond = async (u) => {
    this.signal?.throwIfAborted();
    const response = await this.problem.respond(u.slice());
    this.last = u;
    this.responses++;
    checkSizes(response, u.length);
    return copyOf(response);
  };

  /** A model may keep its trial state in `respond`, and take that over in `commit`. */
  async commit(u: Float64Array): Promise<void> {
    if (!this.problem.commit) return;
    if (this.last !== u) await this.respond(u);
    await this.problem.commit(u.slice());
  }
}
