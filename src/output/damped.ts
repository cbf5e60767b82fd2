/** Damped modes in tables and words, as CSV, and as shapes for NumPy and ParaView. */

import type { Campbell, DampedMode, DampedResult, DampedSolution, HarmonicResult } from "../analyses/damped/result.ts";
import { columnFormat, counted, significant, small } from "../numbers.ts";
import { type Column, column } from "./columns.ts";
import { type Fields, tabulate } from "./csv.ts";
import { csvText } from "./files/csv.ts";
import { npyChunks } from "./files/npy.ts";
import type { Chunks } from "./files/write.ts";
import type { Geometry } from "./geometry.ts";
import { requestInWords, roundingCaveat, type Verdict } from "./sentences.ts";
import { tableLines, verdictInWords } from "./terminal.ts";
import { fieldsVtu, modeNames } from "./vtu.ts";

/** Says what was checked. It never claims that the damped roots are complete, since nothing can count them. */
export function dampedVerdict(result: DampedResult | HarmonicResult): Verdict {
  const { passed, failures, maxResidual, roundingLimited, undamped, maxUncertaintyPercent } = result.verification;
  if (!passed)
    return {
      level: "failed",
      headline: "NOT VERIFIED",
      grounds: `${counted(failures.length, "check")} failed, so do not rely on these results.`,
    };
  const rounded = roundingLimited ? `, apart from ${roundingLimited} that are accurate to within rounding` : "";
  const accuracy = `against the full matrices, and the largest residual is ${small(maxResidual)}${rounded}.`;
  const caveat = roundingCaveat(maxUncertaintyPercent, "frequencies");
  const level = caveat ? "uncertain" : "verified";
  if (result.command === "harmonic")
    return {
      level,
      headline: caveat ? "Verified for the file only" : "Verified",
      grounds: `each of ${result.hz.length} frequencies was checked ${accuracy}${caveat}`,
    };
  const proof = undamped.sturm === "none" ? "were not counted" : "passed the Sturm test";
  const basis = `They were sought from ${counted(undamped.modes, "undamped mode")} up to ${significant(undamped.highestHz, 4)} Hz, which ${proof}.`;
  return {
    level,
    headline: "Roots checked",
    grounds: `each was checked ${accuracy} ${basis} Damped roots cannot be counted, so the list is not proved complete.${caveat}`,
  };
}

const percentOfCritical = (ratio: number): string => (100 * ratio).toFixed(4).replace(/^-(?=[0.]+$)/, "");

function kindOf({ rigid, unstable, dampedHz }: DampedMode): string {
  if (rigid || unstable) return rigid ? "rigid" : "unstable";
  return dampedHz ? "" : "overdamped";
}

export function dampedColumns({ modes, verification }: DampedResult): Column[] {
  const hertz = columnFormat(
    modes.map((mode) => mode.frequencyHz),
    5,
  );
  const residualOf = (mode: DampedMode): string =>
    mode.rigid || mode.residual > verification.maxResidual ? `*${small(mode.backwardError)}` : small(mode.residual);
  return [
    column(
      "Mode",
      "",
      modes.map((mode) => mode.number),
      String,
    ),
    column(
      "Frequency",
      "Hz",
      modes.map((mode) => mode.frequencyHz),
      hertz,
    ),
    column(
      "Damped",
      "Hz",
      modes.map((mode) => mode.dampedHz),
      hertz,
    ),
    column(
      "Damping",
      "%",
      modes.map((mode) => mode.dampingRatio),
      percentOfCritical,
    ),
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
  const isStarred = dampedColumns(result).some(({ cells }) => cells.some((cell) => cell.startsWith("*")));
  return [
    ...(isStarred
      ? ["* The backward error: rounding alone makes the residual of a rigid or very soft mode large."]
      : []),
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
    verdictInWords(dampedVerdict(result), stream),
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
