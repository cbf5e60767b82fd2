/** The connected parts of a symmetric matrix that is stored by full rows. */

import type { RowMatrix } from "./matrix.ts";

export interface Parts {
  /** Part p has the rows `rows[start[p]]` to `rows[start[p + 1] - 1]`, ascending. */
  readonly start: Int32Array;
  readonly rows: Int32Array;
  /** Per row, its position within its part. */
  readonly rank: Int32Array;
}

/** Of the leading `size` rows, which must couple with no others. */
export function connectedParts({ start, index }: RowMatrix, size: number): Parts {
  const partOf = new Int32Array(size).fill(-1);
  const rows = new Int32Array(size);
  const ends = [0];
  for (let root = 0, reached = 0; root < size; root++) {
    if (partOf[root] >= 0) continue;
    const part = ends.length - 1;
    partOf[root] = part;
    rows[reached++] = root;
    for (let next = reached - 1; next < reached; next++) {
      for (let entry = start[rows[next]], end = start[rows[next] + 1]; entry < end; entry++) {
        if (partOf[index[entry]] >= 0) continue;
        partOf[index[entry]] = part;
        rows[reached++] = index[entry];
      }
    }
    ends.push(reached);
  }
  const filled = new Int32Array(ends.length);
  const rank = new Int32Array(size);
  for (let row = 0; row < size; row++) {
    rank[row] = filled[partOf[row]]++;
    rows[ends[partOf[row]] + rank[row]] = row;
  }
  return { start: Int32Array.from(ends), rows, rank };
}

/** Whether two parts of one size, given by their rows, are the same matrix, entry for entry. */
export function areSameParts(
  { start, index, values }: RowMatrix,
  rank: Int32Array,
  some: Int32Array,
  others: Int32Array,
): boolean {
  for (let k = 0; k < some.length; k++) {
    const from = start[some[k]];
    const end = start[some[k] + 1];
    const offset = start[others[k]] - from;
    if (start[others[k] + 1] - end !== offset) return false;
    for (let entry = from; entry < end; entry++) {
      if (values[entry] !== values[entry + offset] || rank[index[entry]] !== rank[index[entry + offset]]) return false;
    }
  }
  return true;
}
