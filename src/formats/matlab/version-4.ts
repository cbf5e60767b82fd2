/** MAT files of MATLAB 4. Each variable is five numbers (type, rows, columns, complex, name length), a name and values. */

import { Entries, type FileMatrix, type StoredMatrix } from "../content/entries.ts";
import { denseMatrix } from "../content/layouts.ts";
import { BinaryReader, bytesOf, type NumberType } from "../scan/binary.ts";
import { type Input, NamedPlace, type Place } from "../scan/input.ts";
import { checkSizes } from "../scan/limits.ts";

/** By the tens of the type. Its units are the kind, and its thousands the byte order. */
const NUMBER_TYPES: readonly NumberType[] = ["f8", "f4", "i4", "i2", "u2", "u1"];
const TEXT = 1;
const SPARSE = 2;
const LONGEST_NAME = 64;

/** A sparse matrix is a table of rows, columns and values, whose last line holds the sizes. */
function sparseMatrix(place: Place, table: ArrayLike<number>, lines: number): FileMatrix {
  const rows = table[lines - 1];
  const columns = table[2 * lines - 1];
  checkSizes(place, rows, columns);
  const entries = new Entries(place, lines);
  for (let at = 0; at < lines - 1; at++) {
    entries.addChecked(table[at] - 1, table[lines + at] - 1, table[2 * lines + at], rows, columns);
  }
  return { rows, columns, entries, triangles: "both" };
}

export function read(input: Input): StoredMatrix[] {
  const reader = new BinaryReader(input, input.head()[2] === 0);
  const matrices: StoredMatrix[] = [];
  while (reader.remaining > 0) {
    const [code, rows, columns, complex, nameLength] = reader.numbers("i4", 5);
    const type: NumberType | undefined = NUMBER_TYPES[Math.floor((code % 1000) / 10)];
    const kind = code % 10;
    if (!type || kind > SPARSE) throw input.malformed(`a variable has the unknown type ${code}`);
    checkSizes(input, 0, columns, rows);
    const [name] = reader.bytes(nameLength).toString("latin1", 0, Math.min(nameLength, LONGEST_NAME)).split("\0");
    const body = new BinaryReader(input, reader.littleEndian, reader.position);
    reader.skip(rows * columns * bytesOf(type) * (complex ? 2 : 1));
    const readMatrix = (): FileMatrix => {
      const place = new NamedPlace(`${input.name}:${name}`);
      if (complex || (kind === SPARSE && columns > 3)) throw place.complex();
      const values = body.numbers(type, rows * columns);
      if (kind === SPARSE) return sparseMatrix(place, values, rows);
      checkSizes(place, rows, columns);
      return denseMatrix(place, [rows, columns], "by columns", values);
    };
    if (kind !== TEXT) matrices.push({ name, shape: kind === SPARSE ? undefined : [rows, columns], read: readMatrix });
  }
  return matrices;
}
