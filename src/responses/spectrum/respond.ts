/**
 * The response of solved modes to a spectrum. Under ground motion along d, mode i has the peak acceleration
 * xᵢ Γᵢ(d) Sa(Tᵢ), and that over ωᵢ² as its displacement. Every quantity is found in each mode, and then combined.
 */

import { products, rowOf } from "../../../eigen/blocks/columns.ts";
import { sharedFloats, shareFloats } from "../../../eigen/memory/shared.ts";
import { soloTeam } from "../../../eigen/parallel/team.ts";
import { projectJob } from "../../../eigen/response/projection.ts";
import type { ModalBasis } from "../../analyses/modal/basis.ts";
import { DIRECTIONS, type Dofs, MULTIPLIER_COMPONENT, TRANSLATIONS } from "../../formats/content/dofs.ts";
import type { Ground } from "../../modes/ground.ts";
import { inInputOrder } from "../../modes/normalize.ts";
import { byWholeShapes } from "../../modes/stored-shapes.ts";
import { defaultsOf } from "../../run/option.ts";
import { SPECTRUM_OPTIONS, type SpectrumOptions } from "../../run/response-options.ts";
import { judge } from "../../run/verdict.ts";
import type { Curve } from "./codes.ts";
import { checkReach } from "./curve.ts";
import { INTERFACE_ONLY, refuseUnfitModes, responseWarnings } from "./findings.ts";
import { findFloors } from "./floors.ts";
import { solveMissingMass } from "./missing-mass.ts";
import { type Motion, Peaks } from "./peaks.ts";
import type { Peak, SpectrumMode, SpectrumResult, SpectrumSolution } from "./result.ts";
import { accumulateShears, describeStoreys, type StoreyQuantities, storeyQuantities } from "./storeys.ts";

export interface Excitation {
  readonly curve: Curve;
  /** Positions in DIRECTIONS. */
  readonly directions: readonly number[];
}

/** What a spectrum needs to know of the model, beside its modes. */
export interface Building {
  readonly dofs: Dofs;
  /** By variable. */
  readonly ground: Ground;
  /** Whether some part is reduced to its interface and its modes. */
  readonly isReduced: boolean;
  readonly centre: readonly number[];
}

const USUAL = defaultsOf(SPECTRUM_OPTIONS);

/** A model in the xy plane that moves only in it has y up. */
function verticalOf({ component, coordinates }: Dofs, { vertical }: SpectrumOptions): number {
  if (vertical) return DIRECTIONS.indexOf(vertical);
  const isLevel = (axis: number): boolean =>
    !coordinates?.some((value, at) => at % 3 === axis && Math.abs(value - coordinates[axis]) > 0);
  return isLevel(2) && !isLevel(1) && !component.includes(2) ? 1 : 2;
}

/** Each mode's Γ, and its values of the storeys' quantities with the base's after them. */
async function project(
  { result, shapes, run: { runner } }: ModalBasis,
  ground: Ground,
  storeys: StoreyQuantities,
  remainder?: Float64Array,
) {
  const masses = result.modes.map((mode) => mode.generalizedMass);
  const length = storeys.matrix.rows + DIRECTIONS.length;
  const all = sharedFloats(masses.length * length);
  const values = masses.map((_, i) => all.subarray(i * length, (i + 1) * length));
  const factors: Float64Array[] = [];
  await byWholeShapes(runner.kernels, shapes, async (vectors, first) => {
    const own = {
      masses: masses.slice(first, first + vectors.length),
      values: values.slice(first, first + vectors.length),
    };
    const projecting = { ...own, vectors, loads: ground.loads, quantities: storeys.matrix, remainder };
    const block = await runner.run(projectJob, projecting, runner.threads);
    for (const at of vectors.keys()) factors.push(rowOf(block, at));
  });
  for (const [i, own] of values.entries()) {
    accumulateShears(storeys, own);
    for (const e of DIRECTIONS.keys()) own[storeys.matrix.rows + e] = factors[i][e] * masses[i];
  }
  return { factors, values };
}

function largestOf(values: Float64Array, { component, node, nodeLabels }: Dofs): Peak {
  let at = component.findIndex((own) => own < TRANSLATIONS);
  for (let i = at; i < values.length; i++) if (component[i] < TRANSLATIONS && values[i] > values[at]) at = i;
  return { value: values[at], equation: at + 1, node: nodeLabels[node[at]], component: DIRECTIONS[component[at]] };
}

export async function respond(
  basis: ModalBasis,
  { dofs, ground, isReduced, centre }: Building,
  { curve, directions }: Excitation,
  options: SpectrumOptions,
): Promise<SpectrumSolution> {
  const { result: modal, atZero, shapes } = basis;
  const { runner, setup } = basis.run;
  const names = directions.map((d) => DIRECTIONS[d]);
  refuseUnfitModes(modal, atZero, names, options);
  const periods = modal.modes.map((mode, i) => (atZero[i] ? undefined : 1 / mode.frequencyHz));
  const slowest = modal.modes.find((_, i) => !atZero[i]);
  const beyond = slowest ? checkReach(curve, slowest.number, 1 / slowest.frequencyHz) : [];
  const vertical = verticalOf(dofs, options);
  const spectrumAlong = (d: number): Curve["horizontal"] => (d === vertical && curve.vertical) || curve.horizontal;
  const accelerationAt = (d: number, period?: number): number => (period === undefined ? 0 : spectrumAlong(d)(period));

  const floors = findFloors(setup, dofs, vertical, options.baseLevel);
  const storeys = storeyQuantities(setup, dofs, vertical, floors);
  const baseRow = storeys.matrix.rows;
  const remainder = options.missingMass ? shareFloats(ground.motions) : undefined;
  const { factors, values } = await project(basis, ground, storeys, remainder);
  const acceleration = directions.map((d) =>
    Float64Array.from(periods, (period, i) => factors[i][d] * accelerationAt(d, period)),
  );
  const displacement = acceleration.map((own) => own.map((value, i) => value && value / modal.modes[i].eigenvalue));

  const missing = remainder && (await solveMissingMass(basis, ground, remainder, directions));
  const atZeroPeriod = (
    quantitiesOf: (field: Float64Array, d: number) => Float64Array,
  ): Motion<Float64Array[]> | undefined => {
    const scaled = (field: Float64Array, load: number): Float64Array => {
      const acceleration = accelerationAt(directions[load], 0);
      return quantitiesOf(field, directions[load]).map((value) => acceleration * value);
    };
    return (
      missing && { displacement: missing.displacement.map(scaled), acceleration: missing.acceleration.map(scaled) }
    );
  };
  const missingQuantities = (field: Float64Array, d: number): Float64Array => {
    const [own] = products(soloTeam(runner.kernels), storeys.matrix, [field], baseRow + DIRECTIONS.length);
    for (const e of DIRECTIONS.keys())
      own[baseRow + e] = values.reduce(
        (rest, ofMode, i) => rest - ofMode[baseRow + e] * factors[i][d],
        ground.masses[e][d],
      );
    accumulateShears(storeys, own);
    return own;
  };

  const {
    combine = USUAL.combine,
    combineDirections = USUAL.combineDirections,
    damping: dampingPercent = USUAL.damping,
  } = options;
  const rules = { dampingPercent, combine, combineDirections };
  const peaks = new Peaks(
    runner,
    rules,
    modal.modes.map((mode) => mode.frequencyHz),
    { displacement, acceleration },
  );
  const fields = await peaks.of(
    shapes,
    atZeroPeriod((field) => field),
  );
  const totals = await peaks.of(
    { count: values.length, rows: values[0].length, source: values },
    atZeroPeriod(missingQuantities),
  );

  const [displacements, accelerations] = [fields.displacement, fields.acceleration].map((field) =>
    inInputOrder(
      setup,
      field.map((value, v) => (setup.component[v] === MULTIPLIER_COMPONENT ? 0 : value)),
    ),
  );
  if (missing) {
    const isSolved = new Set(setup.inputOf);
    for (const [at, d] of dofs.component.entries())
      if (directions.includes(d) && !isSolved.has(at)) accelerations[at] = accelerationAt(d, 0);
  }
  const forces = directions.map((d, load) => values.map((own, i) => own[baseRow + d] * acceleration[load][i]));
  const sums = forces.map((own) => own.reduce((sum, force) => sum + force, 0));
  const byLoad = (value: (load: number) => number) =>
    Object.fromEntries(names.map((name, load) => [name, value(load)]));
  const described = modal.modes.map(
    (mode, i): SpectrumMode => ({
      ...mode,
      ...(periods[i] && { period: periods[i] }),
      acceleration: accelerationAt(-1, periods[i]),
      ...(curve.vertical &&
        directions.includes(vertical) && { verticalAcceleration: accelerationAt(vertical, periods[i]) }),
      baseForce: byLoad((load) => forces[load][i]),
      baseForceShare: byLoad((load) => forces[load][i] / (sums[load] || 1)),
    }),
  );
  const atBase = (isMoment: boolean) =>
    Object.fromEntries(
      DIRECTIONS.flatMap((name, e) =>
        e >= TRANSLATIONS === isMoment && name in modal.totalMass ? [[name, totals.acceleration[baseRow + e]]] : [],
      ),
    );
  const hasStoreys = floors && storeys.rows.length > 0;
  const { verification, verdict } = judge(
    { ...modal.verdict.checks, ...(missing && { missingMass: missing.check }) },
    [...modal.verdict.assumed, ...(options.vertical ? [] : [`${DIRECTIONS[vertical]} was taken as the vertical.`])],
    [...modal.verdict.unchecked, `No check covers the spectrum's units${hasStoreys ? " or the floors" : ""}.`],
  );
  const result: SpectrumResult = {
    ...modal,
    command: "spectrum",
    modes: described,
    verification: { ...modal.verification, ...verification },
    verdict,
    warnings: [
      ...modal.warnings,
      ...curve.warnings,
      ...beyond,
      ...(isReduced ? [INTERFACE_ONLY] : []),
      ...responseWarnings(modal, names, options),
    ],
    spectrum: {
      name: curve.name,
      scale: options.scale ?? USUAL.scale,
      peakAcceleration: [0, ...curve.corners].reduce((most, period) => Math.max(most, curve.horizontal(period)), 0),
      zeroPeriodAcceleration: curve.horizontal(0),
    },
    directions: names,
    vertical: DIRECTIONS[vertical],
    ...rules,
    missingMass: Boolean(missing),
    baseForce: atBase(false),
    baseMoment: atBase(true),
    centre,
    largestDisplacement: largestOf(displacements, dofs),
    largestAcceleration: largestOf(accelerations, dofs),
    storeys: hasStoreys ? describeStoreys(floors, storeys, totals.acceleration, totals.displacement) : [],
  };
  return { result, displacements, accelerations, shape: basis.shape };
}
