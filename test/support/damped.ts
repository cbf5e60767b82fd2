// Seeded damped problems, and dense oracles for them. The oracles see a problem without its multipliers.

import { EigenvalueDecomposition, inverse, Matrix, solve } from "ml-matrix";
import { expect } from "vitest";
import { diagonal, zeros } from "./matrices.ts";
import { addSpring } from "./models.ts";

export function whole(dense) {
  const entries = dense.flatMap((row, i) => row.flatMap((value, j) => (value ? [[i, j, value]] : [])));
  const [rows, columns, values] = [0, 1, 2].map((field) => entries.map((entry) => entry[field]));
  return { size: dense.length, rows, columns, values };
}

export const TURN = 2 * Math.PI;
export const near = (value, digits = 7) => expect.closeTo(value, digits - Math.log10(Math.abs(value) || 1));
export const ones = (size) => new Array(size).fill(1);
export const rootsOf = ({ result }) => result.modes.map(({ root }) => [root.real, root.imaginary]);
export const modelOf = (k, masses, more = {}) => ({
  stiffness: whole(k),
  mass: whole(diagonal(masses)),
  digits: "exact",
  supports: "keep",
  ...more,
});

/** Each root to a share of its size. */
export function expectRoots(solution, wanted, about = "") {
  expect(solution.result.verification.failures, about).toEqual([]);
  const closeTo = (root) => root.map((part) => expect.closeTo(part, 6 - Math.log10(Math.hypot(...root) || 1)));
  expect(rootsOf(solution), about).toEqual(wanted.map(closeTo));
}

/** A net of springs and masses with dashpots. `tie` joins two of its equations by a multiplier. */
export function drawDamped(random, size) {
  const traits = {
    dampers: random.pick(["light", "heavy", "heavy", "spread", "gyroscopic"]),
    free: random.chance(0.25),
    massless: random.chance(0.3),
    tied: random.chance(0.3),
  };
  const [k, m, c] = [zeros(size), zeros(size), zeros(size)];
  const value = () => 10 ** (random() - 0.5);
  for (let i = traits.free ? 1 : 0; i < size; i++) {
    const other = random.chance(0.8) || i < 2 ? i - 1 : random.int(0, i - 1);
    addSpring(k, i, other, 1e4 * value());
    if (traits.dampers === "spread") addSpring(c, i, other, 3 * random());
  }
  for (let i = 0; i < size; i++) m[i][i] = traits.massless && i % 3 === 1 ? 0 : value();
  const massive = [...m.keys()].filter((i) => m[i][i]);
  for (let damper = random.int(1, 12); damper > 0; damper--) {
    const [i, j] = [random.int(0, size - 1), random.pick([-1, random.int(0, size - 1)])];
    if (i !== j) addSpring(c, i, j, (traits.dampers === "heavy" ? 10 ** (1 + 3 * random()) : 2) * value());
  }
  for (let at = 1; traits.dampers === "gyroscopic" && at < massive.length; at += 2) {
    const [i, j, spin] = [massive[at], massive[at - 1], 10 * value()];
    [c[i][j], c[j][i]] = [c[i][j] + spin, c[j][i] - spin];
  }
  if (!traits.tied) return { traits, given: { k, m, c }, plain: { k, m, c } };
  const [a, last] = [random.int(0, size - 3), size - 1];
  const bordered = (matrix, weight) => {
    const border = matrix.map((_, i) => weight * (Number(i === a) - Number(i === last)));
    return [...matrix.map((row, i) => [...row, border[i]]), [...border, 0]];
  };
  const merged = (matrix) =>
    matrix.slice(0, last).map((row, i) => {
      const sum = row.map((entry, j) => entry + (i === a ? matrix[last][j] : 0));
      return sum.slice(0, last).with(a, sum[a] + sum[last]);
    });
  return {
    traits,
    given: { k: bordered(k, 1e3), m: bordered(m, 0), c: bordered(c, 0) },
    plain: { k: merged(k), m: merged(m), c: merged(c) },
    tie: a,
  };
}

/** The finite roots with Im s ≥ 0 as [re, im], by size. `tau` is a shift about as large as the lowest. */
export function denseRoots({ k, m, c }, tau) {
  const [K, M, C] = [k, m, c].map((matrix) => new Matrix(matrix));
  const q = inverse(Matrix.add(K, Matrix.mul(C, tau)).add(Matrix.mul(M, tau * tau)));
  const size = k.length;
  const companion = Matrix.zeros(2 * size, 2 * size)
    .setSubMatrix(q.mmul(Matrix.mul(M, 2 * tau).add(C)).mul(-tau), 0, 0)
    .setSubMatrix(q.mmul(M).mul(-tau * tau), 0, size)
    .setSubMatrix(Matrix.eye(size), size, 0);
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(companion);
  return realEigenvalues
    .map((re, at) => [re, imaginaryEigenvalues[at]])
    .filter(([re, im]) => im <= 0 && Math.hypot(re, im) > 1e-5)
    .map(([re, im]) => [tau + (tau * re) / (re * re + im * im), (-tau * im) / (re * re + im * im)])
    .sort((a, b) => Math.hypot(...a) - Math.hypot(...b));
}

/** The real parts and then the imaginary parts of ((1 + iη) K + iωC − ω²M)⁻¹ f. */
export function denseResponse({ k, m, c }, omega, f, lossFactor = 0) {
  const re = k.map((row, i) => row.map((entry, j) => entry - omega * omega * m[i][j]));
  const im = k.map((row, i) => row.map((entry, j) => lossFactor * entry + omega * c[i][j]));
  const rows = [
    ...re.map((row, i) => [...row, ...im[i].map((entry) => -entry)]),
    ...im.map((row, i) => [...row, ...re[i]]),
  ];
  return solve(new Matrix(rows), Matrix.columnVector([...f, ...f.map(() => 0)])).to1DArray();
}
