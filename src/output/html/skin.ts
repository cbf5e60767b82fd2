/** What can be seen of a mesh from outside: the faces that only one solid has, the shells, and the beams. */

import type { ElementBlock, ElementShape } from "../../formats/mesh-file.ts";

/** Positions of points: three to a triangle, and two to an element's edge or to a beam. */
export interface Skin {
  readonly triangles: readonly number[];
  readonly edges: readonly number[];
  readonly beams: readonly number[];
}

/** Each face as a loop of corners, and the edges in the order of their mid-side nodes. Digits number the corners. */
const TOPOLOGIES: Readonly<Record<string, { corners: number; faces: string; edges: string }>> = {
  triangle: { corners: 3, faces: "012", edges: "01 12 20" },
  quad: { corners: 4, faces: "0123", edges: "01 12 23 30" },
  tetra: { corners: 4, faces: "021 013 123 203", edges: "01 12 20 03 13 23" },
  pyramid: { corners: 5, faces: "0321 014 124 234 304", edges: "" },
  wedge: { corners: 6, faces: "021 345 0143 1254 2035", edges: "01 12 20 34 45 53 03 14 25" },
  hexa: { corners: 8, faces: "0321 4567 0154 1265 2376 3047", edges: "01 12 23 30 45 56 67 74 04 15 26 37" },
};

/** A face's nodes in turn around it. With more than four, every second one lies in the middle of a side. */
type Polygon = readonly number[];

function loopsOf(shape: ElementShape, nodesPerElement: number): Polygon[] {
  const { corners, faces, edges } = TOPOLOGIES[shape.replace(/\d+$/, "")];
  const middleOf = (a: string, b: string): number =>
    corners + edges.split(" ").findIndex((edge) => edge === a + b || edge === b + a);
  return faces
    .split(" ")
    .map((face) =>
      [...face].flatMap((corner, at) =>
        nodesPerElement > corners ? [Number(corner), middleOf(corner, face[(at + 1) % face.length])] : [Number(corner)],
      ),
    );
}

/** The corners of a quadratic face are cut off first; what is left is a fan. */
function triangulate(loop: Polygon, triangles: number[]): void {
  const inner = loop.length > 4 ? loop.filter((_, at) => at % 2) : loop;
  for (let at = 0; inner !== loop && at < inner.length; at++) {
    triangles.push(inner[(at + inner.length - 1) % inner.length], loop[2 * at], inner[at]);
  }
  for (let at = 2; at < inner.length; at++) triangles.push(inner[0], inner[at - 1], inner[at]);
}

/** The same for the same nodes in any order. */
export const keyOf = (nodes: readonly number[]): string => [...new Set(nodes)].sort((a, b) => a - b).join();

export function skinOf(elements: readonly ElementBlock[]): Skin {
  const beams: number[] = [];
  const shells: Polygon[] = [];
  const outer = new Map<string, Polygon>();
  for (const { shape, nodesPerElement, nodes } of elements) {
    const loops = shape.startsWith("line") ? [] : loopsOf(shape, nodesPerElement);
    for (let first = 0; first < nodes.length; first += nodesPerElement) {
      if (shape === "line2") beams.push(nodes[first], nodes[first + 1]);
      if (shape === "line3") beams.push(nodes[first], nodes[first + 2], nodes[first + 2], nodes[first + 1]);
      for (const local of loops) {
        const loop = local.map((at) => nodes[first + at]);
        const key = loops.length > 1 && keyOf(loop.length > 4 ? loop.filter((_, at) => at % 2 === 0) : loop);
        if (key === false) shells.push(loop);
        else if (!outer.delete(key)) outer.set(key, loop);
      }
    }
  }
  const triangles: number[] = [];
  const edges = new Map<string, number[]>();
  for (const loop of [...shells, ...outer.values()]) {
    triangulate(loop, triangles);
    for (const [at, node] of loop.entries()) {
      const edge = [node, loop[(at + 1) % loop.length]];
      edges.set(keyOf(edge), edge);
    }
  }
  return { triangles, edges: [...edges.values()].flat(), beams };
}
