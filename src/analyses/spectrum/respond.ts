/**
 * The response of solved modes to a spectrum. Under ground motion along d, mode i has the peak acceleration
 * xᵢ Γᵢ(d) Sa(Tᵢ), and that over ωᵢ² as its displacement. Every quantity is found in each mode, and then combined.
 */

import { multiply } from "../../../eigen/blocks/blocks.ts";
import { BLOCK } from "../../../eigen/kernels/layout.ts";
import { sharedFloats, shareFloats } from "../../../eigen/memory/shared.ts";
import type { Runner } from "../../../eigen/parallel/runner.ts";
import { soloTeam } from "../../../eigen/parallel/team.ts";
import { projectJob } from "../../../eigen/response/projection.ts";
import { DIRECTIONS, type Dofs, MULTIPLIER_COMPONENT, TRANSLATIONS } from "../../formats/content/dofs.ts";
import { inInputOrder } from "../../modes/normalize.ts";
import { byWholeShapes } from "../../modes/stored-shapes.ts";
import { defaultsOf } from "../../run/option.ts";
import { SPECTRUM_OPTIONS, type SpectrumOptions } from "../../run/response-options.ts";
import type { Curve } from "./codes.ts";
import { checkReach } from "./curve.ts";
import { INTERFACE_ONLY, refuseUnfitModes, responseWarnings } from "./findings.ts";
import { findFloors } from "./floors.ts";
import { solveMissingMass } from "./missing-mass.ts";
import type { Modes } from "./modes.ts";
import { type Fields, Peaks } from "./peaks.ts";
import type { Peak, SpectrumMode, SpectrumResult, SpectrumSolution } from "./result.ts";
import { accumulateShears, describeStoreys, type StoreyQuantities, storeyQuantities } from "./storeys.ts";

export interface Excitation {
  readonly curve: Curve;
  /** Positions in DIRECTIONS. */
  readonly directions: readonly number[];
}

const USUAL = defaultsOf(SPECTRUM_OPTIONS);

const columnOf = (block: Float64Array, d: number, factor: number): Float64Array =>
  new Float64Array(block.length / BLOCK).map((_, row) => factor * block[row * BLOCK + d]);

/** A model in the xy plane that moves only in it has y up. */
function verticalOf({ component, coordinates }: Dofs, { vertical }: SpectrumOptions): number {
  if (vertical) return DIRECTIONS.indexOf(vertical);
  const isLevel = (axis: number): boolean =>
    !coordinates?.some((value, at) => at % 3 === axis && Math.abs(value - coordinates[axis]) > 0);
  return isLevel(2) && !isLevel(1) && !component.includes(2) ? 1 : 2;
}

/** Each mode's Γ, and its values of the storeys' quantities with the base's after them. */
async function project(
  runner: Runner,
  { solution, shapes, ground }: Modes,
  storeys: StoreyQuantities,
  remainder?: Float64Array,
) {
  const masses = solution.result.modes.map((mode) => mode.generalizedMass);
  const length = storeys.matrix.rows + DIRECTIONS.length;
  const all = sharedFloats(masses.length * length);
  const values = masses.map((_, i) => all.subarray(i * length, (i + 1) * length));
  const factors = new Float64Array(masses.length * BLOCK);
  await byWholeShapes(runner.kernels, shapes, async (vectors, first) => {
    const own = {
      masses: masses.slice(first, first + vectors.length),
      values: values.slice(first, first + vectors.length),
    };
    const projecting = { ...own, vectors, loads: ground.loads, quantities: storeys.matrix, remainder };
    factors.set(await runner.run(projectJob, projecting, runner.threads), first * BLOCK);
  });
  for (const [i, own] of values.entries()) {
    accumulateShears(storeys, own);
    for (const e of DIRECTIONS.keys()) own[storeys.matrix.rows + e] = factors[i * BLOCK + e] * masses[i];
  }
  return { factors, values };
}

function largestOf(values: Float64Array, { component, node, nodeLabels }: Dofs): Peak {
  let at = component.findIndex((own) => own < TRANSLATIONS);
  for (let i = at; i < values.length; i++) if (component[i] < TRANSLATIONS && values[i] > values[at]) at = i;
  return { value: values[at], equation: at + 1, node: nodeLabels[node[at]], component: DIRECTIONS[component[at]] };
}

export async function respond(
  runner: Runner,
  modes: Modes,
  { curve, directions }: Excitation,
  options: SpectrumOptions,
): Promise<SpectrumSolution> {
  const { solution, atZero, shapes, setup, dofs, ground } = modes;
  const modal = solution.result;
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
  const { factors, values } = await project(runner, modes, storeys, remainder);
  const acceleration = directions.map((d) =>
    Float64Array.from(periods, (period, i) => factors[i * BLOCK + d] * accelerationAt(d, period)),
  );
  const displacement = acceleration.map((own) => own.map((value, i) => value && value / modal.modes[i].eigenvalue));

  const missing = remainder && (await solveMissingMass(runner, modes, remainder, directions, options));
  const atZeroPeriod = (column: (block: Float64Array, d: number) => Float64Array): Fields<Float64Array[]> | undefined =>
    missing && {
      displacement: directions.map((d) => column(missing.displacement, d)),
      acceleration: directions.map((d) => column(missing.acceleration, d)),
    };
  const missingQuantities = (block: Float64Array, d: number): Float64Array => {
    const own = new Float64Array((baseRow + DIRECTIONS.length) * BLOCK);
    multiply(soloTeam(runner.kernels), storeys.matrix, block, own, baseRow);
    for (const e of DIRECTIONS.keys())
      own[(baseRow + e) * BLOCK + d] = values.reduce(
        (rest, ofMode, i) => rest - ofMode[baseRow + e] * factors[i * BLOCK + d],
        ground.masses[e * BLOCK + d],
      );
    const column = columnOf(own, d, accelerationAt(d, 0));
    accumulateShears(storeys, column);
    return column;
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
    atZeroPeriod((block, d) => columnOf(block, d, accelerationAt(d, 0))),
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
  const failures = [...modal.verification.failures, ...(missing?.failures ?? [])];
  const result: SpectrumResult = {
    ...modal,
    command: "spectrum",
    modes: described,
    verification: { ...modal.verification, passed: !failures.length, failures },
    warnings: [
      ...modal.warnings,
      ...curve.warnings,
      ...beyond,
      ...(modes.isReduced ? [INTERFACE_ONLY] : []),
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
    centre: modes.centre,
    largestDisplacement: largestOf(displacements, dofs),
    largestAcceleration: largestOf(accelerations, dofs),
    storeys:
      floors && storeys.rows.length ? describeStoreys(floors, storeys, totals.acceleration, totals.displacement) : [],
  };
  return { result, displacements, accelerations, shape: solution.shape };
}
