/**
 * One run of a method at the shift in use, and the acceptance of its vectors as modes. A vector is accepted on its
 * true residual alone. Where it needs it, it is first *purified*: x ← Op x fills in the rows without mass and removes
 * what M does not see, and orthonormalizing again removes what Op has magnified, where that shows.
 */

import { blocksFor, strideFor, unpack } from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";
import { Basis } from "../methods/basis.ts";
import { type CarriedRelation, changeShift, type Unconverged } from "../methods/change-shift.ts";
import type { Goal, RitzOutcome } from "../methods/method.ts";
import { METHOD_BY_NAME, type MethodName } from "../methods/methods.ts";
import { type Fit, meets, Residuals, ROUNDING_BACKWARD_ERROR } from "../pencil/residuals.ts";
import type { ShiftedPencil } from "../pencil/shifted-pencil.ts";
import type { Pencil } from "../sparse/pencil.ts";
import type { Origin } from "./origin.ts";
import { STRETCH } from "./placement.ts";
import { shiftInvert } from "./shift-invert.ts";
import { type Uncertainty, uncertaintiesOf } from "./uncertainty.ts";
import { VectorPool } from "./vector-pool.ts";

export interface Settings {
  readonly method: MethodName;
  /** Modes to seek at one shift. */
  readonly modesPerShift: number;
  readonly tolerance: number;
  readonly residualLimit: number;
  readonly subspaceSize?: number;
  readonly subspaceFactor?: number;
  readonly iterations?: number;
  /** Whether to save memory by a smaller subspace that restarts more often, unless its size is given. */
  readonly restartsEarly?: boolean;
}

export interface Eigenpair extends Uncertainty {
  readonly fit: Fit;
  /** Numbered by variable, of unit length in the inner product of the iteration. */
  readonly vector: Float64Array;
}

export interface IterationResult extends Omit<RitzOutcome, "converged" | "unconverged"> {
  readonly accepted: readonly Eigenpair[];
  readonly rejected: number;
}

/**
 * The method's estimate of a residual is in another norm than the true one, which may be this much larger. More would
 * show: two modes from different shifts are orthogonal only to their residuals over their relative distance.
 */
const ESTIMATE_MARGIN = 2;

/** No method gets a residual below this; vectors are then accepted at the level of rounding. */
const TIGHTEST_TOLERANCE = 1e-14;

/** After this many runs with only rejected vectors, the residual limit is enough. */
const RUNS_AT_TOLERANCE = 3;

/** After this many, a residual of 1 is accepted, and verification reports it. */
const RUNS_AT_LIMIT = 8;

/** A vector this close to rounding level is not worth a purification. */
const PURE_BACKWARD_ERROR = 4e-15;

const roundingOf = (fit: Fit): number => Math.max(fit.backwardError, fit.unscaledBackwardError);

export const isPure = (fit: Fit): boolean => roundingOf(fit) <= PURE_BACKWARD_ERROR;

/** In a large model a solve leaves more than that. A purification that cannot gain this factor is not worth it either. */
const LEAST_GAIN_OF_PURIFYING = 3;

/** The residual that the method aims at, and the one up to which a vector is accepted. */
export function tolerancesFor(settings: Settings, strict: boolean, rejections: number) {
  const tolerance = strict ? Math.min(TIGHTEST_TOLERANCE, settings.tolerance) : settings.tolerance;
  const relaxed = rejections < RUNS_AT_LIMIT ? settings.residualLimit : 1;
  return { tolerance, limit: rejections < RUNS_AT_TOLERANCE ? ESTIMATE_MARGIN * tolerance : relaxed };
}

/** Errors of a carried relation or of a plain purification show once they exceed this share of the tolerance. */
const DRIFT_SHARE = 0.25;

/** They grow about threefold at each shift, so from this share the next run's vectors still stay within ESTIMATE_MARGIN. */
const MOST_DRIFT_TO_CARRY = 0.5;

/** Whether a pair's residual is larger than the convergence test promised. */
function hasDrifted(fit: Fit, { shift, tolerance }: Goal, share = DRIFT_SHARE): boolean {
  const promised = ESTIMATE_MARGIN * Math.min(1, Math.abs(1 - shift / fit.eigenvalue));
  return !meets(fit, Math.max(share, promised) * tolerance, PURE_BACKWARD_ERROR);
}

/** Eigenvalues count as close within this share of their size, or within this many times their round-off. */
const CLOSE_SHARE = 1e-4;
const CLOSE_ROUNDOFFS = 1e4;

/** The errors of a solve mix modes. Between close ones, no residual shows that. */
function isCloseToAny({ eigenvalue, diagonalStiffness, mass }: Fit, others: readonly number[]): boolean {
  const roundoff = Number.EPSILON * Math.abs(diagonalStiffness / mass);
  const reach = CLOSE_SHARE * Math.abs(eigenvalue) + CLOSE_ROUNDOFFS * roundoff;
  return others.some((other) => Math.abs(other - eigenvalue) <= reach);
}

/** Measured: thick restarts in this subspace take at most a fifth more solves than a run with no restart. */
const smallSubspaceFor = (modes: number): number => Math.ceil(1.5 * modes) + 4 * BLOCK;

/** Each restart there adds about this many times fewer vectors. */
const SMALL_SUBSPACE_RESTARTS = 4;

const iterationsFor = ({ method, iterations, restartsEarly }: Settings): number =>
  iterations ?? METHOD_BY_NAME[method].iterations * (restartsEarly ? SMALL_SUBSPACE_RESTARTS : 1);

function subspaceFor(settings: Settings, modes: number): number {
  const method = METHOD_BY_NAME[settings.method];
  const asked = settings.subspaceSize ?? (settings.subspaceFactor && Math.ceil(settings.subspaceFactor * modes));
  const own = Math.min(method.subspaceFor(modes), settings.restartsEarly ? smallSubspaceFor(modes) : Infinity);
  return Math.max(method.leastSubspace, asked || own);
}

/** A subspace that the user has sized may have no room for what a run leaves to the next. */
export const carries = ({ method, subspaceSize, subspaceFactor }: Settings): boolean =>
  METHOD_BY_NAME[method].carries && !subspaceSize && !subspaceFactor;

/** Leaving more vectors for the next shift saves fewer solves than they cost to orthogonalize against. */
const CARRIED_PER_MODE = 1.2;

export const carriedVectors = ({ modesPerShift }: Settings, modesLeft: number): number =>
  Math.ceil(Math.min(CARRIED_PER_MODE * modesPerShift, 2 * (modesLeft + BLOCK)));

/** The length of the largest basis that seeking this many modes takes, with the modes that are locked beside it. */
export function basisLength(settings: Settings, modes: number, { size, massive }: Pencil): number {
  const sought = Math.min(modes, Math.ceil(STRETCH * settings.modesPerShift));
  const locked = modes > sought ? settings.modesPerShift / 2 : 0;
  const blocks = METHOD_BY_NAME[settings.method].blocksFor(Math.min(subspaceFor(settings, sought), massive));
  return (blocks + blocksFor(locked)) * strideFor(size);
}

export class Iteration {
  readonly residuals: Residuals;
  readonly pool: VectorPool;
  private readonly basis: Basis;
  private readonly alwaysPurify: boolean;
  /** Whether this run's purified vectors have so far been good without being made orthogonal to the others again. */
  private isPlainPurification = false;
  /** Up to this backward error, purifying has been seen to gain too little in this run. */
  private stubbornError = 0;
  /** What the last run left in the workspace, and the modes that it is orthogonal to. */
  private left?: { readonly unconverged: Unconverged; readonly orthogonalTo: ReadonlySet<Eigenpair> };

  constructor(
    private readonly shifted: ShiftedPencil,
    origin: Origin,
    private readonly settings: Settings,
  ) {
    const operator = shiftInvert(shifted, origin);
    this.basis = new Basis(shifted.team, operator, shifted.workspace);
    this.residuals = new Residuals(shifted.team, shifted.pencil);
    this.pool = new VectorPool(shifted.team, operator.size);
    // The mode of a mass without any spring has an eigenvalue made of nothing but its vector's rounding errors.
    const { start } = shifted.pencil.stiffness;
    let hasLooseMass = false;
    for (let v = 0; v < operator.size; v++) hasLooseMass ||= start[v] === start[v + 1];
    this.alwaysPurify = operator.rows < operator.size || hasLooseMass;
  }

  get mayCarry(): boolean {
    return carries(this.settings) && !this.shifted.workspace.lowMemory;
  }

  get isCarrying(): boolean {
    return this.left !== undefined && this.shifted.workspace.held > 0;
  }

  /** `limit` is the residual up to which a vector is accepted. With `mayResume`, the run may go on from the last one. */
  run(aim: Omit<Goal, "locked">, locked: readonly Eigenpair[], limit: number, mayResume: boolean): IterationResult {
    const goal = { ...aim, locked: locked.map((pair) => pair.fit.eigenvalue) };
    const { basis, settings } = this;
    const { tally } = this.shifted;
    const method = METHOD_BY_NAME[settings.method];
    const { size, rows } = basis.operator;
    const carried = mayResume ? tally.time("orthogonalize", () => this.carriedTo(goal.shift, locked)) : undefined;
    // A carried basis needs fewer vectors per mode, so the usual subspace is enough for any number of modes.
    const sought = Math.min(goal.below + goal.above, carried ? Math.ceil(STRETCH * settings.modesPerShift) : Infinity);
    const least = (carried?.mixture.length ?? 0) + method.leastSubspace;
    const subspace = Math.max(least, Math.min(subspaceFor(settings, sought), rows + method.leastSubspace));
    const lockedVectors = locked.map((pair) => pair.vector);
    const { converged, unconverged, ...outcome } = tally.time("orthogonalize", () => {
      basis.reset(lockedVectors, method.blocksFor(subspace), carried?.mixture);
      return method.run(basis, goal, subspace, iterationsFor(settings), carried);
    });
    const accepted: Eigenpair[] = [];
    this.isPlainPurification = this.alwaysPurify && mayResume && !outcome.dominated;
    this.stubbornError = 0;
    const estimates = [...outcome.estimates];
    const allowed = (fit: Fit): boolean => fit.eigenvalue > goal.floor && fit.eigenvalue < goal.ceiling;
    tally.time("accept", () => {
      if (!goal.carry && this.mayCarry) basis.releaseFrom(blocksFor(converged));
      const unused = this.pool.take(converged);
      for (let block = 0; block < blocksFor(converged); block++) {
        const earlier = [...goal.locked, ...accepted.map(({ fit }) => fit.eigenvalue)];
        const fits = this.purifyAndMeasure(
          block,
          Math.min(BLOCK, converged - block * BLOCK),
          goal,
          earlier,
          !mayResume,
        );
        const vectors = fits.map((fit) => (allowed(fit) && meets(fit, limit) ? unused.pop() : undefined));
        unpack(basis.team, basis.blocks(block, 1), vectors, size);
        const uncertainties = tally.time("uncertainty", () =>
          uncertaintiesOf(basis.team, this.shifted.pencil, basis.block(block), fits),
        );
        vectors.forEach((vector, j) => {
          if (vector) accepted.push({ fit: fits[j], vector, ...uncertainties[j] });
          else if (allowed(fits[j])) estimates.push(fits[j].eigenvalue);
        });
        const refused = [...vectors.keys()].filter((j) => !vectors[j]);
        basis.clear(block, refused, size);
      }
      this.pool.recycle(unused);
    });
    const rejected = converged - accepted.length;
    const isSound = !rejected && !accepted.some(({ fit }) => hasDrifted(fit, goal, MOST_DRIFT_TO_CARRY));
    this.left = unconverged && isSound ? { unconverged, orthogonalTo: new Set([...locked, ...accepted]) } : undefined;
    if (this.left) basis.hold(blocksFor(converged), blocksFor(this.left.unconverged.theta.length) + 1);
    return { ...outcome, estimates: estimates.sort((a, b) => a - b), accepted, rejected };
  }

  /** The last run's relation lacks the modes under its range, and so serves only a higher shift. */
  private carriedTo(shift: number, locked: readonly Eigenpair[]): CarriedRelation | undefined {
    if (!this.left || !this.isCarrying) return undefined;
    const { unconverged, orthogonalTo } = this.left;
    const serves = shift > unconverged.shift && locked.every((pair) => orthogonalTo.has(pair));
    return serves ? changeShift(unconverged, shift) : undefined;
  }

  /** Purifies a block unless it is good as it is, and then with refined solves if plain ones leave it short. */
  private purifyAndMeasure(
    index: number,
    count: number,
    goal: Goal,
    earlier: readonly number[],
    isRepair: boolean,
  ): Fit[] {
    const { basis, residuals, shifted } = this;
    const { tolerance } = goal;
    const block = basis.block(index);
    let before = Infinity;
    if (!this.alwaysPurify) {
      const fits = residuals.measure(block, count);
      before = Math.max(...fits.map(roundingOf));
      const isGood = (fit: Fit): boolean =>
        meets(fit, ESTIMATE_MARGIN * tolerance, -1) || isPure(fit) || roundingOf(fit) <= this.stubbornError;
      if (fits.every(isGood)) return fits;
    }
    const purify = (): Fit[] => {
      basis.operator.apply(block, undefined, block, basis.operator.size);
      if (this.isPlainPurification && !shifted.refining && basis.normalize(index)) {
        const fits = residuals.measure(block, count);
        this.isPlainPurification = !fits.some((fit) => hasDrifted(fit, goal));
        if (this.isPlainPurification && !fits.some((fit) => isCloseToAny(fit, earlier))) return fits;
      } else this.isPlainPurification = false;
      basis.orthonormalize(index, basis.operator.size);
      return residuals.measure(block, count);
    };
    const fits = purify();
    const hopeless = LEAST_GAIN_OF_PURIFYING * Math.max(...fits.map(roundingOf));
    if (!isRepair && before < hopeless && hopeless <= ROUNDING_BACKWARD_ERROR) this.stubbornError = hopeless;
    if (shifted.refining || fits.every((fit) => meets(fit, ESTIMATE_MARGIN * tolerance))) return fits;
    shifted.refining = true;
    const refined = purify();
    shifted.refining = false;
    return refined;
  }
}
