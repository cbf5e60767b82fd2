/**
 * The loads that *MATRIX OUTPUT writes under *CLOAD: "node, dof, value", with the element in front if they are listed
 * element by element, or "equation value" in the COORDINATE form.
 */

import { Entries, type FileMatrix, isIndex, type StoredMatrix } from "../content/entries.ts";
import { LabelNumbering } from "../content/label-keys.ts";
import { type CellScanner, openTable } from "../scan/dialect.ts";
import type { Input } from "../scan/input.ts";
import { MAX_EQUATIONS } from "../scan/limits.ts";
import { isComment, numbersOf, readKeyword, STAR } from "./keywords.ts";

const BY_EQUATION = 2;
const BY_ELEMENT = 4;

class LoadTable {
  cases = 0;
  private width = 0;
  private rows = 0;
  private readonly entries: Entries;
  private readonly numbering: LabelNumbering;

  constructor(private readonly scanner: CellScanner) {
    this.entries = new Entries(scanner);
    this.numbering = new LabelNumbering(scanner);
  }

  /** Adds the current line to the last load case. */
  add(isImaginary: boolean): void {
    const { scanner } = this;
    const numbers = numbersOf(scanner);
    this.width ||= numbers.length;
    const hasGap = numbers.some((_, cell) => scanner.isEmpty(cell));
    if (hasGap || numbers.length !== this.width || this.width < BY_EQUATION || this.width > BY_ELEMENT)
      throw scanner.unexpected("a node, a dof and a value");
    const [value, index, node] = numbers.reverse();
    if (isImaginary && value !== 0) throw scanner.fault("complex", "a load has an imaginary part", "Export real loads");
    if (this.width === BY_EQUATION && !isIndex(index - 1, MAX_EQUATIONS))
      throw scanner.unexpected("an equation and a value");
    const row = this.width === BY_EQUATION ? index - 1 : this.numbering.indexOf(node, index);
    this.rows = Math.max(this.rows, row + 1);
    this.entries.add(row, this.cases - 1, value);
  }

  finish(): FileMatrix {
    const { rows, cases: columns, entries } = this;
    const labels = this.width > BY_EQUATION ? this.numbering.finish(entries, false) : undefined;
    return { rows, columns, entries, triangles: "both", labels, unsized: !labels };
  }
}

/** Each *LOAD CASE is a load case or, where there is none, each *CLOAD of real values. */
function readLoads(input: Input): FileMatrix {
  const scanner = openTable(input);
  const loads = new LoadTable(scanner);
  let hasCases = false;
  let part: "real" | "imaginary" | undefined;
  while (scanner.nextFilledLine()) {
    if (isComment(scanner)) continue;
    if (scanner.skipBlanks() !== STAR) {
      if (loads.cases === 0 || scanner.split() === 0) continue;
      if (!part) throw scanner.unexpected("*CLOAD");
      loads.add(part === "imaginary");
      continue;
    }
    const { name, options } = readKeyword(scanner);
    if (!["*CLOAD", "*LOADCASE", "*ENDLOADCASE"].includes(name) || options.has("AMPLITUDE")) {
      const cause = "this is an input deck, not the loads that Abaqus assembled from it";
      throw scanner.fault("unsupported", cause, "Export them with *MATRIX GENERATE, LOAD and *MATRIX OUTPUT, LOAD");
    }
    const isImaginary = options.has("IMAGINARY") || options.get("LOADCASE") === "2";
    part = name !== "*CLOAD" ? undefined : isImaginary ? "imaginary" : "real";
    hasCases ||= name === "*LOADCASE";
    if (name === "*LOADCASE" || (part === "real" && !hasCases) || loads.cases === 0) loads.cases++;
  }
  scanner.checkWholeFile();
  const finding = `each of the ${loads.cases} *CLOAD blocks is taken as a load case of its own`;
  return { ...loads.finish(), warnings: loads.cases > 1 && !hasCases ? [input.warning("load-cases", finding)] : [] };
}

export function read(input: Input): StoredMatrix[] {
  const refuse = (): never => {
    const cause = "this is an input deck or a file of loads, not a matrix";
    throw input.fault("no-matrix", cause, "Give the files that *MATRIX OUTPUT wrote for STIFFNESS and MASS");
  };
  return [{ name: "", read: refuse, readAsLoads: () => readLoads(input) }];
}
