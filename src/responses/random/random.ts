/** The stationary response to random loads that are given by their power spectral densities. */

import { modulus } from "../../../eigen/dense/complex.ts";
import { joinMeanSquares, type MeanSquares, meanSquareJob, quadratureOf } from "../../../eigen/response/mean-square.ts";
import { rootsOf } from "../../../eigen/response/poles.ts";
import type { RowMatrix } from "../../../eigen/sparse/matrix.ts";
import type { Recovered } from "../../analyses/results.ts";
import type { EquationLabel } from "../../analyses/static/result.ts";
import { InputError } from "../../errors.ts";
import { inWords, TURN } from "../../modes/hertz.ts";
import { RANDOM_REQUESTS, type RandomRequest } from "../../run/response-options.ts";
import { validateOptions } from "../../run/validate.ts";
import { relativeChange, type Superposition } from "../superposition/settle.ts";
import { loadSignals } from "../superposition/signals.ts";
import { type Answered, type Excited, ORDERS, type SuperposedResult } from "../superposition/superpose.ts";
import { type Density, densityOf } from "./density.ts";

export interface RandomResponse extends EquationLabel {
  readonly rms: number;
  /** Crossings of zero upwards, per second. */
  readonly crossingRate: number;
  /** At each of `hz`: one-sided, and per hertz. */
  readonly density: readonly number[];
}

export interface RandomResult extends SuperposedResult {
  readonly command: "random";
  /** The rms of each load, scaled. */
  readonly loadRms: readonly number[];
  /** The points of the integral, which crowd at the resonances. */
  readonly hz: readonly number[];
  readonly responses: readonly RandomResponse[];
  readonly recovered?: readonly Recovered[];
}

interface Found {
  readonly hz: readonly number[];
  readonly loadRms: readonly number[];
  readonly watched: MeanSquares;
  readonly recovered?: MeanSquares;
}

export type RandomCase = Excited<Found>;

/** A mode this far above the table's end amplifies by less than a factor of two, which its residual vector follows. */
const REACH_RATIO = 1.5;

/** A rigid mode counts as one at this share of the table's first frequency above 0. */
const RIGID_SHARE = 1e-4;

/** A mode with a smaller share of critical damping has none. */
const LEAST_DAMPING_RATIO = 1e-7;

/** A pole that a load excites by less than this share of the most excited one has only its rounding. */
const LEAST_INPUT = 1e-6;

function refuseUnbounded({ poles, rigid }: Superposition, densities: readonly Density[]): void {
  for (const [load, { at, edges }] of densities.entries()) {
    const largest = poles.reduce((most, { inputs }) => Math.max(most, modulus(inputs[load])), 0);
    for (const { s, inputs, coordinates } of poles) {
      if (modulus(inputs[load]) <= LEAST_INPUT * largest) continue;
      const ratio = -s.re / modulus(s);
      if (edges[0] === 0 && coordinates.some((i) => rigid[i]))
        throw new InputError(
          "unbounded",
          "the model is free and the density starts at 0 Hz, so it drifts without bound; start the table higher, or add the supports",
        );
      if (ratio < -LEAST_DAMPING_RATIO || (ratio < LEAST_DAMPING_RATIO && at(s.im / TURN) > 0))
        throw new InputError(
          "unbounded",
          `the mode at ${inWords(s.im / TURN)} Hz has no positive damping, so its response has no bound; add --damping`,
        );
    }
  }
}

async function integrate(superposition: Superposition, given: readonly Density[], order: number): Promise<Found> {
  const { loading, poles, run, observe } = superposition;
  refuseUnbounded(superposition, given);
  const edges = [...new Set(given.flatMap((density) => density.edges))]
    .sort((a, b) => a - b)
    .map((hertz) => TURN * hertz);
  const { omegas, weights: perRadian } = quadratureOf(edges, rootsOf(poles));
  const [hz, weights] = [omegas, perRadian].map((values) => values.map((value) => value / TURN));
  const densities = given.map(({ at }) => Float64Array.from(hz, at));
  const squaresOf = async (quantities: RowMatrix, own: number, keepsDensities: boolean): Promise<MeanSquares> => {
    const parts = await observe(quantities, ORDERS.displacement, (observed, first) => {
      const direct = own === ORDERS.acceleration ? loading.alongGround.slice(first) : undefined;
      const loads = { ...observed, direct, omegas, weights, densities, order: own, keepsDensities };
      return run.runner.run(meanSquareJob, loads, run.runner.threads);
    });
    return joinMeanSquares(parts);
  };
  return {
    hz,
    loadRms: densities.map((density) => Math.sqrt(density.reduce((sum, value, at) => sum + value * weights[at], 0))),
    watched: await squaresOf(loading.watched, order, true),
    recovered: loading.recovery && (await squaresOf(loading.recovery.matrix, ORDERS.displacement, false)),
  };
}

function changeOf(earlier?: MeanSquares, later?: MeanSquares): number {
  const rms = later?.squares.map(Math.sqrt) ?? [];
  return relativeChange(rms, (row) => rms[row] - Math.sqrt(earlier?.squares[row] ?? 0));
}

export async function checkRandom(request: RandomRequest): Promise<RandomCase> {
  validateOptions(request, RANDOM_REQUESTS);
  const signals = await loadSignals(request, "frequency");
  const densities = signals.map((signal) => densityOf(signal, request.scale));
  return {
    command: "random",
    request,
    signals,
    assumed: signals.length > 1 ? ["The loads were taken to be uncorrelated."] : [],
    loadsReachHz: REACH_RATIO * Math.max(...densities.map(({ edges }) => edges[edges.length - 1])),
    negligibleHz: RIGID_SHARE * Math.min(...densities.map(({ edges }) => edges[0] || edges[1])),
    find: (superposition) => integrate(superposition, densities, ORDERS[request.response ?? "displacement"]),
    change: (earlier, later) =>
      Math.max(changeOf(earlier.watched, later.watched), changeOf(earlier.recovered, later.recovered)),
  };
}

/** Rice's formula gives the rate. */
const statisticsOf = ({ squares, rateSquares }: MeanSquares, row: number) => ({
  rms: Math.sqrt(squares[row]),
  crossingRate: squares[row] && Math.sqrt(rateSquares[row] / squares[row]) / TURN,
});

export const randomResult = ({
  common,
  loading,
  found: { hz, loadRms, watched, recovered },
}: Answered<Found>): RandomResult => ({
  ...common,
  command: "random",
  loadRms,
  hz,
  responses: loading.labels.map((label, row) => ({
    ...label,
    ...statisticsOf(watched, row),
    density: [...watched.densities[row]],
  })),
  ...(recovered && {
    recovered: loading.recovery?.names.map((name, row) => ({ name, ...statisticsOf(recovered, row) })),
  }),
});
