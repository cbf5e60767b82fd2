/**
 * xᵀKx for the lanes of a block that solves A y = b, and how far the rounding of K's entries can have moved it. For a load
 * case that is the work of the load, and its relative error is that of the displacements, in the mean.
 */

import { BLOCK } from "../kernels/layout.ts";
import { release } from "../memory/allocate.ts";
import { sharedFloats, sharedInts } from "../memory/shared.ts";
import { entryError, type Precision } from "../sparse/precision.ts";
import { type RoundedRows, roundingErrors } from "../sparse/rounding-error.ts";
import { type Elements, forEachEntry, isElements, isSymmetric, type LinearMatrix } from "./matrices.ts";
import { laneDot, newBlock, type System } from "./system.ts";

/** The entries are not added up, since each was rounded on its own. */
function rowsOfElements(elements: Elements): RoundedRows {
  const start = sharedInts(elements.size + 1);
  forEachEntry(elements, (row) => start[row + 1]++);
  for (let i = 0; i < elements.size; i++) start[i + 1] += start[i];
  const next = start.slice();
  const index = sharedInts(elements.values.length);
  const values = sharedFloats(elements.values.length);
  forEachEntry(elements, (row, column, at) => {
    index[next[row]] = column;
    values[next[row]++] = elements.values[at];
  });
  return { start, index, values, isTriangle: false };
}

export class Energies {
  /** The largest relative error of an entry. A fixed number of decimals sets no bound to it. */
  readonly worstError: number;
  private rows?: RoundedRows;

  /** Variable v of the system is row `sequence[v]` of `matrix`, which is K before any scaling. */
  constructor(
    private readonly system: System,
    private readonly matrix: LinearMatrix,
    private readonly sequence: Int32Array,
    private readonly precision: Precision,
  ) {
    this.worstError = precision.finestUnit ? 1 : entryError(precision);
  }

  measure(y: Float64Array, b: Float64Array): { energy: number; error: number }[] {
    const { system, matrix, sequence } = this;
    const { team, scales } = system;
    this.rows ??= isElements(matrix) ? rowsOfElements(matrix) : { ...matrix, isTriangle: isSymmetric(matrix) };
    const x = newBlock(system);
    const f = newBlock(system);
    for (let v = 0; v < system.size; v++) {
      for (let lane = 0; lane < BLOCK; lane++) {
        x[sequence[v] * BLOCK + lane] = scales.column[v] * y[v * BLOCK + lane];
        f[sequence[v] * BLOCK + lane] = b[v * BLOCK + lane] / scales.row[v];
      }
    }
    const errors = roundingErrors(team, this.rows, this.precision, x);
    const measured = Array.from(errors, (error, lane) => ({ energy: laneDot(x, f, lane), error }));
    release(team.kernels, x, f);
    return measured;
  }
}
