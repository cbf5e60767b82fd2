/** A power spectral density from its table: one-sided, per hertz, straight on log-log axes, and zero outside the table. */

import type { SignalLoad } from "../superposition/signals.ts";

export interface Density {
  at(hertz: number): number;
  /** Ascending. Between two, the density is smooth and changes little. */
  readonly edges: readonly number[];
}

/** Between two edges, neither the frequency nor the density changes by more than this factor. */
const MOST_RATIO = 1.5;

function checkTable({ along, values, place }: SignalLoad): readonly number[] {
  const fault = (cause: string): Error =>
    place.fault("bad-signal", cause, "Give the columns frequency,psd with the frequencies in increasing order");
  if (!along) throw fault("the table has no frequencies");
  if (along[0] < 0 || values.some((value) => value < 0)) throw fault("a frequency or a density is negative");
  const back = along.findIndex((hertz, at) => hertz < along[at - 1]);
  if (back >= 0) throw fault(`${along[back]} Hz follows ${along[back - 1]} Hz`);
  if (along[0] === along.at(-1)) throw fault("the table spans no range of frequencies");
  return along;
}

/** A segment that touches a zero has no logarithm, and is straight on linear axes. Two rows at one frequency make a step. */
export function densityOf(load: SignalLoad, scale = 1): Density {
  const along = checkTable(load);
  const values = load.values.map((value) => value * scale ** 2);
  const isLogarithmic = (row: number): boolean => along[row] > 0 && values[row] > 0 && values[row + 1] > 0;
  const at = (hertz: number): number => {
    let row = -1;
    for (let end = along.length; end - row > 1; ) {
      const middle = (row + end) >> 1;
      if (along[middle] <= hertz) row = middle;
      else end = middle;
    }
    if (row < 0 || row === along.length - 1) return 0;
    const [from, to] = along.slice(row, row + 2);
    const [first, last] = values.slice(row, row + 2);
    if (isLogarithmic(row)) return first * (last / first) ** (Math.log(hertz / from) / Math.log(to / from));
    return first + ((last - first) * (hertz - from)) / (to - from);
  };
  const edges = along.slice(1).flatMap((to, row) => {
    const from = along[row];
    if (!values[row] && !values[row + 1]) return [];
    if (!isLogarithmic(row)) return [from, to];
    const change = Math.max(Math.log(to / from), Math.abs(Math.log(values[row + 1] / values[row])));
    const pieces = Math.ceil(change / Math.log(MOST_RATIO));
    return [...Array.from({ length: pieces }, (_, piece) => from * (to / from) ** (piece / pieces)), to];
  });
  return { at, edges };
}
