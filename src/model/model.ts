/** A finite element model as the solvers see it, whatever file or array it came from. */

import type { SymmetricMatrix } from "../../eigen/sparse/matrix.ts";
import type { Precisions } from "../../eigen/sparse/precision.ts";
import type { Warning } from "../errors.ts";
import type { Dofs } from "../formats/content/dofs.ts";
import type { FormatName } from "../formats/formats.ts";
import type { LoadedSymmetric } from "./matrices/match.ts";

export interface Model {
  /** The symmetric part of K. */
  readonly stiffness: SymmetricMatrix;
  /** The strictly lower triangle of (K − Kᵀ) / 2, where K is unsymmetric; the upper one is its negative. */
  readonly skewStiffness?: SymmetricMatrix;
  /** The mass matrix, or the geometric stiffness in a buckling analysis. Of the same size as `stiffness`. */
  readonly mass: SymmetricMatrix;
  readonly dofs?: Dofs;
  /** The equations that supports remove, ascending. The matrices still hold them. */
  readonly fixed: Int32Array;
  /** Those of `fixed` that neither the user nor the file asked for: they were taken for supports by their values. */
  readonly recognised?: Int32Array;
  readonly precision: Precisions;
  /** The format that the stiffness came in, which tells how to export more digits; absent for arrays. */
  readonly format?: FormatName;
  /** Whether to hold motions with neither stiffness nor mass, and to drop constraints that repeat others. */
  readonly autoFix?: boolean;
  /** K as it was read, on the equations of the model: what further matrices and loads are matched with. */
  readonly numbering?: LoadedSymmetric;
  readonly warnings: readonly Warning[];
  /** The wall time spent parsing files, and nothing else. */
  readonly readSeconds: number;
}
