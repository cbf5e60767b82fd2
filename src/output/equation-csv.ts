/** A table with a line for each equation. */

import { DIRECTIONS, type Dofs } from "../formats/content/dofs.ts";
import type { Cell, CsvTable } from "./files/csv.ts";

/** A value for each equation. */
export interface Field {
  readonly name: string;
  values(): Float64Array;
}

/** 256 MiB of values are held at a time, and each column is asked for once for each such part. */
const MOST_HELD = 2 ** 25;

const COMPONENT_NAMES = [...DIRECTIONS, "OTHER", "LAGR"];

/** A line starts with `equation`, or with `node` and `component` if they are known. */
export function equationCsv(equations: number, dofs: Dofs | undefined, columns: readonly Field[]): CsvTable {
  function* rows(): Generator<Cell[]> {
    yield [...(dofs ? ["node", "component"] : ["equation"]), ...columns.map(({ name }) => name)];
    const step = Math.ceil(MOST_HELD / (columns.length || 1));
    for (let first = 0; first < equations; first += step) {
      const held = columns.map((column) => column.values().slice(first, first + step));
      for (let at = first; at < Math.min(equations, first + step); at++) {
        const label = dofs ? [dofs.nodeLabels[dofs.node[at]], COMPONENT_NAMES[dofs.component[at]]] : [at + 1];
        yield [...label, ...held.map((values) => values[at - first])];
      }
    }
  }
  return { rows: rows() };
}
