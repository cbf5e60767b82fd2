/** A harmonic response as amplitudes and phases: in a table and as CSV. */

import { highestPeaks } from "../../../eigen/damped/sweep.ts";
import { DEGREE } from "../../formats/content/vectors.ts";
import { columnFormat, counted, significant } from "../../numbers.ts";
import { type Column, column } from "../../output/columns.ts";
import type { CsvTable } from "../../output/files/csv.ts";
import { recoveredLines } from "../../output/recovered.ts";
import { tableLines } from "../../output/terminal.ts";
import type { HarmonicResult } from "../damped/result.ts";
import { speedUnitOf } from "../damped/tables.ts";
import { MOST_PEAKS } from "./harmonic-job.ts";

export interface ResponseCurve {
  readonly name: string;
  readonly amplitudes: readonly number[];
  /** In degrees, from −180 to 180. */
  readonly phases: readonly number[];
}

export const curvesOf = ({ responses }: HarmonicResult): ResponseCurve[] =>
  responses.map(({ equation, node, component, real, imaginary }) => ({
    name: node === undefined ? `${equation}` : `${node}:${component}`,
    amplitudes: real.map((re, at) => Math.hypot(re, imaginary[at])),
    phases: real.map((re, at) => Math.atan2(imaginary[at] || 0, re || 0) / DEGREE),
  }));

/** Positions among the frequencies: all of them, or the highest peaks of the curves. */
function rowsOf({ hz }: HarmonicResult, curves: readonly ResponseCurve[]): number[] {
  if (hz.length <= MOST_PEAKS) return [...hz.keys()];
  return highestPeaks(
    curves.map(({ amplitudes }) => amplitudes),
    MOST_PEAKS,
  );
}

export function harmonicColumns(result: HarmonicResult): Column[] {
  const curves = curvesOf(result);
  const rows = rowsOf(result, curves);
  const of = (values: readonly number[]): number[] => rows.map((at) => values[at]);
  return [
    column("Frequency", "Hz", of(result.hz), columnFormat(of(result.hz), 5)),
    ...curves.flatMap(({ name, amplitudes, phases }) => [
      column(`At ${name}`, "amplitude", of(amplitudes), (value) => value.toExponential(4)),
      column(`At ${name}`, "phase, °", of(phases), (value) => value.toFixed(1)),
    ]),
  ];
}

export function harmonicInWords({ response, hz, speed, speedUnit = "rad/s" }: HarmonicResult): string {
  const [least, most] = [Math.min, Math.max].map((pick) => significant(hz.reduce((a, b) => pick(a, b))));
  const turning = speed === undefined ? "" : `, at a speed of ${significant(speed)} ${speedUnitOf({ speedUnit })}`;
  return `the ${response} at ${hz.length > 1 ? `${hz.length} frequencies from ${least} to ${most}` : least} Hz${turning}`;
}

export const harmonicNotes = ({ hz }: HarmonicResult): string[] =>
  hz.length > MOST_PEAKS ? ["The table lists the highest peaks; --csv and --json have every frequency."] : [];

export function harmonicText(result: HarmonicResult): string[] {
  return [
    `${counted(result.equations, "equation")}; ${harmonicInWords(result)}`,
    "",
    ...tableLines(harmonicColumns(result)),
    "",
    ...recoveredLines(result.recovered),
    ...harmonicNotes(result),
  ];
}

export function harmonicCsv(result: HarmonicResult): CsvTable {
  const curves = curvesOf(result);
  const titles = curves.flatMap(({ name }) =>
    ["amplitude", "phase_deg"].map((what) => `${what}_${name.replace(":", "_")}`),
  );
  const rows = result.hz.map((hertz, at) => [
    hertz,
    ...curves.flatMap(({ amplitudes, phases }) => [amplitudes[at], phases[at]]),
    result.residuals[at],
    result.verification.passed,
  ]);
  return { rows: [["frequency_hz", ...titles, "residual", "verified"], ...rows] };
}
