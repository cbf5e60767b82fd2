/** The library's functions that go on from the modes. */

import { type Comparison, compareSets } from "../analyses/compare/compare.ts";
import { checkDamped, dampedModel } from "../analyses/damped/damped.ts";
import { modelLoading, withDampers } from "../analyses/damped/damping.ts";
import { harmonicModel } from "../analyses/damped/harmonic.ts";
import { checkHarmonic } from "../analyses/damped/loads.ts";
import type { DampedSolution, HarmonicResult } from "../analyses/damped/result.ts";
import type { SpectrumSolution } from "../analyses/spectrum/result.ts";
import { loadExcitation, spectrumOfModel, USUAL_REQUEST } from "../analyses/spectrum/spectrum.ts";
import { spectrumOfBatch } from "../batch/finished.ts";
import { openBatch } from "../batch/folder.ts";
import { loadShapeSet, type ShapeSource } from "../batch/shape-sources.ts";
import { InputError } from "../errors.ts";
import type { ModelSource } from "../model/source.ts";
import { isObject, type ModalRequest } from "../run/options.ts";
import {
  COMPARE_OPTIONS,
  type CompareOptions,
  DAMPED_OPTIONS,
  type DampedOptions,
  type DampedRequest,
  HARMONIC_OPTIONS,
  HARMONIC_REQUESTS,
  type HarmonicOptions,
  type HarmonicRequest,
  SPECTRUM_OPTIONS,
  type SpectrumOptions,
} from "../run/response-options.ts";
import { validateOptions, validateRequest, validateSource } from "../run/validate.ts";
import { checkModalRequest, load } from "./functions.ts";

/**
 * The peak response to a spectrum. Without a request, it takes the modes up to 90 % of the mass. `{ from }` names a
 * finished batch, whose modes are used as they are. A failed check does not throw: see `result.verification.passed`.
 */
export async function spectrum(
  model: ModelSource | { readonly from: string },
  request: ModalRequest | undefined,
  options: SpectrumOptions,
): Promise<SpectrumSolution> {
  validateOptions(options, SPECTRUM_OPTIONS);
  if (isObject(model) && "from" in model) {
    if (request || typeof model.from !== "string" || Object.keys(model).length > 1)
      throw new InputError(
        "usage",
        "A batch is given as { from: folder } alone, and with no request: its plan has both.",
      );
    return spectrumOfBatch(openBatch(model.from), await loadExcitation(options), options);
  }
  validateSource(model, "mass");
  checkModalRequest(request ?? USUAL_REQUEST, "spectrum");
  const excitation = await loadExcitation(options);
  return spectrumOfModel(await load(model, options), request ?? USUAL_REQUEST, excitation, options);
}

/** The modal assurance criterion between two sets of shapes, and their best pairs. */
export async function compare(a: ShapeSource, b: ShapeSource, options: CompareOptions = {}): Promise<Comparison> {
  validateOptions(options, COMPARE_OPTIONS);
  return compareSets(await loadShapeSet(a, "A"), await loadShapeSet(b, "B"), options);
}

/** The complex modes of a damped model. A failed check does not throw: see `result.verification.passed`. */
export async function damped(
  model: ModelSource,
  request: DampedRequest,
  options: DampedOptions,
): Promise<DampedSolution> {
  validateSource(model, "mass");
  validateOptions(options, DAMPED_OPTIONS);
  validateRequest(request);
  if (!("lowest" in request || "band" in request)) throw new InputError("usage", "damped takes lowest or band.");
  checkDamped(request, options);
  const loaded = await load(model, options, modelLoading(options));
  return dampedModel(await withDampers(loaded, model, options), request, options);
}

/** The steady response to harmonic loads. A failed check does not throw: see `verification.passed`. */
export async function harmonic(
  model: ModelSource,
  request: HarmonicRequest,
  options: HarmonicOptions = {},
): Promise<HarmonicResult> {
  validateSource(model, "mass");
  validateOptions(request, HARMONIC_REQUESTS);
  validateOptions(options, HARMONIC_OPTIONS);
  checkHarmonic(request, options);
  const loaded = await load(model, options, modelLoading(options));
  return (await harmonicModel(await withDampers(loaded, model, options), request, options)).result;
}
