/** A response to a spectrum in tables and words, for the terminal and the report alike, and its modes as CSV. */

import type { Direction } from "../../formats/content/dofs.ts";
import type { ByDirection } from "../../modes/masses.ts";
import { columnFormat, counted, percent, significant } from "../../numbers.ts";
import { type Column, column, frequencyColumns } from "../../output/columns.ts";
import { type CsvFields, modalFields, tabulate } from "../../output/csv.ts";
import type { CsvTable } from "../../output/files/csv.ts";
import { notesOf, requestInWords } from "../../output/sentences.ts";
import { factLines, tableLines } from "../../output/terminal.ts";
import { modalPart, type Peak, type SpectrumMode, type SpectrumResult, type Storey } from "./result.ts";

const DIGITS = 4;

/** Values under this share of the largest in their group are rounding, and must not set the format. */
const NEGLIGIBLE = 1e-4;

function groupFormat(values: readonly number[]): (value: number) => string {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return columnFormat([largest], DIGITS + 1);
}

export const storeyDirections = ({ storeys }: SpectrumResult): Direction[] =>
  Object.keys(storeys[0]?.shear ?? {}) as Direction[];

export function responseColumns(result: SpectrumResult): Column[] {
  const { modes, directions } = result;
  const of = (
    title: string,
    subtitle: string,
    value: (mode: SpectrumMode) => number | undefined,
    format?: (value: number) => string,
  ): Column => {
    const values = modes.map((mode) => value(mode) ?? 0);
    return column(title, subtitle, values, format ?? columnFormat(values, DIGITS - 1));
  };
  const hasVertical = modes[0].verticalAcceleration !== undefined;
  return [
    of("Mode", "", (mode) => mode.number, String),
    ...frequencyColumns(modalPart(result)),
    of("Acceleration", "", (mode) => mode.acceleration),
    ...(hasVertical ? [of("Vertical", "", (mode) => mode.verticalAcceleration)] : []),
    ...directions.map((name) => of("Effective mass, %", name, (mode) => mode.effectiveMassFraction[name], percent)),
    ...directions.map((name) => of("Base force, %", name, (mode) => mode.baseForceShare[name], percent)),
  ];
}

/** From the top down, as the building stands. */
export function storeyColumns(result: SpectrumResult): Column[] {
  const storeys = result.storeys.toReversed();
  const directions = storeyDirections(result);
  const group = (title: string, key: "shear" | "drift" | "edgeDrift"): Column[] => {
    const format = groupFormat(storeys.flatMap((storey) => Object.values(storey[key])));
    return directions.map((name) =>
      column(
        title,
        name,
        storeys.map((storey) => storey[key][name] ?? 0),
        format,
      ),
    );
  };
  const ratio = ({ height, edgeDrift }: Storey, name: Direction): string =>
    height ? ((100 * (edgeDrift[name] ?? 0)) / height).toFixed(3) : "–";
  return [
    column(
      "Storey",
      "",
      storeys.map(({ number }) => number),
      String,
    ),
    column(
      "Floor at",
      "",
      storeys.map(({ elevation }) => elevation),
      (value) => significant(value),
    ),
    ...group("Shear", "shear"),
    ...group("Drift", "drift"),
    ...group("Drift at edges", "edgeDrift"),
    ...directions.map((name) => ({
      title: "That, % of height",
      subtitle: name,
      cells: storeys.map((storey) => ratio(storey, name)),
    })),
  ];
}

function listOf(values: ByDirection): string {
  const largest = Math.max(...Object.values(values));
  const shown = Object.entries(values).filter(([, value]) => value >= NEGLIGIBLE * largest);
  return shown.map(([name, value]) => `${name} ${significant(value, DIGITS)}`).join(", ");
}

const peakInWords = ({ value, node, component }: Peak): string =>
  `${significant(value, DIGITS)} at node ${node}, ${component}`;

export function responseFacts(result: SpectrumResult): [string, string][] {
  const { spectrum, directions, combine, combineDirections, missingMass, baseMoment } = result;
  const scaled = spectrum.scale === 1 ? "" : `, times ${spectrum.scale}`;
  const rules = [
    `modes by ${combine.toUpperCase()}${combine === "cqc" ? ` with ${result.dampingPercent} % damping` : ""}`,
    ...(missingMass ? [`the missing mass at ${significant(spectrum.zeroPeriodAcceleration, DIGITS)}`] : []),
    ...(directions.length > 1 ? [`directions by ${combineDirections.toUpperCase()}`] : []),
  ];
  const moments: [string, string][] = [["Base moment", `${listOf(baseMoment)}, about ${result.centre.join(", ")}`]];
  return [
    ["Spectrum", `${spectrum.name}${scaled}, along ${directions.join(" and ")}`],
    ["Its peak acceleration", `${significant(spectrum.peakAcceleration, DIGITS)}, in the model's units`],
    ["Combined", rules.join("; ")],
    ["Base force", listOf(result.baseForce)],
    ...(Object.keys(baseMoment).length ? moments : []),
    ["Largest displacement", peakInWords(result.largestDisplacement)],
    ["Largest acceleration", peakInWords(result.largestAcceleration)],
  ];
}

export function storeyNotes({ storeys, vertical }: SpectrumResult): string[] {
  const unknown = storeys.length && storeys[0].height === undefined;
  return unknown
    ? [`The supports have no equations, so the first storey's height along ${vertical} needs --base-level.`]
    : [];
}

export function spectrumText(result: SpectrumResult): string[] {
  return [
    `${counted(result.equations, "equation")}; ${requestInWords(result.request)}`,
    "",
    ...tableLines(responseColumns(result)),
    "",
    ...(result.storeys.length ? [...tableLines(storeyColumns(result)), ...storeyNotes(result), ""] : []),
    ...factLines(responseFacts(result)),
    "",
    ...notesOf(modalPart(result), false),
  ];
}

export function spectrumCsv(result: SpectrumResult): CsvTable {
  const fields: CsvFields<SpectrumMode> = {
    ...modalFields(modalPart(result)),
    acceleration: (mode) => mode.acceleration,
  };
  for (const name of result.directions) {
    fields[`base_force_${name}`] = (mode) => mode.baseForce[name];
    fields[`base_force_share_${name}`] = (mode) => mode.baseForceShare[name];
  }
  if (result.modes[0].verticalAcceleration !== undefined)
    fields.vertical_acceleration = (mode) => mode.verticalAcceleration;
  return tabulate(result.modes, fields);
}
