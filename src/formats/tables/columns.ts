/** What the tables of equations and of nodes share: the titles of their columns, node labels and coordinates. */

import type { Warning } from "../../errors.ts";
import { canonicalLabel } from "../content/components.ts";
import type { CellScanner } from "../scan/dialect.ts";
import type { Place } from "../scan/input.ts";

const NODE = /^(node|grid|joint|point|knoten|n(oe|œ)ud|nodo)s?[ _-]?(id|no|nr|number|nummer|label|name)?\.?$/;
const WEAK_NODE = /^(id|nid|label|name|no|nr|number)\.?$/;
const COMPONENT = /^(component|comp|cmp|dof|direction|dir)s?$/;
const EQUATION = /^(matrix )?(equation|eqn?)$/;
const AXES = [..."xyz"].map((axis) => {
  const words = "(coord(inate)?|koordinate|pos(ition)?|loc(ation)?|global)";
  return new RegExp(`^(${words}[ _.-]?)?${axis}([ _-]?${words})?$`);
});

/** The position of each known column, or −1. `axes` is empty where there is no coordinate. */
export function columnsByTitle(titles: readonly string[]): Record<"node" | "component" | "equation", number> & {
  axes: number[];
} {
  const withoutUnits = titles.map((title) => title.toLowerCase().replace(/\s*[([].*$/, ""));
  const find = (name: RegExp): number => withoutUnits.findIndex((title) => name.test(title));
  const axes = AXES.map(find);
  return {
    node: find(NODE) >= 0 ? find(NODE) : find(WEAK_NODE),
    component: find(COMPONENT),
    equation: find(EQUATION),
    axes: axes.some((axis) => axis >= 0) ? axes : [],
  };
}

/** Springs of no length put two nodes at one place. More than that, on average, stand above each other. */
const MOST_NODES_AT_A_PLACE = 2;

function areStacked(nodes: number, coordinates: Float64Array): boolean {
  const places = new Set<string>();
  for (let at = 0; at < coordinates.length; at += 3) {
    places.add(coordinates.subarray(at, at + 3).join());
    if (places.size * MOST_NODES_AT_A_PLACE >= nodes) return false;
  }
  return true;
}

/** A table that lacks an axis is plane, unless a column of another title may hold that axis, or its nodes fall together. */
export function planeWarnings(
  place: Place,
  titles: readonly string[],
  nodes: number,
  coordinates?: Float64Array,
): Warning[] {
  const { axes, ...others } = columnsByTitle(titles);
  const missing = [..."xyz"].filter((_, axis) => axes[axis] < 0).join(" or ");
  if (!missing || !coordinates) return [];
  const known = [...axes, ...Object.values(others)];
  // The first column numbers the rows, whatever its title.
  const unread = titles.find((_, at) => at > 0 && !known.includes(at));
  if (unread === undefined && !areStacked(nodes, coordinates)) return [];
  const doubt = unread === undefined ? "most nodes then lie on others" : `the column "${unread}" is not read`;
  const finding = `no column is titled ${missing}, so that coordinate is taken as 0, but ${doubt}; give the table the columns x, y and z`;
  return [place.warning("plane-assumed", finding)];
}

export function nodeLabelIn(scanner: CellScanner, cell: number): string {
  return canonicalLabel(scanner.cell(cell));
}

/** An axis with no column is 0, as in a plane model; a point with all its cells empty is unknown, and NaN. */
export function readPoint(scanner: CellScanner, axes: readonly number[], point: Float64Array): void {
  if (axes.every((cell) => cell < 0 || scanner.isEmpty(cell))) {
    point.fill(Number.NaN);
    return;
  }
  for (let axis = 0; axis < 3; axis++) {
    point[axis] = axes[axis] >= 0 ? scanner.cellNumber(axes[axis]) : 0;
    if (Number.isNaN(point[axis])) throw scanner.unexpected(`a number for ${"xyz"[axis]}`);
  }
}
