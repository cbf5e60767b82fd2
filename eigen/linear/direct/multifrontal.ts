/** The modal solver's LDLᵀ as an inverse: exact, or with L rounded to single precision as a preconditioner. */

import { BLOCK } from "../../kernels/layout.ts";
import { Workspace } from "../../memory/allocate.ts";
import { sharedFloats } from "../../memory/shared.ts";
import type { Analysis } from "../../multifrontal/analysis.ts";
import { Factorizer, releaseFactorMemory } from "../../multifrontal/factorize.ts";
import { lowMemoryLength, planSchedule } from "../../multifrontal/schedule.ts";
import type { Storage } from "../../multifrontal/store.ts";
import type { Team } from "../../parallel/team.ts";
import type { RowMatrix } from "../../sparse/matrix.ts";
import { type FreeMemory, type Inverse, requireMemory, storageFor } from "../inverse.ts";
import type { StaticFactor } from "../kept.ts";
import type { System } from "../system.ts";

/** A solve has one block for its way down and one for its way up. */
const SOLVE_BLOCKS = 2;

/** A factorizer whose factor stays in memory if it fits, and otherwise goes to a scratch file. */
export function factorizerWithin(team: Team, analysis: Analysis, memory: FreeMemory, single = false) {
  const schedule = planSchedule(analysis, team.size);
  const { factorLength } = schedule;
  const workLength = lowMemoryLength(analysis, schedule) + SOLVE_BLOCKS * analysis.size * BLOCK + analysis.rows.length;
  if (single) requireMemory(memory, workLength + factorLength / 2);
  const storage: Storage = single ? { kind: "single" } : storageFor(memory, workLength, factorLength);
  const factorizer = new Factorizer(team, analysis, storage, new Workspace(team.kernels, true));
  return { factorizer, onDisk: storage.kind === "disk" };
}

/** Goes on with the `kept` factor of this system, unless the memory no longer allows it. */
export function multifrontalInverse(
  { team, size, matrix }: System<RowMatrix>,
  analysis: Analysis,
  memory: FreeMemory,
  single = false,
  kept?: StaticFactor,
): Inverse {
  const { factorizer, onDisk } = factorizerWithin(team, analysis, memory, single);
  try {
    if (kept && onDisk) releaseFactorMemory(team.kernels, kept);
    else if (kept) factorizer.takeOver(kept);
    const { inertia, solve } =
      kept?.plan && !onDisk
        ? factorizer.use(kept.plan, kept.inertia)
        : factorizer.factor([{ matrix, weight: 1 }], sharedFloats(size).fill(1));
    const handOver = onDisk ? undefined : () => ({ ...factorizer.handOver(), inertia });
    return {
      solve,
      entries: analysis.factorEntries,
      onDisk,
      pivots: inertia,
      handOver,
      close: () => factorizer.close(),
    };
  } catch (error) {
    factorizer.close();
    throw error;
  }
}
