/**
 * The one owner of a model's large arrays. Every analysis is a question to a session, which borrows workers for it.
 *
 *     the model's K and M      Freed here once the setup has its copy, if the session is for one question; `model` then
 *                              throws. Otherwise left to the collector; the first pair stays as the analysed pattern.
 *     the setup                Never changes, and is left to the collector when the model is replaced or closed.
 *                              Later setups share the first one's M for as long as that is unchanged.
 *     factor and work space    Made and freed by a job's `ShiftedPencil`. A reusable session takes them over when the
 *                              job ends, lends them to the next, and frees them in `dropShiftedFactor`. The collector
 *                              gets those of a job that was aborted.
 *     the factor of K alone    Kept for static solves by `KeptStiffness`, in place of that factor and never beside it.
 *     a Lanczos basis          Lies in that work space, and has no memory of its own.
 *     a damped basis           Made and freed by its job, in responses/damped/projection.ts.
 *     the modes' vectors       Never change once measured. Results share them, so only the collector frees them.
 *                              Those that no result wants go back to the job's `VectorPool`, which frees them.
 */

import type { Kernels } from "../../eigen/kernels/kernels.ts";
import { release } from "../../eigen/memory/allocate.ts";
import { noteGarbage } from "../../eigen/memory/garbage.ts";
import type { Runner } from "../../eigen/parallel/runner.ts";
import type { Job } from "../../eigen/parallel/team.ts";
import { type KeptFactor, releaseKeptFactor, withoutValues } from "../../eigen/pencil/kept-factor.ts";
import { InputError } from "../errors.ts";
import { activePairOf, type Diagnosis } from "../model/diagnose.ts";
import type { Model, Structure } from "../model/model.ts";
import type { Work } from "../modes/solve-range.ts";
import { startAnalysis } from "../run/analyse.ts";
import { autoFix, diagnoseWithRedundancy, type Purpose } from "../run/auto-fix.ts";
import { bytesLeftBehind } from "../run/budget.ts";
import { secondsToPrepare, secondsToSolve } from "../run/duration.ts";
import { DEFAULT, type SolveOptions } from "../run/options.ts";
import { type AnalysedPattern, reusableFor } from "../run/pattern.ts";
import { prepare } from "../run/prepare.ts";
import { availableMemory, chooseKernels, startRunner } from "../run/resources.ts";
import { solverRun } from "../run/result.ts";
import type { PreparedModel, PreparedRun } from "../run/start.ts";
import { fingerprintOf } from "./modal/fingerprint.ts";
import { hintsFrom, type KnownModes } from "./modal/known-modes.ts";
import type { Hints } from "./modal/plan-job.ts";
import { KeptStiffness, type Lender } from "./static/kept.ts";

/** A prepared run, with what its session has kept from earlier questions. */
export interface SessionRun extends PreparedRun {
  readonly memo: Memo;
  /** Runs a job on all threads, and lends it the session's factor if the arrangement can keep one. */
  runWithFactor<Args extends Work, Result extends object, Event>(
    job: Job<Args, Result & { kept?: KeptFactor }, Event>,
    args: Args,
    onEvent?: (event: Event) => void,
  ): Promise<Result>;
  /** Frees the session's factor, for jobs that make their own. */
  dropFactor(): void;
}

/** What the modal analysis leaves for the next question. */
export interface Memo {
  known?: KnownModes;
  hints?: Hints;
}

/** The modes of one session, as another on the same model can take them. */
export interface SharedModes {
  readonly known: KnownModes;
  readonly fingerprint: string;
}

export interface Question {
  /** The most modes that it solves for. A question that cannot tell runs on workers, unless the model is tiny. */
  readonly modes?: number;
  readonly takesUnsymmetric?: boolean;
  /** Sees the diagnosis in place of the refusal of its faults. */
  readonly review?: (diagnosis: Diagnosis, model: Model) => void;
}

function refuseFaults({ faults }: Diagnosis): void {
  for (const { code, message } of faults) throw new InputError(code, message);
}

function checked({ known, fingerprint }: SharedModes, { setup }: PreparedModel): KnownModes {
  if (fingerprint === fingerprintOf(setup)) return known;
  throw new InputError(
    "other-model",
    "These modes were solved for another model, or with another --ordering, --centre or --participation. Solve again, or leave `modes` out.",
  );
}

/** So many modes take one shift, and a count. */
const MOST_BRIEF_MODES = 32;

const NOTHING_SPENT = { factorizations: 0, solves: 0, seconds: {} };

export class Session {
  private matrices?: Model;
  private prepared?: PreparedModel & { readonly preparedWith: string };
  private pattern?: AnalysedPattern;
  private factor?: { readonly kept: KeptFactor; readonly kernels: Kernels };
  private readonly stiffness = new KeptStiffness();
  private memo: Memo = {};
  /** Set where the process ends with this session, so that compiling code for it is not repaid later. */
  isOnlyJob = false;
  private offered?: SharedModes;

  constructor(
    model: Model,
    private readonly purpose: Purpose = "solve",
    readonly isReusable = false,
  ) {
    this.matrices = model;
  }

  get model(): Model {
    if (!this.matrices) throw new Error("the session no longer has the model's matrices");
    return this.matrices;
  }

  /** One question at a time. */
  async ask<Result>(
    options: SolveOptions,
    question: Question,
    use: (run: SessionRun) => Promise<Result>,
  ): Promise<Result> {
    const start = performance.now();
    const { kernels, warnings } = chooseKernels(options);
    const memory = availableMemory(options);
    const { asymmetry, missingMass } = this.model;
    if (missingMass && !question.review) throw new InputError("no-second-matrix", missingMass);
    if (asymmetry && !question.takesUnsymmetric) throw new InputError("unsymmetric", asymmetry);
    const { prepared: before, offered } = this;
    this.offered = undefined;
    const prepared = await this.prepareFor(kernels, options, question);
    if (offered) this.memo.known = checked(offered, prepared);
    const { readSeconds, spending } = prepared === before ? { readSeconds: 0, spending: NOTHING_SPENT } : prepared;
    const { analysis } = prepared.setup.problem;
    const seconds = secondsToSolve(kernels, analysis.size, question.modes ?? Infinity, analysis);
    const runner = await startRunner(kernels, options, this.purpose === "factorize" ? 0 : prepared.equations, seconds);
    const run = () => ({
      kernels: kernels.name,
      jobs: runner.threads,
      readSeconds,
      solveSeconds: (performance.now() - start) / 1000,
    });
    try {
      if (!question.review) options.onProgress?.({ stage: "counting", done: 0, total: 0 });
      return await use({
        ...prepared,
        warnings: [...warnings, ...prepared.warnings],
        spending,
        runner,
        memory,
        run,
        solverRun: (budget, spendings) => solverRun(run(), analysis.ordering, budget, [spending, ...spendings]),
        memo: this.memo,
        runWithFactor: (job, args, onEvent) => this.runWithFactor(runner, job, args, onEvent),
        dropFactor: () => this.dropFactor(),
      });
    } finally {
      await runner.close();
      noteGarbage(bytesLeftBehind(prepared.setup.problem));
    }
  }

  /** For a static solve of the model's own K. The modes that are known stay. */
  readonly lendToStatic: Lender = (...job) => {
    this.dropShiftedFactor();
    return this.stiffness.lend(this.pattern, ...job);
  };

  get modes(): SharedModes | undefined {
    const { known } = this.memo;
    const setup = this.prepared?.setup;
    return known && setup && { known, fingerprint: fingerprintOf(setup) };
  }

  /** The next question takes these modes as known, or refuses them if they are of another model. */
  offer(modes: SharedModes | undefined): void {
    this.offered = modes;
  }

  /** The next question prepares this model, with the old analysis and the old modes as a start if the pattern allows. */
  replaceModel(model: Model): void {
    this.unprepare(
      model.mass === this.model.mass &&
        JSON.stringify(model.precision.mass) === JSON.stringify(this.model.precision.mass),
    );
    this.stiffness.dropFactor();
    this.matrices = model;
  }

  close(): void {
    this.dropShiftedFactor();
    this.stiffness.close();
    this.matrices = this.prepared = this.pattern = undefined;
    this.memo = {};
  }

  private unprepare(keepsMass: boolean): void {
    const { factor, memo } = this;
    this.memo = { hints: hintsFrom(memo.known, memo.hints, keepsMass) };
    this.factor = factor && { ...factor, kept: withoutValues(factor.kernels, factor.kept) };
    this.prepared = undefined;
  }

  private async prepareFor(kernels: Kernels, options: SolveOptions, question: Question): Promise<PreparedModel> {
    const { ordering = DEFAULT.ordering, centre = DEFAULT.centre, participation } = options;
    const preparedWith = JSON.stringify([kernels.name, ordering, centre, participation]);
    if (this.prepared?.preparedWith === preparedWith) return this.prepared;
    this.unprepare(true);
    const { model: given, purpose } = this;
    const equations = given.stiffness.size;
    const seconds = Math.max(secondsToPrepare(given), secondsToSolve(kernels, equations, question.modes ?? Infinity));
    const runner = await startRunner(kernels, options, purpose === "factorize" ? 0 : equations, seconds);
    try {
      const { model, autoFixed } = await autoFix(runner, given, purpose);
      const pair = activePairOf(model);
      const earlier = reusableFor(this.pattern, pair, ordering);
      const isBrief = this.isOnlyJob && (question.modes ?? Infinity) <= MOST_BRIEF_MODES;
      const analysing = startAnalysis(runner, pair, model.dofs, options, { ...earlier, isBrief });
      const diagnosis = await diagnoseWithRedundancy(runner, model, purpose, pair);
      (question.review ?? refuseFaults)(diagnosis, model);
      if (!earlier) {
        this.dropFactor();
        this.memo = {};
        this.pattern = undefined;
      }
      const prepared = await prepare(runner, model, diagnosis, options, purpose === "solve", analysing);
      const { inputOf, component, problem } = prepared.setup;
      const { stiffness: _k, mass: _m, ...structure } = given;
      const { dofs, precision, format, readSeconds } = structure satisfies Structure;
      const labels = { inputOf, component, dofs };
      this.prepared = {
        ...prepared,
        preparedWith,
        structure,
        equations,
        labels,
        source: { precision, format },
        autoFixed,
        readSeconds,
      };
      if (this.isReusable)
        this.pattern ??= { diagnosis, ordering, analysis: problem.analysis, massRows: problem.pencil.mass };
      else this.freeMatrices(kernels, [given, model, diagnosis]);
      return this.prepared;
    } finally {
      await runner.close();
    }
  }

  private freeMatrices(kernels: Kernels, pairs: readonly Pick<Model, "stiffness" | "mass">[]): void {
    this.matrices = undefined;
    for (const { stiffness, mass } of pairs)
      release(kernels, stiffness.index, stiffness.values, mass.index, mass.values);
  }

  private async runWithFactor<Args extends Work, Result extends object, Event>(
    runner: Runner,
    job: Job<Args, Result & { kept?: KeptFactor }, Event>,
    args: Args,
    onEvent?: (event: Event) => void,
  ): Promise<Result> {
    const { storage, lowMemory } = args.arrangement;
    const lends = this.isReusable && storage.kind === "memory" && !lowMemory;
    this.stiffness.dropFactor();
    if (!lends) this.dropShiftedFactor();
    const loan = lends ? { kept: this.factor?.kept } : undefined;
    this.factor = undefined;
    const { kept, ...result } = await runner.run(job, { ...args, loan }, runner.threads, onEvent);
    this.factor = kept && { kept, kernels: runner.kernels };
    return result as Result;
  }

  private dropFactor(): void {
    this.stiffness.dropFactor();
    this.dropShiftedFactor();
  }

  private dropShiftedFactor(): void {
    if (this.factor) releaseKeptFactor(this.factor.kernels, this.factor.kept);
    this.factor = undefined;
  }
}

/** Opens a session, which takes the model over, asks it and closes it. */
export async function askOnce<Result>(
  ask: (session: Session) => Promise<Result>,
  model: Model | Promise<Model>,
  purpose?: Purpose,
): Promise<Result> {
  const session = new Session(await model, purpose);
  try {
    return await ask(session);
  } finally {
    session.close();
  }
}
