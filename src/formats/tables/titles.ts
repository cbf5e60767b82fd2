/** The titles of a table of a function, such as a spectrum or a record: names, with their units. */

import type { CellScanner } from "../scan/dialect.ts";
import { BLANKS } from "../scan/scanner.ts";

/** An abscissa in any other unit would be misread. */
export const UNITS = { period: /^(|s|sec|secs|seconds?)$/, frequency: /^(|hz|hertz|cps|1\/s)$/ };

/** "Sa(T) [g]", "period_s" and "T (s)" as a name and a unit. */
export function splitTitle(title: string): { name: string; unit: string } {
  const plain = title.toLowerCase().replace("(t)", "").trim();
  const [, name = plain, unit = ""] =
    /^(.+?)\s*(?:[([]|[_ ,/] ?(?:in )?(?=(?:m?s|sec|k?hz|%? ?g|rad.s|[cm]?m.s.*)$))([^)\]]*)/.exec(plain) ?? [];
  return { name: name.trim().replace(/\.$/, ""), unit: unit.trim() };
}

export interface Title {
  readonly name: string;
  unit: string;
}

/** Between blanks, a unit in brackets belongs to the word before it. */
const wordsOf = (line: string): string[] => line.trim().split(/\s+(?![\s([])/);

/** NumPy writes its header as a comment, and with whatever separator the user typed. */
export function cellsOf(scanner: CellScanner): string[] {
  if (!scanner.isComment() && scanner.delimiter !== BLANKS) return scanner.split() ? scanner.allCells() : [];
  const line = scanner.text().replace(/^[\s#%!]+/, "");
  return scanner.isComment() && /[,;\t]/.test(line) ? line.split(/[,;\t]/) : wordsOf(line);
}

export function gravityIn({ name, unit }: Title): "g" | "%g" | undefined {
  if (/^(%|per ?cent) ?g$/.test(unit)) return "%g";
  return unit === "g" || name.endsWith("/g") ? "g" : undefined;
}
