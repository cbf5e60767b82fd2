/**
 * A B-orthonormal basis V in blocks, kept orthogonal to some *locked* eigenvectors that lie before it in memory.
 * A column may be *empty*: all zero, because the space held nothing more for it.
 *
 * A new block is orthonormalized by passes (cholesky-pass.ts). One pass reads V twice, and is repeated only where it
 * cancelled enough to leave rounding errors that matter. A block that is orthogonal to V but for rounding may *defer*
 * its pass, and share that of the next block: memory is what limits a pass, so two cost little more than one.
 */

import type { Blocks } from "../blocks/blocks.ts";
import {
  blockOf,
  blocksFor,
  coefficients,
  combine,
  copyBlocks,
  copyColumn,
  gram,
  pack,
  SQUARE,
  someOf,
  strideFor,
} from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";
import { allocate, release, type Workspace } from "../memory/allocate.ts";
import type { Team } from "../parallel/team.ts";
import { cholesky, identity, product, subtracting } from "./cholesky-pass.ts";

export interface Operator {
  /** The length of a vector, and the leading rows that alone count for Op and B. */
  readonly size: number;
  readonly rows: number;
  /** y = B x */
  applyB(x: Float64Array, y: Float64Array): void;
  /** The first `rows` rows of y = Op x; y may be x. `weighted` is B x, if it is at hand. */
  apply(x: Float64Array, weighted: Float64Array | undefined, y: Float64Array, rows: number): void;
  /** x = Op · noise: new vectors each time, and free of what Op sends to zero. */
  randomStart(x: Float64Array): void;
  /** Where B may be singular: per vector, its squared length under B's diagonal. Far above xᵀ B x, it spoils products. */
  readonly diagonalNorms?: (x: Float64Array) => Float64Array;
}

/** What is left of a vector below this share of its length is rounding error. */
const VANISHED = 16 * Number.EPSILON;

/** Each pass resolves six more digits of a column, so three reach VANISHED; the rest are for an inexact B. */
const MOST_PASSES = 6;

/** Where a unit vector has a squared length above this under B's diagonal, inner products have five digits left. */
const MOST_DIAGONAL_NORM = 1e11;

/** That length grows by a few digits per step at most, unless a pass cancels; then it is measured anyway. */
const STEPS_PER_NORM_CHECK = 4;

/** A block of which less than this share of its squared length is left has lost three digits, and must not defer. */
const LEAST_LEFT_TO_DEFER = 1e-6;

/** The block was W = X onLocked + V h + Q r, with X the locked vectors and Q the block now. */
export interface BlockQr {
  readonly onLocked: Float64Array;
  readonly h: Float64Array;
  readonly r: Float64Array;
  readonly empty: readonly number[];
  /** Where the block before had deferred its pass: its own products with X and V, which have now been taken out. */
  readonly ofDeferred?: Float64Array;
}

const COLUMNS = [...Array(BLOCK).keys()];

export class Basis {
  /** B times the block that was last orthonormalized. */
  weighted: Float64Array;
  /** B times a block that has deferred its pass, and B times any other. */
  private readonly bothWeighted: Blocks;
  /** Set once a vector had to be given up as inexact; the relation between Op and V then holds no further. */
  brokeDown = false;
  private all: Blocks;
  private locked = 0;
  private steps = 0;

  constructor(
    readonly team: Team,
    readonly operator: Operator,
    private readonly workspace: Workspace,
  ) {
    const stride = strideFor(operator.size);
    this.bothWeighted = { data: allocate(team.kernels, 2 * stride), stride, count: 2 };
    this.weighted = blockOf(this.bothWeighted, 1);
    this.all = { data: new Float64Array(0), stride, count: 0 };
  }

  /** Whether the last block has deferred its pass. */
  get isDeferring(): boolean {
    return this.weighted.byteOffset === this.bothWeighted.data.byteOffset;
  }

  /** Takes the workspace for a basis of up to `blocks` blocks. It opens with these combinations of the held vectors. */
  reset(locked: readonly Float64Array[], blocks: number, mixture: readonly Float64Array[] = []): void {
    this.locked = blocksFor(locked.length);
    this.brokeDown = false;
    const { stride } = this.all;
    const count = this.locked + blocks + 1; // one to spare for `refill`
    this.all = { data: this.workspace.takeWhole(count * stride), stride, count };
    const held = blocksFor(mixture.length);
    combine(
      this.team,
      someOf(this.all, 0, held),
      coefficients(mixture, held),
      this.blocks(0, held),
      this.operator.rows,
    );
    pack(this.team, locked, this.all, this.operator.size);
  }

  /** Keeps these blocks in the workspace while others use it. The rest of the basis is lost. */
  hold(first: number, count: number): void {
    copyBlocks(this.team, this.blocks(first, count), someOf(this.all, 0, count), this.operator.rows);
    this.workspace.held = count * this.all.stride;
  }

  /** Gives back the pages of the blocks from this one on. */
  releaseFrom(index: number): void {
    release(this.team.kernels, this.all.data.subarray((this.locked + index) * this.all.stride));
  }

  block(index: number): Float64Array {
    return blockOf(this.all, this.locked + index);
  }

  blocks(first: number, count: number): Blocks {
    return someOf(this.all, this.locked + first, count);
  }

  /** V ← V S: the first vectors become these combinations of the first `blocks` blocks, or of the locked ones and those. */
  transform(blocks: number, columns: readonly ArrayLike<number>[], withLocked = false): void {
    const source = withLocked ? someOf(this.all, 0, this.locked + blocks) : this.blocks(0, blocks);
    const target = this.blocks(0, blocksFor(columns.length));
    combine(this.team, source, coefficients(columns, source.count), target, this.operator.rows);
  }

  /** Takes the locked vectors out of a block. */
  deflate(index: number): void {
    if (!this.locked) return;
    const locked = someOf(this.all, 0, this.locked);
    this.operator.applyB(this.block(index), this.weighted);
    const h = gram(this.team, locked, this.weighted, this.operator.rows);
    combine(this.team, locked, h, this.blocks(index, 1), this.operator.rows, true);
  }

  /**
   * Makes a block orthonormal, and orthogonal to all before it, over its first `rows` rows. `removed` is the squared
   * length that the caller has already taken from each vector.
   */
  orthonormalize(index: number, rows = this.operator.rows, removed?: Float64Array): BlockQr {
    const { team, operator, bothWeighted } = this;
    const block = this.block(index);
    const upToBlock = someOf(this.all, 0, this.locked + index + 1);
    const gramAt = (upToBlock.count - 1) * SQUARE;
    const h = new Float64Array(gramAt);
    const deferred = Number(this.isDeferring);
    const weighted = blockOf(bothWeighted, 1);
    this.weighted = weighted;
    let r = identity();
    let least: Float64Array | undefined;
    let ofDeferred: Float64Array | undefined;
    let passes = 0;
    let unsettled: number[];
    do {
      const joining = passes ? 0 : deferred;
      operator.applyB(block, weighted);
      const ofBoth = gram(team, upToBlock, someOf(bothWeighted, 1 - joining, 1 + joining), operator.rows);
      const products = ofBoth.subarray(joining * (gramAt + SQUARE));
      least ??= Float64Array.from(
        COLUMNS,
        (c) => VANISHED * Math.sqrt(products[gramAt + c * (BLOCK + 1)] + (removed?.[c] ?? 0)),
      );
      const pass = cholesky(products, least);
      product(products.subarray(0, gramAt), r).forEach((entry, at) => {
        h[at] += entry;
      });
      const mixtures = new Float64Array(ofBoth.length);
      if (joining) {
        ofDeferred = ofBoth.subarray(0, gramAt - SQUARE);
        mixtures.set(subtracting(ofBoth.subarray(0, gramAt)));
      }
      mixtures.set(product(subtracting(products), pass.inverse), joining * (gramAt + SQUARE));
      combine(team, upToBlock, mixtures, this.blocks(index - joining, 1 + joining), rows);
      r = product(pass.r, r);
      least = least.map((length, c) => length / pass.r[c * (BLOCK + 1)]);
      ({ unsettled } = pass);
    } while (++passes < MOST_PASSES && unsettled.length);
    this.steps += 1 + deferred;
    const isDue = passes > 1 || this.steps % STEPS_PER_NORM_CHECK <= deferred;
    const norms = isDue ? operator.diagonalNorms?.(block) : undefined;
    const inexact = COLUMNS.filter((c) => unsettled.includes(c) || (norms && norms[c] > MOST_DIAGONAL_NORM));
    this.clear(index, inexact, rows);
    this.brokeDown ||= inexact.length > 0;
    operator.applyB(block, weighted);
    return {
      onLocked: h.subarray(0, this.locked * SQUARE),
      h: h.subarray(this.locked * SQUARE),
      r,
      empty: COLUMNS.filter((c) => r[c * (BLOCK + 1)] === 0 || inexact.includes(c)),
      ofDeferred,
    };
  }

  /**
   * Makes a block orthonormal in itself, and leaves the rest to the next block's `orthonormalize`, or to `settle`.
   * Returns its R; or nothing, with the block unchanged, if it is not fit for that.
   */
  defer(index: number, removed: Float64Array): Float64Array | undefined {
    const { team, operator, bothWeighted } = this;
    const own = this.blocks(index, 1);
    const [deferred, weighted] = [0, 1].map((at) => someOf(bothWeighted, at, 1));
    operator.applyB(own.data, weighted.data);
    const least = removed.map((squares) => Math.sqrt(LEAST_LEFT_TO_DEFER * squares));
    const { r, inverse, unsettled } = cholesky(gram(team, own, weighted, operator.rows), least);
    if (unsettled.length || COLUMNS.some((c) => r[c * (BLOCK + 1)] === 0)) return undefined;
    combine(team, own, inverse, own, operator.rows);
    combine(team, weighted, inverse, deferred, operator.rows);
    this.weighted = deferred.data;
    return r;
  }

  /** The pass of a block that has deferred it, where no block follows. Returns what `ofDeferred` would have been. */
  settle(index: number): Float64Array {
    const { team, operator } = this;
    const upToBlock = someOf(this.all, 0, this.locked + index + 1);
    const products = gram(team, upToBlock, this.weighted, operator.rows);
    combine(team, upToBlock, subtracting(products), this.blocks(index, 1), operator.rows);
    this.forgetDeferred();
    operator.applyB(this.block(index), this.weighted);
    return products.subarray(0, -SQUARE);
  }

  /** Where the last block is of no further use, but for the small share that a converged vector has of it. */
  forgetDeferred(): void {
    this.weighted = blockOf(this.bothWeighted, 1);
  }

  /** Makes a block orthonormal in itself, over all its rows. False, with the block unchanged, unless one pass is enough. */
  normalize(index: number): boolean {
    const { team, operator, weighted } = this;
    const own = this.blocks(index, 1);
    operator.applyB(own.data, weighted);
    const { inverse, unsettled } = cholesky(gram(team, own, weighted, operator.rows), new Float64Array(BLOCK));
    if (!unsettled.length) combine(team, own, inverse, own, operator.size);
    return !unsettled.length;
  }

  clear(index: number, columns: readonly number[], rows: number): void {
    const block = this.block(index);
    for (const c of columns) for (let at = c; at < rows * BLOCK; at += BLOCK) block[at] = 0;
  }

  /** Makes these columns of a block fresh vectors, orthonormal to all before, and the rest empty. Returns the empty ones. */
  start(index: number, columns: readonly number[] = COLUMNS): readonly number[] {
    this.operator.randomStart(this.block(index));
    const others = COLUMNS.filter((c) => !columns.includes(c));
    this.clear(index, others, this.operator.rows);
    return this.orthonormalize(index).empty;
  }

  /** Puts fresh vectors into the empty columns of a block, and returns the columns that stay empty. */
  refill(index: number, empty: readonly number[]): readonly number[] {
    if (!empty.length || this.brokeDown) return empty;
    const { rows } = this.operator;
    const block = this.block(index);
    const next = this.block(index + 1);
    const borrowed = next.slice(0, rows * BLOCK);
    const stillEmpty = this.start(index + 1, empty).filter((c) => empty.includes(c));
    for (const c of empty) copyColumn(next, c, block, c, rows);
    next.set(borrowed);
    this.operator.applyB(block, this.weighted);
    return stillEmpty;
  }
}
