/**
 * Plain vectors, for the methods in which each lane has a basis of its own. They are padded with zeros to a multiple of
 * BLOCK, so that the kernels can take one as a block whose rows are BLOCK of its entries each.
 */

import type { Kernels } from "../kernels/kernels.ts";
import { BLOCK, roundUp } from "../kernels/layout.ts";
import { allocate } from "../memory/allocate.ts";

/** A copy of one lane of a block, in `vector` if one is given. */
export function takeLane(kernels: Kernels, block: Float64Array, lane: number, vector?: Float64Array): Float64Array {
  const size = block.length / BLOCK;
  const copy = vector ?? allocate(kernels, roundUp(size, BLOCK));
  for (let i = 0; i < size; i++) copy[i] = block[i * BLOCK + lane];
  return copy;
}

export function putLane(block: Float64Array, lane: number, vector: Float64Array): void {
  for (let i = 0, at = lane; at < block.length; i++, at += BLOCK) block[at] = vector[i];
}

const square = new Float64Array(BLOCK * BLOCK);

/** aᵀ b is the trace of Aᵀ B. */
export function dot(kernels: Kernels, a: Float64Array, b: Float64Array): number {
  kernels.gram(a, 0, 0, 1, b, 0, 0, 1, a.length / BLOCK, square, 0);
  let trace = 0;
  for (let at = 0; at < square.length; at += BLOCK + 1) trace += square[at];
  return trace;
}

/** w −= weight · v. */
export function subtract(kernels: Kernels, w: Float64Array, weight: number, v: Float64Array): void {
  for (let at = 0; at < square.length; at++) square[at] = at % (BLOCK + 1) ? 0 : weight;
  kernels.combine(v, 0, 0, 1, square, w, 0, 0, 1, w.length / BLOCK, true);
}

export function divide(v: Float64Array, divisor: number): void {
  for (let i = 0; i < v.length; i++) v[i] /= divisor;
}

/** Returns the norm that v had. */
export function normalize(kernels: Kernels, v: Float64Array): number {
  const norm = Math.sqrt(dot(kernels, v, v));
  if (norm > 0) divide(v, norm);
  return norm;
}

/** One step of modified Gram-Schmidt against the unit vector v. Returns the component that it took out. */
export function removeComponent(kernels: Kernels, w: Float64Array, v: Float64Array): number {
  const component = dot(kernels, v, w);
  subtract(kernels, w, component, v);
  return component;
}
