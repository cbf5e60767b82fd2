/**
 * DMIG cards in a punch file or bulk data. A header card gives a matrix's form and type; each other card gives one
 * column as a grid and a component, then its entries as grid, component, real part and imaginary part.
 */

import { Entries, type FileMatrix, type StoredMatrix } from "../content/entries.ts";
import { LabelNumbering } from "../content/label-keys.ts";
import { type Input, NamedPlace } from "../scan/input.ts";
import { checkSizes } from "../scan/limits.ts";
import { BulkScanner } from "./bulk-data.ts";

const SQUARE_FORM = 1;
const SYMMETRIC_FORM = 6;
const FIELDS_PER_ENTRY = 4;

interface Collected {
  /** Fields 4 to 9 of the header card: the form, the type, three others and the number of columns. */
  readonly header: number[];
  /** The column of an entry is a position in `columns` until the form is known. */
  readonly entries: Entries;
  readonly columns: [grid: number, component: number][];
  readonly numbering: LabelNumbering;
}

function emptyMatrix(scanner: BulkScanner): Collected {
  return {
    header: [],
    entries: new Entries(scanner, 0),
    columns: [],
    numbering: new LabelNumbering(scanner),
  };
}

/** The columns of a rectangular matrix are numbered by their grids where those fit, or else taken in ascending order. */
function rectangularColumns({ columns, header }: Collected): { count: number; positions: number[] } {
  const stated = header[5] ?? 0;
  if (columns.every(([grid, component]) => grid <= stated && component === columns[0][1])) {
    return { count: stated, positions: columns.map(([grid]) => grid - 1) };
  }
  const sorted = [...columns].sort((a, b) => a[0] - b[0] || a[1] - b[1]).map(String);
  const ranks = new Map([...new Set(sorted)].map((label, rank) => [label, rank]));
  return { count: Math.max(stated, ranks.size), positions: columns.map((label) => ranks.get(String(label)) ?? 0) };
}

function finish(place: NamedPlace, matrix: Collected): FileMatrix {
  const { header, entries, numbering } = matrix;
  const [form, type] = header;
  if (header.length === 0) throw place.malformed("the matrix has no header card, with 0 in its third field");
  if (type === 3 || type === 4) throw place.complex();
  const square = form === SQUARE_FORM || form === SYMMETRIC_FORM;
  const rectangle = square ? undefined : rectangularColumns(matrix);
  const positions = rectangle?.positions ?? matrix.columns.map((label) => numbering.indexOf(...label));
  for (let at = 0; at < entries.count; at++) entries.column[at] = positions[entries.column[at]];
  const labels = numbering.finish(entries, square);
  const rows = labels.node.length;
  const columns = rectangle?.count ?? rows;
  checkSizes(place, rows, columns);
  return { rows, columns, entries, triangles: form === SYMMETRIC_FORM ? "one" : "both", labels };
}

function readEntries(scanner: BulkScanner, matrix: Collected): void {
  for (let field = scanner.before ? 0 : FIELDS_PER_ENTRY; field < scanner.fields; field += FIELDS_PER_ENTRY) {
    if (scanner.isBlank(field) && scanner.isBlank(field + 1) && scanner.isBlank(field + 2)) continue;
    const grid = scanner.number(field);
    if (grid < 1 || scanner.isBlank(field + 2)) throw scanner.unexpected("a grid, a component and a value");
    const row = matrix.numbering.indexOf(grid, scanner.number(field + 1));
    matrix.entries.add(row, matrix.columns.length - 1, scanner.number(field + 2));
  }
}

export function read(input: Input): StoredMatrix[] {
  const scanner = new BulkScanner(input, ["DMIG"]);
  const matrices = new Map<string, Collected>();
  let matrix: Collected | undefined;
  let inHeader = false;
  while (scanner.nextCardLine()) {
    if (scanner.before === 0) {
      const name = scanner.word(0);
      matrix = matrices.get(name) ?? emptyMatrix(scanner);
      matrices.set(name, matrix);
      const grid = scanner.number(1);
      inHeader = grid === 0;
      if (inHeader && matrix.header.length) throw scanner.malformed(`${name} has a second header card`);
      if (!Number.isInteger(grid) || grid < 0 || scanner.isBlank(1))
        throw scanner.unexpected("a grid, or 0 for a header");
      if (!inHeader) matrix.columns.push([grid, scanner.number(2)]);
    }
    if (matrix && !inHeader) readEntries(scanner, matrix);
    for (let field = scanner.before ? 0 : 2; inHeader && field < scanner.fields; field++) {
      matrix?.header.push(scanner.number(field));
    }
  }
  scanner.checkWholeFile();
  return Array.from(matrices, ([name, collected]) => ({
    name,
    read: () => finish(new NamedPlace(`${input.name}:${name}`), collected),
  }));
}
