/**
 * The generalized Jacobi method for A q = θ B q, with A symmetric and B definite, both n × n by rows. Each step
 * zeroes one pair of entries in both matrices with a transformation that has 1 on its diagonal, α at (i, j) and γ at
 * (j, i). It is quick where both are nearly diagonal, as they are from one subspace iteration to the next.
 */

/** Convergence is quadratic, and takes some ten sweeps from a full matrix. */
const MOST_SWEEPS = 40;

/** (x, y) ← (x + γ y, y + α x), for the two rows or columns of `a` that start at `first` and `second`. */
function mix(a: Float64Array, first: number, second: number, step: number, n: number, alpha: number, gamma: number) {
  for (let k = 0; k < n * step; k += step) {
    const held = a[first + k];
    a[first + k] += gamma * a[second + k];
    a[second + k] += alpha * held;
  }
}

/** Destroys A and B. Row k of `vectors` is the eigenvector of `values[k]`, with qᵀ B q = 1. */
export function generalizedJacobi(
  a: Float64Array,
  b: Float64Array,
  n: number,
): { values: Float64Array; vectors: Float64Array } {
  const vectors = new Float64Array(n * n).map((_, at) => Number(at % (n + 1) === 0));
  for (let sweep = 0, changed = true; changed && sweep < MOST_SWEEPS; sweep++) {
    changed = false;
    for (let i = 0; i < n; i++) {
      for (let j = i + 1; j < n; j++) {
        const ii = i * (n + 1);
        const jj = j * (n + 1);
        const ij = i * n + j;
        // In the basis that makes B's 2 × 2 block the identity, A's block is [p r; r s].
        const unitI = Math.sqrt(b[ii]);
        const unitJ = Math.sqrt(b[jj]);
        const overlap = b[ij] / (unitI * unitJ);
        const p = a[ii] / b[ii];
        const coupling = a[ij] / (unitI * unitJ);
        const own = a[jj] / b[jj];
        const negligible = Number.EPSILON * Math.max(Math.abs(p), Math.abs(own));
        if (Math.abs(overlap) <= Number.EPSILON && Math.abs(coupling) <= negligible) continue;
        const height = Math.sqrt(1 - overlap ** 2);
        const r = (coupling - overlap * p) / height;
        const s = (own - 2 * overlap * coupling + overlap ** 2 * p) / height ** 2;
        const half = (s - p) / 2;
        const tangent = r === 0 ? 0 : r / (half + (half < 0 ? -1 : 1) * Math.hypot(half, r));
        const gamma = ((-tangent / (height + tangent * overlap)) * unitI) / unitJ;
        const alpha = ((tangent * height - overlap) * unitJ) / unitI;
        for (const matrix of [a, b]) {
          mix(matrix, i * n, j * n, 1, n, alpha, gamma);
          mix(matrix, i, j, n, n, alpha, gamma);
          matrix[ij] = matrix[j * n + i] = 0;
        }
        mix(vectors, i * n, j * n, 1, n, alpha, gamma);
        changed = true;
      }
    }
    normalize(a, b, vectors, n);
  }
  return { values: Float64Array.from({ length: n }, (_, k) => a[k * (n + 1)]), vectors };
}

/** Brings B's diagonal back to 1, which the steps make grow. */
function normalize(a: Float64Array, b: Float64Array, vectors: Float64Array, n: number): void {
  const scale = Float64Array.from({ length: n }, (_, k) => 1 / Math.sqrt(b[k * (n + 1)]));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      a[i * n + j] *= scale[i] * scale[j];
      b[i * n + j] *= scale[i] * scale[j];
      vectors[i * n + j] *= scale[i];
    }
  }
}
