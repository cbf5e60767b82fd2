/**
 * Null vectors of any extent, of a semidefinite A that is scaled to 1. The negative pivots of A − τI number them and
 * give a row h of each. With unit springs E on those rows, (A + E) z = eₕ gives the null vector that is 1 at h and 0 at
 * the others. Many are solved for and tested as one random sum, which is only split if it fails.
 */

import { noise } from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";
import { allocate, release, Workspace } from "../memory/allocate.ts";
import { sharedFloats } from "../memory/shared.ts";
import { analyse } from "../multifrontal/analysis.ts";
import { type Factor, Factorizer } from "../multifrontal/factorize.ts";
import type { Term } from "../multifrontal/front.ts";
import { order } from "../ordering/order.ts";
import type { Team } from "../parallel/team.ts";
import type { SymmetricMatrix } from "../sparse/matrix.ts";
import { countRows, diagonalMatrix, positionsIn, spreadRows } from "../sparse/renumber.ts";
import { largestOf, normalized, type SparseVector } from "./null-test.ts";

export interface NullSearch {
  /** τ, and the most by which rounding can have made an eigenvalue negative. */
  readonly limit: number;
  readonly rounding: number;
  /** A may have no other eigenvalue under this many times τ. */
  readonly gap: number;
  /** Whether one vector that fails rules out the others, as the inner spans of a slender beam pass on their own. */
  readonly allOrNone: boolean;
  /** The vector without its noise, if it is a null vector once the rows `springs` are held. */
  confirm(z: SparseVector, springs: readonly number[]): SparseVector | undefined;
}

/** Holding a row that moves this much less than another magnifies rounding by its square, so the other is held. */
const MOST_GROWTH = 10;

/** One round finds all null vectors, unless rounding has left some just above τ. */
const MOST_ROUNDS = 8;

/** Where the rows that move most are independent: Gaussian elimination with partial pivoting. */
function pivotRows(vectors: readonly SparseVector[]): number[] {
  const pivots: number[] = [];
  for (const z of vectors) {
    pivots.forEach((pivot, k) => {
      const share = (z.get(pivot) ?? 0) / (vectors[k].get(pivot) ?? 1);
      if (share) for (const [i, value] of vectors[k]) z.set(i, (z.get(i) ?? 0) - share * value);
      z.delete(pivot);
    });
    pivots.push(largestOf(z).at);
  }
  return pivots.filter((row) => row >= 0);
}

/** One row for each null vector that the `searches` find in turn, besides those that are `held` already. */
export function extendedNullRows(
  team: Team,
  a: SymmetricMatrix,
  held: readonly number[],
  searches: readonly NullSearch[],
): number[] {
  const { size } = a;
  if (size === held.length) return [];
  const analysis = analyse(order([a], "auto", team));
  const { equationOf } = analysis;
  const matrix = spreadRows(team, countRows(team, a), equationOf);
  const workspace = new Workspace(team.kernels);
  const factorizer = new Factorizer(team, analysis, undefined, workspace);
  const ones = sharedFloats(size).fill(1);
  const block = allocate(team.kernels, size * BLOCK);
  const variableOf = positionsIn(equationOf, size);

  const terms = (shift: number, springs: readonly number[]): Term[] => {
    const added = sharedFloats(size).fill(shift);
    for (const row of springs) added[variableOf[row]] += 1;
    return [matrix, diagonalMatrix(added)].map((term) => ({ matrix: term, weight: 1 }));
  };
  const negativeRows = (shift: number, springs: readonly number[]): number[] =>
    factorizer.count(terms(shift, springs), ones, size).negativeAt.map((v) => equationOf[v]);

  const confirmedRows = (factor: Factor, suspects: number[], springs: number[], search: NullSearch): number[] => {
    const rows: number[] = [];
    const singles: SparseVector[] = [];
    const pending: number[][] = [];
    const split = (group: number[]): void => {
      const length = Math.ceil(group.length / BLOCK);
      for (let at = 0; at < group.length; at += length) pending.push(group.slice(at, at + length));
    };
    for (split(suspects); pending.length; ) {
      const groups = pending.splice(-BLOCK);
      block.fill(0);
      for (const [j, group] of groups.entries())
        for (const row of group) block[variableOf[row] * BLOCK + j] = 1 + noise(row, 0) / 2;
      factor.solve(block, block);
      for (const [j, group] of groups.entries()) {
        const z: SparseVector = new Map();
        for (let v = 0; v < size; v++)
          if (!(Math.abs(block[v * BLOCK + j]) < Number.EPSILON)) z.set(equationOf[v], block[v * BLOCK + j]);
        if (group.length === 1) {
          const single = search.confirm(normalized(z), springs);
          if (single) singles.push(single);
          else if (search.allOrNone) return [];
        } else if (largestOf(z).size <= MOST_GROWTH && search.confirm(z, springs)) {
          for (const row of group) rows.push(row);
        } else split(group);
      }
    }
    return [...rows, ...pivotRows(singles)];
  };

  /** Undefined if A has no eigenvalue under τ. */
  const oneRound = (known: readonly number[], search: NullSearch): number[] | undefined => {
    let springs = [...known];
    for (let tries = 0; ; tries++) {
      const more = negativeRows(-search.limit, springs);
      if (!more.length) break;
      if (tries === MOST_ROUNDS || (!tries && negativeRows(search.rounding, known).length)) return [];
      springs = [...new Set([...springs, ...more])];
    }
    if (springs.length === known.length) return undefined;
    if (search.gap > 1 && negativeRows(-search.gap * search.limit, springs).length) return [];
    return confirmedRows(factorizer.factor(terms(0, springs), ones), springs.slice(known.length), springs, search);
  };

  try {
    let known = held;
    for (const search of searches) {
      for (let round = 0, before = -1; round < MOST_ROUNDS && known.length > before; round++) {
        before = known.length;
        const found = oneRound(known, search);
        if (!found) return known.slice(held.length);
        known = [...new Set([...known, ...found])];
      }
    }
    return known.slice(held.length);
  } finally {
    factorizer.close();
    workspace.rest();
    release(team.kernels, matrix.index, matrix.values, block);
  }
}
