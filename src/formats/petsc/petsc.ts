/** PETSc's binary files: big-endian matrices and vectors one after another, each led by the number of its class. */

import type { FileMatrix, StoredMatrix } from "../content/entries.ts";
import { compressedMatrix, type Dimensions, denseMatrix } from "../content/layouts.ts";
import { BinaryReader } from "../scan/binary.ts";
import type { Input } from "../scan/input.ts";
import { checkSizes } from "../scan/limits.ts";
import { PETSC_MATRIX, PETSC_VECTOR } from "./signature.ts";

/** The count of entries that marks a dense matrix. */
const DENSE = -1;
const VALUE_BYTES = 8;

/** `count` is DENSE for a vector too. */
function readObject(reader: BinaryReader, indexType: "i4" | "i8", shape: Dimensions, count: number): FileMatrix {
  const [rows, columns] = shape;
  if (count === DENSE) return denseMatrix(reader.input, shape, "by rows", reader.numbers("f8", rows * columns));
  const lengths = reader.numbers(indexType, rows);
  const start = new Float64Array(rows + 1);
  for (let row = 0; row < rows; row++) start[row + 1] = start[row] + lengths[row];
  if (start[rows] !== count) throw reader.input.malformed(`the rows hold ${start[rows]} entries, not ${count}`);
  const arrays = { start, index: reader.numbers(indexType, count), values: reader.numbers("f8", count) };
  return compressedMatrix(reader.input, shape, "by rows", arrays);
}

export function read(input: Input): StoredMatrix[] {
  const reader = new BinaryReader(input, false);
  const wide = new BinaryReader(input, false).int32() === 0;
  const whole = (from = reader): number => (wide ? from.int64() : from.int32());
  const indexBytes = wide ? 8 : 4;
  const isBoundary = (at: number): boolean =>
    at === input.size ||
    (at + indexBytes <= input.size && [PETSC_MATRIX, PETSC_VECTOR].includes(whole(new BinaryReader(input, false, at))));
  const objects: StoredMatrix[] = [];
  while (reader.remaining > 0) {
    if (!isBoundary(reader.position)) throw input.malformed(`no matrix or vector starts at byte ${reader.position}`);
    const isVector = whole() === PETSC_VECTOR;
    const [rows, columns, count] = isVector ? [whole(), 1, DENSE] : [whole(), whole(), whole()];
    const values = count === DENSE ? rows * columns : count;
    checkSizes(input, rows, columns, values);
    const body = new BinaryReader(input, false, reader.position);
    reader.skip((count === DENSE ? 0 : (rows + count) * indexBytes) + values * VALUE_BYTES);
    // Nothing in the file tells complex from real but the room that the values take.
    if (!isBoundary(reader.position) && isBoundary(reader.position + values * VALUE_BYTES)) throw input.complex();
    const shape = [rows, columns] as const;
    objects.push({
      name: `${objects.length + 1}`,
      shape,
      read: () => readObject(body, wide ? "i8" : "i4", shape, count),
    });
  }
  return objects;
}
