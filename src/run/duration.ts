/**
 * About how long a job takes on one thread, from its sizes alone. It only chooses where the job runs. A clock must not:
 * the size of the team decides the last bits of a result.
 */

import type { Kernels } from "../../eigen/kernels/kernels.ts";
import { typescriptKernels } from "../../eigen/kernels/typescript/index.ts";
import type { Analysis } from "../../eigen/multifrontal/analysis.ts";
import type { Model } from "../model/model.ts";

/** Measured with the native kernels on models of 4,000 to 50,000 equations. */
const SECONDS_PER_FLOP = 3e-11;
const SECONDS_PER_ENTRY_AND_SOLVE = 1e-9;
const SECONDS_TO_ORDER_AN_ENTRY = 1e-7;
const SECONDS_TO_ORDER_AN_EQUATION = 3e-6;
const TYPESCRIPT_SLOWDOWN = 8;

/** A dozen solves start an iteration, and two modes converge with each further one. */
const solvesFor = (modes: number): number => 12 + modes / 2;

/** The basis holds two vectors for each mode, and a hundred more. */
const vectorsFor = (modes: number): number => 100 + 2 * modes;

export const secondsToPrepare = ({ stiffness, mass }: Model): number =>
  SECONDS_TO_ORDER_AN_ENTRY * (stiffness.values.length + mass.values.length) +
  SECONDS_TO_ORDER_AN_EQUATION * stiffness.size;

/** Without an analysis, this is the least that it can be. */
export function secondsToSolve(kernels: Kernels, equations: number, modes: number, analysis?: Analysis): number {
  const { factorFlops = 0, factorEntries = 0 } = analysis ?? {};
  const entries = factorEntries + equations * vectorsFor(modes);
  const seconds = 2 * SECONDS_PER_FLOP * factorFlops + solvesFor(modes) * SECONDS_PER_ENTRY_AND_SOLVE * entries;
  return kernels === typescriptKernels ? TYPESCRIPT_SLOWDOWN * seconds : seconds;
}
