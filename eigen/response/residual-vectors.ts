/**
 * The modes that are left out follow their loads nearly statically. Their static responses ψ = K⁻¹(f − M Φ Φᵀf) are made
 * orthogonal in K and M, and then serve as further modes (Dickens, Nakagawa and Wittbrodt, 1997).
 */

import { dot } from "../blocks/blocks.ts";
import { products } from "../blocks/columns.ts";
import { orthonormalize } from "../dense/gram-schmidt.ts";
import { sharedFloats } from "../memory/shared.ts";
import { generalizedJacobi } from "../methods/jacobi.ts";
import type { Team } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";

export interface StaticResponse {
  readonly displacement: Float64Array;
  readonly load: Float64Array;
  /** fᵀK⁻¹f of the part of the whole load that the modes hold. */
  readonly modalWork: number;
}

/** A response with less of its load's work than this is the rounding of one that the modes hold whole. */
const LEAST_WORK = 1e-16;

/** What is left of a response beside the others must stand this far above the error of a solve. */
const LEAST_INDEPENDENT = 1e-5;

/**
 * A vector on massless equations has no finite eigenvalue. It gets this many times that of the highest mode, at which it
 * still follows its load, and the dense problem with dampers keeps its digits.
 */
const MASSLESS_RATIO = 1e6;

export interface ResidualVector {
  /** Of unit mass. */
  readonly vector: Float64Array;
  readonly eigenvalue: number;
  readonly isMassless: boolean;
}

export function residualVectors(
  team: Team,
  mass: RowMatrix,
  responses: readonly StaticResponse[],
  highest: number,
): ResidualVector[] {
  const size = mass.columns;
  // Each vector has its load after it, so that the product in K needs no product with K, which would cancel.
  const inStiffness = (x: Float64Array, y: Float64Array): number => dot(x.subarray(0, size), y.subarray(size));
  const pairs: Float64Array[] = [];
  for (const { displacement, load, modalWork } of responses) {
    const pair = new Float64Array(2 * size);
    pair.set(displacement);
    pair.set(load, size);
    const work = inStiffness(pair, pair);
    if (!(work > LEAST_WORK * modalWork)) continue;
    if (orthonormalize(pair, pairs, 2, inStiffness).length > LEAST_INDEPENDENT * Math.sqrt(work)) pairs.push(pair);
  }
  const count = pairs.length;
  const basis = pairs.map((pair) => pair.subarray(0, size));
  const inertias = products(team, mass, basis, size);
  const masses = Float64Array.from(
    basis.flatMap((x, i) => inertias.map((y, j) => (i < j ? dot(x, y) : dot(basis[j], inertias[i])))),
  );
  const identity = masses.map((_, at) => Number(at % (count + 1) === 0));
  const { values, vectors } = generalizedJacobi(masses, identity, count);
  return Array.from(values, (inverse, k) => {
    const isMassless = !(inverse * MASSLESS_RATIO * highest > 1);
    const eigenvalue = isMassless ? MASSLESS_RATIO * highest : 1 / inverse;
    const vector = sharedFloats(size);
    for (const [j, x] of basis.entries()) {
      const weight = vectors[k * count + j] * Math.sqrt(eigenvalue);
      for (let v = 0; v < size; v++) vector[v] += weight * x[v];
    }
    return { vector, eigenvalue, isMassless };
  });
}
