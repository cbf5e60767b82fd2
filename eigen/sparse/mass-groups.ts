/**
 * Which rows of M must be factorized to tell whether it is semidefinite. A consistent mass matrix often falls into one
 * part per direction, all alike. So only the parts that differ, and whose diagonal does not dominate, need it, and apart
 * from each other: a third of each front costs a twenty-seventh of it. No ordering is needed to find them.
 */

import { sharedBytes } from "../memory/shared.ts";
import { areSameParts, connectedParts, type SymmetricRows } from "./parts.ts";

/** One for each direction of a node. More parts than this share factorizations. */
export const MOST_GROUPS = 6;

/**
 * Per row: 0 if its part is definite by dominance; 1 to MOST_GROUPS for the factorization that takes it; or MOST_GROUPS
 * more than that in a part that repeats another.
 */
export type MassGroups = Uint8Array;

/** Off-diagonal sums below this share of the diagonal keep the scaled M well away from singular. */
const DOMINATED = 0.99;

function diagonalAt({ start, index, values }: SymmetricRows, row: number): number {
  for (let entry = start[row]; entry < start[row + 1]; entry++) if (index[entry] === row) return values[entry];
  return 0;
}

/** Whether each of these ascending rows dominates. `sums` collects the scaled sizes beside each diagonal. */
function isDominated(matrix: SymmetricRows, rows: Int32Array, diagonal: Float64Array, sums: Float64Array): boolean {
  const { start, index, values } = matrix;
  for (const row of rows) {
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      if (index[entry] <= row || values[entry] === 0) continue;
      const scaled = Math.abs(values[entry]) / Math.sqrt(diagonal[row] * diagonal[index[entry]]);
      sums[row] += scaled;
      sums[index[entry]] += scaled;
    }
    if (!(diagonal[row] >= 0 && sums[row] < DOMINATED)) return false;
  }
  return true;
}

export function groupMass(mass: SymmetricRows): MassGroups {
  const size = mass.start.length - 1;
  const { start, rows, rank } = connectedParts(mass, size);
  const diagonal = new Float64Array(size);
  for (let row = 0; row < size; row++) diagonal[row] = diagonalAt(mass, row);
  const sums = new Float64Array(size);
  const distinct: Int32Array[] = [];
  const copies: Int32Array[] = [];
  const lastOfSize = new Map<number, Int32Array>();
  for (let part = 0; part + 1 < start.length; part++) {
    if (start[part + 1] - start[part] === 1 && diagonal[rows[start[part]]] >= 0) continue;
    const members = rows.subarray(start[part], start[part + 1]);
    if (isDominated(mass, members, diagonal, sums)) continue;
    const earlier = lastOfSize.get(members.length);
    (earlier && areSameParts(mass, rank, earlier, members) ? copies : distinct).push(members);
    lastOfSize.set(members.length, members);
  }
  const groups = sharedBytes(size);
  for (const [kind, parts] of [distinct, copies].entries()) {
    for (const [at, members] of parts.sort((a, b) => b.length - a.length).entries())
      for (let k = 0; k < members.length; k++) groups[members[k]] = 1 + kind * MOST_GROUPS + (at % MOST_GROUPS);
  }
  return groups;
}
