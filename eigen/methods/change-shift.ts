/**
 * Carries a Krylov relation from one shift to the next, as in the rational Krylov method of Ruhe. With k Ritz vectors Y,
 * the block Q after them, V̄ = [Y Q], and Ī the (k + BLOCK) × k identity,
 *
 *     Op₁ Y = V̄ T̄₁    gives    Op₂ V̄ (Ī − δ T̄₁) = V̄ T̄₁,    δ = σ₂ − σ₁.
 *
 * So if Ī − δ T̄₁ = U [R; 0] with U orthogonal, V̄ U is a Krylov basis at σ₂, with T̄₂ = Uᵀ T̄₁ R⁻¹. It takes no solve.
 * Matrices are lists of rows.
 */

import { BLOCK } from "../kernels/layout.ts";

/** The Ritz pairs that a run left unconverged: T̄₁ is diag(theta) over the couplings, one of BLOCK entries per pair. */
export interface Unconverged {
  readonly shift: number;
  readonly theta: readonly number[];
  readonly couplings: readonly Float64Array[];
}

export interface CarriedRelation {
  /** Row i holds the weights on V̄ of the new vector i. */
  readonly mixture: readonly Float64Array[];
  readonly t: readonly Float64Array[];
}

/** A pivot of R is about (σ₂ − λ) / δ for the pair nearest to σ₂, and rounding errors grow by its inverse. */
const LEAST_PIVOT = 1e-5;

/** Applies the reflection I − 2 v vᵀ / vᵀv to these rows. */
function reflect(rows: readonly Float64Array[], v: readonly number[], sums: Float64Array): void {
  const factor = 2 / v.reduce((sum, entry) => sum + entry * entry, 0);
  sums.fill(0);
  for (const [i, row] of rows.entries()) for (let j = 0, own = v[i]; j < row.length; j++) sums[j] += own * row[j];
  for (const [i, row] of rows.entries())
    for (let j = 0, own = factor * v[i]; j < row.length; j++) row[j] -= own * sums[j];
}

/** row ← row R⁻¹ */
function divideByTriangle(row: Float64Array, r: readonly Float64Array[]): void {
  for (let i = 0; i < row.length; i++) {
    const solved = row[i] / r[i][i];
    const ofR = r[i];
    row[i] = solved;
    for (let j = i + 1; j < row.length; j++) row[j] -= solved * ofR[j];
  }
}

/** Undefined if the new shift lies too near one of the pairs. */
export function changeShift({ shift, theta, couplings }: Unconverged, newShift: number): CarriedRelation | undefined {
  const size = theta.length;
  const matrix = (columns: number, entry: (i: number, j: number) => number): Float64Array[] =>
    Array.from({ length: size + BLOCK }, (_, i) => new Float64Array(columns).map((_, j) => entry(i, j)));
  const t = matrix(size, (i, j) => (i >= size ? couplings[j][i - size] : i === j ? theta[j] : 0));
  const r = matrix(size, (i, j) => Number(i === j) - (newShift - shift) * t[i][j]);
  const mixture = matrix(size + BLOCK, (i, j) => Number(i === j));
  const sums = new Float64Array(size + BLOCK);
  for (let j = 0; j < size; j++) {
    // Under its diagonal, a column has entries in the last BLOCK rows alone.
    const involved = (rows: readonly Float64Array[]): Float64Array[] => [rows[j], ...rows.slice(size)];
    const v = involved(r).map((row) => row[j]);
    v[0] += (v[0] < 0 ? -1 : 1) * Math.hypot(...v);
    for (const rows of [r, t, mixture]) reflect(involved(rows), v, sums);
  }
  if (!theta.every((_, j) => Math.abs(r[j][j]) >= LEAST_PIVOT)) return undefined;
  for (const row of t) divideByTriangle(row, r);
  return { mixture, t };
}
