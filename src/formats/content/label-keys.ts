/** Numbers the equations of formats whose entries carry a node and a component in place of an index. */

import type { Place } from "../scan/input.ts";
import { MAX_LABELS, tooLarge } from "../scan/limits.ts";
import { OTHER_COMPONENT } from "./dofs.ts";
import type { Entries, FileMatrix, Labels } from "./entries.ts";

/** A key is node · KEYS_PER_NODE + component number. Abaqus numbers the components of a node up to 30 and a few more. */
export const KEYS_PER_NODE = 128;

/** Keys stay exact below 2⁵³. */
const MAX_NODE = 2 ** 45;

/** The component that FE programs number 1 to 6; any other number is no displacement or rotation. */
export const numberedComponent = (number: number): number =>
  number >= 1 && number <= 6 ? number - 1 : OTHER_COMPONENT;

/** Abaqus gives negative numbers to internal nodes. Their unknowns are numbered from 1 too, but are no motions. */
export function labelsOfKeys(keys: Float64Array): Labels {
  const node = keys.map((key) => Math.floor(key / KEYS_PER_NODE));
  const component = Uint8Array.from(keys, (key, at) =>
    key < 0 ? OTHER_COMPONENT : numberedComponent(key - node[at] * KEYS_PER_NODE),
  );
  return { node, component, keys };
}

/** NaN for numbers that are no node and component. */
export function keyOf(node: number, component: number): number {
  const isLabel =
    Number.isInteger(node) && Math.abs(node) <= MAX_NODE && component === (component & (KEYS_PER_NODE - 1));
  return isLabel ? node * KEYS_PER_NODE + component : Number.NaN;
}

/** A table of the latest keys answers ten times as fast as the map. A prime spreads the keys over all of it. */
const RECENT_KEYS = 32_749;

export class LabelNumbering {
  private readonly numbers = new Map<number, number>();
  /** Pairs of a key and its index. */
  private recent?: Int32Array;

  constructor(private readonly place: Place) {}

  /** A provisional index for the label, in order of first appearance. */
  indexOf(node: number, component: number): number {
    const key = keyOf(node, component);
    if (Number.isNaN(key)) throw this.place.malformed(`${node} and ${component} are no node and component number`);
    return this.indexOfKey(key);
  }

  /** The entries that can be added for certain before there are too many labels. */
  get entriesLeft(): number {
    return (MAX_LABELS - this.numbers.size) >> 1;
  }

  /** Turns the keys that the entries hold from `from` on into provisional indices. */
  numberKeys({ row, column, count }: Entries, from: number): void {
    this.recent ??= new Int32Array(2 * RECENT_KEYS).fill(-1);
    const { recent } = this;
    const indexOf = (key: number): number => {
      const slot = 2 * (key % RECENT_KEYS);
      if (recent[slot] !== key) {
        recent[slot + 1] = this.indexOfKey(key);
        recent[slot] = key;
      }
      return recent[slot + 1];
    };
    for (let at = from; at < count; at++) {
      row[at] = indexOf(row[at]);
      column[at] = indexOf(column[at]);
    }
  }

  private indexOfKey(key: number): number {
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    if (this.numbers.size === MAX_LABELS) throw tooLarge(this.place, MAX_LABELS + 1, MAX_LABELS, "labelled equations");
    this.numbers.set(key, this.numbers.size);
    return this.numbers.size - 1;
  }

  /** Renumbers the entries' rows, and their columns unless told not to, by ascending node and component. */
  finish({ row, column, count }: Entries, columnsToo = true): Labels {
    const keys = Float64Array.from(this.numbers.keys()).sort();
    const final = new Int32Array(keys.length);
    keys.forEach((key, equation) => {
      final[this.numbers.get(key) ?? 0] = equation;
    });
    for (let at = 0; at < count; at++) {
      row[at] = final[row[at]];
      if (columnsToo) column[at] = final[column[at]];
    }
    return labelsOfKeys(keys);
  }

  /** Finishes the numbering of a square matrix. */
  matrixOf(entries: Entries): Omit<FileMatrix, "triangles"> {
    const labels = this.finish(entries);
    return { rows: labels.node.length, columns: labels.node.length, entries, labels };
  }
}
