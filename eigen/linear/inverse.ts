/** The one interface of factorizations and preconditioners, and the ways in which they can decline a matrix. */

import type { Storage } from "../multifrontal/store.ts";
import type { StaticFactor } from "./kept.ts";

/** What a complete factorization found on its diagonal. */
export interface Pivots {
  /** The size of the least pivot of the scaled matrix, and its variable. */
  readonly smallestPivot: number;
  readonly smallestAt: number;
  /** By Sylvester's law the number of negative eigenvalues; an LU does not tell it. */
  readonly negative?: number;
}

/** A⁻¹, or something near it. */
export interface Inverse {
  /** x = A⁻¹ b for two different blocks. */
  solve(b: Float64Array, x: Float64Array): void;
  /** The numbers that it consists of. */
  readonly entries: number;
  readonly onDisk?: boolean;
  readonly pivots?: Pivots;
  /** What an incomplete factorization had to add to the diagonal, as a share of it. */
  readonly shift?: number;
  /** Passes a complete LDLᵀ in memory on to another owner. */
  handOver?(): StaticFactor;
  close?(): void;
}

export type Reason =
  | {
      readonly kind: "singular" | "needs-pivoting" | "not-definite" | "indefinite-subdomain";
      readonly equation: number;
    }
  | { readonly kind: "lost-digits"; readonly equation: number; readonly digits: number }
  | { readonly kind: "memory"; readonly missingBytes: number };

export class Refusal extends Error {
  constructor(readonly reason: Reason) {
    super(`the system was refused: ${reason.kind}`);
  }
}

/** The memory that is left for a factor and the work on it, and the folder for a factor that does not fit. */
export interface FreeMemory {
  readonly bytes: number;
  readonly scratch: string;
}

export function requireMemory(memory: FreeMemory, doubles: number): void {
  const missingBytes = doubles * Float64Array.BYTES_PER_ELEMENT - memory.bytes;
  if (missingBytes > 0) throw new Refusal({ kind: "memory", missingBytes });
}

export const memoryAfter = (memory: FreeMemory, doubles: number): FreeMemory => ({
  ...memory,
  bytes: memory.bytes - doubles * Float64Array.BYTES_PER_ELEMENT,
});

/** Where a factor goes. Both lengths count doubles. */
export function storageFor(memory: FreeMemory, workLength: number, factorLength: number): Storage {
  requireMemory(memory, workLength);
  const fits = (workLength + factorLength) * Float64Array.BYTES_PER_ELEMENT <= memory.bytes;
  return fits ? { kind: "memory" } : { kind: "disk", folder: memory.scratch };
}
