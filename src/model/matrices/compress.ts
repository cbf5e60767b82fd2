/** Sorts loose entries into compressed rows or columns, in linear time. Duplicates add; explicit zeros stay. */

import { fastestKernels } from "../../../eigen/kernels/choose.ts";
import { allocate, allocateInts } from "../../../eigen/memory/allocate.ts";
import { sharedInts } from "../../../eigen/memory/shared.ts";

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
  const kernels = fastestKernels();
  const grouped = kernels.countRuns(run, index, count, offset, start.subarray(1));
  for (let j = 0; j < size; j++) start[j + 1] += start[j];
  if (grouped && start[size] === count && offset === KEEP_ALL)
    return { start, index: index.subarray(0, count), values: values.subarray(0, count) };
  const sorted = { start, index: allocateInts(kernels, start[size]), values: allocate(kernels, start[size]) };
  kernels.placeInRuns(run, index, values, count, offset, start.slice(0, size), sorted.index, sorted.values);
  return sorted;
}

function transpose({ start, index, values }: Compressed, size: number): Compressed {
  const runs = sharedInts(start[size]);
  for (let j = 0; j < size; j++) runs.fill(j, start[j], start[j + 1]);
  return bucket({ run: index, index: runs, values, count: start[size] }, size, KEEP_ALL);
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
  const step = fastestKernels().leastStep(grouped.start, grouped.index);
  return step > 0 ? grouped : addDuplicates(step === 0 ? grouped : transpose(transpose(grouped, size), size), size);
}
