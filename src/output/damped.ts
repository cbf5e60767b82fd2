/** Damped modes in tables and words, as CSV, and as shapes for NumPy and ParaView. */

import type { Campbell, DampedMode, DampedResult, DampedSolution } from "../analyses/damped/result.ts";
import { columnFormat, counted, significant, small } from "../numbers.ts";
import { type Column, column } from "./columns.ts";
import { type Fields, tabulate } from "./csv.ts";
import { csvText } from "./files/csv.ts";
import { npyChunks } from "./files/npy.ts";
import type { Chunks } from "./files/write.ts";
import type { Geometry } from "./geometry.ts";
import { BACKWARD_ERROR_NOTE, requestInWords } from "./sentences.ts";
import { tableLines, verdictLine } from "./terminal.ts";
import { fieldsVtu, modeNames } from "./vtu.ts";

const percentOfCritical = (ratio: number): string => (100 * ratio).toFixed(4).replace(/^-(?=[0.]+$)/, "");

function kindOf({ rigid, unstable, dampedHz }: DampedMode): string {
  if (rigid || unstable) return rigid ? "rigid" : "unstable";
  return dampedHz ? "" : "overdamped";
}

const showsBackwardError = (mode: DampedMode, { verification }: DampedResult): boolean =>
  mode.rigid || mode.residual > verification.maxResidual;

export function dampedColumns(result: DampedResult): Column[] {
  const { modes } = result;
  const of = (key: "number" | "frequencyHz" | "dampedHz" | "dampingRatio"): number[] => modes.map((mode) => mode[key]);
  const hertz = columnFormat(of("frequencyHz"), 5);
  const residualOf = (mode: DampedMode): string =>
    showsBackwardError(mode, result) ? `*${small(mode.backwardError)}` : small(mode.residual);
  return [
    column("Mode", "", of("number"), String),
    column("Frequency", "Hz", of("frequencyHz"), hertz),
    column("Damped", "Hz", of("dampedHz"), hertz),
    column("Damping", "%", of("dampingRatio"), percentOfCritical),
    { title: "Residual", subtitle: "", cells: modes.map(residualOf) },
    ...(modes.some(kindOf) ? [{ title: "Kind", subtitle: "", cells: modes.map(kindOf) }] : []),
  ];
}

export const speedUnitOf = ({ speedUnit }: Pick<Campbell, "speedUnit">): string =>
  speedUnit === "hz" ? "Hz" : speedUnit;

export function criticalColumns(campbell: Campbell): Column[] {
  const of = (key: keyof Campbell["criticalSpeeds"][number]): number[] =>
    campbell.criticalSpeeds.map((critical) => critical[key]);
  return [
    column("Critical speed", speedUnitOf(campbell), of("speed"), columnFormat(of("speed"), 5)),
    column("Branch", "", of("branch"), String),
    column("Damped", "Hz", of("dampedHz"), columnFormat(of("dampedHz"), 5)),
    column("Damping", "%", of("dampingRatio"), percentOfCritical),
  ];
}

export function dampedRequestInWords({ request, campbell }: DampedResult): string {
  const speed =
    campbell && `, at ${significant(campbell.speeds[campbell.speeds.length - 1].speed)} ${speedUnitOf(campbell)}`;
  return requestInWords(request).replace("mode", "damped mode") + (speed ?? "");
}

export function dampedNotes(result: DampedResult): string[] {
  const { campbell } = result;
  return [
    ...(result.modes.some((mode) => showsBackwardError(mode, result)) ? [BACKWARD_ERROR_NOTE] : []),
    ...(campbell && campbell.speeds.length > 1 && !campbell.criticalSpeeds.length
      ? ["No listed mode has a critical speed in this range."]
      : []),
  ];
}

export function dampedText(result: DampedResult, stream: NodeJS.WriteStream): string[] {
  return [
    `${counted(result.equations, "equation")}; ${dampedRequestInWords(result)}`,
    "",
    ...(result.modes.length ? tableLines(dampedColumns(result)) : ["No root was found in this range."]),
    "",
    ...(result.campbell?.criticalSpeeds.length ? [...tableLines(criticalColumns(result.campbell)), ""] : []),
    ...dampedNotes(result),
    verdictLine(result.verdict, stream),
  ];
}

/** With speeds, a line for each mode at each. */
export function dampedCsv({ modes, campbell, verification }: DampedResult, semicolon?: boolean): string {
  const fields: Fields<DampedMode & { speed?: number; branch?: number }> = {
    mode: (mode) => mode.number,
    frequency_hz: (mode) => mode.frequencyHz,
    damped_hz: (mode) => mode.dampedHz,
    damping_ratio: (mode) => mode.dampingRatio,
    real: (mode) => mode.root.real,
    imaginary: (mode) => mode.root.imaginary,
    residual: (mode) => mode.residual,
    backward_error: (mode) => mode.backwardError,
    rigid: (mode) => mode.rigid,
    unstable: (mode) => mode.unstable,
    verified: () => verification.passed,
    ...(campbell && { speed: (mode) => mode.speed, branch: (mode) => mode.branch }),
  };
  const rows = campbell?.speeds.flatMap(({ speed, modes: own }) => own.map((mode) => ({ ...mode, speed })));
  return csvText(tabulate(rows ?? modes, fields), semicolon);
}

export function dampedNpy({ result, shape }: DampedSolution): Chunks {
  const interleaved = (index: number): Float64Array => {
    const { real, imaginary } = shape(index);
    return new Float64Array(2 * real.length).map((_, at) => (at % 2 ? imaginary : real)[at >> 1]);
  };
  return npyChunks(result.equations, result.modes.length, interleaved, "c16");
}

export function dampedVtu({ result: { modes, verification }, shape }: DampedSolution, geometry: Geometry): Chunks {
  const fields = modeNames(modes).flatMap((name, index) =>
    (["real", "imaginary"] as const).map((part) => ({ name: `${name}_${part}`, values: () => shape(index)[part] })),
  );
  const list = (key: "frequencyHz" | "dampedHz" | "dampingRatio"): Float64Array =>
    Float64Array.from(modes, (mode) => mode[key]);
  const lists = {
    mode: Int32Array.from(modes, (mode) => mode.number),
    frequency_hz: list("frequencyHz"),
    damped_hz: list("dampedHz"),
    damping_ratio: list("dampingRatio"),
  };
  return fieldsVtu(geometry, fields, lists, verification.passed);
}
