/** The response to the load that the modes leave out, M r − M Σ x Γ, for a unit acceleration of the ground. */

import { columnOf, products } from "../../../eigen/blocks/columns.ts";
import { soloTeam } from "../../../eigen/parallel/team.ts";
import type { ModalBasis } from "../../analyses/modal/basis.ts";
import type { Ground } from "../../modes/ground.ts";
import { small } from "../../numbers.ts";
import { outcomeOf } from "../../run/verdict.ts";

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
