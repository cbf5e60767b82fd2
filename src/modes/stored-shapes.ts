/** Shapes by variable, wherever they lie, handed to a team a few at a time or a few rows at a time. */

import type { Kernels } from "../../eigen/kernels/kernels.ts";
import { allocate, release } from "../../eigen/memory/allocate.ts";

export interface StoredShapes {
  readonly count: number;
  readonly rows: number;
  /** The shapes themselves, or else what copies the rows of one, from `first` on, out of a file. */
  readonly source: readonly Float64Array[] | ((index: number, first: number, into: Float64Array) => void);
}

/** 32 MiB of a file at a time, or one shape if that is larger. */
const READ_LENGTH = 2 ** 22;

type Use = (vectors: readonly Float64Array[], first: number) => Promise<unknown>;

async function inPieces(kernels: Kernels, shapes: StoredShapes, byRows: boolean, use: Use): Promise<void> {
  const { count, rows, source } = shapes;
  if (typeof source !== "function") return void (await use(source, 0));
  const room = allocate(kernels, Math.max(Math.min(READ_LENGTH, count * rows), rows, count));
  const [all, step] = byRows ? [rows, Math.floor(room.length / count)] : [count, Math.floor(room.length / rows)];
  for (let first = 0; first < all; first += step) {
    const some = Math.min(step, all - first);
    const [vectors, length] = byRows ? [count, some] : [some, rows];
    const pieces = Array.from({ length: vectors }, (_, at) => room.subarray(at * length, (at + 1) * length));
    for (const [at, piece] of pieces.entries()) source(byRows ? at : first + at, byRows ? first : 0, piece);
    await use(pieces, first);
  }
  release(kernels, room);
}

/** `use` gets whole shapes, from the one numbered `first`. */
export const byWholeShapes = (kernels: Kernels, shapes: StoredShapes, use: Use): Promise<void> =>
  inPieces(kernels, shapes, false, use);

/** `use` gets the same rows of all shapes, from the row `first`. */
export const byRowsOfShapes = (kernels: Kernels, shapes: StoredShapes, use: Use): Promise<void> =>
  inPieces(kernels, shapes, true, use);
