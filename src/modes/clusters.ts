/**
 * Any orthonormal basis of a cluster of repeated modes is valid, so one is chosen that can be repeated: the first
 * mode takes all of the cluster's share of the first probe, the next all that is left of the second, and so on. The
 * probes are M r for the six directions, then noise that depends on the input's equation numbers alone.
 */

import { type Blocks, coefficients, combine, dot, fillNoise, gram } from "../../eigen/blocks/blocks.ts";
import { rowOf } from "../../eigen/blocks/columns.ts";
import { orthonormalize } from "../../eigen/dense/gram-schmidt.ts";
import { sharedFloats } from "../../eigen/memory/shared.ts";
import type { Team } from "../../eigen/parallel/team.ts";
import type { Fit } from "../../eigen/pencil/residuals.ts";
import type { Pencil } from "../../eigen/sparse/pencil.ts";
import type { Setup } from "../run/prepare.ts";

export const EQUAL_EIGENVALUES = 1e-9;

/** Rounding moves an eigenvalue, and splits a repeated one, by about ε of the terms that cancel in xᵀKx. */
export const roundoffOf = ({ diagonalStiffness, mass }: Fit): number => (Number.EPSILON * diagonalStiffness) / mass;

/** A share of a direction's mass below this is the error of the vectors, which would turn the basis at random. */
const LEAST_MASS_SHARE = 1e-10;

/** A noise probe of which less than this share is new lies too near the earlier ones. */
const LEAST_NEW_SHARE = 1e-8;

export function areRepeated(a: Fit, b: Fit): boolean {
  const rounding = Math.min(roundoffOf(a), roundoffOf(b));
  return Math.abs(b.eigenvalue - a.eigenvalue) <= Math.max(EQUAL_EIGENVALUES * Math.abs(b.eigenvalue), rounding);
}

/** Adds to `axes` what is new in a probe, if its squared length exceeds `least`. */
function addAxis(axes: Float64Array[], probe: Float64Array, least: number): void {
  if (axes.length < probe.length && orthonormalize(probe, axes).length ** 2 > least) axes.push(probe);
}

/** What makes the noise probes independent of units. */
export function probeWeights({ massSize }: Pencil): Float64Array {
  const weights = sharedFloats(massSize.length);
  for (let v = 0; v < weights.length; v++) weights[v] = Math.sqrt(massSize[v]);
  return weights;
}

/** Turns each cluster, a run of columns of `x`, in place. `masses` holds xᵀMx for every column; `noise` is a spare block. */
export function turnClusters(
  team: Team,
  setup: Setup,
  x: Blocks,
  clusters: readonly number[][],
  masses: readonly number[],
  { noise, weights }: { noise: Float64Array; weights: Float64Array },
): void {
  const { size, massive } = setup.problem.pencil;
  const repeated = clusters
    .filter((cluster) => cluster.length > 1)
    .map((columns) => ({ columns, axes: [] as Float64Array[] }));
  const tryProbes = (block: Float64Array, least: (probe: Float64Array, j: number) => number): void => {
    const products = gram(team, x, block, massive);
    for (const { columns, axes } of repeated) {
      const rows = columns.map((column) => rowOf(products, column));
      for (const j of rows[0].keys()) {
        const probe = Float64Array.from(rows, (row, k) => row[j] / Math.sqrt(masses[columns[k]]));
        addAxis(axes, probe, least(probe, j));
      }
    }
  };
  const { loads } = setup;
  if (loads)
    tryProbes(loads.block, (_, d) => (loads.unheldMass[d] > 0 ? LEAST_MASS_SHARE * loads.unheldMass[d] : Infinity));
  // Vectors that are not independent never fill their cluster; those stay as they are, for verification to see.
  for (
    let stream = 0;
    stream <= x.count && repeated.some(({ columns, axes }) => axes.length < columns.length);
    stream++
  ) {
    fillNoise(team, noise, weights, setup.inputOf, -1 - stream, massive);
    tryProbes(noise, (probe) => LEAST_NEW_SHARE * dot(probe, probe));
  }

  const mixtures = masses.map((_, column) => Float64Array.from({ length: column + 1 }, (_, i) => Number(i === column)));
  for (const { columns, axes } of repeated.filter((cluster) => cluster.axes.length === cluster.columns.length)) {
    columns.forEach((column, k) => {
      mixtures[column] = new Float64Array(columns[0] + columns.length);
      mixtures[column].set(
        axes[k].map((entry, i) => entry / Math.sqrt(masses[columns[i]])),
        columns[0],
      );
    });
  }
  combine(team, x, coefficients(mixtures, x.count), x, size);
}
