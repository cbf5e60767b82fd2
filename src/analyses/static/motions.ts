/** Rigid motions by equation: the near null space of multigrid, and the weights that sum forces to a resultant. */

import { sharedFloats } from "../../../eigen/memory/shared.ts";
import { DIRECTIONS, type Dofs, TRANSLATIONS } from "../../formats/content/dofs.ts";

/**
 * A unit motion along or about an axis through `centre`, where `direction` is a position in DIRECTIONS. A node whose
 * place is unknown counts as lying at the centre.
 */
export function rigidMotion({ component, coordinates }: Dofs, direction: number, centre = [0, 0, 0]): Float64Array {
  const motion = sharedFloats(component.length);
  const axis = direction - TRANSLATIONS;
  component.forEach((own, equation) => {
    if (own === direction) motion[equation] = 1;
    if (!coordinates || axis < 0 || axis >= TRANSLATIONS || own >= TRANSLATIONS || own === axis) return;
    const arm = TRANSLATIONS - axis - own;
    const sign = own === (axis + 1) % TRANSLATIONS ? -1 : 1;
    motion[equation] = sign * (coordinates[3 * equation + arm] - centre[arm]) || 0;
  });
  return motion;
}

/** The six rigid motions, and a constant on the equations of any other component. */
export function nearNullMotions(dofs: Dofs): Float64Array[] {
  // About a point of the model, a rotation differs most from the translations.
  const placed = dofs.coordinates?.findIndex(Number.isFinite) ?? -1;
  const centre = placed < 0 ? undefined : [...(dofs.coordinates?.subarray(placed, placed + 3) ?? [])];
  return Array.from({ length: DIRECTIONS.length + 1 }, (_, direction) => rigidMotion(dofs, direction, centre));
}
