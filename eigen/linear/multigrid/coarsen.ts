/**
 * One coarser level by smoothed aggregation (Vaněk, Mandel and Brezina 1996). The motions B that A hardly resists are a
 * block, with a motion in each lane. On each aggregate they are orthonormalized, B = Q B_coarse, and then
 *
 *     P = (I − ω D⁻¹ A) Q,     A_coarse = Pᵀ A P.
 *
 * An aggregate is a node of the coarser level, with at most BLOCK variables. So its columns of P form a block that is
 * zero outside a few nodes, its *support*, and each product is the kernel's, on those rows alone.
 */

import { dot } from "../../blocks/blocks.ts";
import { orthonormalize } from "../../dense/gram-schmidt.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import { BLOCK } from "../../kernels/layout.ts";
import { sharedFloats, sharedInts, shareInts } from "../../memory/shared.ts";
import { accumulate, type Grouping, gather, type Members, membersOf } from "../../ordering/graph.ts";
import { share, type Task, type Team } from "../../parallel/team.ts";
import type { RowMatrix, SymmetricMatrix } from "../../sparse/matrix.ts";
import { type FreeMemory, requireMemory } from "../inverse.ts";
import { DOUBLES_PER_ENTRY } from "../matrices.ts";
import { aggregate, couplingsOf, type NodeGraph } from "./aggregate.ts";
import type { Spectrum } from "./smoother.ts";

/** What coarsening needs to know of a level beside its matrix. */
export interface NearNullSpace {
  /** Node k has the variables `first[k]` to `first[k + 1] - 1`. On shared memory. */
  readonly first: Int32Array;
  readonly motions: Float64Array;
}

export interface Coarsening extends NearNullSpace {
  /** Pᵀ. */
  readonly restriction: RowMatrix;
  readonly matrix: SymmetricMatrix;
}

/** ω times the largest eigenvalue of D⁻¹A. This value minimizes the bound on the largest one of the coarser level. */
const DAMPING = 4 / 3;

/** A motion that keeps less than half its digits beside the earlier ones repeats them on this aggregate. */
const DEPENDENT = Math.sqrt(Number.EPSILON);

const listOf = ({ first, items }: Members, group: number): Int32Array => items.subarray(first[group], first[group + 1]);

function packed(lists: readonly ArrayLike<number>[]): Members {
  const first = sharedInts(lists.length + 1);
  for (const [at, list] of lists.entries()) first[at + 1] = first[at] + list.length;
  const items = sharedInts(first[lists.length]);
  for (const [at, list] of lists.entries()) items.set(list, first[at]);
  return { first, items };
}

function variablesOf(first: Int32Array, nodes: Int32Array): number[] {
  const variables = [];
  for (const node of nodes) for (let i = first[node]; i < first[node + 1]; i++) variables.push(i);
  return variables;
}

/** The items that any of `groups` lists, with those in `own`, ascending. `marks` is zero before and after. */
function unionOf({ first, items }: Members, groups: Int32Array, marks: Uint8Array, own: Iterable<number>): Int32Array {
  const found = [...own];
  for (const item of found) marks[item] = 1;
  for (const group of groups) {
    for (let at = first[group], end = first[group + 1]; at < end; at++) {
      if (marks[items[at]]) continue;
      marks[items[at]] = 1;
      found.push(items[at]);
    }
  }
  for (const item of found) marks[item] = 0;
  return Int32Array.from(found).sort();
}

const withNeighbours = ({ start, index }: NodeGraph, nodes: Int32Array, marks: Uint8Array): Int32Array =>
  unionOf({ first: start, items: index }, nodes, marks, nodes);

/** Visits the variables of ascending nodes, in runs that are as long as can be. */
function forEachRun(first: Int32Array, nodes: Int32Array, visit: (from: number, to: number) => void): void {
  for (let at = 0, from = 0; at < nodes.length; at++) {
    if (nodes[at + 1] === nodes[at] + 1) continue;
    visit(first[nodes[from]], first[nodes[at] + 1]);
    from = at + 1;
  }
}

/** Writes Q on one aggregate into the first lanes of `q`, and returns its rows of B_coarse. */
function orthonormalizeMotions(motions: Float64Array, variables: readonly number[], q: Float64Array): Float64Array[] {
  const columns: Float64Array[] = [];
  const rows: Float64Array[] = [];
  for (let lane = 0; lane < BLOCK; lane++) {
    const column = Float64Array.from(variables, (i) => motions[i * BLOCK + lane]);
    const before = Math.sqrt(dot(column, column));
    const { length: norm, components } = orthonormalize(column, columns);
    for (const [k, component] of components.entries()) rows[k][lane] = component;
    if (!(norm > DEPENDENT * before)) continue;
    for (const [at, i] of variables.entries()) q[i * BLOCK + columns.length] = column[at];
    columns.push(column);
    rows.push(new Float64Array(BLOCK).fill(norm, lane, lane + 1));
  }
  return rows;
}

interface CoarseningWork {
  readonly matrix: RowMatrix;
  readonly graph: NodeGraph;
  /** Per aggregate its support, and where its rows of Pᵀ start. */
  readonly supports: Members;
  readonly firstRow: Int32Array;
  readonly restriction: RowMatrix;
  readonly parts: number;
}

function multiplyAt(
  kernels: Kernels,
  { matrix, graph }: CoarseningWork,
  nodes: Int32Array,
  x: Float64Array,
  y: Float64Array,
) {
  const { start, index, values } = matrix;
  forEachRun(graph.first, nodes, (from, to) =>
    kernels.sparseMultiply(start, index, values, from, to, x, 0, y, 0, false),
  );
}

function clearAt({ first }: NodeGraph, nodes: Int32Array, block: Float64Array): void {
  forEachRun(first, nodes, (from, to) => block.fill(0, from * BLOCK, to * BLOCK));
}

/** Fills the rows of Pᵀ for a share of the aggregates. */
export const smoothAggregates: Task<CoarseningWork & Spectrum & { members: Members; q: Float64Array }> = {
  module: import.meta.url,
  name: "smoothAggregates",
  run(work, part, { kernels }) {
    const { graph, members, supports, firstRow, restriction, q, inverted, largest } = work;
    const [x, y] = [0, 1].map(() => new Float64Array(q.length));
    const [from, to] = share(firstRow.length - 1, part, work.parts);
    for (let a = from; a < to; a++) {
      forEachRun(graph.first, listOf(members, a), (i, end) => x.set(q.subarray(i * BLOCK, end * BLOCK), i * BLOCK));
      multiplyAt(kernels, work, listOf(supports, a), x, y);
      const variables = variablesOf(graph.first, listOf(supports, a));
      for (let row = firstRow[a], lane = 0; row < firstRow[a + 1]; row++, lane++) {
        let at = restriction.start[row];
        restriction.index.set(variables, at);
        for (const i of variables)
          restriction.values[at++] = x[i * BLOCK + lane] - (DAMPING / largest) * inverted[i] * y[i * BLOCK + lane];
      }
      clearAt(graph, listOf(members, a), x);
    }
  },
};

/** Fills the columns of A_coarse for a share of the aggregates. */
export const projectAggregates: Task<CoarseningWork & { coupled: Members; coarse: SymmetricMatrix }> = {
  module: import.meta.url,
  name: "projectAggregates",
  run(work, part, { kernels }) {
    const { matrix, graph, supports, firstRow, coupled, coarse } = work;
    const { start, index, values } = work.restriction;
    const [x, y, z] = [matrix.rows, matrix.rows, coarse.size].map((rows) => new Float64Array(rows * BLOCK));
    const marks = new Uint8Array(graph.size);
    for (let a = part; a + 1 < firstRow.length; a += work.parts) {
      for (let row = firstRow[a], lane = 0; row < firstRow[a + 1]; row++, lane++)
        for (let at = start[row]; at < start[row + 1]; at++) x[index[at] * BLOCK + lane] = values[at];
      const reach = withNeighbours(graph, listOf(supports, a), marks);
      multiplyAt(kernels, work, reach, x, y);
      forEachRun(firstRow, listOf(coupled, a), (from, to) =>
        kernels.sparseMultiply(start, index, values, from, to, y, 0, z, 0, false),
      );
      const rows = variablesOf(firstRow, listOf(coupled, a));
      for (let column = firstRow[a], lane = 0; column < firstRow[a + 1]; column++, lane++) {
        for (let k = lane, at = coarse.start[column]; k < rows.length; k++, at++) {
          coarse.index[at] = rows[k];
          coarse.values[at] = z[rows[k] * BLOCK + lane];
        }
      }
      clearAt(graph, listOf(supports, a), x);
      clearAt(graph, reach, y);
    }
  },
};

/** Per aggregate, itself and the later ones that A_coarse couples it with: those whose support touches its own. */
function coupledAggregates(graph: NodeGraph, supports: Members): Members {
  const count = supports.first.length - 1;
  const owner = new Int32Array(supports.items.length);
  for (let a = 0; a < count; a++) owner.fill(a, supports.first[a], supports.first[a + 1]);
  const places = membersOf({ count: graph.size, groupOf: supports.items });
  const supported = { first: places.first, items: gather(owner, places.items) };
  const marks = new Uint8Array(graph.size);
  return packed(
    Array.from({ length: count }, (_, a) =>
      unionOf(supported, withNeighbours(graph, listOf(supports, a), marks), marks, []).filter((b) => b >= a),
    ),
  );
}

/** Allocates rows of the given lengths. Each is needed twice, as a matrix and as its transpose. */
function emptyRows(lengths: readonly number[], memory: FreeMemory): Pick<RowMatrix, "start" | "index" | "values"> {
  const entries = lengths.reduce((sum, length) => sum + length, 0);
  requireMemory(memory, 2 * DOUBLES_PER_ENTRY * entries);
  const start = shareInts([0, ...lengths]);
  accumulate(start);
  return { start, index: sharedInts(entries), values: sharedFloats(entries) };
}

/** The aggregates on which any motion is not zero, with Q and B_coarse. */
function tentative({ first, motions }: NearNullSpace, { count, groupOf }: Grouping) {
  const all = membersOf({ count: count + 1, groupOf: groupOf.map((group) => (group < 0 ? count : group)) });
  const q = sharedFloats(motions.length);
  const aggregates = Array.from({ length: count }, (_, a) => listOf(all, a))
    .map((nodes) => ({ nodes, rows: orthonormalizeMotions(motions, variablesOf(first, nodes), q) }))
    .filter(({ rows }) => rows.length > 0);
  return { q, aggregates };
}

/** Undefined where no node is coupled with another. */
export function coarsen(
  team: Team,
  matrix: RowMatrix,
  space: NearNullSpace,
  spectrum: Spectrum,
  memory: FreeMemory,
): Coarsening | undefined {
  const { graph, strength } = couplingsOf(matrix, space.first, spectrum.inverted);
  const { q, aggregates } = tentative(space, aggregate(graph, strength));
  if (aggregates.length === 0) return undefined;
  const firstRow = shareInts([0, ...aggregates.map(({ rows }) => rows.length)]);
  accumulate(firstRow);
  const size = firstRow[aggregates.length];
  const motions = new Float64Array(size * BLOCK);
  for (const [v, row] of aggregates.flatMap(({ rows }) => rows).entries()) motions.set(row, v * BLOCK);

  const marks = new Uint8Array(graph.size);
  const members = packed(aggregates.map(({ nodes }) => nodes));
  const supports = packed(aggregates.map(({ nodes }) => withNeighbours(graph, nodes, marks)));
  const lengthsOf = (first: Int32Array, lists: Members, shortening: number): number[] =>
    aggregates.flatMap(({ rows }, a) => {
      const { length } = variablesOf(first, listOf(lists, a));
      return rows.map((_, lane) => length - shortening * lane);
    });
  const restriction = { rows: size, columns: matrix.rows, ...emptyRows(lengthsOf(graph.first, supports, 0), memory) };
  const work = { matrix, graph, supports, firstRow, restriction, parts: team.size };
  team.map(smoothAggregates, { ...work, ...spectrum, members, q }, team.size);

  const coupled = coupledAggregates(graph, supports);
  const coarse = { size, ...emptyRows(lengthsOf(firstRow, coupled, 1), memory) };
  team.map(projectAggregates, { ...work, coupled, coarse }, team.size);
  return { first: firstRow, motions, restriction, matrix: coarse };
}
