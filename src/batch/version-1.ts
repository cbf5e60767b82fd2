/** What a folder of version 1 lacks, worked out from what it holds: the precision of K and M, and each mode's uncertainty. */

import * as z from "zod";
import { asBlocks, noise, pack } from "../../eigen/blocks/blocks.ts";
import { blockLength, inGroups } from "../../eigen/blocks/columns.ts";
import { soloTeam } from "../../eigen/parallel/team.ts";
import { Residuals } from "../../eigen/pencil/residuals.ts";
import { type Uncertainty, uncertaintiesOf, uncertaintyFrom } from "../../eigen/slicing/uncertainty.ts";
import type { RowMatrix } from "../../eigen/sparse/matrix.ts";
import type { Pencil } from "../../eigen/sparse/pencil.ts";
import { worstRoundingError } from "../../eigen/sparse/rounding-error.ts";
import { type Evidence, evidenceOf, precisionsOf } from "../model/matrices/precision.ts";
import { distinctSizes } from "../model/matrices/sizes.ts";
import type { MeasuredMode } from "../modes/measure.ts";
import type { Setup } from "../run/prepare.ts";
import { chooseKernels } from "../run/resources.ts";
import { DOUBLES, INTEGERS } from "./stored.ts";

const VALUES = z.looseObject({ start: INTEGERS, index: INTEGERS, values: DOUBLES });
const SETUP = z.looseObject({ problem: z.looseObject({ pencil: z.looseObject({ stiffness: VALUES, mass: VALUES }) }) });
const PART = z.looseObject({ slices: z.array(z.looseObject({ modes: z.array(z.looseObject({})) })) });

/** Where a value does not fit, it is left as it is, for the schema of this version to name the fault. */
const upgrading =
  <Old>(old: z.ZodType<Old>, upgrade: (value: Old) => unknown) =>
  (value: unknown): unknown => {
    const { data } = old.safeParse(value);
    return data ? upgrade(data) : value;
  };

function evidenceOfRows({ start, index, values }: Pick<RowMatrix, "start" | "index" | "values">): Evidence {
  const row = new Int32Array(values.length);
  for (let i = 1; i < start.length; i++) row.fill(i - 1, start[i - 1], start[i]);
  return evidenceOf(distinctSizes({ row, column: index, value: values, count: values.length }));
}

export const upgradeSetup = upgrading(SETUP, (setup) => {
  const { rounding: _, twins: doubleMultipliers, ...pencil } = setup.problem.pencil;
  const precision = precisionsOf(evidenceOfRows(pencil.stiffness), evidenceOfRows(pencil.mass));
  return { ...setup, problem: { ...setup.problem, pencil: { ...pencil, doubleMultipliers, precision } } };
});

/** The uncertainties are NaN until `withUncertainties` has them, which takes the plan's matrices. */
export const upgradePart = upgrading(PART, (part) => ({
  ...part,
  slices: part.slices.map((slice) => ({
    ...slice,
    modes: slice.modes.map(({ blur: roundoff, ...mode }) => ({ ...mode, roundoff, uncertainty: Number.NaN })),
  })),
}));

/** Without a shape there is only the worst case. `roundoff` is ε Σ |Kᵢᵢ| xᵢ² / xᵀMx, up to where that is past all use. */
function worstCase(pencil: Pencil, { eigenvalue, roundoff, backwardError, residual }: MeasuredMode): Uncertainty {
  const diagonalStiffness = roundoff / Number.EPSILON;
  const diagonalInertia = Math.abs(eigenvalue);
  const fit = { eigenvalue, mass: 1, diagonalStiffness, diagonalInertia, scaledResidual: residual, backwardError };
  const { stiffness, mass } = pencil.precision;
  const errors = [worstRoundingError(stiffness, diagonalStiffness), worstRoundingError(mass, diagonalInertia)];
  const { uncertainty } = uncertaintyFrom(pencil, fit, errors[0], errors[1]);
  return { uncertainty: Math.min(uncertainty, Number.MAX_VALUE), mayBeZero: false };
}

/** `shapeOf` gives the shape at a position in `modes`, where shapes were stored. */
export function withUncertainties(
  pencil: Pencil,
  modes: readonly MeasuredMode[],
  shapeOf?: (position: number) => Float64Array,
): MeasuredMode[] {
  const team = soloTeam(chooseKernels({}).kernels);
  const residuals = new Residuals(team, pencil);
  const x = new Float64Array(blockLength(pencil.size));
  const found = shapeOf ? [] : modes.map((mode) => worstCase(pencil, mode));
  for (const eigenvalues of inGroups(modes.map((mode) => mode.eigenvalue))) {
    if (!shapeOf) break;
    const shapes = eigenvalues.map((_, j) => shapeOf(found.length + j));
    pack(team, shapes, asBlocks(x), pencil.size);
    found.push(...uncertaintiesOf(team, pencil, x, residuals.measure(x, shapes.length, eigenvalues)));
  }
  return modes.map((mode, at) => {
    const rigid = mode.atZero || (shapeOf ? found[at].mayBeZero : mode.rigid);
    return { ...mode, rigid, uncertainty: Math.max(found[at].uncertainty, rigid ? Math.abs(mode.eigenvalue) : 0) };
  });
}

/** A hash of the entries of K and of M, whatever order the equations were given. */
export function digestOf({ problem: { pencil }, inputOf }: Setup): number[] {
  const hash = (a: number, b: number): number => 2 ** 31 * noise(a, b);
  return [pencil.stiffness, pencil.mass].map(({ start, index, values }) => {
    const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
    let sum = 0;
    for (let v = 0; v < pencil.size; v++) {
      for (let at = start[v]; at < start[v + 1]; at++)
        sum = (sum + hash(hash(inputOf[v], words[2 * at]), hash(inputOf[index[at]], words[2 * at + 1]))) | 0;
    }
    return sum;
  });
}
