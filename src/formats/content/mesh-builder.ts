/** A mesh, and its collection from nodes and elements that arrive in any order. */

import type { Warning } from "../../errors.ts";
import type { Place } from "../scan/input.ts";
import { MAX_LABELS, tooLarge } from "../scan/limits.ts";

/** The nodes that carry the translations and the rotations of a rigid body. CalculiX makes those that are not named. */
interface RigidBody {
  readonly reference?: string;
  readonly rotation?: string;
}

/** What an `.inp` tells about the unknowns that CalculiX lists as nodes. */
export interface DeckFacts {
  /** Whether the deck has a keyword that Abaqus lacks. */
  isCalculix: boolean;
  /** Whether the export is asked for along the axes of *TRANSFORM. */
  exportsLocalAxes: boolean;
  /** Whether some element is, or is expanded into, a C3D8I. */
  hasBubbles: boolean;
  /** Whether there are shells or beams, which CalculiX joins by knots where they meet at an angle. */
  mayHaveKnots: boolean;
  /** Whether all elements with a shape are plane, so that direction 3 is a change of thickness. Unset without any. */
  isPlane?: boolean;
  /** The labels in each node set, by its name in capitals. */
  readonly nodeSets: Map<string, string[]>;
  /** Kinematic couplings, then rigid bodies: the order in which CalculiX makes their nodes. */
  readonly couplings: RigidBody[];
  readonly rigidBodies: RigidBody[];
}

export interface Nodes {
  /** Spelt as in `Dofs.nodeLabels`, and never repeated. */
  readonly labels: readonly string[];
  /** Per node, x, y and z. */
  readonly coordinates: Float64Array;
  /** Set where the file turns the components of some nodes away from the global axes. */
  readonly hasLocalDirections?: boolean;
  readonly deck?: DeckFacts;
  readonly warnings?: readonly Warning[];
}

/** The number of nodes of each shape. */
export const SHAPE_NODES = {
  line2: 2,
  line3: 3,
  triangle3: 3,
  triangle6: 6,
  quad4: 4,
  quad8: 8,
  tetra4: 4,
  tetra10: 10,
  pyramid5: 5,
  wedge6: 6,
  wedge15: 15,
  hexa8: 8,
  hexa20: 20,
} as const;

export type ElementShape = keyof typeof SHAPE_NODES;

export interface ElementBlock {
  readonly shape: ElementShape;
  readonly nodesPerElement: number;
  /** The nodes of one element after another, as positions in `labels`: corners first, then mid-sides in Abaqus's order. */
  readonly nodes: Int32Array;
}

export interface Mesh extends Nodes {
  /** One block for each shape that occurs. Springs, masses and other elements with no shape are left out. */
  readonly elements: readonly ElementBlock[];
}

export class MeshBuilder {
  hasLocalDirections = false;
  private readonly positions = new Map<string, number>();
  private readonly coordinates: number[] = [];
  private readonly elements = new Map<ElementShape, number[]>();

  /** A label may come again only with the same point. */
  addNode(place: Place, label: string, point: ArrayLike<number>): void {
    if (!Number.isFinite(point[0] + point[1] + point[2]))
      throw place.malformed(`node ${label} lies in a coordinate system whose axes coincide`);
    const known = this.positions.get(label);
    if (known === undefined) {
      if (this.positions.size === MAX_LABELS) throw tooLarge(place, MAX_LABELS + 1, MAX_LABELS, "nodes");
      this.positions.set(label, this.positions.size);
      this.coordinates.push(point[0], point[1], point[2]);
    } else if ([0, 1, 2].some((axis) => this.coordinates[3 * known + axis] !== point[axis])) {
      const remedy = "Number all nodes uniquely; for an Abaqus assembly, write the input file without parts";
      throw place.fault("repeated-node", `node ${label} is defined again, at another point`, remedy);
    }
  }

  /** `nodes` are node numbers; any beyond those of the shape are dropped. */
  addElement(shape: ElementShape, nodes: readonly number[]): void {
    const list = this.elements.get(shape) ?? [];
    this.elements.set(shape, list);
    for (let at = 0; at < SHAPE_NODES[shape]; at++) list.push(nodes[at]);
  }

  finish(file: Place): Mesh {
    if (this.positions.size === 0) {
      const remedy = "Give a table of node,x,y,z, an .inp with *NODE, an .frd with results, or bulk data with GRID";
      throw file.fault("no-nodes", "the file defines no nodes", remedy);
    }
    const positionOf = (node: number): number => {
      const position = this.positions.get(`${node}`);
      if (position === undefined) throw file.malformed(`an element has node ${node}, which is not defined`);
      return position;
    };
    const elements = Array.from(this.elements, ([shape, nodes]) => ({
      shape,
      nodesPerElement: SHAPE_NODES[shape],
      nodes: Int32Array.from(nodes, positionOf),
    }));
    const { hasLocalDirections } = this;
    return {
      labels: [...this.positions.keys()],
      coordinates: Float64Array.from(this.coordinates),
      elements,
      hasLocalDirections,
    };
  }
}
