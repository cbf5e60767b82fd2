/** What the rounding of the user's matrices means for a result: the figure for the verdict, its warning and its check. */

import { DOUBLE_DIGITS, isRounded, type Precision, type Precisions } from "../../eigen/sparse/precision.ts";
import type { Warning } from "../errors.ts";
import { formatEntry } from "../formats/formats.ts";
import { counted, significant } from "../numbers.ts";
import type { Digits, Export } from "../run/result.ts";
import { ALARMING_UNCERTAINTY, outcomeOf, type RoundingCheck } from "../run/verdict.ts";
import { highestPossible } from "./doubtful-rigid.ts";
import { toEigenvalue, toHertz } from "./hertz.ts";
import type { NumberedMode } from "./verify.ts";

/** In per cent. From this on, tables show each mode's uncertainty. */
export const NOTABLE_UNCERTAINTY = 0.01;

/** A frequency is the root of its eigenvalue, and so half as uncertain. A load factor is the eigenvalue itself. */
export type Quantity = "frequency" | "load factor";

/** No more than 100 %, which stands for a value of which nothing is known. */
export function percentOf(eigenvalue: number, uncertainty: number, quantity: Quantity): number {
  return Math.min(100, ((quantity === "frequency" ? 50 : 100) * uncertainty) / Math.abs(eigenvalue) || 0);
}

const digitsOfOne = (precision: Precision): Digits["stiffness"] => (isRounded(precision) ? precision.digits : "exact");

export const digitsOf = ({ stiffness, mass }: Precisions): Digits => ({
  stiffness: digitsOfOne(stiffness),
  mass: digitsOfOne(mass),
});

/** The end of a message about values that rounding has left uncertain by `percent`. */
export function digitsRemedy({ precision: { stiffness, mass }, format }: Export, percent: number): string {
  const coarser = isRounded(stiffness) || !isRounded(mass) ? stiffness : mass;
  const [present, unit] = coarser.finestUnit
    ? [-Math.round(Math.log10(coarser.finestUnit)), "decimals"]
    : [coarser.digits, "digits"];
  const needed = present + Math.ceil(Math.log10(percent / NOTABLE_UNCERTAINTY));
  const remodel = "avoid very fine beam meshes and very stiff links";
  if (!isRounded(coarser) || needed >= DOUBLE_DIGITS)
    return `No more digits can be had in double precision, so ${remodel}`;
  const has = coarser.kind === "single" ? "are in single precision" : `have ${present} ${unit}`;
  const how =
    (format && formatEntry(format).moreDigits) ??
    "take them from the program as 64-bit floats, with no text in between";
  const exact = "If the values are exact as they stand, give --digits exact";
  return `The entries ${has}, and ${needed} ${unit} would do: ${how}. ${exact}`;
}

function nameModes(modes: readonly NumberedMode[]): string {
  return modes.length === 1
    ? `mode ${modes[0].number}`
    : `${counted(modes.length, "mode")} from mode ${modes[0].number}`;
}

/** Whether the mode of the unrounded matrices may lie on the other side of an edge. */
export const mayCrossEdge = ({ eigenvalue, uncertainty }: NumberedMode, band: readonly number[]): boolean =>
  band.some((edge) => Math.abs(toEigenvalue(edge) - eigenvalue) <= uncertainty);

/** For modes that lie at zero, but not so clearly that a supported structure is ruled out. */
export function doubtfulRigidWarnings(modes: readonly NumberedMode[], source: Export): Warning[] {
  if (!modes.length) return [];
  const limit = significant(toHertz(Math.max(...modes.map(highestPossible))), 2);
  const finding = `${nameModes(modes)} cannot be told from zero, but may lie as high as ${limit} Hz`;
  const ifFree = "If the structure is free, say so with --rigid-hz";
  const message = `${finding}. ${ifFree}; if it is supported, rounding has swamped its stiffness. ${digitsRemedy(source, 100)}`;
  return [{ code: "within-rounding", message }];
}

/** `modes` are those that count as elastic, and `limit` is `--max-uncertainty`. */
export function checkUncertainty(
  modes: readonly NumberedMode[],
  quantity: Quantity,
  source: Export,
  limit = Infinity,
): { rounding: RoundingCheck; warnings: Warning[] } {
  const own = (mode: NumberedMode): number =>
    mode.rigid ? 100 : percentOf(mode.eigenvalue, mode.uncertainty, quantity);
  const percent = modes.reduce((most, mode) => Math.max(most, own(mode)), 0);
  const describe = (uncertain: readonly NumberedMode[]): string => {
    const most = uncertain.reduce((largest, mode) => Math.max(largest, own(mode)), 0);
    const by = `${uncertain.length > 1 ? "up to " : ""}${significant(most, 2)} %`;
    return `the rounding of the matrices leaves the ${quantity} of ${nameModes(uncertain)} uncertain by ${by}`;
  };
  const nearZero = modes.filter((mode) => mode.rigid);
  const alarming = modes.filter((mode) => !mode.rigid && own(mode) > ALARMING_UNCERTAINTY);
  const findings: Warning[] = [];
  if (nearZero.length) {
    const causes = "rounding may have swamped its stiffness, or a support may be missing";
    const yet = nearZero[0].atZero
      ? "no free body has so many rigid modes"
      : "the next lies too close for a rigid mode";
    const message = `${nameModes(nearZero)} cannot be told from zero, yet ${yet}: ${causes}`;
    findings.push({ code: "within-rounding", message });
  }
  if (alarming.length) findings.push({ code: "uncertain", message: describe(alarming) });
  const warnings = findings.map(({ code, message }, at) => ({
    code,
    message: at === findings.length - 1 ? `${message}. ${digitsRemedy(source, percent)}` : message,
  }));
  const beyond = modes.filter((mode) => own(mode) > limit);
  const message = beyond.length ? `${describe(beyond)}, more than --max-uncertainty ${limit} allows` : undefined;
  const outcome = outcomeOf(message ? [{ code: "uncertainty", message }] : []);
  const of = quantity === "frequency" ? "frequencies" : "load factors";
  return { rounding: { ...outcome, of, percent, doubtfulRigid: nearZero.length > 0 }, warnings };
}
