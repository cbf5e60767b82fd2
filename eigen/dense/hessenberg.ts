/**
 * The eigenvalues of a real unsymmetric matrix, and chosen eigenvectors: A = Q H Qᵀ by Householder reflections, the
 * double-shift QR steps of Francis on a copy of H, and inverse iteration on H. See Golub and Van Loan, sections 7.4 to
 * 7.6. Matrices are lists of rows.
 */

import { dot, noise } from "../blocks/blocks.ts";
import {
  type Complex,
  type ComplexVector,
  complexVector,
  lengthOf,
  minus,
  normalized,
  over,
  subtractMultiple,
} from "./complex.ts";
import { orthogonalizeComplex } from "./gram-schmidt.ts";

type DenseRows = readonly Float64Array[];

/** An eigenvalue takes about two steps. After every so many without one, an arbitrary shift breaks a cycle. */
const STEPS_PER_EXCEPTION = 10;
const MOST_STEPS = 30 * STEPS_PER_EXCEPTION;

/** Inverse iteration stands this share of the eigenvalue beside it, so that all its copies are magnified alike. */
const BESIDE_EIGENVALUE = 1e-12;
const INVERSE_STEPS = 3;

/** If less than this is left of a vector beside the earlier ones of its eigenvalue, that eigenvalue is defective. */
const LEAST_INDEPENDENT = 1e-5;

function addMultiple(y: Float64Array, factor: number, x: Float64Array, first: number): void {
  for (let i = 0; i < x.length; i++) y[first + i] += factor * x[i];
}

/** row ← (row − weight · sums) (I − 2vvᵀ) on the last columns, in two passes. `sums` starts one column before v. */
function reflectRow(row: Float64Array, weight: number, sums: Float64Array, v: Float64Array): void {
  const first = row.length - v.length;
  let along = 0;
  row[first - 1] -= weight * sums[0];
  for (let j = 0; j < v.length; j++) along += (row[first + j] - weight * sums[j + 1]) * v[j];
  for (let j = 0; j < v.length; j++) row[first + j] -= weight * sums[j + 1] + 2 * along * v[j];
}

/** Makes x the unit vector v whose reflection I − 2vvᵀ clears all of x but its first entry. False if none is needed. */
function toReflection(x: Float64Array): boolean {
  const rest = dot(x.subarray(1), x.subarray(1));
  if (!(rest > 0)) return false;
  x[0] += (x[0] < 0 ? -1 : 1) * Math.sqrt(x[0] * x[0] + rest);
  const length = Math.sqrt(x[0] * x[0] + rest);
  for (let i = 0; i < x.length; i++) x[i] /= length;
  return true;
}

/** In place. Returns the reflections, each of which acts on the last rows. */
function reduce(a: DenseRows): Float64Array[] {
  const reflections: Float64Array[] = [];
  for (let first = 1; first < a.length - 1; first++) {
    const lower = a.slice(first);
    const v = Float64Array.from(lower, (row) => row[first - 1]);
    if (!toReflection(v)) continue;
    const sums = new Float64Array(v.length + 1);
    for (const [i, row] of lower.entries()) addMultiple(sums, v[i], row.subarray(first - 1), 0);
    for (const [i, row] of a.entries()) {
      reflectRow(row, i < first ? 0 : 2 * v[i - first], sums, v);
      if (i > first) row[first - 1] = 0;
    }
    reflections.push(v);
  }
  return reflections;
}

/**
 * One step on the rows and columns from `low` to `high`. Its two shifts are the eigenvalues of a 2 × 2 matrix, which
 * enters by differences, so that a cluster loses no digits.
 */
function francisStep(h: DenseRows, low: number, high: number, [first, last, offProduct]: readonly number[]): void {
  const top = h[low];
  const next = h[low + 1];
  let x = (top[low] - first) * (top[low] - last) - offProduct + top[low + 1] * next[low];
  let y = next[low] * (top[low] - first + (next[low + 1] - last));
  let z = next[low] * h[low + 2][low + 1];
  const spare = new Float64Array(h.length);
  for (let k = low; k < high; k++) {
    const a = h[k];
    const b = h[k + 1];
    const c = k + 2 <= high ? h[k + 2] : spare;
    if (k > low) [x, y, z] = [a[k - 1], b[k - 1], c[k - 1]];
    const length = (x < 0 ? -1 : 1) * Math.hypot(x, y, z);
    if (length === 0) continue;
    // The reflection is I − u wᵀ, with w = (1, wy, wz).
    const ux = 1 + x / length;
    const uy = y / length;
    const uz = z / length;
    const wy = y / (x + length);
    const wz = z / (x + length);
    if (k > low) [a[k - 1], b[k - 1], c[k - 1]] = [-length, 0, 0];
    for (let j = k; j <= high; j++) {
      const along = a[j] + wy * b[j] + wz * c[j];
      a[j] -= along * ux;
      b[j] -= along * uy;
      c[j] -= along * uz;
    }
    const third = Math.min(k + 2, high);
    for (let i = low, last = Math.min(k + 3, high); i <= last; i++) {
      const row = h[i];
      const along = row[k] * ux + row[k + 1] * uy + row[third] * uz;
      row[k] -= along;
      row[k + 1] -= along * wy;
      row[third] -= along * wz;
    }
  }
}

function eigenvaluesOfPair(a: number, b: number, c: number, d: number): Complex[] {
  const half = (a - d) / 2;
  const square = half * half + b * c;
  if (square < 0) return [1, -1].map((sign) => ({ re: d + half, im: sign * Math.sqrt(-square) }));
  const far = half + (half < 0 ? -1 : 1) * Math.sqrt(square);
  return [d + far, far ? d - (b * c) / far : d].map((re) => ({ re, im: 0 }));
}

/** H is overwritten. */
function eigenvaluesOf(h: DenseRows, norm: number): Complex[] {
  const values: Complex[] = [];
  for (let high = h.length - 1, steps = 0; high >= 0; ) {
    let low = high;
    // Inside a cluster the entries under the diagonal are a few rounding errors, and stay so.
    const negligible = Number.EPSILON * norm * (1 + steps);
    while (low > 0 && Math.abs(h[low][low - 1]) > negligible) low--;
    if (low >= high - 1) {
      if (low === high) values.push({ re: h[high][high], im: 0 });
      else values.push(...eigenvaluesOfPair(h[low][low], h[low][high], h[high][low], h[high][high]));
      high = low - 1;
      steps = 0;
      continue;
    }
    if (++steps > MOST_STEPS) throw new Error("the QR iteration on the projected problem does not converge");
    const a = h[high - 1][high - 1];
    const b = h[high - 1][high];
    const c = h[high][high - 1];
    const d = h[high][high];
    const arbitrary = d + (Math.abs(c) + Math.abs(h[high - 1][high - 2])) * noise(steps, 0);
    if (steps % STEPS_PER_EXCEPTION) francisStep(h, low, high, [a, d, b * c]);
    else francisStep(h, low, high, [arbitrary, arbitrary, -c * c]);
  }
  return values;
}

/** Σ xⱼ yⱼ over j > k. */
function productAfter({ re: xr, im: xi }: ComplexVector, { re: yr, im: yi }: ComplexVector, k: number): Complex {
  let re = 0;
  let im = 0;
  for (let j = k + 1; j < xr.length; j++) {
    re += xr[j] * yr[j] - xi[j] * yi[j];
    im += xr[j] * yi[j] + xi[j] * yr[j];
  }
  return { re, im };
}

export class Hessenberg {
  readonly eigenvalues: readonly Complex[];
  private readonly reflections: readonly Float64Array[];
  private readonly norm: number;
  /** The rows of the factor U of H − νI. */
  private readonly upper: ComplexVector[];

  /** The rows become those of H. */
  constructor(private readonly h: DenseRows) {
    this.reflections = reduce(h);
    this.norm = h.reduce((most, row) => Math.max(most, Math.sqrt(dot(row, row))), 0);
    this.eigenvalues = eigenvaluesOf(
      h.map((row) => row.slice()),
      this.norm,
    );
    this.upper = h.map(() => complexVector(h.length));
  }

  /** Independent eigenvectors of A for an eigenvalue with this many copies. */
  eigenvectors({ re, im }: Complex, copies: number): ComplexVector[] {
    const solve = this.factorize({ re: re + BESIDE_EIGENVALUE * Math.hypot(re, im), im });
    const found: ComplexVector[] = [];
    for (let copy = 0; copy < copies; copy++) {
      let x = complexVector(this.h.length);
      x.re.set(x.re.map((_, i) => noise(i, copy)));
      for (let step = 0; step < INVERSE_STEPS; step++) {
        x = normalized(solve(x));
        const rest = { re: x.re.slice(), im: x.im.slice() };
        orthogonalizeComplex(rest, found);
        if (lengthOf(rest) > LEAST_INDEPENDENT) x = normalized(rest);
      }
      found.push(x);
    }
    for (const part of found.flatMap((x) => [x.re, x.im]))
      for (const v of this.reflections.toReversed())
        addMultiple(part, -2 * dot(part.subarray(-v.length), v), v, part.length - v.length);
    return found;
  }

  /** Gaussian elimination, in which only two neighbouring rows compete for each pivot. The solve works in place. */
  private factorize(shift: Complex): (b: ComplexVector) => ComplexVector {
    const { h, upper, norm } = this;
    const entry = (row: ComplexVector, at: number): Complex => ({ re: row.re[at], im: row.im[at] });
    const sizeAt = (row: ComplexVector, at: number): number => Math.abs(row.re[at]) + Math.abs(row.im[at]);
    for (const [i, row] of upper.entries()) {
      row.re.set(h[i]);
      row.re[i] -= shift.re;
      row.im.fill(0)[i] = -shift.im;
    }
    const steps = upper.map((_, k) => {
      const swaps = k + 1 < h.length && sizeAt(upper[k + 1], k) > sizeAt(upper[k], k);
      if (swaps) [upper[k], upper[k + 1]] = [upper[k + 1], upper[k]];
      if (!sizeAt(upper[k], k)) upper[k].re[k] = Number.EPSILON * norm;
      const factor = k + 1 < h.length ? over(entry(upper[k + 1], k), entry(upper[k], k)) : undefined;
      if (factor) subtractMultiple(upper[k + 1], factor, upper[k], k);
      return { swaps, factor };
    });
    return (b) => {
      const { re, im } = b;
      for (const [k, { swaps, factor }] of steps.entries()) {
        if (swaps) [re[k], re[k + 1], im[k], im[k + 1]] = [re[k + 1], re[k], im[k + 1], im[k]];
        if (!factor) break;
        re[k + 1] -= factor.re * re[k] - factor.im * im[k];
        im[k + 1] -= factor.re * im[k] + factor.im * re[k];
      }
      for (let k = h.length - 1; k >= 0; k--) {
        ({ re: re[k], im: im[k] } = over(minus(entry(b, k), productAfter(upper[k], b, k)), entry(upper[k], k)));
      }
      return b;
    };
  }
}
