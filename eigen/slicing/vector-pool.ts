/** Allocates eigenvectors. One that has been measured or stored is reused, since new pages cost more than filling them. */

import { allocate, release } from "../memory/allocate.ts";
import { populate } from "../parallel/pages.ts";
import type { Team } from "../parallel/team.ts";

export class VectorPool {
  private readonly free: Float64Array[] = [];

  constructor(
    private readonly team: Team,
    private readonly size: number,
  ) {}

  /** What the vectors hold is undefined. */
  take(count: number): Float64Array[] {
    const { free, size, team } = this;
    const lacking = count - free.length;
    if (lacking > 0) {
      const memory = allocate(team.kernels, lacking * size);
      populate(team, [memory]);
      for (let k = 0; k < lacking; k++) free.push(memory.subarray(k * size, (k + 1) * size));
    }
    return free.splice(0, count);
  }

  /** The caller must not use these again. */
  recycle(vectors: readonly Float64Array[]): void {
    for (const vector of vectors) this.free.push(vector);
  }

  /** Gives the free vectors' pages back to the system. */
  rest(): void {
    release(this.team.kernels, ...this.free.splice(0));
  }
}
