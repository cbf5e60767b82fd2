/**
 * Turns a solved slice into what is reported. Clusters get their repeatable basis; then every vector, as it will be
 * written, is measured anew against the matrices, trusting nothing that the iteration said about it.
 */

import { type Blocks, blockOf, blocksFor, gram, pack, someOf, strideFor, unpack } from "../../eigen/blocks/blocks.ts";
import { entryAt, vectorsIn } from "../../eigen/blocks/columns.ts";
import type { Workspace } from "../../eigen/memory/allocate.ts";
import type { Team } from "../../eigen/parallel/team.ts";
import { type Fit, meets, type Residuals, ROUNDING_BACKWARD_ERROR } from "../../eigen/pencil/residuals.ts";
import type { Eigenpair } from "../../eigen/slicing/iteration.ts";
import type { SolvedSlice } from "../../eigen/slicing/slice-solver.ts";
import { byRank, mixingError } from "../../eigen/slicing/uncertainty.ts";
import { entryError } from "../../eigen/sparse/precision.ts";
import { ROUNDING_OF_A_ROW } from "../../eigen/sparse/rounding-error.ts";
import { DIRECTIONS } from "../formats/content/dofs.ts";
import { DEFAULT, type Normalization, type SolveOptions } from "../run/options.ts";
import type { Setup } from "../run/prepare.ts";
import { areRepeated, probeWeights, roundoffOf, turnClusters } from "./clusters.ts";
import { normalizeShape, type Scaling } from "./normalize.ts";
import { lieAtZero, withReductionRoundoff } from "./rigid.ts";

export interface MeasuredMode {
  readonly eigenvalue: number;
  /** How far rounding moves the eigenvalue from one run to another. */
  readonly roundoff: number;
  /** How far it can lie from the eigenvalue of the matrices before they were rounded. */
  readonly uncertainty: number;
  readonly residual: number;
  readonly backwardError: number;
  /** What the pair passes by, if it does. */
  readonly accuracy: "residual" | "rounding" | "failed";
  /** The largest cosine, under M, with a neighbouring mode. */
  readonly overlap: number;
  /** It cannot be told from zero. */
  readonly rigid: boolean;
  /** Rigid, and far below the other modes: only then does it count as lying at zero, in one cluster with its like. */
  readonly atZero: boolean;
  /** Whether it is in one cluster with the mode before. */
  readonly repeats: boolean;
  readonly substituted: boolean;
  /** xᵀMx, xᵀKx and, by position in DIRECTIONS, xᵀMr of the normalized shape. */
  readonly mass: number;
  readonly stiffness: number;
  readonly excitation: readonly number[];
}

export interface MeasuredSlice extends Omit<SolvedSlice, "modes"> {
  readonly modes: readonly MeasuredMode[];
  /** The normalized shapes by variable, where they are wanted. */
  readonly vectors?: readonly Float64Array[];
}

export interface Measuring {
  readonly normalization: Normalization;
  readonly residualLimit: number;
  readonly shapes: boolean;
  /** False where K is known to be definite. */
  readonly mayBeFree: boolean;
}

/** A double of a mode has the same eigenvalue to far better than this, so modes this close are compared with each other. */
const NEIGHBOURS = 1e-5;

/** The estimate of rounding is a bound, and for a mode near zero a vast one; no edge reaches further than this share. */
const MOST_ROUNDOFF = 1e-4;

/** Modes measured together, unless neighbours ask for more. */
const GROUP = vectorsIn(4);

/** What changes in a mode when its shape is scaled. */
export function scaledProducts(
  unscaled: Pick<MeasuredMode, "eigenvalue" | "mass" | "excitation">,
  { factor, substituted }: Scaling,
  normalization: Normalization,
): Pick<MeasuredMode, "substituted" | "mass" | "stiffness" | "excitation"> {
  const mass = normalization === "mass" ? 1 : unscaled.mass * factor ** 2;
  const excitation = unscaled.excitation.map((product) => product * factor);
  return { substituted, mass, stiffness: unscaled.eigenvalue * mass, excitation };
}

function areNeighbours(a: Eigenpair, b: Eigenpair): boolean {
  const areClose = b.fit.eigenvalue - a.fit.eigenvalue <= NEIGHBOURS * Math.abs(b.fit.eigenvalue);
  return areClose || areRepeated(a.fit, b.fit) || (a.mayBeZero && b.mayBeZero);
}

function withUncertainRanks(modes: readonly MeasuredMode[]): MeasuredMode[] {
  const isNearZero = (mode: MeasuredMode): boolean => mode.rigid && !mode.atZero;
  const first = modes.findIndex(isNearZero);
  const last = modes.findLastIndex(isNearZero);
  const widened = byRank(modes.slice(first, last + 1));
  return modes.map((mode, at) => {
    const uncertainty = widened[at - first] ?? mode.uncertainty;
    return {
      ...mode,
      uncertainty,
      rigid: mode.rigid || (at >= first && at <= last && uncertainty >= Math.abs(mode.eigenvalue)),
    };
  });
}

/** Members of a cluster that were not solved for may lie anywhere down to the count under it, and take these modes' numbers. */
function asPartOfCluster(modes: readonly MeasuredMode[], under: number): MeasuredMode[] {
  return modes.map((mode, at) => {
    if (mode.eigenvalue <= under) return mode;
    const repeats = at > 0 && modes[at - 1].eigenvalue > under;
    return { ...mode, repeats, uncertainty: mode.uncertainty + mode.eigenvalue - under };
  });
}

export class Measurer {
  private weights?: Float64Array;

  constructor(
    private readonly team: Team,
    private readonly setup: Setup,
    private readonly residuals: Residuals,
    private readonly measuring: Measuring,
    private readonly workspace: Workspace,
  ) {
    team.keep(setup);
  }

  measure(slice: SolvedSlice): MeasuredSlice {
    const { modes: accepted, ...proof } = slice;
    const pairs = this.measuring.mayBeFree ? withReductionRoundoff(slice, this.setup.problem.pencil) : accepted;
    const { checkpoints, unsolved } = proof;
    let modes: MeasuredMode[] = [];
    for (let first = 0; first < pairs.length; first = modes.length) {
      let end = Math.min(pairs.length, first + GROUP);
      const isCut = (at: number): boolean => at < pairs.length && areNeighbours(pairs[at - 1], pairs[at]);
      while (end > first && isCut(end)) end--;
      if (end === first) for (end += GROUP; isCut(end); ) end++;
      const next = pairs.at(end)?.fit.eigenvalue ?? checkpoints[checkpoints.length - 1].shift;
      for (const mode of this.measureGroup(pairs.slice(first, end), next)) modes.push(mode);
    }
    modes = withUncertainRanks(modes);
    if (unsolved) modes = asPartOfCluster(modes, checkpoints[checkpoints.length - 2].shift);
    return { ...proof, modes, vectors: this.measuring.shapes ? pairs.map((pair) => pair.vector) : undefined };
  }

  /** No mode lies between these and `next`. */
  private measureGroup(pairs: readonly Eigenpair[], next: number): MeasuredMode[] {
    const { team, setup, residuals } = this;
    const { pencil } = setup.problem;
    const { size, massive } = pencil;
    const { normalization, residualLimit, shapes } = this.measuring;
    const vectors = pairs.map((pair) => pair.vector);
    const claimed = pairs.map((pair) => pair.fit);
    const stride = strideFor(size);
    const count = blocksFor(pairs.length);
    const work: Blocks = { data: this.workspace.take(stride * (count + 1)), stride, count: count + 1 };
    const x = someOf(work, 0, count);
    pack(team, vectors, x, size);

    const atZero = this.measuring.mayBeFree ? lieAtZero(pairs, next) : pairs.map(() => false);
    const repeats = claimed.map(
      (fit, k) => k > 0 && atZero[k] === atZero[k - 1] && (atZero[k] || areRepeated(claimed[k - 1], fit)),
    );
    const clusters: number[][] = [];
    for (const [k, isRepeat] of repeats.entries())
      isRepeat ? clusters[clusters.length - 1].push(k) : clusters.push([k]);
    if (repeats.includes(true)) {
      this.weights ??= probeWeights(pencil);
      const masses = claimed.map((fit) => fit.mass);
      turnClusters(team, setup, x, clusters, masses, { noise: blockOf(work, count), weights: this.weights });
      unpack(team, x, vectors, size);
    }

    const fits: Fit[] = [];
    const overlaps: number[] = [];
    const uncertainties = pairs.map((pair) => pair.uncertainty + mixingError(pair.fit, claimed));
    const eigenvalues = claimed.map((fit) => fit.eigenvalue);
    for (const ofBlock of residuals.measureEach(x, pairs.length, eigenvalues)) {
      const first = fits.length;
      fits.push(...ofBlock);
      const products = gram(team, someOf(x, 0, blocksFor(first + 1)), residuals.mx, massive);
      for (let k = first; k < fits.length; k++) {
        const cosines = fits
          .slice(0, k)
          .map((other, i) => Math.abs(products[entryAt(i, k - first)]) / Math.sqrt(other.mass * fits[k].mass));
        overlaps.push(cosines.reduce((most, cosine) => Math.max(most, cosine), 0));
      }
    }
    // Any mix of a cluster's shapes is a mode too, so each is as uncertain as the worst. Rigid modes keep their own values.
    for (const cluster of clusters.filter(([k]) => !atZero[k])) {
      const widest = cluster.reduce((most, k) => Math.max(most, uncertainties[k]), 0);
      for (const k of cluster) uncertainties[k] = widest;
    }
    const excitations = setup.loads && gram(team, x, setup.loads.wholeBlock ?? setup.loads.block, massive);
    const modes = vectors.map((vector, k) => ({ vector, fit: fits[k], rigid: atZero[k] }));
    // Without a shape or a participation to show, a mode of unit mass has no use for its sign.
    const scalings =
      shapes || excitations || normalization !== "mass"
        ? team.map(normalizeShape, { setup, normalization, modes, inPlace: shapes }, modes.length)
        : fits.map(({ mass }) => ({ factor: 1 / Math.sqrt(mass), substituted: false }));

    const widestAtZero = uncertainties.reduce((most, own, k) => (atZero[k] ? Math.max(most, own) : most), 0);
    return fits.map((fit, k) => {
      // Rigid modes differ by the rounding of K's entries, and a turned basis mixes them.
      const spread = Math.max(
        ROUNDING_OF_A_ROW * entryError(pencil.precision.stiffness),
        (widestAtZero * fit.mass) / fit.diagonalStiffness,
      );
      const allowance = atZero[k] ? ROUNDING_OF_A_ROW * spread : ROUNDING_BACKWARD_ERROR;
      const excitation = excitations ? DIRECTIONS.map((_, d) => excitations[entryAt(k, d)]) : [];
      return {
        eigenvalue: fit.eigenvalue,
        roundoff: Math.min(roundoffOf(fit), MOST_ROUNDOFF * Math.abs(fit.eigenvalue)),
        uncertainty: uncertainties[k],
        residual: fit.residual,
        backwardError: fit.backwardError,
        accuracy: meets(fit, residualLimit, -1) ? "residual" : meets(fit, -1, allowance) ? "rounding" : "failed",
        overlap: overlaps[k],
        rigid: pairs[k].mayBeZero,
        atZero: atZero[k],
        repeats: repeats[k],
        ...scaledProducts({ ...fit, excitation }, scalings[k], normalization),
      };
    });
  }
}

export function measuringOf(options: SolveOptions): Measuring {
  const { normalize = DEFAULT.normalize, residualLimit = DEFAULT.residualLimit, shapes = DEFAULT.shapes } = options;
  return { normalization: normalize, residualLimit, shapes, mayBeFree: true };
}
