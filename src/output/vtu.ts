/** Shapes and responses for ParaView: vector fields on the model's points, and lists of numbers as field data. */

import type { Solution } from "../analyses/results.ts";
import type { ResultWithModes } from "./columns.ts";
import type { Field } from "./equation-csv.ts";
import { type Grid, vtuChunks } from "./files/vtu.ts";
import type { Chunks } from "./files/write.ts";
import type { Geometry } from "./geometry.ts";

export function fieldsVtu(
  geometry: Geometry,
  fields: readonly Field[],
  lists: Grid["fieldData"],
  passed: boolean,
): Chunks {
  const nodeNumbers = Int32Array.from(geometry.labels, Number);
  return vtuChunks({
    points: geometry.points,
    elements: geometry.elements,
    nodeNumbers: geometry.labels.every((label, at) => label === String(nodeNumbers[at])) ? nodeNumbers : undefined,
    fieldData: { ...lists, verified: Int32Array.of(Number(passed)) },
    vectorFields: fields.map(({ name, values }) => ({
      name,
      values: () => Float32Array.from(geometry.displacements(values())),
    })),
  });
}

/** ParaView lists fields by name, so the numbers in the names are padded to sort. */
export function modeNames(modes: readonly { readonly number: number }[]): string[] {
  const width = modes.reduce((widest, { number }) => Math.max(widest, String(Math.abs(number)).length), 0);
  return modes.map(({ number }) => `mode_${number < 0 ? "-" : ""}${String(Math.abs(number)).padStart(width, "0")}`);
}

export function shapesVtu(solution: Solution<ResultWithModes>, geometry: Geometry): Chunks {
  const { result } = solution;
  const values: Record<string, Float64Array> =
    result.command === "solve"
      ? { frequency_hz: Float64Array.from(result.modes, (mode) => mode.frequencyHz) }
      : { load_factor: Float64Array.from(result.modes, (mode) => mode.eigenvalue) };
  const fields = modeNames(result.modes).map((name, index) => ({ name, values: () => solution.shape(index) }));
  const mode = Int32Array.from(result.modes.map(({ number }) => number));
  return fieldsVtu(geometry, fields, { mode, ...values }, result.verification.passed);
}
