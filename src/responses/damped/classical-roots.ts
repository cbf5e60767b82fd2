/** The roots under classical damping, in closed form from the undamped modes. */

import { highestModeWithin, residualOfRoot, rootsOfMode } from "../../../eigen/damped/classical.ts";
import type { Root } from "../../../eigen/damped/roots.ts";
import { MOST_STRONGLY_DAMPED } from "../../../eigen/damped/seed.ts";
import type { Damping } from "../../../eigen/damped/system.ts";
import { complexVector, modulus } from "../../../eigen/dense/complex.ts";
import type { ModalBasis } from "../../analyses/modal/basis.ts";
import { EDGE_SLACK, TURN } from "../../modes/hertz.ts";
import { allShapes } from "../../modes/stored-shapes.ts";
import type { DampedOptions, DampedRequest } from "../../run/response-options.ts";
import { type FoundRoots, rigidModesOf, sizesOf } from "./found-roots.ts";
import type { UndampedRequest } from "./projection.ts";
import type { DampedRun } from "./source.ts";

/** The least roots near −1 / b are those of the highest modes. Solving for all of this many takes seconds. */
const MOST_MODES_FOR_OVERDAMPING = 2000;

/** A band of modes goes this much further than the roots need, so that none lies on its edge. */
const BAND_MARGIN = 1.001;

/** Shapes are compared only from speed to speed, and classical damping has none. */
const NO_SIGNATURE = complexVector(0);

function rootsOf(damping: Damping, undamped: ModalBasis, request: DampedRequest): Omit<FoundRoots, "size"> {
  const { result, atZero } = undamped;
  const vectors = allShapes(undamped.shapes);
  const zeros = new Float64Array(vectors[0]?.length ?? 0);
  const all = result.modes.flatMap(({ eigenvalue, residual: ofMode, backwardError }, at) =>
    rootsOfMode(damping, atZero[at] ? 0 : eigenvalue)
      .filter((s) => modulus(s) > 0)
      .map((s): Root => {
        const residual = residualOfRoot(damping, atZero[at] ? 0 : eigenvalue, ofMode, s);
        const shape = vectors[at] && { re: vectors[at], im: zeros };
        return { s, residual, scaledResidual: residual, backwardError, signature: NO_SIGNATURE, shape };
      }),
  );
  const rigid = rigidModesOf(undamped, request);
  const { least, most, count } = sizesOf(request);
  const roots = all
    .filter(({ s }) => modulus(s) >= least && modulus(s) <= most)
    .sort((a, b) => modulus(a.s) - modulus(b.s))
    .slice(0, count - rigid.length);
  const sweep = [{ speed: 0, roots, branches: roots.map((_, at) => at + 1) }];
  return { undamped, rigid, found: { sweep, critical: [], isSearchComplete: true } };
}

/** Undefined where the modes do not give all roots, and the basis can find the rest. */
export async function findClassicalRoots(
  prepared: DampedRun,
  damping: Damping,
  request: DampedRequest,
  options: DampedOptions,
): Promise<FoundRoots | undefined> {
  const { size, massive, multipliers } = prepared.setup.problem.pencil;
  const { most, count } = sizesOf(request);
  const highest = highestModeWithin(damping, most);
  const modal: UndampedRequest =
    "lowest" in request ? request : { band: [0, (BAND_MARGIN * (highest < Infinity ? highest : most)) / TURN] };
  for (let undamped = await prepared.modes(modal, options.shapes); ; ) {
    if (undamped.origin.mass.kind === "indefinite") return undefined;
    const { modes, verification } = undamped.result;
    const solved = { ...rootsOf(damping, undamped, request), size: modes.length };
    const [{ roots }] = solved.found.sweep;
    const last = roots.at(-1);
    const largest = roots.length + solved.rigid.length < count ? most : last ? modulus(last.s) : 0;
    // Without b, no motion but the modes has a root.
    const needed = damping.rayleigh[1] || !undamped.isWhole ? highestModeWithin(damping, largest) : 0;
    if (modes.length === size || !verification.passed) return solved;
    if (needed < Infinity) {
      if (undamped.isWhole || needed <= (1 + EDGE_SLACK) * Math.sqrt(undamped.provedTo)) return solved;
      undamped = await undamped.extend({ lowest: 2 * modes.length });
      continue;
    }
    // Every motion that is left may have a root near −1 / b, those without mass included.
    if (massive === size && size <= MOST_MODES_FOR_OVERDAMPING && !undamped.isWhole)
      undamped = await undamped.extend({ lowest: size });
    else if (size - 2 * multipliers.length - modes.length <= MOST_STRONGLY_DAMPED) return undefined;
    else return { ...solved, found: { ...solved.found, isSearchComplete: false } };
  }
}
