/**
 * A spring to the ground behind a dashpot has a row of K with nothing but its diagonal, as a support that was left in the
 * matrices has. K and M cannot tell the two apart. C and G can, by joining the equation to the structure.
 */

import { shareInts } from "../../../eigen/memory/shared.ts";
import type { Warning } from "../../errors.ts";
import { nameEquations } from "../../formats/content/dofs.ts";
import type { DampingMatrix } from "../../model/damping.ts";
import type { Model } from "../../model/model.ts";
import { withDiagonals } from "../../model/supports/hold.ts";
import { rowTraits } from "../../model/traits.ts";

/**
 * A program may clear a support in K and M, and leave its dampers in C. Its mark of 1 then lies far under the stiffness
 * at the damper's other end. A spring with less than this share of that would leave the damper nearly without effect.
 */
const LEAST_SPRING_SHARE = 1e-4;

/** The recognised supports that only dampers join to the structure: those that pass for springs, and those that are too soft. */
function behindDampers(model: Model, dampers: readonly DampingMatrix[]): { springs: number[]; marks: number[] } {
  const k = rowTraits(model.stiffness);
  const m = rowTraits(model.mass);
  const held = new Set(model.fixed);
  const recognised = new Set(model.recognised?.equations);
  const isAlone = (i: number): boolean => recognised.has(i) && k.diagonal[i] > 0 && !k.coupling[i] && !m.coupling[i];
  const links: (readonly [own: number, other: number])[] = [];
  for (const { row, column, count } of dampers.map(({ entries }) => entries)) {
    for (let at = 0; at < count; at++) {
      if (row[at] === column[at]) continue;
      if (isAlone(row[at])) links.push([row[at], column[at]]);
      if (isAlone(column[at])) links.push([column[at], row[at]]);
    }
  }
  const springs: number[] = [];
  // One spring may hang behind another.
  for (let before = -1; before < springs.length; ) {
    before = springs.length;
    for (const [own, other] of links)
      if (!held.has(other) && k.diagonal[own] >= LEAST_SPRING_SHARE * k.diagonal[other] && held.delete(own))
        springs.push(own);
  }
  const marks = new Set(links.filter(([own, other]) => held.has(own) && !held.has(other)).map(([own]) => own));
  return { springs: springs.sort((a, b) => a - b), marks: [...marks].sort((a, b) => a - b) };
}

/** The model to solve in place of this one, which is mostly the model itself, and what to tell the user. */
export function withGroundedSprings(
  model: Model,
  dampers: readonly DampingMatrix[],
): { model: Model; warnings: Warning[] } {
  const { recognised } = model;
  if (!recognised?.equations.length || !dampers.length) return { model, warnings: [] };
  const { springs, marks } = behindDampers(model, dampers);
  const isSpring = new Set(springs);
  const fixed = model.fixed.filter((i) => !isSpring.has(i));
  const supports = recognised.equations.filter((i) => !isSpring.has(i));
  const named = (equations: readonly number[]): string => nameEquations(equations, model.dofs);
  const warnings: Warning[] = [];
  if (marks.length)
    warnings.push({
      code: "damper-on-support",
      message: `a damper ends on what was held as a support: ${named(marks)}. If that is a soft spring behind the damper, give --supports keep`,
    });
  if (!springs.length) return { model, warnings };
  warnings.push({
    code: "spring-behind-damper",
    message: `a damper joins ${named(springs)} to the structure, so what looks like a support in K was kept as a spring. If it is a support, give --fix, or clear its row and column in C`,
  });
  if (supports.length)
    warnings.push({
      code: "supports-held",
      message: `supports left in the matrices were held: ${named([...supports])}. Use --supports keep to take the matrices as they are`,
    });
  // Holding a support has taken its mark out of M, where a spring has a real mass.
  const mass = withDiagonals(model.mass, new Map([...recognised.masses].filter(([i]) => isSpring.has(i))));
  const others = model.warnings.filter((warning) => !recognised.warnings.includes(warning));
  return { model: { ...model, mass, fixed: shareInts(fixed), recognised: undefined, warnings: others }, warnings };
}
