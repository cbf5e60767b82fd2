/** Finds a large share of a pencil's modes by the dense method. Counts prove them, and the iteration adds any that it leaves. */

import { type Blocks, blockOf, combine, SQUARE, someOf, unpack } from "../../blocks/blocks.ts";
import { withDenseEigenvectors } from "../../dense/eigenvectors.ts";
import { BLOCK } from "../../kernels/layout.ts";
import { type Fit, meets } from "../../pencil/residuals.ts";
import type { Problem } from "../../pencil/shifted-pencil.ts";
import { type Eigenpair, isPure, tolerancesFor } from "../iteration.ts";
import type { SliceSolver } from "../slice-solver.ts";
import { uncertaintiesOf } from "../uncertainty.ts";

/** Under this size, the dense method and the iteration both take less time than starting the program. */
const LEAST_SIZE = 200;

/** Measured, in entries of L in a solve: the dense method per n³, and the iteration per mode and entry or equation. */
const COST = { dense: 0.25, perEntry: 1, perEquation: 400 };

/** The dense method needs K − σM to be definite, which it never is with multipliers. */
export function isDenseCheaper({ analysis, pencil }: Problem, modes: number): boolean {
  const { size, mass, multipliers } = pencil;
  const perMode = COST.perEntry * (analysis.factorEntries + mass.values.length) + COST.perEquation * size;
  return size >= LEAST_SIZE && !multipliers.length && modes * perMode > COST.dense * size ** 3;
}

/** The fit of the same vector, scaled to unit mass. */
function withUnitMass(fit: Fit): Fit {
  const [stiffness, diagonalStiffness, diagonalInertia] = [
    fit.stiffness,
    fit.diagonalStiffness,
    fit.diagonalInertia,
  ].map((product) => product / fit.mass);
  return { ...fit, mass: 1, stiffness, diagonalStiffness, diagonalInertia };
}

function accept({ shifted, iteration, settings }: SliceSolver, x: Blocks, count: number): Eigenpair[] {
  const { team, pencil, hasIndefiniteMass } = shifted;
  const { limit } = tolerancesFor(settings, false, 0);
  const unused = iteration.pool.take(count);
  const accepted: Eigenpair[] = [];
  let block = 0;
  for (const measured of iteration.residuals.measureEach(x, count)) {
    const own = someOf(x, block++, 1);
    const isGood = measured.map((fit) => meets(fit, limit, -1) || (fit.mass > 0 && isPure(fit)));
    const fits = hasIndefiniteMass ? measured : measured.map((fit, j) => (isGood[j] ? withUnitMass(fit) : fit));
    const scaling = new Float64Array(SQUARE);
    for (const [j, fit] of fits.entries())
      scaling[j * (BLOCK + 1)] = isGood[j] ? Math.sqrt(fit.mass / measured[j].mass) : 0;
    combine(team, own, scaling, own, pencil.size);
    const vectors = isGood.map((good) => (good ? unused.pop() : undefined));
    unpack(team, own, vectors, pencil.size);
    const uncertainties = uncertaintiesOf(team, pencil, blockOf(own, 0), fits);
    for (const [j, vector] of vectors.entries())
      if (vector) accepted.push({ fit: fits[j], vector, ...uncertainties[j] });
  }
  iteration.pool.recycle(unused);
  return accepted;
}

/** Gives the solver the modes after the first `below` up to `lastRank`, and a block more at each end, in place of any that it has. */
export function addDenseModes(solver: SliceSolver, below: number, lastRank: number): void {
  const { shifted, origin, iteration } = solver;
  const { team, pencil, tally } = shifted;
  solver.recycle(solver.intervals.takeUpTo(Infinity));
  shifted.workspace.rest();
  // This far under the spectrum, the lowest modes lose no more than to the rounding of K, and the highest lose little.
  const shift = origin.shift - (shifted.hasIndefiniteMass ? 0 : pencil.typicalEigenvalue);
  const pairs = tally.time("dense", () =>
    withDenseEigenvectors(team, pencil, shift, [Math.max(0, below - BLOCK), lastRank + BLOCK], (x, count) =>
      tally.time("accept", () => {
        iteration.residuals.expectAllModes();
        return accept(solver, x, count);
      }),
    ),
  );
  solver.add(pairs ?? []);
}
