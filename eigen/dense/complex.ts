/** Complex numbers, and vectors of them as two real arrays. */

import { dot } from "../blocks/blocks.ts";

export interface Complex {
  re: number;
  im: number;
}

export interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export const real = (re: number): Complex => ({ re, im: 0 });
export const conjugate = ({ re, im }: Complex): Complex => ({ re, im: -im });
export const modulus = ({ re, im }: Complex): number => Math.hypot(re, im);
export const plus = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im });
export const minus = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });
export const scaled = ({ re, im }: Complex, factor: number): Complex => ({ re: factor * re, im: factor * im });
export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

export function over(a: Complex, b: Complex): Complex {
  const size = modulus(b);
  return scaled(times(a, { re: b.re / size, im: -b.im / size }), 1 / size);
}

export const complexVector = (length: number): ComplexVector => ({
  re: new Float64Array(length),
  im: new Float64Array(length),
});
export const lengthOf = ({ re, im }: ComplexVector): number => Math.sqrt(dot(re, re) + dot(im, im));

/** In place. */
export function normalized(x: ComplexVector): ComplexVector {
  const length = lengthOf(x) || 1;
  for (const part of [x.re, x.im]) for (let i = 0; i < part.length; i++) part[i] /= length;
  return x;
}

/** xᴴy */
export function inner({ re: xr, im: xi }: ComplexVector, { re: yr, im: yi }: ComplexVector): Complex {
  let re = 0;
  let im = 0;
  for (let i = 0; i < xr.length; i++) {
    re += xr[i] * yr[i] + xi[i] * yi[i];
    im += xr[i] * yi[i] - xi[i] * yr[i];
  }
  return { re, im };
}

/** y −= factor · x, from the entry `first` on. */
export function subtractMultiple(
  { re: yr, im: yi }: ComplexVector,
  { re, im }: Complex,
  { re: xr, im: xi }: ComplexVector,
  first = 0,
): void {
  for (let i = first; i < xr.length; i++) {
    yr[i] -= re * xr[i] - im * xi[i];
    yi[i] -= re * xi[i] + im * xr[i];
  }
}
