import type { Kernels } from "../kernels/kernels.ts";
import { BLOCK, roundUp } from "../kernels/layout.ts";
import { sharedFloats } from "./shared.ts";

const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

/** A workspace is this much larger than asked for, so that a slightly larger basis need not start on new pages. */
const HEADROOM = 1.15;

/** Node 20 allows a typed array 2³² entries; this leaves room for the headroom and for alignment. */
export const LONGEST_ARRAY = Math.floor(2 ** 32 / HEADROOM) - 2 * BLOCK;

export const LARGE_PAGE_BYTES = 2 ** 21;

/** glibc may serve a request under 32 MiB from its heap, and then clears it at once, in one thread and on small pages. */
const ALWAYS_MAPPED = 2 ** 25 / DOUBLE;

/** Shared, zeroed memory for the kernels: it starts on a cache line, and lies on large pages where the system has them. */
export function allocate(kernels: Kernels, length: number): Float64Array {
  const isMapped = process.platform === "linux" && length * DOUBLE >= LARGE_PAGE_BYTES;
  const padded = sharedFloats(Math.max(length + BLOCK, isMapped ? ALWAYS_MAPPED : 0)).subarray(0, length + BLOCK);
  const skip = kernels.prepare(padded);
  return padded.subarray(skip, skip + length);
}

export function allocateInts(kernels: Kernels, length: number): Int32Array {
  const { buffer, byteOffset } = allocate(kernels, Math.ceil(length / 2));
  return new Int32Array(buffer, byteOffset, length);
}

/** Gives these arrays' pages back now: a shared buffer is only collected once every thread has let go of it. */
export function release(kernels: Kernels, ...arrays: readonly ArrayBufferView[]): void {
  for (const { buffer, byteOffset, byteLength } of arrays) {
    const start = roundUp(byteOffset, DOUBLE);
    const length = Math.floor((byteOffset + byteLength - start) / DOUBLE);
    if (length > 0) kernels.release(new Float64Array(buffer, start, length));
  }
}

/**
 * Memory that factorizations and iterations take in turn, since neither needs it while the other runs. Besides
 * lowering the peak, that saves clearing new pages, which takes as long as several passes over them.
 */
export class Workspace {
  private reserved = 0;
  /** This much at its start is kept out of `take`, until it is taken whole or rests. */
  held = 0;
  /** The length that the memory plan has room for even with `lowMemory`. */
  afforded = 0;

  /** With `lowMemory`, its users give back each part as soon as it is spent. It takes `memory` over. */
  constructor(
    private readonly kernels: Kernels,
    readonly lowMemory = false,
    private memory: Float64Array = new Float64Array(0),
  ) {}

  /** Announces a later `take`, so that one allocation serves all. Pages cost nothing until they are touched. */
  reserve(length: number): void {
    this.reserved = Math.max(this.reserved, length);
  }

  /** What the array holds is undefined, and is lost at the next `take`. */
  take(length: number): Float64Array {
    const { held, memory } = this;
    const headroom = this.lowMemory ? 1 : HEADROOM;
    if (memory.length < held + length) {
      this.memory = allocate(this.kernels, Math.ceil(headroom * Math.max(held + length, this.reserved)));
      this.memory.set(memory.subarray(0, held));
      release(this.kernels, memory);
    }
    return this.memory.subarray(held, held + length);
  }

  /** The same from the start, with what was held still in place. */
  takeWhole(length: number): Float64Array {
    this.take(Math.max(0, length - this.held));
    const whole = this.memory.subarray(0, Math.max(length, this.held));
    this.held = 0;
    return whole;
  }

  /** Passes the memory on to another owner, with its pages. */
  handOver(): Float64Array {
    const { memory } = this;
    this.memory = new Float64Array(0);
    this.held = 0;
    return memory;
  }

  rest(): void {
    this.held = 0;
    release(this.kernels, this.memory);
  }
}
