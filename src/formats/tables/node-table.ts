/** A table of nodes: a label and x, y, z, by the titles of the columns or else in that order. */

import type { Warning } from "../../errors.ts";
import { type Mesh, MeshBuilder } from "../content/mesh-builder.ts";
import { type CellScanner, looksLikeNumber, openTable } from "../scan/dialect.ts";
import type { Input } from "../scan/input.ts";
import { columnsByTitle, nodeLabelIn, planeWarnings, readPoint } from "./columns.ts";

interface Layout {
  /** −1 where the rows are nodes 1, 2, 3 and so on. */
  readonly node: number;
  readonly axes: readonly number[];
  readonly width: number;
  /** The line above the first row, if any. */
  readonly titles: readonly string[];
  readonly isByPosition?: boolean;
}

/** Leaves the scanner on the first row. */
function findLayout(scanner: CellScanner): Layout | undefined {
  let titles: string[] = [];
  while (scanner.nextRow()) {
    const cells = scanner.allCells();
    const { node, axes } = columnsByTitle(cells);
    if (axes.filter((cell) => cell >= 0).length >= 2) {
      const label = node < 0 && !axes.includes(0) ? 0 : node;
      return scanner.firstRow() ? { node: label, axes, width: cells.length, titles: cells } : undefined;
    }
    if (cells.length < 3 || !cells.slice(1).every(looksLikeNumber)) {
      titles = cells;
      continue;
    }
    if (cells.length === 4) return { node: 0, axes: [1, 2, 3], width: 4, titles, isByPosition: true };
    const cause = `it is not clear which of the ${cells.length} columns hold the node and its coordinates`;
    throw scanner.fault("ambiguous", cause, "Add a header such as node,x,y,z or node,x,y or x,y,z");
  }
  return undefined;
}

/** Titles in another language are passed over. Those that name only one axis, as r, theta, z do, mean something else. */
function layoutWarnings(
  input: Input,
  { titles, width, isByPosition }: Layout,
  { labels, coordinates }: Mesh,
): Warning[] {
  if (!isByPosition) return planeWarnings(input, titles, labels.length, coordinates);
  if (titles.length !== width || !columnsByTitle(titles).axes.length) return [];
  const finding = `the columns ${titles.slice(1).join(", ")} are taken as x, y and z; title them so if they are`;
  return [input.warning("axes-assumed", finding)];
}

export function readNodeTable(input: Input): Mesh {
  const scanner = openTable(input);
  const mesh = new MeshBuilder();
  const layout = findLayout(scanner);
  const point = new Float64Array(3);
  for (let row = 1; layout && (row === 1 || scanner.nextRow()); row++) {
    const { node, axes, width } = layout;
    if (scanner.cells > width || (node >= 0 && scanner.isEmpty(node)))
      throw scanner.unexpected("a node and its coordinates");
    readPoint(scanner, axes, point);
    if (!Number.isNaN(point[0])) mesh.addNode(scanner, node < 0 ? `${row}` : nodeLabelIn(scanner, node), point);
  }
  scanner.checkWholeFile();
  const nodes = mesh.finish(input);
  return layout ? { ...nodes, warnings: layoutWarnings(input, layout, nodes) } : nodes;
}
