/** What a motion of the ground loads a model with: M r, where r is a unit rigid motion of all equations, supports included. */

import { dot, multiply } from "../../eigen/blocks/blocks.ts";
import { columnOf, gatherRows } from "../../eigen/blocks/columns.ts";
import { sharedFloats } from "../../eigen/memory/shared.ts";
import type { Team } from "../../eigen/parallel/team.ts";
import { InputError } from "../errors.ts";
import { componentNamed } from "../formats/content/components.ts";
import { DIRECTIONS, type Dofs, MULTIPLIER_COMPONENT, TRANSLATIONS } from "../formats/content/dofs.ts";
import { inertiaLoadsOf, unitMotions } from "../model/equations/directions.ts";
import type { Model } from "../model/model.ts";
import type { Setup } from "../run/prepare.ts";

/** Blocks, with a column for each position in DIRECTIONS. */
export interface Ground {
  readonly motions: Float64Array;
  readonly loads: Float64Array;
  /** rₑᵀ M r_d, at [e][d]. */
  readonly masses: number[][];
}

/** Positions in DIRECTIONS, ascending. */
export function translationsNamed(flag: string, names: readonly string[] = []): number[] {
  const directions = names.flatMap((name) => name.split(/[\s,]+/)).map((name) => componentNamed(name) ?? Infinity);
  if (directions.length && directions.every((d) => d < TRANSLATIONS)) return [...new Set(directions)].sort();
  throw new InputError(
    "usage",
    `${flag} must say how the ground moves: any of DX, DY and DZ${names.length ? `, not ${names.join(" ")}` : ""}`,
  );
}

export function requireTranslations(flag: string, dofs: Dofs | undefined, directions: readonly number[]): Dofs {
  if (!dofs)
    throw new InputError(
      "no-directions",
      `${flag} needs to know which equations are translations; give --dofs FILE or --components DX DY …`,
    );
  const absent = directions.find((d) => !dofs.component.includes(d));
  if (absent === undefined) return dofs;
  throw new InputError(
    "no-directions",
    `${flag} ${DIRECTIONS[absent]} moves nothing, since no equation has that component`,
  );
}

function withMasses(motions: Float64Array, loads: Float64Array): Ground {
  const forces = DIRECTIONS.map((_, d) => columnOf(loads, d));
  const masses = DIRECTIONS.map((_, e) => {
    const motion = columnOf(motions, e);
    return forces.map((force) => dot(motion, force));
  });
  return { motions, loads, masses };
}

/** By equation. */
export function groundOfModel({ mass }: Pick<Model, "mass">, dofs: Dofs, centre: readonly number[]): Ground {
  const { block } = unitMotions(dofs, centre, (equation) => mass.start[equation + 1] > mass.start[equation]);
  return withMasses(block, inertiaLoadsOf(mass, block));
}

const byVariable = ({ inputOf, component }: Setup, block: Float64Array): Float64Array =>
  gatherRows(
    block,
    Int32Array.from(inputOf, (equation, v) => (component[v] === MULTIPLIER_COMPONENT ? -1 : equation)),
  );

export const groundByVariable = (setup: Setup, { motions, loads, masses }: Ground): Ground => ({
  motions: byVariable(setup, motions),
  loads: byVariable(setup, loads),
  masses,
});

/** By variable, from a stored setup. That lacks the mass on fixed equations, unless the `whole` model took part. */
export function groundOfSetup(team: Team, setup: Setup, dofs: Dofs, centre: readonly number[]): Ground {
  const { pencil } = setup.problem;
  const massive = new Set(setup.inputOf.subarray(0, pencil.massive));
  const motions = byVariable(setup, unitMotions(dofs, centre, (equation) => massive.has(equation)).block);
  const loads = setup.loads?.wholeBlock ?? sharedFloats(motions.length);
  if (!setup.loads?.wholeBlock) multiply(team, pencil.mass, motions, loads, pencil.massive);
  const ground = withMasses(motions, loads);
  for (const [d, mass] of setup.loads?.totalMass.entries() ?? []) ground.masses[d][d] = mass;
  return ground;
}
