/**
 * Which levels of a building are its floors. A floor is a level at which K joins nodes that lie apart in plan, or any
 * level with mass in a stick. A light floor is a floor. A row of a wall's mesh is not: it is light, and joined diagonally
 * to the rows above and below. Where that leaves a doubt there are no floors, and the user is asked for them.
 */

import { significant } from "../../../numbers.ts";
import type { Diaphragms } from "./diaphragms.ts";
import type { Level, Plan } from "./plan.ts";

/** A level as K joins it to itself and to the others. */
interface Joined extends Level {
  readonly mass: number;
  readonly hasBeams: boolean;
  /** Of the nodes with beams, the share that is joined diagonally both upwards and downwards. */
  readonly diagonalShare: number;
  /** The mass of its nodes that have a beam to another height, which is flatter than any brace. */
  readonly slopingMass: number;
  /** The top of its tallest column. */
  readonly columnsUpTo: number;
}

/** Braces cross a few bays of a frame, and a mesh all of its wall. */
const MESH_SHARE = 0.5;

/** A row has under the first share of the mass of the floor that it carries. Up to the second, it could be either. */
const ROW_MASS = 1 / 3;
const DOUBTFUL_ROW_MASS = 0.6;

/** No frame is braced at this share of so many nodes. */
const SOLID = { share: 0.9, nodes: 12 };

/** A beam rises by less than this share of its length in plan. */
const STEEPEST_BEAM = 0.5;

/** Above this share of a floor's mass, what lies beside the floors is no stair, parapet or mast. */
const MOST_STRAY_MASS = 0.25;

/** Two floors that are closer than this share of the median storey are a split level, or the steps of a slope. */
const LEAST_GAP = 0.5;

const MOST_FLOORS = 250;

function joinsOf(plan: Plan, diaphragms: Diaphragms, level: Level, isLowest: boolean): Joined {
  const { tolerance } = plan.nodes;
  let withBeams = 0;
  let withDiagonals = 0;
  let slopingMass = 0;
  let columnsUpTo = level.elevation;
  // A master is joined to the columns of the floors above and below, which would pass for diagonals.
  for (const node of level.nodes.filter((own) => !diaphragms.isMaster(own))) {
    let hasBeam = false;
    let isSloping = false;
    let hasUp = false;
    let hasDown = isLowest;
    for (const other of plan.nodes.neighbours(node)) {
      if (diaphragms.isMaster(other)) continue;
      const rise = plan.elevation(other) - plan.elevation(node);
      const distance = plan.distance(node, other);
      if (distance <= tolerance) columnsUpTo = Math.max(columnsUpTo, plan.elevation(other));
      else if (Math.abs(rise) <= tolerance) hasBeam = true;
      else {
        hasUp ||= rise > 0;
        hasDown ||= rise < 0;
        isSloping ||= Math.abs(rise) < STEEPEST_BEAM * distance;
      }
    }
    withBeams += Number(hasBeam);
    withDiagonals += Number(hasBeam && hasUp && hasDown);
    if (isSloping) slopingMass += plan.mass([node]);
  }
  const isDiaphragm = level.nodes.some((node) => diaphragms.isMaster(node));
  const diagonalShare = isDiaphragm ? 0 : withDiagonals / (withBeams || 1);
  const hasBeams = isDiaphragm || withBeams > 0;
  return { ...level, mass: plan.mass(level.nodes), hasBeams, diagonalShare, slopingMass, columnsUpTo };
}

const heightOf = ({ elevation }: Level): string => significant(elevation, 4);

const isMeshed = (level?: Joined): boolean => !!level && level.diagonalShare >= MESH_SHARE;

/** The mass of a level over that of the heaviest which its mesh carries; 1 for any that is a floor by itself. */
function shareOfCarried(levels: readonly Joined[], at: number): number {
  const { mass } = levels[at];
  const beside = [levels[at - 1], levels[at + 1]].map((level) => level?.mass ?? 0);
  if (!isMeshed(levels[at]) || ROW_MASS * mass > Math.max(...beside)) return 1;
  let carried = mass;
  for (let above = at + 1; isMeshed(levels[above - 1]) && above < levels.length; above++)
    carried = Math.max(carried, levels[above].mass);
  return carried ? mass / carried : 0;
}

/** Why the levels between the floors, or the floors themselves, cannot be trusted. */
function doubtAbout(plan: Plan, floors: readonly Joined[], levels: readonly Joined[], foot?: number) {
  const { tolerance } = plan.nodes;
  const heights = [...(foot === undefined ? [] : [foot]), ...floors.map(({ elevation }) => elevation)];
  const gaps = heights.slice(1).map((height, at) => height - heights[at]);
  const median = gaps.toSorted((a, b) => a - b)[gaps.length >> 1];
  // The lowest gap may be a plinth, or the short side of a slope.
  const narrow = gaps.findIndex((gap, at) => gap < LEAST_GAP * median && (at > 0 || foot === undefined));
  if (narrow >= 0) {
    const [lower, upper] = heights.slice(narrow).map((height) => significant(height, 4));
    return `the levels at ${lower} and ${upper} are much closer than the others`;
  }
  for (const level of levels) {
    const next = floors.find(({ elevation }) => elevation > level.elevation);
    if (next && level.columnsUpTo > next.elevation + tolerance) return `a column passes the level at ${heightOf(next)}`;
  }
  for (const [at, { nodes }] of floors.entries()) {
    const passes = (node: number): boolean =>
      (plan.footUnder(node) ?? Infinity) < floors[at - 1].elevation - LEAST_GAP * median;
    if (at > 0 && nodes.some(passes)) return `a column passes the level at ${heightOf(floors[at - 1])}`;
  }
  const stray = floors.map(() => 0);
  for (const level of levels.filter((own) => !floors.includes(own))) {
    const above = floors.findIndex(({ elevation }) => elevation > level.elevation);
    if (above < 0) stray[floors.length - 1] += level.mass;
    else if (!isMeshed(level)) stray[above] += level.slopingMass;
  }
  const beside = floors.find(({ mass }, at) => stray[at] > MOST_STRAY_MASS * mass);
  return beside && `much of the mass near the level at ${heightOf(beside)} lies on no level floor`;
}

export interface FoundFloors {
  readonly floors: readonly Level[];
  /** The levels that were taken for rows of a wall's mesh. */
  readonly rows: number;
}

/** `levels` lie above the supports, whose height is `foot` if that is known. A string says why they are not clear. */
export function floorsAmong(
  plan: Plan,
  diaphragms: Diaphragms,
  levels: readonly Level[],
  foot?: number,
): FoundFloors | string {
  const joined = levels.map((level, at) => joinsOf(plan, diaphragms, level, at === 0));
  const withBeams = joined.filter(({ hasBeams }) => hasBeams);
  const isStick = levels.every(({ nodes }) => nodes.every((node) => plan.isPlumb(node, nodes[0])));
  if (!withBeams.length && !isStick) return "no level has beams or a slab";
  const shares = withBeams.map((_, at) => shareOfCarried(withBeams, at));
  const doubtful = withBeams.find((level, at) => {
    const isSolid = level.diagonalShare >= SOLID.share && level.nodes.length > SOLID.nodes;
    const standsOut = ROW_MASS * level.mass > (withBeams[at + 1]?.mass ?? 0);
    return shares[at] >= ROW_MASS && (shares[at] < DOUBTFUL_ROW_MASS || (isSolid && !standsOut));
  });
  if (doubtful) return `the level at ${heightOf(doubtful)} may be a floor or a row of a mesh`;
  const floors = isStick ? joined.filter(({ mass }) => mass > 0) : withBeams.filter((_, at) => shares[at] >= ROW_MASS);
  if (floors.length > MOST_FLOORS) return `there are ${floors.length} levels`;
  if (!floors.length) return "no level has a floor's mass";
  const doubt = doubtAbout(plan, floors, joined, foot);
  return doubt ?? { floors, rows: isStick ? 0 : withBeams.length - floors.length };
}
