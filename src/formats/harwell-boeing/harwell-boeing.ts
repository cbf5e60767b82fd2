/**
 * Harwell-Boeing and Rutherford-Boeing files, ANSYS's HBMAT among them: a title, line counts, the type and sizes, the
 * Fortran formats; then pointers, indices and values by columns or by elements, and perhaps right-hand sides.
 */

import { sharedFloats, shareInts } from "../../../eigen/memory/shared.ts";
import { Entries, type FileMatrix, isIndex, type MatrixReader } from "../content/entries.ts";
import { checkPointers, compressedMatrix, type Dimensions, denseMatrix } from "../content/layouts.ts";
import { type FieldFormat, parseFormat, readFields } from "../scan/fortran-fields.ts";
import type { Input } from "../scan/input.ts";
import { checkSizes } from "../scan/limits.ts";
import { quoted } from "../scan/lines.ts";
import { Scanner } from "../scan/scanner.ts";
import { SUPPLEMENT_LINE } from "./signature.ts";

/** The third line of a Harwell-Boeing file: a type of three letters and three or four sizes. */
const TYPE_LINE = /^[a-z]{3}(\s+-?\d+){3,4}$/i;

interface Header {
  readonly isInteger: boolean;
  /** s symmetric, u unsymmetric, h Hermitian, z skew-symmetric, r rectangular. */
  readonly symmetry: string;
  readonly elemental: boolean;
  readonly rows: number;
  /** The columns, or the elements. */
  readonly runs: number;
  readonly indices: number;
  readonly values: number;
  readonly formats: readonly string[];
  /** How many right-hand sides follow in full storage. */
  readonly loadCases: number;
}

function nextHeaderLine(scanner: Scanner): string {
  if (!scanner.nextFilledLine()) throw scanner.cutShort("the file ends inside its Harwell-Boeing header");
  return scanner.text().trim();
}

const formatsIn = (line: string): string[] => line.match(/\((?:[^()]|\([^()]*\))*\)/g) ?? [];

function readHeader(scanner: Scanner): Header {
  let line = "";
  for (let counts = false; !counts || !TYPE_LINE.test(line); line = nextHeaderLine(scanner))
    counts = /^[-\d\s]+$/.test(line);
  const [type, ...sizes] = line.toLowerCase().split(/\s+/);
  if (!/^[rcipq][suhzr][ae]$/.test(type))
    throw scanner.malformed(`${quoted(type)} is no matrix type such as RSA or RUA`);
  if (type[0] === "c") throw scanner.complex();
  if (type[0] === "p" || type[0] === "q") throw scanner.patternOnly();
  const [rows, runs, indices, elementValues = 0] = sizes.map(Number);
  const elemental = type[2] === "e";
  const values = elemental ? elementValues : indices;
  checkSizes(scanner, rows, runs, indices);
  checkSizes(scanner, rows, runs, values);
  if (elemental ? type[1] === "r" : "shz".includes(type[1]) && rows !== runs) {
    throw scanner.malformed(`a matrix of type ${type.toUpperCase()} cannot be read as ${rows} × ${runs}`);
  }
  const formats = formatsIn(nextHeaderLine(scanner));
  if (formats.length < 3) throw scanner.unexpected("the Fortran formats of the pointers, indices and values");
  const afterFormats = scanner.mark();
  const fifth = nextHeaderLine(scanner);
  if (!/^[FM]/i.test(fifth)) scanner.returnTo(afterFormats);
  const loadCases = Number(/^F\S*\s+(\d+)/i.exec(fifth)?.[1] ?? 0);
  return { isInteger: type[0] === "i", symmetry: type[1], elemental, rows, runs, indices, values, formats, loadCases };
}

type Body = Record<"start" | "index" | "values", Float64Array>;

function readBody(scanner: Scanner, header: Header): Body {
  const [pointers, indices, values] = header.formats.slice(0, 3).map((text) => parseFormat(scanner, text));
  const start = readFields(scanner, pointers, header.runs + 1, "pointers");
  checkPointers(scanner, start, header.runs, header.indices, 1);
  if (start[header.runs] !== header.indices + 1) {
    throw scanner.malformed(
      `the pointers cover ${start[header.runs] - 1} entries, but the header states ${header.indices}`,
    );
  }
  const index = readFields(scanner, indices, header.indices, "indices");
  return { start, index, values: readFields(scanner, values, header.values, "values") };
}

/** Each element is stored by columns: its lower triangle if symmetric, without the diagonal if skew, or else whole. */
function readElements(input: Input, { symmetry, rows: size, runs }: Header, { start, index, values }: Body) {
  const firstRow = (column: number): number => (symmetry === "u" ? 0 : symmetry === "z" ? column + 1 : column);
  let stored = 0;
  let full = 0;
  for (let element = 0; element < runs; element++) {
    const order = start[element + 1] - start[element];
    stored += symmetry === "u" ? order * order : (order * (order + 1 - 2 * firstRow(0))) / 2;
    full += order * order;
  }
  if (stored !== values.length) throw input.malformed(`the elements need ${stored} values, not ${values.length}`);
  checkSizes(input, size, size, full);
  const stray = index.find((equation) => !isIndex(equation - 1, size));
  if (stray !== undefined) throw input.malformed(`an element has equation ${stray}, outside 1 to ${size}`);
  const equations = shareInts(index.map((equation) => equation - 1));
  const squares = sharedFloats(full);
  const entries = new Entries(input, full);
  for (let element = 0, from = 0, at = 0; element < runs; element++) {
    const own = equations.subarray(start[element] - 1, start[element + 1] - 1);
    const order = own.length;
    for (let j = 0; j < order; j++) {
      for (let i = firstRow(j); i < order; i++, from++) {
        if (symmetry !== "u") squares[at + j * order + i] = symmetry === "z" ? -values[from] : values[from];
        squares[at + i * order + j] = values[from];
      }
    }
    for (let i = 0; i < order; i++) for (let j = 0; j < order; j++) entries.add(own[i], own[j], squares[at++]);
  }
  const starts = shareInts(start.map((pointer) => pointer - 1));
  return { entries, elements: { size, symmetric: "sh".includes(symmetry), start: starts, equations, values: squares } };
}

function readMatrix(input: Input): FileMatrix {
  const scanner = new Scanner(input);
  const header = readHeader(scanner);
  const body = readBody(scanner, header);
  scanner.checkWholeFile();
  const { rows, runs, symmetry, isInteger } = header;
  if (header.elemental)
    return { rows, columns: rows, triangles: "both", isInteger, ...readElements(input, header, body) };
  const { entries } = compressedMatrix(input, [rows, runs], "by columns", body, 1);
  if (symmetry === "z") entries.mirrorNegated();
  return { rows, columns: runs, entries, triangles: "sh".includes(symmetry) ? "one" : "both", isInteger };
}

function readFullColumns(scanner: Scanner, format: FieldFormat, shape: Dimensions): FileMatrix {
  checkSizes(scanner, ...shape, shape[0] * shape[1]);
  const values = readFields(scanner, format, shape[0] * shape[1], "values");
  const matrix = denseMatrix(scanner, shape, "by columns", values);
  scanner.checkWholeFile();
  return matrix;
}

function readRightHandSides(input: Input): FileMatrix {
  const scanner = new Scanner(input);
  const header = readHeader(scanner);
  readBody(scanner, header);
  if (header.loadCases === 0) return readMatrix(input);
  return readFullColumns(scanner, parseFormat(scanner, header.formats[3] ?? ""), [header.rows, header.loadCases]);
}

/** Rutherford-Boeing keeps right-hand sides, orderings and the like in files of their own. */
function readSupplement(input: Input): FileMatrix {
  const scanner = new Scanner(input);
  let line = "";
  while (!SUPPLEMENT_LINE.test(line)) line = nextHeaderLine(scanner);
  const sizes = /^rhs.d.*\s[ri]\s+(\d+)\s+(\d+)(\s+\d+)?$/i.exec(line);
  if (!sizes) {
    const cause = `the file holds supplementary data of kind ${quoted(line.slice(0, 5))}, not a matrix or real, dense loads`;
    throw scanner.fault("no-matrix", cause, "Check that it is the right file");
  }
  return readFullColumns(scanner, parseFormat(scanner, nextHeaderLine(scanner)), [Number(sizes[1]), Number(sizes[2])]);
}

export const read: MatrixReader = (input) => {
  if (SUPPLEMENT_LINE.test(input.head().toString("latin1"))) return [{ name: "", read: () => readSupplement(input) }];
  return [{ name: "", read: () => readMatrix(input), readAsLoads: () => readRightHandSides(input) }];
};
