/** What the responses with damping are asked of: a session, which solves for modes, or a batch, which has them. */

import type { Damping } from "../../../eigen/damped/system.ts";
import { soloTeam } from "../../../eigen/parallel/team.ts";
import type { ModalBasis } from "../../analyses/modal/basis.ts";
import { type Question, Session, type SessionRun } from "../../analyses/session.ts";
import type { Batch } from "../../batch/folder.ts";
import { InputError, type Warning } from "../../errors.ts";
import type { Structure } from "../../model/model.ts";
import type { RecoveredModel } from "../../model/recovery.ts";
import { type Ground, groundByVariable, groundOfModel, groundOfSetup } from "../../modes/ground.ts";
import { DEFAULT } from "../../run/options.ts";
import { type Dampers, type DampingOptions, dampingOf, loadDampers, withDampers } from "./damping.ts";
import { startingModes, type UndampedRequest } from "./projection.ts";

export type ModeSource = Session | Batch;

export interface DampedRun
  extends Pick<SessionRun, "setup" | "structure" | "equations" | "autoFixed" | "run" | "runWithFactor"> {
  readonly damping: Damping;
  readonly dampers: Dampers;
  /** By variable, where it was asked for. */
  readonly ground?: Ground;
  /** Those of the damping and the ground. */
  readonly warnings: readonly Warning[];
  /** A batch gives the modes that it has, whatever is asked, and refuses to extend them. */
  readonly isStored: boolean;
  modes(asked: UndampedRequest, shapes?: boolean): Promise<ModalBasis>;
}

/** The equations of a model, as the input numbers them. */
export type Equations = Structure & RecoveredModel;

export interface DampedQuestion<Placed> extends Pick<Question, "takesUnsymmetric"> {
  readonly movesGround?: boolean;
  /** Finds the loads and the places among the equations, before anything is solved. */
  place(model: Equations): Placed | Promise<Placed>;
}

type Use<Placed, Result> = (run: DampedRun, placed: Placed) => Promise<Result>;

function askSession<Placed, Result>(
  given: Session,
  options: DampingOptions,
  question: DampedQuestion<Placed>,
  use: Use<Placed, Result>,
): Promise<Result> {
  return withDampers(given, options, async (session, dampers) => {
    const { model } = session;
    const placed = await question.place(model);
    const byEquation =
      question.movesGround && model.dofs ? groundOfModel(model, model.dofs, DEFAULT.centre) : undefined;
    return session.ask(options, { takesUnsymmetric: question.takesUnsymmetric }, (prepared) => {
      const ground = byEquation && groundByVariable(prepared.setup, byEquation);
      const modes: DampedRun["modes"] = (asked, shapes) => startingModes(prepared, asked, options, shapes);
      return use(
        { ...prepared, ...dampingOf(dampers, prepared, options), dampers, ground, modes, isStored: false },
        placed,
      );
    });
  });
}

async function askBatch<Placed, Result>(
  batch: Batch,
  given: DampingOptions,
  question: DampedQuestion<Placed>,
  use: Use<Placed, Result>,
): Promise<Result> {
  const { structureOfBatch, supportMassWarnings, withBasisOfBatch } = await import("../../batch/finished.ts");
  const start = performance.now();
  const { shapes: _, ...asked } = given;
  return withBasisOfBatch(batch, asked, async (basis, options) => {
    const { setup, runner } = basis.run;
    const { modes, equations, autoFixed } = basis.result;
    if (!modes.length || modes.some((mode, at) => mode.number !== at + 1))
      throw new InputError(
        "too-few-modes",
        `${batch.folder} lacks the lowest modes, which a response needs; plan from 0 Hz, with no filter`,
      );
    const structure = structureOfBatch(batch, setup);
    const { dofs } = structure;
    const placed = await question.place({ ...structure, stiffness: { size: equations } });
    const dampers = await loadDampers(structure, options);
    const { damping, warnings } = dampingOf(dampers, { setup, structure }, options);
    const ground =
      question.movesGround && dofs ? groundOfSetup(soloTeam(runner.kernels), setup, dofs, DEFAULT.centre) : undefined;
    const run = () => ({
      kernels: runner.kernels.name,
      jobs: runner.threads,
      readSeconds: 0,
      solveSeconds: (performance.now() - start) / 1000,
    });
    const all = [...warnings, ...(ground ? supportMassWarnings(setup) : [])];
    return use(
      {
        ...basis.run,
        structure,
        equations,
        autoFixed,
        run,
        damping,
        dampers,
        ground,
        warnings: all,
        isStored: true,
        modes: async () => basis,
      },
      placed,
    );
  });
}

export const askDamped = <Placed, Result>(
  source: ModeSource,
  options: DampingOptions,
  question: DampedQuestion<Placed>,
  use: Use<Placed, Result>,
): Promise<Result> =>
  source instanceof Session ? askSession(source, options, question, use) : askBatch(source, options, question, use);
