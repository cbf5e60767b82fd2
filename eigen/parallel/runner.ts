/** Starts jobs on teams of piscina workers, and leaves the calling thread free for progress and for aborting. */

import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import type { Piscina } from "piscina";
import type { Kernels } from "../kernels/kernels.ts";
import { sharedInts } from "../memory/shared.ts";
import { compiledUrl, pack, unpack, unpackError } from "./messages.ts";
import { type Job, soloTeam } from "./team.ts";
import { CONTROL_LENGTH } from "./threads.ts";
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

/** Runs each job in the calling thread, one after the other, for work that takes less time than starting a worker. */
export function inlineRunner(kernels: Kernels, signal?: AbortSignal, threads = 1): Runner {
  return {
    kernels,
    threads,
    run: async (job, args, _members, onEvent) => {
      signal?.throwIfAborted();
      return job.run(args, soloTeam(kernels), (event) => {
        onEvent?.(event);
        signal?.throwIfAborted();
      });
    },
    close: async () => {},
  };
}

class PoolRunner implements Runner {
  private closing?: Promise<void>;
  private readonly abort = (): void => void this.close();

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
    const common = { kernels: this.kernels.name, control: sharedInts(CONTROL_LENGTH) };
    const channels = Array.from({ length: Math.min(members, this.threads) - 1 }, () => new MessageChannel());
    const helpers = channels.map(({ port1 }) => port1);
    const { port1: inbox, port2: events } = new MessageChannel();
    const listen = (event: Event): void => onEvent?.(event);
    inbox.on("message", listen);
    const lead: Assignment = {
      ...common,
      job: { module: job.module, name: job.name },
      args: pack(args),
      helpers,
      events,
    };
    let outcome: Outcome;
    try {
      [outcome] = await Promise.all([
        this.pool.run(lead, { transferList: [...helpers, events] as never }),
        ...channels.map(({ port2 }) => this.pool.run({ ...common, leader: port2 }, { transferList: [port2] as never })),
      ]);
      for (let mail = receiveMessageOnPort(inbox); mail; mail = receiveMessageOnPort(inbox)) listen(mail.message);
    } catch (error) {
      await this.close(); // the rest of the team would wait for the lost member for ever
      this.signal?.throwIfAborted();
      throw new Error(`a worker stopped before its work was done: ${(error as Error).message}`, { cause: error });
    } finally {
      inbox.close();
    }
    if ("error" in outcome) throw unpackError(outcome.error);
    return unpack(outcome.result);
  }

  close(): Promise<void> {
    this.signal?.removeEventListener("abort", this.abort);
    this.closing ??= this.pool.destroy();
    return this.closing;
  }
}

async function startPool(threads: number): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  const filename = compiledUrl(import.meta.url).replace(/runner\.js$/, "worker.js");
  return new Piscina({ filename, minThreads: threads, maxThreads: threads, recordTiming: false, execArgv: [] });
}

let early: { readonly threads: number; readonly pool: Promise<Piscina> } | undefined;

/** Lets the workers of the next `poolRunner` load while this thread does other things. Idle, they keep no process alive. */
export function startWorkersEarly(threads: number): void {
  early ??= { threads, pool: startPool(threads) };
}

export async function poolRunner(kernels: Kernels, threads: number, signal?: AbortSignal): Promise<Runner> {
  const started = early;
  early = undefined;
  if (started && started.threads !== threads) await (await started.pool).destroy();
  return new PoolRunner(
    kernels,
    threads,
    await (started?.threads === threads ? started.pool : startPool(threads)),
    signal,
  );
}
