/**
 * MAT files of MATLAB 5 to 7: a header, then elements of a type, a length and content. A variable is an element that
 * holds others (flags, sizes, name, values) and may be deflated as a whole.
 */

import type { FileMatrix, StoredMatrix } from "../content/entries.ts";
import { compressedMatrix, type Dimensions, denseMatrix } from "../content/layouts.ts";
import { BinaryReader, bytesOf, type Numbers, type NumberType } from "../scan/binary.ts";
import { inflate } from "../scan/inflate.ts";
import { Input, NamedPlace } from "../scan/input.ts";
import { checkSizes, MAX_NESTING } from "../scan/limits.ts";

const HEADER_BYTES = 128;
const VARIABLE = 14;
const COMPRESSED = 15;
const NUMBER_TYPES: Record<number, NumberType | undefined> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
  16: "u1",
};

/** Classes from SPARSE to LAST_NUMERIC are matrices. */
const CELL = 1;
const STRUCT = 2;
const SPARSE = 5;
const LAST_NUMERIC = 15;
const LOGICAL_FLAG = 0x200;
const COMPLEX_FLAG = 0x800;

interface Element {
  readonly type: number;
  readonly length: number;
  /** Where its content starts. */
  readonly position: number;
}

/** Moves past the next element. One of up to four bytes has its length in the upper half of its type. */
function nextElement(reader: BinaryReader): Element {
  const word = reader.int32();
  const small = word >>> 16;
  const type = word & 0xffff;
  const length = small || reader.int32() >>> 0;
  const { position } = reader;
  reader.skip(small ? 4 : length);
  if (!small && type !== COMPRESSED) reader.skip(Math.min(-length & 7, reader.remaining));
  return { type, length, position };
}

function nextNumbers(reader: BinaryReader): Numbers {
  const { type, length, position } = nextElement(reader);
  const numberType = NUMBER_TYPES[type];
  if (!numberType) throw reader.input.malformed(`an element of type ${type} stands where numbers belong`);
  const after = reader.position;
  reader.position = position;
  const numbers = reader.numbers(numberType, length / bytesOf(numberType));
  reader.position = after;
  return numbers;
}

const textOf = (codes: ArrayLike<number>): string => Buffer.from(Uint8Array.from(codes)).toString().split("\0")[0];

function readMatrix(reader: BinaryReader, name: string, flags: number, shape: Dimensions): FileMatrix {
  const place = new NamedPlace(`${reader.input.name}:${name}`);
  if (flags & COMPLEX_FLAG) throw place.complex();
  if (flags & LOGICAL_FLAG) throw place.patternOnly();
  checkSizes(place, ...shape);
  const next = (): Numbers => nextNumbers(reader);
  return (flags & 0xff) === SPARSE
    ? compressedMatrix(place, shape, "by columns", { index: next(), start: next(), values: next() })
    : denseMatrix(place, shape, "by columns", next());
}

function fieldNames(reader: BinaryReader): string[] {
  const [length] = nextNumbers(reader);
  const names = Uint8Array.from(nextNumbers(reader));
  const count = length > 0 ? Math.floor(names.length / length) : 0;
  return Array.from({ length: count }, (_, at) => textOf(names.subarray(at * length, (at + 1) * length)));
}

/** The matrices in the next variable. One inside a struct or a cell has no name of its own, and is given `path`. */
function* matricesIn(outer: BinaryReader, depth: number, path?: string): Generator<StoredMatrix> {
  const { type, length, position } = nextElement(outer);
  const reader = new BinaryReader(outer.input, outer.littleEndian, position);
  if (type === COMPRESSED && depth === 0) {
    const content = inflate(outer.input, reader.bytes(length), "zlib");
    yield* matricesIn(new BinaryReader(new Input(outer.input.name, content.length, content), outer.littleEndian), 1);
    return;
  }
  if (type !== VARIABLE) throw outer.input.malformed(`an element of type ${type} stands where a variable belongs`);
  if (length === 0 || depth > MAX_NESTING) return;
  const [flags] = nextNumbers(reader);
  const kind = flags & 0xff;
  if (kind > LAST_NUMERIC) return;
  const sizes = [...nextNumbers(reader)];
  const ownName = textOf(nextNumbers(reader));
  const name = path ?? ownName;
  if (kind >= SPARSE && sizes.length === 2 && name !== "") {
    const shape = [sizes[0], sizes[1]] as const;
    yield { name, shape, read: () => readMatrix(reader, name, flags, shape) };
  }
  const fields = kind === STRUCT ? fieldNames(reader) : [];
  const count = kind === CELL || fields.length > 0 ? sizes.reduce((product, size) => product * size, 1) : 0;
  for (let at = 1; at <= count; at++) {
    if (kind === CELL) yield* matricesIn(reader, depth + 1, `${name}{${at}}`);
    for (const field of fields) yield* matricesIn(reader, depth + 1, `${name}${count > 1 ? `(${at})` : ""}.${field}`);
  }
}

export function read(input: Input): StoredMatrix[] {
  const header = new BinaryReader(input, true).bytes(HEADER_BYTES).toString("latin1");
  if (!/(IM|MI)$/.test(header)) throw input.malformed("this is no MAT file");
  const reader = new BinaryReader(input, header.endsWith("IM"), HEADER_BYTES);
  const matrices: StoredMatrix[] = [];
  while (reader.remaining > 0) for (const matrix of matricesIn(reader, 0)) matrices.push(matrix);
  return matrices;
}
