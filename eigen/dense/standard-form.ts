/**
 * Turns M x = θ A x, with A = K − σM positive definite, into C y = θ y:
 *
 *     A = L Lᵀ,    U = L⁻ᵀ,    C = Uᵀ M U,    x = U y.
 *
 * One left-looking Cholesky factorization of the stack [A; M; I] leaves [L; M U; U] in its place. The size is padded to
 * whole blocks, with equations that have θ = 0.
 */

import { type Blocks, blocksFor, combine, SQUARE, someOf } from "../blocks/blocks.ts";
import { BLOCK, roundUp, TILE } from "../kernels/layout.ts";
import { allocate, release } from "../memory/allocate.ts";
import type { Task, Team } from "../parallel/team.ts";
import type { Pencil } from "../sparse/pencil.ts";
import { addSparse, entryAt, fromRow, product, zeroMatrix } from "./matrix.ts";

export interface StandardForm {
  readonly size: number;
  /** The upper triangle of C, in rows that are `ld` long and zero past `size`. */
  readonly c: Float64Array;
  readonly ld: number;
  readonly u: Blocks;
  /** Two more matrices of that size, which may be overwritten. */
  readonly spare: readonly [Blocks, Blocks];
  /** Releases C early. */
  dropC(): void;
}

/** R⁻¹ for the Cholesky factor R of the diagonal block at `first`, as coefficients; undefined if there is no R. */
function inverseFactor(stack: Blocks, first: number, width: number): Float64Array | undefined {
  const rows = Array.from({ length: width }, (_, i) => new Float64Array(2 * width).fill(1, width + i, width + i + 1));
  for (const [i, row] of rows.entries())
    for (let j = i; j < width; j++) row[j] = stack.data[entryAt(stack, first + j, first + i)];
  // Eliminating in [A I] leaves [R R⁻ᵀ].
  for (const [k, pivotRow] of rows.entries()) {
    const root = Math.sqrt(pivotRow[k]);
    if (!(root > 0)) return undefined;
    for (let j = k; j <= width + k; j++) pivotRow[j] /= root;
    for (let i = k + 1; i < width; i++)
      for (let j = i, row = rows[i], factor = pivotRow[i]; j <= width + k; j++) row[j] -= factor * pivotRow[j];
  }
  const inverse = { data: new Float64Array(width * width), stride: width * BLOCK, count: width / BLOCK };
  for (const [j, row] of rows.entries())
    for (let i = 0; i <= j; i++) inverse.data[entryAt(inverse, i, j)] = row[width + i];
  return inverse.data;
}

function factorStack(team: Team, stack: Blocks, size: number): boolean {
  const transposed = zeroMatrix(team.kernels, size, TILE);
  for (let first = 0; first < size; first += TILE) {
    const width = Math.min(TILE, size - first);
    const live = fromRow(stack, first);
    const done = someOf(live, 0, first / BLOCK);
    const panel = someOf(live, first / BLOCK, width / BLOCK);
    const rows = 2 * size + width;
    for (let k = 0; k < first; k++)
      for (let j = 0; j < width; j++) transposed.data[entryAt(transposed, k, j)] = live.data[entryAt(live, j, k)];
    product(team, { a: done, b: transposed, c: panel, rows, subtract: true, triangleFrom: 2 * size - first });
    const inverse = inverseFactor(stack, first, width);
    if (!inverse) return false;
    combine(team, panel, inverse, panel, rows);
  }
  return true;
}

export const projectRows: Task<Pick<StandardForm, "c" | "ld" | "u"> & { mu: Blocks }> = {
  module: import.meta.url,
  name: "projectRows",
  run({ c, ld, u, mu }, block, { kernels }) {
    const first = block * BLOCK;
    const later = mu.count - block;
    const columns = new Float64Array(later * SQUARE);
    kernels.gram(
      mu.data,
      block * mu.stride,
      mu.stride,
      later,
      u.data,
      block * u.stride,
      0,
      1,
      first + BLOCK,
      columns,
      0,
    );
    for (let i = 0; i < BLOCK; i++)
      for (let j = i; j < later * BLOCK; j++) c[(first + i) * ld + first + j] = columns[j * BLOCK + i];
  },
};

/** The form lives as long as `use` runs. Undefined if K − σM is not positive definite. */
export function withStandardForm<Result>(
  team: Team,
  pencil: Pencil,
  shift: number,
  use: (form: StandardForm) => Result,
): Result | undefined {
  const size = roundUp(pencil.size, BLOCK);
  const stack = zeroMatrix(team.kernels, 3 * size, size);
  const mu = fromRow(stack, size);
  const u = fromRow(stack, 2 * size);
  addSparse(team, stack, 1, pencil.stiffness);
  addSparse(team, stack, -shift, pencil.mass);
  addSparse(team, mu, 1, pencil.mass);
  for (let i = pencil.size; i < size; i++) stack.data[entryAt(stack, i, i)] = 1;
  for (let i = 0; i < size; i++) u.data[entryAt(u, i, i)] = 1;
  const ld = size + BLOCK;
  const c = allocate(team.kernels, size * ld);
  try {
    if (!factorStack(team, stack, size)) return undefined;
    team.map(projectRows, { c, ld, u, mu }, blocksFor(size));
    return use({ size, c, ld, u, spare: [stack, mu], dropC: () => release(team.kernels, c) });
  } finally {
    release(team.kernels, c, stack.data);
  }
}
