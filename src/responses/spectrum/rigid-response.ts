/**
 * Above the spectrum's plateau, a mode moves more and more in phase with the ground. By Gupta's method (NRC 2012), the
 * share α of its peak adds with its sign to those of the others and to the missing mass, and only √(1 − α²) is periodic.
 */

import { correlation } from "../../../eigen/response/combination.ts";
import type { Warning } from "../../errors.ts";
import { percent, significant } from "../../numbers.ts";
import type { Curve } from "./codes.ts";
import type { Rules } from "./peaks.ts";

export type Band = readonly [number, number];

export const rigidShare = (hertz: number, [low, high]: Band): number =>
  hertz > low ? Math.min(1, Math.log(hertz / low) / Math.log(high / low)) : 0;

/** Where codes take the ground's own acceleration to be reached. */
const USUAL_RIGID_HZ = 33;

/** A spectrum within this share of its peak is on its plateau, and within it of its end has come down. */
const LEVEL_SHARE = 0.02;

/** From the end of the plateau to where the spectrum has come down. Undefined if it never does. */
function usualBand(at: Curve["horizontal"], corners: readonly number[]): Band | undefined {
  const periods = [0, ...corners.filter(Number.isFinite)].sort((a, b) => a - b);
  const peak = periods.reduce((most, period) => Math.max(most, at(period)), 0);
  const plateau = periods.find((period) => at(period) >= (1 - LEVEL_SHARE) * peak);
  if (!plateau) return undefined;
  const level = periods[periods.findIndex((period) => at(period) > (1 + LEVEL_SHARE) * at(0)) - 1];
  return [1 / plateau, Math.min(1 / (level ?? 0), Math.max(USUAL_RIGID_HZ, 2 / plateau))];
}

/** One direction's base force: each mode's, and that of the missing mass. */
export interface BaseForces {
  readonly name: string;
  readonly modal: readonly number[];
  readonly missing: number;
  readonly spectrum: Curve["horizontal"];
}

/** Modes with less of the largest force change the sum by nothing that matters. */
const LEAST_FORCE_SHARE = 1e-4;

function combined({ modal, missing }: BaseForces, hertz: readonly number[], rules: Rules, band?: Band): number {
  const largest = modal.reduce((most, force) => Math.max(most, force), 0);
  const modes = [...modal.keys()].filter((i) => modal[i] > LEAST_FORCE_SHARE * largest);
  const shares = modes.map((i) => (band ? rigidShare(hertz[i], band) : 0));
  const periodic = modes.map((i, at) => modal[i] * Math.sqrt(1 - shares[at] ** 2));
  let square = modes.reduce((sum, i, at) => sum + shares[at] * modal[i], missing) ** 2;
  for (const [j, one] of periodic.entries()) {
    for (const [k, other] of periodic.entries()) {
      const isCorrelated = j === k || rules.combine === "cqc";
      if (isCorrelated)
        square += one * other * correlation(hertz[modes[j]] / hertz[modes[k]], rules.dampingPercent / 100);
    }
  }
  return Math.sqrt(square);
}

/** A base force that is this much too low changes a design. */
const NOTABLE_LOSS = 0.05;

/** For a run without --rigid-band. */
export function rigidResponseWarnings(
  forces: readonly BaseForces[],
  hertz: readonly number[],
  { corners }: Curve,
  rules: Rules,
): Warning[] {
  for (const own of rules.combine === "abs" ? [] : forces) {
    const band = usualBand(own.spectrum, corners);
    const gain = band && combined(own, hertz, rules, band) / combined(own, hertz, rules) - 1;
    if (!band || !gain || !(gain > NOTABLE_LOSS)) continue;
    const message =
      `modes above the spectrum's plateau move in phase with the ground, which ${rules.combine.toUpperCase()} leaves out; ` +
      `with --rigid-band ${band.map((edge) => significant(edge, 3)).join(" ")} the base force in ${own.name} is ${percent(gain)} % larger`;
    return [{ code: "rigid-response", message }];
  }
  return [];
}
