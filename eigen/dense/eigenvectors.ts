/**
 * Many eigenvectors of a small or dense pencil at once: standard form, tridiagonal form, QR for the eigenvalues, inverse
 * iteration, and the way back. They are only candidates, which residuals and counts must bear out like any others.
 */

import { type Blocks, blocksFor, someOf, strideFor } from "../blocks/blocks.ts";
import { diagonalize } from "../kernels/typescript/eigen.ts";
import type { Team } from "../parallel/team.ts";
import type { Pencil } from "../sparse/pencil.ts";
import { applyReflections, reflectionsOf, type Tridiagonal, tridiagonalize } from "./householder.ts";
import { CLOSE, inverseIteration } from "./inverse-iteration.ts";
import { product } from "./matrix.ts";
import { withStandardForm } from "./standard-form.ts";

/** The matrices of n² doubles that it holds at one time. */
export const DENSE_MATRICES = 4;

/** Rounding errors scale with the largest θ, so a smaller share of it than this has no eigenvector worth making. */
const LEAST_THETA = 1e-7;

/** Keeping a vector orthogonal to more close ones than this takes longer than the Lanczos method would for it. */
const MOST_CLOSE = 200;

/** Scales T to a norm of 1, and returns its eigenvalues in descending order. */
function normalizedEigenvalues({ diagonal, off }: Tridiagonal): Float64Array {
  const norm = diagonal.reduce((most, entry, i) => Math.max(most, Math.abs(entry) + 2 * Math.abs(off[i])), 0);
  for (const entries of [diagonal, off]) entries.set(entries.map((entry) => entry / norm));
  const theta = Float64Array.from(diagonal);
  const hasConverged =
    norm > 0 && norm < Infinity && diagonalize(theta.length, theta, Float64Array.from(off), theta, 0);
  return hasConverged ? theta.sort().reverse() : new Float64Array(0);
}

/**
 * Hands `use` the vectors of the eigenvalues above the shift, numbered `first` to `end` − 1 in ascending order,
 * with xᵀ(K − σM)x = 1. It may leave some out, or all. They are released when `use` returns.
 */
export function withDenseEigenvectors<Result>(
  team: Team,
  pencil: Pencil,
  shift: number,
  [first, end]: readonly [number, number],
  use: (vectors: Blocks, count: number) => Result,
): Result | undefined {
  return withStandardForm(team, pencil, shift, (form) => {
    const { size, c, u, spare } = form;
    const t = tridiagonalize(team, form);
    const theta = normalizedEigenvalues(t)
      .slice(first, end)
      .filter((value, k, all) => value > LEAST_THETA && !(all[k - MOST_CLOSE] - value <= CLOSE));
    const reflections = reflectionsOf(team, form);
    const z = { data: c.fill(0), stride: strideFor(size), count: blocksFor(theta.length) };
    if (!z.count) return undefined;
    inverseIteration(team, t, theta, z);
    applyReflections(team, reflections, z);
    const x = someOf(spare[0], 0, z.count);
    product(team, { a: u, b: z, c: x, rows: size, triangleFrom: 0 });
    form.dropC();
    return use(x, theta.length);
  });
}
