/** What `spectrum` returns. `--json` writes the result as it is. */

import type { Rule } from "../../../eigen/response/combination.ts";
import type { ModalResult, Mode } from "../../analyses/results.ts";
import type { EquationLabel } from "../../analyses/static/result.ts";
import type { Direction } from "../../formats/content/dofs.ts";
import type { ByDirection } from "../../modes/masses.ts";

export interface SpectrumMode extends Mode {
  /** In seconds. A rigid mode has none, and no acceleration. */
  readonly period?: number;
  readonly acceleration: number;
  /** Where the vertical direction is loaded with a spectrum of its own. */
  readonly verticalAcceleration?: number;
  /** For each loaded direction, the mode's force along it, and that as a share of the sum over the modes. */
  readonly baseForce: ByDirection;
  readonly baseForceShare: ByDirection;
}

export interface Storey {
  /** From 1 for the lowest. */
  readonly number: number;
  /** That of the floor on top of it. */
  readonly elevation: number;
  /** Absent where the height of the supports is not known. */
  readonly height?: number;
  readonly shear: ByDirection;
  /** At the centre of mass, and the largest at the edges. */
  readonly drift: ByDirection;
  readonly edgeDrift: ByDirection;
  /** With `height`: the moment at its foot of the forces along each direction, and the largest drift of a column over its height. */
  readonly overturningMoment?: ByDirection;
  readonly driftRatio?: ByDirection;
  /** Along the loaded directions: the larger of the drifts at the two ends of the plan, over their mean. */
  readonly torsionRatio: ByDirection;
}

export interface LargestDrift {
  readonly storey: number;
  readonly direction: Direction;
  readonly drift: number;
  readonly ratio?: number;
}

export interface Peak extends EquationLabel {
  readonly value: number;
}

export interface SpectrumResult extends Omit<ModalResult, "command" | "modes"> {
  readonly command: "spectrum";
  readonly spectrum: {
    readonly name: string;
    readonly scale: number;
    /** The largest of the horizontal spectrum, and that at its highest frequency. Both are scaled. */
    readonly peakAcceleration: number;
    readonly zeroPeriodAcceleration: number;
  };
  readonly directions: readonly Direction[];
  readonly vertical: Direction;
  readonly dampingPercent: number;
  readonly combine: Rule;
  readonly combineDirections: "srss" | "100-30";
  readonly missingMass: boolean;
  /** With it: the frequency from which on it stands for the modes, and the acceleration that it moves at. */
  readonly cutoffHz?: number;
  readonly missingMassAcceleration?: ByDirection;
  readonly rigidBand?: readonly [number, number];
  readonly modes: readonly SpectrumMode[];
  /** The resultant of the inertia forces, and its moment about `centre` where coordinates are known. */
  readonly baseForce: ByDirection;
  readonly baseMoment: ByDirection;
  readonly centre: readonly number[];
  /** Among the translations. */
  readonly largestDisplacement: Peak;
  readonly largestAcceleration: Peak;
  /** From the lowest up; none where the coordinates show no storeys. */
  readonly storeys: readonly Storey[];
  readonly largestDrift?: LargestDrift;
}

export interface SpectrumSolution {
  readonly result: SpectrumResult;
  /** Peaks without sign, one for each equation. Displacements are relative to the ground, and accelerations absolute. */
  readonly displacements: Float64Array;
  readonly accelerations: Float64Array;
  /** As for `solve`. */
  shape(index: number): Float64Array;
}

/** The modes that a response was made of, as `solve` would give them. */
export const modalPart = (result: SpectrumResult): ModalResult => ({ ...result, command: "solve" });
