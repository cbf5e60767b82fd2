/** Turns supports as the user writes them (WHERE or WHERE:COMPONENTS) into the equations that they remove. */

import { shareInts } from "../../../eigen/memory/shared.ts";
import type { Warning } from "../../errors.ts";
import { canonicalLabel, componentsNamed } from "../../formats/content/components.ts";
import { type Dofs, MULTIPLIER_COMPONENT } from "../../formats/content/dofs.ts";
import { NamedPlace, type Place } from "../../formats/scan/input.ts";
import { withInput } from "../../formats/scan/open.ts";
import { NODE_RANGE, readNodeList } from "../../formats/tables/node-list.ts";
import { someOf } from "../equations/coordinates.ts";
import { sizeOnDisk } from "../matrices/read-sources.ts";
import type { Structure } from "../model.ts";

/** A node lies on a plane within this share of the model's extent: an `.frd` has six digits. */
const PLANE_TOLERANCE = 1e-5;

/** The error of six digits, for a plane far from the origin. */
const PRINTED_ERROR = 5e-6;

const PLANE = /^([xyz])\s*=\s*(.*)$/i;
const FORMS =
  "Write a plane (z=0), nodes (1,2,10-20), a node set or a file of nodes, and optionally components (z=0:DX,DY)";

type Selection = (equation: number) => boolean;

function onPlane(place: Place, { coordinates }: Dofs, axisName: string, levelText: string): Selection {
  const axis = "xyz".indexOf(axisName.toLowerCase());
  const level = levelText === "" ? Number.NaN : Number(levelText);
  if (!Number.isFinite(level)) throw place.fault("bad-support", `"${levelText}" is no number`, FORMS);
  if (!coordinates) {
    throw place.fault("no-coordinates", "a plane needs coordinates", "Add --nodes FILE, or x,y,z in the dofs file");
  }
  const least = new Float64Array(3).fill(Infinity);
  const most = new Float64Array(3).fill(-Infinity);
  let nearest = Infinity;
  coordinates.forEach((value, at) => {
    if (value < least[at % 3]) least[at % 3] = value;
    if (value > most[at % 3]) most[at % 3] = value;
    if (at % 3 === axis && Math.abs(value - level) < Math.abs(nearest - level)) nearest = value;
  });
  const extent = Math.max(...most.map((value, other) => value - least[other]));
  if (Math.abs(nearest - level) > PLANE_TOLERANCE * extent + PRINTED_ERROR * Math.abs(level)) {
    const cause = `no node with equations lies on that plane; the nearest has ${axisName} = ${nearest}`;
    throw place.fault("bad-support", cause, `The model spans ${axisName} = ${least[axis]} to ${most[axis]}`);
  }
  // Measured along the plane's own axis, so that a thin sheet's other face is never caught.
  const tolerance = PLANE_TOLERANCE * (most[axis] - least[axis]) + Number.EPSILON * 100 * extent;
  return (equation) => Math.abs(coordinates[3 * equation + axis] - nearest) <= tolerance;
}

type Named = Pick<Structure, "nodeSets"> & { readonly dofs: Dofs };

async function amongNodes(
  place: Place,
  { dofs, nodeSets }: Named,
  where: string,
  warnings: Warning[],
): Promise<Selection> {
  const known = new Set(dofs.nodeLabels);
  const isFile = !known.has(where) && sizeOnDisk(where) !== undefined;
  const set = known.has(where) || isFile ? undefined : nodeSets?.get(where.toUpperCase());
  const words = isFile ? await withInput(where, (input) => readNodeList(input, known)) : (set ?? where.split(/[\s,]+/));
  const chosen = new Set<string>();
  const absent: string[] = [];
  for (const word of words.filter((text) => text !== "").map(canonicalLabel)) {
    const range = NODE_RANGE.exec(word);
    const within = (label: string): boolean =>
      Number(label) >= Number(range?.[1]) && Number(label) <= Number(range?.[2]);
    const labels = known.has(word) ? [word] : range ? dofs.nodeLabels.filter(within) : [];
    for (const label of labels) chosen.add(label);
    if (labels.length === 0) absent.push(word);
  }
  if (chosen.size === 0) {
    const cause =
      isFile || set
        ? `the ${set ? "set" : "file"} lists no node of the model`
        : "this is no plane, no file and no node of the model";
    throw place.fault("bad-support", cause, FORMS);
  }
  if (absent.length > 0) {
    const finding = `the matrices have no equations for node ${someOf(absent)}`;
    // A set from the FE program may hold nodes that are already fixed; a typed one is more likely mistyped.
    if (!isFile && !set) throw place.fault("bad-support", finding, "Correct the list");
    warnings.push(place.warning("support-nodes-missing", finding));
  }
  return (equation) => chosen.has(dofs.nodeLabels[dofs.node[equation]]);
}

/** The equations that some places name, ascending. */
export async function selectEquations(
  flag: string,
  named: Named,
  supports: readonly string[],
  warnings: Warning[],
): Promise<Int32Array> {
  const { dofs } = named;
  const held = new Uint8Array(dofs.node.length);
  for (const support of supports) {
    const place = new NamedPlace(`${flag} ${support}`);
    const parts = sizeOnDisk(support) === undefined ? /^(.+):([^:/\\]*)$/.exec(support) : null;
    const where = (parts?.[1] ?? support).trim();
    const components = parts && componentsNamed(place, [parts[2]]);
    const plane = PLANE.exec(where);
    const selected = plane ? onPlane(place, dofs, plane[1], plane[2]) : await amongNodes(place, named, where, warnings);
    let count = 0;
    dofs.component.forEach((component, equation) => {
      if (!(components?.includes(component) ?? component !== MULTIPLIER_COMPONENT) || !selected(equation)) return;
      held[equation] = 1;
      count++;
    });
    if (count === 0) throw place.fault("bad-support", "those nodes have no such component", "Check the components");
  }
  return Int32Array.from(held.keys()).filter((equation) => held[equation]);
}

/** All fixed equations, ascending: those of `supports`, and those fixed `already`. */
export async function fixEquations(
  named: Named,
  supports: readonly string[],
  already: Int32Array,
  warnings: Warning[],
): Promise<Int32Array> {
  const fixed = [...new Set([...already, ...(await selectEquations("--fix", named, supports, warnings))])].sort(
    (a, b) => a - b,
  );
  if (supports.length > 0 && fixed.length === named.dofs.node.length) {
    throw new NamedPlace("--fix").fault("bad-support", "every equation is fixed", "Hold fewer nodes or components");
  }
  return shareInts(fixed);
}
