/**
 * The points within a step at which the number of negative pivots changes, by bisection in s. The load factor turns at a
 * limit point, and goes on at a bifurcation. Every trial is a point of equilibrium, reached from the start of the step.
 */

import { noise } from "../blocks/blocks.ts";
import { iterateSubspace } from "../dense/gram-schmidt.ts";
import { BLOCK } from "../kernels/layout.ts";
import { forEachEntry } from "../linear/matrices.ts";
import type { SymmetricMatrix } from "../sparse/matrix.ts";
import { between, type Metric, type Normal, slopeOf } from "./control.ts";
import { type Fault, type Newton, type PathState, plus } from "./newton.ts";

export interface LocatedPoint {
  readonly kind: "limit" | "bifurcation";
  readonly loadFactor: number;
  readonly u: Float64Array;
  /** The counts before and after it. */
  readonly negativePivots: readonly [number, number];
  /** One for each pivot that changes its sign, up to BLOCK. The largest entry of each is 1. */
  readonly modes: readonly Float64Array[];
}

/** A point is promised to 1e-6 of its load factor. The bracket is a tenth of that, and the residual a hundredth. */
const BRACKET = 1e-7;
const TOLERANCE = 1e-8;

/** A bracket of this share of the step is the last, where the load factor is too near zero for BRACKET. */
const LEAST_SHARE = 2 ** -40;

/** Down to this share of the step, so that the mode is as exact where the load factor is stationary. */
const LARGEST_SHARE = 2 ** -20;

/** Where the load factor turns and the count does not change, two changes cancel. They are sought down to this share. */
const LEAST_HIDING_SHARE = 2 ** -10;

/** Ends of the last bracket that are still this share of the step apart lie on different branches. */
const GAP = 1e-2;

/** Across a narrow bracket one step finds the modes. The others are for a kink, at which the tangent jumps. */
const MODE_STEPS = 8;

function times(matrix: SymmetricMatrix, x: Float64Array): Float64Array {
  const y = new Float64Array(x.length);
  forEachEntry(matrix, (i, j, at) => {
    y[i] += matrix.values[at] * x[j];
    if (i !== j) y[j] += matrix.values[at] * x[i];
  });
  return y;
}

/** Subspace iteration with K_b⁻¹ (K_b − K_a), whose eigenvalues exceed 1 for the motions whose stiffness changes its sign. */
function modesBetween({ tangents }: Newton, metric: Metric, a: PathState, b: PathState): Float64Array[] {
  const count = Math.min(BLOCK, Math.abs(b.negativePivots - a.negativePivots));
  const modes = Array.from({ length: count }, (_, k) => metric.scale.map((s, i) => s * noise(i, k)));
  const apply = (): void => {
    const forces = modes.map((z) => plus(times(b.tangent, z), -1, times(a.tangent, z)));
    for (const [k, image] of tangents.solve(b.tangent, ...forces).entries()) modes[k].set(image);
  };
  iterateSubspace(modes, MODE_STEPS, apply, { innerProduct: (x, y) => metric.inner(x, y) });
  return modes.map((z) => {
    const largest = z.reduce((most, entry) => (Math.abs(entry) > Math.abs(most) ? entry : most));
    return z.map((entry) => entry / largest);
  });
}

/** A point of equilibrium within the step, which runs from 0 to 1. */
interface Sample {
  readonly at: number;
  readonly state: PathState;
}

/**
 * The sample between two brackets that is farthest from both. It tells whether the load factor rises there, which a
 * sample near a bifurcation cannot: its K⁻¹f is mostly rounding, magnified along the mode.
 */
function clearest(samples: readonly Sample[], before?: Sample, after?: Sample): PathState {
  const clearance = ({ at }: Sample): number =>
    Math.min(before ? at - before.at : Infinity, after ? after.at - at : Infinity);
  return samples.reduce((best, sample) => (clearance(sample) > clearance(best) ? sample : best)).state;
}

/** In the order of the path. */
export async function locate(
  newton: Newton,
  metric: Metric,
  normal: Normal,
  start: PathState,
  end: PathState,
): Promise<LocatedPoint[] | Fault> {
  const tolerance = Math.min(TOLERANCE, newton.settings.tolerance);
  const distance = (a: PathState, b: PathState): number => metric.largest(plus(b.u, -1, a.u));
  const turns = (a: PathState, b: PathState): boolean => slopeOf(normal, a) * slopeOf(normal, b) < 0;
  const differ = ([from, to]: readonly Sample[]): boolean => from.state.negativePivots !== to.state.negativePivots;
  const samples: Sample[] = [start, end].map((state, at) => ({ at, state }));
  const found: Sample[][] = [];
  for (const waiting = [samples.slice()]; waiting.length > 0; ) {
    const [[from, to]] = waiting.splice(-1);
    const a = from.state;
    const b = to.state;
    const share = to.at - from.at;
    if (!differ([from, to]) && !(turns(a, b) && share > LEAST_HIDING_SHARE)) continue;
    const isNarrow = Math.abs(b.loadFactor - a.loadFactor) <= BRACKET * Math.abs(b.loadFactor);
    if (share <= LEAST_SHARE || (isNarrow && share <= LARGEST_SHARE)) {
      if (distance(a, b) > GAP * distance(start, end)) return "discontinuity";
      // Rounding can part the equal eigenvalues of a symmetric structure, by less than is resolved here.
      const touching = found.at(-1)?.[1] === from ? found.pop() : undefined;
      found.push([touching?.[0] ?? from, to]);
      continue;
    }
    const state = await newton.solve({ prediction: between(a, b, 1 / 2), normal, tolerance });
    if (typeof state === "string") return state;
    const middle = { at: from.at + share / 2, state };
    samples.push(middle);
    waiting.push([middle, to], [from, middle]);
  }
  return found.filter(differ).map(([from, to], k, all) => ({
    kind: turns(clearest(samples, all[k - 1]?.[1], from), clearest(samples, to, all[k + 1]?.[0]))
      ? "limit"
      : "bifurcation",
    ...between(from.state, to.state, 1 / 2),
    negativePivots: [from.state.negativePivots, to.state.negativePivots],
    modes: modesBetween(newton, metric, from.state, to.state),
  }));
}
