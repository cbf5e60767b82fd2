/** Places and loads as the library takes them beside the command line's strings, and the types of their options. */

import { DIRECTIONS, type Direction } from "../formats/content/dofs.ts";
import { ANY_NUMBER, COUNT, oneOf, TEXT, type ValueType, valueType } from "./option.ts";
import { isObject } from "./options.ts";

/** A component of a node, or an equation counted from 1. */
export type DegreeOfFreedom =
  { readonly node: number | string; readonly component: Direction } | { readonly equation: number };

export interface Amplitude {
  readonly value: number;
  /** In degrees. */
  readonly phase?: number;
}

export type PointLoad = DegreeOfFreedom & Amplitude;

export type GroundAcceleration = { readonly direction: "DX" | "DY" | "DZ" } & Amplitude;

/** Mass times radius. It turns from the first component or equation to the second. */
export type Unbalance = Amplitude &
  (
    | { readonly node: number | string; readonly components: readonly [Direction, Direction] }
    | { readonly equations: readonly [number, number] }
  );

/** A record has `time` in s, or a step among the options. A power spectral density has `frequency` in Hz. */
export interface Sampled {
  readonly values: ArrayLike<number>;
  readonly time?: ArrayLike<number>;
  readonly frequency?: ArrayLike<number>;
}

export type SampledForce = DegreeOfFreedom & Sampled;

export type SampledGround = Pick<GroundAcceleration, "direction"> & Sampled;

type Test = (value: unknown) => boolean;
type Form = Readonly<Record<string, Test>>;

const pairOf =
  (holds: Test): Test =>
  (value) =>
    Array.isArray(value) && value.length === 2 && value.every(holds);

/** A field that the form lacks is refused, since a mistyped phase would otherwise be taken as none. */
const fits = (value: object, form: Form): boolean =>
  Object.keys({ ...value, ...form }).every((name) => Object.hasOwn(form, name) && form[name](Reflect.get(value, name)));

function listOf<Item>(example: string, ...forms: Form[]): ValueType<readonly (string | Item)[]> {
  const isItem: Test = (item) => TEXT.holds(item) || (isObject(item) && forms.some((form) => fits(item, form)));
  const mustBe = `an array of strings, or of objects such as ${example}`;
  return valueType((value) => Array.isArray(value) && Array.from(value).every(isItem), mustBe, "text");
}

const node: Test = (value) => TEXT.holds(value) || Number.isInteger(value);
const component = oneOf(DIRECTIONS).holds;
const equation = COUNT.holds;
const amplitude: Form = { value: ANY_NUMBER.holds, phase: (value) => value === undefined || ANY_NUMBER.holds(value) };

export const PLACES = listOf<DegreeOfFreedom>(
  '{ node: 23, component: "DY" } or { equation: 5 }',
  { node, component },
  { equation },
);

export const POINT_LOADS = listOf<PointLoad>(
  '{ node: 23, component: "DY", value: 1000, phase: 90 } or { equation: 5, value: 1000 }',
  { node, component, ...amplitude },
  { equation, ...amplitude },
);

export const GROUND_ACCELERATIONS = listOf<GroundAcceleration>('{ direction: "DX", value: 9.81 }', {
  direction: oneOf(["DX", "DY", "DZ"]).holds,
  ...amplitude,
});

export const UNBALANCES = listOf<Unbalance>(
  '{ node: 5, components: ["DX", "DY"], value: 1e-4 } or { equations: [3, 4], value: 1e-4 }',
  { node, components: pairOf(component), ...amplitude },
  { equations: pairOf(equation), ...amplitude },
);

const samples: Test = (value) =>
  (Array.isArray(value) || ArrayBuffer.isView(value)) && Array.from(value as unknown[]).every(ANY_NUMBER.holds);
const perhapsSamples: Test = (value) => value === undefined || samples(value);
const sampled: Form = { values: samples, time: perhapsSamples, frequency: perhapsSamples };

export const SAMPLED_FORCES = listOf<SampledForce>(
  '{ node: 23, component: "DY", time, values } or { equation: 5, frequency, values }',
  { node, component, ...sampled },
  { equation, ...sampled },
);

export const SAMPLED_GROUNDS = listOf<SampledGround>('{ direction: "DX", time, values }, or with frequency for time', {
  direction: oneOf(["DX", "DY", "DZ"]).holds,
  ...sampled,
});
