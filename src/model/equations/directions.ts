/**
 * Unit rigid motions r in the six directions, and their masses rᵀMr. A unit rotation about the axis e through the
 * centre c is e × (p − c) on the translations at p, and 1 on that rotation. Motions form a block: entry
 * i · BLOCK + d belongs to equation i and DIRECTIONS[d].
 */

import { BLOCK } from "../../../eigen/kernels/layout.ts";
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
  const block = sharedFloats(component.length * BLOCK);
  const isUnplaced = (i: number): boolean => coordinates?.subarray(3 * i, 3 * i + 3).some(Number.isNaN) ?? true;
  const unplaced = coordinates?.some(Number.isNaN)
    ? component.findIndex((c, i) => c < TRANSLATIONS && isUnplaced(i) && hasMass(i))
    : -1;
  const turning = unplaced < 0 ? coordinates : undefined;
  for (let i = 0; i < component.length; i++) {
    const c = component[i];
    if (c < (turning ? DIRECTIONS.length : TRANSLATIONS)) block[i * BLOCK + c] = 1;
    if (!turning || c >= TRANSLATIONS) continue;
    const next = (c + 1) % 3;
    const last = (c + 2) % 3;
    block[i * BLOCK + TRANSLATIONS + next] = turning[3 * i + last] - centre[last] || 0;
    block[i * BLOCK + TRANSLATIONS + last] = centre[next] - turning[3 * i + next] || 0;
  }
  if (unplaced < 0) return { block, warnings: [] };
  const message = `rotational masses are left out, because ${nameEquation(unplaced, dofs)} has no coordinates`;
  return { block, warnings: [{ code: "missing-coordinates", message }] };
}

/** rᵀMr for each direction. */
export function massesOf({ size, start, index, values }: SymmetricMatrix, motions: Float64Array): number[] {
  const masses = new Float64Array(DIRECTIONS.length);
  for (let j = 0; j < size; j++) {
    for (let d = 0; d < masses.length; d++) {
      if (motions[j * BLOCK + d] === 0) continue;
      let sum = 0;
      for (let entry = start[j]; entry < start[j + 1]; entry++) {
        sum += (index[entry] === j ? 1 : 2) * values[entry] * motions[index[entry] * BLOCK + d];
      }
      masses[d] += sum * motions[j * BLOCK + d];
    }
  }
  return [...masses];
}

/** M r for each direction, as a block. */
export function inertiaLoadsOf({ size, start, index, values }: SymmetricMatrix, motions: Float64Array): Float64Array {
  const loads = new Float64Array(size * BLOCK);
  for (let j = 0; j < size; j++) {
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      const i = index[entry];
      const value = values[entry];
      if (value === 0) continue;
      for (let d = 0; d < DIRECTIONS.length; d++) {
        loads[i * BLOCK + d] += value * motions[j * BLOCK + d];
        if (i !== j) loads[j * BLOCK + d] += value * motions[i * BLOCK + d];
      }
    }
  }
  return loads;
}

/** The motions of these equations, with all others at rest. */
export function motionsOfOnly(motions: Float64Array, equations: Int32Array): Float64Array {
  const own = new Float64Array(motions.length);
  for (const i of equations) own.set(motions.subarray(i * BLOCK, (i + 1) * BLOCK), i * BLOCK);
  return own;
}
