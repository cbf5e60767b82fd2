/**
 * C = Q T Qᵀ with T tridiagonal and Q = H₀ H₁ …, where Hⱼ = I − vⱼ vⱼᵀ. Row j of C makes way for vⱼ, right of the diagonal.
 * One pass over the rest of C applies a reflection and multiplies by the next one's vector, so that C is read once
 * per step. Q is applied by blocks of reflections, as I − (V S) Vᵀ with S⁻¹ = I + the strict upper triangle of Vᵀ V.
 */

import { type Blocks, blockOf, SQUARE } from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";
import { allocate } from "../memory/allocate.ts";
import { sharedFloats } from "../memory/shared.ts";
import type { Task, Team } from "../parallel/team.ts";
import type { StandardForm } from "./standard-form.ts";

export interface Tridiagonal {
  readonly diagonal: Float64Array;
  readonly off: Float64Array;
}

interface Reduction extends Pick<StandardForm, "size" | "c" | "ld">, Tridiagonal {
  /** The last reflection makes C −= v qᵀ + q vᵀ. Each part sums its share of the next C v in a row of `products`. */
  readonly q: Float64Array;
  readonly products: Float64Array;
  readonly parts: number;
}

/** A column that is this small beside its diagonal needs no reflection, and its square could underflow. */
const NEGLIGIBLE = Number.EPSILON ** 2;

/** Completes q from the last pass, brings row j up to date with it, and turns that row into vⱼ. */
function makeReflection({ size, c, ld, diagonal, off, q, products, parts }: Reduction, j: number): void {
  const own = j * ld;
  const last = Math.max(0, j - 1) * ld;
  let along = 0;
  for (let i = j; i < size; i++) {
    let sum = 0;
    for (let at = i; at < parts * ld; at += ld) sum += products[at];
    q[i] = sum;
    along += (sum * c[last + i]) / 2;
  }
  for (let i = j; i < size; i++) q[i] -= along * c[last + i];
  let squares = 0;
  for (let i = j, vj = c[last + j], qj = q[j]; i < size; i++) {
    c[own + i] -= vj * q[i] + qj * c[last + i];
    if (i > j) squares += c[own + i] * c[own + i];
  }
  diagonal[j] = c[own + j];
  const length = Math.sqrt(squares);
  const lead = c[own + j + 1];
  const isNeeded = length > NEGLIGIBLE * Math.abs(diagonal[j]);
  off[j] = isNeeded ? (lead < 0 ? length : -length) : 0;
  c[own + j + 1] -= off[j];
  const factor = isNeeded ? 1 / Math.sqrt(length) / Math.sqrt(length + Math.abs(lead)) : 0;
  for (let i = j + 1; i < size; i++) c[own + i] *= factor;
}

/** Each step is one ticket that makes a reflection, and then `parts` that pass over equal shares of the triangle. */
export const reduceStep: Task<Reduction> = {
  module: import.meta.url,
  name: "reduceStep",
  run(reduction, ticket, { kernels, after }) {
    const { size, c, ld, q, products, parts } = reduction;
    const j = Math.floor(ticket / (parts + 1));
    const part = (ticket % (parts + 1)) - 1;
    after(0, part < 0 ? ticket : ticket - part);
    if (part < 0) return makeReflection(reduction, j);
    const firstRow = (p: number): number => size - Math.round((size - j - 1) * Math.sqrt(1 - p / parts));
    kernels.clear(products, part * ld, ld);
    kernels.reflectRows(c, ld, size, firstRow(part), firstRow(part + 1), Math.max(0, j - 1), j, q, products, part * ld);
  },
};

/** With fewer rows each, threads would spend a step waiting for each other. */
const LEAST_ROWS_PER_PART = 300;

export function tridiagonalize(team: Team, { size, c, ld }: StandardForm): Tridiagonal {
  const parts = Math.max(1, Math.min(team.size, Math.floor(size / LEAST_ROWS_PER_PART)));
  const diagonal = sharedFloats(size);
  const off = sharedFloats(size);
  const q = allocate(team.kernels, ld);
  const products = allocate(team.kernels, parts * ld);
  team.map(reduceStep, { size, c, ld, diagonal, off, q, products, parts }, size * (parts + 1));
  return { diagonal, off };
}

/** V and V S, a block for every BLOCK reflections. Block g starts at row g · BLOCK. */
export interface Reflections {
  readonly size: number;
  readonly v: Blocks;
  readonly vs: Blocks;
}

export const gatherReflections: Task<Reflections & Pick<StandardForm, "c" | "ld">> = {
  module: import.meta.url,
  name: "gatherReflections",
  run({ size, v, vs, c, ld }, group, { kernels }) {
    const first = group * BLOCK;
    const own = blockOf(v, group);
    for (let k = 0; k < BLOCK; k++)
      for (let i = first; i < size; i++) own[i * BLOCK + k] = i > first + k ? c[(first + k) * ld + i] : 0;
    const overlaps = new Float64Array(SQUARE);
    const s = new Float64Array(SQUARE);
    const at = first * BLOCK;
    kernels.gram(own, at, 0, 1, own, at, 0, 1, size - first, overlaps, 0);
    for (let j = 0; j < BLOCK; j++) {
      s[j * BLOCK + j] = 1;
      for (let i = 0; i < j; i++)
        for (let k = i; k < j; k++) s[i * BLOCK + j] -= s[i * BLOCK + k] * overlaps[k * BLOCK + j];
    }
    kernels.combine(own, at, 0, 1, s, blockOf(vs, group), at, 0, 1, size - first, false);
  },
};

/** Moves the reflections out of C, which is then free. */
export function reflectionsOf(team: Team, { size, c, ld, spare: [v, vs] }: StandardForm): Reflections {
  team.map(gatherReflections, { size, v, vs, c, ld }, v.count);
  return { size, v, vs };
}

/** These blocks of Z take each block of reflections while it is in the cache. */
const BLOCKS_PER_TICKET = 4;

export const reflectBlocks: Task<Reflections & { z: Blocks }> = {
  module: import.meta.url,
  name: "reflectBlocks",
  run({ size, v, vs, z }, ticket, { kernels }) {
    const first = ticket * BLOCKS_PER_TICKET;
    const count = Math.min(BLOCKS_PER_TICKET, z.count - first);
    const h = new Float64Array(count * SQUARE);
    for (let group = v.count - 1; group >= 0; group--) {
      const rows = size - group * BLOCK;
      const vAt = group * (v.stride + SQUARE);
      const zAt = first * z.stride + group * SQUARE;
      for (let b = 0; b < count; b++)
        kernels.gram(v.data, vAt, 0, 1, z.data, zAt + b * z.stride, 0, 1, rows, h, b * SQUARE);
      kernels.combine(vs.data, vAt, 0, 1, h, z.data, zAt, z.stride, count, rows, true);
    }
  },
};

/** Z ← Q Z */
export function applyReflections(team: Team, reflections: Reflections, z: Blocks): void {
  team.map(reflectBlocks, { ...reflections, z }, Math.ceil(z.count / BLOCKS_PER_TICKET));
}
