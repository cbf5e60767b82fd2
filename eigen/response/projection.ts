/**
 * What a response needs of whole modes. With the loads F as one block, mode x of mass m takes part by Γ = xᵀF / m. The
 * modes together follow the motion Σ x Γ, and each gives the quantities Q x, for a sparse matrix Q.
 */

import { asBlocks, combine, gram, multiply, pack, unpack } from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";
import { allocate, release } from "../memory/allocate.ts";
import { sharedFloats } from "../memory/shared.ts";
import type { Job } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";

export interface ModalProjection {
  readonly vectors: readonly Float64Array[];
  readonly masses: readonly number[];
  readonly loads: Float64Array;
  readonly quantities: RowMatrix;
  /** One for each vector, which takes its Q x. */
  readonly values: readonly Float64Array[];
  /** A block from which x Γ is subtracted. M times what is left of a ground motion is the missing mass (NRC 2012). */
  readonly remainder?: Float64Array;
}

/** Returns Γ: BLOCK numbers for each vector. */
export const projectJob: Job<ModalProjection, Float64Array> = {
  module: import.meta.url,
  name: "projectJob",
  run({ vectors, masses, loads, quantities, values, remainder }, team) {
    const rows = quantities.columns;
    const x = asBlocks(allocate(team.kernels, rows * BLOCK));
    const y = asBlocks(sharedFloats(quantities.rows * BLOCK));
    const factors = new Float64Array((vectors.length + BLOCK) * BLOCK);
    for (let first = 0; first < vectors.length; first += BLOCK) {
      pack(team, vectors.slice(first, first + BLOCK), x, rows);
      const own = gram(team, x, loads, rows).map(
        (product, at) => product / (masses[first + Math.floor(at / BLOCK)] ?? 1),
      );
      factors.set(own, first * BLOCK);
      if (remainder) combine(team, x, own, asBlocks(remainder), rows, true);
      multiply(team, quantities, x.data, y.data, quantities.rows);
      unpack(team, y, values.slice(first, first + BLOCK), quantities.rows);
    }
    release(team.kernels, x.data);
    return factors.subarray(0, vectors.length * BLOCK);
  },
};
