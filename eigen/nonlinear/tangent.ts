/**
 * Factorizes the tangents K of one path, one at a time, in the calling thread. The ordering, the analysis and the scale
 * S are those of the first. Only a tangent with entries outside the pattern so far is analysed anew.
 */

import type { Kernels } from "../kernels/kernels.ts";
import { BLOCK } from "../kernels/layout.ts";
import { factorizerWithin } from "../linear/direct/multifrontal.ts";
import { findFreeMotion } from "../linear/direct/singular.ts";
import { Energies } from "../linear/energies.ts";
import type { FreeMemory } from "../linear/inverse.ts";
import { assembled, buildSystem, newBlock, type System } from "../linear/system.ts";
import { release } from "../memory/allocate.ts";
import { sharedInts } from "../memory/shared.ts";
import { type Analysis, analyse } from "../multifrontal/analysis.ts";
import type { Factor, Factorizer } from "../multifrontal/factorize.ts";
import { identity } from "../ordering/graph.ts";
import { order } from "../ordering/order.ts";
import type { OrderingName, Pattern } from "../ordering/ordering.ts";
import { soloTeam, type Team } from "../parallel/team.ts";
import type { SymmetricMatrix } from "../sparse/matrix.ts";
import { ASSEMBLY_ERROR, EXACT } from "../sparse/precision.ts";
import { countRows, diagonalMatrix, spreadRows } from "../sparse/renumber.ts";

/**
 * A tangent whose pivot is lost in rounding, as on a plastic plateau, gets this on its scaled diagonal. The motion then
 * counts as stable whatever the sign of the rounding, and a step that controls it can go on.
 */
const SINGULAR_SHIFT = 10 * ASSEMBLY_ERROR;

export interface TangentInertia {
  readonly negativePivots: number;
  readonly isSingular: boolean;
}

/** The union of two patterns, which is the first itself if that holds the second. */
function united(known: Pattern, other: Pattern): Pattern {
  const { size } = known;
  const merge = (visit: (row: number, column: number) => void): void => {
    for (let j = 0, a = 0, b = 0; j < size; j++) {
      while (a < known.start[j + 1] || b < other.start[j + 1]) {
        const left = a < known.start[j + 1] ? known.index[a] : size;
        const right = b < other.start[j + 1] ? other.index[b] : size;
        if (left <= right) a++;
        if (right <= left) b++;
        visit(Math.min(left, right), j);
      }
    }
  };
  let count = 0;
  merge(() => count++);
  if (count === known.start[size]) return known;
  const start = sharedInts(size + 1);
  const index = sharedInts(count);
  count = 0;
  merge((row, column) => {
    index[count++] = row;
    start[column + 1] = count;
  });
  for (let j = 0; j < size; j++) start[j + 1] = Math.max(start[j + 1], start[j]);
  return { size, start, index };
}

export class Tangents {
  /** S, by equation. u / S is a displacement and S f a force, both in the root of an energy whatever their units. */
  readonly scale: Float64Array;
  /** The equation that moves most in a motion that the first tangent does not resist. */
  readonly freeEquation?: number;
  readonly spent = { analyses: 0, factorizations: 0 };
  private readonly team: Team;
  private readonly block: Float64Array;
  private analysed: { pattern: Pattern; analysis: Analysis; factorizer: Factorizer; onDisk: boolean };
  private current?: { matrix: SymmetricMatrix; factor: Factor; stability: TangentInertia };

  constructor(
    kernels: Kernels,
    first: SymmetricMatrix,
    private readonly ordering: OrderingName,
    private readonly memory: FreeMemory,
  ) {
    this.team = soloTeam(kernels);
    this.analysed = this.analyse(first);
    const { equationOf } = this.analysed.analysis;
    const system = assembled(buildSystem(this.team, first, equationOf, identity(first.size)));
    this.block = newBlock(system);
    this.scale = new Float64Array(first.size);
    for (const [v, equation] of equationOf.entries()) this.scale[equation] = system.scales.column[v];
    const ones = new Float64Array(first.size).fill(1);
    const factor = this.analysed.factorizer.factor([{ matrix: system.matrix, weight: 1 }], ones);
    this.spent.factorizations++;
    const free = factor.inertia.zero ? factor.inertia.smallestAt : this.freeVariable(system, first, factor);
    this.freeEquation = free === undefined ? undefined : equationOf[free];
  }

  get facts(): { ordering: string; factorOnDisk: boolean } {
    return { ordering: this.analysed.analysis.ordering, factorOnDisk: this.analysed.onDisk };
  }

  stabilityOf(matrix: SymmetricMatrix): TangentInertia {
    return this.factorize(matrix).stability;
  }

  /** K⁻¹ b for up to BLOCK vectors. */
  solve(matrix: SymmetricMatrix, ...vectors: Float64Array[]): Float64Array[] {
    const { factor } = this.factorize(matrix);
    const { block } = this;
    const { equationOf, size } = this.analysed.analysis;
    block.fill(0);
    for (const [lane, b] of vectors.entries())
      for (let v = 0; v < size; v++) block[v * BLOCK + lane] = b[equationOf[v]];
    factor.solve(block, block);
    return vectors.map((_, lane) => {
      const x = new Float64Array(size);
      for (let v = 0; v < size; v++) x[equationOf[v]] = block[v * BLOCK + lane];
      return x;
    });
  }

  close(): void {
    this.analysed.factorizer.close();
  }

  private freeVariable(system: System, matrix: SymmetricMatrix, { solve }: Factor): number | undefined {
    const { equationOf, factorEntries: entries } = this.analysed.analysis;
    return findFreeMotion(system, { solve, entries }, new Energies(system, matrix, equationOf, EXACT), true);
  }

  private analyse(pattern: Pattern): Tangents["analysed"] {
    this.spent.analyses++;
    const analysis = analyse(order([pattern], this.ordering, this.team));
    return { pattern, analysis, ...factorizerWithin(this.team, analysis, this.memory) };
  }

  private factorize(matrix: SymmetricMatrix): NonNullable<Tangents["current"]> {
    if (this.current?.matrix === matrix) return this.current;
    const pattern = united(this.analysed.pattern, matrix);
    if (pattern !== this.analysed.pattern) {
      this.close();
      this.analysed = this.analyse(pattern);
    }
    const { team, analysed } = this;
    const { equationOf } = analysed.analysis;
    const rows = spreadRows(team, countRows(team, matrix), equationOf);
    const scale = Float64Array.from(equationOf, (equation) => this.scale[equation]);
    const factorWith = (shift: number): Factor => {
      this.spent.factorizations++;
      const added = shift ? [{ matrix: diagonalMatrix(scale.map((entry) => entry ** -2)), weight: shift }] : [];
      return analysed.factorizer.factor([{ matrix: rows, weight: 1 }, ...added], scale);
    };
    const plain = factorWith(0);
    const isSingular = plain.inertia.smallestPivot <= ASSEMBLY_ERROR;
    const factor = isSingular ? factorWith(SINGULAR_SHIFT) : plain;
    release(team.kernels, rows.index, rows.values);
    this.current = { matrix, factor, stability: { negativePivots: factor.inertia.negative, isSingular } };
    return this.current;
  }
}
