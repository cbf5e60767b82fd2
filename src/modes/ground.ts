/** What a motion of the ground loads a model with: M r, where r is a unit rigid motion of all equations, supports included. */

import { multiply } from "../../eigen/blocks/blocks.ts";
import { BLOCK } from "../../eigen/kernels/layout.ts";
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
  /** rₑᵀ M r_d, at e · BLOCK + d. */
  readonly masses: Float64Array;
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
  const masses = new Float64Array(BLOCK * BLOCK);
  for (let row = 0; row < motions.length; row += BLOCK)
    for (let e = 0; e < DIRECTIONS.length; e++)
      if (motions[row + e])
        for (let d = 0; d < DIRECTIONS.length; d++) masses[e * BLOCK + d] += motions[row + e] * loads[row + d];
  return { motions, loads, masses };
}

/** By equation. */
export function groundOfModel({ mass }: Pick<Model, "mass">, dofs: Dofs, centre: readonly number[]): Ground {
  const { block } = unitMotions(dofs, centre, (equation) => mass.start[equation + 1] > mass.start[equation]);
  return withMasses(block, inertiaLoadsOf(mass, block));
}

function byVariable({ inputOf, component }: Setup, block: Float64Array): Float64Array {
  const own = sharedFloats(inputOf.length * BLOCK);
  for (let v = 0; v < inputOf.length; v++)
    if (component[v] !== MULTIPLIER_COMPONENT)
      for (let d = 0; d < BLOCK; d++) own[v * BLOCK + d] = block[inputOf[v] * BLOCK + d];
  return own;
}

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
  for (const [d, mass] of setup.loads?.totalMass.entries() ?? []) ground.masses[d * (BLOCK + 1)] = mass;
  return ground;
}
