/** Makes one symmetric matrix of the lower triangle, the upper, or both, whichever a file really holds. */

import { fastestKernels } from "../../../eigen/kernels/choose.ts";
import { sharedFloats, sharedInts } from "../../../eigen/memory/shared.ts";
import { diagonalOf, type SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import { isRounded, type Precision } from "../../../eigen/sparse/precision.ts";
import type { Warning } from "../../errors.ts";
import type { Entries, FileMatrix } from "../../formats/content/entries.ts";
import type { Place } from "../../formats/scan/input.ts";
import { type Compressed, compress } from "./compress.ts";
import { surveyOf } from "./survey.ts";

/** Sums in another order, and condensation, leave this much of √(aᵢᵢ aⱼⱼ) between aᵢⱼ and aⱼᵢ: a million ε. */
export const ASSEMBLY_ROUNDING = 2e-10;

/** With fewer digits, a unit of the last one is as large as a real asymmetry. */
const LEAST_ROUNDED_DIGITS = 5;

/** The pair that differs most: `lower` is at (row, column) and `upper` at (column, row). */
export interface Asymmetry {
  readonly row: number;
  readonly column: number;
  readonly lower: number;
  readonly upper: number;
  /** Beside each entry of the symmetric part: (aᵢⱼ − aⱼᵢ) / 2, or zero where rounding accounts for it. */
  readonly skew: Float64Array;
}

export interface Symmetric {
  readonly matrix: SymmetricMatrix;
  readonly warnings: Warning[];
  /** Set where pairs differ by more than rounding. `matrix` is then the symmetric part. */
  readonly asymmetry?: Asymmetry;
  /** With `usesSkew`: as `Asymmetry.skew`, where a pair is put down to rounding only within its own last digit. */
  readonly skew?: Float64Array;
  /** Whether one triangle was taken for both, although the format does not say that it stands for both. */
  readonly isMirrored?: boolean;
}

/** How a matrix is made symmetric. */
export interface Mirroring {
  /** A general matrix that fills one triangle is triangular, and no half of a symmetric one. */
  readonly asGiven?: boolean;
  /** The caller can use a skew part. */
  readonly usesSkew?: boolean;
}

/** Takes each entry to stand for itself and its mirror image. */
function fold({ row, column, value, count }: Entries, size: number): SymmetricMatrix {
  fastestKernels().foldEntries(row, column, count);
  return { size, ...compress({ run: column, index: row, values: value, count }, size) };
}

/** Per equation, the root of its diagonal or, where that is zero as for a multiplier, of its largest entry. */
function scalesOf(lower: SymmetricMatrix): Float64Array {
  const { size, start, index, values } = lower;
  const largest = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    for (let k = start[j]; k < start[j + 1]; k++) {
      largest[j] = Math.max(largest[j], Math.abs(values[k]));
      largest[index[k]] = Math.max(largest[index[k]], Math.abs(values[k]));
    }
  }
  return diagonalOf(lower).map((diagonal, j) => Math.sqrt(Math.abs(diagonal) || largest[j]));
}

/** Averages the lower triangle with the transposed upper one. `lastDigit` is a unit of the last digit, as a share. */
function average(lower: SymmetricMatrix, upper: Compressed, lastDigit: number, usesSkew: boolean) {
  const { size } = lower;
  const scales = scalesOf(lower);
  const capacity = lower.index.length + upper.index.length;
  const start = sharedInts(size + 1);
  const index = sharedInts(capacity);
  const values = sharedFloats(capacity);
  let asymmetry: Asymmetry | undefined;
  let ownSkew: Float64Array | undefined;
  let worstShare = 0;
  let overlap = false;
  let count = 0;
  for (let j = 0, a = 0, b = 0; j < size; start[++j] = count) {
    while (a < lower.start[j + 1] || b < upper.start[j + 1]) {
      const rowA = a < lower.start[j + 1] ? lower.index[a] : size;
      const rowB = b < upper.start[j + 1] ? upper.index[b] : size;
      const i = Math.min(rowA, rowB);
      const below = rowA === i ? lower.values[a++] : 0;
      const above = i === j ? below : rowB === i ? upper.values[b++] : 0;
      if (i !== j && below !== 0 && above !== 0) overlap = true;
      index[count] = i;
      values[count++] = below + (above - below) / 2;
      if (below === above) continue;
      const own = Math.max(Math.abs(below), Math.abs(above));
      const scale = Math.max(scales[i] * scales[j], own);
      const share = Math.abs(below - above) / scale;
      if (usesSkew && share > ASSEMBLY_ROUNDING + (lastDigit * own) / scale) {
        ownSkew ??= sharedFloats(capacity);
        ownSkew[count - 1] = (below - above) / 2;
      }
      if (share <= ASSEMBLY_ROUNDING + lastDigit) continue;
      const skew = asymmetry?.skew ?? sharedFloats(capacity);
      skew[count - 1] = (below - above) / 2;
      if (share <= worstShare) continue;
      worstShare = share;
      asymmetry = { row: i, column: j, lower: below, upper: above, skew };
    }
  }
  const matrix = { size, start, index: index.subarray(0, count), values: values.subarray(0, count) };
  return { matrix, asymmetry, skew: ownSkew, overlap };
}

/** Unless the result has an asymmetry or a skew part, it may lie in the arrays of the entries, which must not be read again. */
export function symmetrize(
  place: Place,
  read: FileMatrix,
  precision: Precision,
  { asGiven = false, usesSkew = false }: Mirroring = {},
  filled = surveyOf(read),
): Symmetric {
  const { rows: size, entries, triangles } = read;
  const isTriangular = filled.lower !== filled.upper;
  const isMirrored = !asGiven || triangles === "one";
  const side = filled.lower ? "lower" : "upper";
  if ((!filled.lower && !filled.upper) || (isTriangular && isMirrored)) {
    const finding =
      `the matrix is stored as a general one but fills only its ${side} triangle; it is taken as symmetric` +
      (usesSkew ? ". If it is triangular, give --as-given" : "");
    const isSurprising = isTriangular && triangles === "both";
    const warnings = isSurprising ? [place.warning("one-triangle", finding)] : [];
    return { matrix: fold(entries, size), warnings, isMirrored: isTriangular && triangles !== "one" };
  }
  const { row, column, value: values, count } = entries;
  const { overlap, ...averaged } = average(
    { size, ...compress({ run: column, index: row, values, count }, size, 0) },
    compress({ run: row, index: column, values, count }, size, 1),
    isRounded(precision) && precision.digits >= LEAST_ROUNDED_DIGITS ? 10 ** (1 - precision.digits) : 0,
    usesSkew,
  );
  if (!overlap && isMirrored && (triangles === "one" || triangles === "either"))
    return { matrix: fold(entries, size), warnings: [] };
  if (triangles !== "one") return { ...averaged, warnings: [] };
  const finding = averaged.asymmetry
    ? "the header says symmetric, but the two triangles differ; they are taken as they are"
    : "the header says symmetric, but both triangles are stored; each pair of entries is counted once";
  return { ...averaged, warnings: [place.warning("both-triangles", finding)] };
}
