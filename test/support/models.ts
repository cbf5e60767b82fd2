// Models for the modal driver, made in memory. A model is used up by a run, so each call makes a new one.

import { sharedInts, shareInts } from "../../eigen/memory/shared.ts";
import { significantDigits } from "../../eigen/sparse/precision.ts";
import { DIRECTIONS } from "../../src/formats/content/dofs.ts";
import { dot, fromDense, fromEntries, multiply, norm, zeros } from "./matrices.ts";

const asMatrix = (matrix) => (Array.isArray(matrix) ? fromDense(matrix) : fromEntries(matrix.size, matrix.entries));

/** Matrices are dense, or `{ size, entries }`. `dofs` lists [node, component, x, y, z] per equation. */
export function modelOf(stiffness, mass, { dofs = undefined, fixed = [], digits = 17 } = {}) {
  const nodeLabels = [...new Set(dofs?.map(([node]) => String(node)))];
  return {
    stiffness: asMatrix(stiffness),
    mass: asMatrix(mass),
    dofs: dofs && {
      node: shareInts(dofs.map(([node]) => nodeLabels.indexOf(String(node)))),
      component: Uint8Array.from(dofs, ([, component]) => DIRECTIONS.indexOf(component)),
      nodeLabels,
      coordinates: dofs[0].length > 2 ? Float64Array.from(dofs.flatMap((dof) => dof.slice(2))) : undefined,
    },
    fixed: fixed.length ? shareInts(fixed) : sharedInts(0),
    precision: { stiffness: significantDigits(digits), mass: significantDigits(digits) },
    warnings: [],
    readSeconds: 0,
  };
}

export const unitMass = (size) => ({ size, entries: Array.from({ length: size }, (_, i) => [i, i, 1]) });

export function addSpring(k, i, j, stiffness) {
  k[i][i] += stiffness;
  if (j < 0) return;
  k[j][j] += stiffness;
  k[i][j] -= stiffness;
  k[j][i] -= stiffness;
}

/** Unit springs in a row, held before the first mass unless `free`. */
export function chain(size, free = false) {
  const k = zeros(size);
  for (let i = free ? 1 : 0; i < size; i++) addSpring(k, i, i - 1, 1);
  return k;
}

export const chainEigenvalue = (size, number, free = false) =>
  4 * Math.sin(free ? (Math.PI * (number - 1)) / (2 * size) : (Math.PI * (2 * number - 1)) / (4 * size + 2)) ** 2;

export function blockDiagonal(blocks) {
  const whole = zeros(blocks.reduce((sum, block) => sum + block.length, 0));
  let at = 0;
  for (const block of blocks) {
    for (const [i, row] of block.entries()) whole[at + i].splice(at, row.length, ...row);
    at += block.length;
  }
  return whole;
}

/** How far the shapes are from solving the pair (1 is the limit), and from being M-orthonormal. */
export function checkShapes(stiffness, mass, { result, shape }) {
  const [k, m] = [asMatrix(stiffness), asMatrix(mass)];
  const shapes = result.modes.map((_, index) => shape(index));
  let [residual, drift] = [0, 0];
  for (const [i, x] of shapes.entries()) {
    const [kx, mx] = [multiply(k, x), multiply(m, x)];
    const error = norm(kx.map((entry, row) => entry - result.modes[i].eigenvalue * mx[row]));
    residual = Math.max(residual, error && error / (1e-6 * norm(kx) + 1e-12 * norm(multiply(k, x, true))));
    for (const [j, y] of shapes.slice(0, i + 1).entries())
      drift = Math.max(drift, Math.abs(dot(y, mx) - Number(i === j)));
  }
  return { residual, drift };
}
