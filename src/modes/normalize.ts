/** The scale and sign of a mode shape. Multipliers are forces, and never count. */

import type { Task } from "../../eigen/parallel/team.ts";
import type { Fit } from "../../eigen/pencil/residuals.ts";
import { MULTIPLIER_COMPONENT, TRANSLATIONS } from "../formats/content/dofs.ts";
import type { Normalization } from "../run/options.ts";
import type { Setup } from "../run/prepare.ts";

/** Entries this close to the largest count as equal to it, so that rounding does not choose among symmetric ones. */
export const AS_LARGE = 1 - 1e-6;

/** A mode whose translations are below this share of its largest entry has none but rounding errors. */
const NO_TRANSLATION = 1e-8;

export interface Scaling {
  readonly factor: number;
  /** True where the mode has none of what the normalization measures, so that its nearest kin stood in. */
  readonly substituted: boolean;
}

type LabelledVariables = Pick<Setup, "inputOf" | "component">;

/** Among the components below `limit`. */
function largestOf(x: Float64Array, component: Uint8Array, limit: number): number {
  let largest = 0;
  for (let v = 0; v < x.length; v++) if (Math.abs(x[v]) > largest && component[v] < limit) largest = Math.abs(x[v]);
  return largest;
}

function squaresOf(x: Float64Array, component: Uint8Array, limit: number): number {
  let squares = 0;
  for (let v = 0; v < x.length; v++) if (component[v] < limit) squares += x[v] * x[v];
  return squares;
}

/** The first entry, in the order of the input, whose size is at least `least`. */
function leadingEntry(x: Float64Array, { inputOf, component }: LabelledVariables, least: number): number {
  let leading = -1;
  for (let v = 0; v < x.length; v++) {
    if (Math.abs(x[v]) < least || component[v] === MULTIPLIER_COMPONENT) continue;
    if (leading < 0 || inputOf[v] < inputOf[leading]) leading = v;
  }
  return leading;
}

function divide(x: Float64Array, divisor: number): void {
  for (let v = 0; v < x.length; v++) x[v] /= divisor;
}

interface UnscaledMode {
  readonly vector: Float64Array;
  readonly fit: Pick<Fit, "mass" | "stiffness">;
  readonly rigid: boolean;
}

function normOf(
  { vector, fit, rigid }: UnscaledMode,
  component: Uint8Array,
  normalization: Normalization,
  largest: number,
) {
  if (normalization === "mass" || normalization === "stiffness") {
    const substituted = normalization === "stiffness" && rigid;
    return { norm: Math.sqrt(normalization === "mass" || rigid ? fit.mass : Math.abs(fit.stiffness)), substituted };
  }
  const ofTranslations = normalization.endsWith("translation");
  const translates = ofTranslations && largestOf(vector, component, TRANSLATIONS) > NO_TRANSLATION * largest;
  const limit = translates ? TRANSLATIONS : MULTIPLIER_COMPONENT;
  const norm = normalization.startsWith("max")
    ? largestOf(vector, component, limit)
    : Math.sqrt(squaresOf(vector, component, limit));
  return { norm, substituted: ofTranslations && !translates };
}

/** Scales the vector in place, unless only the scaling is wanted. */
export function scaleShape(
  shape: UnscaledMode,
  setup: LabelledVariables,
  normalization: Normalization,
  inPlace = true,
): Scaling {
  const { vector } = shape;
  const largest = largestOf(vector, setup.component, MULTIPLIER_COMPONENT);
  const { norm, substituted } = normOf(shape, setup.component, normalization, largest);
  const divisor = vector[leadingEntry(vector, setup, AS_LARGE * largest)] < 0 ? -norm : norm;
  if (inPlace) divide(vector, divisor);
  return { factor: 1 / divisor, substituted };
}

interface UnscaledModes {
  readonly setup: Setup;
  readonly normalization: Normalization;
  readonly modes: readonly UnscaledMode[];
  readonly inPlace: boolean;
}

export const normalizeShape: Task<UnscaledModes, Scaling> = {
  module: import.meta.url,
  name: "normalizeShape",
  run: ({ setup, normalization, modes, inPlace }, index) => scaleShape(modes[index], setup, normalization, inPlace),
};

/** A vector by variable, as a shape in the order of the input. */
export function inInputOrder(
  { equations, inputOf }: Pick<Setup, "equations" | "inputOf">,
  vector: Float64Array,
): Float64Array {
  const shape = new Float64Array(equations);
  for (let v = 0; v < vector.length; v++) shape[inputOf[v]] = vector[v];
  return shape;
}

export function shapeReader(
  setup: Pick<Setup, "equations" | "inputOf">,
  slices: readonly { readonly vectors?: readonly Float64Array[] }[],
  listed: readonly { readonly slice: number; readonly position: number }[],
): (index: number) => Float64Array {
  const { equations, inputOf } = setup;
  return (index) => {
    const mode = listed[index];
    if (!mode) throw new RangeError(`there is no mode at index ${index}; the result lists ${listed.length}`);
    const vector = slices[mode.slice].vectors?.[mode.position];
    if (!vector) throw new Error("the mode shapes were not kept, because `shapes: false` was asked");
    return inInputOrder({ equations, inputOf }, vector);
  };
}
