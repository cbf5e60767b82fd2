/** The job that plans a request: it finds the origin and the ranks, and cuts them into parts or solves them at once. */

import { SUSPECT_PIVOT } from "../../../eigen/null-space/null-vector.ts";
import type { Job } from "../../../eigen/parallel/team.ts";
import type { ShiftedPencil } from "../../../eigen/pencil/shifted-pencil.ts";
import type { Spending } from "../../../eigen/pencil/tally.ts";
import { cutRange } from "../../../eigen/slicing/cuts.ts";
import { isOfMassAlone, type MassCheck } from "../../../eigen/slicing/mass-check.ts";
import { assumeOrigin, examineMass } from "../../../eigen/slicing/origin.ts";
import { areCountsCostly } from "../../../eigen/slicing/placement.ts";
import { type Lowest, startSolver } from "../../../eigen/slicing/shortcuts/first-shift.ts";
import { SliceSolver } from "../../../eigen/slicing/slice-solver.ts";
import type { MassGroups } from "../../../eigen/sparse/mass-groups.ts";
import { measureFreeMass } from "../../modes/free-mass.ts";
import { asLowest, locate, type Range } from "../../modes/locate.ts";
import { modesToReach, referenceMass } from "../../modes/masses.ts";
import type { MeasuredSlice } from "../../modes/measure.ts";
import type { JobEvent, Solved, Work } from "../../modes/solve-range.ts";
import { goesDense, withoutRigid, withShiftedPencil } from "../../modes/solve-range.ts";
import { modesOf } from "../../modes/verify.ts";
import type { ModalRequest } from "../../run/options.ts";
import { type Plan, solverAfter, solveWithTotal } from "./parts.ts";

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

/** The first part factorizes at the origin in any case, so a plan of parts from the first mode on only assumes it. */
function solverFor(shifted: ShiftedPencil, work: Planning, onModes: (found: number) => void): SliceSolver {
  const { request, known, hints, lowest, parts } = work;
  const { settings, firstShiftModes } = work.arrangement;
  const { pencil, analysis } = shifted.problem;
  if (known) return solverAfter(shifted, work, known.plan, onModes);
  const mass = hints?.mass && isOfMassAlone(pencil, hints.mass) ? hints.mass : examineMass(shifted, work.massGroups);
  const isForParts = !lowest && parts > 1 && asLowest(pencil, request);
  return isForParts && mass.kind !== "indefinite" && areCountsCostly(analysis)
    ? new SliceSolver(shifted, assumeOrigin(shifted, mass), settings, onModes)
    : startSolver(shifted, settings, lowest, firstShiftModes, onModes, mass);
}

/** The part of a range that lies above the known slices. */
function beyondKnown(range: Range, { known }: Planning): Range {
  const end = known?.slices.at(-1)?.checkpoints.at(-1);
  return end && range.from.below <= end.below
    ? { ...range, from: end, lastRank: Math.max(range.lastRank, end.below) }
    : range;
}

/** The origin stays assumed only for several parts, and only if a count has shown that the model has no mechanism. */
function cutRequest(
  solver: SliceSolver,
  work: Planning,
): Pick<Plan, "parts" | "density"> & { range: Range; modes: number } {
  const { request } = work;
  const { shifted } = solver;
  const range = beyondKnown(locate(solver, request, work.sturm === "local"), work);
  const modes = Math.max(0, Math.min(range.lastRank, shifted.pencil.massive) - range.from.below);
  const isWhole = "untilMass" in request || goesDense(work, range);
  const wanted = isWhole ? 1 : Math.min(work.parts, Math.floor(modes / work.modesPerPart));
  const { cuts, density } = cutRange(solver, range.from, range.from.below + modes, wanted);
  if (solver.origin.isAssumed && (cuts.length === 1 || shifted.bestPivot <= SUSPECT_PIVOT)) {
    solver.settle();
    return cutRequest(solver, work);
  }
  const parts = cuts.map(({ rank: _, ...cut }, at) => ({
    ...range,
    ...cut,
    lastRank: cuts.at(at + 1)?.rank ?? range.lastRank,
  }));
  return { range, modes, parts, density };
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
      shifted.onlyCounts = work.solveUpTo < 0;
      if (work.lowest) shifted.startVectors = hints?.vectors?.slice(0, work.arrangement.settings.modesPerShift) ?? [];
      const solver = solverFor(shifted, work, (found) => report({ found }));
      const { range, modes, parts, density } = cutRequest(solver, work);
      const { origin } = solver;
      const { checkpoints } = solver.intervals;
      const isOpen = "untilMass" in request;
      report({ sought: isOpen ? 0 : modes });
      const isEnough = (slices: MeasuredSlice[]): boolean =>
        "untilMass" in request &&
        modesToReach(modesOf([...(known?.slices ?? []), ...slices]), reference, request.untilMass) !== undefined;
      const isForLater = parts.length > 1 || (modes > work.solveUpTo && !isOpen);
      if (isForLater) solver.rest();
      const solved = isForLater ? undefined : solveWithTotal(solver, work, range, isOpen ? { isEnough } : {});
      const reached = solved?.slices.at(-1)?.checkpoints.at(-1)?.below ?? range.lastRank;
      const plan = {
        origin: withoutRigid(shifted, origin, work, range.from.below ? 0 : reached),
        freeMass,
        checkpoints,
        density,
        parts,
      };
      const { spending } = shifted.tally;
      return { plan, solved: solved && { ...solved, spending }, spending };
    }),
};
