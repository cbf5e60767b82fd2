/** What the tables of a time history and of a random vibration share. */

import type { EquationLabel } from "../../analyses/static/result.ts";
import { counted, significant } from "../../numbers.ts";
import type { Column } from "../../output/columns.ts";
import type { Cell, CsvTable } from "../../output/files/csv.ts";
import type { SuperposedResult } from "./superpose.ts";

export const placeName = ({ equation, node, component }: EquationLabel): string =>
  node === undefined ? `${equation}` : `${node}:${component}`;

export const words = (title: string, cells: readonly string[]): Column => ({ title, subtitle: "", cells });

export const sizes = (title: string, values: readonly number[]): Column =>
  words(
    title,
    values.map((value) => value.toExponential(4)),
  );

export function loadFacts({ loads, scale, modesUsed }: SuperposedResult): [string, string][] {
  const { count, highestHz, residualVectors } = modesUsed;
  return [
    ["Loads", `${loads.join("; ")}${scale === 1 ? "" : `; times ${scale}`}`],
    [
      "Modes",
      `${count} up to ${significant(highestHz, 4)} Hz, and ${counted(residualVectors, "static response")} for the rest`,
    ],
  ];
}

/** A row for each time or frequency, and a column for each place. */
export function curvesCsv<Response extends EquationLabel>(
  { responses, verification }: SuperposedResult & { readonly responses: readonly Response[] },
  [title, along]: readonly [string, readonly number[]],
  quantity: string,
  curveOf: (response: Response) => readonly number[],
): CsvTable {
  const curves = responses.map(curveOf);
  function* rows(): Generator<Cell[]> {
    yield [title, ...responses.map((own) => `${quantity}_${placeName(own).replace(":", "_")}`), "verified"];
    for (const [at, value] of along.entries()) yield [value, ...curves.map((curve) => curve[at]), verification.passed];
  }
  return { rows: rows() };
}
