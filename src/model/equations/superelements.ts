/**
 * Finds the modal equations of a reduced part, such as Craig and Bampton's, and its interface. A modal equation has no
 * direction, so a motion of the ground reaches its mass only through the terms of M that join it to the interface.
 */

import { diagonalOf, type SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import type { Warning } from "../../errors.ts";
import { DIRECTIONS, type Dofs, nameEquations, OTHER_COMPONENT, TRANSLATIONS } from "../../formats/content/dofs.ts";
import type { Model } from "../model.ts";
import { PENALTY_COUPLING, where } from "../traits.ts";

type Labelled = Pick<Model, "stiffness" | "mass" | "dofs">;

export interface Superelements {
  /** Both ascending, and empty in a model that has no reduced part. */
  readonly modal: readonly number[];
  readonly boundary: readonly number[];
}

/** A sum of stiffnesses under this share of its terms is what rounding them to four digits can leave of zero. */
const LEAST_STRAIN = 1e-3;

function forEachCoupling(
  { size, start, index, values }: SymmetricMatrix,
  visit: (i: number, j: number, value: number) => void,
): void {
  for (let j = 0; j < size; j++) {
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      if (index[entry] === j || values[entry] === 0) continue;
      visit(index[entry], j, values[entry]);
      visit(j, index[entry], values[entry]);
    }
  }
}

/** The equations without a direction, on nodes that have none either. That rules out the warping of a beam. */
function withoutDirection({ node, component, nodeLabels }: Dofs): number[] {
  const moves = new Uint8Array(nodeLabels.length);
  for (let i = 0; i < node.length; i++) if (component[i] < DIRECTIONS.length) moves[node[i]] = 1;
  return where(node.length, (i) => component[i] === OTHER_COMPONENT && !moves[node[i]]);
}

/** M joins a modal equation to the interface, and K does not. K does join the bubble modes of an element to its nodes. */
export function findSuperelements({ stiffness, mass, dofs }: Labelled): Superelements {
  if (!dofs?.component.includes(OTHER_COMPONENT)) return { modal: [], boundary: [] };
  const k = diagonalOf(stiffness);
  const m = diagonalOf(mass);
  const hasDirection = (i: number): boolean => dofs.component[i] < DIRECTIONS.length;
  const mayBeModal = new Uint8Array(k.length);
  for (const i of withoutDirection(dofs)) mayBeModal[i] = Number(k[i] > 0 && m[i] > 0);
  forEachCoupling(stiffness, (i, j, value) => {
    if (!mayBeModal[i] || !hasDirection(j)) return;
    // An interface of one node has only round-off in K, so its mass gives the scale.
    const scale = Math.max(Math.abs(k[j]), (k[i] / m[i]) * m[j]);
    if (value ** 2 > PENALTY_COUPLING * k[i] * scale) mayBeModal[i] = 0;
  });
  const isJoined = new Uint8Array(k.length);
  if (mayBeModal.includes(1)) {
    forEachCoupling(mass, (i, j) => {
      if (mayBeModal[i] && hasDirection(j)) isJoined[i] = isJoined[j] = 1;
    });
  }
  const joined = where(k.length, (i) => isJoined[i] === 1);
  return { modal: joined.filter((i) => mayBeModal[i]), boundary: joined.filter(hasDirection) };
}

/**
 * A translation of the interface moves the whole part only if the part was free when it was reduced. If it was not,
 * K resists that translation, and so it does if springs join a free part to the ground.
 */
export function innerSupportWarnings(
  { stiffness, mass, dofs }: Labelled,
  { modal, boundary }: Superelements,
  supports: readonly Iterable<number>[],
): Warning[] {
  if (!dofs || !modal.length) return [];
  const { component } = dofs;
  const held = new Set(supports.flatMap((equations) => [...equations]));
  const k = diagonalOf(stiffness);
  const m = diagonalOf(mass);
  const force = k.slice();
  const terms = k.map(Math.abs);
  forEachCoupling(stiffness, (i, j, value) => {
    if (component[i] !== component[j]) return;
    force[i] += value;
    terms[i] += Math.abs(value);
  });
  const lowest = modal.reduce((least, i) => Math.min(least, k[i] / m[i]), Infinity);
  const grounded = boundary.filter(
    (i) => component[i] < TRANSLATIONS && !held.has(i) && force[i] > LEAST_STRAIN * Math.max(terms[i], lowest * m[i]),
  );
  if (!grounded.length) return [];
  const message =
    `K joins the interface of a reduced part to the ground: ${nameEquations(grounded, dofs)}. This was taken for ` +
    "springs. If the part was reduced with its supports, its effective masses and the loads of a ground motion are " +
    "wrong: keep the supported nodes in the interface, and hold them with --fix";
  return [{ code: "inner-supports", message }];
}
