/** What a session has proved of its model's modes, and whether that answers a request without any further solve. */

import type { Pencil } from "../../../eigen/sparse/pencil.ts";
import { toHertz } from "../../modes/hertz.ts";
import { aroundEdges } from "../../modes/locate.ts";
import { modesToReach } from "../../modes/masses.ts";
import type { MeasuredSlice } from "../../modes/measure.ts";
import { modesOf } from "../../modes/verify.ts";
import { DEFAULT, type ModalRequest, type SolveOptions } from "../../run/options.ts";
import type { Plan } from "./parts.ts";
import type { Hints } from "./plan-job.ts";

export interface KnownModes {
  readonly plan: Plan;
  /** From the first mode on, without a gap; or none. Their vectors never change, and are shared with the results. */
  readonly slices: readonly MeasuredSlice[];
  /** The number of modes that exist, if it came to light. */
  readonly total?: number;
  /** The options that the slices depend on. */
  readonly solvedWith: string;
}

const DECISIVE = [
  "method",
  "subspaceSize",
  "subspaceFactor",
  "tolerance",
  "maxIterations",
  "sturm",
  "residualLimit",
  "normalize",
] as const;

export const decisiveOptions = (options: SolveOptions): string =>
  JSON.stringify(DECISIVE.map((name) => options[name] ?? DEFAULT[name as keyof typeof DEFAULT]));

/** The counts hold under any options, but the slices only under their own, and only if they have the shapes that are wanted. */
export function knownFor(known: KnownModes | undefined, options: SolveOptions): KnownModes | undefined {
  const lacksShapes = options.shapes !== false && known?.slices.some((slice) => !slice.vectors);
  return known && (lacksShapes || known.solvedWith !== decisiveOptions(options)) ? { ...known, slices: [] } : known;
}

/** What these modes leave for a changed model. Its earlier hints stand where it has not been solved since. */
export function hintsFrom(known: KnownModes | undefined, earlier: Hints | undefined, keepsMass: boolean): Hints {
  const mass = known?.plan.origin.mass ?? earlier?.mass;
  const ofModes = known?.slices.length && {
    vectors: known.slices.flatMap((slice) => slice.vectors ?? []),
    eigenvalues: known.slices.flatMap(({ modes }) => modes.map(({ rigid, eigenvalue }) => (rigid ? 0 : eigenvalue))),
  };
  return { ...(ofModes || earlier), mass: keepsMass ? mass : undefined };
}

/** `reference` holds the masses that effective masses are fractions of. */
export function answers(
  { slices, total }: KnownModes,
  request: ModalRequest,
  pencil: Pencil,
  reference: readonly number[] = [],
): boolean {
  const end = slices.at(-1)?.checkpoints.at(-1);
  if (!end) return false;
  if (end.below === total) return true;
  if ("lowest" in request) return request.lowest <= end.below;
  const modes = modesOf(slices);
  if ("untilMass" in request) return modesToReach(modes, reference, request.untilMass) !== undefined;
  if ("near" in request) {
    const radius = toHertz(end.shift) - request.near;
    return (
      modes.filter(({ eigenvalue }) => Math.abs(toHertz(eigenvalue) - request.near) < radius).length >= request.count
    );
  }
  const [{ over, beyond }] = aroundEdges(pencil, request.band).slice(-1);
  return over <= end.shift && modes.filter(({ eigenvalue }) => eigenvalue > over).length >= beyond;
}
