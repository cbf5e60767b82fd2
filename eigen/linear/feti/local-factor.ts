/** The multifrontal factor of a subdomain's matrix as plain data on shared memory, so that any thread can solve with it. */

import type { Kernels } from "../../kernels/kernels.ts";
import { BLOCK } from "../../kernels/layout.ts";
import { release, Workspace } from "../../memory/allocate.ts";
import { shareInts } from "../../memory/shared.ts";
import type { Analysis } from "../../multifrontal/analysis.ts";
import { Factorizer } from "../../multifrontal/factorize.ts";
import type { Inertia } from "../../multifrontal/inertia.ts";
import { solveStep } from "../../multifrontal/solve.ts";
import type { SolvePlan } from "../../multifrontal/solve-plan.ts";
import { gather } from "../../ordering/graph.ts";
import { soloTeam } from "../../parallel/team.ts";
import type { SymmetricMatrix } from "../../sparse/matrix.ts";
import { countRows, diagonalMatrix, spreadRows } from "../../sparse/renumber.ts";
import { rowDiagonal, scaleOf } from "../../sparse/scaling.ts";

export interface LocalFactor {
  readonly plan: SolvePlan;
  readonly inertia: Inertia;
  /** Per variable of the factor, its row in the subdomain's blocks. */
  readonly rowOf: Int32Array;
}

/** Factorizes one matrix, with different additions to its diagonal. Each factor ends the life of the one before. */
export class LocalFactorizer {
  private readonly factorizer: Factorizer;
  private readonly rowOf: Int32Array;

  /** Row i of `matrix` is row `rows[i]` of the subdomain's blocks. */
  constructor(
    private readonly kernels: Kernels,
    private readonly matrix: SymmetricMatrix,
    private readonly analysis: Analysis,
    rows: Int32Array,
  ) {
    this.factorizer = new Factorizer(soloTeam(kernels), analysis, { kind: "memory" }, new Workspace(kernels, true));
    this.rowOf = shareInts(gather(rows, analysis.equationOf));
  }

  /** `share` tells by how much of itself the diagonal of a row of the blocks grows. */
  factor(share: (row: number) => number): LocalFactor {
    const { kernels, rowOf } = this;
    const team = soloTeam(kernels);
    const matrix = spreadRows(team, countRows(team, this.matrix), this.analysis.equationOf);
    const diagonal = rowDiagonal(matrix);
    const added = diagonalMatrix(diagonal.map((entry, v) => entry * share(rowOf[v])));
    const terms = [matrix, added].map((term) => ({ matrix: term, weight: 1 }));
    const { plan, inertia } = this.factorizer.factor(terms, scaleOf(diagonal));
    release(kernels, matrix.index, matrix.values);
    return { plan, inertia, rowOf };
  }
}

let scratch = new Float64Array(0);

/** x = A⁻¹ b on the factor's rows of two blocks, which may be the same. The other rows of x stay as they are. */
export function solveLocal(kernels: Kernels, { plan, rowOf }: LocalFactor, b: Float64Array, x: Float64Array): void {
  const length = plan.workRows * BLOCK;
  if (scratch.length < 3 * length) scratch = new Float64Array(3 * length);
  const [down, up, y] = [0, 1, 2].map((at) => scratch.subarray(at * length, (at + 1) * length));
  for (let v = 0; v < rowOf.length; v++)
    for (let lane = 0; lane < BLOCK; lane++) y[v * BLOCK + lane] = b[rowOf[v] * BLOCK + lane];
  soloTeam(kernels).map(solveStep, { plan, down, up, b: y, x: y, rows: rowOf.length }, plan.steps.length);
  for (let v = 0; v < rowOf.length; v++)
    for (let lane = 0; lane < BLOCK; lane++) x[rowOf[v] * BLOCK + lane] = y[v * BLOCK + lane];
}
