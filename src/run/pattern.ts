/** Whether the ordering and the analysis of one model serve another. */

import type { Analysis } from "../../eigen/multifrontal/analysis.ts";
import type { OrderingName } from "../../eigen/ordering/ordering.ts";
import type { RowMatrix, SymmetricMatrix } from "../../eigen/sparse/matrix.ts";
import type { ActivePair, Diagnosis } from "../model/diagnose.ts";

export interface AnalysedPattern {
  readonly diagnosis: Diagnosis;
  readonly ordering: OrderingName;
  readonly analysis: Analysis;
  /** M in the numbering of the analysis. */
  readonly massRows: RowMatrix;
}

/** The same for a static solve. `stiffness` has the `active` equations. */
export interface AnalysedStiffness
  extends Pick<Diagnosis, "active" | "stiffness">,
    Pick<AnalysedPattern, "ordering" | "analysis"> {}

export function stiffnessOf({
  diagnosis: { active, stiffness },
  ordering,
  analysis,
}: AnalysedPattern): AnalysedStiffness {
  return { active, stiffness, ordering, analysis };
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

const areEqual = (a: ArrayBufferView, b: ArrayBufferView): boolean => a === b || bytesOf(a).equals(bytesOf(b));

/** Programs drop entries that happen to be zero, so a part of the pattern will do. */
function liesWithin(part: SymmetricMatrix, whole: SymmetricMatrix): boolean {
  if (areEqual(part.start, whole.start) && areEqual(part.index, whole.index)) return true;
  for (let j = 0; j < part.size; j++) {
    for (let entry = part.start[j], at = whole.start[j]; entry < part.start[j + 1]; entry++) {
      while (at < whole.start[j + 1] && whole.index[at] < part.index[entry]) at++;
      if (at === whole.start[j + 1] || whole.index[at] !== part.index[entry]) return false;
    }
  }
  return true;
}

export const servesStiffness = (earlier: AnalysedStiffness, now: Omit<AnalysedStiffness, "analysis">): boolean =>
  earlier.ordering === now.ordering &&
  areEqual(earlier.active, now.active) &&
  liesWithin(now.stiffness, earlier.stiffness);

/** What of an earlier model serves this one: its analysis, and where M has not changed, its renumbered M. */
export function reusableFor(
  earlier: AnalysedPattern | undefined,
  now: ActivePair,
  ordering: OrderingName,
): { analysis: Analysis; massRows?: RowMatrix } | undefined {
  if (!earlier || !servesStiffness(stiffnessOf(earlier), { ...now, ordering })) return undefined;
  const { traits, mass } = earlier.diagnosis;
  if (!areEqual(traits.massive, now.traits.massive) || !liesWithin(now.mass, mass)) return undefined;
  const isSameMass = (["start", "index", "values"] as const).every((part) => areEqual(mass[part], now.mass[part]));
  return { analysis: earlier.analysis, massRows: isSameMass ? earlier.massRows : undefined };
}
