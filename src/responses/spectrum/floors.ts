/** Finds the floors of a building: the heights at which its mass lies, above the supports that hold it sideways. */

import { entryError } from "../../../eigen/sparse/precision.ts";
import { type Dofs, MULTIPLIER_COMPONENT, TRANSLATIONS } from "../../formats/content/dofs.ts";
import { heldByMultipliers } from "../../run/ground-loads.ts";
import type { Setup } from "../../run/prepare.ts";

export interface Level {
  readonly elevation: number;
  /** Its horizontal translations that are free to move. */
  readonly variables: readonly number[];
}

export interface Floors {
  /** Ascending. The storey of each lies between it and the one before. */
  readonly floors: readonly Level[];
  /** What lies under the first floor: the supports, whose height may not be known, or a floor with supports over it. */
  readonly base: Partial<Level>;
  /** Every level with something that can move, floor or not. */
  readonly levels: readonly Level[];
  /** Places closer than this are the same. */
  readonly tolerance: number;
}

/** As a share of the model's size: above the rounding of printed coordinates, and under the thinnest slab. */
const SAME_PLACE = 1e-4;

/** A floor has this share of the heaviest level's mass. The nodes along columns and walls have less. */
const LEAST_FLOOR_MASS = 0.1;

/** If the floors hold less of the mass, or are more than any building has, the levels are only those of a mesh. */
const LEAST_MASS_IN_FLOORS = 0.5;
const MOST_FLOORS = 250;

/** A row that a rigid shift strains by more than this many times its rounding is joined to the ground. */
const STRAIN_MARGIN = 20;
const LEAST_STRAIN = 1e-9;

/** A spring to the ground that is this much stiffer than the rest of its row is a support. */
const PENALTY_RATIO = 1e5;

/** The variables that a horizontal shift of the whole model pulls against the ground, and those that supports hold. */
function findSupports({ problem: { pencil }, component }: Setup, isHorizontal: (v: number) => boolean) {
  const { start, index, values } = pencil.stiffness;
  const limit = Math.max(LEAST_STRAIN, STRAIN_MARGIN * entryError(pencil.precision.stiffness));
  const held = new Set(heldByMultipliers(pencil).held);
  const grounded: number[] = [];
  const forces = new Float64Array(TRANSLATIONS);
  for (let v = 0; v < pencil.size; v++) {
    const isMultiplier = component[v] === MULTIPLIER_COMPONENT;
    if (!isMultiplier && !isHorizontal(v)) continue;
    let size = 0;
    forces.fill(0);
    for (let at = start[v]; at < start[v + 1]; at++) {
      if (!isHorizontal(index[at])) continue;
      forces[component[index[at]]] += values[at];
      size += Math.abs(values[at]);
    }
    const force = Math.max(...forces.map(Math.abs));
    if (force <= limit * size) continue;
    if (isMultiplier) for (const other of index.subarray(start[v], start[v + 1])) grounded.push(other);
    else grounded.push(v);
    if (!isMultiplier && size > force && force > PENALTY_RATIO * (size - force)) held.add(v);
  }
  return { held, grounded: grounded.filter(isHorizontal) };
}

function groupByElevation(variables: number[], elevationOf: (v: number) => number, tolerance: number): Level[] {
  const levels: { elevation: number; variables: number[] }[] = [];
  for (const v of variables.sort((a, b) => elevationOf(a) - elevationOf(b) || a - b)) {
    const last = levels.at(-1);
    if (last && elevationOf(v) - last.elevation <= tolerance) last.variables.push(v);
    else levels.push({ elevation: elevationOf(v), variables: [v] });
  }
  return levels;
}

function largestExtent(coordinates: Float64Array): number {
  const [least, most] = [Infinity, -Infinity].map((start) => new Float64Array(3).fill(start));
  for (let at = 0; at < coordinates.length; at++) {
    if (coordinates[at] < least[at % 3]) least[at % 3] = coordinates[at];
    if (coordinates[at] > most[at % 3]) most[at % 3] = coordinates[at];
  }
  return Math.max(...most.map((value, axis) => value - least[axis]));
}

/** `vertical` is a position in DIRECTIONS. Undefined where the coordinates show no storeys. */
export function findFloors(setup: Setup, dofs: Dofs, vertical: number, baseLevel?: number): Floors | undefined {
  const { inputOf, component, problem } = setup;
  const { coordinates, node } = dofs;
  if (!coordinates) return undefined;
  const { stiffness, massSize } = problem.pencil;
  const elevationOf = (v: number): number => coordinates[3 * inputOf[v] + vertical];
  const isHorizontal = (v: number): boolean => component[v] < TRANSLATIONS && component[v] !== vertical;
  const horizontal = [...inputOf.keys()].filter(isHorizontal);
  if (horizontal.some((v) => massSize[v] > 0 && Number.isNaN(elevationOf(v)))) return undefined;
  const tolerance = SAME_PLACE * largestExtent(coordinates);
  const { held, grounded } = findSupports(setup, isHorizontal);
  const moving = horizontal.filter((v) => !held.has(v) && !Number.isNaN(elevationOf(v)));
  const levels = groupByElevation(moving, elevationOf, tolerance);

  const massOf = ({ variables }: Level): number => variables.reduce((sum, v) => sum + massSize[v], 0);
  const hasBeams = ({ elevation, variables }: Level): boolean =>
    variables.some((v) =>
      stiffness.index
        .subarray(stiffness.start[v], stiffness.start[v + 1])
        .some(
          (other) =>
            isHorizontal(other) &&
            node[inputOf[other]] !== node[inputOf[v]] &&
            Math.abs(elevationOf(other) - elevation) <= tolerance,
        ),
    );
  const heaviest = levels.reduce((most, level) => Math.max(most, massOf(level)), 0);
  const heavy = levels.filter((level) => massOf(level) >= LEAST_FLOOR_MASS * heaviest && heaviest > 0);
  const floors = heavy.some(hasBeams) ? heavy.filter(hasBeams) : heavy;
  const [inFloors, inAll] = [floors, levels].map((some) => some.reduce((sum, level) => sum + massOf(level), 0));
  if (!floors.length || floors.length > MOST_FLOORS || inFloors < LEAST_MASS_IN_FLOORS * inAll) return undefined;

  // A support without an equation shows at the nodes next to it, which may be the first floor.
  const isSolved = new Set(inputOf);
  const fixed = [...dofs.component.keys()].filter(
    (at) => !isSolved.has(at) && dofs.component[at] < TRANSLATIONS && dofs.component[at] !== vertical,
  );
  const highest = (elevations: number[]): number =>
    elevations.filter(Number.isFinite).reduce((most, value) => Math.max(most, value), -Infinity);
  const supports = highest([
    ...[...held].filter(isHorizontal).map(elevationOf),
    ...fixed.map((at) => coordinates[3 * at + vertical]),
  ]);
  const joined = Math.max(supports, highest(grounded.map(elevationOf)));
  const isOnGround = joined <= floors[0].elevation + tolerance && supports < floors[0].elevation - tolerance;
  if (isOnGround)
    return { floors, base: { elevation: supports > -Infinity ? supports : baseLevel }, levels, tolerance };
  // Likewise one that has been fixed shows in the storey over it, which is no reason to leave that storey out.
  const next = floors.find(({ elevation }) => elevation > supports + tolerance);
  const foot = supports > -Infinity && next && joined <= next.elevation + tolerance ? supports : joined;
  const [base, ...above] = floors.filter(({ elevation }) => elevation >= foot - tolerance);
  return above.length ? { floors: above, base, levels, tolerance } : undefined;
}
