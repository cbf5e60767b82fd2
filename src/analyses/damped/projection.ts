/** What damped roots and harmonic responses share: the undamped modes, the memory for the basis, and the team's start. */

import { DampedBasis } from "../../../eigen/damped/basis.ts";
import { type DampedFit, meetsLimit, RESIDUAL_BLOCKS } from "../../../eigen/damped/residuals.ts";
import { planKrylov, type Undamped } from "../../../eigen/damped/seed.ts";
import type { Damping } from "../../../eigen/damped/system.ts";
import { BLOCK, roundUp } from "../../../eigen/kernels/layout.ts";
import { LONGEST_ARRAY } from "../../../eigen/memory/allocate.ts";
import type { Team } from "../../../eigen/parallel/team.ts";
import { ROUNDING_BACKWARD_ERROR } from "../../../eigen/pencil/residuals.ts";
import type { Spending } from "../../../eigen/pencil/tally.ts";
import type { Settings } from "../../../eigen/slicing/iteration.ts";
import { InputError, type Warning } from "../../errors.ts";
import { toEigenvalue } from "../../modes/hertz.ts";
import { type Work, withShiftedPencil, workOf } from "../../modes/solve-range.ts";
import { chooseBudget, inBytes } from "../../run/budget.ts";
import { valuesFor } from "../../run/option.ts";
import { SOLVE_OPTIONS } from "../../run/options.ts";
import type { SolverRun } from "../../run/result.ts";
import { demandOf, type PreparedRun } from "../../run/start.ts";
import { solvePrepared } from "../modal/solve.ts";
import type { ModalResult } from "../results.ts";
import type { SessionRun } from "../session.ts";
import type { DampingOptions } from "./damping.ts";

export interface Projecting extends Work {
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

export interface UndampedModes {
  readonly result: ModalResult;
  /** By variable; none if the shapes were not kept. */
  readonly vectors: readonly Float64Array[];
  readonly atZero: readonly boolean[];
  readonly origin: Awaited<ReturnType<typeof solvePrepared>>["origin"];
  /** Every mode under this eigenvalue is among them. */
  readonly completeTo: number;
  /** Whether they are all that the model has. */
  readonly isWhole: boolean;
}

/** A model with no more modes than this takes them all, which costs nothing and makes a damping ratio exact in each. */
const MOST_MODES_TO_TAKE_ALL = 100;

/** Vectors that the basis can gain beside the modes, at least and at most. Memory that is never used costs nothing. */
const LEAST_GROWTH = 16 * BLOCK;
const MOST_GROWTH = 128 * BLOCK;

/** The basis's own blocks of work, and the load. */
const SPARE_BLOCKS = 6;

/** These speak of the request for undamped modes, which the user did not make. */
const OWN_WARNINGS = ["too-few-modes", "cut-cluster", "massless-modes"];

/** An iteration aims at its tolerance, but another round is not worth its cost for this many times that. */
const TOLERANCE_MARGIN = 10;

export const enoughFor = ({ tolerance }: Settings): number => TOLERANCE_MARGIN * tolerance;

export function withBasis<Result>(
  team: Team,
  { damping, origin, shift, capacity, ...work }: Projecting,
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
export async function solveUndamped(
  prepared: SessionRun,
  asked: UndampedRequest,
  given: DampingOptions,
  shapes = true,
): Promise<UndampedModes> {
  const { massive } = prepared.setup.problem.pencil;
  const options = { ...valuesFor(given, SOLVE_OPTIONS), shapes };
  for (let request = massive <= MOST_MODES_TO_TAKE_ALL ? { lowest: massive } : asked; ; ) {
    const { solution, vectors, atZero, origin } = await solvePrepared(prepared, request, options);
    const { modes, warnings, verification } = solution.result;
    const last = modes.at(-1);
    const isWhole = modes.length >= massive || ("lowest" in request && modes.length < request.lowest);
    const hasElastic = modes.some((mode, at) => !atZero[at] && mode.eigenvalue > 0);
    if (isWhole || (last && !verification.passed) || (hasElastic && modes[0].number === 1)) {
      const result = { ...solution.result, warnings: warnings.filter(({ code }) => !OWN_WARNINGS.includes(code)) };
      const completeTo = Math.max(last?.eigenvalue ?? 0, "band" in request ? toEigenvalue(request.band[1]) : 0);
      return { result, vectors, atZero, origin, completeTo, isWhole };
    }
    const known = Math.max(last?.number ?? 0, origin.unstable);
    request = { lowest: hasElastic ? known : 2 * known + 1 };
  }
}

/** Plans the basis that grows from the modes. `more` is the number of further vectors that the caller's job holds. */
export function projectingOf(
  prepared: PreparedRun,
  damping: Damping,
  { result: { modes }, vectors, atZero, origin, completeTo, isWhole }: UndampedModes,
  range: Top,
  given: DampingOptions,
  more: number,
): Projecting {
  const { setup, memory } = prepared;
  const { size } = setup.problem.pencil;
  const options = { ...valuesFor(given, SOLVE_OPTIONS), shapes: true };
  if (!modes.length) throw new InputError("no-mass", "no mass can move in this model, so it has no modes; use static");
  const elastic =
    modes.find((mode, at) => !atZero[at] && mode.eigenvalue > 0)?.eigenvalue ?? setup.problem.pencil.typicalEigenvalue;
  const under =
    origin.mass.kind === "indefinite" ? origin.shift : Math.min(-elastic, 2 * modes[0].eigenvalue, origin.shift);

  const vectorBytes = size * Float64Array.BYTES_PER_ELEMENT;
  // The modes are held twice: as they were found, and interleaved in the basis.
  const fixed = 2 * modes.length + more + BLOCK * (RESIDUAL_BLOCKS + SPARE_BLOCKS);
  const least = (fixed + Math.min(LEAST_GROWTH, size)) * vectorBytes;
  if (least > memory)
    throw new InputError(
      "memory",
      `the basis of ${modes.length} modes needs ${inBytes(least)} of memory, and ${inBytes(memory)} may be used; ask for a lower range`,
    );
  const budget = chooseBudget({ ...demandOf(prepared, 0), memory: memory - least }, { ...options, shapes: false });
  const growth = Math.min(
    Math.max(MOST_GROWTH, 2 * modes.length),
    (memory - budget.bytes) / vectorBytes - fixed,
    LONGEST_ARRAY / size - modes.length,
  );
  const eigenvalues = modes.map((mode) => mode.eigenvalue);
  const top = "hertz" in range ? toEigenvalue(range.hertz) : (eigenvalues[range.modes - 1] ?? 0);
  const isPlain = !isWhole && origin.mass.kind !== "indefinite" && top > elastic;
  const { shift = under, steps } = planKrylov(eigenvalues, isPlain ? top : 0, completeTo, enoughFor(budget.settings));
  return {
    ...workOf(setup, budget, options),
    damping,
    modes: { vectors, eigenvalues, steps, atZero },
    origin: under,
    shift,
    capacity: roundUp(Math.min(size, modes.length + Math.floor(growth)) + BLOCK, BLOCK),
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

export const passesByResidual = (fit: DampedFit, limit: number): boolean => meetsLimit(fit, limit, -1);
export const passes = (fit: DampedFit, limit: number): boolean => meetsLimit(fit, limit, ROUNDING_BACKWARD_ERROR);

export function verificationOf(
  { modes, verification }: ModalResult,
  fits: readonly DampedFit[],
  basisVectors: number,
  own: readonly Warning[],
): DampedVerification {
  const { residualLimit, sturm, maxUncertaintyPercent } = verification;
  const byResidual = fits.filter((fit) => passesByResidual(fit, residualLimit) || !passes(fit, residualLimit));
  const ofUndamped = verification.failures.map(({ code, message }) => ({
    code,
    message: `in the undamped modes, ${message}`,
  }));
  return {
    passed: !ofUndamped.length && !own.length,
    residualLimit,
    maxResidual: byResidual.reduce((most, fit) => Math.max(most, fit.residual), 0),
    roundingLimited: fits.length - byResidual.length,
    undamped: { modes: modes.length, highestHz: modes.at(-1)?.frequencyHz ?? 0, sturm },
    basisVectors,
    maxUncertaintyPercent,
    failures: [...ofUndamped, ...own],
  };
}

export function runOf(
  prepared: PreparedRun,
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
