/**
 * A = Q Λ Qᵀ for a dense symmetric matrix: Householder reduction to tridiagonal form, then implicit QR steps with
 * Wilkinson's shift. A is n × n by rows, of which the upper triangle is used. z is n × kept by rows; it starts as the
 * last `kept` columns of the identity and takes every transformation from the left, so it ends as those columns of Qᵀ.
 */

import type { Kernels } from "../kernels.ts";

/** In a matrix scaled to 1, a column whose squared length is below this needs no reflection, and could underflow. */
const NEGLIGIBLE_SQUARE = Number.EPSILON ** 3;

/** QR takes two or three steps per eigenvalue; this many means that it has failed. */
const MOST_STEPS_PER_EIGENVALUE = 60;

function addScaled(y: Float64Array, yAt: number, factor: number, x: Float64Array, xAt: number, n: number): void {
  for (let i = 0; i < n; i++) y[yAt + i] += factor * x[xAt + i];
}

function dot(x: Float64Array, xAt: number, y: Float64Array, yAt: number, n: number): number {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += x[xAt + i] * y[yAt + i];
  return sum;
}

const withSignOf = (size: number, other: number): number => (other < 0 ? -size : size);

function tridiagonalize(
  n: number,
  a: Float64Array,
  diagonal: Float64Array,
  off: Float64Array,
  z: Float64Array,
  kept: number,
): void {
  const p = new Float64Array(n);
  for (let j = 0; j < n; j++) {
    const m = n - j - 1;
    const v = j * n + j + 1; // the reflection I − β v vᵀ is built in place, in the rest of row j
    const rest = v + n;
    diagonal[j] = a[j * n + j];
    off[j] = m ? a[v] : 0;
    const tail = dot(a, v + 1, a, v + 1, m - 1);
    if (tail < NEGLIGIBLE_SQUARE) continue;
    off[j] = -withSignOf(Math.sqrt(tail + a[v] ** 2), a[v]);
    a[v] -= off[j];
    const beta = 2 / (tail + a[v] ** 2);
    p.fill(0);
    for (let i = 0; i < m; i++) {
      const upper = rest + i * n + i; // p = β A v
      p[i] += beta * dot(a, upper, a, v + i, m - i);
      addScaled(p, i + 1, beta * a[v + i], a, upper + 1, m - i - 1);
    }
    addScaled(p, 0, (-beta / 2) * dot(p, 0, a, v, m), a, v, m);
    for (let i = 0; i < m; i++) {
      addScaled(a, rest + i * n + i, -a[v + i], p, i, m - i); // A −= v pᵀ + p vᵀ
      addScaled(a, rest + i * n + i, -p[i], a, v + i, m - i);
    }
    p.fill(0);
    for (let i = 0; i < m; i++) addScaled(p, 0, a[v + i], z, (j + 1 + i) * kept, kept);
    for (let i = 0; i < m; i++) addScaled(z, (j + 1 + i) * kept, -beta * a[v + i], p, 0, kept);
  }
}

/** One implicit QR step on rows `first` to `last` of the tridiagonal matrix (d, e), by chasing a bulge down. */
export function chaseBulge(
  d: Float64Array,
  e: Float64Array,
  first: number,
  last: number,
  shift: number,
  z: Float64Array,
  kept: number,
): void {
  let x = d[first] - shift;
  let bulge = e[first];
  for (let k = first; k < last; k++) {
    const r = Math.sqrt(x * x + bulge * bulge);
    const c = r ? x / r : 1;
    const s = r ? bulge / r : 0;
    const mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    if (k > first) e[k - 1] = r;
    d[k] += s * mixed;
    d[k + 1] -= s * mixed;
    e[k] = c * mixed - e[k];
    x = e[k];
    if (k + 1 < last) {
      bulge = s * e[k + 1];
      e[k + 1] *= c;
    }
    for (let i = k * kept; i < (k + 1) * kept; i++) {
      const upper = z[i];
      z[i] = c * upper + s * z[i + kept];
      z[i + kept] = c * z[i + kept] - s * upper;
    }
  }
}

/** The eigenvalues of the tridiagonal matrix (d, e) take the place of d. False if they do not converge. */
export function diagonalize(n: number, d: Float64Array, e: Float64Array, z: Float64Array, kept: number): boolean {
  const couples = (k: number): boolean =>
    Math.abs(e[k]) > (Number.EPSILON / 2) * (Math.abs(d[k]) + Math.abs(d[k + 1]) + Number.EPSILON);
  let stepsLeft = MOST_STEPS_PER_EIGENVALUE * n;
  for (let last = n - 1; last > 0; ) {
    let first = last;
    while (first > 0 && couples(first - 1)) first--;
    if (first === last) {
      last--;
      continue;
    }
    if (stepsLeft-- === 0) return false;
    const half = (d[last - 1] - d[last]) / 2;
    const square = e[last - 1] ** 2;
    const wilkinson = d[last] - square / (half + withSignOf(Math.sqrt(half * half + square), half));
    chaseBulge(d, e, first, last, wilkinson, z, kept);
  }
  return true;
}

export const symmetricEigen: Kernels["symmetricEigen"] = (n, a, values, z, kept) => {
  let scale = Number.MIN_VALUE;
  for (let i = 0; i < n; i++) for (let j = i; j < n; j++) scale = Math.max(scale, Math.abs(a[i * n + j]));
  if (!Number.isFinite(scale)) return false;
  for (let i = 0; i < n; i++) for (let j = i; j < n; j++) a[i * n + j] /= scale;
  z.fill(0, 0, n * kept);
  for (let r = 0; r < kept; r++) z[(n - kept + r) * kept + r] = 1;
  const off = new Float64Array(n);
  tridiagonalize(n, a, values, off, z, kept);
  const converged = diagonalize(n, values, off, z, kept);
  for (let i = 0; i < n; i++) values[i] *= scale;
  return converged;
};

export const reflectRows: Kernels["reflectRows"] = (a, ld, size, from, to, lastRow, nextRow, q, p, pAt) => {
  const u = a.subarray(lastRow * ld);
  const v = a.subarray(nextRow * ld);
  for (let i = from; i < to; i++) {
    addScaled(a, i * ld + i, -u[i], q, i, size - i);
    addScaled(a, i * ld + i, -q[i], u, i, size - i);
    p[pAt + i] += dot(a, i * ld + i, v, i, size - i);
    addScaled(p, pAt + i + 1, v[i], a, i * ld + i + 1, size - i - 1);
  }
};
