/** Vᵀ X V for one sparse matrix X, kept up with a basis V that grows by blocks. It is stored as dense/matrix.ts says. */

import { type Blocks, blockOf, gram, multiply, someOf } from "../blocks/blocks.ts";
import { entryAt, zeroMatrix } from "../dense/matrix.ts";
import { BLOCK } from "../kernels/layout.ts";
import { shareInts } from "../memory/shared.ts";
import type { Team } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import { positionsIn, restrictRows } from "../sparse/renumber.ts";
import type { Transposable } from "./system.ts";

/** A matrix that touches less than this share of the variables, as dashpots do, is projected on those rows alone. */
const FEW_ROWS = 0.1;

export class ProjectedMatrix {
  readonly values: Blocks;
  /** Where X touches few variables: those, X on them, and their rows of V. */
  private readonly few?: Transposable & { readonly variables: Int32Array; readonly rowsOfV: Blocks };

  constructor(
    private readonly team: Team,
    private readonly term: Transposable,
    private readonly rows: number,
    capacity: number,
  ) {
    this.values = zeroMatrix(team.kernels, capacity, capacity);
    const { matrix, transpose } = term;
    if (matrix.index.length > FEW_ROWS * rows) return;
    const variables = shareInts(Int32Array.from(new Set([...matrix.index, ...(transpose?.index ?? [])])).sort());
    const restricted = (whole: RowMatrix): RowMatrix =>
      restrictRows(team, whole, variables, positionsIn(variables, whole.columns));
    const rowsOfV = zeroMatrix(team.kernels, variables.length, capacity);
    this.few = { matrix: restricted(matrix), transpose: transpose && restricted(transpose), variables, rowsOfV };
  }

  /** Fills in the rows and columns of the last block of `upToBlock`. */
  extend(upToBlock: Blocks, work: Float64Array): void {
    const { team, few, values } = this;
    const block = upToBlock.count - 1;
    const own = blockOf(upToBlock, block);
    const ownRows = few && blockOf(few.rowsOfV, block);
    for (const [at, v] of few?.variables.entries() ?? [])
      ownRows?.set(own.subarray(v * BLOCK, (v + 1) * BLOCK), at * BLOCK);
    const [v, rows] = few ? [someOf(few.rowsOfV, 0, block + 1), few.variables.length] : [upToBlock, this.rows];
    const projected = (matrix: RowMatrix): Float64Array => {
      multiply(team, matrix, ownRows ?? own, work, rows);
      return gram(team, v, work, rows);
    };
    const { matrix, transpose } = few ?? this.term;
    const columns = projected(matrix);
    const transposed = transpose ? projected(transpose) : columns;
    blockOf(values, block).set(columns);
    for (let i = 0; i < block * BLOCK; i++)
      for (let j = 0; j < BLOCK; j++) values.data[entryAt(values, block * BLOCK + j, i)] = transposed[i * BLOCK + j];
  }
}
