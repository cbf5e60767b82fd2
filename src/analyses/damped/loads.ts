/** The loads of a harmonic run, and the equations at which it is watched, from the words that name them. */

import { columnOf } from "../../../eigen/blocks/columns.ts";
import { type Complex, type ComplexVector, complexVector, plus, real, times } from "../../../eigen/dense/complex.ts";
import { InputError, type Warning } from "../../errors.ts";
import { canonicalLabel, componentNamed } from "../../formats/content/components.ts";
import { DIRECTIONS, nameEquation, TRANSLATIONS } from "../../formats/content/dofs.ts";
import { DEGREE } from "../../formats/content/vectors.ts";
import { loadCases } from "../../model/load-linear.ts";
import type { Model } from "../../model/model.ts";
import { where as equationsWhere } from "../../model/traits.ts";
import { groundOfModel, requireTranslations, translationsNamed } from "../../modes/ground.ts";
import { DEFAULT } from "../../run/options.ts";
import type { HarmonicOptions, HarmonicRequest } from "../../run/response-options.ts";

export interface Loading {
  /** By equation. That of an unbalance is for a speed of 1 rad/s. */
  readonly load: ComplexVector;
  /** For each response, the equations whose mean it is. */
  readonly watched: readonly (readonly number[])[];
  /** The ground's acceleration along each translation. */
  readonly ground: readonly Complex[];
  readonly warnings: readonly Warning[];
}

const NUMBER = "[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:e[-+]?\\d+)?";
const AMPLITUDE = new RegExp(`^(.+)=(${NUMBER})(?:@(${NUMBER}))?$`, "i");

function amplitudeIn(flag: string, text: string, example: string): { where: string; value: Complex } {
  const [, where, size, degrees = "0"] = AMPLITUDE.exec(text) ?? [];
  if (!where || !Number.isFinite(Number(size)))
    throw new InputError("usage", `${flag} ${text} cannot be read; write it as in ${flag} ${example}`);
  const phase = DEGREE * Number(degrees);
  return { where, value: { re: Number(size) * Math.cos(phase), im: Number(size) * Math.sin(phase) } };
}

/** One equation, or the several through the thickness of a shell or beam that CalculiX has expanded. */
function equationsAt(flag: string, where: string, { dofs, stiffness: { size } }: Model): number[] {
  const fault = (cause: string): InputError => new InputError("no-such-equation", `${flag} ${where}: ${cause}`);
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

/** The two places of an unbalance, from 5:DX,DY, or from 3,4 without labels. */
function planeOf(where: string): string[] {
  const [, node = "", first, second] = /^(.+:)?(\w+),(\w+)$/.exec(where) ?? [];
  if (first) return [node + first, node + second];
  throw new InputError("usage", `--unbalance ${where}: name the two directions that it turns in, as in 5:DX,DY=1e-4`);
}

async function loadOfFile(
  { loads }: HarmonicRequest,
  { numbering, stiffness: { size } }: Model,
): Promise<ComplexVector> {
  if (loads === undefined) return complexVector(size);
  const parts =
    typeof loads !== "string"
      ? [loads.real, ...(loads.imaginary ? [loads.imaginary] : [])]
      : numbering
        ? await loadCases(loads, numbering)
        : [];
  if (
    parts.length > 2 ||
    !parts.length ||
    parts.some((part) => part?.length !== size || !Array.from(part).every(Number.isFinite))
  )
    throw new InputError(
      "bad-loads",
      `--loads must have a number for each of the ${size} equations, in one column, or in two for the real and the imaginary part`,
    );
  return { re: Float64Array.from(parts[0]), im: parts[1] ? Float64Array.from(parts[1]) : new Float64Array(size) };
}

/** It is quick, so call it before the model is read. */
export function checkHarmonic(
  { force, loads, ground, unbalance, at, hz, sweep }: HarmonicRequest,
  { gyroscopic, speed }: HarmonicOptions,
): void {
  const hasSteadyLoad = Boolean(force?.length || ground?.length) || loads !== undefined;
  if (!hasSteadyLoad && !unbalance?.length)
    throw new InputError("usage", "give a load: --force, --loads, --ground or --unbalance");
  if (unbalance?.length && (hasSteadyLoad || speed !== undefined))
    throw new InputError(
      "usage",
      "under --unbalance the rotor turns at each frequency of --hz or --sweep, so it takes no --speed and no other load",
    );
  if (!unbalance?.length && (speed === undefined) !== (gyroscopic === undefined))
    throw new InputError(
      "usage",
      "--speed and --gyroscopic go together; the speed is in rad/s, unless --speed-unit says otherwise",
    );
  if (!at?.length && !force?.length && !unbalance?.length)
    throw new InputError("usage", "say where you want the response, with --at");
  if ((hz === undefined) === (sweep === undefined))
    throw new InputError("usage", "give the frequencies with either --hz or --sweep");
}

export async function loadingOf(request: HarmonicRequest, model: Model): Promise<Loading> {
  const load = await loadOfFile(request, model);
  const loaded = new Map<number, number[]>();
  const apply = (equations: number[], { re, im }: Complex): void => {
    for (const equation of equations) {
      load.re[equation] += re / equations.length;
      load.im[equation] += im / equations.length;
    }
    loaded.set(equations[0], equations);
  };
  for (const text of request.force ?? []) {
    const { where, value } = amplitudeIn("--force", text, "23:DY=1000");
    apply(equationsAt("--force", where, model), value);
  }
  for (const text of request.unbalance ?? []) {
    const { where, value } = amplitudeIn("--unbalance", text, "5:DX,DY=1e-4");
    const [first, second] = planeOf(where).map((place) => equationsAt("--unbalance", place, model));
    if (first[0] === second[0]) throw new InputError("usage", `--unbalance ${where}: the two directions must differ`);
    apply(first, value);
    // It turns from the first direction to the second, which therefore lags by a quarter of a turn.
    apply(second, times(value, { re: 0, im: -1 }));
  }
  const ground = Array.from({ length: TRANSLATIONS }, () => real(0));
  for (const text of request.ground ?? []) {
    const { where, value } = amplitudeIn("--ground", text, "DX=9.81");
    const [d] = translationsNamed("--ground", [where]);
    const { loads } = groundOfModel(model, requireTranslations("--ground", model.dofs, [d]), DEFAULT.centre);
    for (const [equation, mass] of columnOf(loads, d).entries()) {
      load.re[equation] -= value.re * mass;
      load.im[equation] -= value.im * mass;
    }
    ground[d] = plus(ground[d], value);
  }
  const watched = request.at?.length
    ? request.at.map((where) => equationsAt("--at", where, model))
    : [...loaded.values()];
  const shared = [...loaded.values(), ...watched].find(({ length }) => length > 1);
  if (!shared || model.format === "calculix") return { load, watched, ground, warnings: [] };
  const message = `${shared.length} equations have the label of ${nameEquation(shared[0], model.dofs)}. They were taken as one node of a shell: a force is shared among them, and a response is their mean`;
  return { load, watched, ground, warnings: [{ code: "repeated-labels", message }] };
}
