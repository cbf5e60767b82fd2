/** Where the panels of L are kept: in memory, in memory as single precision, or in a scratch file. */

import { openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { Kernels } from "../kernels/kernels.ts";

/** Of a factor on disk, `residentShare` stays in memory all the same. */
export type Storage =
  | { readonly kind: "memory" | "single" }
  | { readonly kind: "disk"; readonly folder: string; readonly residentShare?: number };

/** An array, or the descriptor of a file of doubles. */
export type Store = Float64Array | Float32Array | number;

/** Consecutive entries of a store. */
export interface Extent {
  readonly store: Store;
  readonly at: number;
  readonly length: number;
}

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

/** The file has no name once it is open, so the system removes it however the process ends. */
export function openScratchFile(folder: string): number {
  const path = join(folder, `eigenband-${crypto.randomUUID()}.tmp`);
  const descriptor = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return descriptor;
}

function transfer(move: typeof readSync, file: number, fileAt: number, values: Float64Array): void {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  for (let done = 0; done < bytes.length; ) {
    const moved = move(file, bytes, done, bytes.length - done, fileAt * DOUBLE + done);
    if (moved === 0) throw new Error("the scratch file is shorter than what was written to it");
    done += moved;
  }
}

export function writeExtent({ store, at }: Extent, values: Float64Array): void {
  if (typeof store === "number") transfer(writeSync as typeof readSync, store, at, values);
  else store.set(values, at);
}

let fetched = new Float64Array(0);

/** The extent as doubles in memory. Unless it lies there already, they last until this thread's next fetch. */
export function fetchExtent({ store, at, length }: Extent): [values: Float64Array, at: number] {
  if (store instanceof Float64Array) return [store, at];
  if (fetched.length < length) fetched = new Float64Array(2 * length);
  if (typeof store === "number") transfer(readSync, store, at, fetched.subarray(0, length));
  else fetched.set(store.subarray(at, at + length));
  return [fetched, 0];
}

/** 256 kB, about the most that Linux reads on one piece of advice; and 16 MiB, which keeps a disk's queue full. */
const READ_AHEAD_STEP = 2 ** 15;
const READ_AHEAD_STEPS = 64;

/**
 * Has the file read at a fixed distance from this extent, upwards or downwards, so that a pass over consecutive extents
 * asks for each step once. The system's own read-ahead is short, and serves only ascending reads.
 */
export function readAhead(kernels: Kernels, { store, at, length }: Extent, direction: 1 | -1): void {
  if (typeof store !== "number") return;
  for (let step = Math.ceil(at / READ_AHEAD_STEP); step * READ_AHEAD_STEP < at + length; step++) {
    const ahead = step + direction * READ_AHEAD_STEPS;
    if (ahead >= 0) kernels.readAhead?.(store, ahead * READ_AHEAD_STEP * DOUBLE, READ_AHEAD_STEP * DOUBLE);
  }
}
