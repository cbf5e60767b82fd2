/** The points and elements on which mode shapes are drawn, and the displacements of those points. */

import type { SymmetricMatrix } from "../../eigen/sparse/matrix.ts";
import { DIRECTIONS, type Dofs, TRANSLATIONS } from "../formats/content/dofs.ts";
import type { ElementBlock, Mesh } from "../formats/mesh-file.ts";

/**
 * K makes a readable picture up to this many couplings per node. Space frames have about 3, trusses up to 6, and
 * linear shells 4; tetrahedra have 7 and bricks 13, which would only fill the picture with ink.
 */
const MOST_COUPLINGS = 6;

interface Points {
  /** Per point, x, y and z. */
  readonly points: Float64Array;
  readonly labels: readonly string[];
  /** Per equation, its point; −1 where its place is not known. */
  readonly pointOf: Int32Array;
}

/** The plain data of a geometry, which can be stored. */
export interface Outline extends Points {
  /** Where `elements` come from: a mesh, the pairs of nodes that K couples, or nowhere. */
  readonly drawnFrom: "elements" | "couplings" | "nodes";
  readonly elements: readonly ElementBlock[];
}

export interface Geometry extends Outline {
  /** Per point, its translations in `shape`: the mean where labels repeat, and zero where it has no equation. */
  displacements(shape: Float64Array): Float64Array;
  largestRotation(shape: Float64Array): number;
}

function pointsOfMesh({ node, nodeLabels }: Dofs, { labels, coordinates }: Mesh): Points {
  const positions = new Map(labels.map((label, at) => [label, at]));
  const pointOfNode = nodeLabels.map((label) => positions.get(label) ?? -1);
  return { points: coordinates, labels, pointOf: Int32Array.from(node, (at) => pointOfNode[at]) };
}

/** One label at two places makes two points. */
function pointsOfDofs({ node, nodeLabels, coordinates = new Float64Array() }: Dofs): Points {
  const points: number[] = [];
  const labels: string[] = [];
  const pointsOfNode = nodeLabels.map((): number[] => []);
  const pointOf = Int32Array.from(node, (at, equation) => {
    const place = coordinates.subarray(3 * equation, 3 * equation + 3);
    if (!place.length || !place.every(Number.isFinite)) return -1;
    const known = pointsOfNode[at].find((point) => place.every((x, axis) => x === points[3 * point + axis]));
    if (known !== undefined) return known;
    points.push(...place);
    pointsOfNode[at].push(labels.length);
    return labels.push(nodeLabels[at]) - 1;
  });
  return { points: Float64Array.from(points), labels, pointOf };
}

function couplings({ size, start, index, values }: SymmetricMatrix, { labels, pointOf }: Points): ElementBlock[] {
  const count = labels.length;
  const pairs = new Set<number>();
  for (let column = 0; column < size; column++) {
    for (let at = start[column]; at < start[column + 1]; at++) {
      const a = pointOf[column];
      const b = pointOf[index[at]];
      if (values[at] !== 0 && a !== b && a >= 0 && b >= 0) pairs.add(Math.min(a, b) * count + Math.max(a, b));
    }
    if (pairs.size > MOST_COUPLINGS * count) return [];
  }
  const nodes = Int32Array.from([...pairs].flatMap((pair) => [Math.floor(pair / count), pair % count]));
  return nodes.length ? [{ shape: "line2", nodesPerElement: 2, nodes }] : [];
}

function outlineOf(dofs: Dofs, stiffness: SymmetricMatrix, mesh?: Mesh): Outline {
  const meshed = mesh?.elements.length ? mesh : undefined;
  const placed = meshed ? pointsOfMesh(dofs, meshed) : pointsOfDofs(dofs);
  const elements = meshed?.elements ?? couplings(stiffness, placed);
  return { ...placed, elements, drawnFrom: meshed ? "elements" : elements.length ? "couplings" : "nodes" };
}

export const geometryOf = (dofs: Dofs, stiffness: SymmetricMatrix, mesh?: Mesh): Geometry =>
  geometryOn(outlineOf(dofs, stiffness, mesh), dofs);

export function geometryOn(outline: Outline, dofs: Dofs): Geometry {
  const slotOf = outline.pointOf.map((point, equation) =>
    point >= 0 && dofs.component[equation] < TRANSLATIONS ? 3 * point + dofs.component[equation] : -1,
  );
  const repeats = new Int32Array(outline.points.length);
  for (const slot of slotOf) if (slot >= 0) repeats[slot]++;
  const rotations = [...dofs.component.keys()].filter(
    (equation) => dofs.component[equation] >= TRANSLATIONS && dofs.component[equation] < DIRECTIONS.length,
  );
  return {
    ...outline,
    displacements(shape) {
      const field = new Float64Array(repeats.length);
      for (let equation = 0; equation < slotOf.length; equation++) {
        const slot = slotOf[equation];
        if (slot >= 0) field[slot] += shape[equation] / repeats[slot];
      }
      return field;
    },
    largestRotation: (shape) => rotations.reduce((most, equation) => Math.max(most, Math.abs(shape[equation])), 0),
  };
}
