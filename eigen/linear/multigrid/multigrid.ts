/**
 * One V-cycle of algebraic multigrid as a preconditioner for a symmetric positive definite A. On each level
 *
 *     x = smooth(b),     x += P A_coarse⁻¹ Pᵀ (b − A x),     x = smooth(b, x),
 *
 * where A_coarse⁻¹ is the same cycle, or on the coarsest level a factorization. The cycle is symmetric and definite.
 */

import { BLOCK } from "../../kernels/layout.ts";
import { analyse } from "../../multifrontal/analysis.ts";
import { identity } from "../../ordering/graph.ts";
import { order } from "../../ordering/order.ts";
import type { Team } from "../../parallel/team.ts";
import type { RowMatrix, SymmetricMatrix } from "../../sparse/matrix.ts";
import { countRows, spreadRows } from "../../sparse/renumber.ts";
import { coarseInverse } from "../direct/coarse.ts";
import { type FreeMemory, type Inverse, memoryAfter, requireMemory } from "../inverse.ts";
import { DOUBLES_PER_ENTRY, symmetricPart, transposed } from "../matrices.ts";
import { multiply, newBlock, type System } from "../system.ts";
import { coarsen, type NearNullSpace } from "./coarsen.ts";
import { SMOOTHER_BLOCKS, Smoother } from "./smoother.ts";

/** Coarsening holds the motions and Q, and each thread two more blocks. */
const setUpBlocks = (team: Team): number => 2 + 2 * team.size;

/** A level that keeps more than this share of the variables is not worth another. */
const STALLED = 0.75;

export interface Multigrid extends Inverse {
  /** The variables of each level, from the finest. */
  readonly levels: readonly number[];
}

const inFullRows = (team: Team, matrix: SymmetricMatrix): RowMatrix =>
  spreadRows(team, countRows(team, matrix), identity(matrix.size));

/** A level is the coarsest if its factor has at most `affordable` entries. */
function cycleOf(
  team: Team,
  matrix: RowMatrix,
  space: NearNullSpace,
  affordable: number,
  given: FreeMemory,
): Multigrid {
  const size = matrix.rows;
  requireMemory(given, (SMOOTHER_BLOCKS + setUpBlocks(team)) * size * BLOCK);
  const memory = memoryAfter(given, (SMOOTHER_BLOCKS + setUpBlocks(team)) * size * BLOCK);
  const smoother = new Smoother({ team, size, matrix });
  const coarsening = coarsen(team, matrix, space, smoother.spectrum, memory);
  if (!coarsening) return { solve: (b, x) => smoother.smooth(b, x, true), entries: size, levels: [size] };

  const { restriction, matrix: coarse } = coarsening;
  const prolongation = transposed(restriction);
  const entries = restriction.values.length + coarse.values.length;
  const left = memoryAfter(memory, DOUBLES_PER_ENTRY * (2 * entries + coarse.values.length));
  const ordering = order([coarse], "auto", team);
  const below: Multigrid =
    ordering.factorEntries <= affordable || coarse.size > STALLED * size
      ? { ...coarseInverse(team, coarse, analyse(ordering), left), levels: [coarse.size] }
      : cycleOf(team, inFullRows(team, coarse), coarsening, affordable, left);
  const [coarseB, coarseX] = [0, 1].map(() => newBlock({ team, size: coarse.size }));
  return {
    ...below,
    solve(b, x) {
      smoother.smooth(b, x, true);
      const work = smoother.residual(b, x);
      multiply({ team, matrix: restriction }, work, coarseB);
      below.solve(coarseB, coarseX);
      multiply({ team, matrix: prolongation }, coarseX, work);
      for (let at = 0; at < x.length; at++) x[at] += work[at];
      smoother.smooth(b, x, false);
    },
    entries: entries + below.entries,
    levels: [size, ...below.levels],
  };
}

/**
 * An unsymmetric A gets the cycle of its symmetric part. The coarsest factor may be as large as one triangle of A, so
 * that a solve with it costs no more than a product.
 */
export function multigridInverse(system: System<RowMatrix>, space: NearNullSpace, memory: FreeMemory): Multigrid {
  const { team, matrix, symmetric } = system;
  const stored = matrix.start[matrix.rows];
  if (symmetric) return cycleOf(team, matrix, space, stored / 2, memory);
  const left = memoryAfter(memory, 2 * DOUBLES_PER_ENTRY * stored);
  requireMemory(left, 0);
  return cycleOf(team, inFullRows(team, symmetricPart(matrix)), space, stored / 2, left);
}
