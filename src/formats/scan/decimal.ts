/**
 * The double nearest to a decimal number, without a string.
 *
 * With at most 15 digits and |exponent| ≤ 22 both factors are exact, so one operation rounds correctly (Clinger, "How
 * to read floating point numbers accurately", 1990). Otherwise the product is formed in pairs of doubles (Dekker, "A
 * floating-point technique for extending the available precision", 1971), and kept if its error cannot change it.
 */

/** Any whole number of this many digits is a double. */
export const EXACT_DIGITS = 15;

/** 5²² < 2⁵³, so powers of ten up to this one are doubles. */
const EXACT_EXPONENT = 22;
export const EXACT_POWERS = Float64Array.from({ length: EXACT_EXPONENT + 1 }, (_, k) => Number(`1e${k}`));

/** Within this range neither half of a pair overflows or loses bits to underflow. */
const PAIR_EXPONENT = 250;

/** The relative error of the product of pairs is a few times 2⁻¹⁰⁴; this leaves a wide margin. */
const PAIR_ERROR = 2 ** -96;

/** Splits a double into two halves of 26 bits. */
const SPLITTER = 2 ** 27 + 1;

/** 10^k as a leading and a trailing double, at 2 (k + PAIR_EXPONENT); each is worked out when first needed. */
export const powerPairs = new Float64Array(2 * (2 * PAIR_EXPONENT + 1));

function fillPowerPair(exponent: number, at: number): void {
  const power = 10n ** BigInt(Math.abs(exponent));
  const shift = exponent < 0 ? power.toString(2).length + 120 : 0;
  const scaled = exponent < 0 ? (1n << BigInt(shift)) / power : power;
  const leading = Number(scaled);
  const scale = Number(1n << BigInt(shift));
  powerPairs[at] = leading / scale;
  powerPairs[at + 1] = Number(scaled - BigInt(leading)) / scale;
}

/** a·b − product, exactly, where product is a·b rounded. */
function productError(a: number, b: number, product: number): number {
  const aSplit = SPLITTER * a;
  const aHigh = aSplit - (aSplit - a);
  const bSplit = SPLITTER * b;
  const bHigh = bSplit - (bSplit - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/**
 * (head · 10^tailDigits + tail) · 10^exponent, where head has at most EXACT_DIGITS digits.
 * NaN where this method cannot tell: near a tie, at the ends of the range, or with a long tail.
 */
export function nearestDouble(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (tailDigits === 0 && Math.abs(exponent) <= EXACT_EXPONENT) {
    return exponent < 0 ? head / EXACT_POWERS[-exponent] : head * EXACT_POWERS[exponent];
  }
  if (tailDigits > EXACT_DIGITS || Math.abs(exponent) > PAIR_EXPONENT) return Number.NaN;
  const shifted = head * EXACT_POWERS[tailDigits];
  const high = shifted + tail;
  const low = tail - (high - shifted) + productError(head, EXACT_POWERS[tailDigits], shifted);

  const at = 2 * (exponent + PAIR_EXPONENT);
  if (powerPairs[at] === 0) fillPowerPair(exponent, at);
  const product = high * powerPairs[at];
  const rest = productError(high, powerPairs[at], product) + (high * powerPairs[at + 1] + low * powerPairs[at]);
  const errorBound = product * PAIR_ERROR;
  const above = product + (rest + errorBound);
  return above === product + (rest - errorBound) ? above : Number.NaN;
}
