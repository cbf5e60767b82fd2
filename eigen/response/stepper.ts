/**
 * The exact step of ż = s z + b g(t) for a g that is linear over the step h (Nigam and Jennings, 1969). With x = s h,
 *
 *     z₁ = eˣ z₀ + h b ((φ₁ − φ₂) g₀ + φ₂ g₁),     φ₁ = (eˣ − 1) / x,     φ₂ = (φ₁ − 1) / x.
 */

import { type Complex, complexVector, minus, modulus, over, plus, real, scaled, times } from "../dense/complex.ts";
import type { Roots } from "./poles.ts";

/** Under this size of x the quotients lose over three digits, and the series has all of them after these terms. */
const SERIES = { below: 0.05, terms: 9 };

/** Steps that differ by this share are one step, rounded differently. */
const SAME_STEP = 1e-9;

function phiFunctions(x: Complex): [exponential: Complex, first: Complex, second: Complex] {
  const exponential = scaled({ re: Math.cos(x.im), im: Math.sin(x.im) }, Math.exp(x.re));
  if (modulus(x) >= SERIES.below) {
    const first = over(minus(exponential, real(1)), x);
    return [exponential, first, over(minus(first, real(1)), x)];
  }
  let sum = real(1);
  for (let term = SERIES.terms + 1; term > 2; term--) sum = plus(real(1), scaled(times(x, sum), 1 / term));
  const second = scaled(sum, 1 / 2);
  return [exponential, plus(real(1), times(x, second)), second];
}

export class Stepper {
  private step = 0;
  private readonly count: number;
  private readonly decay;
  /** By load: what its value at the start and at the end of the step adds. */
  private readonly weights;

  constructor(private readonly roots: Roots) {
    this.count = roots.s.re.length;
    this.decay = complexVector(this.count);
    this.weights = roots.inputs.map(() => [complexVector(this.count), complexVector(this.count)]);
  }

  /** At rest, under these loads. */
  start(loads: ArrayLike<number>): Float64Array {
    const state = new Float64Array(2 * this.count + loads.length);
    state.set(loads, 2 * this.count);
    return state;
  }

  /** Moves a state on by `step`, at whose end the loads are as given. */
  advance(state: Float64Array, step: number, loads: ArrayLike<number>): void {
    if (Math.abs(step - this.step) > SAME_STEP * step) this.prepare(step);
    const { count, decay, weights } = this;
    for (let k = 0; k < count; k++) {
      const re = state[k];
      const im = state[count + k];
      state[k] = decay.re[k] * re - decay.im[k] * im;
      state[count + k] = decay.re[k] * im + decay.im[k] * re;
    }
    for (let load = 0; load < weights.length; load++) {
      const [ofStart, ofEnd] = weights[load];
      const before = state[2 * count + load];
      const after = loads[load];
      for (let k = 0; k < count; k++) {
        state[k] += ofStart.re[k] * before + ofEnd.re[k] * after;
        state[count + k] += ofStart.im[k] * before + ofEnd.im[k] * after;
      }
      state[2 * count + load] = after;
    }
  }

  private prepare(step: number): void {
    const { s, inputs } = this.roots;
    this.step = step;
    for (let k = 0; k < this.count; k++) {
      const [exponential, first, second] = phiFunctions({ re: step * s.re[k], im: step * s.im[k] });
      ({ re: this.decay.re[k], im: this.decay.im[k] } = exponential);
      for (const [load, [ofStart, ofEnd]] of this.weights.entries()) {
        const input = { re: step * inputs[load].re[k], im: step * inputs[load].im[k] };
        ({ re: ofStart.re[k], im: ofStart.im[k] } = times(input, minus(first, second)));
        ({ re: ofEnd.re[k], im: ofEnd.im[k] } = times(input, second));
      }
    }
  }
}
