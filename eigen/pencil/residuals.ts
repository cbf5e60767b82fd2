/**
 * How well a block of vectors solves K x = λ M x, measured on the matrices themselves. With r = Kx − λMx and the
 * size of each equation dᵢ = |Kᵢᵢ| + |λ| |Mᵢᵢ|:
 *
 *     residual = ‖r‖ / ‖Kx‖      scaled residual = ‖r / √d‖ / ‖Kx / √d‖      backward error = ‖r / √d‖ / ‖√d x‖
 *
 * The last two do not depend on the units of the equations. Stiff links round xᵀKx by ε of their own terms, and so blur
 * λ for the soft rest of the model; where that shows, the backward error takes Σ |Kᵢᵢ| xᵢ² / xᵀMx in d for |λ|.
 */

import {
  type Blocks,
  blockOf,
  blocksFor,
  copyBlocks,
  dots,
  mapRows,
  multiply,
  type RowShares,
  someOf,
  sumOf,
} from "../blocks/blocks.ts";
import { addSparse, product, zeroMatrix } from "../dense/matrix.ts";
import { BLOCK, RESIDUAL_SUMS } from "../kernels/layout.ts";
import { allocate } from "../memory/allocate.ts";
import { share, type Task, type Team } from "../parallel/team.ts";
import type { Pencil } from "../sparse/pencil.ts";

export interface Fit {
  readonly eigenvalue: number;
  readonly residual: number;
  readonly scaledResidual: number;
  readonly backwardError: number;
  /** ‖r‖ / ‖d x‖, which also sees errors on rows that a penalty makes huge. */
  readonly unscaledBackwardError: number;
  /** xᵀKx and xᵀMx. */
  readonly stiffness: number;
  readonly mass: number;
  /** Σ |Kᵢᵢ| xᵢ² and |λ| Σ |Mᵢᵢ| xᵢ²: the size of the terms that cancel in xᵀKx and in λ xᵀMx. */
  readonly diagonalStiffness: number;
  readonly diagonalInertia: number;
}

/** A stable solve leaves a backward error of a few ε; pivoting and a cluster's rotation may cost two digits more. */
export const ROUNDING_BACKWARD_ERROR = 1e-13;

/** Whether the residuals meet a limit, or are no more than rounding alone makes them. */
export function meets(fit: Fit, limit: number, rounding = ROUNDING_BACKWARD_ERROR): boolean {
  return fit.mass > 0 && (Math.max(fit.residual, fit.scaledResidual) <= limit || fit.backwardError <= rounding);
}

/** Vectors this good need no second look. */
const GOOD_RESIDUAL = 1e-7;

interface ResidualProducts {
  readonly pencil: Pencil;
  readonly x: Float64Array;
  readonly kx: Float64Array;
  readonly mx: Float64Array;
  readonly eigenvalues: readonly number[];
  /** What stands for |λ| in d. */
  readonly levels: readonly number[];
}

const perVector = (values: readonly number[]): Float64Array => new Float64Array(BLOCK).map((_, j) => values[j] ?? 1);

export const sumResidualRows: Task<ResidualProducts & RowShares, Float64Array> = {
  module: import.meta.url,
  name: "sumResidualRows",
  run({ pencil: { stiffnessSize, massSize }, x, kx, mx, eigenvalues, levels, rows, parts }, part, { kernels }) {
    const sums = new Float64Array(RESIDUAL_SUMS * BLOCK);
    const [from, to] = share(rows, part, parts);
    kernels.sumResiduals(x, kx, mx, stiffnessSize, massSize, from, to, perVector(eigenvalues), perVector(levels), sums);
    return sums;
  },
};

const sumsOfVector = (sums: Float64Array, j: number): Float64Array => sums.filter((_, at) => at % BLOCK === j);

const rootOfRatio = (top: number, bottom: number): number =>
  top === 0 ? 0 : Math.min(Math.sqrt(top / bottom), Number.MAX_VALUE);

/** A matrix with more than this share of its entries is multiplied faster as a dense one. */
const DENSE_SHARE = 0.3;

/** Blocks that are multiplied in one pass over a dense matrix. */
const BLOCKS_PER_PASS = 8;

export class Residuals {
  /** M times the block last measured. */
  mx: Float64Array;
  private kx: Float64Array;
  private dense?: { readonly matrix: Blocks; readonly products: Blocks }[];
  /** The blocks of a pass, with rows of zeros to match the whole blocks of a dense matrix. */
  private padded?: Blocks;

  constructor(
    private readonly team: Team,
    private readonly pencil: Pencil,
  ) {
    [this.kx, this.mx] = [0, 1].map(() => allocate(team.kernels, pencil.size * BLOCK));
  }

  /** Makes dense copies of K and M for `measureEach`, if that pays where nearly all modes are to be measured. */
  expectAllModes(): void {
    const { team, pencil } = this;
    const { size, stiffness, mass } = pencil;
    if (stiffness.values.length + mass.values.length < 2 * DENSE_SHARE * size * size) return;
    this.dense ??= [stiffness, mass].map((sparse) => {
      const matrix = zeroMatrix(team.kernels, size, size);
      addSparse(team, matrix, 1, sparse);
      return { matrix, products: zeroMatrix(team.kernels, size, BLOCKS_PER_PASS * BLOCK) };
    });
  }

  /** What `measure` gives for each block of x in turn, of `count` vectors in all. */
  *measureEach(x: Blocks, count: number, claimed?: readonly number[]): Generator<Fit[]> {
    const { dense } = this;
    for (let block = 0; block < blocksFor(count); block++) {
      const first = block * BLOCK;
      const inPass = block % BLOCKS_PER_PASS;
      const own = [blockOf(x, block), Math.min(BLOCK, count - first), claimed?.slice(first, first + BLOCK)] as const;
      if (dense && !inPass) this.multiplyDense(someOf(x, block, Math.min(BLOCKS_PER_PASS, blocksFor(count) - block)));
      if (dense) [this.kx, this.mx] = dense.map(({ products }) => blockOf(products, inPass));
      yield dense ? this.fitsOf(...own) : this.measure(...own);
    }
  }

  /** The first `count` vectors of x, against the given eigenvalues or else their Rayleigh quotients. */
  measure(x: Float64Array, count: number, claimed?: readonly number[]): Fit[] {
    const { team, pencil, kx, mx } = this;
    multiply(team, pencil.stiffness, x, kx, pencil.size);
    multiply(team, pencil.mass, x, mx, pencil.massive);
    return this.fitsOf(x, count, claimed);
  }

  private multiplyDense(x: Blocks): void {
    const { team, pencil, dense = [] } = this;
    this.padded ??= zeroMatrix(team.kernels, pencil.size + BLOCK, BLOCKS_PER_PASS * BLOCK);
    const { padded } = this;
    copyBlocks(team, x, padded, pencil.size);
    for (const { matrix, products } of dense)
      product(team, { a: matrix, b: padded, c: someOf(products, 0, x.count), rows: pencil.size });
  }

  private fitsOf(x: Float64Array, count: number, claimed?: readonly number[]): Fit[] {
    const { team, pencil, kx, mx } = this;
    const stiffness = dots(team, x, kx, pencil.size);
    const mass = dots(team, x, mx, pencil.massive);
    const eigenvalues = claimed ?? Array.from({ length: count }, (_, j) => stiffness[j] / mass[j]);
    const sumAt = (levels: number[]): Float64Array =>
      sumOf(mapRows(team, sumResidualRows, { pencil, x, kx, mx, eigenvalues, levels }, pencil.size));
    const sums = sumAt(eigenvalues.map(Math.abs));
    const fits = eigenvalues.map((eigenvalue, j) => {
      const [error, force, scaledError, scaledForce, length, load, diagonalStiffness] = sumsOfVector(sums, j);
      return {
        eigenvalue,
        residual: rootOfRatio(error, force),
        scaledResidual: rootOfRatio(scaledError, scaledForce),
        backwardError: rootOfRatio(scaledError, length),
        unscaledBackwardError: rootOfRatio(error, load),
        stiffness: stiffness[j],
        mass: mass[j],
        diagonalStiffness,
        diagonalInertia: Math.max(0, length - diagonalStiffness),
      };
    });
    if (fits.every((fit) => meets(fit, GOOD_RESIDUAL))) return fits;
    const blurred = sumAt(fits.map((fit) => Math.max(Math.abs(fit.eigenvalue), fit.diagonalStiffness / fit.mass)));
    return fits.map((fit, j) => {
      const [, , scaledError, , length] = sumsOfVector(blurred, j);
      return { ...fit, backwardError: Math.min(fit.backwardError, rootOfRatio(scaledError, length)) };
    });
  }
}
