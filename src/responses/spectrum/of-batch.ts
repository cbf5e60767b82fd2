/** The response-spectrum analysis of a finished batch. */

import { soloTeam } from "../../../eigen/parallel/team.ts";
import { holdsSuperelement, supportMassWarnings, withBasisOfBatch } from "../../batch/finished.ts";
import type { Batch } from "../../batch/folder.ts";
import { DOFS } from "../../batch/stored.ts";
import { loadRecovery } from "../../model/recovery.ts";
import { groundOfSetup, requireTranslations } from "../../modes/ground.ts";
import { DEFAULT } from "../../run/options.ts";
import type { SpectrumOptions } from "../../run/response-options.ts";
import { buildingOf } from "./building.ts";
import type { Excitation } from "./curve.ts";
import { respond } from "./respond.ts";
import type { SpectrumSolution } from "./result.ts";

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
      {
        dofs,
        ground,
        isReduced: holdsSuperelement(setup),
        centre,
        recovery: await loadRecovery(options, { stiffness: { size: setup.equations } }),
      },
      excitation,
      options,
    );
    const { result, ...fields } = await respond(basis, building, excitation, options);
    return {
      ...fields,
      result: { ...result, warnings: [...result.warnings, ...supportMassWarnings(setup, options.missingMass)] },
    };
  });
}
