/** Where the entries of a square matrix lie, as its file lists them. */

import { fastestKernels } from "../../../eigen/kernels/choose.ts";
import type { FileMatrix } from "../../formats/content/entries.ts";

export interface Survey {
  /** Whether a nonzero lies in each triangle. */
  readonly lower: boolean;
  readonly upper: boolean;
  /** How often each equation's diagonal is listed. */
  readonly onDiagonal: Int32Array;
}

export function surveyOf({ rows, entries: { row, column, value, count } }: FileMatrix): Survey {
  const onDiagonal = new Int32Array(rows);
  const sides = fastestKernels().surveyEntries(row, column, value, count, onDiagonal);
  return { lower: sides % 2 === 1, upper: sides >= 2, onDiagonal };
}
