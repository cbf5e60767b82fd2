/**
 * Factorizes K − σM for one team, and turns inertia into Sturm counts. By Sylvester's law the negative pivots number
 * the eigenvalues between the origin and σ, plus an offset that multipliers add at every shift.
 */

import { addScaled, multiply } from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";
import { allocate, release, type Workspace } from "../memory/allocate.ts";
import { sharedFloats } from "../memory/shared.ts";
import type { Analysis } from "../multifrontal/analysis.ts";
import { type Factor, Factorizer } from "../multifrontal/factorize.ts";
import type { Term } from "../multifrontal/front.ts";
import type { Inertia } from "../multifrontal/inertia.ts";
import type { Storage } from "../multifrontal/store.ts";
import type { Team } from "../parallel/team.ts";
import { pairBlocks } from "../sparse/double-multipliers.ts";
import { massAllowance, type Pencil, scaleAt } from "../sparse/pencil.ts";
import { diagonalMatrix } from "../sparse/renumber.ts";
import type { KeptFactor } from "./kept-factor.ts";
import { Tally } from "./tally.ts";

export interface Problem {
  readonly analysis: Analysis;
  readonly pencil: Pencil;
}

/** `below` eigenvalues lie between the origin and `shift`. */
export interface Checkpoint {
  readonly shift: number;
  readonly below: number;
}

interface Refinement {
  readonly steps: number;
  /** The leading rows that a step corrects. More than one step needs all. */
  readonly rows: number;
  /** Sees the residual, with its sign reversed, before each step. */
  isDone?(residual: Float64Array, step: number): boolean;
}

/** No finite eigenvalue that double precision resolves lies this far past the largest Kᵢᵢ / Mᵢᵢ. */
const LARGEST_SHIFT_RATIO = 1e12;
const FARTHEST_SHIFT = 1e250;

/**
 * A shift that is exactly an eigenvalue moves by this share of itself. Each further try goes a hundred times as far,
 * and far enough to change a typical diagonal.
 */
const FIRST_NUDGE = 1e-12;
const MOST_NUDGES = 6;

export class ShiftedPencil {
  readonly tally = new Tally();
  readonly pencil: Pencil;
  readonly largestShift: number;
  offset = 0;
  hasIndefiniteMass = false;
  /** The largest of the smallest pivots of the counts so far. A mechanism would keep it near zero. */
  bestPivot = 0;
  /** The factor in use. */
  current?: { readonly shift: number; readonly factor: Factor };
  /** Whether every solve is followed by one step of iterative refinement. */
  refining = false;
  /** Vectors near the lowest modes, such as those of a slightly different model, with which an iteration starts. */
  startVectors: readonly Float64Array[] = [];
  /** Whether no iteration will follow, so that the origin's factor need not be kept. */
  onlyCounts = false;
  /** Whether the factor outlives this pencil, so that `rest` must leave it. */
  keepsFactor = false;
  readonly scale: Float64Array;
  private readonly countScale: Float64Array;
  private readonly factorizer: Factorizer;
  private refinement?: Float64Array[];

  constructor(
    readonly team: Team,
    readonly problem: Problem,
    readonly storage: Storage,
    readonly workspace: Workspace,
  ) {
    const { analysis, pencil } = problem;
    for (const shared of [analysis, pencil.stiffness, pencil.mass, pencil]) team.keep(shared);
    this.pencil = pencil;
    this.largestShift = Math.min(FARTHEST_SHIFT, pencil.largestRatio * LARGEST_SHIFT_RATIO);
    this.factorizer = new Factorizer(team, analysis, storage, workspace);
    this.scale = sharedFloats(pencil.size);
    this.countScale = sharedFloats(pencil.size);
  }

  /** Goes on with the factor of an earlier job, whose workspace this pencil was made with. */
  takeOver(kept: KeptFactor): void {
    this.factorizer.takeOver(kept);
    if (!kept.plan || !kept.of) return;
    this.scale.set(kept.of.scale);
    this.current = { shift: kept.of.shift, factor: this.factorizer.use(kept.plan, kept.of.inertia) };
  }

  handOver(): KeptFactor {
    const { current, scale } = this;
    this.current = undefined;
    const of = current && { shift: current.shift, inertia: current.factor.inertia, scale };
    return { ...this.factorizer.handOver(), workspace: this.workspace.handOver(), of };
  }

  expectFactor(): void {
    if (!this.current && !this.onlyCounts) this.factorizer.expectFactor();
  }

  /** With `keep`, the factor becomes the one in use. At the largest shift, mass within the rounding of M counts as none. */
  inertiaAt(shift: number, keep: boolean): Inertia {
    const { pencil, factorizer, current } = this;
    if (current?.shift === shift && Math.abs(shift) < this.largestShift) return current.factor.inertia;
    const terms: Term[] = [
      { matrix: pencil.stiffness, weight: 1 },
      { matrix: pencil.mass, weight: -shift },
    ];
    if (Math.abs(shift) >= this.largestShift)
      terms.push({ matrix: diagonalMatrix(massAllowance(pencil, this.hasIndefiniteMass)), weight: Math.abs(shift) });
    this.tally.factorizations++;
    return this.tally.time(keep ? "factorize" : "count", () => {
      const scale = scaleAt(pencil, shift, keep ? this.scale : this.countScale);
      if (pencil.doubleMultipliers.length)
        terms.push({ matrix: pairBlocks(pencil.doubleMultipliers, scale), weight: 1 });
      if (keep) this.current = { shift, factor: factorizer.factor(terms, scale) };
      return keep && this.current ? this.current.factor.inertia : factorizer.count(terms, scale);
    });
  }

  /** The count at a shift, which moves in the direction `away` if it is exactly an eigenvalue. */
  checkpoint(shift: number, keep: boolean, away: 1 | -1 = 1): Checkpoint {
    for (let tries = 0, nudge = 0; ; tries++) {
      const moved = shift + away * nudge;
      nudge = tries
        ? Math.max(100 * nudge, Number.EPSILON * this.pencil.typicalEigenvalue)
        : FIRST_NUDGE * Math.abs(shift);
      const { negative, zero, smallestPivot } = this.inertiaAt(moved, keep);
      if (!zero) this.bestPivot = Math.max(this.bestPivot, smallestPivot);
      if (zero === 0 || tries === MOST_NUDGES || moved >= this.largestShift)
        return { shift: moved, below: negative - this.offset };
    }
  }

  /** The count of all finite modes. It leaves the factor in use as it is. */
  countAll(): Checkpoint {
    return this.checkpoint(this.largestShift, false);
  }

  /** The first `rows` rows of x = (K − σM)⁻¹ b. */
  solve(b: Float64Array, x: Float64Array, rows: number): void {
    if (!this.refining || !this.current) {
      this.substitute(b, x, rows);
      return;
    }
    const [, , solution] = this.refinementBlocks();
    this.solveRefined(this.current.shift, b, solution, { steps: 1, rows });
    x.set(solution.subarray(0, rows * BLOCK));
  }

  /**
   * Solves (K − shift · M) x = b for two different blocks, by iterative refinement with the factor in use, which may be
   * that of another shift.
   */
  solveRefined(shift: number, b: Float64Array, x: Float64Array, { steps, rows, isDone }: Refinement): void {
    const { team, pencil } = this;
    const [residual, inertial] = this.refinementBlocks();
    this.substitute(b, x, pencil.size);
    for (let step = 0; step < steps; step++) {
      multiply(team, pencil.stiffness, x, residual, pencil.size);
      if (shift) {
        multiply(team, pencil.mass, x, inertial, pencil.massive);
        addScaled(team, residual, -shift, inertial, pencil.massive);
      }
      addScaled(team, residual, -1, b, pencil.size);
      if (isDone?.(residual, step)) return;
      this.substitute(residual, residual, rows);
      addScaled(team, x, -1, residual, rows);
    }
  }

  /** Gives back the memory of the factor and the workspace. */
  rest(): void {
    if (this.keepsFactor) return;
    this.current = undefined;
    this.factorizer.dropFactor();
    this.factorizer.rest();
  }

  close(): void {
    this.workspace.rest();
    this.factorizer.close();
    release(this.team.kernels, ...(this.refinement ?? []));
  }

  private refinementBlocks(): Float64Array[] {
    this.refinement ??= [0, 1, 2].map(() => allocate(this.team.kernels, this.pencil.size * BLOCK));
    return this.refinement;
  }

  private substitute(b: Float64Array, x: Float64Array, rows: number): void {
    const { current, tally } = this;
    if (!current) throw new Error("no factor is in use");
    tally.solves++;
    tally.time("solve", () => current.factor.solve(b, x, rows));
  }
}
