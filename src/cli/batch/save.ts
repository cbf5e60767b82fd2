/** `solve --save`: a batch of one part is planned, run and merged. */

import { recoveryOf } from "../../analyses/modal/recover.ts";
import { examineParts, isDone } from "../../batch/folder.ts";
import { mergeParts } from "../../batch/merge.ts";
import { makePlan, prepareFolder } from "../../batch/plan.ts";
import { presentModes } from "../../output/modes.ts";
import { valuesFor } from "../../run/option.ts";
import type { RecoverOptions } from "../../run/options.ts";
import { RUN_OPTIONS } from "../../run/options.ts";
import type { RequestFlags } from "../../run/requests.ts";
import { modalRequestOf } from "../../run/requests.ts";
import { analyse } from "../analysis.ts";
import type { ModelFlags, SolveFlags } from "../options.ts";
import { filesOf, recoveryInputs, solveOptionsOf } from "../options.ts";
import type { OutputFlags } from "../outputs.ts";
import { finish, geometryFor, subjectOf } from "../outputs.ts";
import { open, run, subjectOfBatch } from "./actions.ts";

export type ModalFlags = RequestFlags &
  ModelFlags &
  SolveFlags &
  OutputFlags &
  RecoverOptions & { readonly save?: string };

export async function solveAndSave(
  stiffness: string,
  mass: string | undefined,
  folder: string,
  flags: ModalFlags,
): Promise<void> {
  const files = filesOf(stiffness, mass, flags);
  const invocation = {
    files,
    flags,
    request: modalRequestOf(flags),
    inputs: recoveryInputs(flags),
    outputs: { recovered: {} },
  };
  // Only the modes themselves show where a share of the mass is reached, so those are solved for once before.
  const request =
    "untilMass" in invocation.request
      ? await analyse(invocation, async (session, options) => {
          const { solveModes } = await import("../../analyses/modal/solve.ts");
          const { result } = await solveModes(session, invocation.request, { ...options, shapes: false });
          return { lowest: result.modes.at(-1)?.number ?? 1 };
        })
      : invocation.request;
  prepareFolder(folder, request, { ...solveOptionsOf(flags), shapes: true });
  const recovery = await analyse(invocation, async (session, options) => {
    await subjectOf(session.model, files, flags);
    const geometry = await geometryFor(session.model, files.nodes);
    const recovering = await recoveryOf(flags, session.model, request);
    const task = { folder, request, parts: 1, files: { stiffness, mass }, geometry };
    await makePlan(session, task, { ...options, shapes: true });
    return recovering;
  });
  const { ordering: _, ...running } = valuesFor(flags, RUN_OPTIONS);
  await run(folder, { ...running, quiet: true });
  const batch = open(folder, flags);
  const parts = examineParts(batch);
  if (!parts.every(isDone)) return;
  const solution = mergeParts(batch, parts, { ...batch.options, ...solveOptionsOf(flags) });
  await finish(presentModes(recovery ? recovery.addTo(solution) : solution, subjectOfBatch(batch, flags)), flags);
}
