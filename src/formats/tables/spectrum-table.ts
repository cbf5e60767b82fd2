/** A response spectrum as a table, with titled columns for the period or the frequency, and for the acceleration. */

import { type CellScanner, looksLikeNumber, openTable } from "../scan/dialect.ts";
import type { Input } from "../scan/input.ts";
import { quoted } from "../scan/lines.ts";
import { BLANKS, COMMA } from "../scan/scanner.ts";

export interface SpectrumTable {
  readonly abscissa: "period" | "frequency";
  readonly points: readonly (readonly [at: number, acceleration: number])[];
  /** Whether the title says that the accelerations are in g. */
  readonly isInG: boolean;
}

const TITLES = {
  period: /^(period[es]?|t|tn)$/,
  frequency: /^(frequency|frequencies|freq|f|hz)$/,
  acceleration: /^((pseudo|spectral)[ _-]?)?(accelerations?|accel|acc)$|^(p?sa|se|a)$/,
};

/** An abscissa in any other unit would be misread. */
const UNITS = { period: /^(|s|sec|secs|seconds?)$/, frequency: /^(|hz|hertz|cps|1\/s)$/ };

/** "Sa(T) [g]", "period_s" and "T (s)" as a name and a unit. */
function splitTitle(title: string): { name: string; unit: string } {
  const plain = title.toLowerCase().replace("(t)", "").trim();
  const [, name = plain, unit = ""] =
    /^(.+?)\s*(?:[([]|[_ ,/] ?(?:in )?(?=(?:m?s|sec|k?hz|g|rad.s|[cm]?m.s.*)$))([^)\]]*)/.exec(plain) ?? [];
  return { name: name.trim().replace(/\.$/, ""), unit: unit.trim() };
}

interface Title {
  readonly name: string;
  unit: string;
}

function titlesOf(scanner: CellScanner): Title[] | undefined {
  while (scanner.nextRow()) {
    // Between blanks, a unit in brackets belongs to the word before it.
    const cells =
      scanner.delimiter === BLANKS
        ? scanner
            .text()
            .trim()
            .split(/\s+(?![\s([])/)
        : scanner.allCells();
    if (cells.length > 1 && cells.every(looksLikeNumber)) return undefined;
    const titles = cells.map((cell) => splitTitle(cell.replaceAll('"', "")));
    const has = (pattern: RegExp): boolean => titles.some(({ name }) => pattern.test(name));
    if (has(TITLES.acceleration) && (has(TITLES.period) || has(TITLES.frequency))) return titles;
  }
  return undefined;
}

/** A few rows of whole numbers look like decimal commas, so the header has the last word on the delimiter. */
function findTitles(input: Input): { scanner: CellScanner; titles: Title[] } {
  for (const delimiter of [undefined, COMMA]) {
    const scanner = openTable(input);
    scanner.delimiter = delimiter ?? scanner.delimiter;
    const titles = titlesOf(scanner);
    if (titles) return { scanner, titles };
  }
  const cause = "the table has no header that tells periods from frequencies";
  throw input.fault("no-header", cause, 'Put "period,acceleration" or "frequency,acceleration" above its rows');
}

export function readSpectrumTable(input: Input): SpectrumTable {
  const { scanner, titles } = findTitles(input);
  const columnsOf = (...patterns: RegExp[]): number[] =>
    [...titles.keys()].filter((at) => patterns.some((pattern) => pattern.test(titles[at].name)));
  const [along] = columnsOf(TITLES.period, TITLES.frequency);
  const [column, another] = columnsOf(TITLES.acceleration);
  if (another) throw scanner.fault("ambiguous", "several columns hold accelerations", "Keep one of them");
  const abscissa = TITLES.period.test(titles[along].name) ? "period" : "frequency";

  let hasRow = scanner.nextRow();
  if (hasRow && scanner.allCells().every((cell) => !/^[-+.,]?\d/.test(cell) || cell === "1/s")) {
    for (const at of [along, column]) titles[at].unit ||= unitIn(scanner.cell(at));
    hasRow = scanner.nextRow();
  }
  if (!UNITS[abscissa].test(titles[along].unit))
    throw input.fault(
      "bad-spectrum",
      `the ${abscissa} is in ${quoted(titles[along].unit)}`,
      "Give periods in s, or frequencies in Hz",
    );
  const points: [number, number][] = [];
  for (; hasRow; hasRow = scanner.nextRow()) {
    const point: [number, number] = [scanner.cellNumber(along), scanner.cellNumber(column)];
    const fits = scanner.delimiter === BLANKS ? scanner.cells === titles.length : scanner.cells <= titles.length;
    if (!fits || point.some(Number.isNaN)) throw scanner.unexpected(`a ${abscissa} and an acceleration`);
    points.push(point);
  }
  scanner.checkWholeFile();
  return { abscissa, points, isInG: /^%? ?g$/.test(titles[column].unit) };
}

const unitIn = (cell: string): string => cell.toLowerCase().replace(/[()[\]]|^-+$/g, "");
