/**
 * An approximate inverse of the reduced matrix s²M̂ + sD̂ + κK̂, of size p. In a basis of modes that matrix is a diagonal Δ
 * but for the dampers. Where those touch only q variables, they are s X Yᵀ with X and Y of size p × q, and by Woodbury's formula
 * (Hager, 1989)
 *
 *     (Δ + s X Yᵀ)⁻¹ = Δ⁻¹ − sΔ⁻¹X (I + s YᵀΔ⁻¹X)⁻¹ YᵀΔ⁻¹.
 */

import { blockOf, SQUARE } from "../blocks/blocks.ts";
import {
  type Complex,
  type ComplexVector,
  complexVector,
  minus,
  modulus,
  over,
  plus,
  real,
  scaled,
} from "../dense/complex.ts";
import { factorComplex } from "../dense/complex-lu.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { BLOCK } from "../kernels/layout.ts";
import type { LowRank } from "./projection.ts";

/** It returns a new vector. */
export type Preconditioner = (b: ComplexVector) => ComplexVector;

/** The formula loses as many digits as an entry of Δ lies under the dampers' own, as at a resonance. Such an entry is raised to this share. */
const LEAST_DIAGONAL = 1e-6;

function timesDiagonal(diagonal: ComplexVector, { re, im }: ComplexVector): ComplexVector {
  const x = complexVector(re.length);
  for (let i = 0; i < re.length; i++) {
    x.re[i] = diagonal.re[i] * re[i] - diagonal.im[i] * im[i];
    x.im[i] = diagonal.re[i] * im[i] + diagonal.im[i] * re[i];
  }
  return x;
}

/** Δ⁻¹. An entry that cancels to nothing counts as its own rounding. */
function inverseDiagonal(
  diagonals: readonly Float64Array[],
  factors: readonly Complex[],
  s: Complex,
  dampers?: LowRank,
): ComplexVector {
  const inverse = complexVector(diagonals[0].length);
  for (let i = 0; i < inverse.re.length; i++) {
    const ofDampers = scaled(s, dampers?.diagonal[i] ?? 0);
    const rest = minus(factors.map((factor, part) => scaled(factor, diagonals[part][i])).reduce(plus), ofDampers);
    const least = scaled(ofDampers, LEAST_DIAGONAL);
    const entry = modulus(rest) < modulus(least) ? least : rest;
    ({ re: inverse.re[i], im: inverse.im[i] } = over(real(1), modulus(entry) ? entry : real(Number.EPSILON)));
  }
  return inverse;
}

function scaleRows(weights: Float64Array, from: Float64Array, to: Float64Array): void {
  for (let i = 0, at = 0; i < weights.length; i++) {
    const weight = weights[i];
    for (const end = at + BLOCK; at < end; at++) to[at] = weight * from[at];
  }
}

/** The rows of I + Yᵀ diag(weights) X. `block` is overwritten. */
function capacitance(kernels: Kernels, { rank, x, y }: LowRank, weights: ComplexVector, block: Float64Array) {
  const size = weights.re.length;
  const rows = Array.from({ length: rank }, () => complexVector(rank));
  const products = new Float64Array(y.count * SQUARE);
  for (const part of ["re", "im"] as const) {
    for (let first = 0; first < rank; first += BLOCK) {
      scaleRows(weights[part], blockOf(x, first / BLOCK), block);
      kernels.gram(y.data, 0, y.stride, y.count, block, 0, 0, 1, size, products, 0);
      const width = Math.min(BLOCK, rank - first);
      for (const [i, row] of rows.entries()) row[part].set(products.subarray(i * BLOCK, i * BLOCK + width), first);
    }
  }
  for (const [i, row] of rows.entries()) row.re[i] += 1;
  return rows;
}

/** The matrix is the sum of `factors` times matrices with these `diagonals`, and s times the `dampers` is a part of that. */
export function preconditionerAt(
  kernels: Kernels,
  diagonals: readonly Float64Array[],
  factors: readonly Complex[],
  s: Complex,
  dampers?: LowRank,
): Preconditioner {
  const inverse = inverseDiagonal(diagonals, factors, s, dampers);
  if (!dampers) return (b) => timesDiagonal(inverse, b);
  const { rank, x, y } = dampers;
  const size = inverse.re.length;
  const weights = timesDiagonal(inverse, {
    re: new Float64Array(size).fill(s.re),
    im: new Float64Array(size).fill(s.im),
  });
  const block = new Float64Array(size * BLOCK);
  const solve = factorComplex(capacitance(kernels, dampers, weights, block));
  const h = new Float64Array(y.count * SQUARE);
  return (b) => {
    const result = timesDiagonal(inverse, b);
    block.fill(0);
    for (let i = 0; i < size; i++) {
      block[i * BLOCK] = result.re[i];
      block[i * BLOCK + 1] = result.im[i];
    }
    kernels.gram(y.data, 0, y.stride, y.count, block, 0, 0, 1, size, h, 0);
    const motions = Array.from({ length: rank }, (_, k) => ({ re: h[k * BLOCK], im: h[k * BLOCK + 1] }));
    for (const [k, { re, im }] of solve(motions).entries()) h.set([re, im], k * BLOCK);
    kernels.combine(x.data, 0, x.stride, x.count, h, block, 0, size * BLOCK, 1, size, false);
    for (let i = 0, at = 0; i < size; i++, at += BLOCK) {
      result.re[i] -= weights.re[i] * block[at] - weights.im[i] * block[at + 1];
      result.im[i] -= weights.re[i] * block[at + 1] + weights.im[i] * block[at];
    }
    return result;
  };
}
