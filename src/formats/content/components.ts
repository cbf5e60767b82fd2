/** The spellings of components and node labels, and the collection of both into Dofs. */

import { sharedBytes, sharedFloats, sharedInts } from "../../../eigen/memory/shared.ts";
import type { Warning } from "../../errors.ts";
import type { Place } from "../scan/input.ts";
import { MAX_EQUATIONS, MAX_LABELS, tooLarge } from "../scan/limits.ts";
import { quoted } from "../scan/lines.ts";
import { DIRECTIONS, type Dofs, MULTIPLIER_COMPONENT, OTHER_COMPONENT } from "./dofs.ts";

const SPELLINGS = new Map(
  [
    "DX UX U1 T1 TX X 1",
    "DY UY U2 T2 TY Y 2",
    "DZ UZ U3 T3 TZ Z 3",
    "DRX ROTX UR1 R1 RX 4",
    "DRY ROTY UR2 R2 RY 5",
    "DRZ ROTZ UR3 R3 RZ 6",
  ].flatMap((names, component) => names.split(" ").map((name) => [name, component] as const)),
);

/** Unknowns that are no motion. Only these pass, so that a mistyped direction cannot silently lose its mass. */
const OTHERS = /^(OTHER|PRES|PRESSURE|P|PHI|TEMP|T|VOLT|MAG|CURR|EMF|WARP|GRX|HDSP|GONF|SPOINT|MODAL|Q|\d{1,2})$/;

/** A position in DIRECTIONS, OTHER_COMPONENT or MULTIPLIER_COMPONENT; undefined for an unknown name. */
export function componentNamed(name: string): number | undefined {
  const known = SPELLINGS.get(name);
  if (known !== undefined) return known;
  const upper = canonicalLabel(name.trim().toUpperCase());
  if (/^(LAGR|MULTIPLIER$)/.test(upper)) return MULTIPLIER_COMPONENT;
  return SPELLINGS.get(upper) ?? (OTHERS.test(upper) ? OTHER_COMPONENT : undefined);
}

export function unknownComponent(place: Place, name: string): Error {
  const remedy = `Use ${DIRECTIONS.join(", ")}, LAGR for a multiplier, or OTHER for anything else`;
  return place.fault("unknown-component", `${quoted(name)} is no known component`, remedy);
}

export function componentsNamed(place: Place, names: readonly string[]): number[] {
  return names
    .flatMap((name) => name.split(/[\s,]+/))
    .filter((name) => name !== "")
    .map((name) => {
      const component = componentNamed(name);
      if (component === undefined) throw unknownComponent(place, name);
      return component;
    });
}

/** Nastran gives the component 0 to a point that has no other. Beside 1 on one node, it was counted from 0. */
export function countedFromZeroWarning(place: Place): Warning {
  const finding =
    "a node has the components 0 and 1; 1 is taken as DX and 0 as no motion, so if they count from 0, write DX, DY and DZ";
  return place.warning("components-from-zero", finding);
}

/** 7, 007, 7.0 and 7.000e+00 are one node. */
export function canonicalLabel(label: string): string {
  if (!/^[-+]?0\d|^\+\d|^-?\d+[.,]\d*(e[-+]?\d+)?$/i.test(label)) return label;
  const number = Number(/,(0{0,2}|0{4,})$/.test(label) ? label.replace(",", ".") : label);
  return Number.isSafeInteger(number) ? `${number}` : label;
}

export class DofsBuilder {
  count = 0;
  private node: Int32Array;
  private component: Uint8Array;
  private coordinates: Float64Array;
  private placed = false;
  private readonly labels: string[] = [];
  private readonly positions = new Map<string, number>();

  /** Pages that are never written cost nothing, so `expected` may be generous. */
  constructor(
    private readonly place: Place,
    expected: number,
  ) {
    const capacity = Math.min(Math.ceil(expected), MAX_EQUATIONS);
    this.node = sharedInts(capacity);
    this.component = sharedBytes(capacity);
    this.coordinates = sharedFloats(3 * capacity);
  }

  /** Either every equation comes with a `point`, or none does. */
  add(label: string, component: number, point?: Float64Array): void {
    if (this.count === this.node.length) this.grow();
    const at = this.count++;
    this.node[at] = at > 0 && label === this.labels[this.node[at - 1]] ? this.node[at - 1] : this.positionOf(label);
    this.component[at] = component;
    if (!point) return;
    for (let axis = 0; axis < 3; axis++) this.coordinates[3 * at + axis] = point[axis];
    this.placed ||= !Number.isNaN(point[0]);
  }

  finish(): Dofs {
    const { count } = this;
    const dofs = {
      node: this.node.subarray(0, count),
      component: this.component.subarray(0, count),
      nodeLabels: this.labels,
    };
    return this.placed ? { ...dofs, coordinates: this.coordinates.subarray(0, 3 * count) } : dofs;
  }

  private positionOf(label: string): number {
    const known = this.positions.get(label);
    if (known !== undefined) return known;
    if (this.labels.length === MAX_LABELS) throw tooLarge(this.place, MAX_LABELS + 1, MAX_LABELS, "nodes");
    this.positions.set(label, this.labels.length);
    return this.labels.push(label) - 1;
  }

  private grow(): void {
    if (this.count === MAX_EQUATIONS) throw tooLarge(this.place, MAX_EQUATIONS + 1, MAX_EQUATIONS, "equations");
    const larger = new DofsBuilder(this.place, 2 * this.count + 1);
    larger.node.set(this.node);
    larger.component.set(this.component);
    larger.coordinates.set(this.coordinates);
    ({ node: this.node, component: this.component, coordinates: this.coordinates } = larger);
  }
}
