/** A finite element model as the solvers see it, whatever file or array it came from. It never changes. */

import type { SymmetricMatrix } from "../../eigen/sparse/matrix.ts";
import type { Precisions } from "../../eigen/sparse/precision.ts";
import type { Warning } from "../errors.ts";
import type { Dofs } from "../formats/content/dofs.ts";
import type { FormatName } from "../formats/formats.ts";
import type { Numbering } from "./matrices/read-matrices.ts";

export interface Model extends Structure {
  /** The symmetric part of K. */
  readonly stiffness: SymmetricMatrix;
  /** The mass matrix, or the geometric stiffness in a buckling analysis. Of the same size as `stiffness`. */
  readonly mass: SymmetricMatrix;
}

/** The supports that neither the user nor the file asked for: they were taken for such by their values. */
export interface RecognisedSupports {
  readonly equations: Int32Array;
  /** What was taken out of the diagonal of M, by equation. */
  readonly masses: ReadonlyMap<number, number>;
  /** Those of the model's warnings that speak of them. */
  readonly warnings: readonly Warning[];
}

/** All of a model but its two large matrices. */
export interface Structure {
  /** The strictly lower triangle of (K − Kᵀ) / 2, where K is unsymmetric; the upper one is its negative. */
  readonly skewStiffness?: SymmetricMatrix;
  /** Why only `damped` and `harmonic` can take this K. */
  readonly asymmetry?: string;
  /** Whether the triangles of K differ by more than their digits allow, be it by the round-off of a reduction. */
  readonly isUnsymmetric?: boolean;
  /** The equations of which K had only the row or only the column. `stiffness` has both. */
  readonly cleared?: readonly number[];
  /** Why there are no modes, where no mass matrix was given. */
  readonly missingMass?: string;
  readonly dofs?: Dofs;
  /** Those of the deck that gave the coordinates, by their names in capitals. */
  readonly nodeSets?: ReadonlyMap<string, readonly string[]>;
  /** The equations that supports remove, ascending. The matrices still hold them. */
  readonly fixed: Int32Array;
  readonly recognised?: RecognisedSupports;
  readonly precision: Precisions;
  /** The format that the stiffness came in, which tells how to export more digits; absent for arrays. */
  readonly format?: FormatName;
  /** The format that the user has named for all matrix files. */
  readonly statedFormat?: FormatName;
  /** Whether to hold motions with neither stiffness nor mass, and to drop constraints that repeat others. */
  readonly autoFix?: boolean;
  /** That of K, on the equations of the model. */
  readonly numbering?: Numbering;
  readonly warnings: readonly Warning[];
  /** The wall time spent parsing files, and nothing else. */
  readonly readSeconds: number;
}
