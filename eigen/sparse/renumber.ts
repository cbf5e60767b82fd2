/** Takes equations out of a symmetric matrix, and spreads one into full rows under a new numbering. */

import { allocate, allocateInts, release } from "../memory/allocate.ts";
import { countingInts, sharedFloats, sharedInts } from "../memory/shared.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import type { RowMatrix, SymmetricMatrix } from "./matrix.ts";

/** Per number below `size`, its position in `list`, or −1. */
export function positionsIn(list: Int32Array, size: number): Int32Array {
  const positions = sharedInts(size).fill(-1);
  for (let i = 0; i < list.length; i++) positions[list[i]] = i;
  return positions;
}

/** The rows and columns `kept`, which ascend. Where that is all of them, the matrix itself. */
export function restrict(matrix: SymmetricMatrix, kept: Int32Array): SymmetricMatrix {
  if (kept.length === matrix.size) return matrix;
  const positions = positionsIn(kept, matrix.size);
  const start = sharedInts(kept.length + 1);
  const index = sharedInts(matrix.start[matrix.size]);
  const values = sharedFloats(index.length);
  let count = 0;
  for (let j = 0; j < kept.length; j++) {
    for (let entry = matrix.start[kept[j]]; entry < matrix.start[kept[j] + 1]; entry++) {
      if (positions[matrix.index[entry]] < 0) continue;
      index[count] = positions[matrix.index[entry]];
      values[count++] = matrix.values[entry];
    }
    start[j + 1] = count;
  }
  return { size: kept.length, start, index: index.subarray(0, count), values: values.subarray(0, count) };
}

interface Counts {
  readonly matrix: SymmetricMatrix;
  /** Part p takes the columns from `columnStart[p]`, and has `size` counters of its own in `cursors`. */
  readonly columnStart: readonly number[];
  readonly cursors: Int32Array;
}

/** A matrix whose rows have been counted, and the empty room for them. Neither depends on the numbering. */
export interface CountedRows extends Counts {
  readonly rows: RowMatrix;
}

export const countRowEntries: Task<Counts, number> = {
  module: import.meta.url,
  name: "countRowEntries",
  run: ({ matrix: { size, start, index, values }, columnStart, cursors }, part, { kernels }) =>
    kernels.countRowEntries(
      start,
      index,
      values,
      columnStart[part],
      columnStart[part + 1],
      cursors.subarray(part * size),
    ),
};

export const placeRowEntries: Task<CountedRows & { variableOf: Int32Array }> = {
  module: import.meta.url,
  name: "placeRowEntries",
  run({ matrix: { size, start, index, values }, variableOf, columnStart, cursors, rows }, part, { kernels }) {
    const [from, to] = columnStart.slice(part);
    kernels.placeRowEntries(
      start,
      index,
      values,
      from,
      to,
      variableOf,
      cursors.subarray(part * size),
      rows.index,
      rows.values,
    );
  },
};

/** Each part costs `size` counters, and is worth that from about this many entries per row of its own. */
const LEAST_ENTRIES_PER_ROW_AND_PART = 4;

const MOST_ENTRIES = 2 ** 31 - 1;

export function countRows(team: Team, matrix: SymmetricMatrix): CountedRows {
  const { size } = matrix;
  const entries = matrix.start[size];
  const parts = Math.max(1, Math.min(team.size, Math.floor(entries / (size * LEAST_ENTRIES_PER_ROW_AND_PART)) || 1));
  const columnStart = [0];
  for (let part = 1, j = 0; part < parts; part++) {
    while (matrix.start[j] < (entries * part) / parts) j++;
    columnStart.push(j);
  }
  columnStart.push(size);
  const counts = { matrix, columnStart, cursors: sharedInts(parts * size) };
  const count = team.map(countRowEntries, counts, parts).reduce((sum, inPart) => sum + inPart);
  if (count > MOST_ENTRIES)
    throw new RangeError(`a matrix has ${count} entries in its two triangles; the limit is ${MOST_ENTRIES}`);
  const index = allocateInts(team.kernels, count);
  const values = allocate(team.kernels, count);
  return { ...counts, rows: { rows: size, columns: size, start: sharedInts(size + 1), index, values } };
}

/** Both triangles by rows, without explicit zeros; row v is equation `equationOf[v]`. Columns are not sorted. */
export function spreadRows(team: Team, counted: CountedRows, equationOf: Int32Array): RowMatrix {
  const { matrix, columnStart, cursors, rows } = counted;
  const { size } = matrix;
  let count = 0;
  for (let v = 0; v < size; v++) {
    for (let at = equationOf[v]; at < cursors.length; at += size) {
      const inPart = cursors[at];
      cursors[at] = count;
      count += inPart;
    }
    rows.start[v + 1] = count;
  }
  team.map(placeRowEntries, { ...counted, variableOf: positionsIn(equationOf, size) }, columnStart.length - 1);
  release(team.kernels, cursors);
  return rows;
}

interface Restriction {
  readonly matrix: RowMatrix;
  readonly kept: Int32Array;
  readonly positions: Int32Array;
  readonly rows: RowMatrix;
  readonly parts: number;
}

export const copyKeptEntries: Task<Restriction> = {
  module: import.meta.url,
  name: "copyKeptEntries",
  run({ matrix: { start, index, values }, kept, positions, rows, parts }, part) {
    const [from, to] = share(kept.length, part, parts);
    const { index: rowIndex, values: rowValues } = rows;
    for (let i = from; i < to; i++) {
      for (let entry = start[kept[i]], end = start[kept[i] + 1], at = rows.start[i]; entry < end; entry++, at++) {
        const column = positions[index[entry]];
        rowIndex[at] = column < 0 ? i : column;
        rowValues[at] = column < 0 ? 0 : values[entry];
      }
    }
  },
};

/** The same for full rows, given the `positions` of the kept ones. An entry outside them stays as a zero on the diagonal. */
export function restrictRows(team: Team, matrix: RowMatrix, kept: Int32Array, positions: Int32Array): RowMatrix {
  const size = kept.length;
  const start = sharedInts(size + 1);
  for (let i = 0; i < size; i++) start[i + 1] = start[i] + matrix.start[kept[i] + 1] - matrix.start[kept[i]];
  const index = allocateInts(team.kernels, start[size]);
  const values = allocate(team.kernels, start[size]);
  const rows = { rows: size, columns: size, start, index, values };
  team.map(copyKeptEntries, { matrix, kept, positions, rows, parts: team.size }, team.size);
  return rows;
}

export function diagonalMatrix(diagonal: Float64Array): RowMatrix {
  const counting = countingInts(diagonal.length + 1);
  return { rows: diagonal.length, columns: diagonal.length, start: counting, index: counting, values: diagonal };
}
