/** A plan, and the job that solves one of its parts. */

import type { Job, Team } from "../../../eigen/parallel/team.ts";
import type { Checkpoint, ShiftedPencil } from "../../../eigen/pencil/shifted-pencil.ts";
import type { Density } from "../../../eigen/slicing/density.ts";
import { approach, type Edge, openPart } from "../../../eigen/slicing/edges.ts";
import type { Origin } from "../../../eigen/slicing/origin.ts";
import { SliceSolver } from "../../../eigen/slicing/slice-solver.ts";
import { isWithinRounding } from "../../../eigen/sparse/rounding-error.ts";
import type { Range } from "../../modes/locate.ts";
import type { JobEvent, SliceHooks, Solved, Work } from "../../modes/solve-range.ts";
import { solveRange, withoutRigid, withShiftedPencil } from "../../modes/solve-range.ts";
import { modesOf } from "../../modes/verify.ts";
import type { Setup } from "../../run/prepare.ts";

/** With an `edge`, a part starts there, and its ranks are only estimates. */
export interface PlannedPart extends Range {
  readonly edge?: Edge;
}

/** What counting has shown of a request. With the setup, it is all that a part needs. */
export interface Plan {
  /** If it is assumed, the first part starts there, and proves it. */
  readonly origin: Origin;
  /** By position in DIRECTIONS; empty without directions. */
  readonly freeMass: readonly number[];
  readonly checkpoints: readonly Checkpoint[];
  /** Where the parts expect their modes. */
  readonly density: Density;
  /** They ascend. Each takes the modes after the last rank of the one before, and `from` has no more under it. */
  readonly parts: readonly PlannedPart[];
}

/** A solver that knows the origin and the counts of a plan. */
export function solverAfter(
  shifted: ShiftedPencil,
  work: Work,
  plan: Plan,
  onModes?: (found: number) => void,
): SliceSolver {
  const solver = new SliceSolver(shifted, plan.origin, work.arrangement.settings, onModes);
  for (const checkpoint of plan.checkpoints) solver.adopt(checkpoint);
  return solver;
}

/** Rounding gives a singular M modes of its own. Where one may be among those found, `total` tells which they are. */
export function solveWithTotal(solver: SliceSolver, work: Work, range: Range, hooks: SliceHooks): Solved {
  const { shifted, origin } = solver;
  const solved = solveRange(solver, work, range, hooks);
  const isInDoubt = modesOf(solved.slices).some(
    (mode) => !mode.rigid && isWithinRounding(mode.eigenvalue, mode.uncertainty),
  );
  if (origin.mass.kind !== "semidefinite" || !isInDoubt) return solved;
  return { ...solved, total: solved.total ?? shifted.countAll().below };
}

export interface PartWork extends Work {
  readonly plan: Plan;
  /** A position in `plan.parts`. */
  readonly part: number;
}

/** The number of modes under a part's first. */
export const rankBefore = ({ parts }: Pick<Plan, "parts">, part: number): number =>
  part ? parts[part - 1].lastRank : parts[0].from.below;

export function solvePart(
  { plan, part, ...work }: PartWork,
  team: Team,
  report: (event: JobEvent) => void,
  store?: SliceHooks["store"],
): Solved {
  return withShiftedPencil(team, work, (shifted) => {
    const solver = solverAfter(shifted, work, plan, (found) => report({ found }));
    const { parts, density } = plan;
    const range = parts[part];
    if (parts.length === 1) return solveWithTotal(solver, work, range, { store });
    const requestRank = parts[parts.length - 1].lastRank;
    const from = openPart(solver, range, density);
    const reachFrom = approach(solver, { edge: parts.at(part + 1)?.edge, lastRank: range.lastRank }, density);
    const solved = solveWithTotal(solver, work, { ...range, from }, { store, requestRank, reachFrom });
    if (part > 0 || !plan.origin.isAssumed) return solved;
    const origin = withoutRigid(shifted, solver.origin, work, requestRank);
    return { ...solved, origin, spending: shifted.tally.spending };
  });
}

export const partJob: Job<PartWork, Solved, JobEvent> = { module: import.meta.url, name: "partJob", run: solvePart };

/** The plan, with the origin that its first part has found, if it left that to it. */
export function withProvedOrigin(plan: Plan, [{ origin }]: readonly Pick<Solved, "origin">[]): Plan {
  if (!plan.origin.isAssumed) return plan;
  if (!origin) throw new Error("the first part has not proved the origin");
  return { ...plan, origin, checkpoints: plan.checkpoints.filter(({ shift }) => shift > plan.origin.shift) };
}

/** The modes of the parts from `first` to `last`. */
export const modesOfParts = (plan: Plan, { problem }: Setup, first = 0, last = plan.parts.length - 1): number =>
  Math.max(0, Math.min(plan.parts[last].lastRank, problem.pencil.massive) - rankBefore(plan, first));

/** The most that a part can come to hold, where its edges are estimates. */
export function mostModesOfPart(plan: Plan, { problem }: Setup, part: number): number {
  const last = plan.parts.at(part + 1)?.edge?.most ?? plan.parts[part].lastRank;
  return Math.min(last, problem.pencil.massive) - (plan.parts[part].edge?.least ?? rankBefore(plan, part));
}
