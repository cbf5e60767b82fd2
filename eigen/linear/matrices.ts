/** The three forms that the K of K x = f can have, and what is done alike to all of them. */

import { sharedFloats, sharedInts } from "../memory/shared.ts";
import { firstAtLeast } from "../multifrontal/assemble.ts";
import type { Pattern } from "../ordering/ordering.ts";
import type { RowMatrix, SymmetricMatrix } from "../sparse/matrix.ts";
import { positionsIn, restrict } from "../sparse/renumber.ts";

/** Unassembled element matrices. Element e couples `equations[start[e]]` to `equations[start[e + 1] - 1]`. */
export interface Elements {
  readonly size: number;
  readonly start: Int32Array;
  readonly equations: Int32Array;
  /** The full square matrices, one after the other, each by rows. */
  readonly values: Float64Array;
}

export type GeneralMatrix = RowMatrix | Elements;
export type LinearMatrix = SymmetricMatrix | GeneralMatrix;

export const isElements = (matrix: LinearMatrix): matrix is Elements => "equations" in matrix;
export const isSymmetric = (matrix: LinearMatrix): matrix is SymmetricMatrix => "size" in matrix && "index" in matrix;
export const sizeOf = (matrix: LinearMatrix): number => ("rows" in matrix ? matrix.rows : matrix.size);

/** An entry of a sparse matrix is a double and an integer. */
export const DOUBLES_PER_ENTRY = 1.5;

export function bytesOfMatrix(matrix: LinearMatrix): number {
  return matrix.values.byteLength + (isElements(matrix) ? matrix.equations : matrix.index).byteLength;
}

/** Visits `values[at]` for every stored entry. A symmetric matrix shows one triangle, and elements may repeat a place. */
export function forEachEntry(matrix: LinearMatrix, visit: (row: number, column: number, at: number) => void): void {
  const { start } = matrix;
  if (isElements(matrix)) {
    const { equations } = matrix;
    for (let e = 0, at = 0; e + 1 < start.length; e++) {
      for (let i = start[e]; i < start[e + 1]; i++) {
        for (let j = start[e]; j < start[e + 1]; j++) visit(equations[i], equations[j], at++);
      }
    }
    return;
  }
  const { index } = matrix;
  for (let i = 0, size = sizeOf(matrix); i < size; i++) {
    for (let at = start[i], end = start[i + 1]; at < end; at++) visit(i, index[at], at);
  }
}

export function summedDiagonal(matrix: LinearMatrix): Float64Array {
  const diagonal = new Float64Array(sizeOf(matrix));
  forEachEntry(matrix, (row, column, at) => {
    if (row === column) diagonal[row] += matrix.values[at];
  });
  return diagonal;
}

/** The pattern of K + Kᵀ. */
export function patternOf(matrix: LinearMatrix): Pattern {
  if (isSymmetric(matrix)) return matrix;
  const size = sizeOf(matrix);
  // An element has both of each pair of entries, so one of them is enough.
  const counts = isElements(matrix) ? (row: number, column: number) => row >= column : () => true;
  const next = new Float64Array(size + 1);
  forEachEntry(matrix, (row, column) => {
    if (counts(row, column)) next[Math.min(row, column) + 1]++;
  });
  for (let j = 0; j < size; j++) next[j + 1] += next[j];
  const index = sharedInts(next[size]);
  forEachEntry(matrix, (row, column) => {
    if (counts(row, column)) index[next[Math.min(row, column)]++] = Math.max(row, column);
  });
  const start = sharedInts(size + 1);
  const listedIn = new Int32Array(size).fill(-1);
  for (let j = 0, at = 0, kept = 0; j < size; start[++j] = kept) {
    for (; at < next[j]; at++) {
      if (listedIn[index[at]] === j) continue;
      listedIn[index[at]] = j;
      index[kept++] = index[at];
    }
    index.subarray(start[j], kept).sort();
  }
  return { size, start, index: index.subarray(0, start[size]) };
}

/** (K + Kᵀ) / 2, assembled. */
export function symmetricPart(matrix: GeneralMatrix): SymmetricMatrix {
  const { size, start, index } = patternOf(matrix);
  const values = sharedFloats(index.length);
  forEachEntry(matrix, (row, column, at) => {
    const j = Math.min(row, column);
    const place = start[j] + firstAtLeast(index, start[j], start[j + 1] - start[j], Math.max(row, column));
    values[place] += row === column ? matrix.values[at] : matrix.values[at] / 2;
  });
  return { size, start, index, values };
}

/** K by rows, from its symmetric part and the strictly lower triangle of (K − Kᵀ) / 2, which has no other entries. */
export function withSkewPart(symmetric: SymmetricMatrix, skew: SymmetricMatrix): RowMatrix {
  const { size } = symmetric;
  const start = sharedInts(size + 1);
  forEachEntry(symmetric, (j, i) => {
    start[i + 1]++;
    if (i !== j) start[j + 1]++;
  });
  for (let i = 0; i < size; i++) start[i + 1] += start[i];
  const next = start.slice();
  const index = sharedInts(start[size]);
  const values = sharedFloats(index.length);
  const add = (row: number, column: number, value: number): void => {
    index[next[row]] = column;
    values[next[row]++] = value;
  };
  let entry = 0;
  forEachEntry(symmetric, (j, i, at) => {
    const half = entry < skew.start[j + 1] && skew.index[entry] === i ? skew.values[entry++] : 0;
    add(i, j, symmetric.values[at] + half);
    if (i !== j) add(j, i, symmetric.values[at] - half);
  });
  return { rows: size, columns: size, start, index, values };
}

function renumberRows(matrix: RowMatrix, equationOf: Int32Array): RowMatrix {
  const position = positionsIn(equationOf, matrix.rows);
  const size = equationOf.length;
  const start = sharedInts(size + 1);
  const index = sharedInts(matrix.start[matrix.rows]);
  const values = sharedFloats(index.length);
  for (let v = 0, count = 0; v < size; start[++v] = count) {
    for (let at = matrix.start[equationOf[v]]; at < matrix.start[equationOf[v] + 1]; at++) {
      if (position[matrix.index[at]] < 0) continue;
      index[count] = position[matrix.index[at]];
      values[count++] = matrix.values[at];
    }
  }
  return { rows: size, columns: size, start, index, values };
}

function renumberElements(elements: Elements, equationOf: Int32Array): Elements {
  const position = positionsIn(equationOf, elements.size);
  const start = sharedInts(elements.start.length);
  const equations = sharedInts(elements.equations.length);
  for (let e = 0, count = 0; e + 1 < start.length; start[++e] = count) {
    for (let at = elements.start[e]; at < elements.start[e + 1]; at++) {
      if (position[elements.equations[at]] >= 0) equations[count++] = position[elements.equations[at]];
    }
  }
  const values = sharedFloats(elements.values.length);
  let count = 0;
  forEachEntry(elements, (row, column, at) => {
    if (position[row] >= 0 && position[column] >= 0) values[count++] = elements.values[at];
  });
  return { size: equationOf.length, start, equations, values };
}

/** A copy whose row and column v are equation `equationOf[v]`. Equations that are not listed are left out. */
export function renumber(matrix: GeneralMatrix, equationOf: Int32Array): GeneralMatrix {
  return isElements(matrix) ? renumberElements(matrix, equationOf) : renumberRows(matrix, equationOf);
}

/** The rows and columns `kept`, which ascend. Where that is all of them, the matrix itself. */
export function keepEquations(matrix: LinearMatrix, kept: Int32Array): LinearMatrix {
  if (isSymmetric(matrix)) return restrict(matrix, kept);
  return kept.length === sizeOf(matrix) ? matrix : renumber(matrix, kept);
}

/** On shared memory, with the columns of each row ascending. */
export function transposed(matrix: RowMatrix): RowMatrix {
  const start = sharedInts(matrix.columns + 1);
  forEachEntry(matrix, (_, column) => start[column + 1]++);
  for (let j = 0; j < matrix.columns; j++) start[j + 1] += start[j];
  const next = start.slice();
  const index = sharedInts(start[matrix.columns]);
  const values = sharedFloats(index.length);
  forEachEntry(matrix, (row, column, at) => {
    index[next[column]] = row;
    values[next[column]++] = matrix.values[at];
  });
  return { rows: matrix.columns, columns: matrix.rows, start, index, values };
}
