/** Counts of modes, for the terminal and as CSV. */

import type { CountResult } from "../analyses/results.ts";
import { counted, whole } from "../numbers.ts";
import type { Column } from "./columns.ts";
import type { CsvTable } from "./files/csv.ts";
import { tableLines } from "./terminal.ts";

export function countText({ bands }: CountResult): string[] {
  const column = (title: string, key: "fromHz" | "toHz" | "count"): Column => ({
    title,
    subtitle: "",
    cells: bands.map((band) => (key === "count" ? whole(band[key]) : String(band[key]))),
  });
  const total = bands.reduce((sum, band) => sum + band.count, 0);
  return [
    ...tableLines([column("From, Hz", "fromHz"), column("To, Hz", "toHz"), column("Modes", "count")]),
    "",
    `The Sturm test counts ${counted(total, "mode")} from ${bands[0].fromHz} to ${bands[bands.length - 1].toHz} Hz.`,
  ];
}

export const countCsv = ({ bands }: CountResult): CsvTable => ({
  rows: [["from_hz", "to_hz", "count"], ...bands.map((band) => [band.fromHz, band.toHz, band.count])],
});
