// Seeded matrices and dense oracles for tests. A dense matrix is an array of rows.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { shareFloats, shareInts } from "../../eigen/memory/shared.ts";

/** A generator of numbers in [0, 1), with helpers on it. */
export function seeded(seed) {
  let state = (Math.imul(seed, 0x9e3779b1) ^ 0x5bd1e995) >>> 0 || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (Math.imul(state, 0x2545f491) >>> 0) / 2 ** 32;
  };
  next.signed = () => 2 * next() - 1;
  next.int = (low, high) => low + Math.floor(next() * (high - low + 1));
  next.pick = (list) => list[next.int(0, list.length - 1)];
  next.chance = (probability) => next() < probability;
  return next;
}

export const zeros = (rows, columns = rows) => Array.from({ length: rows }, () => new Array(columns).fill(0));

export const diagonal = (entries) => entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));

/** The lower triangle of the sum of entries [i, j, value], from either triangle. */
export function fromEntries(size, entries) {
  const columns = Array.from({ length: size }, () => new Map());
  for (const [i, j, value] of entries) {
    const [row, column] = [Math.max(i, j), columns[Math.min(i, j)]];
    column.set(row, (column.get(row) ?? 0) + value);
  }
  const sorted = columns.map((column) => [...column].sort((a, b) => a[0] - b[0]));
  const start = [0];
  for (const column of sorted) start.push(start.at(-1) + column.length);
  const flat = sorted.flat();
  return {
    size,
    start: shareInts(start),
    index: shareInts(flat.map((e) => e[0])),
    values: shareFloats(flat.map((e) => e[1])),
  };
}

export function fromDense(dense) {
  const entries = [];
  for (const [i, row] of dense.entries()) for (let j = 0; j <= i; j++) if (row[j] !== 0) entries.push([i, j, row[j]]);
  return fromEntries(dense.length, entries);
}

export function multiply({ size, start, index, values }, x, absolute = false) {
  const y = new Float64Array(size);
  const term = absolute ? Math.abs : (value) => value;
  for (let j = 0; j < size; j++) {
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      y[index[entry]] += term(values[entry] * x[j]);
      if (index[entry] !== j) y[j] += term(values[entry] * x[index[entry]]);
    }
  }
  return y;
}

export const dot = (x, y) => x.reduce((sum, entry, i) => sum + entry * y[i], 0);
export const norm = (x) => Math.sqrt(dot(x, x));

export function denseEigenvalues(dense) {
  return new EigenvalueDecomposition(new Matrix(dense), { assumeSymmetric: true }).realEigenvalues.sort(
    (a, b) => a - b,
  );
}

/** The entries of the Laplacian of a box of points with fixed surroundings, and its eigenvalues in closed form. */
export function boxLaplacian(...sides) {
  const size = sides.reduce((product, side) => product * side);
  const entries = [];
  const eigenvalues = [];
  for (let i = 0; i < size; i++) {
    let [stride, eigenvalue] = [1, 0];
    entries.push([i, i, 2 * sides.length]);
    for (const side of sides) {
      const place = Math.floor(i / stride) % side;
      if (place > 0) entries.push([i, i - stride, -1]);
      eigenvalue += 4 * Math.sin((Math.PI * (place + 1)) / (2 * side + 2)) ** 2;
      stride *= side;
    }
    eigenvalues.push(eigenvalue);
  }
  return { size, entries, eigenvalues: eigenvalues.sort((a, b) => a - b) };
}
