/** The distinct sizes of a matrix's entries as decimal numbers: all that is looked at to find its precision. */

import { GOLDEN_STEP } from "../traits.ts";

/** Every decimal number of this many digits survives as a double, even a unit or two off after a change of units. */
export const SURVIVING_DIGITS = 15;

export interface Size {
  readonly value: number;
  /** The value is `mantissa` × 10^`place`, with no zero at the end of the mantissa, which has `digits` digits. */
  readonly mantissa: number;
  readonly digits: number;
  readonly place: number;
  /** Whether it stands off the diagonal. A diagonal is mostly a sum, and holds the penalties and the added springs. */
  readonly isCoupling: boolean;
}

export interface Listed {
  readonly row: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
  readonly count: number;
}

/** This many entries fix a share of the sizes to within a few per cent. */
const SAMPLE = 500;

/** A sample with fewer sizes than this is of a regular mesh, whose rare sizes are then looked for in all entries. */
const FEW_SIZES = 100;

export function sizeOf(value: number, isCoupling: boolean): Size {
  const printed = value.toExponential(SURVIVING_DIGITS - 1);
  const exponent = printed.slice(SURVIVING_DIGITS + 2);
  let mantissa = Number(printed[0] + printed.slice(2, SURVIVING_DIGITS + 1));
  let digits = SURVIVING_DIGITS;
  for (; digits > 1 && mantissa % 10 === 0; digits--) mantissa /= 10;
  return { value, mantissa, digits, place: Number(exponent) - digits + 1, isCoupling };
}

export function distinctSizes({ row, column, value, count }: Listed): Size[] {
  const isCoupling = new Map<number, boolean>();
  const note = (at: number): void => {
    const size = Math.abs(value[at]);
    if (size) isCoupling.set(size, row[at] !== column[at] || Boolean(isCoupling.get(size)));
  };
  for (let draw = 0; draw < Math.min(count, SAMPLE); draw++)
    note(count > SAMPLE ? Math.floor(((draw * GOLDEN_STEP) % 1) * count) : draw);
  if (count > SAMPLE && isCoupling.size < FEW_SIZES) {
    // Looking a value up by its own bits is ten times as fast as asking the map.
    const words = new Int32Array(value.buffer, value.byteOffset, 2 * count);
    const recent = new Float64Array(2 ** 14);
    for (let at = 0; at < count && isCoupling.size < SAMPLE; at++) {
      const slot = (Math.imul(words[2 * at] ^ words[2 * at + 1], 0x9e3779b1) >>> 18) ^ Number(row[at] === column[at]);
      if (recent[slot] === value[at]) continue;
      recent[slot] = value[at];
      note(at);
    }
  }
  return [...isCoupling].map(([size, couples]) => sizeOf(size, couples));
}
