/** A stiff spring to the ground looks like a penalty. The frequencies are right either way, but the free mass differs. */

import type { Warning } from "../../errors.ts";
import { type Dofs, nameEquations, TRANSLATIONS } from "../../formats/content/dofs.ts";
import { percent } from "../../numbers.ts";
import type { Diagnosis } from "../diagnose.ts";
import { CERTAIN_PENALTY_RATIO } from "./recognise.ts";

/** Less of the mass than this changes no share by more than a point. */
const LEAST_NOTABLE_SHARE = 0.01;

/** Names the penalties that are soft enough to be real springs, if the mass on them counts. */
export function stiffSpringWarnings({ penalties, active, traits }: Diagnosis, dofs?: Dofs): Warning[] {
  if (!dofs || !penalties.length) return [];
  const { stiffnessDiagonal: k, massDiagonal: m, typicalEigenvalue } = traits;
  const directionOf = (i: number): number => dofs.component[active[i]];
  const springs = penalties.filter(
    (i) => directionOf(i) < TRANSLATIONS && k[i] < CERTAIN_PENALTY_RATIO * typicalEigenvalue * m[i],
  );
  const total = new Float64Array(TRANSLATIONS);
  const onSprings = new Float64Array(TRANSLATIONS);
  for (let i = 0; i < m.length; i++) if (directionOf(i) < TRANSLATIONS) total[directionOf(i)] += m[i];
  for (const i of springs) onSprings[directionOf(i)] += m[i];
  const share = Math.max(...onSprings.map((mass, d) => mass && mass / total[d]));
  if (share < LEAST_NOTABLE_SHARE) return [];
  const named = nameEquations(
    springs.map((i) => active[i]),
    dofs,
  );
  const message =
    `very stiff springs to the ground were taken for supports, so the effective masses leave out the ${percent(share)} % ` +
    `of the mass that stands on them: ${named}. Give --participation whole to count it, or free to leave it out`;
  return [{ code: "stiff-springs", message }];
}
