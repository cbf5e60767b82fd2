/** The equations that a place names, whether it is typed as 23:DY or given as an object. */

import { shareFloats } from "../../eigen/memory/shared.ts";
import { positionsIn } from "../../eigen/sparse/renumber.ts";
import type { EquationLabel } from "../analyses/static/result.ts";
import type { Setup } from "../run/prepare.ts";
import { InputError, type Warning } from "../errors.ts";
import { canonicalLabel, componentNamed } from "../formats/content/components.ts";
import { DIRECTIONS, type Dofs, MULTIPLIER_COMPONENT, nameEquation, nameEquations } from "../formats/content/dofs.ts";
import type { Model, Structure } from "../model/model.ts";
import { where as equationsWhere } from "../model/traits.ts";
import type { DegreeOfFreedom } from "../run/places.ts";

/** What names the equations of a model or of a batch. */
export type Labelled = Pick<Model, "dofs" | "format"> & { readonly stiffness: { readonly size: number } };

const textOf = (place: DegreeOfFreedom): string =>
  "equation" in place ? `${place.equation}` : `${place.node}:${place.component}`;

/** One equation, or the several through the thickness of a shell or beam that CalculiX has expanded. */
export function equationsAt(
  flag: string,
  place: string | DegreeOfFreedom,
  { dofs, stiffness: { size } }: Labelled,
): number[] {
  const where = typeof place === "string" ? place : textOf(place);
  const fault = (cause: string): InputError => new InputError("no-such-equation", `${flag} ${where}: ${cause}`);
  if (typeof place !== "string" && "equation" in place) {
    if (place.equation <= size) return [place.equation - 1];
    throw fault(`the model has only ${size} equations`);
  }
  const [, label, name] = /^(.+):(\w+)$/.exec(where) ?? [];
  if (!label) {
    // With labels, a bare number could as well be a node's.
    if (dofs) throw fault(`name a node and a component, as in ${where}:DX`);
    if (/^\d+$/.test(where) && Number(where) >= 1 && Number(where) <= size) return [Number(where) - 1];
    throw fault(`without --dofs, give the number of an equation, from 1 to ${size}`);
  }
  if (!dofs) throw fault("to name nodes, give --dofs FILE or --components; or give the number of an equation");
  const node = dofs.nodeLabels.indexOf(canonicalLabel(label));
  const component = componentNamed(name) ?? Infinity;
  if (component >= DIRECTIONS.length) throw fault(`the component must be one of ${DIRECTIONS.join(", ")}`);
  const equations = equationsWhere(size, (at) => dofs.node[at] === node && dofs.component[at] === component);
  if (!equations.length)
    throw fault(
      node < 0
        ? `no equation belongs to node ${label}`
        : `that node has no equation for ${DIRECTIONS[component]}, as is so at a support`,
    );
  const places = equations.map((at) => dofs.coordinates?.subarray(3 * at, 3 * at + 3).join());
  if (new Set(places).size > 1)
    throw fault("equations at several places have that label; give each its own node in --dofs");
  return equations;
}

export const labelOf = (equation: number, dofs?: Dofs): EquationLabel => ({
  equation: equation + 1,
  ...(dofs && { node: dofs.nodeLabels[dofs.node[equation]], component: DIRECTIONS[dofs.component[equation]] }),
});

export function repeatedLabelWarnings(places: readonly (readonly number[])[], { dofs, format }: Labelled): Warning[] {
  const shared = places.find(({ length }) => length > 1);
  if (!shared || format === "calculix") return [];
  const message = `${shared.length} equations have the label of ${nameEquation(shared[0], dofs)}. They were taken as one node of a shell: a force is shared among them, and a response is their mean`;
  return [{ code: "repeated-labels", message }];
}

export function heldWarnings(places: readonly (readonly number[])[], setup: Setup, dofs?: Dofs): Warning[] {
  const variableOf = positionsIn(setup.inputOf, setup.equations);
  const held = places.flatMap((equations) => (equations.every((at) => variableOf[at] < 0) ? equations[0] : []));
  const message = `the response is asked for where the model is held: ${nameEquations(held, dofs)}`;
  return held.length ? [{ code: "held-response", message }] : [];
}

/** A load on a support goes into the ground. Any other that is not solved for would be lost. */
export function loadByVariable(load: Float64Array, setup: Setup, { fixed, dofs }: Pick<Structure, "fixed" | "dofs">): Float64Array {
  const isAccountedFor = new Uint8Array(setup.equations);
  for (const equation of fixed) isAccountedFor[equation] = 1;
  for (const [v, equation] of setup.inputOf.entries())
    isAccountedFor[equation] = Number(setup.component[v] !== MULTIPLIER_COMPONENT);
  const lost = isAccountedFor.findIndex((is, equation) => !is && load[equation] !== 0);
  if (lost < 0) return shareFloats(Float64Array.from(setup.inputOf, (equation) => load[equation]));
  throw new InputError(
    "bad-loads",
    `a load acts on ${nameEquation(lost, dofs)}, which is a constraint, or has neither stiffness nor mass`,
  );
}
