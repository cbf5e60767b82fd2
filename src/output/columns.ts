/** The table of modes, as the terminal and the HTML report both show it. */

import type { BucklingMode, BucklingResult, ModalResult, Mode } from "../analyses/results.ts";
import { DIRECTIONS, type Direction } from "../formats/content/dofs.ts";
import { NOTABLE_UNCERTAINTY, percentOf } from "../modes/uncertainty.ts";
import type { Verification } from "../modes/verify.ts";
import { columnFormat, percent, small } from "../numbers.ts";

export type ResultWithModes = ModalResult | BucklingResult;

export interface Column {
  /** Neighbours with one title form a group, and their subtitles tell them apart. */
  readonly title: string;
  readonly subtitle: string;
  readonly cells: readonly string[];
}

export const directionsOf = (result: ModalResult): Direction[] => DIRECTIONS.filter((name) => name in result.freeMass);

/** Rigid and unstable modes do not oscillate. But a response that uses the eigenvalue of a doubtful one states its period. */
export const periodOf = (mode: Mode & { readonly period?: number }): number | undefined =>
  mode.period ?? (mode.rigid || mode.frequencyHz <= 0 ? undefined : 1 / mode.frequencyHz);

/** `maxResidual` covers every mode that its residual decides, so a larger one was judged by its backward error. */
export const isRoundingLimited = (mode: Mode | BucklingMode, check: Verification): boolean =>
  check.roundingLimited > 0 && !(mode.residual <= check.maxResidual);

export function column(title: string, subtitle: string, values: number[], format: (value: number) => string): Column {
  return { title, subtitle, cells: values.map(format) };
}

function residualColumn({ modes, verification }: ResultWithModes): Column {
  const cells = modes.map((mode) =>
    isRoundingLimited(mode, verification) ? `*${small(mode.backwardError)}` : small(mode.residual),
  );
  return { title: "Residual", subtitle: "", cells };
}

export const showsUncertainty = ({ verification }: ResultWithModes): boolean =>
  verification.maxUncertaintyPercent >= NOTABLE_UNCERTAINTY;

function uncertaintyColumns(result: ResultWithModes): Column[] {
  if (!showsUncertainty(result)) return [];
  const cells = result.modes.map((mode) => {
    if ("rigid" in mode && mode.rigid) return "";
    const own = percentOf(mode.eigenvalue, mode.eigenvalueUncertainty, "rigid" in mode ? "frequency" : "load factor");
    return own < NOTABLE_UNCERTAINTY / 10 ? `<${NOTABLE_UNCERTAINTY / 10}` : own.toFixed(own < 1 ? 3 : 1);
  });
  return [{ title: "± %", subtitle: "", cells }];
}

export function frequencyColumns(result: ModalResult): Column[] {
  const { modes } = result;
  const rigid = result.verdict.checks.rounding.doubtfulRigid ? "rigid?" : "rigid";
  const hertz = modes.map((mode) => mode.frequencyHz);
  const elastic = hertz.filter((_, at) => !modes[at].rigid || periodOf(modes[at]));
  const seconds = columnFormat(
    elastic.map((frequency) => 1 / frequency),
    3,
  );
  const periods = modes.map((mode) => {
    const period = periodOf(mode);
    return period ? seconds(period) : mode.rigid ? rigid : "unstable";
  });
  return [
    column("Frequency", "Hz", hertz, columnFormat(elastic, 5)),
    ...uncertaintyColumns(result),
    { title: "Period", subtitle: "s", cells: periods },
  ];
}

function massColumns(result: ModalResult, title: string, key: `${"effective" | "cumulative"}MassFraction`): Column[] {
  return directionsOf(result).map((direction) => {
    const fractions = result.modes.map((mode) => mode[key][direction] ?? 0);
    return column(title, direction, fractions, percent);
  });
}

export function modeColumns(result: ResultWithModes): Column[] {
  const ranks = result.modes.map((mode) => mode.number);
  const numbers = column("Mode", "", ranks, String);
  if (result.command === "buckle") {
    const factors = result.modes.map((mode) => mode.eigenvalue);
    return [
      numbers,
      column("Load factor", "", factors, columnFormat(factors, 6)),
      ...uncertaintyColumns(result),
      residualColumn(result),
    ];
  }
  return [
    numbers,
    ...frequencyColumns(result),
    residualColumn(result),
    ...massColumns(result, "Effective mass, %", "effectiveMassFraction"),
    ...massColumns(result, "Running sum, %", "cumulativeMassFraction"),
  ];
}

/** Runs of neighbouring columns that share a title. */
export function groupsOf(columns: readonly Column[]): Column[][] {
  const groups: Column[][] = [];
  for (const next of columns) {
    const last = groups.at(-1);
    if (last?.[0].title === next.title) last.push(next);
    else groups.push([next]);
  }
  return groups;
}
