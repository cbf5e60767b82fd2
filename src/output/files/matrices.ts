/** Dense symmetric matrices, each a list of its columns, as text that other programs read. Zeros are left out. */

import type { Chunks } from "./write.ts";

type Columns = readonly Float64Array[];

/** The rows of a column's entries from the diagonal down. The diagonal is always there. */
const lowerRows = (column: Float64Array, j: number): number[] =>
  [...column.keys()].filter((i) => i === j || (i > j && column[i] !== 0));

export function* matrixMarketChunks(columns: Columns): Chunks {
  const entries = columns.reduce((sum, column, j) => sum + lowerRows(column, j).length, 0);
  yield `%%MatrixMarket matrix coordinate real symmetric\n${columns.length} ${columns.length} ${entries}\n`;
  for (const [j, column] of columns.entries())
    yield lowerRows(column, j)
      .map((i) => `${i + 1} ${j + 1} ${column[i].toExponential(16)}\n`)
      .join("");
}

const SMALL_FIELD = 8;
const LARGE_FIELD = 16;

/** A header's form for a symmetric matrix, and its type for real doubles. */
const SYMMETRIC = 6;
const DOUBLE = 2;

/** As many digits as a large field holds. */
function largeReal(value: number): string {
  for (let decimals = LARGE_FIELD - 4; ; decimals--) {
    const text = value.toExponential(decimals).replace("e", "D");
    if (text.length <= LARGE_FIELD) return text;
  }
}

const card = (name: string, width: number, ...fields: (string | number)[]): string =>
  `${name.padEnd(SMALL_FIELD)}${fields.map((field) => String(field).padStart(width)).join("")}\n`;

/** Nastran's DMIG. Component 0 is a scalar point, and each of those gets its SPOINT card. */
export function* dmigChunks(
  matrices: Readonly<Record<string, Columns>>,
  grids: readonly (readonly [grid: number, component: number])[],
): Chunks {
  for (const [grid, component] of grids) if (!component) yield card("SPOINT", SMALL_FIELD, grid);
  for (const [name, columns] of Object.entries(matrices)) {
    yield card("DMIG", SMALL_FIELD, name.padEnd(SMALL_FIELD), 0, SYMMETRIC, DOUBLE, 0);
    for (const [j, column] of columns.entries()) {
      yield card("DMIG*", LARGE_FIELD, name.padEnd(LARGE_FIELD), ...grids[j]);
      yield lowerRows(column, j)
        .map((i) => card("*", LARGE_FIELD, ...grids[i], largeReal(column[i])))
        .join("");
    }
  }
}
