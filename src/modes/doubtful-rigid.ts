/** The rigid marks that a supported structure could have given too. Each gets a warning, and no response relies on one. */

import { isRounded, type Precisions, SINGLE } from "../../eigen/sparse/precision.ts";
import { toEigenvalue } from "./hertz.ts";
import { PLANE_RIGID_MODES } from "./rigid.ts";
import type { NumberedMode } from "./verify.ts";

const SOLID_RIGID_MODES = 6;

/** With more digits than these, only links stiffer than anyone makes them can swamp a structure's own stiffness. */
const MOST_DIGITS_TO_SWAMP = 11;

/**
 * The modes that are not rigid. Stiff links can swamp all of a structure's modes, which then lie at zero as rigid ones
 * would. Only their number tells: a chain, a beam or a plane frame has up to three, and each solid body six.
 */
export function elasticModes(solved: readonly NumberedMode[], { stiffness }: Precisions): readonly NumberedMode[] {
  const atZero = solved.reduce((sum, mode) => sum + (mode.atZero ? 1 + mode.unsolved : 0), 0);
  const isCoarse = isRounded(stiffness) && stiffness.digits <= MOST_DIGITS_TO_SWAMP;
  const fitsNoBody = atZero > PLANE_RIGID_MODES && atZero % SOLID_RIGID_MODES > 0;
  return isCoarse && fitsNoBody ? solved : solved.filter((mode) => !mode.atZero);
}

/** A heavy mass on a light beam, or a soft mounting, puts a real mode up to this far under the next. */
const CLEAR_GAP = 1e3;

/** With as few digits as a single has, the usual stiff links swamp a building's modes, which lie above this. */
const SLOWEST_BUILDING_HZ = 0.1;

/** The highest eigenvalue that a mode can have had before rounding. */
export const highestPossible = ({ eigenvalue, uncertainty }: NumberedMode): number =>
  Math.abs(eigenvalue) + uncertainty;

/** The modes at zero that may yet be real ones. */
export function doubtfulAtZero(solved: readonly NumberedMode[], precision: Precisions): readonly NumberedMode[] {
  const { stiffness } = precision;
  const firstElastic = solved.find((mode) => !mode.rigid && mode.eigenvalue > 0)?.eigenvalue ?? Infinity;
  const isCoarse = isRounded(stiffness) && stiffness.digits <= SINGLE.digits;
  const ceiling = Math.min(firstElastic / CLEAR_GAP, isCoarse ? toEigenvalue(SLOWEST_BUILDING_HZ) : Infinity);
  const atZero = solved.filter((mode) => mode.atZero);
  const isSwamped = elasticModes(solved, precision).some((mode) => mode.atZero);
  return isSwamped || atZero.some((mode) => highestPossible(mode) > ceiling) ? atZero : [];
}
