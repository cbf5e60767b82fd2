/**
 * Solves K u = f for a block, with the factor at the origin σ₀, which exists for a free model too. Each step of
 * iterative refinement against K itself shrinks the error along a mode by |σ₀| / (λ − σ₀).
 */

import { addScaled, dots, multiply } from "../blocks/blocks.ts";
import { BLOCK } from "../kernels/layout.ts";
import { allocate, release } from "../memory/allocate.ts";
import type { ShiftedPencil } from "../pencil/shifted-pencil.ts";

/** The origin of a rounded free model lies closest to the modes, and even there this many steps reach rounding. */
const MOST_STEPS = 20;

/** A step that leaves more than this share of the residual has only met rounding. */
const LEAST_GAIN = 0.5;

/** Per column, the norm with every equation scaled to 1. */
function scaledNorms({ team, pencil, scale }: ShiftedPencil, block: Float64Array, room: Float64Array): Float64Array {
  for (let at = 0; at < room.length; at++) room[at] = block[at] * scale[Math.floor(at / BLOCK)];
  return dots(team, room, room, pencil.size).map(Math.sqrt);
}

/** The residual is the largest of ‖f − K u‖ over the norm of the same column of `reference`. */
export function staticResponse(
  shifted: ShiftedPencil,
  f: Float64Array,
  reference: Float64Array,
  tolerance: number,
): { u: Float64Array; residual: number } {
  const { team, pencil } = shifted;
  const [u, excess, room] = [0, 1, 2].map(() => allocate(team.kernels, pencil.size * BLOCK));
  const sizes = scaledNorms(shifted, reference, room);
  addScaled(team, excess, -1, f, pencil.size);
  let residual = Infinity;
  for (let step = 0, before = Infinity; step < MOST_STEPS; step++, before = residual) {
    shifted.solve(excess, room, pencil.size);
    addScaled(team, u, -1, room, pencil.size);
    multiply(team, pencil.stiffness, u, excess, pencil.size);
    addScaled(team, excess, -1, f, pencil.size);
    residual = Math.max(...scaledNorms(shifted, excess, room).map((norm, j) => (sizes[j] ? norm / sizes[j] : 0)));
    if (residual <= tolerance || !(residual < LEAST_GAIN * before)) break;
  }
  release(team.kernels, excess, room);
  return { u, residual };
}
