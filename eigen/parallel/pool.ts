/**
 * The workers of the process. A runner borrows a whole pool, so that an abort stops no other runner's job. One pool is
 * kept between runs, with the code that its workers have compiled. Idle, it keeps no process alive.
 */

import type { Piscina } from "piscina";
import { compiledUrl } from "./messages.ts";

/** Starting anew costs some tenths of a second, which is nothing to a program that asks less often than this. */
const IDLE_MILLISECONDS = 60_000;

interface IdlePool {
  readonly threads: number;
  readonly pool: Promise<Piscina>;
  readonly timer: NodeJS.Timeout;
}

let idle: IdlePool | undefined;

/** Pools that have lost a worker. */
const broken = new WeakSet<Piscina>();

async function startPool(threads: number): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  const filename = compiledUrl(import.meta.url).replace(/pool\.js$/, "worker.js");
  const pool = new Piscina({ filename, minThreads: threads, maxThreads: threads, recordTiming: false, execArgv: [] });
  return pool.on("error", () => broken.add(pool));
}

function takeIdle(): IdlePool | undefined {
  const taken = idle;
  idle = undefined;
  clearTimeout(taken?.timer);
  return taken;
}

/** Ends the idle workers, which the end of the process would otherwise do. */
export async function stopWorkers(): Promise<void> {
  await (await takeIdle()?.pool)?.destroy();
}

function keepIdle(threads: number, pool: Promise<Piscina>): void {
  void stopWorkers();
  idle = { threads, pool, timer: setTimeout(stopWorkers, IDLE_MILLISECONDS).unref() };
}

/** Lets the workers of the next runner load while this thread does other things. They are on their way once this resolves. */
export async function startWorkersEarly(threads: number): Promise<void> {
  if (idle?.threads !== threads) keepIdle(threads, startPool(threads));
  await idle?.pool;
}

/** The borrower returns the pool, or destroys it. */
export async function borrowWorkers(threads: number): Promise<Piscina> {
  const kept = takeIdle();
  const pool = await kept?.pool;
  if (pool && kept?.threads === threads && !broken.has(pool)) return pool;
  await pool?.destroy();
  return startPool(threads);
}

export function returnWorkers(threads: number, pool: Piscina): void {
  keepIdle(threads, Promise.resolve(pool));
}
