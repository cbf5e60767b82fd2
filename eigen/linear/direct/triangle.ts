/** A unit lower triangular matrix as a sequence of panels (kernels/layout.ts), in memory or in a scratch file. */

import { closeSync } from "node:fs";
import type { Kernels } from "../../kernels/kernels.ts";
import { STRIP } from "../../kernels/layout.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { type Extent, fetchExtent, openScratchFile, type Storage, writeExtent } from "../../multifrontal/store.ts";

export interface StoredPanel extends Extent {
  readonly width: number;
  /** The rows of a block that it acts on: its pivots, and then those of its strips. */
  readonly rows: Int32Array;
}

/** Memory is taken in chunks that double up to this length, 128 MiB, so that little of the last one is idle. */
const LONGEST_CHUNK = 2 ** 24;

export class Triangle {
  readonly panels: StoredPanel[] = [];
  private readonly chunks: Float64Array[] = [];
  private free: Extent;

  constructor(
    private readonly kernels: Kernels,
    storage: Storage,
  ) {
    this.free =
      storage.kind === "disk"
        ? { store: openScratchFile(storage.folder), at: 0, length: Infinity }
        : { store: new Float64Array(0), at: 0, length: 0 };
  }

  add(values: Float64Array, width: number, rows: Int32Array): void {
    const { length } = values;
    if (this.free.length < length) {
      const doubled = Math.min(2 * (this.chunks.at(-1)?.length ?? 0), LONGEST_CHUNK);
      const chunk = allocate(this.kernels, Math.max(length, doubled));
      this.chunks.push(chunk);
      this.free = { store: chunk, at: 0, length: chunk.length };
    }
    const { store, at } = this.free;
    writeExtent(this.free, values);
    this.panels.push({ store, at, length, width, rows });
    this.free = { store, at: at + length, length: this.free.length - length };
  }

  /** x ← L⁻¹ x going forward, and x ← L⁻ᵀ x going backward. */
  sweep(way: "forward" | "backward", x: Float64Array): void {
    for (const panel of way === "forward" ? this.panels : this.panels.toReversed()) {
      const { width, rows } = panel;
      const record = Int32Array.of(0, width, 1, 0, (rows.length - width) / STRIP, width);
      this.kernels[way](...fetchExtent(panel), record, 0, 1, rows, x);
    }
  }

  close(): void {
    if (typeof this.free.store === "number") closeSync(this.free.store);
    release(this.kernels, ...this.chunks);
  }
}
