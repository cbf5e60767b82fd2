/** What the modal driver returns. `--json` writes these objects as they are. */

import type { Warning } from "../errors.ts";
import type { ByDirection } from "../modes/masses.ts";
import type { Band } from "../modes/select.ts";
import type { Verification } from "../modes/verify.ts";
import type { BucklingRequest, Filter, ModalRequest, Normalization, Participation } from "../run/options.ts";
import type { Digits, Header, Run, SolverRun } from "../run/result.ts";
import type { Verdict } from "../run/verdict.ts";

export interface Mode {
  /** The rank in the whole spectrum, from 1. */
  readonly number: number;
  readonly frequencyHz: number;
  readonly eigenvalue: number;
  /** How far the eigenvalue can lie from that of the matrices before they were rounded: an estimate, at about 4σ. */
  readonly eigenvalueUncertainty: number;
  /** ‖Kx − λMx‖ / ‖Kx‖. Rounding alone makes it large for rigid modes; then `backwardError` decides. */
  readonly residual: number;
  readonly backwardError: number;
  /** The eigenvalue cannot be told from zero. */
  readonly rigid: boolean;
  readonly generalizedMass: number;
  readonly generalizedStiffness: number;
  readonly participation: ByDirection;
  readonly effectiveMass: ByDirection;
  /** Of the free mass; of the total mass where the `whole` model takes part. */
  readonly effectiveMassFraction: ByDirection;
  /** The running sum of `effectiveMassFraction` over the modes listed. */
  readonly cumulativeMassFraction: ByDirection;
}

export interface BucklingMode {
  /** The rank among the load factors of its sign, from 1 for the least in size; negative for a negative factor. */
  readonly number: number;
  /** The load factor μ of (K + μG) x = 0. */
  readonly eigenvalue: number;
  readonly eigenvalueUncertainty: number;
  readonly residual: number;
  readonly backwardError: number;
  readonly generalizedStiffness: number;
}

export interface ModalResult extends Header {
  /** Where a recovery matrix was given. */
  readonly recovered?: readonly Recovered[];
  readonly command: "solve";
  readonly request: ModalRequest;
  readonly normalization: Normalization;
  readonly participation: Participation;
  readonly digits: Digits;
  readonly modes: readonly Mode[];
  /** Both are empty where the directions of the equations are not known. */
  readonly totalMass: ByDirection;
  readonly freeMass: ByDirection;
  /** With `band`: the modes in each band, before any filter. */
  readonly bands?: readonly Band[];
  /** With `untilMass`: whether every translation reached the share, and the last mode taken. */
  readonly untilMass?: { readonly reached: boolean; readonly lastMode: number; readonly stoppedAtHz: number };
  readonly filter?: {
    readonly kind: Filter;
    readonly threshold: number;
    readonly dropped: number;
    readonly droppedMassFraction: ByDirection;
  };
  /** The proof: the number of modes below each shift that was factorized, ascending. Slices lie between them. */
  readonly sturmCounts: readonly { readonly frequencyHz: number; readonly modesBelow: number }[];
  readonly verification: Verification;
  readonly verdict: Verdict;
  readonly run: SolverRun;
}

export interface BucklingResult extends Header {
  readonly command: "buckle";
  readonly request: BucklingRequest;
  readonly normalization: Normalization;
  readonly digits: Digits;
  readonly modes: readonly BucklingMode[];
  readonly verification: Verification;
  readonly verdict: Verdict;
  readonly run: SolverRun;
}

export interface CountResult extends Header {
  readonly command: "count";
  readonly bands: readonly Band[];
  readonly run: SolverRun;
}

export interface Inspection extends Header {
  readonly command: "inspect";
  /** The equations left after supports and empty rows are set aside, and what some of those are. */
  readonly activeEquations: number;
  readonly masslessEquations: number;
  readonly multipliers: number;
  readonly penalties: number;
  readonly digits: Digits;
  /** Groups of equations that nothing couples to each other. */
  readonly parts: number;
  /** Stored entries of the lower triangles. */
  readonly stiffnessEntries: number;
  readonly massEntries: number;
  /** Of a skyline after reverse Cuthill-McKee. */
  readonly bandwidth: number;
  readonly profile: number;
  readonly ordering: string;
  readonly factorEntries: number;
  readonly factorFlops: number;
  readonly largestFront: number;
  /** The peak memory of a solve, and the least with which it runs, with the factor on disk. */
  readonly memoryBytes: number;
  readonly leastMemoryBytes: number;
  readonly totalMass: ByDirection;
  /** Whether the model was cheap enough to factorize, which alone shows mechanisms and indefiniteness for certain. */
  readonly definitenessChecked: boolean;
  /** Why a solve would refuse this model. */
  readonly faults: readonly Warning[];
  readonly run: Run;
}

export interface Solution<Result extends ModalResult | BucklingResult = ModalResult> {
  readonly result: Result;
  /**
   * A new array with the shape of `result.modes[index]`: rows in the order of the input, zero on removed equations.
   * Shapes may lie on disk, so take them one at a time, in order. Throws if `shapes: false` was asked.
   */
  shape(index: number): Float64Array;
}

/** A row of a recovery matrix, and its result. */
export interface Recovered {
  readonly name: string;
  /** One for each mode or load case, with its sign. A response has one of the next two instead. */
  readonly values?: readonly number[];
  readonly peak?: number;
  readonly rms?: number;
  /** Where the peak lies, in s or in Hz. */
  readonly peakTime?: number;
  readonly peakHz?: number;
  /** Crossings of zero upwards, per second. */
  readonly crossingRate?: number;
}
