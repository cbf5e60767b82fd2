/** The kernels, threads and memory that a run may use. */

import { availableParallelism, freemem, totalmem } from "node:os";
import { nativeKernels } from "../../eigen/kernels/choose.ts";
import type { Kernels } from "../../eigen/kernels/kernels.ts";
import { typescriptKernels } from "../../eigen/kernels/typescript/index.ts";
import { startWorkersEarly } from "../../eigen/parallel/pool.ts";
import { inlineRunner, poolRunner, type Runner } from "../../eigen/parallel/runner.ts";
import { InputError, type Warning } from "../errors.ts";
import { threadsAddressable } from "../formats/scan/memory.ts";
import { leastBytes } from "./budget.ts";
import { coreLimit, memoryLimit } from "./limits.ts";
import { DEFAULT, type RunOptions, type SolverOptions } from "./options.ts";

const HOW_TO_COMPILE =
  "install the tarball of a release, or a C compiler, make and Python and then run `npm rebuild eigenband`";

export function chooseKernels({ kernels: choice = DEFAULT.kernels }: RunOptions): {
  kernels: Kernels;
  warnings: Warning[];
} {
  const fastest = choice === "js" ? typescriptKernels : nativeKernels().at(0);
  if (fastest) return { kernels: fastest, warnings: [] };
  if (choice === "native")
    throw new InputError("no-native-kernels", `the native kernels are not built: ${HOW_TO_COMPILE}`);
  const message = `the native kernels are not built, so the slower TypeScript ones ran: ${HOW_TO_COMPILE}`;
  return { kernels: typescriptKernels, warnings: [{ code: "no-native-kernels", message }] };
}

/** macOS counts its file cache as used, so what is free there says little; this share of the whole stands in. */
const USABLE_SHARE_ON_MACOS = 0.7;

/** The bytes that the whole process may take. */
export function availableMemory({ memory }: RunOptions): number {
  const free =
    process.platform === "darwin" ? USABLE_SHARE_ON_MACOS * totalmem() : freemem() + process.memoryUsage.rss();
  return memory ?? Math.min(free, memoryLimit());
}

/** Even all modes of a model this small take less time than starting workers, and too little to need aborting. */
const MOST_INLINE_EQUATIONS = 320;

/** Up to here a second thread gains little, and an abort that has to wait for the job's end is not missed. */
const MOST_INLINE_SECONDS = 0.25;

/** Unless told otherwise, no more threads are started than have this many equations, and this much memory, each. */
const LEAST_EQUATIONS_PER_THREAD = 1000;
const LEAST_BYTES_PER_THREAD = 2 ** 27;

const threadsAfforded = (memory: number): number => Math.ceil(memory / LEAST_BYTES_PER_THREAD);

/** Threads take their memory before any budget is made, so `jobs` is cut down where it cannot fit. */
export const jobsWithin = (memory: number, jobs: number, equations: number): number =>
  leastBytes(jobs, equations) <= memory ? jobs : Math.min(jobs, threadsAfforded(memory));

export function threadsFor(options: RunOptions, equations: number): number {
  const memory = availableMemory(options);
  const most = Math.max(1, threadsAddressable());
  if (options.jobs) return jobsWithin(memory, Math.min(options.jobs, most), equations);
  const useful = Math.ceil(equations / LEAST_EQUATIONS_PER_THREAD);
  return Math.min(availableParallelism(), coreLimit(), useful, threadsAfforded(memory), most);
}

/** The caller must close the runner. `seconds` is an estimate for the longest of its jobs, on one thread. */
export async function startRunner(
  kernels: Kernels,
  options: SolverOptions,
  equations: number,
  seconds = Infinity,
): Promise<Runner> {
  const asksForThreads = (options.jobs ?? 1) > 1 || options.parallel === "bands";
  const isSmall = equations <= MOST_INLINE_EQUATIONS || (seconds <= MOST_INLINE_SECONDS && !asksForThreads);
  if (isSmall || threadsAddressable() === 0)
    return inlineRunner(kernels, options.signal, options.jobs && threadsFor(options, equations));
  return poolRunner(kernels, threadsFor(options, equations), options.signal);
}

/** Announces a long job, whose workers can start while the model is read. Its size may not be known yet. */
export async function expectWorkers(options: RunOptions, equations = Infinity): Promise<void> {
  // Under a limit, the threads that read need the same addresses.
  if (equations > MOST_INLINE_EQUATIONS && threadsAddressable() === Infinity)
    await startWorkersEarly(threadsFor(options, equations));
}
