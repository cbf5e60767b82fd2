/** The LDLᵀ of a symmetric K between two static solves, as plain data. A job owns it until it returns it. */

import type { Kernels } from "../kernels/kernels.ts";
import { release } from "../memory/allocate.ts";
import type { Analysis } from "../multifrontal/analysis.ts";
import { type FactorMemory, releaseFactorMemory } from "../multifrontal/factorize.ts";
import type { Inertia } from "../multifrontal/inertia.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import type { LinearMatrix } from "./matrices.ts";
import type { System } from "./system.ts";

export interface StaticFactor extends FactorMemory {
  readonly inertia: Inertia;
}

export interface FactorizedSystem {
  /** K on the active equations. */
  readonly matrix: LinearMatrix;
  readonly system: Omit<System<RowMatrix>, "team">;
  readonly factor: StaticFactor;
  /** Whether a free motion was looked for. None was found, or K would have been refused. */
  readonly isHeld: boolean;
}

/** What is known of a K before or after a solve by the multifrontal method. */
export interface LinearLoan {
  /** Of a pattern that holds that of K on the active equations. */
  readonly analysis?: Analysis;
  /** Of this very K, with that analysis. */
  readonly factorized?: FactorizedSystem;
}

export function releaseFactorized(kernels: Kernels, { system: { matrix }, factor }: FactorizedSystem): void {
  releaseFactorMemory(kernels, factor);
  release(kernels, matrix.index, matrix.values);
}
