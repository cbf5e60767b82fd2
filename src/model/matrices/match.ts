/** Puts two matrices on the same equations: by label where their entries carry labels, otherwise by position. */

import { sharedFloats, sharedInts } from "../../../eigen/memory/shared.ts";
import type { SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import { InputError, type Warning } from "../../errors.ts";
import type { Labels } from "../../formats/content/entries.ts";
import { labelsOfKeys } from "../../formats/content/label-keys.ts";
import { NamedPlace } from "../../formats/scan/input.ts";
import type { LoadedMatrix, Numbering } from "./read-matrices.ts";

export type LoadedSymmetric = Extract<LoadedMatrix, { kind: "symmetric" }>;

export interface Matched {
  readonly stiffness: SymmetricMatrix;
  readonly mass: SymmetricMatrix;
  /** The equations whose row was cleared but not their column, or the reverse. The matrices have them filled again. */
  readonly cleared: { readonly stiffness: readonly number[]; readonly mass: readonly number[] };
  readonly labels?: Labels;
  readonly warnings: readonly Warning[];
}

/** Moves each equation j to `place(j)`, which must ascend, among `size` equations. The values are shared. */
function spread(matrix: SymmetricMatrix, size: number, place: (equation: number) => number): SymmetricMatrix {
  const index = sharedInts(matrix.index.length);
  const start = sharedInts(size + 1);
  for (let j = 0; j < matrix.size; j++) {
    if (matrix.start[j + 1] > matrix.start[j]) start[place(j) + 1] = matrix.start[j + 1] - matrix.start[j];
  }
  for (let j = 0; j < size; j++) start[j + 1] += start[j];
  for (let k = 0; k < index.length; k++) index[k] = place(matrix.index[k]);
  return { size, start, index, values: matrix.values };
}

const clearedIn = ({ cleared }: LoadedSymmetric, place = (equation: number): number => equation): number[] =>
  Array.from(cleared?.equations ?? [], place);

function matchByLabel(k: LoadedSymmetric, m: LoadedSymmetric, kKeys: Float64Array, mKeys: Float64Array): Matched {
  const both = new Float64Array(kKeys.length + mKeys.length);
  both.set(kKeys);
  both.set(mKeys, kKeys.length);
  const keys = both.sort().filter((key, at) => at === 0 || key !== both[at - 1]);
  if (keys.length === both.length && mKeys.length > 0) {
    const cause = `${k.name} and ${m.name} have no node and component in common`;
    throw new InputError("labels-differ", `${cause}. Check that both come from the same model.`);
  }
  const onAllKeys = (loaded: LoadedSymmetric, own: Float64Array): [SymmetricMatrix, number[]] => {
    if (own.length === keys.length) return [loaded.matrix, clearedIn(loaded)];
    const places = new Int32Array(own.length);
    for (let j = 0, at = 0; j < own.length; at++) if (keys[at] === own[j]) places[j++] = at;
    const place = (j: number): number => places[j];
    return [spread(loaded.matrix, keys.length, place), clearedIn(loaded, place)];
  };
  const labels = labelsOfKeys(keys);
  const finding = `${keys.length - kKeys.length} equations of ${m.name} are not in this matrix, and get no stiffness`;
  const warnings = keys.length > kKeys.length ? [new NamedPlace(k.name).warning("labels-differ", finding)] : [];
  const [stiffness, inStiffness] = onAllKeys(k, kKeys);
  const [mass, inMass] = onAllKeys(m, mKeys);
  return { stiffness, mass, cleared: { stiffness: inStiffness, mass: inMass }, labels, warnings };
}

/** How far the equations of `m` must move to be those of `k`. */
function offsetTo(k: Numbering, m: LoadedMatrix, mayEndEarly = false): { shift: number; warnings: Warning[] } {
  const place = new NamedPlace(m.name);
  const warnings: Warning[] = [];
  // Triplets from 0 whose first equation has no mass look like triplets from 1; the stiffness tells which they are.
  const shift = k.base === 0 && m.base === "assumed 1" && (m.size < k.size || !m.unsized) ? 1 : 0;
  const missing = k.size - m.size - (m.unsized ? shift : 0);
  if (missing < 0 || (missing > 0 && !m.unsized)) {
    const cause = `${k.name} has ${k.size} equations, but ${m.name} has ${m.size}`;
    throw new InputError("sizes-differ", `${cause}. Check that both are whole and come from the same model.`);
  }
  if (missing > 0 && m.base === "assumed 1" && k.base === undefined) {
    const cause = `the indices include neither 0 nor ${k.size}, so they may count from 0 or from 1`;
    throw place.fault("ambiguous", cause, "Give --format triplets-0 or --format triplets-1");
  }
  if (missing > 0 && !mayEndEarly) {
    const finding = `the entries end at equation ${m.size + shift} of ${k.size}; the rest is taken to be zero`;
    warnings.push(place.warning("trailing-zeros", finding));
  }
  if (k.labels?.keys || m.labels?.keys) {
    const finding = "only one matrix has labels; the other is taken to be ordered by ascending node and component";
    warnings.push(place.warning("matched-by-position", finding));
  }
  return { shift, warnings };
}

function matchByPosition(k: LoadedSymmetric, m: LoadedSymmetric): Matched {
  const { shift, warnings } = offsetTo(k, m);
  const mass = m.size === k.size && shift === 0 ? m.matrix : spread(m.matrix, k.size, (j) => j + shift);
  const cleared = { stiffness: clearedIn(k), mass: clearedIn(m, (j) => j + shift) };
  return { stiffness: k.matrix, mass, cleared, labels: k.labels ?? m.labels, warnings };
}

export function matchMatrices(k: LoadedSymmetric, m: LoadedSymmetric | undefined): Matched {
  if (!m) {
    const mass = { size: k.size, start: sharedInts(k.size + 1), index: sharedInts(0), values: sharedFloats(0) };
    const cleared = { stiffness: clearedIn(k), mass: [] };
    return { stiffness: k.matrix, mass, cleared, labels: k.labels, warnings: [] };
  }
  const kKeys = k.labels?.keys;
  const mKeys = m.labels?.keys;
  return kKeys && mKeys ? matchByLabel(k, m, kKeys, mKeys) : matchByPosition(k, m);
}

/** The equation of `k` for each one of a further matrix, which may have only some of them. */
export function placesAmong(k: Numbering, other: LoadedMatrix): { places: Int32Array; warnings: Warning[] } {
  const kKeys = k.labels?.keys;
  const ownKeys = other.labels?.keys;
  if (!kKeys || !ownKeys) {
    // A matrix of a few dampers ends where they do.
    const { shift, warnings } = offsetTo(k, other, true);
    return { places: new Int32Array(other.size).map((_, j) => j + shift), warnings };
  }
  const equations = new Map(Array.from(kKeys, (key, equation) => [key, equation]));
  const places = Int32Array.from(ownKeys, (key) => equations.get(key) ?? -1);
  if (!places.includes(-1)) return { places, warnings: [] };
  const cause = `${other.name} has a component of node ${other.labels?.node[places.indexOf(-1)]} that ${k.name} does not have`;
  throw new InputError("labels-differ", `${cause}. Check that both come from the same model.`);
}
