/**
 * Classical damping, D = aM + bK with a ratio ζ in each mode, leaves the undamped modes as they are (Caughey and O'Kelly,
 * 1965). A mode with the eigenvalue λ = ω² has the roots of q(s) = s² + (a + bλ + 2ζω) s + λ.
 */

import { type Complex, modulus, plus, real, scaled, times } from "../dense/complex.ts";
import { rootsOfOscillator } from "../response/poles.ts";
import { type Damping, LEAST_IMAGINARY } from "./system.ts";

export const isClassical = ({ viscous, gyroscopic, skewStiffness }: Damping): boolean =>
  !(viscous || gyroscopic || skewStiffness);

/** A mode that does not oscillate has no critical damping, and so takes no share of it. */
export const modalDamping = ({ rayleigh: [a, b], ratio }: Damping, eigenvalue: number): number =>
  a + b * eigenvalue + 2 * ratio * Math.sqrt(Math.max(0, eigenvalue));

/** Those with Im s ≥ 0: one that oscillates, or two real ones. */
export const rootsOfMode = (damping: Damping, eigenvalue: number): Complex[] =>
  rootsOfOscillator(modalDamping(damping, eigenvalue), eigenvalue, LEAST_IMAGINARY);

/**
 * The residual of a root on the full matrices, from the measured residual ‖Kx − λMx‖ / ‖Kx‖ of its mode. It follows from
 * Q(s) x = (1 + bs) (Kx − λMx) + q(s) Mx.
 */
export function residualOfRoot(damping: Damping, eigenvalue: number, modeResidual: number, s: Complex): number {
  const elastic = modulus(plus(real(1), scaled(s, damping.rayleigh[1])));
  const q = plus(times(s, plus(s, real(modalDamping(damping, eigenvalue)))), real(eigenvalue));
  return (elastic * modeResidual * Math.abs(eigenvalue) + modulus(q)) / Math.max(Math.abs(eigenvalue), modulus(s) ** 2);
}

/**
 * The ω above which no mode has a root of this size or less. A root that oscillates has the size ω, but an overdamped
 * mode has a slower one, where q(−size) ≤ 0. Those of ever higher modes gather at −1 / b, so from there on no ω will do.
 */
export function highestModeWithin({ rayleigh: [a, b], ratio }: Damping, size: number): number {
  const elastic = 1 - b * size;
  if (!(elastic > ratio ** 2)) return Infinity;
  const square = (ratio * size) ** 2 + elastic * size * (a - size);
  return Math.max(size, square > 0 ? (ratio * size + Math.sqrt(square)) / elastic : 0);
}
