/** The digits that a text shows by padding its numbers, as `1.20000e+04` shows six. */

const SCIENTIFIC = /(?<![\d.])(\d?)\.(\d+)[DEde][-+]?\d/g;

/** Undefined unless all numbers in scientific notation have one width, and some are padded to it. */
export function printedDigits(head: Buffer): number | undefined {
  let width: number | undefined;
  let isPadded = false;
  for (const [, whole, fraction] of head.toString("latin1").matchAll(SCIENTIFIC)) {
    const { length } = (whole + fraction).replace(/^0+/, "");
    if (!length) continue;
    width ??= length;
    if (length !== width) return undefined;
    isPadded ||= fraction.endsWith("0");
  }
  return isPadded ? width : undefined;
}
