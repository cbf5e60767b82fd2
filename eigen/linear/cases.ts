/**
 * Up to BLOCK load cases on their way through a solver, and the measures of how well they are solved.
 *
 * The residual r = f − K x is measured as a force, and again as a displacement, with each row divided by its stiffness.
 * The first alone would not do: a displacement prescribed through a penalty makes one entry of f so large that any x
 * which gets that one right has a tiny ‖r‖ / ‖f‖.
 */

import { BLOCK } from "../kernels/layout.ts";
import { multiply, newBlock, type System } from "./system.ts";

/** Why a solver stopped working on a load case. */
export type Stop = "converged" | "stalled" | "limit" | "indefinite";

export interface Effort {
  /** Iterations, or steps of refinement. */
  iterations: number;
  stop?: Stop;
}

export interface Accuracy {
  /** ‖f − K x‖ / ‖f‖. */
  readonly residual: number;
  /** The larger of that and the same ratio as displacements. */
  readonly distance: number;
  /** ‖f − K x‖ / ‖ |f| + |K| |x| ‖, the larger of its values as forces and as displacements. */
  readonly backwardError: number;
}

export interface Limits {
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** The blocks that `LoadCases` holds. */
export const CASE_BLOCKS = 4;

/** A power of two near the largest entry. Dividing by it is exact, and keeps sums of squares within range. */
function magnitudeOf(vector: Float64Array): number {
  const largest = vector.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  return largest > 0 ? 2 ** Math.floor(Math.log2(largest)) : 1;
}

function normalized(vector: Float64Array): Float64Array {
  const magnitude = magnitudeOf(vector);
  return vector.map((entry) => entry / magnitude);
}

const ratio = (part: number, whole: number): number => (part === 0 ? 0 : part / whole);

export class LoadCases {
  /** The lanes in use. */
  lanes: number[] = [];
  /** The right-hand sides, solutions and residuals of the scaled system. */
  readonly b: Float64Array;
  readonly y: Float64Array;
  readonly r: Float64Array;
  private readonly bound: Float64Array;
  private readonly asForce: Float64Array;
  private readonly asDisplacement: Float64Array;
  private readonly magnitudes: number[] = [];
  private readonly loadNorms: (readonly [number, number])[] = [];

  constructor(readonly system: System) {
    [this.b, this.y, this.r, this.bound] = Array.from({ length: CASE_BLOCKS }, () => newBlock(system));
    this.asForce = normalized(system.scales.row.map((scale) => 1 / scale));
    this.asDisplacement = normalized(system.scales.column);
  }

  /** Takes loads by equation, and starts from y = 0. */
  load(loads: readonly Float64Array[]): void {
    const { equationOfRow, scales } = this.system;
    this.lanes = [...loads.keys()];
    this.b.fill(0);
    loads.forEach((f, lane) => {
      const scaled = scales.row.map((scale, v) => scale * f[equationOfRow[v]]);
      this.magnitudes[lane] = magnitudeOf(scaled);
      for (let v = 0; v < scaled.length; v++) this.b[v * BLOCK + lane] = scaled[v] / this.magnitudes[lane];
      this.loadNorms[lane] = this.norms(this.b, lane);
    });
    this.y.fill(0);
    this.r.set(this.b);
  }

  /** Writes a solution by equation. */
  unload(lane: number, x: Float64Array): void {
    const { equationOf, scales, size } = this.system;
    for (let v = 0; v < size; v++)
      x[equationOf[v]] = scales.column[v] * this.y[v * BLOCK + lane] * this.magnitudes[lane];
  }

  /** r = b − A y. */
  computeResidual(r = this.r): void {
    multiply(this.system, this.y, r);
    for (let at = 0; at < r.length; at++) r[at] = this.b[at] - r[at];
  }

  /** What iteration drives below its tolerance: the larger of the two measures of r, each relative to that of b. */
  distance(lane: number, r = this.r): number {
    return this.relative(this.norms(r, lane), this.loadNorms[lane]);
  }

  /** Computes the residual anew, and measures each lane by it. */
  assess(): Accuracy[] {
    const { b, r, bound } = this;
    this.computeResidual();
    multiply(this.system, this.y, bound, true);
    for (let at = 0; at < b.length; at++) bound[at] += Math.abs(b[at]);
    return this.lanes.map((lane) => {
      const norms = this.norms(r, lane);
      const backwardError = this.relative(norms, this.norms(bound, lane));
      return { residual: ratio(norms[0], this.loadNorms[lane][0]), distance: this.distance(lane), backwardError };
    });
  }

  private relative(norms: readonly number[], references: readonly number[]): number {
    return Math.max(ratio(norms[0], references[0]), ratio(norms[1], references[1]));
  }

  private norms(block: Float64Array, lane: number): [asForce: number, asDisplacement: number] {
    const { asForce, asDisplacement } = this;
    let forces = 0;
    let displacements = 0;
    for (let v = 0; v < asForce.length; v++) {
      const force = asForce[v] * block[v * BLOCK + lane];
      const displacement = asDisplacement[v] * block[v * BLOCK + lane];
      forces += force * force;
      displacements += displacement * displacement;
    }
    return [Math.sqrt(forces), Math.sqrt(displacements)];
  }
}

/** Solves the cases that are loaded, and tells for each lane how it went. */
export type LinearMethod = (cases: LoadCases) => Effort[];

/** y += weight · x in one lane. */
export function addToLane(y: Float64Array, weight: number, x: Float64Array, lane: number): void {
  for (let at = lane; at < y.length; at += BLOCK) y[at] += weight * x[at];
}

export function copyLane(to: Float64Array, from: Float64Array, lane: number): void {
  for (let at = lane; at < to.length; at += BLOCK) to[at] = from[at];
}
