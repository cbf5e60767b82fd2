/**
 * A modal system q̈ + C q̇ + Λ q = F g(t), of unit masses, as separate equations of the first order (Foss, 1958):
 *
 *     żₖ = sₖ zₖ + Σₗ bₖₗ gₗ(t),     q = Re Σₖ Xₖ zₖ.
 *
 * Of a conjugate pair only the pole with Im s > 0 is kept. A coordinate that C couples to no other has its poles in closed
 * form, and the rest take them from the eigenvectors of [0 Ω; −Ω −C], where Ω² = Λ. A state is one real vector: all Re z,
 * then all Im z, then g.
 */

import { dot } from "../blocks/blocks.ts";
import { type Complex, type ComplexVector, minus, modulus, over, real, scaled, times } from "../dense/complex.ts";
import { eliminate } from "../dense/eliminate.ts";
import { Hessenberg } from "../dense/hessenberg.ts";
import { shareFloats, shareInts } from "../memory/shared.ts";
import type { RowMatrix } from "../sparse/matrix.ts";

export interface ModalSystem {
  /** All above 0. */
  readonly eigenvalues: readonly number[];
  /** The diagonal of C, and the rows of a matrix that is added to it. */
  readonly damping: readonly number[];
  readonly dampers?: readonly Float64Array[];
  /** The columns of F. */
  readonly loads: readonly Float64Array[];
}

export interface Pole {
  readonly s: Complex;
  /** One for each load. */
  readonly inputs: readonly Complex[];
  /** X, on the coordinates that it moves. */
  readonly coordinates: readonly number[];
  readonly shape: readonly Complex[];
}

/** The roots of s² + c s + λ with Im s ≥ 0. A pair within the share `leastImaginary` of the real axis is a double root. */
export function rootsOfOscillator(damping: number, eigenvalue: number, leastImaginary = 0): Complex[] {
  const half = damping / 2;
  const excess = half * half - eigenvalue;
  if (-excess > leastImaginary ** 2 * Math.abs(eigenvalue)) return [{ re: -half || 0, im: Math.sqrt(-excess) }];
  // The slow root comes from their product, since their difference would cancel.
  const fast = -half - (half < 0 ? -1 : 1) * Math.sqrt(Math.max(0, excess));
  return [real(fast ? eigenvalue / fast : 0), real(fast)];
}

/** At critical damping two poles meet, and their residues have no bound. This share more parts them, and costs four digits. */
const BESIDE_CRITICAL = 1e-8;

export function polesOfOscillator(
  damping: number,
  eigenvalue: number,
  loads: readonly number[],
  coordinate = 0,
): Pole[] {
  const isCritical = Math.abs(damping ** 2 / 4 / eigenvalue - 1) < BESIDE_CRITICAL;
  const roots = rootsOfOscillator(isCritical ? damping * (1 + 2 * BESIDE_CRITICAL) : damping, eigenvalue);
  return roots.map((s, at) => ({
    s,
    inputs: loads.map(real),
    coordinates: [coordinate],
    shape: [s.im ? { re: 0, im: -1 / s.im } : real(1 / (s.re - roots[1 - at].re))],
  }));
}

/** Poles this close, as a share of their size, are copies of one. */
const REPEATED = 1e-8;

const dampingAt = ({ damping, dampers }: ModalSystem, i: number, j: number): number =>
  (i === j ? damping[i] : 0) + (dampers?.[i][j] ?? 0);

function eigenpairsOf(matrix: Hessenberg): { s: Complex; vector: ComplexVector }[] {
  let left = matrix.eigenvalues.flatMap((s) =>
    Math.abs(s.im) <= REPEATED * modulus(s) ? real(s.re) : s.im > 0 ? s : [],
  );
  const pairs = [];
  while (left.length) {
    const [s] = left;
    const others = left.filter((other) => modulus(minus(other, s)) > REPEATED * modulus(s));
    for (const vector of matrix.eigenvectors(s, left.length - others.length)) pairs.push({ s, vector });
    left = others;
  }
  return pairs;
}

function coupledPoles(system: ModalSystem, coordinates: readonly number[]): Pole[] {
  const size = coordinates.length;
  const omegas = coordinates.map((i) => Math.sqrt(system.eigenvalues[i]));
  const rows = Array.from({ length: 2 * size }, () => new Float64Array(2 * size));
  for (const [a, i] of coordinates.entries()) {
    rows[a][size + a] = omegas[a];
    rows[size + a][a] = -omegas[a];
    for (const [b, j] of coordinates.entries()) rows[size + a][size + b] = -dampingAt(system, i, j);
  }
  const pairs = eigenpairsOf(new Hessenberg(rows));
  // A vector that is α Re x + β Im x is Re x (α − iβ).
  const columns = pairs.flatMap(({ s, vector }) => (s.im ? [vector.re, vector.im] : [vector.re]));
  const solved = rows.map((_, row) =>
    Float64Array.from([
      ...columns.map((column) => column[row]),
      ...system.loads.map((load) => (row < size ? 0 : load[coordinates[row - size]])),
    ]),
  );
  eliminate(solved);
  let next = 0;
  return pairs.map(({ s, vector }) => {
    const alpha = solved[next++].subarray(2 * size);
    const beta = s.im ? solved[next++].subarray(2 * size) : undefined;
    return {
      s,
      inputs: system.loads.map((_, load) => ({ re: alpha[load], im: -(beta?.[load] ?? 0) })),
      coordinates,
      shape: omegas.map((omega, a) => scaled({ re: vector.re[a], im: vector.im[a] }, 1 / omega)),
    };
  });
}

/** A term of C under this share of its two diagonal ones is the modes' own error. */
const LEAST_COUPLING = 1e-7;

/** In that comparison an undamped coordinate counts as having this share of critical damping. */
const LEAST_DAMPING_RATIO = 1e-3;

export function polesOf(system: ModalSystem): Pole[] {
  const { eigenvalues, dampers, loads } = system;
  const all = [...eigenvalues.keys()];
  const sizes = all.map((i) => Math.abs(dampingAt(system, i, i)) + 2 * LEAST_DAMPING_RATIO * Math.sqrt(eigenvalues[i]));
  const couples = (i: number, j: number): boolean =>
    i !== j && dampingAt(system, i, j) ** 2 > LEAST_COUPLING ** 2 * sizes[i] * sizes[j];
  const coupled = new Set(dampers ? all.filter((i) => all.some((j) => couples(i, j) || couples(j, i))) : []);
  const separate = all.flatMap((i) =>
    coupled.has(i)
      ? []
      : polesOfOscillator(
          dampingAt(system, i, i),
          eigenvalues[i],
          loads.map((load) => load[i]),
          i,
        ),
  );
  return [...separate, ...(coupled.size ? coupledPoles(system, [...coupled]) : [])];
}

const SAMPLED_SHIFTS = 5;

/** The largest ‖(σ² + σC + Λ) q − f‖ / ‖f‖ of the poles' q, with the diagonal scaled to 1, at real σ across the range. */
export function residualOfPoles(system: ModalSystem, poles: readonly Pole[], [least, most]: readonly number[]): number {
  const { eigenvalues, damping, dampers, loads } = system;
  let largest = 0;
  for (let sample = 0; sample < SAMPLED_SHIFTS; sample++) {
    const sigma = least * (most / least) ** (sample / (SAMPLED_SHIFTS - 1));
    const diagonal = eigenvalues.map((eigenvalue, i) => sigma * (sigma + damping[i]) + eigenvalue);
    const squareOf = (forces: Float64Array): number =>
      forces.reduce((sum, force, i) => sum + force ** 2 / (diagonal[i] + sigma * Math.abs(dampers?.[i][i] ?? 0)), 0);
    for (const [load, f] of loads.entries()) {
      const q = new Float64Array(f.length);
      for (const { s, inputs, coordinates, shape } of poles) {
        const z = over(inputs[load], minus(real(sigma), s));
        for (const [at, i] of coordinates.entries()) q[i] += times(shape[at], z).re;
      }
      const rest = f.map((force, i) => diagonal[i] * q[i] + (dampers ? sigma * dot(dampers[i], q) : 0) - force);
      largest = Math.max(largest, Math.sqrt(squareOf(rest) / (squareOf(f) || 1)));
    }
  }
  return largest;
}

/** The poles without their shapes, as the workers take them. */
export interface Roots {
  readonly s: ComplexVector;
  readonly inputs: readonly ComplexVector[];
}

const asVector = (values: readonly Complex[]): ComplexVector => ({
  re: Float64Array.from(values, ({ re }) => re),
  im: Float64Array.from(values, ({ im }) => im),
});

export const rootsOf = (poles: readonly Pole[]): Roots => ({
  s: asVector(poles.map(({ s }) => s)),
  inputs: poles[0].inputs.map((_, load) => asVector(poles.map(({ inputs }) => inputs[load]))),
});

/** The matrix that turns a state into q, q̇ or q̈, as `order` is 0, 1 or 2, with each coordinate times its scale. */
export function coordinatesOfState(
  system: ModalSystem,
  poles: readonly Pole[],
  order: number,
  scales: readonly number[],
): RowMatrix {
  const rows = scales.map(() => ({ index: [] as number[], values: [] as number[] }));
  const add = (i: number, column: number, value: number): void => {
    if (!value) return;
    rows[i].index.push(column);
    rows[i].values.push(value * scales[i]);
  };
  for (const [k, { s, coordinates, shape }] of poles.entries()) {
    const power = [real(1), s, times(s, s)][order];
    for (const [at, i] of coordinates.entries()) {
      const { re, im } = times(shape[at], power);
      add(i, k, re);
      add(i, poles.length + k, -im);
    }
  }
  for (const [load, f] of order === 2 ? system.loads.entries() : [])
    for (const [i, force] of f.entries()) add(i, 2 * poles.length + load, force);
  const start = [0];
  for (const { index } of rows) start.push(start[start.length - 1] + index.length);
  return {
    rows: rows.length,
    columns: 2 * poles.length + system.loads.length,
    start: shareInts(start),
    index: shareInts(rows.flatMap(({ index }) => index)),
    values: shareFloats(rows.flatMap(({ values }) => values)),
  };
}
