/**
 * The interface problem of FETI (Farhat and Roux 1991), by projected conjugate gradients. With f the torn load,
 *
 *     u = A_s⁺ (f − Bᵀλ) + R α,     B u = 0,     Gᵀλ = Rᵀf,     F = B A_s⁺ Bᵀ,     P = I − G (GᵀG)⁻¹ Gᵀ.
 *
 * λ starts as G (GᵀG)⁻¹ Rᵀf and moves along directions in the range of P, so every floating subdomain stays in balance.
 * The residual w = P B A_s⁺ (f − Bᵀλ) is the gap between the subdomains. All are blocks, with a load case in each lane.
 */

import type { Kernels } from "../../kernels/kernels.ts";
import { release } from "../../memory/allocate.ts";
import type { Team } from "../../parallel/team.ts";
import type { RowMatrix } from "../../sparse/matrix.ts";
import { addToLane, type Limits, type LoadCases } from "../cases.ts";
import type { Inverse } from "../inverse.ts";
import type { Aim } from "../krylov/restarts.ts";
import type { Preconditioner, Reorthogonalization } from "../names.ts";
import { laneDot, laneNorm, multiply, newBlock } from "../system.ts";
import { dot, putLane, subtract, takeLane } from "../vectors.ts";
import type { Interface } from "./interface.ts";
import { solveDirichlet, solveNeumann, type Torn } from "./subdomains.ts";

/** The blocks that the iteration holds, with a row for each multiplier and with torn rows. */
export const INTERFACE_BLOCKS = 5;
export const TORN_BLOCKS = 2;

/** A is scaled to 1, and on elastic blocks closing a gap left a residual of under half its size. */
const GAP_PER_RESIDUAL = 2;

/** The gap is computed no better than this share of the first one. What is left then is for the next cycle. */
const LEAST_GAP = 1e-12;

/** A gap that has lost half its digits, and then changes by less than this share in a step, has also met its rounding. */
const LEAST_CHANGE = 1e-3;

/** When the iteration of one lane ends. */
class InterfaceGoal {
  private readonly first: number;
  private last = Infinity;

  constructor(
    private readonly lane: number,
    w: Float64Array,
    private readonly residual: number,
  ) {
    this.first = laneNorm(w, lane);
  }

  isMet(w: Float64Array): boolean {
    const gap = laneNorm(w, this.lane);
    const stands = gap < Math.sqrt(Number.EPSILON) * this.first && Math.abs(gap - this.last) < LEAST_CHANGE * gap;
    this.last = gap;
    return stands || !(gap > Math.max(GAP_PER_RESIDUAL * this.residual, LEAST_GAP * this.first));
  }
}

export interface InterfaceSettings extends Limits {
  readonly preconditioner: Preconditioner;
  readonly reorthogonalization: Reorthogonalization;
  /** How many of the first directions each later one is made conjugate to, besides the one before it. */
  readonly keptDirections: number;
}

/** The directions p of one lane, as plain vectors, each with F p and pᵀF p. */
class Directions {
  private readonly kept: { p: Float64Array; image: Float64Array; curvature: number }[] = [];
  private next?: Float64Array;
  private count = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly lane: number,
    private readonly settings: InterfaceSettings,
  ) {}

  forget(): void {
    this.count = 0;
  }

  /** Moves λ along the directions of the cycles before, so that a new cycle need not find them again. */
  resume(lambda: Float64Array, w: Float64Array): void {
    const { kernels, lane } = this;
    this.count = Math.min(this.count, this.settings.keptDirections);
    const [multipliers, gap] = [lambda, w].map((block) => takeLane(kernels, block, lane));
    for (const { p, image, curvature } of this.kept.slice(0, this.count)) {
      const length = dot(kernels, p, gap) / curvature;
      subtract(kernels, multipliers, -length, p);
      subtract(kernels, gap, length, image);
    }
    putLane(lambda, lane, multipliers);
    putLane(w, lane, gap);
    release(kernels, multipliers, gap);
  }

  /** Makes the lane of the block conjugate to the directions. */
  conjugate(block: Float64Array): void {
    const { kernels, lane } = this;
    const { reorthogonalization } = this.settings;
    const z = takeLane(kernels, block, lane, this.next);
    this.next = z;
    const source = reorthogonalization === "classical" ? z.slice() : z;
    for (let pass = reorthogonalization === "iterated" ? 2 : 1; pass > 0; pass--) {
      for (const { p, image, curvature } of this.kept.slice(0, this.count))
        subtract(kernels, z, dot(kernels, image, source) / curvature, p);
    }
    putLane(block, lane, z);
  }

  add(p: Float64Array, image: Float64Array, curvature: number): void {
    const { kernels, lane, kept } = this;
    const at = Math.min(this.count, this.settings.keptDirections);
    kept[at] = {
      p: takeLane(kernels, p, lane, kept[at]?.p),
      image: takeLane(kernels, image, lane, kept[at]?.image),
      curvature,
    };
    this.count = at + 1;
  }
}

export class InterfaceProblem {
  private readonly directions: Directions[] = [];
  /** With a row for each multiplier. */
  private readonly lambda: Float64Array;
  private readonly w: Float64Array;
  private readonly p: Float64Array;
  private readonly image: Float64Array;
  private readonly closed: Float64Array;
  /** Torn. */
  private readonly u: Float64Array;
  private readonly forces: Float64Array;
  /** With a row for each null vector. */
  private readonly imbalance: Float64Array;
  private readonly alpha: Float64Array;

  /** `coarse` is (GᵀG)⁻¹, and absent where no subdomain floats. */
  constructor(
    private readonly team: Team,
    private readonly torn: Torn,
    private readonly joints: Interface,
    private readonly coarse: Inverse | undefined,
    private readonly settings: InterfaceSettings,
  ) {
    const blocks = (count: number, size: number) => Array.from({ length: count }, () => newBlock({ team, size }));
    [this.lambda, this.w, this.p, this.image, this.closed] = blocks(INTERFACE_BLOCKS, joints.jump.direct.rows);
    [this.u, this.forces] = blocks(TORN_BLOCKS, joints.jump.direct.columns);
    [this.imbalance, this.alpha] = blocks(2, joints.nullJump.direct.columns);
  }

  /** The motion of the floating subdomains alone under the load b, with unit springs between them. */
  solveCoarse(b: Float64Array, x: Float64Array): void {
    this.balance(b);
    this.apply(this.joints.nullSpace.direct, this.alpha, this.u);
    this.apply(this.joints.mean.direct, this.u, x);
  }

  /** One cycle: adds to y the displacements under the load r, which is destroyed. */
  correct({ r, y }: LoadCases, aims: readonly Aim[]): void {
    const { joints, lambda, w, u, forces } = this;
    this.balance(r);
    this.apply(joints.nullJump.direct, this.alpha, lambda);
    this.displace(r);
    const goals: InterfaceGoal[] = [];
    for (const { lane, reduction } of aims) goals[lane] = new InterfaceGoal(lane, w, reduction * laneNorm(r, lane));
    this.iterate(aims, goals);
    this.displace(r);
    this.apply(joints.nullSpace.direct, this.alpha, forces);
    for (let at = 0; at < u.length; at++) u[at] -= forces[at];
    this.apply(joints.mean.direct, u, r);
    for (const { lane } of aims) addToLane(y, 1, r, lane);
  }

  private iterate(aims: readonly Aim[], goals: readonly InterfaceGoal[]): void {
    const { team, torn, joints, settings, directions, lambda, w, p, image, u } = this;
    for (const { lane, effort } of aims) {
      directions[lane] ??= new Directions(team.kernels, lane, settings);
      if (effort.iterations === 0) directions[lane].forget();
      else directions[lane].resume(lambda, w);
    }
    this.project(w);
    const isOpen = ({ lane, effort }: Aim): boolean =>
      !goals[lane].isMet(w) && effort.iterations < settings.maxIterations;
    for (let live = aims.filter(isOpen); live.length > 0; live = live.filter(isOpen)) {
      this.precondition();
      this.project(p);
      for (const { lane } of live) directions[lane].conjugate(p);
      this.apply(joints.jump.adjoint, p, u);
      team.map(solveNeumann, { torn, x: u }, torn.subdomains.length);
      this.apply(joints.jump.direct, u, image);
      live = live.filter(({ lane, effort }) => {
        const curvature = laneDot(p, image, lane);
        const descent = laneDot(p, w, lane);
        // Both are positive until rounding has used up the directions.
        if (!(curvature > 0 && descent > 0)) return false;
        addToLane(lambda, descent / curvature, p, lane);
        addToLane(w, -descent / curvature, image, lane);
        directions[lane].add(p, image, curvature);
        effort.iterations++;
        return true;
      });
      this.project(w);
    }
  }

  /** α = (GᵀG)⁻¹ Rᵀf for the load b. */
  private balance(b: Float64Array): void {
    this.apply(this.joints.mean.adjoint, b, this.u);
    this.apply(this.joints.nullSpace.adjoint, this.u, this.imbalance);
    this.coarse?.solve(this.imbalance, this.alpha);
  }

  /** u = A_s⁺ (f − Bᵀλ) for the load b, with its gap w and the α for which that is B (u − R α). */
  private displace(b: Float64Array): void {
    const { team, torn, joints, u, forces } = this;
    this.apply(joints.mean.adjoint, b, u);
    this.apply(joints.jump.adjoint, this.lambda, forces);
    for (let at = 0; at < u.length; at++) u[at] -= forces[at];
    team.map(solveNeumann, { torn, x: u }, torn.subdomains.length);
    this.apply(joints.jump.direct, u, this.w);
    this.project(this.w);
  }

  /** p = B_D S B_Dᵀ w, with S the subdomains' stiffness on the interface. */
  private precondition(): void {
    const { team, torn, joints, w, p, u, forces } = this;
    if (this.settings.preconditioner === "none") {
      p.set(w);
      return;
    }
    this.apply(joints.scaledJump.adjoint, w, u);
    team.map(solveDirichlet, { torn, x: u, forces }, torn.subdomains.length);
    this.apply(joints.scaledJump.direct, forces, p);
  }

  /** x = P x, which leaves α = (GᵀG)⁻¹ Gᵀ x. */
  private project(x: Float64Array): void {
    const { joints, coarse, imbalance, alpha, closed } = this;
    if (!coarse) return;
    this.apply(joints.nullJump.adjoint, x, imbalance);
    coarse.solve(imbalance, alpha);
    this.apply(joints.nullJump.direct, alpha, closed);
    for (let at = 0; at < x.length; at++) x[at] -= closed[at];
  }

  private apply(matrix: RowMatrix, x: Float64Array, y: Float64Array): void {
    if (matrix.values.length > 0) multiply({ team: this.team, matrix }, x, y);
    else y.fill(0);
  }
}
