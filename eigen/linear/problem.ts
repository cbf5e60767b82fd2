/** K x = f as it is handed to the solvers. */

import type { Precision } from "../sparse/precision.ts";
import type { FetiSettings } from "./feti/feti.ts";
import type { FreeMemory } from "./inverse.ts";
import type { LinearLoan } from "./kept.ts";
import type { Elements, LinearMatrix } from "./matrices.ts";
import type { Solver } from "./names.ts";

/** Only `frontal` takes elements as its matrix, and only it, `gmres` and `gcr` an unsymmetric one. */
export interface LinearSettings extends FetiSettings {
  readonly solver: Solver;
  readonly fillLevel: number;
  readonly relaxation: number;
  readonly restart: number;
  /** Of the entries of K. A matrix that is singular to within it is refused. */
  readonly precision: Precision;
  /** Refuses by the worst pivot instead. */
  readonly maxLostDigits?: number;
}

export interface LinearProblem {
  readonly matrix: LinearMatrix;
  /** The equations to solve, ascending. The others are left out of K and f, and left alone in x. */
  readonly active: Int32Array;
  /** Per equation its node, where that is known. */
  readonly nodes?: Int32Array;
  /** For multigrid: at most BLOCK motions by equation that K hardly resists, such as the rigid ones. */
  readonly motions?: readonly Float64Array[];
  /** For feti: the elements that `matrix` is the sum of. */
  readonly elements?: Elements;
  readonly loads: readonly Float64Array[];
  /** On shared memory; one for each load. */
  readonly solutions: readonly Float64Array[];
  readonly settings: LinearSettings;
  /** The memory that may be taken beyond what the problem itself holds. */
  readonly memory: FreeMemory;
  /** For the multifrontal solver, where the caller keeps its work. It comes back as the report's `kept`. */
  readonly loan?: LinearLoan;
}
