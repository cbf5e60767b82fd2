/**
 * CalculiX lists every unknown as direction 1, 2 or 3 of some node, also those that are no translations. It numbers
 * the nodes that it makes above those of the deck, in this order:
 *
 *   the rotation of each kinematic coupling;
 *   the reference and the rotation node of each rigid body, where the deck names none;
 *   for each knot a rotation node, and after it a node of one or two unknowns that lets the knot expand;
 *   three nodes for the bubble modes of each C3D8I.
 *
 * A node that none of these explains stays a translation, since it may be a real one that the file of nodes lacks.
 */

import type { SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import { DIRECTIONS, type Dofs, OTHER_COMPONENT, TRANSLATIONS } from "../content/dofs.ts";
import type { DeckFacts, Nodes } from "../content/mesh-builder.ts";

const BUBBLE_NODES = 3;
const BUBBLE_EQUATIONS = BUBBLE_NODES * TRANSLATIONS;

/** Forces cancel if this share of them is left. CalculiX prints 14 digits; a converted file may have half as many. */
const CANCELLED = 1e-6;

interface ListedNode {
  readonly number: number;
  readonly equations: number[];
}

/** The nodes numbered above all that the file has, ascending. */
function nodesAbove({ node, nodeLabels }: Dofs, { labels }: Nodes): ListedNode[] {
  const largest = labels.reduce((most, label) => Math.max(most, Number(label)), 0);
  const above = nodeLabels
    .map(Number)
    .map((number): ListedNode | undefined => (number > largest ? { number, equations: [] } : undefined));
  for (let equation = 0; equation < node.length; equation++) above[node[equation]]?.equations.push(equation);
  return above.filter((listed) => listed !== undefined).sort((a, b) => a.number - b.number);
}

/** How many of the last nodes have the last equations, three each, and numbers without a gap. */
function finalRun(above: readonly ListedNode[], size: number): number {
  let count = 0;
  for (; count < above.length; count++) {
    const { number, equations } = above[above.length - 1 - count];
    const isWhole = equations.length === TRANSLATIONS && equations[0] === size - TRANSLATIONS * (count + 1);
    if (!isWhole || number !== above[above.length - 1].number - count) break;
  }
  return count;
}

/**
 * Whether the equations from `first` on are bubble modes; undefined where supports hide the answer. A bubble is coupled
 * to no other element's, and feels no force when the real nodes translate. A real node feels none when it moves too.
 */
function areBubbles({ size, start, index, values }: SymmetricMatrix, { component }: Dofs, first: number) {
  const elementOf = (equation: number): number => Math.floor((equation - first) / BUBBLE_EQUATIONS);
  const fromOthers = new Float64Array((size - first) * TRANSLATIONS);
  const fromOwn = new Float64Array(fromOthers.length);
  const sizes = new Float64Array(size - first);
  for (let j = 0; j < size; j++) {
    if (component[j] >= TRANSLATIONS) continue;
    for (let entry = start[j + 1] - 1; entry >= start[j] && index[entry] >= first; entry--) {
      const i = index[entry];
      const value = values[entry];
      if (j >= first && value !== 0 && elementOf(i) !== elementOf(j)) return false;
      (j < first ? fromOthers : fromOwn)[(i - first) * TRANSLATIONS + component[j]] += value;
      if (j < first) sizes[i - first] += Math.abs(value);
      else if (i !== j) fromOwn[(j - first) * TRANSLATIONS + component[i]] += value;
    }
  }
  let found: true | undefined;
  for (let row = 0; row < sizes.length; row += TRANSLATIONS) {
    let atRest = 0;
    let moved = 0;
    for (let at = row * TRANSLATIONS; at < (row + TRANSLATIONS) * TRANSLATIONS; at++) {
      atRest += Math.abs(fromOthers[at]);
      moved += Math.abs(fromOthers[at] + fromOwn[at]);
    }
    const rounding = CANCELLED * (sizes[row] + sizes[row + 1] + sizes[row + 2]);
    if (atRest < rounding) found = true;
    else if (moved < rounding) return false;
  }
  return found;
}

function markOther({ component }: Dofs, { equations }: ListedNode): void {
  for (const equation of equations) component[equation] = OTHER_COMPONENT;
}

/** Rotations take the place of the point that they turn about, so that a plane holds both or neither. */
function markRotations({ component, coordinates }: Required<Dofs>, equations: readonly number[], point?: Float64Array) {
  for (const equation of equations) {
    if (component[equation] < TRANSLATIONS) component[equation] += TRANSLATIONS;
    coordinates.set(point ?? [Number.NaN, Number.NaN, Number.NaN], 3 * equation);
  }
}

/** Returns the other nodes. */
function markKnots(dofs: Required<Dofs>, listed: readonly ListedNode[]): ListedNode[] {
  const isExpansion = (at: number): boolean => at < listed.length && listed[at].equations.length < TRANSLATIONS;
  const others: ListedNode[] = [];
  for (let at = 0; at < listed.length; at++) {
    if (isExpansion(at + 1) && listed[at + 1].number === listed[at].number + 1) {
      markRotations(dofs, listed[at].equations);
      markOther(dofs, listed[++at]);
    } else if (isExpansion(at)) markOther(dofs, listed[at]);
    else others.push(listed[at]);
  }
  return others;
}

type PointOf = (label?: string) => Float64Array | undefined;

function markNamedRotations(dofs: Required<Dofs>, { rigidBodies }: DeckFacts, pointOf: PointOf): void {
  const bodies = new Map(rigidBodies.map((body) => [body.rotation, body]));
  const bodyOf = dofs.nodeLabels.map((label) => bodies.get(label));
  dofs.node.forEach((node, equation) => {
    if (bodyOf[node]) markRotations(dofs, [equation], pointOf(bodyOf[node].reference));
  });
}

/** Gives out the nodes that CalculiX made for couplings and rigid bodies, and returns the reference nodes' equations. */
function markUnnamed(dofs: Required<Dofs>, made: readonly ListedNode[], deck: DeckFacts, pointOf: PointOf): number[] {
  const roles = [...deck.couplings, ...deck.rigidBodies].flatMap(({ reference, rotation }) => [
    ...(reference ? [] : [{ turns: false, reference }]),
    ...(rotation ? [] : [{ turns: true, reference }]),
  ]);
  const isComplete = made.length === roles.length;
  // A coupling whose rotations are all held has no equations for them.
  if (!isComplete && !(made.length < roles.length && roles.every(({ turns }) => turns))) return [];
  const references: number[] = [];
  for (const [at, { equations }] of made.entries()) {
    if (roles[at].turns) markRotations(dofs, equations, isComplete ? pointOf(roles[at].reference) : undefined);
    else references.push(...equations);
  }
  return references;
}

/** A plane element is expanded to both sides of its plane, and DZ moves the two faces apart. */
function markThickness({ component }: Dofs): void {
  const across = DIRECTIONS.indexOf("DZ");
  for (let equation = 0; equation < component.length; equation++)
    if (component[equation] === across) component[equation] = OTHER_COMPONENT;
}

/** Corrects the components of `dofs` in place. Returns the equations of reference nodes that lie at the origin. */
export function relabelCalculix(dofs: Required<Dofs>, nodes: Nodes, stiffness?: SymmetricMatrix): number[] {
  const { deck, labels, coordinates } = nodes;
  const positions = new Map(deck?.rigidBodies.length || deck?.couplings.length ? labels.map((l, at) => [l, at]) : []);
  const pointOf: PointOf = (label = "") => {
    const at = positions.get(label);
    return at === undefined ? undefined : coordinates.subarray(3 * at, 3 * at + 3);
  };
  if (deck?.rigidBodies.length) markNamedRotations(dofs, deck, pointOf);

  let above = nodesAbove(dofs, nodes);
  const size = dofs.node.length;
  const run = finalRun(above, size);
  if (run > 0 && run % BUBBLE_NODES === 0) {
    const shown = stiffness && areBubbles(stiffness, dofs, size - TRANSLATIONS * run);
    if (shown ?? deck?.hasBubbles) for (const bubble of above.splice(-run)) markOther(dofs, bubble);
  }
  if (!deck) return [];
  if (deck.mayHaveKnots) above = markKnots(dofs, above);
  const atOrigin = markUnnamed(dofs, above, deck, pointOf);
  if (deck.isPlane) markThickness(dofs);
  return atOrigin;
}
