/** The factorization of a coarse problem, of multigrid or of FETI, for blocks that keep the problem's own numbering. */

import { BLOCK } from "../../kernels/layout.ts";
import type { Analysis } from "../../multifrontal/analysis.ts";
import { identity } from "../../ordering/graph.ts";
import type { Team } from "../../parallel/team.ts";
import type { SymmetricMatrix } from "../../sparse/matrix.ts";
import type { FreeMemory, Inverse } from "../inverse.ts";
import { assembled, buildSystem, newBlock } from "../system.ts";
import { multifrontalInverse } from "./multifrontal.ts";

/**
 * A pivot of exactly zero would take a free motion out of the solution. With this on the diagonal, which is as much as
 * rounding leaves there, the solution magnifies that motion, and singular.ts finds it.
 */
const ROUNDING_SHIFT = 4 * Number.EPSILON;

/** `matrix` stores its whole diagonal, which is changed. Its unknowns are vectors of about unit size in the scaled system. */
export function coarseInverse(team: Team, matrix: SymmetricMatrix, analysis: Analysis, memory: FreeMemory): Inverse {
  const { size, start, values } = matrix;
  for (let j = 0; j < size; j++) values[start[j]] += ROUNDING_SHIFT * Math.max(1, values[start[j]]);
  const system = assembled(buildSystem(team, matrix, analysis.equationOf, identity(size)));
  const { solve, entries, onDisk, close } = multifrontalInverse(system, analysis, memory);
  const { equationOf, scales } = system;
  const y = newBlock(system);
  return {
    solve(b, x) {
      for (let at = 0; at < y.length; at++) {
        const v = Math.floor(at / BLOCK);
        y[at] = scales.row[v] * b[at + (equationOf[v] - v) * BLOCK];
      }
      solve(y, y);
      for (let at = 0; at < y.length; at++) {
        const v = Math.floor(at / BLOCK);
        x[at + (equationOf[v] - v) * BLOCK] = scales.column[v] * y[at];
      }
    },
    entries,
    onDisk,
    close,
  };
}
