/**
 * The frontal LU of any square matrix, assembled or not. There is one frontal matrix. What a step leaves in it stays in
 * place if its parent comes next, and otherwise waits outside as one more element. So a chain of steps is the single
 * moving front, and a tree of them is the multifrontal method.
 */

import { BLOCK, TILE } from "../../../kernels/layout.ts";
import { type FreeMemory, type Inverse, type Pivots, Refusal, storageFor } from "../../inverse.ts";
import { bytesOfMatrix, isElements } from "../../matrices.ts";
import type { System } from "../../system.ts";
import { assemblerOf } from "./assemble.ts";
import { FrontalFactor } from "./eliminate.ts";
import { type DenseContribution, FrontalMatrix } from "./front.ts";
import { demandsOf, type FrontStep } from "./plan.ts";

/** Beside the front lie two panels in the making, the lines gathered for them, and two for a panel read from disk. */
const WORK_PANELS = 5;

function runSteps(system: System, steps: readonly FrontStep[], front: FrontalMatrix, factor: FrontalFactor): void {
  const assemble = assemblerOf(system);
  const waiting = new Map<number, DenseContribution[]>();
  steps.forEach((step, at) => {
    assemble(front, step, waiting.get(at) ?? []);
    waiting.delete(at);
    factor.eliminate(step.to);
    if (front.order === 0 || step.parent === at + 1) return;
    if (step.parent < 0)
      throw new Refusal({ kind: "singular", equation: system.equationOf[front.columns.variables[0]] });
    if (!waiting.has(step.parent)) waiting.set(step.parent, []);
    waiting.get(step.parent)?.push(front.takeOut());
  });
}

function pivotsOf({ d, pivotColumns }: FrontalFactor): Pivots {
  const least = d.reduce((best, pivot, k) => (Math.abs(pivot) < Math.abs(d[best]) ? k : best), 0);
  return { smallestPivot: Math.abs(d[least]), smallestAt: pivotColumns[least] };
}

export function frontalInverse(system: System, steps: readonly FrontStep[], memory: FreeMemory): Inverse {
  const { team, size, matrix, symmetric } = system;
  const { largest, factorLength, waitingLength } = demandsOf(steps);
  const [byRow, byColumn] = [0, 1].map(() => new Float64Array((size + 1) * BLOCK));
  const transposeLength = symmetric || isElements(matrix) ? 0 : bytesOfMatrix(matrix) / Float64Array.BYTES_PER_ELEMENT;
  const frontLength = (largest + TILE) * (largest + (WORK_PANELS + 1) * TILE);
  const storage = storageFor(memory, frontLength + waitingLength + transposeLength + 2 * byRow.length, factorLength);
  const front = new FrontalMatrix(team.kernels, size, largest);
  const factor = new FrontalFactor(system, front);
  try {
    factor.open(storage);
    runSteps(system, steps, front, factor);
  } catch (error) {
    factor.close();
    throw error;
  } finally {
    front.close();
  }
  return {
    solve(b, x) {
      byRow.set(b);
      factor.solve(byRow, byColumn);
      x.set(byColumn.subarray(0, x.length));
    },
    entries: factor.entries,
    onDisk: storage.kind === "disk",
    pivots: pivotsOf(factor),
    close: () => factor.close(),
  };
}
