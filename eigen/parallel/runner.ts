/** Starts jobs: on teams of workers, which leaves the calling thread free, or in that thread where they are short. */

import { setImmediate } from "node:timers/promises";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import type { Piscina } from "piscina";
import type { Kernels } from "../kernels/kernels.ts";
import { collections } from "../memory/garbage.ts";
import { pack, unpack, unpackError } from "./messages.ts";
import { borrowWorkers, returnWorkers } from "./pool.ts";
import { type Job, soloTeam } from "./team.ts";
import { controlFor } from "./threads.ts";
import type { Assignment, Outcome } from "./worker.ts";

export interface Runner {
  readonly kernels: Kernels;
  /** The teams that run at one time may have this many members in all. */
  readonly threads: number;
  run<Args, Result, Event>(
    job: Job<Args, Result, Event>,
    args: Args,
    members: number,
    onEvent?: (event: Event) => void,
  ): Promise<Result>;
  close(): Promise<void>;
}

/** Runs each job in the calling thread. Timers and signals get their turn between jobs, and may abort the next. */
export function inlineRunner(kernels: Kernels, signal?: AbortSignal, threads = 1): Runner {
  let isClosed = false;
  return {
    kernels,
    threads,
    run: async (job, args, _members, onEvent) => {
      await setImmediate();
      signal?.throwIfAborted();
      if (isClosed) throw new Error("the runner has been closed");
      return job.run(args, soloTeam(kernels), (event) => {
        onEvent?.(event);
        signal?.throwIfAborted();
      });
    },
    close: async () => {
      isClosed = true;
    },
  };
}

/** Channels are named for the whole process, which may hold other copies of this module. */
let jobsStarted = 0;

class PoolRunner implements Runner {
  private closing?: Promise<void>;
  private jobsRunning = 0;
  private readonly abort = (): void => void this.end(false);

  constructor(
    readonly kernels: Kernels,
    readonly threads: number,
    private readonly pool: Piscina,
    private readonly signal?: AbortSignal,
  ) {
    pool.on("error", this.abort);
    signal?.addEventListener("abort", this.abort);
  }

  async run<Args, Result, Event>(
    job: Job<Args, Result, Event>,
    args: Args,
    members: number,
    onEvent?: (event: Event) => void,
  ): Promise<Result> {
    this.signal?.throwIfAborted();
    if (this.closing) throw new Error("the workers have been stopped");
    const channels = Array.from({ length: Math.min(members, this.threads) - 1 }, () => new MessageChannel());
    const common = {
      kernels: this.kernels.name,
      control: controlFor(channels.length + 1),
      channel: `eigenband-${Math.random()}-${jobsStarted++}`,
      collections: collections(),
    };
    const helpers = channels.map(({ port1 }) => port1);
    const { port1: inbox, port2: events } = new MessageChannel();
    // A listener's error must reject this job, as it does in the calling thread, and not end the process.
    let thrown: { readonly error: unknown } | undefined;
    const listen = (event: Event): void => {
      try {
        if (!thrown) onEvent?.(event);
      } catch (error) {
        thrown = { error };
        this.abort();
      }
    };
    inbox.on("message", listen);
    const lead: Assignment = {
      ...common,
      job: { module: job.module, name: job.name },
      args: pack(args),
      helpers,
      events,
    };
    let outcome: Outcome;
    this.jobsRunning++;
    try {
      [outcome] = await Promise.all([
        this.pool.run(lead, { transferList: [...helpers, events] as never }),
        ...channels.map(({ port2 }, at) =>
          this.pool.run({ ...common, leader: port2, member: at + 1 }, { transferList: [port2] as never }),
        ),
      ]);
      for (let mail = receiveMessageOnPort(inbox); mail; mail = receiveMessageOnPort(inbox)) listen(mail.message);
    } catch (error) {
      await this.end(false); // the rest of the team would wait for the lost member for ever
      if (thrown) throw thrown.error;
      this.signal?.throwIfAborted();
      throw new Error(`a worker stopped before its work was done: ${(error as Error).message}`, { cause: error });
    } finally {
      this.jobsRunning--;
      inbox.close();
    }
    if (thrown) throw thrown.error;
    if ("error" in outcome) throw unpackError(outcome.error);
    return unpack(outcome.result);
  }

  close(): Promise<void> {
    return this.end(this.jobsRunning === 0);
  }

  /** Only ending a worker stops its job. */
  private async end(keepsWorkers: boolean): Promise<void> {
    this.signal?.removeEventListener("abort", this.abort);
    this.closing ??= keepsWorkers ? Promise.resolve(this.giveBack()) : this.pool.destroy();
    await this.closing;
  }

  private giveBack(): void {
    this.pool.off("error", this.abort);
    returnWorkers(this.threads, this.pool);
  }
}

export async function poolRunner(kernels: Kernels, threads: number, signal?: AbortSignal): Promise<Runner> {
  return new PoolRunner(kernels, threads, await borrowWorkers(threads), signal);
}
