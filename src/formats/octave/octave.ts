/**
 * What Octave's save writes by default. A variable is lines of "# key: value", which start with its name and type, and
 * then its values. A struct or a cell states how many variables follow that belong to it.
 */

import { readCountedEntries, readCountedRows } from "../content/counted-lines.ts";
import type { FileMatrix, StoredMatrix } from "../content/entries.ts";
import { type Dimensions, denseMatrix, diagonalMatrix } from "../content/layouts.ts";
import type { Input } from "../scan/input.ts";
import { checkSizes, MAX_NESTING } from "../scan/limits.ts";
import type { LineMark } from "../scan/lines.ts";
import { Scanner } from "../scan/scanner.ts";

const KEY_MARKS = [..."#%"].map((mark) => mark.charCodeAt(0));
const KEY_LINE = /^\s*[#%]\s*(\w+):\s*(.*)$/;

interface Variable {
  readonly name: string;
  readonly keys: Map<string, string>;
  /** The line under "ndims", which stands in place of "rows" and "columns". */
  sizes?: number[];
  /** The last line of the header. */
  end: LineMark;
}

const typeOf = ({ keys }: Variable): string => (keys.get("type") ?? "").toLowerCase().replace(/^global /, "");
const sizesOf = ({ keys, sizes }: Variable): number[] =>
  sizes ?? [Number(keys.get("rows")), Number(keys.get("columns"))];

/** Text may hold lines that look like headers, so it is passed over by its length. */
function skipText(scanner: Scanner, length: number): void {
  const after = (): number => scanner.remaining - scanner.bytes.indexOf("\n", scanner.start) + scanner.start - 1;
  const end = after() - length;
  while (after() > end && scanner.nextLine());
}

function listVariables(scanner: Scanner): Variable[] {
  const variables: Variable[] = [];
  while (scanner.nextLine()) {
    const [, word, value] = (KEY_MARKS.includes(scanner.skipBlanks()) && KEY_LINE.exec(scanner.text())) || [];
    const key = word?.toLowerCase();
    if (key === "name") variables.push({ name: value, keys: new Map(), end: scanner.mark() });
    const variable = variables.at(-1);
    if (!key || !variable) continue;
    variable.keys.set(key, value);
    if (key === "ndims" && scanner.nextFilledLine()) variable.sizes = scanner.text().trim().split(/\s+/).map(Number);
    variable.end = scanner.mark();
    if (key === "length" && typeOf(variable).endsWith("string")) skipText(scanner, Number(value));
  }
  return variables;
}

function readMatrix(scanner: Scanner, variable: Variable, shape: Dimensions): FileMatrix {
  const type = typeOf(variable);
  const [rows, columns] = shape;
  scanner.returnTo(variable.end);
  if (type.includes("complex")) throw scanner.complex();
  if (type.includes("bool")) throw scanner.patternOnly();
  checkSizes(scanner, rows, columns);
  if (type === "sparse matrix") {
    const entries = readCountedEntries(scanner, shape, Number(variable.keys.get("nnz")), 1);
    return { rows, columns, entries, triangles: "both" };
  }
  if (type.endsWith("diagonal matrix")) {
    return { ...diagonalMatrix(scanner, readCountedRows(scanner, Math.min(rows, columns), 1)), rows, columns };
  }
  if (!/^(float |u?int\d+ )?matrix$/.test(type)) {
    throw scanner.fault("unsupported", `a ${type} is not read`, "Save full() or sparse() of it");
  }
  return variable.sizes
    ? denseMatrix(scanner, shape, "by columns", readCountedRows(scanner, rows * columns, 1))
    : denseMatrix(scanner, shape, "by rows", readCountedRows(scanner, rows, columns));
}

/** How many of the variables that follow belong to this one. */
function memberCount(variable: Variable): number {
  const type = typeOf(variable);
  if (type === "cell") return sizesOf(variable).reduce((product, size) => product * size, 1);
  return type.endsWith("string") ? 0 : Number(variable.keys.get("length") ?? 0);
}

/** Nothing but the next variable may follow the values. */
function checkEnd(scanner: Scanner): void {
  if (!scanner.nextFilledLine()) scanner.checkWholeFile();
  else if (!KEY_MARKS.includes(scanner.skipBlanks())) throw scanner.unexpected("the end of the matrix");
}

export function read(input: Input): StoredMatrix[] {
  const variables = listVariables(new Scanner(input)).reverse();
  const matrices: StoredMatrix[] = [];
  /** Takes the next variable and its members. `nameOf` gives no name to those that a function has captured. */
  const take = (nameOf: (own: string) => string | undefined, depth: number, isField = false): void => {
    const variable = variables.pop();
    if (!variable) throw input.cutShort("the file ends inside a struct or a cell");
    if (depth > 2 * MAX_NESTING)
      throw input.fault("unsupported", "structs are nested too deeply", "Save K and M alone");
    const name = nameOf(variable.name);
    const type = typeOf(variable);
    const sizes = sizesOf(variable);
    if (name && type.endsWith("matrix") && !type.startsWith("null") && sizes.length === 2) {
      const shape = [sizes[0], sizes[1]] as const;
      const readIt = (): FileMatrix => {
        const scanner = new Scanner(input);
        const matrix = readMatrix(scanner, variable, shape);
        checkEnd(scanner);
        return matrix;
      };
      matrices.push({ name, shape, read: readIt });
    }
    for (let at = 1, count = memberCount(variable); at <= count; at++) {
      // Each field of an array of structs is stored as a cell.
      const item = isField ? name?.replace(/\.[^.]*$/, count > 1 ? `(${at})$&` : "$&") : `${name}{${at}}`;
      const member = (own: string) => (type === "cell" ? item : type.endsWith("struct") ? `${name}.${own}` : undefined);
      take((own) => name && member(own), depth + 1, type === "struct");
    }
  };
  while (variables.length > 0) take((own) => own, 0);
  return matrices;
}
