/**
 * How far the rounding of a matrix's entries can have moved xᵀAx, for a block of vectors x.
 *
 * An entry is off by up to half a unit u in its last place, with variance u² / 12. Entries of equal size have equal
 * errors, which on a regular mesh add up where independent ones would average out. So, over the groups of equal size,
 *
 *     σ² = Σ_groups (Σ_entries sign(aᵢⱼ) u xᵢ xⱼ)² / 12.
 *
 * Diagonal entries form groups of their own: one that rounding made equal to its coupling has lost a softer spring.
 * One pass adds each group, with a random sign, to one of GROUP_SUMS sums: a count sketch. Their squares add up to 12 σ²
 * where no groups meet, and to within some 5 % of it where many do. Two large groups that meet can cancel, so there are
 * SKETCHES such sets of sums, and the largest counts.
 */

import { BINADES, BLOCK, GROUP_SUMS, SKETCHES } from "../kernels/layout.ts";
import { sharedFloats } from "../memory/shared.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import { isRounded, type Precision, relativeError, SINGLE_BITS } from "./precision.ts";

/** A normal error exceeds 4σ once in 16,000, and a sum of a few uniform ones never does. */
const DEVIATIONS = 4;

/** The worst case: the entries of a row, scaled to a unit diagonal, add up in size to less than this. */
export const ROUNDING_OF_A_ROW = 10;

/** Fewer entries than this take less time than sending a part's sums to the leader. */
const LEAST_ENTRIES_PER_PART = 100_000;

/** The rows of a matrix. With `isTriangle`, each entry off the diagonal stands for its mirror image too. */
export interface RoundedRows {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly values: Float64Array;
  readonly isTriangle: boolean;
}

const EXPONENT_BIAS = 1023;

/** The table of units that `sumByGroup` reads. */
function unitTable({ kind, digits, finestUnit }: Precision): Float64Array {
  const table = sharedFloats(3 * BINADES);
  for (let binade = 1; binade < BINADES - 1; binade++) {
    const least = 2 ** (binade - EXPONENT_BIAS);
    const decade = Math.ceil(Math.log10(least));
    // The terms of a sum lie in decades that it does not show, so each counts as if its first digit were 1.
    const uniform = kind === "single" ? 2 * least * 2 ** -SINGLE_BITS : 1.5 * least * 10 ** (1 - digits);
    const isDecimal = kind !== "single" && kind !== "summed";
    table[3 * binade] = Number(`1e${decade}`);
    for (const side of [0, 1])
      table[3 * binade + 1 + side] = isDecimal ? Math.max(finestUnit, 10 ** (decade + side - digits)) : uniform;
  }
  return table;
}

const unitTables = new Map<string, Float64Array>();

function unitsOf(precision: Precision): Float64Array {
  const key = JSON.stringify(precision);
  const table = unitTables.get(key) ?? unitTable(precision);
  unitTables.set(key, table);
  return table;
}

export const sumGroupRows: Task<RoundedRows & { x: Float64Array; units: Float64Array; parts: number }, Float64Array> = {
  module: import.meta.url,
  name: "sumGroupRows",
  run({ start, index, values, isTriangle, x, units, parts }, part, { kernels }) {
    const sums = new Float64Array(SKETCHES * GROUP_SUMS * BLOCK);
    kernels.sumByGroup(
      start,
      index,
      values,
      ...share(start.length - 1, part, parts),
      x,
      units,
      isTriangle ? 2 : 1,
      sums,
    );
    return sums;
  },
};

/** The Euclidean length of one vector of a block, whose squares may be out of range. */
function lengthOf(block: Float64Array, j: number): number {
  let largest = Number.MIN_VALUE;
  let squares = 0;
  for (let at = j; at < block.length; at += BLOCK) largest = Math.max(largest, Math.abs(block[at]));
  for (let at = j; at < block.length; at += BLOCK) squares += (block[at] / largest) ** 2;
  return largest * Math.sqrt(squares);
}

/** The error of xᵀAx that entries with errors of their own are not likely to exceed, for each vector of x. */
export function roundingErrors(team: Team, rows: RoundedRows, precision: Precision, x: Float64Array): Float64Array {
  const errors = new Float64Array(BLOCK);
  if (!isRounded(precision)) return errors;
  const parts = Math.min(team.size, Math.ceil((rows.values.length + 1) / LEAST_ENTRIES_PER_PART));
  const [sums, ...more] = team.map(sumGroupRows, { ...rows, x, units: unitsOf(precision), parts }, parts);
  for (const part of more) for (let at = 0; at < sums.length; at++) sums[at] += part[at];
  for (let from = 0; from < sums.length; from += GROUP_SUMS * BLOCK) {
    for (let j = 0; j < BLOCK; j++) {
      const length = lengthOf(sums.subarray(from, from + GROUP_SUMS * BLOCK), j);
      errors[j] = Math.max(errors[j], (DEVIATIONS * length) / Math.sqrt(12));
    }
  }
  return errors;
}

/** The worst case of that error, from Σ |aᵢᵢ| xᵢ² alone. It is 10 to 1,000 times too wide, and costs nothing. */
export function worstRoundingError(precision: Precision, diagonalSum: number): number {
  if (!isRounded(precision)) return 0;
  return precision.finestUnit ? Infinity : ROUNDING_OF_A_ROW * relativeError(precision) * diagonalSum;
}

/**
 * Whether xᵀAx may be zero but for that error. A null space of several vectors turns to where its errors are largest,
 * which for the six of a free body takes them half as far again.
 */
export const isWithinRounding = (product: number, error: number): boolean => Math.abs(product) <= 1.5 * error;
