/** Shapes by variable, wherever they lie, handed to a team a few at a time or a few rows at a time. */

import type { Kernels } from "../../eigen/kernels/kernels.ts";
import { allocate, release } from "../../eigen/memory/allocate.ts";
import { sharedFloats } from "../../eigen/memory/shared.ts";
import type { Runner } from "../../eigen/parallel/runner.ts";
import { applyJob } from "../../eigen/response/quantities.ts";
import type { RowMatrix } from "../../eigen/sparse/matrix.ts";

export interface StoredShapes {
  readonly count: number;
  readonly rows: number;
  /** The shapes themselves, or else what copies the rows of one, from `first` on, out of a file. */
  readonly source: readonly Float64Array[] | ((index: number, first: number, into: Float64Array) => void);
}

/** 32 MiB of a file at a time, or one shape if that is larger. */
const READ_LENGTH = 2 ** 22;

/** One shape in shared memory. It must not be changed, since it may be the stored one itself. */
export function shapeAt({ rows, source }: StoredShapes, index: number): Float64Array {
  if (typeof source !== "function") return source[index];
  const shape = sharedFloats(rows);
  source(index, 0, shape);
  return shape;
}

export const allShapes = (shapes: StoredShapes): Float64Array[] =>
  Array.from({ length: shapes.count }, (_, index) => shapeAt(shapes, index));

/** The first `count` shapes, and then some `more` in shared memory. */
export function firstShapes(
  { rows, source }: StoredShapes,
  count: number,
  more: readonly Float64Array[] = [],
): StoredShapes {
  const all = { rows, count: count + more.length };
  if (typeof source !== "function") return { ...all, source: [...source.slice(0, count), ...more] };
  const read = (index: number, first: number, into: Float64Array): void =>
    index < count ? source(index, first, into) : into.set(more[index - count].subarray(first, first + into.length));
  return { ...all, source: read };
}

type Use = (vectors: readonly Float64Array[], first: number) => Promise<unknown>;

async function inPieces(kernels: Kernels, shapes: StoredShapes, byRows: boolean, use: Use): Promise<void> {
  const { count, rows, source } = shapes;
  if (typeof source !== "function") return void (await use(source, 0));
  const buffer = allocate(kernels, Math.max(Math.min(READ_LENGTH, count * rows), rows, count));
  const all = byRows ? rows : count;
  const step = Math.floor(buffer.length / (byRows ? count : rows));
  for (let first = 0; first < all; first += step) {
    const some = Math.min(step, all - first);
    const vectors = byRows ? count : some;
    const length = byRows ? some : rows;
    const pieces = Array.from({ length: vectors }, (_, at) => buffer.subarray(at * length, (at + 1) * length));
    for (const [at, piece] of pieces.entries()) source(byRows ? at : first + at, byRows ? first : 0, piece);
    await use(pieces, first);
  }
  release(kernels, buffer);
}

/** `use` gets whole shapes, from the one numbered `first`. */
export const byWholeShapes = (kernels: Kernels, shapes: StoredShapes, use: Use): Promise<void> =>
  inPieces(kernels, shapes, false, use);

/** Each mode's value of some quantities. `each` hands out the same rows of all modes, from the row `first`, piece by piece. */
export interface ModalRows {
  readonly rows: number;
  each(use: Use): Promise<void>;
}

export const rowsOfShapes = (kernels: Kernels, shapes: StoredShapes): ModalRows => ({
  rows: shapes.rows,
  each: async (use) => (shapes.count ? inPieces(kernels, shapes, true, use) : undefined),
});

/** Q x for each shape x. Only a piece is in memory at a time, so Q may have any number of rows. */
export function rowsOfQuantities(runner: Runner, shapes: StoredShapes, matrix: RowMatrix): ModalRows {
  const { kernels } = runner;
  const { rows } = matrix;
  const step = Math.min(rows, Math.ceil(READ_LENGTH / shapes.count));
  const each = async (use: Use): Promise<void> => {
    if (!shapes.count || !rows) return;
    const buffer = allocate(kernels, step * shapes.count);
    for (let first = 0; first < rows; first += step) {
      const some = Math.min(step, rows - first);
      const all = Array.from({ length: shapes.count }, (_, at) => buffer.subarray(at * some, (at + 1) * some));
      await byWholeShapes(kernels, shapes, (vectors, from) =>
        runner.run(
          applyJob,
          { matrix, first, vectors, values: all.slice(from, from + vectors.length) },
          runner.threads,
        ),
      );
      await use(all, first);
    }
    release(kernels, buffer);
  };
  return { rows, each };
}
