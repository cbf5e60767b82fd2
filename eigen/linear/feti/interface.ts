/**
 * The sparse matrices that join the subdomains. There is one multiplier for each pair of subdomains that share a
 * variable. A subdomain's *share* of a variable is 1 / multiplicity, or its part of the diagonal (Rixen and Farhat 1999).
 */

import { shareFloats, shareInts } from "../../memory/shared.ts";
import { type Grouping, membersOf } from "../../ordering/graph.ts";
import type { RowMatrix, SymmetricMatrix } from "../../sparse/matrix.ts";
import { rowDiagonal } from "../../sparse/scaling.ts";
import { transposed } from "../matrices.ts";
import type { InterfaceScaling } from "../names.ts";
import type { Torn } from "./subdomains.ts";

/** A matrix and its transpose. */
export interface AdjointPair {
  readonly direct: RowMatrix;
  readonly adjoint: RowMatrix;
}

export interface Interface {
  /** Variables × torn rows: the mean of the subdomains' displacements. Its transpose divides a load among them. */
  readonly mean: AdjointPair;
  /** B, multipliers × torn rows: the difference of two displacements. */
  readonly jump: AdjointPair;
  /** B_D, the same with each side weighted by the other's share. */
  readonly scaledJump: AdjointPair;
  /** R, torn rows × null vectors, and G = B R. */
  readonly nullSpace: AdjointPair;
  readonly nullJump: AdjointPair;
}

class RowBuilder {
  private readonly start = [0];
  private readonly index: number[] = [];
  private readonly values: number[] = [];

  add(column: number, value: number): void {
    this.index.push(column);
    this.values.push(value);
  }

  endRow(): void {
    this.start.push(this.index.length);
  }

  arrays(): Pick<RowMatrix, "start" | "index" | "values"> {
    return { start: shareInts(this.start), index: shareInts(this.index), values: shareFloats(this.values) };
  }

  pair(columns: number): AdjointPair {
    const direct = { rows: this.start.length - 1, columns, ...this.arrays() };
    return { direct, adjoint: transposed(direct) };
  }
}

function nullSpaceOf({ subdomains }: Torn): AdjointPair {
  const rows = new RowBuilder();
  let columns = 0;
  for (const { variables, nullSpace } of subdomains) {
    for (let row = 0; row < variables.length; row++) {
      for (const [k, vector] of nullSpace.entries()) rows.add(columns + k, vector[row]);
      rows.endRow();
    }
    columns += nullSpace.length;
  }
  return rows.pair(columns);
}

export function buildInterface(torn: Torn, size: number, scaling: InterfaceScaling): Interface {
  const tornRows = torn.firstRow[torn.subdomains.length];
  const variables: Grouping = { count: size, groupOf: new Int32Array(tornRows) };
  const weight = new Float64Array(tornRows).fill(1);
  torn.subdomains.forEach((subdomain, s) => {
    variables.groupOf.set(subdomain.variables, torn.firstRow[s]);
    if (scaling === "stiffness") weight.set(rowDiagonal(subdomain.matrix), torn.firstRow[s]);
  });
  const { first, items } = membersOf(variables);
  const nullSpace = nullSpaceOf(torn);
  const { start, index, values, columns } = nullSpace.direct;
  const [mean, jump, scaledJump, nullJump] = [0, 1, 2, 3].map(() => new RowBuilder());
  const addSide = (row: number, sign: number, otherShare: number): void => {
    jump.add(row, sign);
    scaledJump.add(row, scaling === "none" ? sign : sign * otherShare);
    for (let at = start[row]; at < start[row + 1]; at++) nullJump.add(index[at], sign * values[at]);
  };
  for (let v = 0; v < size; v++) {
    const rows = items.subarray(first[v], first[v + 1]);
    const total = rows.reduce((sum, row) => sum + weight[row], 0);
    rows.forEach((row, k) => {
      mean.add(row, weight[row] / total);
      for (const other of rows.subarray(k + 1)) {
        addSide(row, 1, weight[other] / total);
        addSide(other, -1, weight[row] / total);
        for (const matrix of [jump, scaledJump, nullJump]) matrix.endRow();
      }
    });
    mean.endRow();
  }
  return {
    mean: mean.pair(tornRows),
    jump: jump.pair(tornRows),
    scaledJump: scaledJump.pair(tornRows),
    nullSpace,
    nullJump: nullJump.pair(columns),
  };
}

/** Gᵀ G, with its whole diagonal. */
export function normalMatrix({ direct, adjoint }: AdjointPair): SymmetricMatrix {
  const columns = new RowBuilder();
  for (let j = 0; j < adjoint.rows; j++) {
    const sums = new Map([[j, 0]]);
    for (let at = adjoint.start[j]; at < adjoint.start[j + 1]; at++) {
      const row = adjoint.index[at];
      for (let entry = direct.start[row]; entry < direct.start[row + 1]; entry++) {
        const i = direct.index[entry];
        if (i >= j) sums.set(i, (sums.get(i) ?? 0) + adjoint.values[at] * direct.values[entry]);
      }
    }
    for (const [i, sum] of [...sums].sort(([a], [b]) => a - b)) columns.add(i, sum);
    columns.endRow();
  }
  return { size: adjoint.rows, ...columns.arrays() };
}
