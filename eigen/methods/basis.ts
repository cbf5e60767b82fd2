/**
 * A B-orthonormal basis V in blocks, kept orthogonal to some *locked* eigenvectors that lie before it in memory.
 * A column may be *empty*: all zero, because the space held nothing more for it.
 *
 * A new block W is orthonormalized by passes of W ← (W − V H) R⁻¹, with H = Vᵀ B W and Rᵀ R = Wᵀ B W − Hᵀ H. One pass
 * reads V twice, and is repeated only where it cancelled enough to leave rounding errors that matter.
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

/** A pivot below this share of its diagonal is too inexact to use; the next pass sees that column magnified. */
const UNRESOLVED = 1e-12;

/** A Cholesky pivot of this share of its diagonal loses three digits of orthogonality at most. */
const WELL_CONDITIONED = 1e-3;

/** Each pass resolves six more digits of a column, so three reach VANISHED; the rest are for an inexact B. */
const MOST_PASSES = 6;

/** Where a unit vector has a squared length above this under B's diagonal, inner products have five digits left. */
const MOST_DIAGONAL_NORM = 1e11;

/** That length grows by a few digits per step at most, unless a pass cancels; then it is measured anyway. */
const STEPS_PER_NORM_CHECK = 4;

/** The block was W = X onLocked + V h + Q r, with X the locked vectors and Q the block now. */
export interface BlockQr {
  readonly onLocked: Float64Array;
  readonly h: Float64Array;
  readonly r: Float64Array;
  readonly empty: readonly number[];
}

const COLUMNS = [...Array(BLOCK).keys()];
const identity = (): Float64Array => new Float64Array(SQUARE).map((_, at) => Number(at % (BLOCK + 1) === 0));

/** a b, for a with BLOCK columns and a square b. */
function product(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let row = 0; row < a.length; row += BLOCK) {
    for (let k = 0; k < BLOCK; k++) for (let j = 0; j < BLOCK; j++) result[row + j] += a[row + k] * b[k * BLOCK + j];
  }
  return result;
}

/** R and R⁻¹ for one pass, from `h`, which ends in Wᵀ B W. Column c becomes empty if no more than `least[c]` of it is left. */
function cholesky(h: Float64Array, least: Float64Array) {
  const gramAt = h.length - SQUARE;
  const g = h.slice(gramAt);
  for (let row = 0; row < gramAt; row += BLOCK) {
    for (let i = 0; i < BLOCK; i++) for (let j = i; j < BLOCK; j++) g[i * BLOCK + j] -= h[row + i] * h[row + j];
  }
  const r = new Float64Array(SQUARE);
  const inverse = new Float64Array(SQUARE);
  const unsettled: number[] = [];
  for (let c = 0; c < BLOCK; c++) {
    const at = c * (BLOCK + 1);
    const before = h[gramAt + at];
    let pivot = g[at];
    for (let k = 0; k < c; k++) pivot -= r[k * BLOCK + c] ** 2;
    const length = Math.sqrt(Math.max(pivot, UNRESOLVED * before));
    if (!(before > 0 && length > least[c])) continue;
    if (pivot < before - g[at] || pivot < WELL_CONDITIONED * before) unsettled.push(c);
    r[at] = length;
    for (let j = c + 1; j < BLOCK && pivot > UNRESOLVED * before; j++) {
      let sum = g[c * BLOCK + j];
      for (let k = 0; k < c; k++) sum -= r[k * BLOCK + c] * r[k * BLOCK + j];
      r[c * BLOCK + j] = sum / length;
    }
    inverse[at] = 1 / length;
    for (let i = 0; i < c; i++)
      for (let k = i; k < c; k++) inverse[i * BLOCK + c] -= (inverse[i * BLOCK + k] * r[k * BLOCK + c]) / length;
  }
  return { r, inverse, unsettled };
}

export class Basis {
  /** B times the block that was last orthonormalized. */
  readonly weighted: Float64Array;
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
    this.weighted = allocate(team.kernels, operator.size * BLOCK);
    this.all = { data: new Float64Array(0), stride: strideFor(operator.size), count: 0 };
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
    const { team, operator, weighted } = this;
    const block = this.block(index);
    const upToBlock = someOf(this.all, 0, this.locked + index + 1);
    const gramAt = (upToBlock.count - 1) * SQUARE;
    const h = new Float64Array(gramAt);
    let r = identity();
    let least: Float64Array | undefined;
    let passes = 0;
    let unsettled: number[];
    do {
      operator.applyB(block, weighted);
      const products = gram(team, upToBlock, weighted, operator.rows);
      least ??= Float64Array.from(
        COLUMNS,
        (c) => VANISHED * Math.sqrt(products[gramAt + c * (BLOCK + 1)] + (removed?.[c] ?? 0)),
      );
      const pass = cholesky(products, least);
      product(products.subarray(0, gramAt), r).forEach((entry, at) => {
        h[at] += entry;
      });
      const mixture = products.map((entry) => -entry);
      mixture.set(identity(), gramAt);
      combine(team, upToBlock, product(mixture, pass.inverse), this.blocks(index, 1), rows);
      r = product(pass.r, r);
      least = least.map((length, c) => length / pass.r[c * (BLOCK + 1)]);
      ({ unsettled } = pass);
    } while (++passes < MOST_PASSES && unsettled.length);
    const isDue = passes > 1 || ++this.steps % STEPS_PER_NORM_CHECK === 0;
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
    };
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
