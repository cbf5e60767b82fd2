/** Holds the supports that were left in the matrices, takes what they put into M out of it, and says so. */

import { shareFloats, shareInts } from "../../../eigen/memory/shared.ts";
import type { SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import type { Warning } from "../../errors.ts";
import { nameEquations } from "../../formats/content/dofs.ts";
import type { Equations } from "../equations/equations.ts";
import { isUnitRow } from "../traits.ts";
import { type Pair, recogniseSupports, type SupportKind } from "./recognise.ts";

export interface Held {
  /** All fixed equations, ascending: those that were fixed before, and the supports. */
  readonly fixed: Int32Array;
  /** M without what the supports have put on its diagonal, and those values by equation. */
  readonly mass: SymmetricMatrix;
  readonly supportMasses: ReadonlyMap<number, number>;
  readonly warnings: readonly Warning[];
}

/** The matrix with other values on some of its stored diagonals. Only its values are copied. */
export function withDiagonals(matrix: SymmetricMatrix, diagonals: ReadonlyMap<number, number>): SymmetricMatrix {
  if (!diagonals.size) return matrix;
  const values = shareFloats(matrix.values);
  for (const [i, value] of diagonals) values[matrix.start[i]] = value;
  return { ...matrix, values };
}

function heldWarning(kinds: readonly SupportKind[], named: string, letter: string): Warning {
  const reasons: Record<SupportKind, string> = {
    unit: "±1 on an otherwise empty row of K",
    equal: `the same value in K and ${letter} on an otherwise empty row of K`,
    repeated: `one value on otherwise empty rows of K that ${letter} still couples`,
    penalty: `a penalty in both K and ${letter}`,
    cleared: "a row or a column cleared, but not both",
  };
  const distinct = [...new Set(kinds)];
  const counted = (kind: SupportKind): string => `${kinds.filter((one) => one === kind).length} with ${reasons[kind]}`;
  const why = distinct.length > 1 ? distinct.map(counted).join("; ") : reasons[distinct[0]];
  const subject =
    kinds.length > 1 ? `${kinds.length} equations were held as supports` : "1 equation was held as a support";
  return {
    code: "supports-held",
    message: `${subject} (${why}): ${named}. Use --supports keep to take the matrices as they are`,
  };
}

function possibleSupportsWarning(named: string, letter: string): Warning {
  return {
    code: "possible-supports",
    message:
      `equations that K does not couple, or that are far out of scale in ${letter}, may be supports left in the ` +
      `matrices: ${named}. They were kept, and each adds a mode. If they are supports, remove them with --fix, ` +
      "or export the matrices without them",
  };
}

/** `isMass` is false where that is a geometric stiffness. */
export function holdSupports(pair: Pair, { fixed, dofs }: Equations, isMass: boolean): Held {
  const found = recogniseSupports(pair, dofs);
  if (!found) return { fixed, mass: pair.mass, supportMasses: new Map(), warnings: [] };
  const wasFixed = new Set(fixed);
  const added = [...found.supports].filter(([i]) => !wasFixed.has(i)).sort(([a], [b]) => a - b);
  const held = added.map(([i]) => i);
  // The diagnosis has a warning of its own for unit rows that stay.
  const undecided = found.undecided.filter((i) => !wasFixed.has(i) && !(isMass && isUnitRow(found.k, found.m, i)));
  const supportMasses = new Map(found.artificialMasses.map((i) => [i, pair.mass.values[pair.mass.start[i]]]));
  const mass = withDiagonals(pair.mass, new Map(found.artificialMasses.map((i) => [i, 0])));

  const letter = isMass ? "M" : "G";
  const kinds = added.map(([, kind]) => kind);
  const warnings: Warning[] = [];
  if (held.length) warnings.push(heldWarning(kinds, nameEquations(held, dofs), letter));
  if (undecided.length) warnings.push(possibleSupportsWarning(nameEquations(undecided, dofs), letter));
  return { fixed: shareInts([...fixed, ...held]).sort(), mass, supportMasses, warnings };
}
