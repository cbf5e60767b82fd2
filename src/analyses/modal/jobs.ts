/** What the teams do: find the origin and the ranks of a request, cut them into parts, and solve a part. */

import type { Job, Team } from "../../../eigen/parallel/team.ts";
import type { Checkpoint, ShiftedPencil } from "../../../eigen/pencil/shifted-pencil.ts";
import type { Spending } from "../../../eigen/pencil/tally.ts";
import { cutRange } from "../../../eigen/slicing/cuts.ts";
import type { Density } from "../../../eigen/slicing/density.ts";
import { approach, type Edge, openPart } from "../../../eigen/slicing/edges.ts";
import { isOfMassAlone, type MassCheck } from "../../../eigen/slicing/mass-check.ts";
import { examineMass, type Origin } from "../../../eigen/slicing/origin.ts";
import { type Lowest, startSolver } from "../../../eigen/slicing/shortcuts/first-shift.ts";
import { SliceSolver } from "../../../eigen/slicing/slice-solver.ts";
import type { MassGroups } from "../../../eigen/sparse/mass-groups.ts";
import { isWithinRounding } from "../../../eigen/sparse/rounding-error.ts";
import { measureFreeMass } from "../../modes/free-mass.ts";
import { locate, type Range } from "../../modes/locate.ts";
import { modesToReach, referenceMass } from "../../modes/masses.ts";
import type { MeasuredSlice } from "../../modes/measure.ts";
import type { JobEvent, SliceHooks, Solved, Work } from "../../modes/solve-range.ts";
import { goesDense, solveRange, withoutRigid, withShiftedPencil } from "../../modes/solve-range.ts";
import { modesOf } from "../../modes/verify.ts";
import type { ModalRequest } from "../../run/options.ts";
import type { Setup } from "../../run/prepare.ts";

/** With an `edge`, a part starts there, and its ranks are only estimates. */
export interface PlannedPart extends Range {
  readonly edge?: Edge;
}

/** What counting has shown of a request. With the setup, it is all that a part needs. */
export interface Plan {
  readonly origin: Origin;
  /** By position in DIRECTIONS; empty without directions. */
  readonly freeMass: readonly number[];
  readonly checkpoints: readonly Checkpoint[];
  /** Where the parts expect their modes. */
  readonly density: Density;
  /** They ascend. Each takes the modes after the last rank of the one before, and `from` has no more under it. */
  readonly parts: readonly PlannedPart[];
}

/** What is left of a pencil with the same analysis. */
export interface Hints {
  /** Its lowest modes. */
  readonly vectors?: readonly Float64Array[];
  /** Their eigenvalues, with zero for the rigid ones. */
  readonly eigenvalues?: readonly number[];
  /** Its check of M, if this pencil has the same M. */
  readonly mass?: MassCheck;
}

export interface Planning extends Work {
  readonly request: ModalRequest;
  /** Where the job may start to solve before it has counted the request. */
  readonly lowest?: Lowest;
  /** The parts to cut the range into: one per `modesPerPart` modes, and `parts` at most. */
  readonly parts: number;
  readonly modesPerPart: number;
  /** A range that is one part of at most this many modes is solved at once, with the factor at hand. */
  readonly solveUpTo: number;
  /** What an earlier request has shown of this pencil. The range goes on from the end of its slices, if it reaches them. */
  readonly known?: { readonly plan: Plan; readonly slices: readonly Omit<MeasuredSlice, "vectors">[] };
  readonly hints?: Hints;
  readonly massGroups?: MassGroups;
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

/** The part of a range that lies above the known slices. */
function beyondKnown(range: Range, { known }: Planning): Range {
  const end = known?.slices.at(-1)?.checkpoints.at(-1);
  return end && range.from.below <= end.below
    ? { ...range, from: end, lastRank: Math.max(range.lastRank, end.below) }
    : range;
}

/** Rounding gives a singular M modes of its own. Where one may be among those found, `total` tells which they are. */
function solveWithTotal(solver: SliceSolver, work: Work, range: Range, hooks: SliceHooks): Solved {
  const { shifted, origin } = solver;
  const solved = solveRange(solver, work, range, hooks);
  const isInDoubt = modesOf(solved.slices).some(
    (mode) => !mode.rigid && isWithinRounding(mode.eigenvalue, mode.uncertainty),
  );
  if (origin.mass.kind !== "semidefinite" || !isInDoubt) return solved;
  return { ...solved, total: solved.total ?? shifted.countAll().below };
}

export const planJob: Job<Planning, { plan: Plan; solved?: Solved; spending: Spending }, JobEvent> = {
  module: import.meta.url,
  name: "planJob",
  run: (work, team, report) =>
    withShiftedPencil(team, work, (shifted) => {
      const { request, known, hints } = work;
      const freeMass = known?.plan.freeMass ?? measureFreeMass(shifted, work.setup);
      const { loads } = work.setup;
      const reference = referenceMass(freeMass, loads?.wholeBlock && loads.totalMass);
      const { settings, firstShiftModes } = work.arrangement;
      const onModes = (found: number): void => report({ found });
      shifted.onlyCounts = work.solveUpTo < 0;
      if (work.lowest) shifted.startVectors = hints?.vectors?.slice(0, settings.modesPerShift) ?? [];
      const solver = known
        ? solverAfter(shifted, work, known.plan, onModes)
        : startSolver(
            shifted,
            settings,
            work.lowest,
            firstShiftModes,
            onModes,
            isOfMassAlone(shifted.pencil, hints?.mass) ? hints?.mass : examineMass(shifted, work.massGroups),
          );
      const { origin } = solver;
      const range = beyondKnown(locate(solver, request, work.sturm === "local"), work);
      const isOpen = "untilMass" in request;
      const modes = Math.max(0, Math.min(range.lastRank, shifted.pencil.massive) - range.from.below);
      const wanted = isOpen || goesDense(work, range) ? 1 : Math.min(work.parts, Math.floor(modes / work.modesPerPart));
      const { cuts, density } = cutRange(solver, range.from, range.from.below + modes, wanted);
      const parts = cuts.map(({ rank: _, ...cut }, at) => ({
        ...range,
        ...cut,
        lastRank: cuts.at(at + 1)?.rank ?? range.lastRank,
      }));
      const { checkpoints } = solver.intervals;
      report({ sought: isOpen ? 0 : modes });
      const isEnough = (slices: MeasuredSlice[]): boolean =>
        "untilMass" in request &&
        modesToReach(modesOf([...(known?.slices ?? []), ...slices]), reference, request.untilMass) !== undefined;
      const isForLater = parts.length > 1 || (modes > work.solveUpTo && !isOpen);
      if (isForLater) solver.rest();
      const solved = isForLater ? undefined : solveWithTotal(solver, work, range, isOpen ? { isEnough } : {});
      const reached = solved?.slices.at(-1)?.checkpoints.at(-1)?.below ?? range.lastRank;
      const showsNegatives = range.from.below === 0 && reached >= origin.unstable;
      const plan = {
        origin: showsNegatives ? origin : withoutRigid(shifted, origin, work),
        freeMass,
        checkpoints,
        density,
        parts,
      };
      const { spending } = shifted.tally;
      return { plan, solved: solved && { ...solved, spending }, spending };
    }),
};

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
    const from = openPart(solver, range, density);
    const reachFrom = approach(solver, { edge: parts.at(part + 1)?.edge, lastRank: range.lastRank }, density);
    const hooks = { store, requestRank: parts[parts.length - 1].lastRank, reachFrom };
    return solveWithTotal(solver, work, { ...range, from }, hooks);
  });
}

export const partJob: Job<PartWork, Solved, JobEvent> = { module: import.meta.url, name: "partJob", run: solvePart };

/** The modes of the parts from `first` to `last`. */
export const modesOfParts = (plan: Plan, { problem }: Setup, first = 0, last = plan.parts.length - 1): number =>
  Math.max(0, Math.min(plan.parts[last].lastRank, problem.pencil.massive) - rankBefore(plan, first));

/** The most that a part can come to hold, where its edges are estimates. */
export function mostModesOfPart(plan: Plan, { problem }: Setup, part: number): number {
  const last = plan.parts.at(part + 1)?.edge?.most ?? plan.parts[part].lastRank;
  return Math.min(last, problem.pencil.massive) - (plan.parts[part].edge?.least ?? rankBefore(plan, part));
}
