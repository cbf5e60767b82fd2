/**
 * Modified Gram-Schmidt on single vectors, in place and on the calling thread: x ← x − ⟨q, x⟩ q for each q of an
 * orthonormal basis in turn. Tall blocks go by Cholesky QR (methods/basis.ts), and the Krylov solvers by the kernels.
 */

import { dot } from "../blocks/blocks.ts";
import { type Complex, type ComplexVector, inner, subtractMultiple } from "./complex.ts";

/**
 * Turns x into a unit vector orthogonal to the basis, unless nothing is left of it. What it was is Σ componentsₖ qₖ plus
 * `length` times what it is now. A second pass repairs what cancellation left of the first.
 */
export function orthonormalize(x: Float64Array, basis: readonly Float64Array[], passes = 2, innerProduct = dot) {
  const components = basis.map(() => 0);
  for (let pass = 0; pass < passes; pass++) {
    for (const [k, q] of basis.entries()) {
      const along = innerProduct(q, x);
      for (let i = 0; i < x.length; i++) x[i] -= along * q[i];
      components[k] += along;
    }
  }
  const length = Math.sqrt(innerProduct(x, x));
  if (length > 0) for (let i = 0; i < x.length; i++) x[i] /= length;
  return { length, components };
}

/** One pass for a complex vector, which is not scaled. Returns the components that it took out. */
export function orthogonalizeComplex(x: ComplexVector, basis: readonly ComplexVector[]): Complex[] {
  return basis.map((q) => {
    const along = inner(q, x);
    subtractMultiple(x, along, q);
    return along;
  });
}

/**
 * Subspace iteration, X ← Op X orthonormalized, outside the span of `locked`. With the inverse of a stiffness as Op it
 * finds the softest motions. `apply` overwrites the vectors. Returns by how much each grew in the last step.
 */
export function iterateSubspace(
  vectors: readonly Float64Array[],
  steps: number,
  apply: () => void,
  { locked = [] as readonly Float64Array[], innerProduct = dot } = {},
): number[] {
  let growth: number[] = [];
  for (let step = 0; step < steps; step++) {
    apply();
    growth = vectors.map((x, j) => orthonormalize(x, [...locked, ...vectors.slice(0, j)], 2, innerProduct).length);
  }
  return growth;
}
