/** Whether the ordering and the analysis of one model serve another. */

import type { Analysis } from "../../eigen/multifrontal/analysis.ts";
import type { OrderingName } from "../../eigen/ordering/ordering.ts";
import type { SymmetricMatrix } from "../../eigen/sparse/matrix.ts";
import type { Diagnosis } from "../model/diagnose.ts";

export interface AnalysedPattern {
  readonly diagnosis: Diagnosis;
  readonly ordering: OrderingName;
  readonly analysis: Analysis;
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

export function analysisFor(
  earlier: AnalysedPattern | undefined,
  now: Diagnosis,
  ordering: OrderingName,
): Analysis | undefined {
  if (earlier?.ordering !== ordering) return undefined;
  const { active, traits, stiffness, mass } = earlier.diagnosis;
  const hasSameEquations = areEqual(active, now.active) && areEqual(traits.massive, now.traits.massive);
  return hasSameEquations && liesWithin(now.stiffness, stiffness) && liesWithin(now.mass, mass)
    ? earlier.analysis
    : undefined;
}
