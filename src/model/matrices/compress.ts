/** Sorts loose entries into compressed rows or columns, in linear time. Duplicates add; explicit zeros stay. */

import { sharedFloats, sharedInts } from "../../../eigen/memory/shared.ts";

/** Run j holds the entries `start[j]` to `start[j + 1] - 1`. */
export interface Compressed {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly values: Float64Array;
}

/** Entry k belongs to run `run[k]`, at `index[k]`. */
interface Loose {
  readonly run: Int32Array;
  readonly index: Int32Array;
  readonly values: Float64Array;
  readonly count: number;
}

/** An offset below that of any entry from the diagonal. */
const KEEP_ALL = -(2 ** 30);

/** A counting sort by run, of the entries whose index is at least their run plus `offset`. */
function bucket({ run, index, values, count }: Loose, size: number, offset: number): Compressed {
  const start = sharedInts(size + 1);
  let grouped = true;
  for (let k = 0, previous = 0; k < count; previous = run[k++]) {
    if (index[k] - run[k] >= offset) start[run[k] + 1]++;
    if (run[k] < previous) grouped = false;
  }
  for (let j = 0; j < size; j++) start[j + 1] += start[j];
  if (grouped && start[size] === count && offset === KEEP_ALL) return { start, index, values };
  const sorted = { start, index: sharedInts(start[size]), values: sharedFloats(start[size]) };
  const next = start.slice(0, size);
  for (let k = 0; k < count; k++) {
    if (index[k] - run[k] < offset) continue;
    const to = next[run[k]]++;
    sorted.index[to] = index[k];
    sorted.values[to] = values[k];
  }
  return sorted;
}

function transpose({ start, index, values }: Compressed, size: number): Compressed {
  const runs = sharedInts(start[size]);
  for (let j = 0; j < size; j++) runs.fill(j, start[j], start[j + 1]);
  return bucket({ run: index, index: runs, values, count: start[size] }, size, KEEP_ALL);
}

function isAscending({ start, index }: Compressed, size: number): boolean {
  for (let j = 0; j < size; j++) {
    for (let k = start[j] + 1, end = start[j + 1]; k < end; k++) if (index[k] < index[k - 1]) return false;
  }
  return true;
}

function addDuplicates({ start, index, values }: Compressed, size: number): Compressed {
  let kept = 0;
  for (let j = 0, k = 0; j < size; j++) {
    for (let previous = -1, end = start[j + 1]; k < end; k++) {
      if (index[k] === previous) values[kept - 1] += values[k];
      else {
        previous = index[kept] = index[k];
        values[kept++] = values[k];
      }
    }
    start[j + 1] = kept;
  }
  return { start, index: index.subarray(0, kept), values: values.subarray(0, kept) };
}

/**
 * Compresses the entries of a square matrix. With an `offset`, only those whose index is at least their run plus it
 * are taken, and `entries` stays as it is; without, its arrays may become the result's.
 */
export function compress(entries: Loose, size: number, offset = KEEP_ALL): Compressed {
  const grouped = bucket(entries, size, offset);
  return addDuplicates(isAscending(grouped, size) ? grouped : transpose(transpose(grouped, size), size), size);
}
