/** Each mode's values of the rows of a recovery matrix. */

import type { RecoveredModel, RecoveryOptions } from "../../model/recovery.ts";
import type { Solution } from "../results.ts";

/** Reads the matrix before the solve. Most runs have none, and load no code for it. */
export async function recoveryOf(options: RecoveryOptions, model: RecoveredModel) {
  if (options.recover === undefined && options.recoverNames === undefined) return undefined;
  const recovery = await (await import("../../model/recovery.ts")).loadRecovery(options, model);
  const { recoveredValues } = await import("../../modes/recovered.ts");
  const addTo = ({ result, shape }: Solution): Solution => ({
    result: { ...result, recovered: recovery && recoveredValues(recovery, result.modes.length, shape) },
    shape,
  });
  return { addTo };
}
