/** What a result says in words, in the terminal and in the HTML report alike. */

import type { Inspection, ModalResult } from "../analyses/results.ts";
import { DIRECTIONS, TRANSLATIONS } from "../formats/content/dofs.ts";
import { toEigenvalue, toHertz } from "../modes/hertz.ts";
import type { ByDirection } from "../modes/masses.ts";
import { counted, percent, significant, whole } from "../numbers.ts";
import type { BucklingRequest, ModalRequest } from "../run/options.ts";
import type { Digits } from "../run/result.ts";
import { directionsOf, isRoundingLimited, type ResultWithModes, showsUncertainty } from "./columns.ts";

export function requestInWords(request: ModalRequest | BucklingRequest): string {
  if ("lowest" in request)
    return request.lowest === 1 ? "the lowest mode" : `the ${whole(request.lowest)} lowest modes`;
  if ("near" in request) return `the ${counted(request.count, "mode")} nearest to ${significant(request.near)} Hz`;
  if ("untilMass" in request) return `the modes up to ${request.untilMass} % of the mass in each translation`;
  const edges = "band" in request ? request.band : request.range;
  const span = `from ${significant(edges[0])} to ${significant(edges[edges.length - 1])}`;
  return "band" in request ? `all modes ${span} Hz` : `all load factors ${span}`;
}

function translationShares(fractions: ByDirection): string {
  const names = DIRECTIONS.slice(0, TRANSLATIONS).filter((name) => name in fractions);
  return names.map((name) => `${name} ${percent(fractions[name] ?? 0)} %`).join(", ");
}

/** No structure has a period of three hours. */
const NEGLIGIBLE_HZ = 1e-4;

function modalNotes(result: ModalResult): string[] {
  const { bands = [], untilMass, filter, request } = result;
  const notes: string[] = [];
  const highestRigid = result.modes.reduce(
    (most, { rigid, eigenvalue, eigenvalueUncertainty }) =>
      rigid ? Math.max(most, eigenvalue + eigenvalueUncertainty) : most,
    0,
  );
  const { stiffness: digits } = result.digits;
  if (highestRigid > (digits === "exact" ? toEigenvalue(NEGLIGIBLE_HZ) : 0)) {
    const limit = significant(toHertz(highestRigid), 2);
    const cause = digits === "exact" ? "the doubles" : `the ${digits} digits`;
    notes.push(`"Rigid" means that ${cause} of K cannot tell a mode from zero: it may lie up to ${limit} Hz.`);
  }
  if (bands.length > 1) {
    const counts = bands.map((band) => `${whole(band.count)} up to ${significant(band.toHz)} Hz`);
    notes.push(`Modes per band: ${counts.join(", then ")}.`);
  }
  if (untilMass && "untilMass" in request) {
    const place = `mode ${untilMass.lastMode}, ${significant(untilMass.stoppedAtHz)} Hz`;
    notes.push(
      untilMass.reached
        ? `Every translation has reached ${request.untilMass} % of its mass at ${place}.`
        : `The search stopped at ${place}, before every translation had reached ${request.untilMass} % of its mass.`,
    );
  }
  if (filter) {
    const lost = filter.dropped ? translationShares(filter.droppedMassFraction) : "";
    const what = `The ${filter.kind} filter (threshold ${filter.threshold}) dropped ${counted(filter.dropped, "mode")}`;
    notes.push(lost ? `${what}, and with them this effective mass: ${lost}.` : `${what}.`);
  }
  if (result.participation === "whole")
    notes.push("Effective masses are shares of the whole model's mass, supports included (--participation whole).");
  if (!directionsOf(result).length) {
    notes.push("For effective masses, give the direction of each equation: --dofs FILE, or --components DX DY DZ.");
  }
  return notes;
}

/** "K has 6 digits, and M is exact" */
export function digitsInWords({ command, digits }: ResultWithModes | Inspection): string {
  const has = (own: Digits["mass"]): string => (own === "exact" ? "is exact" : `has ${own} digits`);
  return `K ${has(digits.stiffness)}, and ${command === "buckle" ? "G" : "M"} ${has(digits.mass)}`;
}

export const BACKWARD_ERROR_NOTE =
  "* The backward error: rounding alone makes the residual of a rigid or very soft mode large.";

/** The lines under a table of modes. */
export function notesOf(result: ResultWithModes, showsResiduals = true): string[] {
  const starred = showsResiduals && result.modes.some((mode) => isRoundingLimited(mode, result.verification));
  const quantity = result.command === "solve" ? "frequency" : "load factor";
  const rounding = `± % is how far rounding can have moved a ${quantity}: ${digitsInWords(result)}.`;
  return [
    ...(showsUncertainty(result) && result.modes.length ? [rounding] : []),
    ...(starred ? [BACKWARD_ERROR_NOTE] : []),
    ...(result.command === "solve" ? modalNotes(result) : []),
  ];
}
