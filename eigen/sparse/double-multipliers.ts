/**
 * Double Lagrange multipliers: two rows with the same constraint c, joined by the block α [−1 1; 1 −1]. The block only
 * makes the two equal, so every α > 0 gives the same modes; but a factorization loses the constraint to rounding unless
 * α is near c² / |Kᵢᵢ − σMᵢᵢ|. So the block is taken out of K, and each shift puts back one of the right size.
 */

import { sharedFloats, sharedInts, shareInts } from "../memory/shared.ts";
import type { RowMatrix } from "./matrix.ts";

function rowOf({ start, index, values }: RowMatrix, row: number): Map<number, number> {
  return new Map(
    Array.from(index.subarray(start[row], start[row + 1]), (column, k) => [column, values[start[row] + k]]),
  );
}

/** Zeroes the blocks in `stiffness`, and returns the pairs of rows, one after the other. */
export function takeOutPairBlocks(stiffness: RowMatrix, multipliers: readonly number[]): Int32Array {
  const isMultiplier = new Set(multipliers);
  const doubleMultipliers: number[] = [];
  for (const first of multipliers) {
    const row = rowOf(stiffness, first);
    const alpha = -(row.get(first) ?? 0);
    const [second, ...more] = [...row.keys()].filter((column) => column !== first && isMultiplier.has(column));
    if (!(alpha > 0 && second > first && more.length === 0 && row.get(second) === alpha)) continue;
    const other = rowOf(stiffness, second);
    const mirrors = ([column, value]: [number, number]): boolean =>
      other.get(column) === (isMultiplier.has(column) ? -value : value);
    if (other.size !== row.size || ![...row].every(mirrors)) continue;
    doubleMultipliers.push(first, second);
    for (const multiplier of [first, second]) {
      for (let entry = stiffness.start[multiplier]; entry < stiffness.start[multiplier + 1]; entry++) {
        if (isMultiplier.has(stiffness.index[entry])) stiffness.values[entry] = 0;
      }
    }
  }
  return shareInts(doubleMultipliers);
}

/** The blocks that become [−1 1; 1 −1] under this scaling. */
export function pairBlocks(doubleMultipliers: Int32Array, scale: Float64Array): RowMatrix {
  const size = scale.length;
  const start = sharedInts(size + 1);
  const index = sharedInts(2 * doubleMultipliers.length);
  const values = sharedFloats(2 * doubleMultipliers.length);
  for (const multiplier of doubleMultipliers) start[multiplier + 1] = 2;
  for (let row = 0; row < size; row++) start[row + 1] += start[row];
  doubleMultipliers.forEach((multiplier, at) => {
    const alpha = 1 / scale[doubleMultipliers[at - (at % 2)]] ** 2;
    index.set([multiplier, doubleMultipliers[at ^ 1]], start[multiplier]);
    values.set([-alpha, alpha], start[multiplier]);
  });
  return { rows: size, columns: size, start, index, values };
}
