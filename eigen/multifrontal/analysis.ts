/**
 * The assembly tree: which rows each front has, and where its contribution goes in its parent. It depends on the
 * pattern alone, so one analysis serves every shift and every thread.
 *
 * Equations are renumbered as *variables*, in the order of elimination except that the `leading` ones come first.
 * Matrices and vectors that meet the factorization are all numbered by variable.
 */

import { roundUp, STRIP } from "../kernels/layout.ts";
import { sharedInts } from "../memory/shared.ts";
import type { Ordering } from "../ordering/ordering.ts";
import { amalgamate } from "./amalgamate.ts";

export interface Analysis {
  readonly size: number;
  readonly ordering: Ordering["name"];
  /** Of the ordering, before amalgamation. */
  readonly factorEntries: number;
  readonly factorFlops: number;
  readonly equationOf: Int32Array;
  /** Per front, in postorder: its parent or −1, its number of pivots, and its children as a linked list. */
  readonly parent: Int32Array;
  readonly pivots: Int32Array;
  readonly firstChild: Int32Array;
  readonly nextSibling: Int32Array;
  /** Front f has the variables `rows[rowStart[f]]` to `rows[rowStart[f + 1] - 1]`: its pivots, then its boundary. */
  readonly rowStart: Int32Array;
  readonly rows: Int32Array;
  /** Beside each boundary row, its row in the parent, whose pivots are padded to whole strips. Ascending. */
  readonly inParent: Int32Array;
}

export function boundaryOf({ rowStart, pivots }: Analysis, front: number): number {
  return rowStart[front + 1] - rowStart[front] - pivots[front];
}

/** The vertices sorted by front, so that each front's are consecutive: a vertex's new number is its *rank*. */
interface Ranking {
  readonly vertexAt: Int32Array;
  readonly rankOf: Int32Array;
  readonly frontStart: Int32Array;
  /** The positions in the order of elimination that each rank holds. */
  readonly positionStart: Int32Array;
}

function rankVertices(first: Int32Array, frontOf: Int32Array, fronts: number): Ranking {
  const vertices = frontOf.length;
  const frontStart = new Int32Array(fronts + 1);
  for (let v = 0; v < vertices; v++) frontStart[frontOf[v] + 1]++;
  for (let f = 0; f < fronts; f++) frontStart[f + 1] += frontStart[f];
  const next = frontStart.slice();
  const rankOf = frontOf.map((front) => next[front]++);
  const vertexAt = new Int32Array(vertices);
  for (let v = 0; v < vertices; v++) vertexAt[rankOf[v]] = v;
  const positionStart = new Int32Array(vertices + 1);
  for (let r = 0; r < vertices; r++)
    positionStart[r + 1] = positionStart[r] + first[vertexAt[r] + 1] - first[vertexAt[r]];
  return { vertexAt, rankOf, frontStart, positionStart };
}

function numberVariables({ equations, first }: Ordering, { vertexAt }: Ranking, leading?: Uint8Array) {
  const equationOf = sharedInts(equations.length);
  const variableAt = new Int32Array(equations.length);
  let nextLeading = 0;
  let nextTrailing = leading ? leading.reduce((sum, flag) => sum + flag, 0) : 0;
  let position = 0;
  for (let r = 0; r < vertexAt.length; r++) {
    for (let at = first[vertexAt[r]]; at < first[vertexAt[r] + 1]; at++) {
      const variable = leading?.[equations[at]] ? nextLeading++ : nextTrailing++;
      equationOf[variable] = equations[at];
      variableAt[position++] = variable;
    }
  }
  return { equationOf, variableAt };
}

/** A front's boundary is what its vertices and its children's boundaries reach beyond it, as ascending ranks. */
function findBoundaries(
  { graph }: Ordering,
  ranking: Ranking,
  firstChild: Int32Array,
  nextSibling: Int32Array,
): Int32Array[] {
  const { vertexAt, rankOf, frontStart } = ranking;
  const { start, index } = graph;
  const seenBy = new Int32Array(graph.size).fill(-1);
  const reached = new Int32Array(graph.size);
  const boundaries: Int32Array[] = [];
  for (let f = 0; f < firstChild.length; f++) {
    const end = frontStart[f + 1];
    let count = 0;
    const reach = (rank: number): void => {
      if (rank < end || seenBy[rank] === f) return;
      seenBy[rank] = f;
      reached[count++] = rank;
    };
    for (let child = firstChild[f]; child >= 0; child = nextSibling[child]) {
      const boundary = boundaries[child];
      for (let i = 0; i < boundary.length; i++) reach(boundary[i]);
    }
    for (let r = frontStart[f]; r < end; r++) {
      for (let at = start[vertexAt[r]], stop = start[vertexAt[r] + 1]; at < stop; at++) reach(rankOf[index[at]]);
    }
    boundaries.push(reached.slice(0, count).sort());
  }
  return boundaries;
}

export function linkChildren(parent: Int32Array): Pick<Analysis, "firstChild" | "nextSibling"> {
  const [firstChild, nextSibling] = [0, 1].map(() => sharedInts(parent.length).fill(-1));
  for (let f = parent.length - 1; f >= 0; f--) {
    if (parent[f] < 0) continue;
    nextSibling[f] = firstChild[parent[f]];
    firstChild[parent[f]] = f;
  }
  return { firstChild, nextSibling };
}

/** Fills `inParent` from the other fields. */
export function placeInParents(analysis: Analysis): void {
  const { rows, rowStart, pivots, firstChild, nextSibling, inParent } = analysis;
  const rowOf = new Int32Array(analysis.size);
  for (let f = 0; f < pivots.length; f++) {
    if (firstChild[f] < 0) continue;
    const padding = roundUp(pivots[f], STRIP) - pivots[f];
    for (let i = 0; i < rowStart[f + 1] - rowStart[f]; i++)
      rowOf[rows[rowStart[f] + i]] = i < pivots[f] ? i : i + padding;
    for (let child = firstChild[f]; child >= 0; child = nextSibling[child]) {
      for (let at = rowStart[child] + pivots[child]; at < rowStart[child + 1]; at++) inParent[at] = rowOf[rows[at]];
    }
  }
}

/** `leading` flags, per equation, the ones to number first. */
export function analyse(ordering: Ordering, leading?: Uint8Array): Analysis {
  const { fronts, frontOf } = amalgamate(ordering);
  const ranking = rankVertices(ordering.first, frontOf, fronts);
  const { vertexAt, frontStart, positionStart } = ranking;
  const parent = sharedInts(fronts);
  const pivots = sharedInts(fronts);
  const rowStart = sharedInts(fronts + 1);
  for (let f = 0; f < fronts; f++) {
    const last = vertexAt[frontStart[f + 1] - 1];
    parent[f] = ordering.parent[last] < 0 ? -1 : frontOf[ordering.parent[last]];
    pivots[f] = positionStart[frontStart[f + 1]] - positionStart[frontStart[f]];
    rowStart[f + 1] = rowStart[f] + pivots[f] + ordering.below[last];
  }
  const { firstChild, nextSibling } = linkChildren(parent);
  const { equationOf, variableAt } = numberVariables(ordering, ranking, leading);
  const rows = sharedInts(rowStart[fronts]);
  findBoundaries(ordering, ranking, firstChild, nextSibling).forEach((boundary, f) => {
    let at = rowStart[f];
    for (let p = positionStart[frontStart[f]]; p < positionStart[frontStart[f + 1]]; p++) rows[at++] = variableAt[p];
    for (let i = 0; i < boundary.length; i++) {
      for (let p = positionStart[boundary[i]]; p < positionStart[boundary[i] + 1]; p++) rows[at++] = variableAt[p];
    }
    if (at !== rowStart[f + 1]) throw new Error(`front ${f} does not have the rows that the ordering counted`);
  });

  const { name, factorEntries, factorFlops } = ordering;
  const inParent = sharedInts(rows.length);
  const analysis: Analysis = {
    size: equationOf.length,
    ordering: name,
    factorEntries,
    factorFlops,
    equationOf,
    parent,
    pivots,
    firstChild,
    nextSibling,
    rowStart,
    rows,
    inParent,
  };
  placeInParents(analysis);
  return analysis;
}
