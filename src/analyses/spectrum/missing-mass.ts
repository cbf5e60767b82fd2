/** The displacements under the load that the modes leave out: K⁻¹(M r − M Σ x Γ), for a unit acceleration. */

import { addScaled, multiply } from "../../../eigen/blocks/blocks.ts";
import { BLOCK } from "../../../eigen/kernels/layout.ts";
import { allocate, release } from "../../../eigen/memory/allocate.ts";
import { shareFloats } from "../../../eigen/memory/shared.ts";
import type { Runner } from "../../../eigen/parallel/runner.ts";
import type { Job } from "../../../eigen/parallel/team.ts";
import type { Spending } from "../../../eigen/pencil/tally.ts";
import { type ModalProjection, projectJob } from "../../../eigen/response/projection.ts";
import { staticResponse } from "../../../eigen/response/static-response.ts";
import type { Warning } from "../../errors.ts";
import type { Ground } from "../../modes/ground.ts";
import { type Work, withShiftedPencil, workOf } from "../../modes/solve-range.ts";
import { small } from "../../numbers.ts";
import { chooseBudget } from "../../run/budget.ts";
import { availableMemory } from "../../run/resources.ts";
import type { SpectrumOptions } from "../../run/response-options.ts";
import type { Modes } from "./modes.ts";

export interface MissingMass extends Work {
  readonly ground: Ground;
  /** r − Σ x Γ, as a block. */
  readonly remainder: Float64Array;
  readonly directions: readonly number[];
  readonly originShift: number;
  /** The rigid modes. The load has none of them but for rounding, which the solve magnifies. */
  readonly rigid: Pick<ModalProjection, "vectors" | "masses">;
}

export const missingMassJob: Job<MissingMass, { u: Float64Array; residual: number; spending: Spending }> = {
  module: import.meta.url,
  name: "missingMassJob",
  run: ({ setup, arrangement, ground, remainder, directions, originShift, rigid }, team) =>
    withShiftedPencil(team, { setup, arrangement }, (shifted) => {
      const { pencil } = shifted;
      const [room, f] = [0, 1].map(() => allocate(team.kernels, pencil.size * BLOCK));
      room.set(remainder);
      addScaled(team, room, -1, ground.motions, pencil.size);
      multiply(team, pencil.mass, room, f, pencil.massive);
      addScaled(team, f, 1, ground.loads, pencil.size);
      room.set(ground.loads);
      for (let d = 0; d < BLOCK; d++)
        if (!directions.includes(d)) for (let at = d; at < f.length; at += BLOCK) f[at] = room[at] = 0;
      shifted.inertiaAt(originShift, true);
      const response = staticResponse(shifted, f, room, arrangement.settings.tolerance);
      multiply(team, pencil.mass, response.u, f, pencil.massive);
      const none = { ...pencil.mass, rows: 0, columns: pencil.size };
      projectJob.run({ ...rigid, loads: f, quantities: none, values: [], remainder: response.u }, team, () => {});
      release(team.kernels, room, f);
      return { ...response, spending: shifted.tally.spending };
    }),
};

export async function solveMissingMass(
  runner: Runner,
  modes: Modes,
  remainder: Float64Array,
  directions: readonly number[],
  options: SpectrumOptions,
) {
  const { solution, atZero, setup, ground, originShift } = modes;
  const loose = [...solution.result.modes.entries()].filter(([index]) => atZero[index]);
  const byVariable = (shape: Float64Array): Float64Array =>
    shareFloats(Float64Array.from(setup.inputOf, (equation) => shape[equation]));
  const rigid = {
    vectors: loose.map(([index]) => byVariable(solution.shape(index))),
    masses: loose.map(([, mode]) => mode.generalizedMass),
  };
  const demand = {
    problem: setup.problem,
    threads: runner.threads,
    teams: 1,
    modes: 0,
    memory: availableMemory(options),
  };
  const work = workOf(setup, chooseBudget(demand, { ...options, shapes: false }), options);
  const { u, residual } = await runner.run(
    missingMassJob,
    { ...work, ground, remainder, directions, originShift, rigid },
    runner.threads,
  );
  const message = `the static response of the missing mass has a residual of ${small(residual)}`;
  const failures: Warning[] = residual <= work.measuring.residualLimit ? [] : [{ code: "residual", message }];
  return { displacement: u, acceleration: remainder, failures };
}
