/**
 * Unit rigid motions r in the six directions, and their masses rᵀMr. A unit rotation about the axis e through the
 * centre c is e × (p − c) on the translations at p, and 1 on that rotation. Motions form a block, with a row
 * for each equation and a vector for each of DIRECTIONS.
 */

import { blockLength, entryAt, quadraticForms, rowOf, symmetricProduct } from "../../../eigen/blocks/columns.ts";
import { sharedFloats } from "../../../eigen/memory/shared.ts";
import type { SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import type { Warning } from "../../errors.ts";
import { DIRECTIONS, type Dofs, nameEquation, TRANSLATIONS } from "../../formats/content/dofs.ts";

interface Motions {
  readonly block: Float64Array;
  readonly warnings: readonly Warning[];
}

/** Rotations are left out unless every translation that `hasMass` has coordinates. */
export function unitMotions(dofs: Dofs, centre: readonly number[], hasMass: (equation: number) => boolean): Motions {
  const { component, coordinates } = dofs;
  const block = sharedFloats(blockLength(component.length));
  const isUnplaced = (i: number): boolean => coordinates?.subarray(3 * i, 3 * i + 3).some(Number.isNaN) ?? true;
  const unplaced = coordinates?.some(Number.isNaN)
    ? component.findIndex((c, i) => c < TRANSLATIONS && isUnplaced(i) && hasMass(i))
    : -1;
  const turning = unplaced < 0 ? coordinates : undefined;
  for (let i = 0; i < component.length; i++) {
    const c = component[i];
    const row = entryAt(i, 0);
    if (c < (turning ? DIRECTIONS.length : TRANSLATIONS)) block[row + c] = 1;
    if (!turning || c >= TRANSLATIONS) continue;
    const next = (c + 1) % 3;
    const last = (c + 2) % 3;
    block[row + TRANSLATIONS + next] = turning[3 * i + last] - centre[last] || 0;
    block[row + TRANSLATIONS + last] = centre[next] - turning[3 * i + next] || 0;
  }
  if (unplaced < 0) return { block, warnings: [] };
  const message = `rotational masses are left out, because ${nameEquation(unplaced, dofs)} has no coordinates`;
  return { block, warnings: [{ code: "missing-coordinates", message }] };
}

/** rᵀMr for each direction. */
export const massesOf = (mass: SymmetricMatrix, motions: Float64Array): number[] =>
  quadraticForms(mass, motions, DIRECTIONS.length);

/** M r for each direction, as a block. */
export const inertiaLoadsOf = (mass: SymmetricMatrix, motions: Float64Array): Float64Array =>
  symmetricProduct(mass, motions, DIRECTIONS.length);

/** The motions of these equations, with all others at rest. */
export function motionsOfOnly(motions: Float64Array, equations: Int32Array): Float64Array {
  const own = new Float64Array(motions.length);
  for (const i of equations) own.set(rowOf(motions, i), entryAt(i, 0));
  return own;
}
