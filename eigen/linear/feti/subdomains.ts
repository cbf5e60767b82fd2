/**
 * The work of FETI on each subdomain, a ticket each. A_s is the sum of the subdomain's elements, scaled as A is. A *torn*
 * block has the rows of all subdomains, one after the other, so a variable on the interface has several rows in it.
 */

import { BLOCK } from "../../kernels/layout.ts";
import { shareInts } from "../../memory/shared.ts";
import { type Analysis, analyse } from "../../multifrontal/analysis.ts";
import { firstAtLeast } from "../../multifrontal/assemble.ts";
import { gather, identity } from "../../ordering/graph.ts";
import { order } from "../../ordering/order.ts";
import type { OrderingName } from "../../ordering/ordering.ts";
import { soloTeam, type Task } from "../../parallel/team.ts";
import { diagonalOf, type RowMatrix, type SymmetricMatrix } from "../../sparse/matrix.ts";
import { countRows, restrict, spreadRows } from "../../sparse/renumber.ts";
import { type Elements, forEachEntry, symmetricPart } from "../matrices.ts";
import { multiply } from "../system.ts";
import { generalizedInverse } from "./floating.ts";
import { type LocalFactor, LocalFactorizer, solveLocal } from "./local-factor.ts";

export interface Assembled {
  /** Per row, its variable. These are the ones to which the subdomain gives any stiffness. */
  readonly variables: Int32Array;
  readonly matrix: SymmetricMatrix;
}

interface Assembly {
  readonly elements: Elements;
  /** Per element, where its values start. */
  readonly valuesAt: Float64Array;
  readonly parts: readonly Int32Array[];
  /** Per equation its variable or −1, and per variable its scale. */
  readonly variableOf: Int32Array;
  readonly scale: Float64Array;
}

export const assembleSubdomain: Task<Assembly, Assembled> = {
  module: import.meta.url,
  name: "assembleSubdomain",
  run({ elements, valuesAt, parts, variableOf, scale }, s) {
    const lists = Array.from(parts[s], (e) => [
      ...elements.equations.subarray(elements.start[e], elements.start[e + 1]),
    ]);
    const own = Int32Array.from(new Set(lists.flat())).sort();
    const start = new Int32Array(lists.length + 1);
    const values = new Float64Array(lists.reduce((sum, { length }) => sum + length ** 2, 0));
    for (let k = 0, at = 0; k < lists.length; at += lists[k++].length ** 2) {
      start[k + 1] = start[k] + lists[k].length;
      values.set(elements.values.subarray(valuesAt[parts[s][k]], valuesAt[parts[s][k] + 1]), at);
    }
    const equations = Int32Array.from(lists.flat(), (equation) => firstAtLeast(own, 0, own.length, equation));
    const whole = symmetricPart({ size: own.length, start, equations, values });
    const diagonal = diagonalOf(whole);
    const kept = identity(own.length).filter((row) => variableOf[own[row]] >= 0 && diagonal[row] !== 0);
    const matrix = restrict(whole, kept);
    const variables = shareInts(gather(variableOf, gather(own, kept)));
    forEachEntry(matrix, (i, j, at) => {
      matrix.values[at] *= scale[variables[i]] * scale[variables[j]];
    });
    return { variables, matrix };
  },
};

export interface Analysed extends Assembled {
  readonly analysis: Analysis;
  /** The rows that no other subdomain has, for the Dirichlet preconditioner. */
  readonly interior?: { readonly rows: Int32Array; readonly matrix: SymmetricMatrix; readonly analysis: Analysis };
}

interface SubdomainOrdering {
  readonly subdomains: readonly Assembled[];
  readonly ordering: OrderingName;
  /** Per variable the number of subdomains that have it, where the interiors are wanted. */
  readonly multiplicity?: Int32Array;
}

export const analyseSubdomain: Task<SubdomainOrdering, Analysed> = {
  module: import.meta.url,
  name: "analyseSubdomain",
  run({ subdomains, ordering, multiplicity }, s, { kernels }) {
    const { variables, matrix } = subdomains[s];
    const analysisOf = (pattern: SymmetricMatrix): Analysis => analyse(order([pattern], ordering, soloTeam(kernels)));
    const whole = { variables, matrix, analysis: analysisOf(matrix) };
    const rows = identity(matrix.size).filter((row) => multiplicity?.[variables[row]] === 1);
    if (rows.length === 0 || rows.length === matrix.size) return whole;
    const inner = restrict(matrix, rows);
    return { ...whole, interior: { rows, matrix: inner, analysis: analysisOf(inner) } };
  },
};

export interface Subdomain {
  readonly variables: Int32Array;
  /** A_s, with both triangles. */
  readonly matrix: RowMatrix;
  /** A_s⁺, and a basis of the null space. */
  readonly factor: LocalFactor;
  readonly nullSpace: readonly Float64Array[];
  readonly interior?: LocalFactor;
}

/** `error` is the relative error of the elements' entries. */
export const factorSubdomain: Task<{ subdomains: readonly Analysed[]; error: number }, Subdomain> = {
  module: import.meta.url,
  name: "factorSubdomain",
  run({ subdomains, error }, s, { kernels }) {
    const { variables, matrix: lower, analysis, interior } = subdomains[s];
    const team = soloTeam(kernels);
    const rows = identity(lower.size);
    const matrix = spreadRows(team, countRows(team, lower), rows);
    return {
      variables,
      matrix,
      ...generalizedInverse(kernels, matrix, new LocalFactorizer(kernels, lower, analysis, rows), error),
      interior:
        interior && new LocalFactorizer(kernels, interior.matrix, interior.analysis, interior.rows).factor(() => 0),
    };
  },
};

export interface Torn {
  readonly subdomains: readonly Subdomain[];
  /** Subdomain s has the rows `firstRow[s]` to `firstRow[s + 1] - 1` of a torn block. */
  readonly firstRow: Int32Array;
}

const ownRows = ({ firstRow }: Torn, s: number, block: Float64Array): Float64Array =>
  block.subarray(firstRow[s] * BLOCK, firstRow[s + 1] * BLOCK);

/** Turns forces into displacements, in place: x = A_s⁺ x. */
export const solveNeumann: Task<{ torn: Torn; x: Float64Array }> = {
  module: import.meta.url,
  name: "solveNeumann",
  run({ torn, x }, s, { kernels }) {
    solveLocal(kernels, torn.subdomains[s].factor, ownRows(torn, s, x), ownRows(torn, s, x));
  },
};

/**
 * The forces that hold the interface at the displacements x, which are zero in the interior and are destroyed. With a
 * factor of the interior, that follows freely, and this is the Schur complement. Without, it stays at rest.
 */
export const solveDirichlet: Task<{ torn: Torn; x: Float64Array; forces: Float64Array }> = {
  module: import.meta.url,
  name: "solveDirichlet",
  run({ torn, x, forces }, s, { kernels }) {
    const { matrix, interior } = torn.subdomains[s];
    const local = { team: soloTeam(kernels), matrix };
    const u = ownRows(torn, s, x);
    const f = ownRows(torn, s, forces);
    multiply(local, u, f);
    if (!interior) return;
    for (let at = 0; at < f.length; at++) f[at] = -f[at];
    solveLocal(kernels, interior, f, u);
    multiply(local, u, f);
  },
};
