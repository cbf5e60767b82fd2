/** An order of elimination in which Lagrange multipliers have a pivot, for the factorizations that cannot choose one. */

import { inverse } from "../../ordering/graph.ts";
import { diagonalOf, type SymmetricMatrix } from "../../sparse/matrix.ts";
import { forEachEntry } from "../matrices.ts";

/**
 * Moves each equation without a positive diagonal behind the ordinary ones that it couples with. Of a double multiplier,
 * whose two equations have the block [−a a; a −a], one goes before them instead, so that the pair frames them.
 */
export function placeMultipliers(matrix: SymmetricMatrix, sequence: Int32Array): Int32Array {
  const diagonal = diagonalOf(matrix);
  if (diagonal.every((entry) => entry > 0)) return sequence;
  const position = inverse(sequence);
  const before = Float64Array.from(position);
  const behind = Float64Array.from(position);
  const opensPair = new Uint8Array(matrix.size);
  const note = (multiplier: number, other: number): void => {
    if (diagonal[multiplier] > 0 || diagonal[other] <= 0) return;
    before[multiplier] = Math.min(before[multiplier], position[other] - 1 / 2);
    behind[multiplier] = Math.max(behind[multiplier], position[other] + 1 / 2);
  };
  forEachEntry(matrix, (i, j, at) => {
    const value = matrix.values[at];
    if (value === 0) return;
    if (value > 0 && diagonal[i] === -value && diagonal[j] === -value) opensPair[Math.min(i, j)] = 1;
    note(i, j);
    note(j, i);
  });
  const place = (equation: number): number => (opensPair[equation] ? before : behind)[equation];
  return sequence.toSorted((a, b) => place(a) - place(b) || position[a] - position[b]);
}
