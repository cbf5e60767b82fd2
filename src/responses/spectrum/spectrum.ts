/** The response-spectrum analysis of a model: its modes are solved, and then combined by the same workers. */

import { modesIn, solvePrepared } from "../../analyses/modal/solve.ts";
import type { Session } from "../../analyses/session.ts";
import { InputError } from "../../errors.ts";
import { findSuperelements } from "../../model/equations/superelements.ts";
import { loadRecovery } from "../../model/recovery.ts";
import { groundByVariable, groundOfModel, requireTranslations, translationsNamed } from "../../modes/ground.ts";
import { requireDirections } from "../../modes/masses.ts";
import { DEFAULT, type ModalRequest } from "../../run/options.ts";
import type { SpectrumOptions } from "../../run/response-options.ts";
import { buildingOf } from "./building.ts";
import { type Excitation, loadCurve } from "./curve.ts";
import { respond } from "./respond.ts";
import type { SpectrumSolution } from "./result.ts";
import { checkFloorOptions } from "./storeys/floors.ts";

/** It is quick, so call it before the model is read. */
export async function loadExcitation(options: SpectrumOptions): Promise<Excitation> {
  if (options.cutoffHz && !options.missingMass)
    throw new InputError(
      "usage",
      "--cutoff-hz sets the acceleration of the missing mass, and drops no mode; add --missing-mass",
    );
  checkFloorOptions(options);
  return { directions: translationsNamed("--direction", options.direction), curve: await loadCurve(options) };
}

export async function solveSpectrum(
  session: Session,
  request: ModalRequest,
  excitation: Excitation,
  given: SpectrumOptions,
): Promise<SpectrumSolution> {
  const options = { ...given, shapes: true };
  const { model } = session;
  const dofs = requireTranslations("--direction", model.dofs, excitation.directions);
  requireDirections(model, options, request);
  const { centre = DEFAULT.centre } = options;
  const byEquation = groundOfModel(model, dofs, centre);
  const isReduced = findSuperelements(model).modal.length > 0;
  const recovery = await loadRecovery(options, model);
  return session.ask(options, { modes: modesIn(request) }, async (prepared) => {
    const shaken = { dofs, ground: groundByVariable(prepared.setup, byEquation), isReduced, centre, recovery };
    const building = buildingOf(prepared.setup, shaken, excitation, options);
    const basis = await solvePrepared(prepared, request, options);
    const { result, ...fields } = await respond(basis, building, excitation, options);
    return { ...fields, result: { ...result, run: { ...result.run, ...prepared.run() } } };
  });
}
