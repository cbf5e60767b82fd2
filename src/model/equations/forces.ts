/** Single rows of K r, for motions r that are given by the input's equations, and whether their terms cancel. */

import type { Pencil } from "../../../eigen/sparse/pencil.ts";
import { entryError } from "../../../eigen/sparse/precision.ts";
import { DIRECTIONS, type Dofs, MULTIPLIER_COMPONENT } from "../../formats/content/dofs.ts";

/** The variables' equations in the input, and their components. */
export interface Variables {
  readonly inputOf: Int32Array;
  readonly component: Uint8Array;
}

/** A row of K without its zeros and multipliers, numbered as in the input. */
export interface StiffnessRow {
  readonly equation: number;
  readonly columns: readonly number[];
  readonly values: readonly number[];
}

/** A sum, and the sum of the sizes of its terms. */
interface Force {
  readonly force: number;
  readonly size: number;
}

/** Dense rows come from condensation, and are strained by every support; they would only cost time. */
const LONGEST_ROW = 2000;

/** Forces cancel if what is left is within a few times their rounding, or this share: programs assemble no better. */
const ROUNDING_MARGIN = 4;
const LEAST_ROUNDING = 1e-10;

/** They plainly do not if this share is left, and this many times their rounding. */
const LEAST_STRAIN = 1e-3;
const STRAIN_MARGIN = 20;

/** The forces of several motions as one, none cancelling another. */
export const together = (forces: readonly Force[]): Force => ({
  force: forces.reduce((sum, { force }) => sum + Math.abs(force), 0),
  size: forces.reduce((sum, { size }) => sum + size, 0),
});

export class Forces {
  private readonly variableOf: Int32Array;
  private readonly rounding: number;

  constructor(
    private readonly pencil: Pencil,
    private readonly variables: Variables,
    readonly dofs: Dofs,
  ) {
    const { inputOf } = variables;
    this.variableOf = new Int32Array(dofs.node.length).fill(-1);
    for (let v = 0; v < inputOf.length; v++) this.variableOf[inputOf[v]] = v;
    this.rounding = Math.max(LEAST_ROUNDING, ROUNDING_MARGIN * entryError(pencil.precision.stiffness));
  }

  /** Undefined unless the equation is solved for, and labelled as a motion. */
  row(equation: number): StiffnessRow | undefined {
    const { start, index, values: entries } = this.pencil.stiffness;
    const { inputOf, component } = this.variables;
    const v = this.variableOf[equation];
    if (!(v >= 0) || component[v] >= DIRECTIONS.length || start[v + 1] - start[v] > LONGEST_ROW) return undefined;
    const columns: number[] = [];
    const values: number[] = [];
    for (let entry = start[v]; entry < start[v + 1]; entry++) {
      if (entries[entry] === 0 || component[index[entry]] === MULTIPLIER_COMPONENT) continue;
      columns.push(inputOf[index[entry]]);
      values.push(entries[entry]);
    }
    return { equation, columns, values };
  }

  /** The force on a row when each equation moves by so much; true counts as 1. */
  on({ columns, values }: StiffnessRow, motion: (equation: number) => number | boolean): Force {
    let force = 0;
    let size = 0;
    for (let at = 0; at < columns.length; at++) {
      const term = values[at] * Number(motion(columns[at]));
      force += term;
      size += Math.abs(term);
    }
    return { force, size };
  }

  along(row: StiffnessRow, direction: number): Force {
    return this.on(row, (equation) => this.dofs.component[equation] === direction);
  }

  cancel({ force, size }: Force): boolean {
    return Math.abs(force) < this.rounding * size;
  }

  strain({ force, size }: Force, least = LEAST_STRAIN): boolean {
    return Math.abs(force) > Math.max(least, STRAIN_MARGIN * this.rounding) * size;
  }
}
