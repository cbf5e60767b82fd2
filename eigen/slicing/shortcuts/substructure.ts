/**
 * Tells about where the lowest eigenvalues lie, from a substructure that is far cheaper to factorize than the model: one
 * subtree of the analysis, held fixed along the separators around it. By Weyl's law, the number of modes under λ grows
 * with the volume in wavelengths, for which Σ (Mᵢᵢ / Kᵢᵢ)^(3/2) stands. The estimate only steers, and proves nothing.
 */

import { release } from "../../memory/allocate.ts";
import { sharedInts, shareFloats, shareInts } from "../../memory/shared.ts";
import { type Analysis, boundaryOf } from "../../multifrontal/analysis.ts";
import { restrictAnalysis } from "../../multifrontal/restrict.ts";
import { type Problem, ShiftedPencil } from "../../pencil/shifted-pencil.ts";
import type { Pencil } from "../../sparse/pencil.ts";
import { positionsIn, restrictRows } from "../../sparse/renumber.ts";
import type { Settings } from "../iteration.ts";
import type { MassCheck } from "../mass-check.ts";
import { shiftUnderZero } from "../origin.ts";
import { interpolate } from "../placement.ts";
import { SliceSolver } from "../slice-solver.ts";

/** The least share of the model's volume that a substructure has, and the most of its equations. */
interface Shares {
  readonly least: number;
  readonly most: number;
}

/** A quarter of a model takes about a tenth of its time to factorize. A much smaller part says too little. */
const QUARTER: Shares = { least: 0.12, most: 0.35 };

/** Ritz values with this residual are within a few per cent. */
const TOLERANCE = 0.1;

/** The multipliers, and the variables that one of them holds alone. Ties between several are let go. */
function heldVariables({ stiffness: { start, index }, multipliers }: Pencil): Set<number> {
  const isMultiplier = new Set(multipliers);
  const held = new Set(multipliers);
  for (const v of multipliers) {
    const tied = index.subarray(start[v], start[v + 1]).filter((other) => !isMultiplier.has(other));
    if (tied.length === 1) held.add(tied[0]);
  }
  return held;
}

/** The variables of the subtree of a fit size that has the most volume for the cut around it, and its share of the volume. */
function chooseSubstructure(
  { analysis, pencil }: Problem,
  { least, most }: Shares,
): { variables: Int32Array; share: number } {
  const { parent, pivots, rows, rowStart, firstChild } = analysis;
  const volumes = new Float64Array(parent.length);
  const sizes = new Int32Array(parent.length);
  const held = heldVariables(pencil);
  let best = -1;
  let whole = 0;
  for (let f = 0; f < parent.length; f++) {
    for (let at = rowStart[f]; at < rowStart[f] + pivots[f]; at++) {
      const ratio = pencil.massSize[rows[at]] / pencil.stiffnessSize[rows[at]];
      if (ratio > 0 && !held.has(rows[at])) volumes[f] += ratio * Math.sqrt(ratio);
    }
    sizes[f] += pivots[f];
    if (parent[f] < 0) whole += volumes[f];
    else [volumes[parent[f]], sizes[parent[f]]] = [volumes[parent[f]] + volumes[f], sizes[parent[f]] + sizes[f]];
  }
  const volumePerCut = (f: number): number => volumes[f] / (boundaryOf(analysis, f) + 1);
  for (let f = 0; f < parent.length; f++) {
    const suits = sizes[f] <= most * analysis.size && volumes[f] >= least * whole;
    if (suits && (best < 0 || volumePerCut(f) > volumePerCut(best))) best = f;
  }
  if (best < 0) return { variables: new Int32Array(0), share: 0 };
  let first = best;
  while (firstChild[first] >= 0) first = firstChild[first];
  const isChosen = new Uint8Array(analysis.size);
  for (let f = first; f <= best; f++)
    for (let at = rowStart[f]; at < rowStart[f] + pivots[f]; at++) isChosen[rows[at]] = 1;
  for (const v of held) isChosen[v] = 0;
  const variables: number[] = [];
  for (let v = 0; v < isChosen.length; v++) if (isChosen[v]) variables.push(v);
  return { variables: shareInts(variables), share: volumes[best] / whole };
}

function restrictProblem({ team, problem: { analysis, pencil } }: ShiftedPencil, variables: Int32Array): Problem {
  const positions = positionsIn(variables, analysis.size);
  const isChosen = new Uint8Array(analysis.size);
  for (let i = 0; i < variables.length; i++) isChosen[variables[i]] = 1;
  const restricted = restrictAnalysis(analysis, isChosen);
  const { rows } = restricted;
  for (let at = 0; at < rows.length; at++) rows[at] = positions[rows[at]];
  const size = variables.length;
  const pick = (values: ArrayLike<number>): Float64Array => new Float64Array(size).map((_, i) => values[variables[i]]);
  const own: Analysis = { ...restricted, size, equationOf: shareInts(pick(analysis.equationOf)) };
  return {
    analysis: own,
    pencil: {
      ...pencil,
      size,
      massive: variables.findLastIndex((v) => v < pencil.massive) + 1,
      stiffness: restrictRows(team, pencil.stiffness, variables, positions),
      mass: restrictRows(team, pencil.mass, variables, positions),
      stiffnessSize: shareFloats(pick(pencil.stiffnessSize)),
      massSize: shareFloats(pick(pencil.massSize)),
      multipliers: sharedInts(0),
      doubleMultipliers: sharedInts(0),
    },
  };
}

/** Lends a solver for the substructure, with its share of the model's modes. Undefined if there is no fit one. */
export function withSubstructure<Result>(
  whole: ShiftedPencil,
  mass: MassCheck,
  settings: Settings,
  use: (solver: SliceSolver, share: number) => Result,
  shares = QUARTER,
): Result | undefined {
  const { variables, share } = chooseSubstructure(whole.problem, shares);
  if (!(share > 0 && variables[0] < whole.pencil.massive)) return undefined;
  const problem = restrictProblem(whole, variables);
  const part = new ShiftedPencil(whole.team, problem, whole.storage, whole.workspace);
  const origin = { shift: shiftUnderZero(problem.pencil), offset: 0, mass, unstable: 0 };
  const solver = new SliceSolver(part, origin, { ...settings, tolerance: TOLERANCE });
  try {
    return use(solver, share);
  } finally {
    solver.rest();
    part.close();
    const { stiffness: k, mass: m } = problem.pencil;
    release(whole.team.kernels, k.index, k.values, m.index, m.values, problem.analysis.rows, problem.analysis.inParent);
  }
}

/**
 * The fixed cuts stiffen the substructure. On blocks, brackets, slabs, plates and frames, the shift that it gave for 50
 * modes had 50 to 75 under it; too few cost a second factorization, and too many only a few solves.
 */
const AIMED_SHARE = 0.95;

/** A shift that probably has `modes` modes under it, and not many more. Undefined if no substructure can tell. */
export function shiftAbove(
  modes: number,
  whole: ShiftedPencil,
  mass: MassCheck,
  settings: Settings,
): number | undefined {
  return withSubstructure(whole, mass, settings, (solver, share) => {
    // The count steps up by one at each eigenvalue, so a smooth curve through it passes j + 1/2 at the one numbered j.
    const position = Math.max(0, AIMED_SHARE * modes * share - 0.5);
    const at = Math.floor(position);
    const values = solver.eigenvaluesNear(solver.origin.shift / 2, at + 1).sort((a, b) => a - b);
    return values[at + 1] > 0 ? interpolate(values[at], values[at + 1], position - at) : undefined;
  });
}
