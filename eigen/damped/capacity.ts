/** The vectors that a damped basis takes beside its modes, for a plan of its memory. */

import { BLOCK, roundUp } from "../kernels/layout.ts";
import { RESIDUAL_BLOCKS } from "./residuals.ts";

/** Vectors that the basis can gain, at least and at most. Memory that is never used costs nothing. */
export const LEAST_GROWTH = 16 * BLOCK;
export const MOST_GROWTH = 128 * BLOCK;

/** Those of the residuals, with six more blocks for the basis's own work and the load. */
export const WORK_VECTORS = (RESIDUAL_BLOCKS + 6) * BLOCK;

export const capacityFor = (vectors: number): number => roundUp(vectors + BLOCK, BLOCK);
