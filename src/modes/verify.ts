/** Joins slices by rank, with no mode lost or doubled, and checks them against their Sturm counts and residuals. */

import type { Checkpoint } from "../../eigen/pencil/shifted-pencil.ts";
import type { Warning } from "../errors.ts";
import type { SturmCheck } from "../run/options.ts";
import { type Checks, judge, outcomeOf, type RoundingCheck, type Verdict } from "../run/verdict.ts";
import type { MeasuredMode, MeasuredSlice } from "./measure.ts";

export interface NumberedMode extends MeasuredMode {
  readonly number: number;
  /** Where its shape is. */
  readonly slice: number;
  readonly position: number;
  /** The modes that follow it in its cluster, and were counted but not solved for. */
  readonly unsolved: number;
}

export interface Joined {
  readonly modes: readonly NumberedMode[];
  readonly checkpoints: readonly Checkpoint[];
  /** Modes counted, less modes found. */
  readonly shortfall: number;
  readonly failures: readonly Warning[];
}

/** Names an eigenvalue in a message, with its unit. */
export type Naming = (eigenvalue: number) => string;

type Slice = Omit<MeasuredSlice, "vectors">;

/** A doubled mode has a cosine near 1. Sound ones stay far below this, even where rounding mixes close modes. */
const MOST_OVERLAP = 1e-3;

const NAMED_MODES = 3;

export const isSound = (mode: MeasuredMode): boolean => mode.accuracy !== "failed" && mode.overlap <= MOST_OVERLAP;

function miscount(counted: number, found: number, low: Checkpoint, high: Checkpoint, name: Naming): Warning {
  const range = `between ${name(low.shift)} and ${name(high.shift)}`;
  const difference = Math.abs(counted - found);
  const modes = `${difference} mode${difference === 1 ? " is" : "s are"}`;
  return {
    code: counted > found ? "missing-modes" : "excess-modes",
    message: `${modes} ${counted > found ? "missing" : "too many"} ${range}: the Sturm count is ${counted}, and ${found} came out`,
  };
}

/** The slice's modes with their ranks, and what its counts object to. */
function checkSlice({ checkpoints, modes, unsolved = 0 }: Slice, slice: number, sturm: SturmCheck, name: Naming) {
  const first = checkpoints[0];
  const last = checkpoints[checkpoints.length - 1];
  const isComplete = modes.length + unsolved === last.below - first.below;
  const failures: Warning[] = [];
  const numbered: NumberedMode[] = [];
  for (let at = 1; at < checkpoints.length; at++) {
    const low = checkpoints[at - 1];
    const high = checkpoints[at];
    const before = numbered.length;
    for (
      let position = before;
      position < modes.length && (modes[position].eigenvalue <= high.shift || high === last);
      position++
    ) {
      numbered.push({
        ...modes[position],
        slice,
        position,
        unsolved: position === modes.length - 1 ? unsolved : 0,
        number: isComplete ? first.below + position + 1 : low.below + position - before + 1,
      });
    }
    const counted = high.below - low.below - (high === last ? unsolved : 0);
    const found = numbered.length - before;
    if (counted !== found && (sturm === "local" || (sturm === "global" && !isComplete)))
      failures.push(miscount(counted, found, low, high, name));
  }
  for (const { eigenvalue } of modes) {
    if (eigenvalue <= last.shift && (eigenvalue > first.shift || first.below === 0)) continue;
    const range = `${name(first.shift)} to ${name(last.shift)}`;
    failures.push({
      code: "outside-band",
      message: `a mode at ${name(eigenvalue)} lies outside the range that was solved, ${range}`,
    });
  }
  return { numbered, failures, shortfall: last.below - first.below - modes.length - unsolved };
}

/** Slices ascend. Where two both moved their common edge out of a cluster they overlap, and the lower one's modes stand. */
export function joinSlices(slices: readonly Slice[], sturm: SturmCheck, name: Naming): Joined {
  const modes: NumberedMode[] = [];
  const checkpoints: Checkpoint[] = [];
  const failures: Warning[] = [];
  let shortfall = 0;
  slices.forEach((slice, at) => {
    const checked = checkSlice(slice, at, sturm, name);
    const reached = checkpoints.at(-1);
    const first = slice.checkpoints[0];
    if (reached && first.below > reached.below) {
      failures.push(miscount(first.below - reached.below, 0, reached, first, name));
      shortfall += first.below - reached.below;
    }
    for (const mode of checked.numbered) if (!reached || mode.number > reached.below) modes.push(mode);
    checkpoints.push(
      ...slice.checkpoints.filter(({ shift, below }) => !reached || (shift > reached.shift && below >= reached.below)),
    );
    failures.push(...checked.failures);
    shortfall += checked.shortfall;
  });
  return { modes, checkpoints, shortfall, failures };
}

/** Each mode once, for a job that steers by what it has solved so far. */
export const modesOf = (slices: readonly Slice[]): readonly NumberedMode[] => joinSlices(slices, "none", String).modes;

/** Counts prove the range that was solved; this is the failure if that range ends before the request does. */
export function stoppedShort(end: Checkpoint, name: Naming): Warning {
  return { code: "missing-modes", message: `the search ended at ${name(end.shift)}, before the request was met` };
}

function listFailure(
  code: string,
  what: string,
  modes: readonly NumberedMode[],
  detail: (mode: NumberedMode) => string,
): Warning[] {
  if (!modes.length) return [];
  const named = modes.slice(0, NAMED_MODES).map(detail).join(", ");
  return [
    {
      code,
      message: `${what}: ${named}${modes.length > NAMED_MODES ? ` and ${modes.length - NAMED_MODES} more` : ""}`,
    },
  ];
}

/** What the caller has found or been told, beside the modes. */
interface Terms {
  readonly sturm: SturmCheck;
  readonly residualLimit: number;
  readonly rounding: RoundingCheck;
  /** The ways in which the modes do not meet the request. */
  readonly unmet: readonly Warning[];
  readonly assumed?: readonly string[];
}

/** Every mode that was solved takes part in the proof, so all are checked. `answer` is the modes of the request, with their clusters whole. */
export function verify(
  { modes, shortfall, failures: miscounts }: Omit<Joined, "checkpoints">,
  answer: readonly MeasuredMode[],
  { sturm, residualLimit, rounding, unmet, assumed }: Terms,
  name: Naming,
): { verification: Verification; verdict: Verdict } {
  const where = (mode: NumberedMode): string => `mode ${mode.number} at ${name(mode.eigenvalue)}`;
  const inexact = listFailure(
    "residual",
    `the residual exceeds ${residualLimit}`,
    modes.filter((mode) => mode.accuracy === "failed"),
    (mode) => `${where(mode)} has ${mode.residual.toExponential(1)}`,
  );
  const doubled = listFailure(
    "doubled-mode",
    "a shape is not independent of its neighbours, so a mode may be missing there",
    modes.filter((mode) => !(mode.overlap <= MOST_OVERLAP)),
    where,
  );
  const byResidual = answer.filter((mode) => mode.accuracy !== "rounding");
  const largest = byResidual.reduce((most, mode) => Math.max(most, mode.residual), 0);
  const found = answer.length;
  const expected = found + shortfall;
  const roundingLimited = found - byResidual.length;
  const isCounted = sturm !== "none";
  const checks: Checks = {
    ...(isCounted && { sturm: { ...outcomeOf(miscounts), counted: expected, found } }),
    residual: { ...outcomeOf(inexact), of: "modes", count: found, largest, limit: residualLimit, roundingLimited },
    independence: outcomeOf(doubled),
    request: outcomeOf(isCounted ? unmet : [...miscounts, ...unmet]),
    rounding,
  };
  const { verification, verdict } = judge(checks, assumed, isCounted ? [] : ["The Sturm check was turned off."]);
  return { verification: { ...verification, sturm, expected, found, roundingLimited }, verdict };
}

export interface Verification {
  readonly passed: boolean;
  readonly sturm: SturmCheck;
  /** Modes in the range that was solved, by Sturm counts, and modes found there. A cluster counts whole. */
  readonly expected: number;
  readonly found: number;
  /** Over the modes that the residual decides; `roundingLimited` others were judged by their backward error. */
  readonly maxResidual: number;
  readonly roundingLimited: number;
  readonly residualLimit: number;
  /** How far rounding can have moved the least certain elastic frequency or load factor. 100 if one may be zero. */
  readonly maxUncertaintyPercent: number;
  /** Each check that failed, as a sentence. */
  readonly failures: readonly Warning[];
}
