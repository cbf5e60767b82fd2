/** Whether M is semidefinite to within its rounding η: the inertia of M + η diag(M), by the groups of mass-groups.ts. */

import { release } from "../memory/allocate.ts";
import { Factorizer } from "../multifrontal/factorize.ts";
import { addInertia, emptyInertia, type Inertia } from "../multifrontal/inertia.ts";
import { restrictAnalysis } from "../multifrontal/restrict.ts";
import { SUSPECT_PIVOT } from "../null-space/null-vector.ts";
import type { ShiftedPencil } from "../pencil/shifted-pencil.ts";
import { groupMass, type MassGroups, MOST_GROUPS } from "../sparse/mass-groups.ts";
import { massAllowance, negligibleMass, type Pencil } from "../sparse/pencil.ts";
import { entryError } from "../sparse/precision.ts";
import { diagonalMatrix } from "../sparse/renumber.ts";
import { ROUNDING_OF_A_ROW } from "../sparse/rounding-error.ts";
import { scaleOf } from "../sparse/scaling.ts";

export interface MassCheck {
  /** "definite" holds on the variables that carry mass, and is claimed only well away from singular. */
  readonly kind: "definite" | "semidefinite" | "indefinite";
  readonly negativePivots: number;
  readonly negativeAt: readonly number[];
}

/** Of the MOST_GROUPS groups from `first` on. */
function inertiaOfGroups({ team, workspace, problem }: ShiftedPencil, groups: MassGroups, first: number): Inertia {
  const { mass, massSize } = problem.pencil;
  const allowance = { matrix: diagonalMatrix(massAllowance(problem.pencil)), weight: 1 };
  const scale = scaleOf(massSize);
  let inertia = emptyInertia();
  for (let group = first; group < first + MOST_GROUPS && groups.includes(group); group++) {
    const chosen = groups.map((own) => Number(own === group));
    const analysis = restrictAnalysis(problem.analysis, chosen);
    const factorizer = new Factorizer(team, analysis, undefined, workspace);
    inertia = addInertia(inertia, factorizer.count([{ matrix: mass, weight: 1 }, allowance], scale));
    factorizer.close();
    release(team.kernels, analysis.rows, analysis.inParent);
  }
  return inertia;
}

export function checkMass(shifted: ShiftedPencil, groups = groupMass(shifted.pencil.mass)): MassCheck {
  if (!groups.includes(1)) return { kind: "definite", negativePivots: 0, negativeAt: [] };
  const inertia = inertiaOfGroups(shifted, groups, 1);
  if (inertia.negative) {
    const { negative, negativeAt } = addInertia(inertia, inertiaOfGroups(shifted, groups, 1 + MOST_GROUPS));
    return { kind: "indefinite", negativePivots: negative, negativeAt };
  }
  const rows = groups.reduce((sum, group) => sum + Number(group > 0 && group <= MOST_GROUPS), 0);
  const rounding = ROUNDING_OF_A_ROW * entryError(shifted.pencil.precision.mass);
  const isClear = inertia.smallestPivot > SUSPECT_PIVOT + rounding * rows;
  return { kind: isClear ? "definite" : "semidefinite", negativePivots: 0, negativeAt: [] };
}

/** Whether a check of this M beside another K still holds. K has a say only in whether tiny masses count as none. */
export function isOfMassAlone(pencil: Pencil, check: MassCheck | undefined): boolean {
  const negligible = negligibleMass(pencil);
  return !!check && check.kind !== "indefinite" && !pencil.massSize.some((size) => size > 0 && size < negligible);
}
