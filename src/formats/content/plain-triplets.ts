/** The quick way through lines of "row column value": C takes the plain ones, and the format's own reader all others. */

import { fastestKernels } from "../../../eigen/kernels/choose.ts";
import { powerPairs } from "../scan/decimal.ts";
import type { Scanner } from "../scan/scanner.ts";
import type { Entries } from "./entries.ts";

/** `base` is taken off both indices, which must then lie from `least` up to under `rows` and `columns`. */
interface Bounds {
  readonly base: number;
  readonly least: number;
  readonly rows: number;
  readonly columns: number;
  /** Set where an index is a node and a component. The entries then get node · keysPerNode + component. */
  readonly keysPerNode?: number;
}

/** Threads lose their work after a line that is not plain, so they join in after this many chunks without one. */
const PLAIN_CHUNKS_TO_SHARE = 4;

/** Two milliseconds of scanning, against a tenth of one to start a thread. */
const BYTES_PER_THREAD = 2 ** 21;

/** One thread reads the file for all, about four times as fast as one scans it. */
const MOST_THREADS = 4;

/** A call that takes no line costs as much as reading two, so after this many in a row only every such one is made. */
const MOST_MISSES = 32;

/** Returns the function that adds the plain lines after the scanner's current one, until there are `most` entries. */
export function plainTriplets(
  scanner: Scanner,
  entries: Entries,
  { base, least, rows, columns, keysPerNode = 0 }: Bounds,
): (most?: number) => void {
  const scan = fastestKernels().scanTriplets;
  let misses = 0;
  let plainChunks = 0;
  return (most = Infinity) => {
    if (!scan || scanner.scale !== 0 || (++misses > MOST_MISSES && misses % MOST_MISSES > 0)) return;
    const { row, column, value, count } = entries;
    // Where the delimiter is also the decimal mark, that is so only inside quotes.
    const mark = scanner.decimalMark === scanner.delimiter ? -1 : scanner.decimalMark;
    const rules = Int32Array.of(scanner.delimiter, mark, base, least, rows, columns, keysPerNode);
    const threads = plainChunks < PLAIN_CHUNKS_TO_SHARE ? 1 : Math.min(scanner.input.threads, MOST_THREADS);
    if (threads > 1) scanner.widenChunks(threads * BYTES_PER_THREAD);
    const limit = Math.min(most, row.length);
    entries.count += scanner.takeLines((span) =>
      scan(scanner.bytes, span, rules, powerPairs, row, column, value, count, limit, threads),
    );
    if (entries.count > count) misses = 0;
    plainChunks = scanner.endsChunk ? plainChunks + 1 : 0;
  };
}
