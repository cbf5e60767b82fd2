/**
 * Finds the precision of a matrix. It is exact unless there is evidence of rounding, and there is one rule of evidence:
 *
 *     A third of its distinct sizes are long, need the last place that any of them has, and are unrelated.
 *
 * Rounding leaves nine in ten sizes so. Typed numbers are short, their sums have all lengths, and what an element makes
 * of them is related: 12 EI/L³, 6 EI/L² and 4 EI/L differ by factors of 2, 3 and 5, which rounding would have spoiled.
 * One spoiled relation is evidence too: a size that misses a short multiple of another only in that place.
 * The last place is that of significant digits, of fixed decimals or of a single. Padded text shows it outright.
 */

import {
  ASSEMBLY_ERROR,
  EXACT,
  isRounded,
  type Precision,
  type Precisions,
  SINGLE,
  SINGLE_BITS,
  significantDigits,
} from "../../../eigen/sparse/precision.ts";
import { type Size, SURVIVING_DIGITS, sizeOf } from "./sizes.ts";

/** What one matrix shows by itself. */
export interface Evidence {
  readonly sizes: readonly Size[];
  readonly precision: Precision;
  /** The unrelated sizes that show `precision`; infinite where the text or the bits do. */
  readonly witnesses: number;
}

/** Lower than nine in ten, since a regular mesh has only six sizes, and a typed section leaves some of them short. */
const WITNESS_SHARE = 1 / 3;

/** People type up to four digits; programs print five or more. */
const MOST_TYPED_DIGITS = 4;

/** Nobody types this many numbers of which two thirds have one length, so among them three digits are long enough. */
const MANY_SIZES = 40;
const MAJORITY = 2 / 3;
const LEAST_ROUNDED_DIGITS = 3;

/** A program that wrote the other matrix in full doubles has hardly rounded this one: it takes this many sizes to say so. */
const LEAST_SIZES_BESIDE_DOUBLES = 20;

/** One or two long masses may have been typed. It takes this many to speak for a diagonal matrix, or for the other one. */
const SEVERAL_WITNESSES = 3;

/** Chance ends all couplings of a rounded matrix in one or two zeros. A diagonal that is longer still was added to later. */
const CHANCE_ZEROS = 2;

/** A beam's 12 EI/L³ is 2/L times its 6 EI/L². Chance puts six digits this near such a multiple once in 600 pairs. */
const MULTIPLE_DIGITS = 3;
const LEAST_SPOILED_DIGITS = 6;

/** Six digits survive as a single, and mostly seven. Nine tell it from its neighbours; printed with fewer, it shows no more. */
const SINGLE_SURVIVING_DIGITS = [6, 7];
const SINGLE_PRINTED_DIGITS = 9;
const BITS_PER_DIGIT = Math.log2(10);

export const NO_ROUNDING: Evidence = { sizes: [], precision: EXACT, witnesses: 0 };

export const longest = (sizes: readonly Size[]): number =>
  sizes.reduce((most, { digits }) => Math.max(most, digits), 0);

const isLong = ({ digits }: Size): boolean => digits > MOST_TYPED_DIGITS;

const isDouble = ({ digits }: Size): boolean => digits >= SURVIVING_DIGITS;

const isDiagonal = (sizes: readonly Size[]): boolean => !sizes.some((size) => size.isCoupling);

/** A diagonal matrix has only its diagonal to go by. */
const couplingsOf = (sizes: readonly Size[]): readonly Size[] =>
  isDiagonal(sizes) ? sizes : sizes.filter((size) => size.isCoupling);

function holdsDoubles(sizes: readonly Size[]): boolean {
  const couplings = couplingsOf(sizes);
  return couplings.filter(isDouble).length >= Math.max(1, WITNESS_SHARE * couplings.length);
}

/** What related sizes have in common. */
function coreOf({ mantissa }: Size): number {
  let core = mantissa;
  for (const factor of [2, 3, 5]) while (core % factor === 0) core /= factor;
  return core;
}

/** Doubling keeps the bits of a single and often the digits of a decimal, so only a factor of 3 or 5 shows that both are exact. */
const areRelatedBeyondDoubling = (a: Size, b: Size): boolean =>
  coreOf(a) === coreOf(b) && Math.log2(a.value / b.value) % 1 !== 0;

/** As it is, or printed with enough digits to show it. */
function isSingle({ value, digits }: Size): boolean {
  const single = Math.fround(value);
  return single === value || Number(single.toPrecision(Math.max(SINGLE_PRINTED_DIGITS, digits))) === value;
}

/** The zeros at the end of a single's bits. */
function spareBits(value: number): number {
  const [bits] = new Int32Array(Float32Array.of(value).buffer);
  return Math.min(SINGLE_BITS - 1, 31 - Math.clz32(bits & -bits));
}

/** The zeros with which a size is padded to the last place of a precision; negative if it does not fit. */
function padding(size: Size, precision: Precision): number {
  const { value, digits, place } = size;
  if (precision.kind === "single") return isSingle(size) ? Math.floor(spareBits(value) / BITS_PER_DIGIT) : -1;
  return precision.finestUnit ? place - Math.round(Math.log10(precision.finestUnit)) : precision.digits - digits;
}

/** The long sizes that need the last place. Related ones count once, and not at all beside one that is plainly unrounded. */
function witnessesOf(sizes: readonly Size[], precision: Precision): number {
  const unrounded = new Set([1, ...sizes.filter((size) => !isLong(size) || padding(size, precision) > 1).map(coreOf)]);
  const cores = sizes.filter((size) => padding(size, precision) === 0).map(coreOf);
  return new Set(cores.filter((core) => !unrounded.has(core))).size;
}

/** Whether a coupling is the rounding of a short multiple of another, and no other size is exactly related to it but by 2. */
function isSpoiledMultiple(size: Size, sizes: readonly Size[], digits: number): boolean {
  const lastPlace = 10 ** (size.place + size.digits - digits);
  const hasExactRelative = sizes.some((other) => areRelatedBeyondDoubling(size, other));
  const justMisses = (other: Size): boolean => {
    const miss = Math.abs(size.value - other.value * Number((size.value / other.value).toPrecision(MULTIPLE_DIGITS)));
    return other.isCoupling && miss > ASSEMBLY_ERROR * size.value && miss <= lastPlace / 2;
  };
  return (
    size.isCoupling && isLong(size) && digits >= LEAST_SPOILED_DIGITS && !hasExactRelative && sizes.some(justMisses)
  );
}

/** That all sizes are singles is no chance, so one that needs all its bits, and has too many digits to be typed, will do. */
function singleEvidence(sizes: readonly Size[]): Evidence | undefined {
  if (!sizes.every(isSingle)) return undefined;
  const isWitness = (size: Size): boolean =>
    size.digits >= SINGLE_PRINTED_DIGITS &&
    padding(size, SINGLE) === 0 &&
    !sizes.some((other) => areRelatedBeyondDoubling(size, other));
  if (!sizes.some(isWitness)) return undefined;
  const witnesses = sizes.some(({ value }) => Math.fround(value) === value) ? Infinity : sizes.length;
  // Text that was rounded, and then stored as singles, keeps its own error.
  const earlier = SINGLE_SURVIVING_DIGITS.map((digits) =>
    sizes.map(({ value, isCoupling }) => sizeOf(Number(value.toPrecision(digits)), isCoupling)),
  ).find((shorter) => shorter.every(({ value }, at) => Math.fround(value) === Math.fround(sizes[at].value)));
  return (earlier && decimalEvidence(earlier)) ?? { sizes, precision: SINGLE, witnesses };
}

/** A field of fixed width leaves fewer digits to a value with a sign or an exponent; the fewest that are common count. */
function fewestCommonDigits(sizes: readonly Size[], most: number): number {
  const withDigits = (digits: number): number => sizes.filter((size) => size.digits === digits).length;
  let digits = most;
  while (digits > MOST_TYPED_DIGITS + 1 && 2 * withDigits(digits - 1) >= Math.max(1, withDigits(digits))) digits--;
  return digits;
}

function decimalEvidence(sizes: readonly Size[]): Evidence | undefined {
  const coupled = longest(couplingsOf(sizes).filter((size) => !isDouble(size)));
  const isTyped = coupled <= MOST_TYPED_DIGITS;
  const printed = sizes.filter((size) => !isDouble(size) && (isTyped || size.digits <= coupled + CHANCE_ZEROS));
  const digits = longest(printed);
  // Long diagonals beside typed couplings are their sums.
  if (holdsDoubles(sizes) || digits < LEAST_ROUNDED_DIGITS || (isTyped && digits > MOST_TYPED_DIGITS)) return undefined;
  const finest = Math.min(...printed.map(({ place }) => place));
  const candidates = [significantDigits(digits)];
  if (finest < 0) candidates.push({ kind: "decimals", digits, finestUnit: 10 ** finest });
  const needing = (precision: Precision): number => printed.filter((size) => padding(size, precision) === 0).length;
  const [best] = candidates.sort((a, b) => needing(b) - needing(a));
  const witnesses = witnessesOf(printed, best);
  const isShown = witnesses >= Math.max(WITNESS_SHARE * sizes.length, isDiagonal(sizes) ? SEVERAL_WITNESSES : 0);
  if (sizes.length < MANY_SIZES) {
    const isSpoiled = printed.some((size) => isSpoiledMultiple(size, printed, digits));
    return isShown || isSpoiled ? { sizes, precision: best, witnesses } : undefined;
  }
  const fewest = best.finestUnit && isShown ? digits : fewestCommonDigits(printed, digits);
  const precision = fewest < digits ? significantDigits(fewest) : best;
  const reaching = printed.filter((size) => padding(size, precision) <= 0);
  const isFloating = new Set(reaching.map(({ value }) => Math.floor(Math.log10(value)))).size > 1;
  const unrelated = isTyped ? reaching.length * Number(isFloating) : new Set(reaching.map(coreOf)).size;
  return isShown || unrelated >= MAJORITY * sizes.length ? { sizes, precision, witnesses: unrelated } : undefined;
}

/** `sizes` are those of the entries as the file has them, before any are added up; `width` is what its text shows. */
export function evidenceOf(sizes: readonly Size[], width = 0): Evidence {
  const found = singleEvidence(sizes) ?? decimalEvidence(sizes);
  const isShown = width >= Math.max(MOST_TYPED_DIGITS, longest(sizes)) && width < SURVIVING_DIGITS;
  if (!isShown) return found ?? { ...NO_ROUNDING, sizes };
  const isCoarser = found && (found.precision.digits < width || found.precision.finestUnit > 0);
  return { sizes, precision: isCoarser ? found.precision : significantDigits(width), witnesses: Infinity };
}

/** The precision of a matrix whose entries are sums of several values. */
export const afterSumming = (precision: Precision): Precision =>
  precision.kind === "significant" ? { ...precision, kind: "summed" } : precision;

/** K and M mostly come through one printing, so each is evidence about the other. */
function besideOther(own: Evidence, other: Evidence): Precision {
  const { sizes, precision, witnesses } = own;
  const isOutweighed = holdsDoubles(other.sizes) && !isRounded(other.precision) && precision.kind !== "single";
  if (isRounded(precision) && !(isOutweighed && witnesses < Infinity && sizes.length < LEAST_SIZES_BESIDE_DOUBLES))
    return precision;
  if (!sizes.length || holdsDoubles(sizes)) return EXACT;
  const least = Math.min(...sizes.map((size) => padding(size, other.precision)));
  const fits = isRounded(other.precision) && least >= 0;
  const mayBeCut = other.precision.finestUnit ? sizes.some(({ place }) => place < 0) : sizes.some(isLong);
  if (fits && least <= 1 && mayBeCut && other.witnesses >= SEVERAL_WITNESSES) return other.precision;
  // Even where the entries keep their proportions, the factor that they share may have been rounded.
  const digits = Math.max(longest(sizes), fits ? other.precision.digits : 0);
  return digits > MOST_TYPED_DIGITS && digits < SURVIVING_DIGITS ? { kind: "scaled", digits, finestUnit: 0 } : EXACT;
}

export const precisionsOf = (stiffness: Evidence, mass: Evidence): Precisions => ({
  stiffness: besideOther(stiffness, mass),
  mass: besideOther(mass, stiffness),
});
