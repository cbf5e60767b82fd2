/** The peaks of all that a spectrum gives: the fields, the forces at the base and in the storeys, and the drifts. */

import { rowOf } from "../../../eigen/blocks/columns.ts";
import { sharedFloats, shareFloats } from "../../../eigen/memory/shared.ts";
import { projectJob } from "../../../eigen/response/projection.ts";
import { applyRows } from "../../../eigen/response/quantities.ts";
import type { RowMatrix } from "../../../eigen/sparse/matrix.ts";
import type { ModalBasis } from "../../analyses/modal/basis.ts";
import { DIRECTIONS, MULTIPLIER_COMPONENT } from "../../formats/content/dofs.ts";
import { inInputOrder } from "../../modes/normalize.ts";
import { matrixOfRows, onVariables } from "../../modes/recovered.ts";
import { byWholeShapes, rowsOfQuantities, rowsOfShapes } from "../../modes/stored-shapes.ts";
import type { Building } from "./building.ts";
import { solveMissingMass } from "./missing-mass.ts";
import { PeakRule, type PerLoad, peaksOf, type Rules } from "./peaks.ts";
import { accumulateForces } from "./storeys/storeys.ts";

export interface Loading {
  /** Positions in DIRECTIONS. For each of them: the spectrum's value for every mode, and for the missing mass. */
  readonly directions: readonly number[];
  readonly modal: readonly (readonly number[])[];
  readonly missing?: readonly number[];
  readonly rules: Rules;
  readonly rigidShares: readonly number[];
}

/** Each mode's Γ, and its forces under a unit acceleration: the storeys' rows, and after them the base's. */
async function project(basis: ModalBasis, { ground, storeys }: Building, rows: RowMatrix, remainder?: Float64Array) {
  const { runner } = basis.run;
  const masses = basis.result.modes.map((mode) => mode.generalizedMass);
  const length = rows.rows + DIRECTIONS.length;
  const all = sharedFloats(masses.length * length);
  const forces = masses.map((_, i) => all.subarray(i * length, (i + 1) * length));
  const factors: Float64Array[] = [];
  await byWholeShapes(runner.kernels, basis.shapes, async (vectors, first) => {
    const own = {
      masses: masses.slice(first, first + vectors.length),
      values: forces.slice(first, first + vectors.length),
    };
    const projecting = { ...own, vectors, loads: ground.loads, quantities: rows, remainder };
    const block = await runner.run(projectJob, projecting, runner.threads);
    for (const at of vectors.keys()) factors.push(rowOf(block, at));
  });
  for (const [i, own] of forces.entries()) {
    if (storeys) accumulateForces(storeys, own);
    for (const e of DIRECTIONS.keys()) own[rows.rows + e] = factors[i][e] * masses[i];
  }
  return { factors, forces: { count: forces.length, rows: length, source: forces } };
}

const applied = (matrix: RowMatrix, fields?: PerLoad): PerLoad | undefined =>
  fields?.map((field) => applyRows(matrix, 0, field, new Float64Array(matrix.rows)));

export async function combineModes(basis: ModalBasis, building: Building, loading: Loading) {
  const { shapes, result } = basis;
  const { runner, setup } = basis.run;
  const { ground, storeys } = building;
  const { directions, rules, rigidShares } = loading;
  const noRows = matrixOfRows([], shapes.rows);
  const { forces: forceRows = noRows, drifts: driftRows = noRows } = storeys ?? {};
  const baseRow = forceRows.rows;
  const remainder = loading.missing && shareFloats(ground.motions);
  const { factors, forces } = await project(basis, building, forceRows, remainder);
  const acceleration = directions.map((d, load) =>
    Float64Array.from(factors, (own, i) => own[d] * loading.modal[load][i]),
  );
  const displacement = acceleration.map((own) => own.map((value, i) => value && value / result.modes[i].eigenvalue));
  const hertz = result.modes.map((mode) => mode.frequencyHz);
  const [ofDisplacement, ofAcceleration] = [displacement, acceleration].map(
    (amplitudes) => new PeakRule(runner, rules, hertz, amplitudes, rigidShares),
  );

  const unit = remainder && (await solveMissingMass(basis, ground, remainder, directions));
  const scaled = (fields?: PerLoad): PerLoad | undefined =>
    fields?.map((field, load) => field.map((value) => value * (loading.missing?.[load] ?? 0)));
  const missingForces = applied(forceRows, unit?.acceleration)?.map((own, load) => {
    const d = directions[load];
    const atBase = DIRECTIONS.map((_, e) =>
      forces.source.reduce((rest, ofMode, i) => rest - ofMode[baseRow + e] * factors[i][d], ground.masses[e][d]),
    );
    if (storeys) accumulateForces(storeys, own);
    return Float64Array.from([...own, ...atBase]);
  });
  const missing = {
    displacement: scaled(unit?.displacement),
    acceleration: scaled(unit?.acceleration),
    forces: scaled(missingForces),
  };

  const fields = await peaksOf(
    runner,
    rowsOfShapes(runner.kernels, shapes),
    [ofDisplacement, missing.displacement],
    [ofAcceleration, missing.acceleration],
  );
  const [totals] = await peaksOf(runner, rowsOfShapes(runner.kernels, forces), [ofAcceleration, missing.forces]);
  const peaksOfRows = async (rows: RowMatrix): Promise<Float64Array> =>
    (
      await peaksOf(runner, rowsOfQuantities(runner, shapes, rows), [
        ofDisplacement,
        applied(rows, missing.displacement),
      ])
    )[0];
  const drifts = await peaksOfRows(driftRows);
  const recovered = building.recovery && (await peaksOfRows(onVariables(building.recovery.matrix, setup)));
  const [displacements, accelerations] = fields.map((field) =>
    inInputOrder(
      setup,
      field.map((value, v) => (setup.component[v] === MULTIPLIER_COMPONENT ? 0 : value)),
    ),
  );
  return {
    displacements,
    accelerations,
    drifts,
    recovered,
    storeyForces: totals.subarray(0, baseRow),
    /** By position in DIRECTIONS. */
    base: totals.subarray(baseRow),
    /** Along each loaded direction, before they are combined. */
    baseForces: directions.map((d, load) => ({
      modal: forces.source.map((own, i) => own[baseRow + d] * acceleration[load][i]),
      missing: missing.forces?.[load][baseRow + d] ?? 0,
    })),
    missingCheck: unit?.check,
  };
}
