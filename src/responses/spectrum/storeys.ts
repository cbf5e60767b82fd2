/**
 * The shear and the drift of each storey, as rows of a sparse matrix on the variables, so that each mode's own value
 * can be combined. A row for a force acts on accelerations, and one for a drift on displacements.
 */

import { shareFloats, shareInts } from "../../../eigen/memory/shared.ts";
import type { RowMatrix } from "../../../eigen/sparse/matrix.ts";
import { DIRECTIONS, type Dofs } from "../../formats/content/dofs.ts";
import type { ByDirection } from "../../modes/masses.ts";
import type { Setup } from "../../run/prepare.ts";
import type { Floors, Level } from "./floors.ts";
import type { Storey } from "./result.ts";

type Weights = Map<number, number>;

/** Positions among the rows. `force` is the inertia of the levels that the storey carries and the next one does not. */
interface StoreyRows {
  readonly storey: number;
  readonly direction: number;
  readonly force: number;
  readonly drift: number;
  readonly edges: readonly number[];
}

export interface StoreyQuantities {
  readonly matrix: RowMatrix;
  /** By storey from the top down, within each direction. */
  readonly rows: readonly StoreyRows[];
}

/** A floor that turns drifts most at its outline, for which the outermost columns in this many bearings stand. */
const BEARINGS = 8;

const addTo = (row: Weights, v: number, value: number): Weights => row.set(v, (row.get(v) ?? 0) + value);

function inertiaRow({ problem: { pencil } }: Setup, variables: readonly number[]): Weights {
  const { start, index, values } = pencil.mass;
  const row: Weights = new Map();
  for (const v of variables)
    if (v < pencil.massive) for (let at = start[v]; at < start[v + 1]; at++) addTo(row, index[at], values[at]);
  return row;
}

/** Weights in proportion to mass, or equal ones where there is none. */
function weightsOf({ problem: { pencil } }: Setup, variables: readonly number[]): number[] {
  const mass = variables.reduce((sum, v) => sum + pencil.massSize[v], 0);
  return variables.map((v) => (mass ? pencil.massSize[v] / mass : 1 / variables.length));
}

/** The drift at the centre of mass, and at the edges. Both are between nodes one above the other, where there are such. */
function driftRows(setup: Setup, placeOf: (v: number) => number[], upper: number[], lower: number[]): Weights[] {
  const under = new Map(lower.map((v) => [placeOf(v).join(), v]));
  const partnerOf = (v: number): number | undefined => under.get(placeOf(v).join());
  const plumb = lower.length ? upper.filter((v) => partnerOf(v) !== undefined) : upper;
  const mean: Weights = new Map();
  if (!plumb.length) {
    for (const [variables, sign] of [
      [upper, 1],
      [lower, -1],
    ] as const)
      for (const [at, weight] of weightsOf(setup, variables).entries()) addTo(mean, variables[at], sign * weight);
    return [mean];
  }
  const addPair = (row: Weights, v: number, weight: number): Weights => {
    const partner = partnerOf(v);
    return addTo(partner === undefined ? row : addTo(row, partner, -weight), v, weight);
  };
  for (const [at, weight] of weightsOf(setup, plumb).entries()) addPair(mean, plumb[at], weight);
  const places = plumb.map(placeOf);
  const outermost = Array.from({ length: BEARINGS }, (_, bearing) => {
    const angle = (2 * Math.PI * bearing) / BEARINGS;
    const out = places.map(([a, b]) => a * Math.cos(angle) + b * Math.sin(angle));
    return plumb[out.reduce((best, value, at) => (value > out[best] ? at : best), 0)];
  });
  return [mean, ...[...new Set(outermost)].map((v) => addPair(new Map(), v, 1))];
}

export function storeyQuantities(
  setup: Setup,
  { coordinates }: Dofs,
  vertical: number,
  found?: Floors,
): StoreyQuantities {
  const { inputOf, component } = setup;
  const all: Weights[] = [];
  const rows: StoreyRows[] = [];
  const { floors = [], base = {}, levels = [], tolerance = 1 } = found ?? {};
  const axes = [0, 1, 2].filter((axis) => axis !== vertical);
  const placeOf = (v: number): number[] =>
    axes.map((axis) => Math.round((coordinates?.[3 * inputOf[v] + axis] ?? 0) / tolerance));
  for (const direction of axes) {
    const along = (level: Partial<Level>): number[] =>
      (level.variables ?? []).filter((v) => component[v] === direction);
    if (!floors.every((floor) => along(floor).length)) continue;
    for (let storey = floors.length - 1, top = Infinity; storey >= 0; storey--) {
      const below = floors[storey - 1] ?? base;
      const bottom = below.variables ? (below.elevation ?? 0) : -Infinity;
      const carried = levels.filter(({ elevation }) => elevation > bottom && elevation <= top).flatMap(along);
      const own = [inertiaRow(setup, carried), ...driftRows(setup, placeOf, along(floors[storey]), along(below))];
      const [force, drift, ...edges] = own.map((row) => all.push(row) - 1);
      rows.push({ storey, direction, force, drift, edges });
      top = bottom;
    }
  }
  let entries = 0;
  const start = shareInts([0, ...all.map((row) => (entries += row.size))]);
  const index = shareInts(all.flatMap((row) => [...row.keys()]));
  const values = shareFloats(all.flatMap((row) => [...row.values()]));
  return { matrix: { rows: all.length, columns: inputOf.length, start, index, values }, rows };
}

/** Turns the force of each storey's own levels into its shear, in place. */
export function accumulateShears({ rows }: StoreyQuantities, values: Float64Array): void {
  for (const [at, { direction, force }] of rows.entries())
    if (rows[at - 1]?.direction === direction) values[force] += values[rows[at - 1].force];
}

/** From the peaks of the rows, taken as forces and as displacements. */
export function describeStoreys(
  { floors, base }: Floors,
  { rows }: StoreyQuantities,
  forces: Float64Array,
  lengths: Float64Array,
): Storey[] {
  return floors.map(({ elevation }, storey) => {
    const own = rows.filter((row) => row.storey === storey);
    const byDirection = (value: (row: StoreyRows) => number): ByDirection =>
      Object.fromEntries(own.map((row) => [DIRECTIONS[row.direction], value(row)]));
    const bottom = (floors[storey - 1] ?? base).elevation;
    return {
      number: storey + 1,
      elevation,
      ...(bottom !== undefined && { height: elevation - bottom }),
      shear: byDirection(({ force }) => forces[force]),
      drift: byDirection(({ drift }) => lengths[drift]),
      edgeDrift: byDirection(({ drift, edges }) => Math.max(...[drift, ...edges].map((row) => lengths[row]))),
    };
  });
}
