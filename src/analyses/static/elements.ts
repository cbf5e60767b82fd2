/** Element matrices: taken from a caller's iterable, and summed for the solvers that want an assembled matrix. */

import { type Elements, forEachEntry, type LinearMatrix } from "../../../eigen/linear/matrices.ts";
import { sharedFloats, sharedInts, shareInts } from "../../../eigen/memory/shared.ts";
import { type ElementList, Entries } from "../../formats/content/entries.ts";
import { NamedPlace } from "../../formats/scan/input.ts";
import { checkSizes } from "../../formats/scan/limits.ts";
import { compress } from "../../model/matrices/compress.ts";
import { checkFinite, checkIndices } from "../../model/matrices/from-arrays.ts";

/** A stiffness as the sum of element matrices. The iterable is read once, and may hand out the same arrays each time. */
export interface ElementMatrices {
  readonly size: number;
  readonly elements: Iterable<{
    /** Counted from 0. */
    readonly equations: ArrayLike<number>;
    /** The full square matrix, by rows. */
    readonly values: ArrayLike<number>;
  }>;
}

/** Integration leaves some ε of √(aᵢᵢ aⱼⱼ) between aᵢⱼ and aⱼᵢ. Where it is more, the elements count as unsymmetric. */
const INTEGRATION_ROUNDING = 100 * Number.EPSILON;

const PLACE = new NamedPlace("the stiffness elements");

function isSymmetric(values: Float64Array, order: number): boolean {
  const root = (i: number): number => Math.sqrt(Math.abs(values[i * order + i]));
  for (let i = 0; i < order; i++) {
    for (let j = 0; j < i; j++) {
      const difference = Math.abs(values[i * order + j] - values[j * order + i]);
      if (difference > 0 && difference > INTEGRATION_ROUNDING * root(i) * root(j)) return false;
    }
  }
  return true;
}

function checkElement(at: number, size: number, equations?: ArrayLike<number>, values?: ArrayLike<number>): void {
  const place = new NamedPlace(`stiffness element ${at} (counting from 0)`);
  if (typeof equations?.length !== "number" || values?.length !== equations.length ** 2) {
    const cause = `there are ${equations?.length ?? "no"} equations and ${values?.length ?? "no"} values`;
    throw place.fault("bad-arrays", cause, "Pass equations, and values with the whole square matrix by rows");
  }
  checkIndices(place, "equations", equations, size, "Equations");
  checkFinite(place, values);
}

function joined<Items extends Int32Array | Float64Array>(parts: readonly Items[], share: (length: number) => Items) {
  const all = share(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

export function collectElements({ size, elements }: ElementMatrices): ElementList {
  if (!Number.isInteger(size) || size < 1 || typeof elements?.[Symbol.iterator] !== "function") {
    throw PLACE.fault("bad-arrays", "size or elements is unfit", "Pass the number of equations, and an iterable");
  }
  checkSizes(PLACE, size, size);
  const start = [0];
  const equations: Int32Array[] = [];
  const values: Float64Array[] = [];
  for (const element of elements) {
    checkElement(equations.length, size, element?.equations, element?.values);
    start.push(start[equations.length] + element.equations.length);
    equations.push(Int32Array.from(element.equations));
    values.push(Float64Array.from(element.values));
  }
  return {
    size,
    symmetric: values.every((matrix, e) => isSymmetric(matrix, equations[e].length)),
    start: shareInts(start),
    equations: joined(equations, sharedInts),
    values: joined(values, sharedFloats),
  };
}

export function assemble(elements: Elements, symmetric: boolean): LinearMatrix {
  const { size } = elements;
  const entries = new Entries(PLACE, elements.values.length);
  // The upper triangle by rows is the lower one by columns.
  forEachEntry(elements, (row, column, at) => {
    if (!symmetric || row <= column) entries.add(row, column, elements.values[at]);
  });
  const rows = compress({ run: entries.row, index: entries.column, values: entries.value, count: entries.count }, size);
  return symmetric ? { size, ...rows } : { rows: size, columns: size, ...rows };
}
