/** Picks the modes of a request out of those that were solved, which reach a little further. */

import type { Warning } from "../errors.ts";
import type { ModalRequest } from "../run/options.ts";
import { EQUAL_EIGENVALUES } from "./clusters.ts";
import { EDGE_SLACK, moved, toEigenvalue, toHertz } from "./hertz.ts";
import { modesToReach } from "./masses.ts";
import type { Naming, NumberedMode } from "./verify.ts";

export function clustersOf(modes: readonly NumberedMode[]): NumberedMode[][] {
  const clusters: NumberedMode[][] = [];
  for (const mode of modes) {
    if (mode.repeats && clusters.length) clusters[clusters.length - 1].push(mode);
    else clusters.push([mode]);
  }
  return clusters;
}

type Placed = Pick<NumberedMode, "eigenvalue" | "roundoff" | "atZero">;

/**
 * Whether a mode lies under an edge: on the first edge it does not, and on a later one it does. Where the bands hold
 * zero, rigid modes lie there whatever rounding gave them.
 */
export function isUnderEdge({ eigenvalue, roundoff, atZero }: Placed, band: readonly number[], edge: number): boolean {
  const value = atZero && band[0] <= 0 && band[band.length - 1] >= 0 ? 0 : eigenvalue;
  const margin = value === eigenvalue ? roundoff : 0;
  if (edge > 0) return value - margin <= moved(toEigenvalue(band[edge]), EDGE_SLACK);
  return band[0] !== 0 && value + margin < moved(toEigenvalue(band[0]), -EDGE_SLACK);
}

/** The band that holds a mode, or −1. */
export function bandOf(mode: Placed, band: readonly number[]): number {
  return (
    Math.max(
      0,
      band.findIndex((_, edge) => isUnderEdge(mode, band, edge)),
    ) - 1
  );
}

/** Clusters are taken outward from the target; of two that are equally far, the lower goes first. */
function nearest(modes: readonly NumberedMode[], hertz: number, count: number): NumberedMode[] {
  const clusters = clustersOf(modes);
  const frequencies = clusters.map(([mode]) => (mode.atZero ? 0 : toHertz(mode.eigenvalue)));
  let above = frequencies.filter((frequency) => frequency < hertz).length;
  let below = above - 1;
  const taken: NumberedMode[] = [];
  while (taken.length < Math.min(count, modes.length)) {
    const down = hertz - (frequencies[below] ?? -Infinity);
    const up = (frequencies[above] ?? Infinity) - hertz;
    const goesDown = below >= 0 && down <= up + EQUAL_EIGENVALUES * (Math.abs(hertz) + down);
    for (const mode of clusters[goesDown ? below-- : above++].slice(0, count - taken.length)) taken.push(mode);
  }
  return taken.sort((a, b) => a.number - b.number);
}

export function select(
  modes: readonly NumberedMode[],
  request: ModalRequest,
  freeMass: readonly number[],
): NumberedMode[] {
  if ("band" in request) return modes.filter((mode) => bandOf(mode, request.band) >= 0);
  if ("near" in request) return nearest(modes, request.near, request.count);
  if ("lowest" in request) return modes.filter((mode) => mode.number <= request.lowest);
  return modes.slice(0, modesToReach(modes, freeMass, request.untilMass));
}

/** The chosen modes with their clusters whole, and a warning for each cluster that the request cuts. */
export function completeClusters(modes: readonly NumberedMode[], chosen: readonly NumberedMode[], name: Naming) {
  const isChosen = new Set(chosen);
  const touched = clustersOf(modes).filter((cluster) => cluster.some((mode) => isChosen.has(mode)));
  const warnings = touched.flatMap((cluster): Warning[] => {
    const first = cluster[0];
    const { number, unsolved } = cluster[cluster.length - 1];
    if (!unsolved && cluster.every((mode) => isChosen.has(mode))) return [];
    const kind = first.atZero ? "rigid modes" : `repeated modes at ${name(first.eigenvalue)}`;
    const which = `${cluster.length + unsolved} ${kind} (numbers ${first.number} to ${number + unsolved})`;
    const rest = unsolved ? "; the Sturm test counts the rest of them, which were not solved for" : ", so ask for all";
    const message = `the request ends inside a cluster of ${which}; any mix of them is a mode too${rest}`;
    return [{ code: "cut-cluster", message }];
  });
  return { whole: touched.flat(), warnings };
}

export function bandsOf(band: readonly number[], count: (at: number) => number): Band[] {
  return band.slice(1).map((toHz, at) => ({ fromHz: band[at], toHz, count: count(at) }));
}

export interface Band {
  readonly fromHz: number;
  readonly toHz: number;
  readonly count: number;
}
