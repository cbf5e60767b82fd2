/** The roots under any damping, on a basis that grows from undamped modes well past them. */

import { type Damping, skewChangesRigidModes } from "../../../eigen/damped/system.ts";
import { modulus } from "../../../eigen/dense/complex.ts";
import type { ModalBasis } from "../../analyses/modal/basis.ts";
import { TURN } from "../../modes/hertz.ts";
import type { DampedOptions, DampedRequest } from "../../run/response-options.ts";
import { type FoundRoots, rigidModesOf, sizesOf } from "./found-roots.ts";
import { basisWorkOf, enoughFor } from "./projection.ts";
import { rootsJob } from "./roots-job.ts";
import type { DampedRun } from "./source.ts";

/** The undamped modes go this many times as high as the roots. Under the least ratio they are solved again, further. */
const USUAL_MODE_RATIO = 1.4;
const LEAST_MODE_RATIO = 1.1;

/** Further modes cost less than the vectors that each damper would need in their place: between these many, and this share. */
const LEAST_SPARE_MODES = 8;
const MOST_SPARE_MODES = 50;
const SPARE_SHARE = 0.2;

/** A rigid mode's double root at zero is spread by the root of the rounding: this share of the shift, from the QR method. */
const ZERO_SHARE = 1e-6;

/** From K, it is the root of the eigenvalue's uncertainty, with this margin. */
const ZERO_MARGIN = 1.5;

/** A skew part that is round-off, as a superelement's is, moves an eigenvalue at zero up to this many times as far. */
const SKEW_ROUNDOFF = 10;

/** The size up to which a root may be that of a rigid mode. */
function zeroOf({ result, atZero }: ModalBasis, damping: Damping, tau: number, rigidHz = 0): number {
  const isUnsymmetric = skewChangesRigidModes(damping);
  // An unsymmetric K may be singular where its symmetric part is not.
  const spreads = result.modes.flatMap(({ eigenvalue, eigenvalueUncertainty }, at) => {
    const bySkew = isUnsymmetric && atZero[at] && !rigidHz ? SKEW_ROUNDOFF * Math.abs(eigenvalue) : 0;
    return atZero[at] || (isUnsymmetric && at === 0) ? ZERO_MARGIN * Math.sqrt(eigenvalueUncertainty + bySkew) : [];
  });
  const least = Math.max(ZERO_SHARE * tau, isUnsymmetric ? TURN * rigidHz : 0);
  return spreads.length ? spreads.reduce((a, b) => Math.max(a, b), least) : 0;
}

async function rootsFrom(
  undamped: ModalBasis,
  damping: Damping,
  request: DampedRequest,
  speeds: readonly number[],
  options: DampedOptions,
): Promise<FoundRoots> {
  const { setup } = undamped.run;
  const { modes } = undamped.result;
  const { shapes = true } = options;
  const { count, least, most } = sizesOf(request);
  const top = "band" in request ? { hertz: request.band[1] } : { modes: count };
  const work = basisWorkOf(undamped, damping, top, options, shapes && count < Infinity ? 2 * count : 0);
  const rigid = skewChangesRigidModes(damping) ? [] : rigidModesOf(undamped, request);
  const lowest = Math.sqrt(-work.origin || setup.problem.pencil.typicalEigenvalue);
  const highest = Math.min(most, TURN * modes[Math.min(count, modes.length) - 1].frequencyHz);
  const expected = Math.max(lowest, highest);
  const tau = Math.sqrt(lowest * expected);
  const roots = {
    count: count - rigid.length,
    least,
    most,
    zero: zeroOf(undamped, damping, tau, options.rigidHz),
    atZero: undamped.atZero,
    tau,
    tolerance: enoughFor(work.arrangement.settings),
  };
  const listen = (done: number): void => options.onProgress?.({ stage: "solving", done, total: speeds.length });
  const job = { ...work, request: roots, expected: Math.min(most, expected), speeds, shapes };
  return { ...(await undamped.run.runWithFactor(rootsJob, job, listen)), undamped, rigid };
}

/** `speeds` are in rad/s. */
export async function findProjectedRoots(
  prepared: DampedRun,
  damping: Damping,
  request: DampedRequest,
  speeds: readonly number[],
  options: DampedOptions,
): Promise<FoundRoots> {
  if ("band" in request) {
    const undamped = await prepared.modes({ band: [0, USUAL_MODE_RATIO * request.band[1]] });
    const isShort = !undamped.isWhole && Math.sqrt(undamped.provedTo) < LEAST_MODE_RATIO * TURN * request.band[1];
    if (prepared.isStored && isShort) await undamped.extend({ band: [0, USUAL_MODE_RATIO * request.band[1]] });
    return rootsFrom(undamped, damping, request, speeds, options);
  }
  const spare = Math.max(LEAST_SPARE_MODES, Math.min(request.lowest, MOST_SPARE_MODES)) + SPARE_SHARE * request.lowest;
  for (let undamped = await prepared.modes({ lowest: Math.ceil(request.lowest + spare) }); ; ) {
    const solved = await rootsFrom(undamped, damping, request, speeds, options);
    const { sweep } = solved.found;
    const largest = Math.max(0, ...sweep.flatMap(({ roots }) => roots.slice(-1).map(({ s }) => modulus(s))));
    const isShort = sweep.some(({ roots }) => roots.length + solved.rigid.length < request.lowest);
    const isCovered = !isShort && Math.sqrt(undamped.provedTo) >= LEAST_MODE_RATIO * largest;
    if (undamped.isWhole || !undamped.result.verification.passed || isCovered) return solved;
    undamped = await undamped.extend({ lowest: 2 * undamped.result.modes.length });
  }
}
