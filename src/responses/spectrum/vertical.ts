/** Which axis points up, and whether the supports or the modes say otherwise. Programs have either z or y up. */

import type { ModalResult } from "../../analyses/results.ts";
import { InputError, type Warning } from "../../errors.ts";
import { DIRECTIONS, type Dofs } from "../../formats/content/dofs.ts";
import type { SpectrumOptions } from "../../run/response-options.ts";
import type { Nodes } from "./storeys/nodes.ts";

const [X, Y, Z] = [0, 1, 2];

export interface Vertical {
  /** A position in DIRECTIONS. */
  readonly axis: number;
  /** Whether the user or the supports leave no doubt. */
  readonly isSettled: boolean;
  /** Another axis along which the supports lie at one end, while they spread over the whole of this one. */
  readonly rival?: number;
}

/** Shares of the model's length along an axis. A building on a slope has its supports over more than the first. */
const SUPPORTS_AT_FOOT = 0.5;
const SUPPORTS_ALL_OVER = 0.9;

/** The share of the model's length, from its low end, that the supports reach over. 1 where it has no length. */
function supportedShare(nodes: Nodes, axis: number): number {
  const { placed, held, pulled, least, extent, tolerance } = nodes;
  const supports = placed.filter((node) => held[node] || pulled[node]);
  const highest = supports.reduce((most, node) => Math.max(most, nodes.at(node, axis)), -Infinity);
  return extent[axis] > tolerance && supports.length ? (highest - least[axis]) / extent[axis] : 1;
}

/** A model in the xy plane that moves only in it has y up. */
export function verticalOf({ component }: Dofs, nodes: Nodes | undefined, { vertical }: SpectrumOptions): Vertical {
  const isLevel = (axis: number): boolean => !nodes || nodes.extent[axis] === 0;
  const usual = isLevel(Z) && !isLevel(Y) && !component.includes(Z) ? Y : Z;
  const axis = vertical ? DIRECTIONS.indexOf(vertical) : usual;
  const shares = [X, Y, Z].map((own) => (nodes ? supportedShare(nodes, own) : 1));
  const rival = [Z, Y, X].find((own) => shares[axis] >= SUPPORTS_ALL_OVER && shares[own] <= SUPPORTS_AT_FOOT);
  return { axis, isSettled: !!vertical || shares[axis] <= SUPPORTS_AT_FOOT, rival };
}

const ask = (axis: number, grounds: string): string =>
  `${DIRECTIONS[axis]} was taken as the vertical, but ${grounds}; say which axis points up with --vertical`;

/**
 * Where the supports contradict it. `matters` says whether a direction's spectrum depends on its being the vertical.
 * A beam along x is held at one end too, so only y is sure enough to refuse.
 */
export function checkSupports({ axis, isSettled, rival }: Vertical, matters: (d: number) => boolean): Warning[] {
  if (isSettled || rival === undefined) return [];
  const message = ask(axis, `the supports lie at the foot of ${DIRECTIONS[rival]}`);
  if (rival === Y && (matters(axis) || matters(rival))) throw new InputError("vertical", message);
  return [{ code: "vertical", message }];
}

/** A building is this many times as flexible sideways as it is upwards, and mostly a hundred. */
const SIDEWAYS_FLEXIBILITY = 4;

/** The least and the most that the mass sags along an axis under a unit acceleration, by the modes found. */
function flexibilityOf({ modes }: ModalResult, axis: number): [least: number, most: number] {
  const elastic = modes.filter(({ eigenvalue, rigid }) => eigenvalue > 0 && !rigid);
  const shares = elastic.map((mode) => mode.effectiveMassFraction[DIRECTIONS[axis]] ?? 0);
  const least = elastic.reduce((sum, { eigenvalue }, at) => sum + shares[at] / eigenvalue, 0);
  const left = 1 - shares.reduce((sum, share) => sum + share, 0);
  return [least, least + left / (elastic.at(-1)?.eigenvalue ?? 0)];
}

/** Where the supports do not tell, and the modes are those of a building with y up. */
export function checkModes({ axis, isSettled, rival }: Vertical, result: ModalResult): Warning[] {
  if (isSettled || rival !== undefined || axis !== Z || !result.freeMass.DY) return [];
  const sideways = [X, Z].filter((own) => result.freeMass[DIRECTIONS[own]]).map((own) => flexibilityOf(result, own)[0]);
  const isStiffest = SIDEWAYS_FLEXIBILITY * flexibilityOf(result, Y)[1] <= Math.min(...sideways);
  const message = ask(axis, "the modes are much stiffer along DY");
  return isStiffest && result.freeMass.DZ ? [{ code: "vertical", message }] : [];
}
