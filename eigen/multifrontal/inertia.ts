/** Sylvester's law: A = L D Lᵀ has as many negative and zero eigenvalues as D, whose blocks are 1 × 1 or 2 × 2. */

export interface Inertia {
  negative: number;
  zero: number;
  /** The eigenvalue of D that is least in size, as a size, in the matrix scaled to 1; and its variable. */
  smallestPivot: number;
  smallestAt: number;
  /** The variables of the first few negative pivots, or of as many as were asked for. */
  negativeAt: number[];
  /** How often a pivot was passed to a parent. */
  delays: number;
}

/** Enough to point a user to the fault. */
export const NAMED_NEGATIVES = 5;

export function emptyInertia(): Inertia {
  return { negative: 0, zero: 0, smallestPivot: Infinity, smallestAt: -1, negativeAt: [], delays: 0 };
}

/** D is stored as in kernels/layout.ts, and `variables` names its pivots. */
export function inertiaOf(d: Float64Array, variables: Int32Array, pivots: number, named = NAMED_NEGATIVES): Inertia {
  const inertia = emptyInertia();
  const note = (eigenvalue: number, variable: number): void => {
    if (eigenvalue === 0) inertia.zero++;
    if (eigenvalue < 0 && inertia.negative++ < named) inertia.negativeAt.push(variable);
    if (!(Math.abs(eigenvalue) < inertia.smallestPivot)) return;
    inertia.smallestPivot = Math.abs(eigenvalue);
    inertia.smallestAt = variable;
  };
  for (let k = 0; k < pivots; k++) {
    if (d[2 * k + 1] === 0) {
      note(d[2 * k], variables[k]);
      continue;
    }
    const a = d[2 * k];
    const b = d[2 * k + 1];
    const c = d[2 * k + 2];
    const larger = (a + c) / 2 + (a + c < 0 ? -1 : 1) * Math.hypot((a - c) / 2, b);
    const firstIsLarger = a * larger >= c * larger;
    note(larger, variables[firstIsLarger ? k : k + 1]);
    note((a * c - b * b) / larger, variables[firstIsLarger ? k + 1 : k]);
    k++;
  }
  return inertia;
}

export function addInertia(sum: Inertia, part: Inertia, named = NAMED_NEGATIVES): Inertia {
  const { smallestPivot, smallestAt } = part.smallestPivot < sum.smallestPivot ? part : sum;
  return {
    negative: sum.negative + part.negative,
    zero: sum.zero + part.zero,
    smallestPivot,
    smallestAt,
    negativeAt: [...sum.negativeAt, ...part.negativeAt].slice(0, named),
    delays: sum.delays + part.delays,
  };
}
