/**
 * Subspace iteration (Bathe and Wilson 1972). Each iteration takes a basis X of q vectors to
 *
 *     Y = Op X,    (Xᵀ B Y) S = (Xᵀ B X) S Θ,    X ← Y S, orthonormalized,
 *
 * with the projected pair solved by the generalized Jacobi method. Projecting Op, and not K, keeps the Ritz values
 * sound for a shift inside the spectrum. X fills the first blocks of the basis, and Y as many after them.
 */

import { blocksFor, dots, gram } from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";
import type { Basis } from "./basis.ts";
import { outcomeOf, testConvergence } from "./convergence.ts";
import { generalizedJacobi } from "./jacobi.ts";
import type { EigenMethod, Goal, RitzOutcome } from "./method.ts";

/** Xᵀ B W, made symmetric, for the W that starts at block `first`. */
function project(basis: Basis, blocks: number, first: number): Float64Array {
  const size = blocks * BLOCK;
  const projected = new Float64Array(size * size);
  for (let b = 0; b < blocks; b++) {
    basis.operator.applyB(basis.block(first + b), basis.weighted);
    gram(basis.team, basis.blocks(0, blocks), basis.weighted, basis.operator.rows).forEach((entry, at) => {
      const i = Math.floor(at / BLOCK);
      const j = b * BLOCK + (at % BLOCK);
      projected[i * size + j] += entry / 2;
      projected[j * size + i] += entry / 2;
    });
  }
  return projected;
}

/** One iteration but the orthonormalization: X becomes Y S, by descending |θ|. */
function iterate(basis: Basis, blocks: number): { theta: number[]; residuals: number[] } {
  const { team, operator, weighted } = basis;
  const size = blocks * BLOCK;
  for (let b = 0; b < blocks; b++) {
    operator.apply(basis.block(b), undefined, basis.block(blocks + b), operator.rows);
    basis.deflate(blocks + b);
  }
  const overlaps = project(basis, blocks, 0);
  for (let k = 0; k < size; k++) overlaps[k * (size + 1)] ||= 1; // an empty column has θ = 0
  const { values, vectors } = generalizedJacobi(project(basis, blocks, blocks), overlaps, size);
  const pairs = [...values.keys()].sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]));
  const mixture = (k: number, ofX: number): number[] => {
    const s = vectors.subarray(k * size, (k + 1) * size);
    return [...s.map((entry) => entry * ofX), ...s];
  };
  basis.transform(2 * blocks, [...pairs.map((k) => mixture(k, 0)), ...pairs.map((k) => mixture(k, -values[k]))]);
  const residuals: number[] = [];
  for (let b = blocks; b < 2 * blocks; b++) {
    operator.applyB(basis.block(b), weighted);
    residuals.push(...dots(team, basis.block(b), weighted, operator.rows).map((square) => Math.sqrt(Math.abs(square))));
  }
  return { theta: pairs.map((k) => values[k]), residuals };
}

/** Unlike a Krylov method's, these residuals are measured, and level off at the rounding error of the solves. */
const LEVELLED_OFF = 0.9;
const HIGHEST_LEVEL = 1e-5;

/** The subspace fills with the modes nearest to the shift; one that has not shown by now is not among them. */
const ITERATIONS_TO_SHOW = 12;

function run(basis: Basis, goal: Goal, subspace: number, iterations: number): RitzOutcome {
  const blocks = blocksFor(subspace);
  let before: number[] = [];
  for (let b = 0; b < blocks; b++) basis.start(b);
  for (let iteration = 1; ; iteration++) {
    const { theta, residuals } = iterate(basis, blocks);
    const isLevel = (residual: number, k: number): boolean =>
      residual > LEVELLED_OFF * before[k] &&
      residual < HIGHEST_LEVEL * Math.abs(theta[k]) &&
      Math.abs(theta[k]) * LEVELLED_OFF ** 2 > Math.abs(theta[theta.length - 1]);
    const reducible = residuals.map((residual, k) => (isLevel(residual, k) ? 0 : residual));
    const convergence = testConvergence(theta, reducible, goal);
    const isStalled = convergence.remaining === convergence.unseen && iteration >= ITERATIONS_TO_SHOW;
    if (convergence.remaining === 0 || isStalled || iteration >= iterations) {
      const columns = convergence.converged.map((k) => theta.map((value, at) => (at === k ? 1 / value : 0)));
      basis.transform(blocks, columns);
      return outcomeOf(convergence);
    }
    before = residuals;
    for (let b = 0; b < blocks; b++) basis.refill(b, basis.orthonormalize(b).empty);
  }
}

export const subspaceIteration: EigenMethod = {
  mostModes: 32,
  iterations: 60,
  carries: false,
  subspaceFor: (modes) => 2 * modes + BLOCK,
  leastSubspace: BLOCK,
  blocksFor: (subspace) => 2 * blocksFor(subspace),
  run,
};
