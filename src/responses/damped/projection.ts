/** What damped roots and harmonic responses share: the undamped modes, the memory for the basis, and the team's start. */

import { DampedBasis } from "../../../eigen/damped/basis.ts";
import { capacityFor, LEAST_GROWTH, MOST_GROWTH, WORK_VECTORS } from "../../../eigen/damped/capacity.ts";
import { type DampedFit, meetsLimit } from "../../../eigen/damped/residuals.ts";
import { planKrylov, type Undamped } from "../../../eigen/damped/seed.ts";
import type { Damping } from "../../../eigen/damped/system.ts";
import { LONGEST_ARRAY } from "../../../eigen/memory/allocate.ts";
import type { Team } from "../../../eigen/parallel/team.ts";
import { ROUNDING_BACKWARD_ERROR } from "../../../eigen/pencil/residuals.ts";
import type { Spending } from "../../../eigen/pencil/tally.ts";
import type { Settings } from "../../../eigen/slicing/iteration.ts";
import type { ModalBasis } from "../../analyses/modal/basis.ts";
import { solvePrepared } from "../../analyses/modal/solve.ts";
import type { ModalResult } from "../../analyses/results.ts";
import type { SessionRun } from "../../analyses/session.ts";
import { InputError, type Warning } from "../../errors.ts";
import { toEigenvalue } from "../../modes/hertz.ts";
import { type Work, withShiftedPencil, workOf } from "../../modes/solve-range.ts";
import { allShapes } from "../../modes/stored-shapes.ts";
import { chooseBudget, inBytes } from "../../run/budget.ts";
import { valuesFor } from "../../run/option.ts";
import { SOLVE_OPTIONS } from "../../run/options.ts";
import type { SolverRun } from "../../run/result.ts";
import { demandOf, type PreparedRun } from "../../run/start.ts";
import { type Check, failuresIn, judge, outcomeOf } from "../../run/verdict.ts";
import type { DampingOptions } from "./damping.ts";

export interface BasisWork extends Work {
  readonly damping: Damping;
  readonly modes: Undamped;
  /** σ₀ and σ of eigen/damped/basis.ts. */
  readonly origin: number;
  readonly shift: number;
  readonly capacity: number;
}

/** The top of the range that a basis serves. */
export type Top = { readonly hertz: number } | { readonly modes: number };

/** The modes from the bottom of the spectrum on. */
export type UndampedRequest = { readonly lowest: number } | { readonly band: readonly [0, number] };

/** A model with no more modes than this takes them all, which costs nothing and makes a damping ratio exact in each. */
const MOST_MODES_TO_TAKE_ALL = 100;

/** An iteration aims at its tolerance, but another round is not worth its cost for this many times that. */
const TOLERANCE_MARGIN = 10;

export const enoughFor = ({ tolerance }: Settings): number => TOLERANCE_MARGIN * tolerance;

export function withBasis<Result>(
  team: Team,
  { damping, origin, shift, capacity, ...work }: BasisWork,
  use: (basis: DampedBasis) => Result,
) {
  return withShiftedPencil(team, work, (shifted): { found: Result; size: number; spending: Spending } => {
    shifted.checkpoint(shift, true);
    shifted.workspace.rest();
    const basis = new DampedBasis(shifted, damping, origin, capacity);
    try {
      return { found: use(basis), size: basis.size, spending: shifted.tally.spending };
    } finally {
      basis.close();
    }
  });
}

/**
 * The modes asked for, and more where a basis needs them: the first elastic one, which gives it its scale, and those with
 * negative eigenvalues, which a band from 0 leaves out.
 */
export async function startingModes(
  prepared: SessionRun,
  asked: UndampedRequest,
  given: DampingOptions,
  shapes = true,
): Promise<ModalBasis> {
  const { massive } = prepared.setup.problem.pencil;
  const request = massive <= MOST_MODES_TO_TAKE_ALL ? { lowest: massive } : asked;
  for (let basis = await solvePrepared(prepared, request, { ...valuesFor(given, SOLVE_OPTIONS), shapes }); ; ) {
    const { modes, verification } = basis.result;
    const last = modes.at(-1);
    const hasElastic = modes.some((mode, at) => !basis.atZero[at] && mode.eigenvalue > 0);
    if (basis.isWhole || (last && !verification.passed) || (hasElastic && modes[0].number === 1)) return basis;
    const known = Math.max(last?.number ?? 0, basis.origin.unstable);
    basis = await basis.extend({ lowest: hasElastic ? known : 2 * known + 1 });
  }
}

/** Plans the basis that grows from the modes. `more` is the number of further vectors that the caller's job holds. */
export function basisWorkOf(
  { run, result: { modes }, shapes, atZero, origin, provedTo, isWhole }: ModalBasis,
  damping: Damping,
  range: Top,
  given: DampingOptions,
  more: number,
): BasisWork {
  const { setup, memory } = run;
  const { size } = setup.problem.pencil;
  const options = { ...valuesFor(given, SOLVE_OPTIONS), shapes: true };
  if (!modes.length) throw new InputError("no-mass", "no mass can move in this model, so it has no modes; use static");
  const elastic =
    modes.find((mode, at) => !atZero[at] && mode.eigenvalue > 0)?.eigenvalue ?? setup.problem.pencil.typicalEigenvalue;
  const under =
    origin.mass.kind === "indefinite" ? origin.shift : Math.min(-elastic, 2 * modes[0].eigenvalue, origin.shift);

  const vectorBytes = size * Float64Array.BYTES_PER_ELEMENT;
  // The modes are held twice: as they were found, and interleaved in the basis.
  const fixed = 2 * modes.length + more + WORK_VECTORS;
  const least = (fixed + Math.min(LEAST_GROWTH, size)) * vectorBytes;
  if (least > memory)
    throw new InputError(
      "memory",
      `the basis of ${modes.length} modes needs ${inBytes(least)} of memory, and ${inBytes(memory)} may be used; ask for a lower range`,
    );
  const budget = chooseBudget({ ...demandOf(run, 0), memory: memory - least }, { ...options, shapes: false });
  const growth = Math.min(
    Math.max(MOST_GROWTH, 2 * modes.length),
    (memory - budget.bytes) / vectorBytes - fixed,
    LONGEST_ARRAY / size - modes.length,
  );
  const eigenvalues = modes.map((mode) => mode.eigenvalue);
  const top = "hertz" in range ? toEigenvalue(range.hertz) : (eigenvalues[range.modes - 1] ?? 0);
  const isPlain = !isWhole && origin.mass.kind !== "indefinite" && top > elastic;
  const { shift = under, steps } = planKrylov(eigenvalues, isPlain ? top : 0, provedTo, enoughFor(budget.settings));
  return {
    ...workOf(setup, budget, options),
    damping,
    modes: { vectors: allShapes(shapes), eigenvalues, steps, atZero },
    origin: under,
    shift,
    capacity: capacityFor(Math.min(size, modes.length + Math.floor(growth))),
  };
}

/** What was checked. No count exists for a damped problem, so the Sturm test is that of the undamped modes. */
export interface DampedVerification {
  readonly passed: boolean;
  readonly residualLimit: number;
  /** Over the results that the residual decides; `roundingLimited` others were judged by their backward error. */
  readonly maxResidual: number;
  readonly roundingLimited: number;
  /** The undamped modes that the basis started from, and the vectors that it ended with. */
  readonly undamped: {
    readonly modes: number;
    readonly highestHz: number;
    readonly sturm: ModalResult["verification"]["sturm"];
  };
  readonly basisVectors: number;
  readonly maxUncertaintyPercent: number;
  readonly failures: readonly Warning[];
}

const passesByResidual = (fit: DampedFit, limit: number): boolean => meetsLimit(fit, limit, -1);
export const passes = (fit: DampedFit, limit: number): boolean => meetsLimit(fit, limit, ROUNDING_BACKWARD_ERROR);

/** `inexact` are the failures of the fits, and `more` any further checks. */
export function verdictOn(
  { result: { modes, verification, verdict }, atZero }: ModalBasis,
  { isSkewRoundoff }: Damping,
  of: "roots" | "frequencies",
  fits: readonly DampedFit[],
  basisVectors: number,
  inexact: readonly Warning[],
  more: Readonly<Record<string, Check>> = {},
) {
  const { residualLimit: limit, sturm } = verification;
  const byResidual = fits.filter((fit) => passesByResidual(fit, limit) || !passes(fit, limit));
  const largest = byResidual.reduce((most, fit) => Math.max(most, fit.residual), 0);
  const roundingLimited = fits.length - byResidual.length;
  const highestHz = modes.at(-1)?.frequencyHz ?? 0;
  const ofUndamped = (failures: readonly Warning[]): Check =>
    outcomeOf(failures.map((failure) => ({ ...failure, message: `in the undamped modes, ${failure.message}` })));
  const { rounding, ...others } = verdict.checks;
  const checks = {
    undampedModes: { ...ofUndamped(failuresIn(others)), count: modes.length, highestHz },
    rounding: { ...rounding, ...ofUndamped(rounding.failures) },
    residual: { ...outcomeOf(inexact), of, count: fits.length, largest, limit, roundingLimited },
    ...more,
  };
  const uncounted = of === "roots" ? ["Damped roots cannot be counted, so the list is not proved complete."] : [];
  const ofSkew =
    isSkewRoundoff && atZero.includes(true) ? ["In the rigid modes, the asymmetry of K was taken as round-off."] : [];
  const judged = judge(checks, [...verdict.assumed, ...ofSkew], [...verdict.unchecked, ...uncounted]);
  const undamped = { modes: modes.length, highestHz, sturm };
  return { ...judged, verification: { ...judged.verification, roundingLimited, undamped, basisVectors } };
}

export function runOf(
  prepared: Pick<PreparedRun, "run">,
  { run }: ModalResult,
  readSeconds: number,
  spending?: Spending,
): SolverRun {
  const { factorizations = 0, solves = 0, seconds = {} } = spending ?? {};
  const stageSeconds = { ...run.stageSeconds };
  for (const [stage, spent] of Object.entries<number>(seconds)) stageSeconds[`damped ${stage}`] = spent;
  const now = prepared.run();
  return {
    ...run,
    ...now,
    readSeconds: now.readSeconds + readSeconds,
    factorizations: run.factorizations + factorizations,
    solves: run.solves + solves,
    stageSeconds,
  };
}
