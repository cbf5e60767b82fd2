/** A response to a spectrum in tables and words, for the terminal and the report alike, and its modes as CSV. */

import type { Direction } from "../../formats/content/dofs.ts";
import type { ByDirection } from "../../modes/masses.ts";
import { columnFormat, counted, percent, significant } from "../../numbers.ts";
import { type Column, column, frequencyColumns } from "../../output/columns.ts";
import { type CsvFields, modalFields, tabulate } from "../../output/csv.ts";
import type { CsvTable } from "../../output/files/csv.ts";
import { recoveredLines } from "../../output/recovered.ts";
import { notesOf, requestInWords } from "../../output/sentences.ts";
import { factLines, tableLines } from "../../output/terminal.ts";
import {
  type LargestDrift,
  modalPart,
  type Peak,
  type SpectrumMode,
  type SpectrumResult,
  type Storey,
} from "./result.ts";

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
  const hasVertical = modes.at(0)?.verticalAcceleration !== undefined;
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
  const byDirection = (title: string, key: StoreyField, format: (value: number) => string): Column[] =>
    directions
      .filter((name) => storeys.some((storey) => storey[key]?.[name] !== undefined))
      .map((name) => ({
        title,
        subtitle: name,
        cells: storeys.map((storey) => storey[key]?.[name]).map((value) => (value === undefined ? "–" : format(value))),
      }));
  const group = (title: string, key: StoreyField): Column[] =>
    byDirection(title, key, groupFormat(storeys.flatMap((storey) => Object.values(storey[key] ?? {}))));
  const { largestDrift } = result;
  const mark = ({ number }: Storey): string => (number === largestDrift?.storey ? largestDrift.direction : "");
  return [
    { title: "Storey", subtitle: "", cells: storeys.map(({ number }) => String(number)) },
    { title: "Floor at", subtitle: "", cells: storeys.map(({ elevation }) => significant(elevation)) },
    ...group("Shear", "shear"),
    ...group("Drift", "drift"),
    ...group("Drift at edges", "edgeDrift"),
    ...byDirection("That, % of height", "driftRatio", (ratio) => (100 * ratio).toFixed(3)),
    ...byDirection("Torsion ratio", "torsionRatio", (ratio) => ratio.toFixed(2)),
    { title: "Largest", subtitle: "", cells: storeys.map((storey) => mark(storey) && `◄ ${mark(storey)}`) },
  ];
}

const STOREY_FIELDS = {
  shear: "shear",
  overturningMoment: "overturning_moment",
  drift: "drift",
  edgeDrift: "edge_drift",
  driftRatio: "drift_ratio",
  torsionRatio: "torsion_ratio",
} as const;

type StoreyField = keyof typeof STOREY_FIELDS;

/** From the lowest up. Without storeys it has only its titles. */
export function storeysCsv(result: SpectrumResult): CsvTable {
  const fields: CsvFields<Storey> = {
    storey: ({ number }) => number,
    elevation: ({ elevation }) => elevation,
    height: ({ height }) => height,
  };
  for (const key of Object.keys(STOREY_FIELDS) as StoreyField[])
    for (const name of storeyDirections(result))
      fields[`${STOREY_FIELDS[key]}_${name}`] = (storey) => storey[key]?.[name];
  fields.largest_drift = ({ number }) => number === result.largestDrift?.storey;
  return tabulate(result.storeys, { ...fields, verified: () => result.verification.passed });
}

function listOf(values: ByDirection): string {
  const largest = Math.max(...Object.values(values));
  const shown = Object.entries(values).filter(([, value]) => value >= NEGLIGIBLE * largest);
  return shown.map(([name, value]) => `${name} ${significant(value, DIGITS)}`).join(", ");
}

const peakInWords = ({ value, node, component }: Peak): string =>
  `${significant(value, DIGITS)} at node ${node}, ${component}`;

const driftInWords = ({ drift, ratio, storey, direction }: LargestDrift): string =>
  `${significant(drift, DIGITS)}${ratio === undefined ? "" : ` (${significant(100 * ratio, 3)} % of the height)`} in storey ${storey}, ${direction}`;

export function responseFacts(result: SpectrumResult): [string, string][] {
  const { spectrum, directions, combine, combineDirections, baseMoment, rigidBand, largestDrift } = result;
  const { missingMassAcceleration: missing, cutoffHz = 0 } = result;
  const scaled = spectrum.scale === 1 ? "" : `, times ${spectrum.scale}`;
  const rules = [
    `modes by ${combine.toUpperCase()}${combine === "cqc" ? ` with ${result.dampingPercent} % damping` : ""}`,
    ...(rigidBand ? [`their rigid parts from ${rigidBand.join(" to ")} Hz with their signs`] : []),
    ...(missing ? [`the missing mass above ${significant(cutoffHz, DIGITS)} Hz at ${listOf(missing)}`] : []),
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
    ...(largestDrift ? [["Largest drift", driftInWords(largestDrift)] as [string, string]] : []),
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
    ...(result.modes.length
      ? tableLines(responseColumns(result))
      : ["No mode lies there, so all the mass is missing mass."]),
    "",
    ...(result.storeys.length ? [...tableLines(storeyColumns(result)), ...storeyNotes(result), ""] : []),
    ...recoveredLines(result.recovered),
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
  if (result.modes.at(0)?.verticalAcceleration !== undefined)
    fields.vertical_acceleration = (mode) => mode.verticalAcceleration;
  return tabulate(result.modes, fields);
}
