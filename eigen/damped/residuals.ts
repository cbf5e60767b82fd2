/**
 * The residuals r = f − Q(s) V y of points, on the full matrices, and their sizes as pencil/residuals.ts defines them.
 * They are relative to the load f, or for a free vibration to the larger of the elastic and the inertia force.
 */

import {
  addScaled,
  asBlocks,
  type Blocks,
  blockOf,
  blocksFor,
  coefficients,
  combine,
  mapRows,
  multiply,
  SQUARE,
  someOf,
  sumOf,
  unpack,
} from "../blocks/blocks.ts";
import { type Complex, type ComplexVector, minus, modulus, over, plus, real, scaled, times } from "../dense/complex.ts";
import { zeroMatrix } from "../dense/matrix.ts";
import { BLOCK } from "../kernels/layout.ts";
import { release } from "../memory/allocate.ts";
import { sharedFloats } from "../memory/shared.ts";
import { sumResidualRows } from "../pencil/residuals.ts";
import type { DampedBasis } from "./basis.ts";
import { partsOf, type Reduced } from "./reduced.ts";
import { type ModalWeights, multipliers, POINTS, type ReducedPoint, type Speed } from "./system.ts";

export interface DampedFit {
  readonly residual: number;
  readonly scaledResidual: number;
  readonly backwardError: number;
}

/** Up to POINTS points, from the one numbered `first`. The blocks are used again for the next. */
export interface Measured {
  readonly first: number;
  readonly fits: readonly DampedFit[];
  readonly u: Float64Array;
  readonly r: Float64Array;
}

/** Blocks that are formed in one pass over V, which makes that pass bound by arithmetic and not by memory. */
const BLOCKS_PER_PASS = 6;

/** The load, the products with K + S, M, C and G, and the force of the modal terms; then the residual, and a spare. */
const MOST_TERMS = 6;
export const RESIDUAL_BLOCKS = 2 * BLOCKS_PER_PASS + MOST_TERMS + 2;

const ratio = (top: number, bottom: number): number =>
  top === 0 ? 0 : Math.min(Math.sqrt(top / bottom), Number.MAX_VALUE) || Number.MAX_VALUE;

export class DampedResiduals {
  private readonly work: Blocks;
  private readonly terms: Blocks;
  private readonly r: Float64Array;
  private readonly spare: Float64Array;

  /** `load` is a block with the same complex load at every point. */
  constructor(
    private readonly basis: DampedBasis,
    private readonly weights: ModalWeights,
    private readonly load?: Float64Array,
  ) {
    this.work = zeroMatrix(basis.team.kernels, basis.shifted.pencil.size, RESIDUAL_BLOCKS * BLOCK);
    this.terms = someOf(this.work, 2 * BLOCKS_PER_PASS, MOST_TERMS);
    [this.r, this.spare] = [1, 2].map((back) => blockOf(this.work, RESIDUAL_BLOCKS - back));
    if (load) this.terms.data.set(load);
  }

  /** The basis may grow between one block and the next. */
  *measure(reduced: Reduced, points: readonly ReducedPoint[]): Generator<Measured> {
    const { basis, work, weights } = this;
    const { team, shifted } = basis;
    const { massive } = shifted.pencil;
    for (let first = 0; first < points.length; first += BLOCKS_PER_PASS * POINTS) {
      const some = points.slice(first, first + BLOCKS_PER_PASS * POINTS);
      const [u, modal] = [0, BLOCKS_PER_PASS].map((at) => someOf(work, at, blocksFor(2 * some.length)));
      shifted.tally.time("residuals", () => {
        const v = basis.vectors(reduced.size);
        const columns = some.flatMap(({ y }) => [y.re, y.im]);
        const y = coefficients(columns, v.count);
        basis.combine(v, y, u);
        const { length } = weights.damping;
        if (length) combine(team, basis.vectors(length), this.modalCoefficients(reduced, y, some), modal, massive);
      });
      for (let block = 0; block < u.count; block++) {
        const roots = some.slice(block * POINTS, (block + 1) * POINTS).map(({ s }) => s);
        const fits = shifted.tally.time("residuals", () =>
          this.measureBlock(blockOf(u, block), blockOf(modal, block), roots, reduced.speed),
        );
        yield { first: first + block * POINTS, fits, u: blockOf(u, block), r: this.r };
      }
    }
  }

  /** Adds to the basis the corrections for the points of a block that are `wanted`. Its residuals are overwritten. */
  correct({ r }: Measured, wanted: readonly boolean[]): number {
    if (!wanted.includes(true)) return 0;
    const { basis } = this;
    basis.combine(asBlocks(r), multipliers(wanted.map((is) => real(Number(is)))), asBlocks(basis.forces));
    return basis.add(basis.forces);
  }

  close(): void {
    release(this.basis.team.kernels, this.work.data);
  }

  /** What K′ is multiplied by: κ + bs. */
  private elasticFactor(s: Complex): Complex {
    const { lossFactor, rayleigh } = this.basis.damping;
    return plus({ re: 1, im: lossFactor }, scaled(s, rayleigh[1]));
  }

  /** (sW − (κ + bs) Z) V₀ᵀ M V y */
  private modalCoefficients(reduced: Reduced, y: Float64Array, points: readonly ReducedPoint[]): Float64Array {
    const { damping, stiffness } = this.weights;
    const outputs = blocksFor(2 * points.length);
    const [, mass] = partsOf(reduced);
    const stride = blocksFor(damping.length) * SQUARE;
    const h = new Float64Array(outputs * stride);
    const { kernels } = this.basis.team;
    kernels.combine(mass.data, 0, mass.stride, mass.count, y, h, 0, stride, outputs, damping.length, false);
    for (const [point, { s }] of points.entries()) {
      const elastic = this.elasticFactor(s);
      const first = Math.floor(point / POINTS) * stride + 2 * (point % POINTS);
      for (let i = 0, at = first; i < damping.length; i++, at += BLOCK) {
        const weight = minus(scaled(s, damping[i]), scaled(elastic, stiffness[i]));
        ({ re: h[at], im: h[at + 1] } = times(weight, { re: h[at], im: h[at + 1] }));
      }
    }
    return h;
  }

  private measureBlock(u: Float64Array, modal: Float64Array, roots: readonly Complex[], speed: Speed): DampedFit[] {
    const { basis, terms, r, load } = this;
    const { team, shifted, damping } = basis;
    const { stiffness, mass, size, massive } = shifted.pencil;
    const [a] = damping.rayleigh;
    const elastic = (s: Complex): Complex => this.elasticFactor(s);
    const parts = [
      { matrix: stiffness, x: u, factor: elastic },
      { matrix: mass, x: u, factor: (s: Complex) => times(s, plus(s, real(a))) },
      { matrix: damping.viscous?.matrix, x: u, factor: (s: Complex) => s },
      {
        matrix: damping.gyroscopic?.matrix,
        x: u,
        factor: (s: Complex) => scaled(s, speed === "synchronous" ? s.im : speed),
      },
      { matrix: this.weights.damping.length ? mass : undefined, x: modal, factor: () => real(1) },
    ].filter(({ matrix }) => matrix);
    const h = new Float64Array((1 + parts.length) * SQUARE);
    h.set(multipliers(roots.map(() => real(1))));
    for (const [at, { matrix = mass, x, factor }] of parts.entries()) {
      multiply(team, matrix, x, blockOf(terms, at + 1), matrix === mass ? massive : size);
      h.set(multipliers(roots.map((s) => scaled(factor(s), -1))), (at + 1) * SQUARE);
    }
    if (damping.skewStiffness) {
      basis.multiplySkew(damping.skewStiffness.matrix, u, this.spare);
      addScaled(team, blockOf(terms, 1), 1, this.spare, size);
    }
    basis.combine(someOf(terms, 0, 1 + parts.length), h, asBlocks(r));
    if (basis.hard.length) this.findConstraintForces(u, roots.map(elastic));

    const sizesOf = (block: Float64Array, scale = (_: Complex): number => 1) => {
      const levels = roots.flatMap((s) => [modulus(s) ** 2, modulus(s) ** 2]);
      const products = { pencil: shifted.pencil, x: u, kx: block, mx: block, eigenvalues: levels.map(() => 0), levels };
      const sums = sumOf(mapRows(team, sumResidualRows, products, size));
      return roots.map((s, point) => {
        const [plain, balanced, length] = [0, 2, 4].map(
          (sum) => sums[sum * BLOCK + 2 * point] + sums[sum * BLOCK + 2 * point + 1],
        );
        return { plain: plain * scale(s), balanced: balanced * scale(s), length };
      });
    };
    const forces = load
      ? [sizesOf(load)]
      : [sizesOf(blockOf(terms, 1)), sizesOf(blockOf(terms, 2), (s) => modulus(s) ** 4)];
    return sizesOf(r).map(({ plain, balanced, length }, point) => ({
      residual: ratio(plain, Math.max(...forces.map((force) => force[point].plain))),
      scaledResidual: ratio(balanced, Math.max(...forces.map((force) => force[point].balanced))),
      backwardError: ratio(balanced, length),
    }));
  }

  /** V has no hard multipliers. They are those of (K − σM)⁻¹r, and take up the part of r that the constraints carry. */
  private findConstraintForces(u: Float64Array, elastic: readonly Complex[]): void {
    const { basis, r, spare } = this;
    const { team, shifted, hard, forces } = basis;
    const { size, stiffness } = shifted.pencil;
    shifted.solve(r, spare, size);
    forces.fill(0);
    for (const v of hard) forces.set(spare.subarray(v * BLOCK, (v + 1) * BLOCK), v * BLOCK);
    multiply(team, stiffness, forces, spare, size);
    basis.combine(asBlocks(spare), multipliers(elastic.map(() => real(1))), asBlocks(r), true);
    basis.combine(asBlocks(forces), multipliers(elastic.map((factor) => over(real(-1), factor))), asBlocks(u), true);
  }
}

/** The vectors of the points, by variable, in memory of their own. */
export function shapesOf({ team, shifted }: DampedBasis, { fits, u }: Measured): ComplexVector[] {
  const { size } = shifted.pencil;
  const shapes = fits.map(() => ({ re: sharedFloats(size), im: sharedFloats(size) }));
  unpack(
    team,
    asBlocks(u),
    shapes.flatMap(({ re, im }) => [re, im]),
    size,
  );
  return shapes;
}

/** Whether the residuals meet a limit, or are no more than rounding alone makes them. */
export const meetsLimit = (fit: DampedFit, limit: number, rounding: number): boolean =>
  Math.max(fit.residual, fit.scaledResidual) <= limit || fit.backwardError <= rounding;
