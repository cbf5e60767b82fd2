/** Loads K x = f from files, arrays or element matrices. */

import { InputError } from "../../errors.ts";
import { type LinearSource, type LinearSystem, type LoadsAt, loadLinearSystem } from "../../model/load-linear.ts";
import type { MatrixSource, StructureSource } from "../../model/source.ts";
import type { StaticOptions } from "../../run/options.ts";
import { isObject } from "../../run/options.ts";
import { POINT_LOADS, type PointLoad } from "../../run/places.ts";
import { validateOptions } from "../../run/validate.ts";
import { placesAt, splitLoad } from "../places.ts";
import { collectElements, type ElementMatrices } from "./elements.ts";

/** Point loads make one load case. */
export type Loads = Exclude<LinearSource["loads"], LoadsAt> | { readonly force: readonly (string | PointLoad)[] };

export function loadsOf(loads: Loads): LinearSource["loads"] {
  if (!isObject(loads) || !("force" in loads)) return loads as LinearSource["loads"];
  validateOptions(loads, { force: { type: POINT_LOADS } });
  return (model) => {
    const f = new Float64Array(model.stiffness.size);
    for (const given of loads.force) {
      const { where, value, phase } = splitLoad("--force", given, "23:DY=1000");
      if (phase) throw new InputError("usage", "a static --force has no phase");
      for (const equations of placesAt("--force", where, model))
        for (const equation of equations) f[equation] += value / equations.length;
    }
    return [f];
  };
}

export interface StaticModel extends Omit<StructureSource, "stiffness"> {
  /** Symmetric or not. Arrays that fill only one triangle stand for a symmetric matrix. */
  readonly stiffness: MatrixSource | ElementMatrices;
}

export async function loadStatic(source: StaticModel, loads: Loads, options: StaticOptions): Promise<LinearSystem> {
  options.onProgress?.({ stage: "reading", done: 0, total: 0 });
  const { stiffness } = source;
  const isAssembled = typeof stiffness === "string" || !("elements" in stiffness);
  const collected = isAssembled ? stiffness : { elements: collectElements(stiffness) };
  return loadLinearSystem({ ...source, stiffness: collected, loads: loadsOf(loads) }, options);
}
