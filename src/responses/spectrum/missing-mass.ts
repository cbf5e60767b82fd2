/** The response to the load that the modes leave out, M r − M Σ x Γ, for a unit acceleration of the ground. */

import { columnOf, products } from "../../../eigen/blocks/columns.ts";
import { soloTeam } from "../../../eigen/parallel/team.ts";
import type { ModalBasis } from "../../analyses/modal/basis.ts";
import type { Ground } from "../../modes/ground.ts";
import { small } from "../../numbers.ts";
import type { SpectrumOptions } from "../../run/response-options.ts";
import { outcomeOf } from "../../run/verdict.ts";
import type { Curve } from "./codes.ts";
import { largestUpTo } from "./curve.ts";

type Spectrum = Curve["horizontal"];

/** A spectrum within this factor of its value at the highest frequency has come down. */
const LEAST_AMPLIFICATION = 1.1;

/** No mode that is left out lies under the highest one found or the band's end, so none exceeds the spectrum above that. */
export function cutoffOf({ result: { request, modes } }: ModalBasis, curve: Curve, { cutoffHz }: SpectrumOptions) {
  const solvedTo = Math.max(modes.at(-1)?.frequencyHz ?? 0, ("band" in request && request.band.at(-1)) || 0);
  const largestLeftOut = (at: Spectrum): number => largestUpTo(at, curve, Math.min(1 / solvedTo, curve.longestPeriod));
  return {
    hertz: cutoffHz ?? solvedTo,
    accelerationUnder: (at: Spectrum): number => (cutoffHz ? at(1 / cutoffHz) : largestLeftOut(at)),
    isAmplified: (at: Spectrum): boolean => largestLeftOut(at) > LEAST_AMPLIFICATION * at(0),
  };
}

/** `remainder` is the block r − Σ x Γ. The fields have a vector for each of the directions. */
export async function solveMissingMass(
  basis: ModalBasis,
  ground: Ground,
  remainder: Float64Array,
  directions: readonly number[],
) {
  const { mass, size } = basis.run.setup.problem.pencil;
  const acceleration = directions.map((d) => columnOf(remainder, d));
  const whole = directions.map((d) => columnOf(ground.loads, d));
  const modal = directions.map((d, load) => columnOf(ground.motions, d).map((r, v) => r - acceleration[load][v]));
  const loads = products(soloTeam(basis.run.runner.kernels), mass, modal, size).map((carried, load) =>
    carried.map((force, v) => whole[load][v] - force),
  );
  const { displacements, residual } = await basis.solveStatic(loads, whole);
  const message = `the static response of the missing mass has a residual of ${small(residual)}`;
  const check = outcomeOf(residual <= basis.result.verification.residualLimit ? [] : [{ code: "residual", message }]);
  return { displacement: displacements, acceleration, check };
}
