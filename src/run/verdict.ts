/** What an analysis has checked, assumed and left unchecked. `--json` writes it as it is, and output/verdict.ts words it. */

import type { Warning } from "../errors.ts";

export interface Check {
  readonly passed: boolean;
  readonly failures: readonly Warning[];
}

interface ResidualCheck extends Check {
  readonly of: "modes" | "roots" | "frequencies" | "load cases";
  readonly count: number;
  /** Over the results that the residual decides; `roundingLimited` others were judged by their backward error. */
  readonly largest: number;
  readonly limit: number;
  readonly roundingLimited: number;
}

export interface RoundingCheck extends Check {
  /** What rounding moves, in the plural, and by how much at most. */
  readonly of: string;
  readonly percent: number;
  /** Whether some mode is marked as rigid that may yet be a real one. */
  readonly doubtfulRigid: boolean;
}

interface CommonChecks {
  readonly sturm?: Check & { readonly counted: number; readonly found: number };
  readonly undampedModes?: Check & { readonly count: number; readonly highestHz: number };
  readonly residual: ResidualCheck;
  readonly rounding: RoundingCheck;
}

/** The checks that were made. An analysis may add its own by name. */
export interface Checks extends CommonChecks {
  readonly [name: string]: Check | CommonChecks[keyof CommonChecks];
}

export interface Verdict {
  /** "uncertain" is verified for the file only, and "unproved" a list of modes that no count has proved complete. */
  readonly level: "verified" | "uncertain" | "unproved" | "failed";
  readonly checks: Checks;
  /** Both are whole sentences. */
  readonly assumed: readonly string[];
  readonly unchecked: readonly string[];
}

/** In per cent. A larger uncertainty changes a design. */
export const ALARMING_UNCERTAINTY = 1;

export const outcomeOf = (failures: readonly Warning[]): Check => ({ passed: !failures.length, failures });

export const failuresIn = (checks: Readonly<Record<string, Check | undefined>>): Warning[] =>
  Object.values(checks).flatMap((check) => check?.failures ?? []);

function levelOf(checks: Checks): Verdict["level"] {
  const { sturm, residual, rounding } = checks;
  if (failuresIn(checks).length) return "failed";
  if (residual.of === "modes" && !sturm) return "unproved";
  return rounding.percent > ALARMING_UNCERTAINTY || rounding.doubtfulRigid ? "uncertain" : "verified";
}

/** The verdict, and the fields that the `verification` of every result has. */
export function judge(checks: Checks, assumed: readonly string[] = [], unchecked: readonly string[] = []) {
  const verdict: Verdict = { level: levelOf(checks), checks, assumed, unchecked };
  const verification = {
    ...outcomeOf(failuresIn(checks)),
    maxResidual: checks.residual.largest,
    residualLimit: checks.residual.limit,
    maxUncertaintyPercent: checks.rounding.percent,
  };
  return { verification, verdict };
}
