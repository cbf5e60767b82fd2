/** Participation factors, effective masses and the filters that go by them. Lists go by position in DIRECTIONS. */

import { InputError } from "../errors.ts";
import { DIRECTIONS, type Direction, TRANSLATIONS } from "../formats/content/dofs.ts";
import type { Model } from "../model/model.ts";
import type { GroundLoads } from "../run/ground-loads.ts";
import type { Filter, ModalRequest, SolveOptions } from "../run/options.ts";
import type { MeasuredMode } from "./measure.ts";

/** A sum of fractions is only as exact as the vectors, so 100 % must count as reached a little short of it. */
const REACHED_WITHIN = 1e-7;

/** The values of the directions that have some of `masses`. */
export function byDirection(
  masses: readonly number[],
  value: (direction: number) => number = (d) => masses[d],
): ByDirection {
  return Object.fromEntries(masses.flatMap((mass, d) => (mass > 0 ? [[DIRECTIONS[d], value(d)]] : [])));
}

export const effectiveMass = ({ excitation, mass }: MeasuredMode, direction: number): number =>
  excitation[direction] ** 2 / mass;

/** What effective masses are fractions of: the free mass, or the mass of the `whole` model if that takes part. */
export const referenceMass = (freeMass: readonly number[], whole?: readonly number[]): readonly number[] =>
  freeMass.map((free, d) => (whole && free > 0 ? whole[d] : free));

export const movingTranslations = (freeMass: readonly number[]): number[] =>
  [...freeMass.keys()].filter((d) => d < TRANSLATIONS && freeMass[d] > 0);

/** How many of the modes it takes for every translation to reach a percentage; undefined if all are too few. */
export function modesToReach(
  modes: readonly MeasuredMode[],
  freeMass: readonly number[],
  percent: number,
): number | undefined {
  const lacking = new Map(movingTranslations(freeMass).map((d) => [d, percent / 100 - REACHED_WITHIN]));
  for (const [at, mode] of modes.entries()) {
    for (const [d, fraction] of lacking) lacking.set(d, fraction - effectiveMass(mode, d) / freeMass[d]);
    if ([...lacking.values()].every((fraction) => fraction <= 0)) return at + 1;
  }
  return undefined;
}

/** Whether a filter keeps a mode, among these. */
export function filterFor(
  kind: Filter,
  threshold: number,
  modes: readonly MeasuredMode[],
  freeMass: readonly number[],
): (mode: MeasuredMode) => boolean {
  const summed = modes.reduce((sum, mode) => sum + mode.mass, 0);
  if (kind === "generalized-mass") return (mode) => mode.mass / summed >= threshold;
  return (mode) => movingTranslations(freeMass).some((d) => effectiveMass(mode, d) / freeMass[d] >= threshold);
}

/** Directions without mass are left out. */
export type ByDirection = Partial<Record<Direction, number>>;

export function requireMovingMass(
  { loads }: { readonly loads?: Pick<GroundLoads, "unheldMass"> },
  request: ModalRequest,
  options: SolveOptions,
): void {
  if (
    !("untilMass" in request || options.filter === "effective-mass") ||
    movingTranslations(loads?.unheldMass ?? []).length
  )
    return;
  throw new InputError(
    "no-directions",
    "no translation has mass that can move, so there are no effective masses to go by",
  );
}

/** Refuses what cannot be done without knowing which equations are translations. */
export function requireDirections({ dofs }: Pick<Model, "dofs">, options: SolveOptions, request?: ModalRequest): void {
  const need =
    (request && "untilMass" in request && "--until-mass") ||
    (options.filter === "effective-mass" && "--filter effective-mass") ||
    (options.normalize?.endsWith("translation") && `--normalize ${options.normalize}`);
  if (!need || dofs?.component.some((component) => component < TRANSLATIONS)) return;
  throw new InputError(
    "no-directions",
    `${need} needs to know which equations are translations; give --dofs FILE or --components DX DY …`,
  );
}
