/** The equations that a place names, whether it is typed as 23:DY or given as an object. */

import { InputError } from "../errors.ts";
import { canonicalLabel, componentNamed } from "../formats/content/components.ts";
import { DIRECTIONS } from "../formats/content/dofs.ts";
import type { Model } from "../model/model.ts";
import { where as equationsWhere } from "../model/traits.ts";
import type { DegreeOfFreedom } from "../run/places.ts";

const textOf = (place: DegreeOfFreedom): string =>
  "equation" in place ? `${place.equation}` : `${place.node}:${place.component}`;

/** One equation, or the several through the thickness of a shell or beam that CalculiX has expanded. */
export function equationsAt(
  flag: string,
  place: string | DegreeOfFreedom,
  { dofs, stiffness: { size } }: Model,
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
