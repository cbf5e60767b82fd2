/**
 * A factor and its work space between two jobs, as plain data. It has one owner at a time: the `ShiftedPencil` that takes
 * it over during a job, and otherwise whoever started that job.
 */

import type { Kernels } from "../kernels/kernels.ts";
import { release } from "../memory/allocate.ts";
import { type FactorMemory, releaseFactorMemory } from "../multifrontal/factorize.ts";
import type { Inertia } from "../multifrontal/inertia.ts";
import { releasePlan } from "../multifrontal/solve.ts";

export interface KeptFactor extends FactorMemory {
  readonly workspace: Float64Array;
  /** What `plan` is the factor of. */
  readonly of?: { readonly shift: number; readonly inertia: Inertia; readonly scale: Float64Array };
}

export function releaseKeptFactor(kernels: Kernels, kept: KeptFactor): void {
  releaseFactorMemory(kernels, kept);
  release(kernels, kept.workspace);
}

/** Its memory alone, for a pencil with other values and the same analysis. */
export function withoutValues(kernels: Kernels, { plan, of: _, ...memory }: KeptFactor): KeptFactor {
  if (plan) releasePlan(kernels, plan);
  return memory;
}
