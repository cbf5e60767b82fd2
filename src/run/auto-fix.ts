/** `--auto-fix`: holds motions with neither stiffness nor mass, drops constraints that repeat others, and says which. */

import { release } from "../../eigen/memory/allocate.ts";
import { shareInts } from "../../eigen/memory/shared.ts";
import { nullSpaceJob } from "../../eigen/null-space/null-space.ts";
import type { Runner } from "../../eigen/parallel/runner.ts";
import type { SymmetricMatrix } from "../../eigen/sparse/matrix.ts";
import { isRounded } from "../../eigen/sparse/precision.ts";
import type { Warning } from "../errors.ts";
import { type Dofs, nameEquation } from "../formats/content/dofs.ts";
import { type ActivePair, type Diagnosis, diagnose } from "../model/diagnose.ts";
import { compress } from "../model/matrices/compress.ts";
import type { Model } from "../model/model.ts";
import { rowTraits } from "../model/traits.ts";
import type { AutoFixed } from "./result.ts";

/** A few lines of a terminal. */
const LISTED_EQUATIONS = 20;

const ascending = (equations: readonly number[]): number[] => equations.toSorted((a, b) => a - b);

function listOf(equations: readonly number[], dofs: Dofs | undefined): string {
  const named = equations.slice(0, LISTED_EQUATIONS).map((equation) => nameEquation(equation, dofs));
  const more = equations.length - named.length;
  return named.join(", ") + (more ? ` and ${more} more, which the JSON lists as autoFixed` : "");
}

function warningsOf({ held, dropped }: AutoFixed, dofs: Dofs | undefined, second: string): Warning[] {
  const warnings: Warning[] = [];
  if (held.length) {
    const [motions, each] = held.length === 1 ? ["1 motion", ""] : [`${held.length} motions`, "each "];
    const message = `--auto-fix held ${motions} with neither stiffness nor ${second}, ${each}at one equation: ${listOf(held, dofs)}. Check that no connection or support is missing there`;
    warnings.push({ code: "held-motions", message });
  }
  if (dropped.length) {
    const multipliers = `${dropped.length} Lagrange multiplier${dropped.length === 1 ? "" : "s"}`;
    const message = `--auto-fix dropped constraints that repeat other constraints or supports, with ${multipliers}: ${listOf(dropped, dofs)}`;
    warnings.push({ code: "dropped-constraints", message });
  }
  return warnings;
}

function withSprings({ size, start, index, values }: SymmetricMatrix, springs: Map<number, number>): SymmetricMatrix {
  const count = start[size] + springs.size;
  const loose = { run: new Int32Array(count), index: new Int32Array(count), values: new Float64Array(count), count };
  let at = 0;
  for (let j = 0; j < size; j++) {
    const spring = springs.get(j);
    const from = at;
    if (spring) {
      loose.index[at] = j;
      loose.values[at++] = spring;
    }
    loose.index.set(index.subarray(start[j], start[j + 1]), at);
    loose.values.set(values.subarray(start[j], start[j + 1]), at);
    at += start[j + 1] - start[j];
    loose.run.fill(j, from, at);
  }
  // With an offset the result is a copy, on shared memory.
  return { size, ...compress(loose, size, 0) };
}

/** The model to solve in place of this one. Without `model.autoFix`, the model itself. */
export async function autoFix(
  runner: Runner,
  model: Model,
  purpose: Purpose,
): Promise<{ model: Model; autoFixed?: AutoFixed }> {
  if (!model.autoFix) return { model };
  const buckling = purpose === "buckle";
  const second = buckling ? "geometric stiffness" : "mass";
  const { active, stiffness, mass, traits, faults } = diagnose(model, second);
  if (faults.length) return { model };
  const found = await runner.run(nullSpaceJob, { stiffness, mass, traits, buckling }, runner.threads);
  if (stiffness !== model.stiffness)
    release(runner.kernels, stiffness.index, stiffness.values, mass.index, mass.values);

  // A single multiplier whose equations are all fixed has an empty row by now.
  const isAccountedFor = new Uint8Array(model.stiffness.size);
  for (const equations of [active, model.fixed]) for (const equation of equations) isAccountedFor[equation] = 1;
  const coupling = isAccountedFor.includes(0) ? rowTraits(model.stiffness).coupling : [];
  const emptied = [...coupling.keys()].filter((equation) => !isAccountedFor[equation] && coupling[equation] > 0);
  const autoFixed = {
    held: ascending(found.held.map((i) => active[i])),
    dropped: ascending([...found.dropped.map((i) => active[i]), ...emptied]),
  };

  // A support would take its equation's mass out of the effective masses. A spring leaves it in, and holds as well,
  // since nothing loads the motion.
  const springs = new Map<number, number>();
  if (purpose === "solve" && model.dofs)
    for (const [at, i] of found.held.entries()) if (traits.massive[i]) springs.set(active[i], found.springs[at]);
  const sprung = springs.size ? withSprings(model.stiffness, springs) : model.stiffness;
  const fixed = [...model.fixed, ...autoFixed.held.filter((equation) => !springs.has(equation)), ...autoFixed.dropped];
  const warnings = [...model.warnings, ...warningsOf(autoFixed, model.dofs, second)];
  const [held, dropped] = [autoFixed.held, autoFixed.dropped].map((equations) => equations.map((at) => at + 1));
  return {
    model: { ...model, stiffness: sprung, fixed: shareInts(ascending(fixed)), warnings },
    autoFixed: { held, dropped },
  };
}

export function redundancyFault(where: string): Warning {
  const cause = `the constraints are redundant: the Lagrange multiplier of ${where} repeats others, or holds nothing that can move, as far as the digits of K can tell`;
  const message = `${cause}. Remove that constraint, or give --auto-fix, which drops every such constraint`;
  return { code: "redundant-constraint", message };
}

/** Whether some multiplier holds more than one displacement. */
function hasTies({ stiffness: { size, start, index }, multipliers }: Diagnosis): boolean {
  const isMultiplier = new Uint8Array(size);
  const terms = new Uint8Array(size);
  for (const c of multipliers) isMultiplier[c] = 1;
  for (let j = 0; j < size; j++)
    for (let at = start[j], end = start[j + 1]; at < end; at++)
      if (isMultiplier[j] !== isMultiplier[index[at]] && terms[isMultiplier[j] ? j : index[at]]++) return true;
  return false;
}

/** Rounding makes a combination of constraints independent of them. No pivot shows it then, and it locks a real motion. */
export async function diagnoseWithRedundancy(
  runner: Runner,
  model: Model,
  purpose: Purpose,
  pair?: ActivePair,
): Promise<Diagnosis> {
  const buckling = purpose === "buckle";
  const diagnosis = diagnose(model, buckling ? "geometric stiffness" : "mass", pair);
  const { active, stiffness, mass, traits, multipliers, faults } = diagnosis;
  const mayHide = !model.autoFix && !faults.length && multipliers.length > 1 && isRounded(traits.precision.stiffness);
  if (purpose === "factorize" || !mayHide || !hasTies(diagnosis)) return diagnosis;
  const request = { stiffness, mass, traits, buckling, constraintsOnly: true };
  const [first] = (await runner.run(nullSpaceJob, request, runner.threads)).dropped;
  if (first === undefined) return diagnosis;
  return { ...diagnosis, faults: [redundancyFault(nameEquation(active[first], model.dofs))] };
}

export type Purpose = "solve" | "count" | "buckle" | "factorize";
