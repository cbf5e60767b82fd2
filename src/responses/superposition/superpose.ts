/** From a model or a finished batch to the settled answer of a response that superposes the modes. */

import { soloTeam } from "../../../eigen/parallel/team.ts";
import type { ModalBasis } from "../../analyses/modal/basis.ts";
import type { ModalResult } from "../../analyses/results.ts";
import type { Session } from "../../analyses/session.ts";
import type { Batch } from "../../batch/folder.ts";
import { InputError, type Warning } from "../../errors.ts";
import type { Structure } from "../../model/model.ts";
import { type Ground, groundByVariable, groundOfModel, groundOfSetup } from "../../modes/ground.ts";
import { DEFAULT } from "../../run/options.ts";
import type { SuperpositionOptions } from "../../run/response-options.ts";
import { type Digits, type Header, headerOf, type SolverRun } from "../../run/result.ts";
import type { judge, Verdict } from "../../run/verdict.ts";
import { type Dampers, dampingOf, hasDamping, loadDampers, withDampers } from "../damped/damping.ts";
import { startingModes } from "../damped/projection.ts";
import { supportMassWarnings } from "../spectrum/of-batch.ts";
import { groundDirections, type Loading, placeLoads } from "./loading.ts";
import { type ModesUsed, type Superposed, settle } from "./settle.ts";
import type { SignalLoad, SignalRequest } from "./signals.ts";

export interface SuperposedResult extends Header {
  readonly response: NonNullable<SignalRequest["response"]>;
  /** Each in words. */
  readonly loads: readonly string[];
  readonly scale: number;
  readonly digits: Digits;
  readonly modesUsed: ModesUsed;
  readonly verification: ReturnType<typeof judge>["verification"] & Pick<ModalResult["verification"], "sturm">;
  readonly verdict: Verdict;
  readonly run: SolverRun;
}

export interface Excited<Found> extends Superposed<Found> {
  readonly request: SignalRequest;
  readonly signals: readonly SignalLoad[];
  readonly assumed: readonly string[];
}

export const ORDERS = { displacement: 0, velocity: 1, acceleration: 2 };

/** Without a request, the search starts from this many. */
const FIRST_MODES = 32;

export function requireDamping(options: SuperpositionOptions): void {
  if (!hasDamping(options))
    throw new InputError("usage", "give the damping, on which the response depends: --damping, --rayleigh or --damping-matrix");
}

interface Prepared {
  readonly start: ModalBasis;
  readonly structure: Structure;
  readonly dampers: Dampers;
  readonly loading: Loading;
  readonly isGiven: boolean;
  readonly warnings: readonly Warning[];
}

async function answer<Found>({ start, structure, dampers, loading, isGiven, warnings }: Prepared, excited: Excited<Found>, options: SuperpositionOptions) {
  const { request, signals } = excited;
  const { damping, warnings: ofDampers } = dampingOf(dampers, { setup: start.run.setup, structure }, options);
  const assumed = [...excited.assumed, "The loads were taken to be in the model's units."];
  const directions = groundDirections(signals);
  const settled = await settle(start, { loading, damping, directions, isGiven, assumed }, excited);
  const modal = settled.basis.result;
  const { command: _, ...header } = headerOf("solve", modal);
  const common: SuperposedResult = {
    ...header,
    response: request.response ?? "displacement",
    loads: signals.map(({ name }) => name),
    scale: request.scale ?? 1,
    digits: modal.digits,
    modesUsed: settled.used,
    verification: { ...settled.verification, sturm: modal.verification.sturm },
    verdict: settled.verdict,
    warnings: [...settled.basis.modelWarnings, ...warnings, ...ofDampers, ...loading.warnings, ...settled.warnings],
    run: modal.run,
  };
  return { common, loading, found: settled.found };
}

export type Answered<Found> = Awaited<ReturnType<typeof answer<Found>>>;

export function superpose<Found>(given: Session, excited: Excited<Found>, options: SuperpositionOptions): Promise<Answered<Found>> {
  const { request, signals } = excited;
  return withDampers(given, options, async (session, dampers) => {
    const { model } = session;
    const onVariables = await placeLoads(model, signals, request, options);
    const ground: Ground | undefined = model.dofs && groundDirections(signals).length ? groundOfModel(model, model.dofs, DEFAULT.centre) : undefined;
    return session.ask(options, {}, async (prepared) => {
      const { setup, structure } = prepared;
      const loading = onVariables(setup, structure, ground && groundByVariable(setup, ground));
      const { lowest, band } = request;
      const asked = band ? { band: [0, band[1]] as const } : { lowest: lowest ?? FIRST_MODES };
      const start = await startingModes(prepared, asked, options);
      const found = await answer({ start, structure, dampers, loading, isGiven: Boolean(lowest ?? band), warnings: [] }, excited, options);
      return { ...found, common: { ...found.common, run: { ...found.common.run, ...prepared.run() } } };
    });
  });
}

export async function superposeBatch<Found>(batch: Batch, excited: Excited<Found>, given: SuperpositionOptions): Promise<Answered<Found>> {
  const { structureOfBatch, withBasisOfBatch } = await import("../../batch/finished.ts");
  return withBasisOfBatch(batch, given, async (start, options) => {
    const { setup, runner } = start.run;
    const structure = structureOfBatch(batch, setup);
    const { dofs } = structure;
    const onVariables = await placeLoads({ dofs, stiffness: { size: setup.equations } }, excited.signals, excited.request, options);
    const ground = dofs && groundDirections(excited.signals).length ? groundOfSetup(soloTeam(runner.kernels), setup, dofs, DEFAULT.centre) : undefined;
    const loading = onVariables(setup, structure, ground);
    const warnings = ground ? supportMassWarnings(setup, {}) : [];
    return answer({ start, structure, dampers: await loadDampers(structure, options), loading, isGiven: true, warnings }, excited, options);
  });
}
