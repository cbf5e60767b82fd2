/** The entry point of every worker: it leads a team through one job, or helps one. */

import type { MessagePort } from "node:worker_threads";
import { kernelsNamed } from "../kernels/choose.ts";
import { collectUpTo } from "../memory/garbage.ts";
import { type PackedError, pack, packError, type Reference, resolve, unpack } from "./messages.ts";
import { type Job, soloTeam } from "./team.ts";
import { help, ThreadTeam } from "./threads.ts";

export type Assignment = { kernels: string; control: Int32Array; channel: string; collections: number } & (
  | { leader: MessagePort; member: number }
  | { job: Reference; args: unknown; helpers: MessagePort[]; events: MessagePort }
);

export type Outcome = { result: unknown } | { error: PackedError };

export default async function work(assignment: Assignment): Promise<Outcome> {
  collectUpTo(assignment.collections);
  const kernels = kernelsNamed(assignment.kernels);
  const { control, channel } = assignment;
  if ("leader" in assignment)
    return { result: await help({ kernels, control, channel, member: assignment.member }, assignment.leader) };
  const { helpers, events } = assignment;
  const threads = new ThreadTeam({ kernels, control, channel, member: 0 }, helpers);
  try {
    const run = await resolve<Job<unknown, unknown, unknown>["run"]>(assignment.job);
    const team = helpers.length ? threads : soloTeam(kernels);
    return { result: pack(run(unpack(assignment.args), team, (event) => events.postMessage(event))) };
  } catch (error) {
    return { error: packError(error) };
  } finally {
    threads.dismiss();
  }
}
