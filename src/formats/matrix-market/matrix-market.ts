/** Matrix Market: a banner, comments, a line of sizes, then "row column value" lines or all values by columns. */

import { Entries, type FileMatrix, isIndex, outside, single } from "../content/entries.ts";
import { plainTriplets } from "../content/plain-triplets.ts";
import type { Input } from "../scan/input.ts";
import { checkSizes } from "../scan/limits.ts";
import { LINE_FEED, quoted } from "../scan/lines.ts";
import { Scanner } from "../scan/scanner.ts";
import { MATRIX_MARKET_BANNER } from "./signature.ts";

const PERCENT = 37;

/** "1 1 1" and "1", each with its line feed. */
const SHORTEST_LINE = { coordinate: 6, array: 2 };

interface Header {
  readonly vector: boolean;
  readonly layout: "coordinate" | "array";
  readonly integer: boolean;
  readonly symmetry: "general" | "symmetric" | "skew-symmetric";
  readonly rows: number;
  readonly columns: number;
  readonly count: number;
}

function nextDataLine(scanner: Scanner): boolean {
  while (scanner.nextLine()) {
    const byte = scanner.skipBlanks();
    if (byte !== LINE_FEED && byte !== PERCENT) return true;
  }
  return false;
}

function readBanner(scanner: Scanner): Omit<Header, "rows" | "columns" | "count"> {
  do {
    if (!scanner.nextLine()) throw scanner.input.malformed("no line starts with %%MatrixMarket");
  } while (!MATRIX_MARKET_BANNER.test(scanner.text()));
  const words = scanner.text().trim().toLowerCase().split(/\s+/);
  const word = <Word extends string>(at: number, allowed: readonly Word[]): Word => {
    const found = allowed.find((candidate) => candidate === words[at]);
    if (found) return found;
    throw scanner.malformed(`the banner has ${quoted(words[at] ?? "")} in place of ${allowed.join(" or ")}`);
  };
  const vector = word(1, ["matrix", "vector"]) === "vector";
  const layout = word(2, ["coordinate", "coord", "array"]) === "array" ? "array" : "coordinate";
  const field = word(3, ["real", "double", "integer", "unsigned-integer", "complex", "pattern"]);
  const symmetry = word(4, vector ? ["general"] : ["general", "symmetric", "skew-symmetric", "hermitian"]);
  if (field === "complex") throw scanner.complex();
  if (field === "pattern") throw scanner.patternOnly();
  return { vector, layout, integer: field === "integer", symmetry: symmetry === "hermitian" ? "symmetric" : symmetry };
}

function readHeader(scanner: Scanner): Header {
  const banner = readBanner(scanner);
  const { vector, layout, symmetry } = banner;
  if (!nextDataLine(scanner)) throw scanner.cutShort("the file ends before its line of sizes");
  const names = ["rows", ...(vector ? [] : ["columns"]), ...(layout === "array" ? [] : ["entries"])];
  const sizes = new Float64Array(names.length);
  if (scanner.numbers(sizes, names.length) !== names.length) throw scanner.unexpected(`the ${names.join(", ")}`);
  const [rows, columns] = vector ? [sizes[0], 1] : sizes;
  const triangle = (rows * (symmetry === "symmetric" ? rows + 1 : Math.max(0, rows - 1))) / 2;
  const count = layout === "coordinate" ? sizes[names.length - 1] : symmetry === "general" ? rows * columns : triangle;
  checkSizes(scanner, rows, columns, count);
  if (symmetry !== "general" && rows !== columns) {
    throw scanner.malformed(`a ${symmetry} matrix cannot be ${rows} × ${columns}`);
  }
  if (count * (SHORTEST_LINE[layout] - (vector && layout === "coordinate" ? 2 : 0)) > scanner.remaining) {
    throw scanner.cutShort(`the header promises ${count} entries, more than the file can hold`);
  }
  return { ...banner, rows, columns, count };
}

function endsEarly(scanner: Scanner, read: number, count: number): Error {
  return scanner.cutShort(`the file ends after ${read} of the ${count} entries that its header promises`);
}

function readCoordinates(scanner: Scanner, { vector, rows, columns, count }: Header, entries: Entries): void {
  const indices = vector ? 1 : 2;
  const fields = new Float64Array(indices + 1);
  const addPlain = vector ? undefined : plainTriplets(scanner, entries, { base: 1, least: 0, rows, columns });
  for (let read = 0; read < count; read = entries.count) {
    if (!nextDataLine(scanner)) throw endsEarly(scanner, read, count);
    if (scanner.numbers(fields, indices) !== indices + 1) {
      throw scanner.unexpected(`${vector ? "a row" : "a row, a column"} and a value as entry ${read + 1} of ${count}`);
    }
    const row = fields[0] - 1;
    const column = vector ? 0 : fields[1] - 1;
    if (!isIndex(row, rows) || !isIndex(column, columns)) throw outside(scanner, row + 1, column + 1, rows, columns);
    entries.add(row, column, fields[indices]);
    addPlain?.(count);
  }
}

function readArray(scanner: Scanner, { symmetry, rows, columns, count }: Header, entries: Entries): void {
  const value = new Float64Array(1);
  for (let column = 0, read = 0; column < columns && read < count; column++) {
    const first = symmetry === "general" ? 0 : symmetry === "symmetric" ? column : column + 1;
    for (let row = first; row < rows; row++, read++) {
      if (!nextDataLine(scanner)) throw endsEarly(scanner, read, count);
      if (scanner.numbers(value, 0) !== 1) throw scanner.unexpected(`one value as entry ${read + 1} of ${count}`);
      if (value[0] !== 0) entries.add(row, column, value[0]);
    }
  }
}

export function readMatrixMarket(input: Input): FileMatrix {
  const scanner = new Scanner(input);
  const header = readHeader(scanner);
  const { rows, columns, count, symmetry } = header;
  const entries = new Entries(scanner, count);
  (header.layout === "array" ? readArray : readCoordinates)(scanner, header, entries);
  if (nextDataLine(scanner)) throw scanner.malformed(`there are more entries than the ${count} that the header states`);
  scanner.checkWholeFile();
  if (symmetry === "skew-symmetric") entries.mirrorNegated();
  return { rows, columns, entries, triangles: symmetry === "symmetric" ? "one" : "both", isInteger: header.integer };
}

export const read = single(readMatrixMarket);
