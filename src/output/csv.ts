/** Results as CSV. Nothing here depends on the clock or the machine, so the same input gives the same bytes. */

import type { BucklingMode, BucklingResult, ModalResult, Mode } from "../analyses/results.ts";
import { directionsOf, periodOf } from "./columns.ts";
import type { Cell, CsvTable } from "./files/csv.ts";

export type CsvFields<Row> = Record<string, (row: Row) => Cell>;

const BY_DIRECTION = {
  participation: "participation",
  effective_mass: "effectiveMass",
  effective_mass_fraction: "effectiveMassFraction",
  cumulative_mass_fraction: "cumulativeMassFraction",
} as const;

export function modalFields(result: ModalResult): CsvFields<Mode> {
  const fields: CsvFields<Mode> = {
    mode: (mode) => mode.number,
    frequency_hz: (mode) => mode.frequencyHz,
    period_s: periodOf,
    eigenvalue: (mode) => mode.eigenvalue,
    residual: (mode) => mode.residual,
    backward_error: (mode) => mode.backwardError,
    rigid: (mode) => mode.rigid,
    verified: () => result.verification.passed,
    generalized_mass: (mode) => mode.generalizedMass,
    generalized_stiffness: (mode) => mode.generalizedStiffness,
  };
  for (const [name, key] of Object.entries(BY_DIRECTION)) {
    for (const direction of directionsOf(result)) fields[`${name}_${direction}`] = (mode) => mode[key][direction];
  }
  return { ...fields, eigenvalue_uncertainty: (mode) => mode.eigenvalueUncertainty };
}

const bucklingFields = (result: BucklingResult): CsvFields<BucklingMode> => ({
  mode: (mode) => mode.number,
  load_factor: (mode) => mode.eigenvalue,
  residual: (mode) => mode.residual,
  backward_error: (mode) => mode.backwardError,
  verified: () => result.verification.passed,
  generalized_stiffness: (mode) => mode.generalizedStiffness,
  eigenvalue_uncertainty: (mode) => mode.eigenvalueUncertainty,
});

export const tabulate = <Row>(rows: readonly Row[], fields: CsvFields<Row>): CsvTable => ({
  rows: [Object.keys(fields), ...rows.map((row) => Object.values(fields).map((field) => field(row)))],
});

export const modesCsv = (result: ModalResult | BucklingResult): CsvTable =>
  result.command === "solve"
    ? tabulate(result.modes, modalFields(result))
    : tabulate(result.modes, bucklingFields(result));
