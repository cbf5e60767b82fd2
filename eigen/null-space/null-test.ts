/**
 * Whether K z = 0 and M z = 0 to within rounding, for a sparse z. Both matrices are stored by full rows, and either may
 * be indefinite. A small zᵀKz proves nothing, since a stiff link or a slender beam has one too; but those push on their
 * neighbours. So the terms of every row must cancel, however small they are beside that row's diagonal.
 */

import type { RowMatrix } from "../sparse/matrix.ts";
import { ASSEMBLY_ERROR, entryError, type Precision } from "../sparse/precision.ts";

/** S⁻¹z by equation, where S scales each equation to 1. Its largest entry is about 1. */
export type SparseVector = Map<number, number>;

export interface Tolerance {
  /** What may be left of a row's terms, as a share of them. */
  readonly terms: number;
  /** What may be left besides, as a share of the whole row: an entry that should be zero seldom is. */
  readonly row: number;
  /** The rows of K that are not zero here take up the rounding of a whole extended motion, and are not tested. */
  readonly held?: Float64Array;
}

export function largestOf(z: SparseVector): { at: number; size: number } {
  const largest = { at: -1, size: 0 };
  for (const [i, value] of z) {
    if (Math.abs(value) >= largest.size) {
      largest.at = i;
      largest.size = Math.abs(value);
    }
  }
  return largest;
}

export function normalized(z: SparseVector): SparseVector {
  const { size } = largestOf(z);
  for (const [i, value] of z) z.set(i, value / size);
  return z;
}

export class NullTest {
  private readonly rowSums: Float64Array[];
  /** Per row: the product with z, the same in sizes, and the same with 1 for each entry of z. Zero between tests. */
  private readonly sums: Float64Array;

  constructor(
    private readonly pair: readonly (readonly [RowMatrix, Precision])[],
    private readonly scale: Float64Array,
  ) {
    this.sums = new Float64Array(3 * scale.length);
    this.rowSums = pair.map(([{ start, index, values }]) =>
      scale.map((_, i) => {
        let sum = 0;
        for (let entry = start[i]; entry < start[i + 1]; entry++) sum += Math.abs(values[entry]) * scale[index[entry]];
        return sum;
      }),
    );
  }

  /**
   * z, if it is a null vector. Its entries within the tolerance are first taken for noise. If they are not noise, each
   * row is held to the terms that it really has (Oettli and Prager's backward error).
   */
  passed(z: SparseVector, tolerance: Tolerance): SparseVector | undefined {
    for (const isPruned of [true, false]) {
      const kept: SparseVector = new Map();
      for (const [i, value] of z) if (!(Math.abs(value) <= (isPruned ? tolerance.terms : 0))) kept.set(i, value);
      if (kept.size && this.pair.every((_, which) => this.vanishes(which, kept, tolerance, isPruned))) return kept;
    }
    return undefined;
  }

  private vanishes(which: number, z: SparseVector, { terms, row, held }: Tolerance, isPruned: boolean): boolean {
    const { sums, scale } = this;
    const [{ start, index, values }, precision] = this.pair[which];
    const rowSums = this.rowSums[which];
    const reached: number[] = [];
    for (const [i, value] of z) {
      for (let entry = start[i]; entry < start[i + 1]; entry++) {
        const at = 3 * index[entry];
        const term = values[entry] * scale[i];
        if (sums[at + 2] === 0) reached.push(index[entry]);
        sums[at] += term * value;
        sums[at + 1] += Math.abs(term * value);
        sums[at + 2] += Math.abs(term);
      }
    }
    const rounding = entryError(precision) + terms * terms;
    let excessEnergy = 0;
    for (const [i, value] of z) {
      const allowed = rounding * sums[3 * i + 1] + (which ? ASSEMBLY_ERROR * rowSums[i] : 0);
      excessEnergy += scale[i] * (value * sums[3 * i] - Math.abs(value) * allowed);
    }
    // Terms that were rounded before they were added leave their rounding in an entry that should be zero.
    const stray = precision.kind === "summed" ? Math.max(row, terms) : row;
    const cancels = (j: number): boolean =>
      Boolean(which === 0 && held?.[j]) ||
      Math.abs(sums[3 * j]) <= terms * sums[3 * j + (isPruned ? 2 : 1)] + stray * rowSums[j];
    const isNull = excessEnergy <= 0 && reached.every(cancels);
    for (const j of reached) sums[3 * j] = sums[3 * j + 1] = sums[3 * j + 2] = 0;
    return isNull;
  }
}
