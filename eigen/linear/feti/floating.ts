/**
 * The null space of a subdomain's semidefinite matrix A, without its geometry, so that loose parts and hinges count as
 * rigid motions do. Subspace iteration with A + δD finds it. Then one spring for each null vector, on a row that is
 * called its *anchor*, makes A + E Eᵀ definite, and
 *
 *     A⁺ = (A + E Eᵀ)⁻¹ is a generalized inverse of A,     R = A⁺ E spans its null space.
 */

import { noise } from "../../blocks/blocks.ts";
import { iterateSubspace } from "../../dense/gram-schmidt.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import { BLOCK } from "../../kernels/layout.ts";
import { shareFloats } from "../../memory/shared.ts";
import { soloTeam } from "../../parallel/team.ts";
import type { RowMatrix } from "../../sparse/matrix.ts";
import { ASSEMBLY_ERROR } from "../../sparse/precision.ts";
import { rowDiagonal } from "../../sparse/scaling.ts";
import { energyShares } from "../direct/singular.ts";
import { putLane, subtract, takeLane } from "../vectors.ts";
import { type LocalFactor, type LocalFactorizer, solveLocal } from "./local-factor.ts";

/** Rounding leaves a null vector this much softer than any deformation. Without such a gap, a soft motion is real. */
const GAP = 100;

/** Each step widens that gap by itself. */
const STEPS = 3;

/** `error` is the relative error of the entries. It must be able to account for the energy of a null vector. */
function findNullVectors(kernels: Kernels, matrix: RowMatrix, shifted: LocalFactor, error: number): Float64Array[] {
  const size = matrix.rows;
  const diagonal = rowDiagonal(matrix);
  const block = new Float64Array(size * BLOCK);
  const found: { vector: Float64Array; share: number }[] = [];
  while (found.length < size && found.every(({ share }) => share <= error)) {
    const width = Math.min(BLOCK, size - found.length);
    for (let at = 0; at < block.length; at++) block[at] = noise(at, found.length);
    const batch = Array.from({ length: width }, (_, lane) => takeLane(kernels, block, lane));
    const apply = (): void => {
      for (const [lane, vector] of batch.entries()) putLane(block, lane, vector);
      for (let at = 0; at < block.length; at++) block[at] *= diagonal[Math.floor(at / BLOCK)];
      solveLocal(kernels, shifted, block, block);
      for (const [lane, vector] of batch.entries()) takeLane(kernels, block, lane, vector);
    };
    iterateSubspace(batch, STEPS, apply, { locked: found.map(({ vector }) => vector) });
    for (const [lane, vector] of batch.entries()) putLane(block, lane, vector);
    const shares = energyShares({ team: soloTeam(kernels), size, matrix }, block);
    found.push(...batch.map((vector, lane) => ({ vector, share: shares[lane] })));
  }
  found.sort((a, b) => a.share - b.share);
  const last = found.findLastIndex(
    ({ share }, k) => share <= ASSEMBLY_ERROR || (share <= error && found[k + 1]?.share >= GAP * share),
  );
  return found.slice(0, last + 1).map(({ vector }) => vector);
}

/** Rows on which the null vectors are most independent, by elimination with pivoting. The vectors are destroyed. */
function chooseAnchors(kernels: Kernels, vectors: readonly Float64Array[], diagonal: Float64Array): number[] {
  return vectors.map((vector, k) => {
    const weight = (row: number): number => vector[row] ** 2 * diagonal[row];
    const anchor = diagonal.reduce((best, _, row) => (weight(row) > weight(best) ? row : best), 0);
    for (const later of vectors.slice(k + 1)) subtract(kernels, later, later[anchor] / vector[anchor], vector);
    return anchor;
  });
}

/** A⁺, and the columns of R, each of which is 1 on its anchor. */
export function generalizedInverse(kernels: Kernels, matrix: RowMatrix, factorizer: LocalFactorizer, error: number) {
  const diagonal = rowDiagonal(matrix);
  const shifted = factorizer.factor(() => ASSEMBLY_ERROR);
  const anchors = chooseAnchors(kernels, findNullVectors(kernels, matrix, shifted, error), diagonal);
  const isAnchor = new Set(anchors);
  const factor = factorizer.factor((row) => Number(isAnchor.has(row)));
  const nullSpace: Float64Array[] = [];
  for (let first = 0; first < anchors.length; first += BLOCK) {
    const block = new Float64Array(matrix.rows * BLOCK);
    const batch = anchors.slice(first, first + BLOCK);
    for (const [lane, row] of batch.entries()) block[row * BLOCK + lane] = diagonal[row];
    solveLocal(kernels, factor, block, block);
    nullSpace.push(...batch.map((_, lane) => shareFloats(diagonal.map((_, row) => block[row * BLOCK + lane]))));
  }
  return { factor, nullSpace };
}
