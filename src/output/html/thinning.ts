/** Makes a picture coarser by merging the points in each cell of a grid (Rossignac and Borrel's vertex clustering). */

import { keyOf, type Skin } from "./skin.ts";

export interface Sketch extends Skin {
  /** The points that are drawn, as positions among the model's. The skin refers to positions in this list. */
  readonly kept: readonly number[];
  /** How many would have been drawn without thinning. */
  readonly visible: number;
}

/** The grid starts with this many cells along the model's longest side, finer than any screen, and coarsens by steps. */
const FINEST_GRID = 4096;
const COARSENING = 1.2;

export function boundsOf(points: Float64Array, chosen: readonly number[]): { least: number[]; extent: number[] } {
  const extreme = (pick: (a: number, b: number) => number): number[] =>
    [0, 1, 2].map((axis) =>
      chosen.reduce((x, point) => pick(x, points[3 * point + axis]), points[3 * chosen[0] + axis]),
    );
  const least = extreme(Math.min);
  return { least, extent: extreme(Math.max).map((most, axis) => most - least[axis]) };
}

/** Per visible point, its cell; undefined as soon as there are more than `most` cells. */
function cellsOf(points: Float64Array, visible: readonly number[], grid: number, most: number): number[] | undefined {
  const { least, extent } = boundsOf(points, visible);
  const side = Math.max(...extent) / grid || 1;
  const cells = visible.map((point) =>
    least.reduce(
      (cell, from, axis) => cell * (FINEST_GRID + 1) + Math.round((points[3 * point + axis] - from) / side),
      0,
    ),
  );
  const distinct = new Set<number>();
  return cells.every((cell) => distinct.add(cell).size <= most) ? cells : undefined;
}

/** Renumbers figures of `size` points each, without those that have collapsed or become the same as another. */
function renumber(figures: readonly number[], size: number, positionOf: Int32Array): number[] {
  const distinct = new Map<string, number[]>();
  for (let at = 0; at < figures.length; at += size) {
    const figure = figures.slice(at, at + size).map((point) => positionOf[point]);
    if (new Set(figure).size === size) distinct.set(keyOf(figure), figure);
  }
  return [...distinct.values()].flat();
}

/** At most `most` of the points that `skin` uses, or of all points if it is empty. */
export function sketchOf(points: Float64Array, skin: Skin, most: number): Sketch {
  const used = new Set(skin.triangles.concat(skin.beams));
  const visible = used.size ? [...used] : Array.from({ length: points.length / 3 }, (_, point) => point);
  let cells = visible.length <= most ? visible : undefined;
  for (let grid = FINEST_GRID; !cells; grid /= COARSENING) cells = cellsOf(points, visible, grid, most);

  const kept: number[] = [];
  const positionOfCell = new Map<number, number>();
  const positionOf = new Int32Array(points.length / 3);
  for (const [at, point] of visible.entries()) {
    positionOf[point] = positionOfCell.get(cells[at]) ?? kept.push(point) - 1;
    positionOfCell.set(cells[at], positionOf[point]);
  }
  return {
    kept,
    visible: visible.length,
    triangles: renumber(skin.triangles, 3, positionOf),
    // Between merged points, these would no longer be the edges of elements.
    edges: kept.length < visible.length ? [] : renumber(skin.edges, 2, positionOf),
    beams: renumber(skin.beams, 2, positionOf),
  };
}
