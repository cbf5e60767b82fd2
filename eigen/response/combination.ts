/**
 * Combines modal peaks. Entry i of vector k, times that mode's amplitude aₖ, is a quantity's peak uₖ in the mode, and
 *
 *     srss: Σ uₖ²        abs: (Σ |uₖ|)²        cqc: Σ Σ ρⱼₖ uⱼ uₖ
 *
 * is the square of its peak in all modes. For cqc, the complete quadratic combination (Wilson, Der Kiureghian and Bayo
 * 1981), these are the diagonal of X W Xᵀ, with Wⱼₖ = aⱼ ρⱼₖ aₖ. W is kept as its upper triangle with the entries off
 * the diagonal doubled, by blocks of columns (dense/matrix.ts).
 */

import { type Blocks, blockOf, blocksFor, pack, strideFor } from "../blocks/blocks.ts";
import { entryAt, zeroMatrix } from "../dense/matrix.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { BLOCK, STRIP } from "../kernels/layout.ts";
import { type Job, soloTeam, type Task } from "../parallel/team.ts";

export type Rule = "cqc" | "srss" | "abs";

/** The sum of the squared peaks under several loads, each given by its amplitudes. A "sum" is Σ uₖ itself, of one load. */
export interface Combination {
  readonly rule: Rule | "sum";
  readonly amplitudes: readonly Float64Array[];
  /** W, summed over the loads. */
  readonly weights?: Blocks;
}

/** ρ of Der Kiureghian (1981) for two modes with the same damping ratio. `ratio` is that of their frequencies. */
export function correlation(ratio: number, damping: number): number {
  if (ratio === 1) return 1;
  const squared = damping * damping;
  const numerator = 8 * squared * (1 + ratio) * ratio * Math.sqrt(ratio);
  return numerator / ((1 - ratio * ratio) ** 2 + 4 * squared * ratio * (1 + ratio) ** 2);
}

export function combinationOf(
  kernels: Kernels,
  rule: Rule,
  amplitudes: readonly Float64Array[],
  frequencies: readonly number[],
  damping: number,
): Combination {
  if (rule !== "cqc") return { rule, amplitudes };
  const weights = zeroMatrix(kernels, BLOCK * blocksFor(frequencies.length), frequencies.length);
  for (let k = 0; k < frequencies.length; k++) {
    for (let j = 0; j <= k; j++) {
      let product = 0;
      for (const ofLoad of amplitudes) product += ofLoad[j] * ofLoad[k];
      const share = j === k ? 1 : 2 * correlation(frequencies[j] / frequencies[k], damping);
      if (product) weights.data[entryAt(weights, j, k)] = share * product;
    }
  }
  return { rule, amplitudes, weights };
}

export interface Combining {
  /** One for each mode, all of one length. */
  readonly vectors: readonly Float64Array[];
  readonly combinations: readonly Combination[];
  /** One for each combination, as long as the vectors and zero at first. */
  readonly squares: readonly Float64Array[];
}

/** These rows of some hundred modes stay in the second-level cache. */
const ROWS_PER_TILE = 12 * STRIP;
const ROWS_PER_TICKET = 16 * ROWS_PER_TILE;

function addWithoutCorrelation(
  vectors: readonly Float64Array[],
  { rule, amplitudes }: Combination,
  squares: Float64Array,
): void {
  for (const ofLoad of amplitudes) {
    const sums = new Float64Array(squares.length);
    for (const [k, vector] of vectors.entries()) {
      const amplitude = ofLoad[k];
      if (amplitude === 0) continue;
      if (rule === "sum") for (let i = 0; i < sums.length; i++) sums[i] += amplitude * vector[i];
      else if (rule === "abs") for (let i = 0; i < sums.length; i++) sums[i] += Math.abs(amplitude * vector[i]);
      else for (let i = 0; i < sums.length; i++) sums[i] += (amplitude * vector[i]) ** 2;
    }
    for (let i = 0; i < sums.length; i++) squares[i] += rule === "abs" ? sums[i] ** 2 : sums[i];
  }
}

function addQuadraticForms(kernels: Kernels, x: Blocks, weights: Blocks, squares: Float64Array): void {
  const rows = squares.length;
  const data = x.data;
  const y = new Float64Array(rows * BLOCK);
  for (let block = 0; block < x.count; block++) {
    kernels.combine(data, 0, x.stride, block + 1, blockOf(weights, block), y, 0, y.length, 1, rows, false);
    for (let i = 0, at = 0, own = block * x.stride; i < rows; i++) {
      let sum = 0;
      for (const end = at + BLOCK; at < end; at++) sum += y[at] * data[own + at];
      squares[i] += sum;
    }
  }
}

export const combineRowsOfModes: Task<Combining> = {
  module: import.meta.url,
  name: "combineRowsOfModes",
  run({ vectors, combinations, squares }, ticket, { kernels }) {
    const first = ticket * ROWS_PER_TICKET;
    const end = Math.min(squares[0].length, first + ROWS_PER_TICKET);
    const own = vectors.map((vector) => vector.subarray(first, end));
    for (const [at, combination] of combinations.entries())
      if (!combination.weights) addWithoutCorrelation(own, combination, squares[at].subarray(first, end));
    if (!combinations.some(({ weights }) => weights)) return;
    const stride = strideFor(end - first);
    const count = blocksFor(vectors.length);
    const x = { data: takePackedRows(stride * count), stride, count };
    pack(soloTeam(kernels), own, x, end - first);
    for (let from = first; from < end; from += ROWS_PER_TILE) {
      const tile = { ...x, data: x.data.subarray((from - first) * BLOCK) };
      for (const [at, { weights }] of combinations.entries())
        if (weights)
          addQuadraticForms(kernels, tile, weights, squares[at].subarray(from, Math.min(end, from + ROWS_PER_TILE)));
    }
  },
};

/** A thread keeps this from ticket to ticket, since new pages cost as much as the products on them. */
let packedRows = new Float64Array(0);

function takePackedRows(length: number): Float64Array {
  if (packedRows.length < length) packedRows = new Float64Array(length);
  return packedRows;
}

export const combineJob: Job<Combining, void> = {
  module: import.meta.url,
  name: "combineJob",
  run(combining, team) {
    team.map(combineRowsOfModes, combining, Math.ceil(combining.squares[0].length / ROWS_PER_TICKET));
    packedRows = new Float64Array(0);
  },
};
