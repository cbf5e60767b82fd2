/** A set of shapes for `compare`: a file, a batch folder, or what another function of the library has returned. */

import { statSync } from "node:fs";
import { InputError } from "../errors.ts";
import type { ShapeSet } from "../formats/content/shape-set.ts";
import { loadShapes } from "../formats/shape-file.ts";
import { dofsOfArrays } from "../model/matrices/from-arrays.ts";
import type { DofArrays } from "../model/source.ts";

export type ShapeSource =
  | string
  | {
      readonly shapes: readonly ArrayLike<number>[];
      readonly frequenciesHz?: readonly number[];
      readonly dofs?: DofArrays;
    }
  | {
      readonly result: {
        readonly equations: number;
        readonly modes: readonly { readonly number: number; readonly frequencyHz?: number; readonly rigid?: boolean }[];
      };
      shape(index: number): Float64Array;
    };

/** `name` stands for shapes that come from no file. */
export async function loadShapeSet(source: ShapeSource, name: string): Promise<ShapeSet> {
  if (typeof source === "string") {
    if (!statSync(source, { throwIfNoEntry: false })?.isDirectory()) return loadShapes(source);
    const { openBatch } = await import("./folder.ts");
    return (await import("./finished.ts")).shapesOfBatch(openBatch(source));
  }
  if (source && "result" in source) {
    const modes = source.result.modes.map(({ number, frequencyHz, rigid }) => ({
      number,
      frequencyHz: rigid ? 0 : frequencyHz,
    }));
    return { name, rows: source.result.equations, modes, shape: (index) => [source.shape(index)] };
  }
  const rows = source?.shapes?.[0]?.length;
  const dofs = source?.dofs && dofsOfArrays(source.dofs);
  if (!rows || source.shapes.some(({ length }) => length !== rows) || (dofs && dofs.node.length !== rows))
    throw new InputError(
      "bad-shapes",
      `${name} must be a path, a solution, or an object whose shapes and dofs have one length`,
    );
  const modes = source.shapes.map((_, at) => ({ number: at + 1, frequencyHz: source.frequenciesHz?.[at] }));
  return { name, rows, dofs, modes, shape: (index) => [Float64Array.from(source.shapes[index])] };
}
