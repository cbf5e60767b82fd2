/** The mass that can move in each direction, where constraints tie equations to each other. */

import { dots } from "../../eigen/blocks/blocks.ts";
import { blockLength } from "../../eigen/blocks/columns.ts";
import { allocate, release } from "../../eigen/memory/allocate.ts";
import type { ShiftedPencil } from "../../eigen/pencil/shifted-pencil.ts";
import { DIRECTIONS } from "../formats/content/dofs.ts";
import type { Setup } from "../run/prepare.ts";

/** Far enough above the modes that carry the mass to miss a share of about its inverse, and no further, for rounding. */
const FREE_MASS_SHIFT = 1e8;

/** A share of the mass below this is the error of that shift: nothing moves in that direction. */
const LEAST_FREE_SHARE = 100 / FREE_MASS_SHIFT;

/** The mass that can move is the sum over all modes of (xᵀMr)², which is the limit of γ (Mr)ᵀ (K + γM)⁻¹ (Mr). */
export function measureFreeMass(shifted: ShiftedPencil, { loads }: Setup): readonly number[] {
  if (!loads?.tied) return loads?.unheldMass ?? [];
  const { team, pencil } = shifted;
  const far = FREE_MASS_SHIFT * pencil.typicalEigenvalue;
  const response = allocate(team.kernels, blockLength(pencil.size));
  shifted.inertiaAt(-far, true);
  shifted.solve(loads.block, response, pencil.massive);
  const products = dots(team, loads.block, response, pencil.massive);
  release(team.kernels, response);
  return DIRECTIONS.map((_, d) => far * products[d]).map((mass, d) =>
    mass > LEAST_FREE_SHARE * loads.unheldMass[d] ? mass : 0,
  );
}
