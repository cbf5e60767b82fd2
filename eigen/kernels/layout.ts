/**
 * The three storage shapes that the kernels work on. native/kernels.h mirrors these numbers.
 *
 * block   BLOCK vectors interleaved: entry i of vector j lies at i · BLOCK + j.
 * tile    At most TILE columns of a front's lower triangle, by rows, from the diagonal down. Rows are `ld` long,
 *         a multiple of BLOCK, and come in whole strips. What lies above the diagonal has no meaning.
 * panel   At most TILE columns of L, in strips of STRIP rows: within a strip, entry (i, k) lies at k · STRIP + i.
 *         First comes the unit triangle, whose strip s has (s + 1) · STRIP columns, then the strips below it.
 *
 * D is kept as pairs: d[2k] is the diagonal, and d[2k + 1] couples k with k + 1 in a 2 × 2 pivot, or is 0.
 */

/** One cache line of doubles, and as many vectors as a solve can carry at little more than the cost of reading L. */
export const BLOCK = 8;

/** STRIP × BLOCK sums fill 12 of AVX2's 16 registers, which leaves room for the operands. */
export const STRIP = 6;

/** A multiple of STRIP and BLOCK, wide enough to amortize the traffic of a tile and narrow enough to stay in cache. */
export const TILE = 96;

/**
 * A panel as the sweeps see it: six integers. They are where its values start, its width, 1 if it opens with a
 * triangle, where the list of its pivot rows starts, the number of strips below, and where the list of their rows starts.
 */
export const PANEL_RECORD = 6;

/** The rows of sums that `sumResiduals` writes. */
export const RESIDUAL_SUMS = 7;

/** The sets of sums that `sumByGroup` adds to, the rows of each (a power of two), and the exponents of a double. */
export const SKETCHES = 2;
export const GROUP_SUMS = 1024;
export const BINADES = 2048;

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function triangleLength(width: number): number {
  const strips = Math.ceil(width / STRIP);
  return (STRIP * STRIP * strips * (strips + 1)) / 2;
}

/** Where entry (i, k) lies in a panel's triangle. */
export function inTriangle(i: number, k: number): number {
  const within = i % STRIP;
  return triangleLength(i - within) + k * STRIP + within;
}

/** Where entry (i, k) lies in the strips below a triangle. */
export function inStrips(i: number, k: number, width: number): number {
  const within = i % STRIP;
  return (i - within) * width + k * STRIP + within;
}
