/** What each step adds to its front from A itself: an entry, or a whole element, goes in with its lowest variable. */

import { membersOf } from "../../../ordering/graph.ts";
import type { RowMatrix } from "../../../sparse/matrix.ts";
import { type Elements, isElements, transposed } from "../../matrices.ts";
import type { System } from "../../system.ts";
import type { DenseContribution, FrontalMatrix } from "./front.ts";
import type { FrontStep } from "./plan.ts";

/** Adds a step's share of A, and the contributions that waited for it. */
export type Assembler = (front: FrontalMatrix, step: FrontStep, waiting: readonly DenseContribution[]) => void;

function addContributions(
  front: FrontalMatrix,
  { from, to }: FrontStep,
  contributions: readonly DenseContribution[],
): void {
  for (let variable = from; variable < to; variable++) front.enter(variable);
  for (const { rows, columns } of contributions) {
    for (const variable of rows) front.rows.enter(variable);
    for (const variable of columns) front.columns.enter(variable);
  }
  front.open();
  for (const contribution of contributions) front.add(contribution);
}

function rowAssembler(rows: RowMatrix, columns: RowMatrix): Assembler {
  return (front, step, waiting) => {
    const { from, to } = step;
    for (const { start, index } of new Set([rows, columns])) {
      for (let at = start[from]; at < start[to]; at++) if (index[at] >= from) front.enter(index[at]);
    }
    addContributions(front, step, waiting);
    for (let v = from; v < to; v++) {
      for (let at = rows.start[v]; at < rows.start[v + 1]; at++) {
        if (rows.index[at] >= v) front.addEntry(v, rows.index[at], rows.values[at]);
      }
      for (let at = columns.start[v]; at < columns.start[v + 1]; at++) {
        if (columns.index[at] > v) front.addEntry(columns.index[at], v, columns.values[at]);
      }
    }
  };
}

function elementAssembler({ size, start, equations, values }: Elements): Assembler {
  const valueStart = new Float64Array(start.length);
  const variablesOf = (e: number): Int32Array => equations.subarray(start[e], start[e + 1]);
  for (let e = 0; e + 1 < start.length; e++) valueStart[e + 1] = valueStart[e] + (start[e + 1] - start[e]) ** 2;
  const lowest = start.slice(1).map((_, e) => variablesOf(e).reduce((least, v) => Math.min(least, v), size - 1));
  const { first, items } = membersOf({ count: size, groupOf: lowest });
  return (front, step, waiting) => {
    const elements = Array.from(items.subarray(first[step.from], first[step.to]), (e) => ({
      rows: variablesOf(e),
      columns: variablesOf(e),
      values: values.subarray(valueStart[e], valueStart[e + 1]),
    }));
    addContributions(front, step, [...waiting, ...elements]);
  };
}

export function assemblerOf({ matrix, symmetric }: System): Assembler {
  if (isElements(matrix)) return elementAssembler(matrix);
  return rowAssembler(matrix, symmetric ? matrix : transposed(matrix));
}
