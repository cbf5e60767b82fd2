/** K and M are told apart by their order alone. Exchanged, they give 1 / λ, and pass every check. */

import { basename } from "node:path";
import type { SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import type { Warning } from "../../errors.ts";
import { isUsualName } from "../../formats/pick-matrix.ts";
import type { Matched } from "./match.ts";

/** The first rows are sample enough, and are whole in the first columns of a lower triangle. */
const SAMPLE_ROWS = 2000;

/** What rounding to six digits can leave of a sum that is zero, as a share of the row's diagonal. */
const CANCELLED = 1e-4;

/** A row may cancel by accident, but not this share of them. */
const LEAST_SHARE = 0.2;

/** The share of rows that sum to zero. In K a translation makes them so, while in M it finds their mass. */
function cancellingShare({ size, start, index, values }: SymmetricMatrix): number {
  const rows = Math.min(size, SAMPLE_ROWS);
  const sums = new Float64Array(rows);
  const diagonal = new Float64Array(rows);
  for (let j = 0; j < rows; j++) {
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      const i = index[entry];
      sums[j] += values[entry];
      if (i === j) diagonal[j] = values[entry];
      else if (i < rows) sums[i] += values[entry];
    }
  }
  return sums.filter((sum, i) => Math.abs(sum) < CANCELLED * diagonal[i]).length / rows;
}

/** The words of `K.mtx`, `beam_mass.txt` or `model.mat:K` that may name a role. */
const wordsOf = (name: string): string[] => basename(name).split(/[\s_.:-]+/);

const suggests = (name: string, role: "stiffness" | "mass"): boolean =>
  wordsOf(name).some((word) => isUsualName(word, role) || word === role.slice(0, 3));

export function exchangeWarnings({ stiffness, mass }: Matched, first: string, second: string): Warning[] {
  const areMisnamed =
    suggests(first, "mass") &&
    suggests(second, "stiffness") &&
    !suggests(first, "stiffness") &&
    !suggests(second, "mass");
  if (!areMisnamed && !(cancellingShare(mass) >= LEAST_SHARE && cancellingShare(stiffness) === 0)) return [];
  const evidence = areMisnamed ? "their names suggest" : "rows that sum to zero in the second alone suggest";
  const message = `${first} was taken as the stiffness and ${second} as the mass, but ${evidence} the reverse. Give K first, then M`;
  return [{ code: "matrices-exchanged", message }];
}
