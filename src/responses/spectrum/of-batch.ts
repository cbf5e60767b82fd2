/** The response-spectrum analysis of a finished batch. */

import { soloTeam } from "../../../eigen/parallel/team.ts";
import { withBasisOfBatch } from "../../batch/finished.ts";
import type { Batch } from "../../batch/folder.ts";
import { DOFS } from "../../batch/stored.ts";
import type { Warning } from "../../errors.ts";
import { OTHER_COMPONENT } from "../../formats/content/dofs.ts";
import { loadRecovery } from "../../model/recovery.ts";
import { groundOfSetup, requireTranslations } from "../../modes/ground.ts";
import { DEFAULT } from "../../run/options.ts";
import type { Setup } from "../../run/prepare.ts";
import type { SpectrumOptions } from "../../run/response-options.ts";
import { buildingOf } from "./building.ts";
import type { Excitation } from "./curve.ts";
import { respond } from "./respond.ts";
import type { SpectrumSolution } from "./result.ts";

/** A setup lacks the fixed equations that would prove it, but a held superelement takes part as a whole. */
const holdsSuperelement = ({ equations, inputOf, component, loads }: Setup): boolean =>
  Boolean(loads?.wholeBlock && loads.tied) && inputOf.length < equations && component.includes(OTHER_COMPONENT);

/** A plan keeps the mass that joins fixed equations to free ones only if the whole model takes part. */
export function supportMassWarnings(setup: Setup, { missingMass }: SpectrumOptions): Warning[] {
  const { equations, inputOf, loads } = setup;
  const { pencil } = setup.problem;
  if (missingMass && holdsSuperelement(setup)) {
    const message =
      "the plan lacks the moments of the mass on its fixed equations, which for a reduced part is all of it, so with --missing-mass the base moments can be far off; run spectrum on the matrices, without --from";
    return [{ code: "support-mass", message }];
  }
  const isLumped = pencil.mass.start[pencil.massive] === pencil.massive;
  if (loads?.wholeBlock || isLumped || inputOf.length === equations) return [];
  const message =
    "the plan lacks the mass that joins its fixed equations to the others, so the loads beside supports are a little too small; plan with --participation whole";
  return [{ code: "support-mass", message }];
}

export function spectrumOfBatch(
  batch: Batch,
  excitation: Excitation,
  given: SpectrumOptions,
): Promise<SpectrumSolution> {
  const dofs = requireTranslations("--direction", batch.archive.read(DOFS.optional(), ["dofs"]), excitation.directions);
  return withBasisOfBatch(batch, given, async (basis, options) => {
    const { setup, runner } = basis.run;
    const { centre = DEFAULT.centre } = options;
    const ground = groundOfSetup(soloTeam(runner.kernels), setup, dofs, centre);
    const building = buildingOf(
      setup,
      { dofs, ground, isReduced: holdsSuperelement(setup), centre, recovery: await loadRecovery(options, setup.equations) },
      excitation,
      options,
    );
    const { result, ...fields } = await respond(basis, building, excitation, options);
    return { ...fields, result: { ...result, warnings: [...result.warnings, ...supportMassWarnings(setup, options)] } };
  });
}
