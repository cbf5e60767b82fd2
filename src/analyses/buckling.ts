/**
 * Linear buckling, (K + μG) x = 0, as two modal problems that share K: the positive load factors are the positive
 * eigenvalues of (K, −G), and the negative ones those of (K, G). Each side has its own Sturm counts from zero.
 */

import type { Job } from "../../eigen/parallel/team.ts";
import { findOriginAtZero, type Origin } from "../../eigen/slicing/origin.ts";
import { SliceSolver } from "../../eigen/slicing/slice-solver.ts";
import { mirrored } from "../../eigen/sparse/pencil.ts";
import { rowDiagonal } from "../../eigen/sparse/scaling.ts";
import type { Warning } from "../errors.ts";
import { EQUAL_EIGENVALUES } from "../modes/clusters.ts";
import { explainingFaults, normalizationWarnings, tooFewWarnings } from "../modes/findings.ts";
import { EDGE_SLACK, inWords, moved } from "../modes/hertz.ts";
import { EDGE_MARGIN, type Range } from "../modes/locate.ts";
import { requireDirections } from "../modes/masses.ts";
import { shapeReader } from "../modes/normalize.ts";
import { completeClusters } from "../modes/select.ts";
import {
  type JobEvent,
  progressListener,
  type Solved,
  solveRange,
  type Work,
  withShiftedPencil,
  workOf,
} from "../modes/solve-range.ts";
import { checkUncertainty, digitsOf } from "../modes/uncertainty.ts";
import { joinSlices, modesOf, type NumberedMode, stoppedShort, verify } from "../modes/verify.ts";
import { chooseBudget, modesAsked } from "../run/budget.ts";
import { defaultsOf } from "../run/option.ts";
import { BUCKLE_OPTIONS, type BuckleOptions, type BucklingRequest } from "../run/options.ts";
import { headerOf } from "../run/result.ts";
import { demandOf } from "../run/start.ts";
import type { BucklingResult, Solution } from "./results.ts";
import type { Session } from "./session.ts";

type Sign = 1 | -1;

interface FactorsOfSign extends Solved {
  readonly sign: Sign;
  /** The last factor that was sought, and the size beyond which none was. */
  readonly lastRank: number;
  readonly bound: number;
}

/** `bound` is the size beyond which the other side already has enough factors. */
function locateSide(solver: SliceSolver, request: BucklingRequest, sign: Sign, bound: number): Range {
  if ("lowest" in request) {
    const within = bound < Infinity ? solver.count(moved(bound, EDGE_MARGIN)).below : Infinity;
    return { from: solver.count(0), lastRank: Math.min(request.lowest, within) };
  }
  const [near, far] = request.range.map((edge) => Math.max(0, sign * edge)).sort((a, b) => a - b);
  return { from: solver.count(moved(near, -EDGE_MARGIN), -1), lastRank: solver.count(moved(far, EDGE_MARGIN)).below };
}

export const buckleJob: Job<Work & { request: BucklingRequest }, FactorsOfSign[], JobEvent> = {
  module: import.meta.url,
  name: "buckleJob",
  run({ request, ...work }, team, report) {
    const { analysis, pencil } = work.setup.problem;
    // The side that most of G's diagonal pushes toward is the likelier to hold the least factors, so it goes first.
    const push = rowDiagonal(pencil.mass).reduce((sum, entry, v) => sum + entry / pencil.stiffnessSize[v], 0);
    let origin: Origin | undefined;
    let bound = Infinity;
    return (push > 0 ? ([-1, 1] as const) : ([1, -1] as const)).map((sign) => {
      const setup = { ...work.setup, problem: { analysis, pencil: sign > 0 ? mirrored(pencil) : pencil } };
      return withShiftedPencil(team, { ...work, setup }, (shifted) => {
        origin ??= findOriginAtZero(shifted);
        const solver = new SliceSolver(shifted, origin, work.arrangement.settings, (found) => report({ found }));
        const range = locateSide(solver, request, sign, bound);
        const side = { ...solveRange(solver, { ...work, setup }, range), sign, lastRank: range.lastRank, bound };
        if ("lowest" in request) bound = modesOf(side.slices)[request.lowest - 1]?.eigenvalue ?? bound;
        return side;
      });
    });
  },
};

const asFactor = (factor: number): string => `load factor ${inWords(factor)}`;

/** Of two factors equal in size, the positive one is taken first. */
function selectFactors(modes: readonly NumberedMode[], request: BucklingRequest): NumberedMode[] {
  if ("range" in request) {
    const [low, high] = request.range;
    return modes.filter(
      ({ eigenvalue, roundoff }) =>
        eigenvalue + roundoff >= moved(low, -EDGE_SLACK) && eigenvalue - roundoff <= moved(high, EDGE_SLACK),
    );
  }
  const size = ({ eigenvalue }: NumberedMode): number =>
    eigenvalue > 0 ? eigenvalue : -eigenvalue * (1 + EQUAL_EIGENVALUES);
  return modes.toSorted((a, b) => size(a) - size(b)).slice(0, request.lowest);
}

/** The failure of a side that may hold more factors among the listed ones. */
function checkEnd({ slices, sign, lastRank, total, bound }: FactorsOfSign, listed: readonly NumberedMode[]): Warning[] {
  const { checkpoints } = slices[slices.length - 1];
  const end = checkpoints[checkpoints.length - 1];
  const isWithinBound = listed.every(({ eigenvalue }) => Math.abs(eigenvalue) <= moved(bound, EDGE_MARGIN));
  if (isWithinBound && end.below >= Math.min(lastRank, total ?? Infinity)) return [];
  return [stoppedShort(end, (value) => asFactor(sign * value))];
}

/** Programs differ in the sign of G, and the other one turns every factor negative. */
function signWarnings(listed: readonly NumberedMode[], request: BucklingRequest): Warning[] {
  if (!("lowest" in request) || !listed.length || listed.some(({ eigenvalue }) => eigenvalue > 0)) return [];
  const message =
    "every factor listed is negative, which for (K + μG) x = 0 means the reversed load. If your G is that of K x = μ G x, " +
    "change their signs; if not, --range from 0 finds the factors of the load as given";
  return [{ code: "negative-factors", message }];
}

/** The model's second matrix is G. */
export async function solveBuckling(
  session: Session,
  request: BucklingRequest,
  options: BuckleOptions = {},
): Promise<Solution<BucklingResult>> {
  requireDirections(session.model, options);
  return session.ask(options, { modes: "lowest" in request ? 2 * request.lowest : undefined }, async (prepared) => {
    const { runner, setup, labels, source } = prepared;
    const asked = "lowest" in request ? request.lowest : 0;
    const modes = modesAsked(setup, asked ? { lowest: 2 * asked } : undefined, options);
    const budget = chooseBudget(demandOf(prepared, modes), options);
    const work = workOf(setup, budget, {
      ...options,
      normalize: options.normalize ?? defaultsOf(BUCKLE_OPTIONS).normalize,
    });
    const { sturm } = work;
    const measuring = { ...work.measuring, mayBeFree: false };
    const job = runner.run(
      buckleJob,
      { ...work, measuring, request },
      runner.threads,
      progressListener(options, asked),
    );
    const sides = await explainingFaults(job, labels, true);

    const joins = sides.map(({ slices, sign }) => joinSlices(slices, sturm, (value) => asFactor(sign * value)));
    const joined = {
      modes: sides.flatMap(({ sign }, side) =>
        joins[side].modes.map((mode) => {
          const slice = mode.slice + (side ? sides[0].slices.length : 0);
          return { ...mode, slice, number: sign * mode.number, eigenvalue: sign * mode.eigenvalue };
        }),
      ),
      shortfall: joins[0].shortfall + joins[1].shortfall,
      failures: joins.flatMap((join) => join.failures),
    };
    const listed = selectFactors(joined.modes, request).sort((a, b) => a.number - b.number);
    const { whole, warnings: cuts } = completeClusters(joined.modes, listed, asFactor);
    const emptiness =
      options.failOnEmpty && !listed.length ? [{ code: "empty-band", message: "the range holds no load factor" }] : [];
    const existing = sides.reduce((sum, side) => sum + (side.total ?? Infinity), 0);
    const uncertainty = checkUncertainty(listed, "load factor", source, options.maxUncertainty);
    const unmet = [...emptiness, ...sides.flatMap((side) => checkEnd(side, listed))];
    const terms = { sturm, residualLimit: measuring.residualLimit, rounding: uncertainty.rounding, unmet };
    const result: BucklingResult = {
      ...headerOf("buckle", prepared),
      request,
      normalization: measuring.normalization,
      digits: digitsOf(source.precision),
      modes: listed.map(
        ({ number, eigenvalue, uncertainty: eigenvalueUncertainty, residual, backwardError, stiffness }) => {
          return {
            number,
            eigenvalue,
            eigenvalueUncertainty,
            residual,
            backwardError,
            generalizedStiffness: stiffness,
          };
        },
      ),
      ...verify(joined, whole, terms, asFactor),
      warnings: [
        ...prepared.warnings,
        ...tooFewWarnings(asked, existing, "load factors"),
        ...signWarnings(listed, request),
        ...cuts,
        ...uncertainty.warnings,
        ...normalizationWarnings(listed, measuring.normalization),
      ],
      run: prepared.solverRun(
        budget,
        sides.map((side) => side.spending),
      ),
    };
    return {
      result,
      shape: shapeReader(
        setup,
        sides.flatMap((side) => side.slices),
        listed,
      ),
    };
  });
}
