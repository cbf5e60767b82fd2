/** What makes a set of modes unfit for a response spectrum, or its result doubtful. */

import type { ModalResult, Mode } from "../../analyses/results.ts";
import { InputError, type Warning } from "../../errors.ts";
import type { Direction } from "../../formats/content/dofs.ts";
import { percent, significant } from "../../numbers.ts";
import type { SpectrumOptions } from "../../run/response-options.ts";

/** The share of the mass that seismic codes ask for, less the error of a sum of fractions. */
const REQUIRED_MASS = 0.9 - 1e-6;

/** A rigid mode with a smaller share of the mass has only the rounding of another direction's. */
const LEAST_RIGID_SHARE = 1e-8;

/** Eurocode 8 takes two modes as independent if one's period is at most this share of the other's. */
const INDEPENDENT_PERIODS = 0.9;

/** Two modes with less of the mass than this change no result, whatever their correlation. */
const LEAST_NOTABLE_SHARE = 1e-3;

const shareOf = (mode: Mode, direction: Direction): number => mode.effectiveMassFraction[direction] ?? 0;

const skipsLowest = ({ modes, filter }: ModalResult): boolean =>
  (modes.at(0)?.number ?? 1) - 1 > (filter?.dropped ?? 0);

export function refuseUnfitModes(
  result: ModalResult,
  atZero: readonly boolean[],
  directions: readonly Direction[],
  { missingMass }: SpectrumOptions,
): void {
  const held = directions.find((direction) => !result.freeMass[direction]);
  if (held)
    throw new InputError("no-directions", `no mass can move along ${held}, so --direction ${held} loads nothing`);
  const startsAtZero = "band" in result.request && result.sturmCounts[0]?.modesBelow === 0 && !result.filter?.dropped;
  if (!result.modes.length && !(missingMass && startsAtZero)) {
    const stiff = startsAtZero ? ", or add --missing-mass if the structure is that stiff" : "";
    throw new InputError(
      "no-modes",
      `the request holds no mode, so there is no response to combine; ask for more${stiff}`,
    );
  }
  for (const [at, mode] of result.modes.entries()) {
    if (!atZero[at] && mode.eigenvalue <= 0) {
      const remedy = mode.rigid
        ? "export K with more digits, or give --rigid-hz if the mode is rigid"
        : "check its loads and supports";
      const cause = `mode ${mode.number} is unstable, so the structure has no response`;
      throw new InputError("unstable", `${cause}; ${remedy}`);
    }
    const moved = directions.find((direction) => atZero[at] && shareOf(mode, direction) > LEAST_RIGID_SHARE);
    if (!moved) continue;
    const cause = `mode ${mode.number} is rigid and has ${percent(shareOf(mode, moved))} % of the mass in ${moved}, so nothing joins that mass to the ground`;
    throw new InputError(
      "rigid-modes",
      `${cause}, as far as the digits of K can tell; add the supports, with --fix or in the export`,
    );
  }
  const skipped = result.modes.findIndex((mode, at) => mode.number !== at + 1);
  if (missingMass && skipped >= 0)
    throw new InputError(
      "usage",
      `--missing-mass stands for the modes above those found, but mode ${skipped + 1} is left out too; ask for the lowest, with no filter`,
    );
}

export const INTERFACE_ONLY: Warning = {
  code: "interface-only",
  message:
    "a reduced part has only the nodes of its interface, so the largest displacement and acceleration leave out its inside, and storey shears have its mass on those nodes; the base forces are whole",
};

function closeModeWarnings({ modes }: ModalResult, directions: readonly Direction[]): Warning[] {
  for (const direction of directions) {
    const notable = modes.filter((mode) => shareOf(mode, direction) > LEAST_NOTABLE_SHARE);
    const at = notable.findIndex((mode, k) => mode.frequencyHz > INDEPENDENT_PERIODS * notable[k + 1]?.frequencyHz);
    if (at < 0) continue;
    const [a, b] = notable.slice(at).map((mode) => `${mode.number} (${significant(mode.frequencyHz, 4)} Hz)`);
    const message = `modes ${a} and ${b} are close and both move mass in ${direction}, so SRSS can be far off either way; use --combine cqc`;
    return [{ code: "close-modes", message }];
  }
  return [];
}

/** `isAmplified` says of a direction whether the spectrum still lies well above its end where the modes stop. */
export function responseWarnings(
  result: ModalResult,
  directions: readonly Direction[],
  isAmplified: (direction: Direction) => boolean,
  options: SpectrumOptions,
): Warning[] {
  const reached = result.modes.at(-1)?.cumulativeMassFraction ?? {};
  const short = directions.filter(
    (direction) => (reached[direction] ?? 0) < REQUIRED_MASS && (!options.missingMass || isAmplified(direction)),
  );
  const shares = short.map((direction) => `${percent(reached[direction] ?? 0)} % of the mass in ${direction}`);
  const remedy = options.missingMass
    ? "the spectrum still amplifies above them, so the missing mass is only a rough stand-in: take more modes"
    : "take more modes, or add --missing-mass";
  const tooLittle = `the modes hold only ${shares.join(" and ")}, under the 90 % that codes ask for; ${remedy}`;
  const skipped = `the modes under mode ${result.modes.at(0)?.number} are left out, and the lowest modes move most`;
  return [
    ...(skipsLowest(result) ? [{ code: "lowest-left-out", message: skipped }] : []),
    ...(short.length ? [{ code: "too-little-mass", message: tooLittle }] : []),
    ...(options.combine === "srss" ? closeModeWarnings(result, directions) : []),
  ];
}

export const horizontalOnVertical = (name: string, direction: Direction): Warning => ({
  code: "horizontal-spectrum",
  message: `${name} is for horizontal motion, and was applied along the vertical ${direction} too; give the code's vertical spectrum as a --table in a run of its own`,
});
