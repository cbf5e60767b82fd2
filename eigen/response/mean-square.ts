/**
 * The mean squares ∫ Σₗ |Hₗ(ω)|² Sₗ dω of some quantities under uncorrelated loads. H holds all modes at once, and so all
 * their cross terms (Wirsching, Paez and Ortiz, 1995). The integral goes by Gauss's rule, on panels that narrow at each pole.
 */

import type { Job, Task } from "../parallel/team.ts";
import { type Observed, Observer, tilesFor } from "./observer.ts";
import type { Roots } from "./poles.ts";

/** Gauss and Legendre's rule of four points, on 0 to 1. */
const GAUSS = [-1, 1].flatMap((side) =>
  [-side, side].map((outer) => ({
    at: (1 + side * Math.sqrt(3 / 7 + ((2 * outer) / 7) * Math.sqrt(6 / 5))) / 2,
    weight: (18 - outer * Math.sqrt(30)) / 72,
  })),
);

/** A panel this share as wide as the nearest pole is far gets six digits from that rule. */
const PANEL_SHARE = 0.5;

/** As a share of the frequency. Only an undamped pole that no load excites is nearer. */
const LEAST_DISTANCE = 1e-8;

/** The points and weights between ascending `edges`, between which the densities are smooth. */
export function quadratureOf(edges: readonly number[], { s }: Roots): { omegas: number[]; weights: number[] } {
  const omegas: number[] = [];
  const weights: number[] = [];
  for (const [at, end] of edges.slice(1).entries()) {
    for (let start = edges[at]; start < end; ) {
      let square = Infinity;
      for (let k = 0; k < s.re.length; k++) square = Math.min(square, s.re[k] ** 2 + (s.im[k] - start) ** 2);
      const next = Math.min(end, start + PANEL_SHARE * Math.max(Math.sqrt(square), LEAST_DISTANCE * end));
      for (const point of GAUSS) {
        omegas.push(start + point.at * (next - start));
        weights.push(point.weight * (next - start));
      }
      start = next;
    }
  }
  return { omegas, weights };
}

export interface RandomLoads extends Observed {
  readonly omegas: readonly number[];
  readonly weights: readonly number[];
  /** By load, at each point. */
  readonly densities: readonly Float64Array[];
  /** `coordinates` gives displacements, and the quantities are their derivative of this order. */
  readonly order: number;
  readonly keepsDensities: boolean;
}

/** By quantity. */
export interface MeanSquares {
  readonly squares: readonly number[];
  /** The same of the quantity's rate. */
  readonly rateSquares: readonly number[];
  readonly densities: readonly Float64Array[];
}

/** Under the load e^{iωt}, Re z and Im z have complex amplitudes. Their real parts make one state, and the rest another. */
function statesAt({ s, inputs }: Roots, load: number, omega: number, re: Float64Array, im: Float64Array): void {
  const count = s.re.length;
  const b = inputs[load];
  for (let k = 0; k < count; k++) {
    // u = b / (iω − s) / 2 and v = b̄ / (iω − s̄) / 2, of which Re z has u + v, and Im z has (u − v) / i.
    const decay = -s.re[k];
    const near = omega - s.im[k];
    const far = omega + s.im[k];
    const ofNear = 0.5 / (decay * decay + near * near);
    const ofFar = 0.5 / (decay * decay + far * far);
    const uRe = (b.re[k] * decay + b.im[k] * near) * ofNear;
    const uIm = (b.im[k] * decay - b.re[k] * near) * ofNear;
    const vRe = (b.re[k] * decay - b.im[k] * far) * ofFar;
    const vIm = (-b.im[k] * decay - b.re[k] * far) * ofFar;
    re[k] = uRe + vRe;
    im[k] = uIm + vIm;
    re[count + k] = uIm - vIm;
    im[count + k] = vRe - uRe;
  }
}

export const meanSquaresOfTile: Task<RandomLoads & { tiles: number }, MeanSquares> = {
  module: import.meta.url,
  name: "meanSquaresOfTile",
  run(loads, tile, { kernels }) {
    const { omegas, weights, order, direct } = loads;
    const observer = new Observer<{ load: number; point: number; isReal: boolean }>(
      kernels,
      loads,
      tile,
      (y, { load, point, isReal }) => {
        const omega = omegas[point];
        // The factor i of a velocity only exchanges the two parts.
        const factor = order === 2 ? -omega * omega : omega ** order;
        for (let row = 0; row < rows; row++) {
          const part = factor * y[row] + (direct && isReal ? direct[first + row][load] : 0);
          const density = part * part * loads.densities[load][point];
          squares[row] += density * weights[point];
          rateSquares[row] += density * weights[point] * omega * omega;
          if (densities.length) densities[row][point] += density;
        }
      },
    );
    const { first, rows } = observer;
    const [squares, rateSquares] = [0, 1].map(() => new Float64Array(rows));
    const densities = Array.from({ length: loads.keepsDensities ? rows : 0 }, () => new Float64Array(omegas.length));
    const [re, im] = [0, 1].map(() => new Float64Array(loads.coordinates.columns));
    for (const [load, density] of loads.densities.entries()) {
      for (const [point, omega] of omegas.entries()) {
        if (!density[point]) continue;
        statesAt(loads.roots, load, omega, re, im);
        observer.add(re, { load, point, isReal: true });
        observer.add(im, { load, point, isReal: false });
      }
    }
    observer.close();
    return { squares: [...squares], rateSquares: [...rateSquares], densities };
  },
};

export const joinMeanSquares = (parts: readonly MeanSquares[]): MeanSquares => ({
  squares: parts.flatMap(({ squares }) => squares),
  rateSquares: parts.flatMap(({ rateSquares }) => rateSquares),
  densities: parts.flatMap(({ densities }) => densities),
});

export const meanSquareJob: Job<RandomLoads, MeanSquares> = {
  module: import.meta.url,
  name: "meanSquareJob",
  run(loads, team) {
    const tiles = tilesFor(team, loads);
    return joinMeanSquares(team.map(meanSquaresOfTile, { ...loads, tiles }, tiles));
  },
};
