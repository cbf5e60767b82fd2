/**
 * Whether M is semidefinite to within its rounding η: the inertia of M + η diag(M). A consistent mass matrix often
 * falls into one part per direction, all alike. So only the parts that differ, and whose diagonal does not dominate,
 * are factorized, and apart from each other: a third of each front of K's analysis costs a twenty-seventh of it.
 */

import { release } from "../memory/allocate.ts";
import { Factorizer } from "../multifrontal/factorize.ts";
import { addInertia, emptyInertia, type Inertia } from "../multifrontal/inertia.ts";
import { restrictAnalysis } from "../multifrontal/restrict.ts";
import { SUSPECT_PIVOT } from "../null-space/null-vector.ts";
import type { ShiftedPencil } from "../pencil/shifted-pencil.ts";
import { areSameParts, connectedParts } from "../sparse/parts.ts";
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

/** Off-diagonal sums below this share of the diagonal keep the scaled M well away from singular. */
const DOMINATED = 0.99;

function diagonalDominates({ mass: { start, index, values }, massSize }: Pencil, row: number): boolean {
  let margin = 0;
  for (let entry = start[row]; entry < start[row + 1]; entry++) {
    const scaled = values[entry] / Math.sqrt(massSize[row] * massSize[index[entry]]);
    margin += index[entry] === row ? DOMINATED * scaled : -Math.abs(scaled);
  }
  return margin > 0;
}

/** The parts whose diagonal does not dominate, each as its rows. */
function undominatedParts(pencil: Pencil): { distinct: Int32Array[]; copies: Int32Array[] } {
  const { start, rows, rank } = connectedParts(pencil.mass, pencil.massive);
  const distinct: Int32Array[] = [];
  const copies: Int32Array[] = [];
  const lastOfSize = new Map<number, Int32Array>();
  for (let part = 0; part + 1 < start.length; part++) {
    let at = start[part];
    while (at < start[part + 1] && diagonalDominates(pencil, rows[at])) at++;
    if (at === start[part + 1]) continue;
    const members = rows.subarray(start[part], start[part + 1]);
    const earlier = lastOfSize.get(members.length);
    (earlier && areSameParts(pencil.mass, rank, earlier, members) ? copies : distinct).push(members);
    lastOfSize.set(members.length, members);
  }
  return { distinct, copies };
}

/** One for each direction of a node. More parts than this share factorizations. */
const MOST_FACTORIZATIONS = 6;

function inertiaOfParts({ team, workspace, problem }: ShiftedPencil, parts: readonly Int32Array[]): Inertia {
  const { size, mass, massSize } = problem.pencil;
  const groups = parts.slice(0, MOST_FACTORIZATIONS).map(() => new Uint8Array(size));
  parts
    .toSorted((a, b) => b.length - a.length)
    .forEach((rows, at) => {
      const chosen = groups[at % groups.length];
      for (let k = 0; k < rows.length; k++) chosen[rows[k]] = 1;
    });
  const allowance = { matrix: diagonalMatrix(massAllowance(problem.pencil)), weight: 1 };
  const scale = scaleOf(massSize);
  let inertia = emptyInertia();
  for (const chosen of groups) {
    const analysis = restrictAnalysis(problem.analysis, chosen);
    const factorizer = new Factorizer(team, analysis, undefined, workspace);
    inertia = addInertia(inertia, factorizer.count([{ matrix: mass, weight: 1 }, allowance], scale));
    factorizer.close();
    release(team.kernels, analysis.rows, analysis.inParent);
  }
  return inertia;
}

export function checkMass(shifted: ShiftedPencil): MassCheck {
  const { distinct, copies } = undominatedParts(shifted.pencil);
  if (!distinct.length) return { kind: "definite", negativePivots: 0, negativeAt: [] };
  const inertia = inertiaOfParts(shifted, distinct);
  if (inertia.negative) {
    const { negative, negativeAt } = addInertia(inertia, inertiaOfParts(shifted, copies));
    return { kind: "indefinite", negativePivots: negative, negativeAt };
  }
  const rows = distinct.reduce((sum, part) => sum + part.length, 0);
  const rounding = ROUNDING_OF_A_ROW * entryError(shifted.pencil.precision.mass);
  const isClear = inertia.smallestPivot > SUSPECT_PIVOT + rounding * rows;
  return { kind: isClear ? "definite" : "semidefinite", negativePivots: 0, negativeAt: [] };
}

/** Whether a check of this M beside another K still holds. K has a say only in whether tiny masses count as none. */
export function isOfMassAlone(pencil: Pencil, check: MassCheck | undefined): boolean {
  const negligible = negligibleMass(pencil);
  return !!check && check.kind !== "indefinite" && !pencil.massSize.some((size) => size > 0 && size < negligible);
}
