/** VTK's XML format for unstructured grids, with each array in base64 where it belongs. */

import type { ElementBlock, ElementShape } from "../../formats/mesh-file.ts";
import { bytesOf, type Chunks } from "./write.ts";

/** VTK's numbers for the shapes. It orders their nodes as Abaqus does. */
const CELL_TYPES: Readonly<Record<ElementShape, number>> = {
  line2: 3,
  line3: 21,
  triangle3: 5,
  triangle6: 22,
  quad4: 9,
  quad8: 23,
  tetra4: 10,
  tetra10: 24,
  pyramid5: 14,
  wedge6: 13,
  wedge15: 26,
  hexa8: 12,
  hexa20: 25,
};
const VERTEX = 1;

/** Names go into the XML as they are, so they must be the program's own. */
export interface Grid {
  /** Per point, x, y and z. */
  readonly points: Float64Array;
  /** With none, each point becomes a cell of its own, since ParaView draws only cells. */
  readonly elements: readonly ElementBlock[];
  /** The user's number of each point, where all have one. */
  readonly nodeNumbers?: Int32Array;
  /** Lists of numbers that belong to the grid as a whole. */
  readonly fieldData: Readonly<Record<string, Float64Array | Int32Array>>;
  /** Three values per point, asked for once each and in order. */
  readonly vectorFields: readonly { readonly name: string; values(): Float32Array }[];
}

function dataArray(name: string, values: Float64Array | Float32Array | Int32Array | Uint8Array, more = ""): string {
  const type = values instanceof Uint8Array ? "UInt8" : values.constructor.name.replace("Array", "");
  const block = Buffer.concat([bytesOf(BigUint64Array.of(BigInt(values.byteLength))), bytesOf(values)]);
  return `<DataArray type="${type}" Name="${name}"${more} format="binary">${block.toString("base64")}</DataArray>\n`;
}

function cellsOf({ points, elements }: Grid): { connectivity: Int32Array; offsets: Int32Array; types: Uint8Array } {
  const blocks = elements.length
    ? elements.map((block) => ({ ...block, type: CELL_TYPES[block.shape] }))
    : [{ type: VERTEX, nodesPerElement: 1, nodes: new Int32Array(points.length / 3).map((_, point) => point) }];
  const connectivity = new Int32Array(blocks.reduce((sum, { nodes }) => sum + nodes.length, 0));
  const offsets = new Int32Array(blocks.reduce((sum, block) => sum + block.nodes.length / block.nodesPerElement, 0));
  const types = new Uint8Array(offsets.length);
  let cell = 0;
  let start = 0;
  for (const { type, nodesPerElement, nodes } of blocks) {
    connectivity.set(nodes, start);
    for (let end = nodesPerElement; end <= nodes.length; end += nodesPerElement) {
      types[cell] = type;
      offsets[cell++] = start + end;
    }
    start += nodes.length;
  }
  return { connectivity, offsets, types };
}

export function* vtuChunks(grid: Grid): Chunks {
  const { points, nodeNumbers, fieldData, vectorFields } = grid;
  const cells = cellsOf(grid);
  const triples = ' NumberOfComponents="3"';
  yield '<?xml version="1.0"?>\n';
  yield '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n';
  yield "<UnstructuredGrid>\n<FieldData>\n";
  for (const [name, values] of Object.entries(fieldData)) {
    if (values.length) yield dataArray(name, values, ` NumberOfTuples="${values.length}"`);
  }
  yield `</FieldData>\n<Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${cells.types.length}">\n`;
  yield `<Points>\n${dataArray("points", points, triples)}</Points>\n<Cells>\n`;
  for (const [name, values] of Object.entries(cells)) yield dataArray(name, values);
  yield `</Cells>\n<PointData${vectorFields.length ? ` Vectors="${vectorFields[0].name}"` : ""}>\n`;
  if (nodeNumbers) yield dataArray("node", nodeNumbers);
  for (const field of vectorFields) yield dataArray(field.name, field.values(), triples);
  yield "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}
