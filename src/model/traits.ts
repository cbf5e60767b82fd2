/** What each equation of a pair looks like on its own, in terms that do not depend on its units. */

import { fastestKernels } from "../../eigen/kernels/choose.ts";
import { diagonalOf, type SymmetricMatrix } from "../../eigen/sparse/matrix.ts";

export interface RowTraits {
  readonly diagonal: Float64Array;
  /** The largest Aᵢⱼ² / |Aᵢᵢ Aⱼⱼ| of each row: 0 where it is uncoupled, at most 1 where A is semidefinite. */
  readonly coupling: Float64Array;
}

/** A penalty drowns its row's couplings, and puts the row's own frequency hundreds of times above its neighbours'. */
export const PENALTY_COUPLING = 1e-5;
export const PENALTY_RATIO = 1e5;

/** The squared sine of the angle that rounding to five digits can leave between a row and its multiple. */
const PARALLEL_ROWS = 1e-8;

/** A sample fixes a quantile well enough. Steps of the golden ratio fall in with no period of the equations. */
const QUANTILE_SAMPLE = 2000;
export const GOLDEN_STEP = (Math.sqrt(5) - 1) / 2;

export function quantileOf(values: readonly number[], quantile: number): number | undefined {
  const count = Math.min(values.length, QUANTILE_SAMPLE);
  const sample = new Float64Array(count);
  for (let at = 0; at < count; at++) {
    const turns = at * GOLDEN_STEP;
    sample[at] = values[count === values.length ? at : Math.floor((turns - Math.floor(turns)) * values.length)];
  }
  return sample.sort().at(Math.floor(quantile * count));
}

export function where(size: number, holds: (i: number) => boolean): number[] {
  const found: number[] = [];
  for (let i = 0; i < size; i++) if (holds(i)) found.push(i);
  return found;
}

export const isUnitRow = (k: RowTraits, m: RowTraits, i: number): boolean =>
  k.diagonal[i] === m.diagonal[i] && k.coupling[i] === 0 && m.coupling[i] === 0;

function inverseSizes(diagonal: Float64Array): Float64Array {
  const inverse = new Float64Array(diagonal.length);
  for (let i = 0; i < inverse.length; i++) inverse[i] = 1 / Math.abs(diagonal[i]);
  return inverse;
}

/** The search for supports and the diagnosis both ask. A model's matrices never change, and no caller changes these. */
const known = new WeakMap<SymmetricMatrix, RowTraits>();

export function rowTraits(matrix: SymmetricMatrix): RowTraits {
  const traits = known.get(matrix) ?? { diagonal: diagonalOf(matrix), coupling: new Float64Array(matrix.size) };
  const { start, index, values } = matrix;
  if (!known.has(matrix))
    fastestKernels().raiseCouplings(start, index, values, inverseSizes(traits.diagonal), traits.coupling);
  known.set(matrix, traits);
  return traits;
}

/** Of `equations`, those whose row in the second matrix is a multiple of their row in the first. */
export function proportionalRows(a: SymmetricMatrix, b: SymmetricMatrix, equations: readonly number[]): number[] {
  if (!equations.length) return [];
  const [aa, ab, bb] = [0, 1, 2].map(() => new Float64Array(a.size));
  const add = (i: number, inA: number, inB: number): void => {
    aa[i] += inA * inA;
    ab[i] += inA * inB;
    bb[i] += inB * inB;
  };
  for (let j = 0, p = 0, q = 0; j < a.size; j++) {
    while (p < a.start[j + 1] || q < b.start[j + 1]) {
      const rowA = p < a.start[j + 1] ? a.index[p] : a.size;
      const rowB = q < b.start[j + 1] ? b.index[q] : a.size;
      const i = Math.min(rowA, rowB);
      const inA = rowA === i ? a.values[p++] : 0;
      const inB = rowB === i ? b.values[q++] : 0;
      add(i, inA, inB);
      if (i !== j) add(j, inA, inB);
    }
  }
  return equations.filter((i) => (ab[i] / aa[i]) * (ab[i] / bb[i]) > 1 - PARALLEL_ROWS);
}

/** The groups of equations that no entry of the matrices joins. */
export function countParts(matrices: readonly SymmetricMatrix[]): number {
  const leader = Int32Array.from({ length: matrices[0].size }, (_, i) => i);
  const find = (equation: number): number => {
    let at = equation;
    for (; leader[at] !== at; at = leader[at]) leader[at] = leader[leader[at]];
    return at;
  };
  for (const { size, start, index, values } of matrices) {
    for (let j = 0; j < size; j++) {
      for (let entry = start[j]; entry < start[j + 1]; entry++)
        if (values[entry] !== 0) leader[find(index[entry])] = find(j);
    }
  }
  return leader.filter((above, i) => above === i).length;
}
