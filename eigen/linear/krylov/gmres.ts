/**
 * One cycle of GMRES (Saad and Schultz 1986), preconditioned on the right so that it minimizes the true residual:
 *
 *     A M⁻¹ V_k = V_{k+1} H,     y += M⁻¹ V_k c,     where c minimizes ‖ ‖r‖ e₁ − H c ‖.
 *
 * V is a list of plain vectors. It is made by modified Gram-Schmidt, with which GMRES is backward stable (Paige,
 * Rozložník and Strakoš 2006).
 */

import type { Kernels } from "../../kernels/kernels.ts";
import { BLOCK } from "../../kernels/layout.ts";
import { normalize, putLane, removeComponent, takeLane } from "../vectors.ts";
import type { Cycle } from "./restarts.ts";

/** Givens rotations keep H triangular as it grows. */
export class GmresCycle implements Cycle {
  private readonly basis: Float64Array[] = [];
  private columns: number[][] = [];
  private rotations: [cosine: number, sine: number][] = [];
  private rotated: number[] = [];
  private target = 0;
  done = false;

  constructor(
    private readonly kernels: Kernels,
    private readonly lane: number,
  ) {}

  begin(r: Float64Array, reduction: number): void {
    this.columns = [];
    this.rotations = [];
    const norm = normalize(this.kernels, this.take(r, 0));
    this.rotated = [norm];
    this.target = reduction * norm;
    this.done = false;
  }

  putNewest(block: Float64Array): void {
    putLane(block, this.lane, this.basis[this.columns.length]);
  }

  extend(block: Float64Array): void {
    const k = this.columns.length;
    const w = this.take(block, k + 1);
    const column = this.basis.slice(0, k + 1).map((v) => removeComponent(this.kernels, w, v));
    const below = normalize(this.kernels, w);
    this.rotations.forEach(([cosine, sine], i) => {
      [column[i], column[i + 1]] = [
        cosine * column[i] + sine * column[i + 1],
        cosine * column[i + 1] - sine * column[i],
      ];
    });
    const length = Math.hypot(column[k], below);
    this.done = !(length > 0 && Number.isFinite(length));
    if (this.done) return;
    const cosine = column[k] / length;
    const sine = below / length;
    column[k] = length;
    this.columns.push(column);
    this.rotations.push([cosine, sine]);
    this.rotated.push(-sine * this.rotated[k]);
    this.rotated[k] *= cosine;
    this.done = Math.abs(this.rotated[k + 1]) <= this.target;
  }

  addCombination(block: Float64Array): void {
    const c = this.rotated.slice();
    for (let k = this.columns.length - 1; k >= 0; k--) {
      const column = this.columns[k];
      const v = this.basis[k];
      const weight = c[k] / column[k];
      for (let i = 0; i < k; i++) c[i] -= weight * column[i];
      for (let i = 0, at = this.lane; at < block.length; i++, at += BLOCK) block[at] += weight * v[i];
    }
  }

  private take(block: Float64Array, k: number): Float64Array {
    this.basis[k] = takeLane(this.kernels, block, this.lane, this.basis[k]);
    return this.basis[k];
  }
}
