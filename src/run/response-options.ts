/** The options of the analyses that go on from the modes. options.ts has those that they share with `solve`. */

import type { MatrixSource } from "../model/source.ts";
import { ANY_NUMBER, COUNT, FLAG, group, number, numbers, oneOf, TEXT, type ValuesOf, valueType } from "./option.ts";
import {
  isObject,
  MODAL_REQUESTS,
  MODE_OPTIONS,
  pathOr,
  RECOVERY_OPTIONS,
  SOLVE_OPTIONS,
  SOLVER_OPTIONS,
  STRUCTURE_OPTIONS,
  TEXTS,
} from "./options.ts";
import { GROUND_ACCELERATIONS, PLACES, POINT_LOADS, SAMPLED_FORCES, SAMPLED_GROUNDS, UNBALANCES } from "./places.ts";

const POSITIVE = number((value) => value > 0, "above 0");
const AXIS = oneOf(["DX", "DY", "DZ"], { DX: "DX", DY: "DY", DZ: "DZ", X: "DX", Y: "DY", Z: "DZ" });

/** The command line spells these as name=value. */
const parameters = <Values>() => valueType<Values>(isObject, "an object of parameters", "parameters");

export const EUROCODE_8 = {
  ag: { type: POSITIVE },
  ground: { type: oneOf(["A", "B", "C", "D", "E"]) },
  type: { type: number((value) => value === 1 || value === 2, "1 or 2") },
  q: { type: number((value) => value >= 1, "1 or more") },
  beta: { type: number((value) => value >= 0, "0 or more") },
  s: { type: POSITIVE },
  tb: { type: POSITIVE },
  tc: { type: POSITIVE },
  td: { type: POSITIVE },
};

export const ASCE_7 = {
  sds: { type: POSITIVE },
  sd1: { type: POSITIVE },
  tl: { type: POSITIVE },
  r: { type: POSITIVE },
  ie: { type: POSITIVE },
};

/** One of `period` and `frequency`, with as many accelerations. */
export interface SpectrumArrays {
  readonly period?: readonly number[];
  readonly frequency?: readonly number[];
  readonly acceleration: readonly number[];
}

export const GROUND_OPTIONS = {
  ...group("Spectrum (choose one of the first three)", {
    table: {
      type: valueType<string | SpectrumArrays>(pathOr("").holds, "a path, or an object of arrays", "text"),
      help: "a table with the columns period or frequency, and acceleration",
    },
    eurocode8: {
      type: parameters<ValuesOf<typeof EUROCODE_8>>(),
      help: "ag, ground and type, and perhaps q, beta, s, tb, tc, td",
    },
    asce7: { type: parameters<ValuesOf<typeof ASCE_7>>(), help: "sds, sd1 and tl, and perhaps r and ie" },
    scale: { type: POSITIVE, default: 1, help: "multiplies the accelerations: 9.81 turns g into m/s²" },
    interpolate: { type: oneOf(["linear", "log"]), default: "linear", help: "between the rows of a table" },
  }),
  ...group("Response", {
    direction: { type: TEXTS, argument: "<names...>", help: "how the ground moves: any of DX, DY and DZ" },
    damping: {
      type: number((value) => value >= 0 && value < 100, "a percentage from 0 to under 100", "percent"),
      default: 5,
      help: "of critical, in every mode",
    },
    combine: { type: oneOf(["cqc", "srss", "abs"]), default: "cqc", help: "the rule for the modes" },
    combineDirections: { type: oneOf(["srss", "100-30"]), default: "srss", help: "the rule for the directions" },
    missingMass: { type: FLAG, help: "add the static response of the mass that the modes leave out" },
    cutoffHz: {
      type: POSITIVE,
      help: "the missing mass moves at the spectrum's value here (default: its largest above the modes)",
    },
    rigidBand: {
      type: numbers<readonly [number, number]>(
        (edges) => edges.length === 2 && edges[0] > 0 && edges[1] > edges[0],
        "two frequencies above 0, in increasing order",
      ),
      argument: "<hz...>",
      help: "from the first frequency to the second, modes turn from periodic to rigid (Gupta's method)",
    },
  }),
  ...group("Storeys", {
    floors: {
      type: numbers<readonly number[]>(
        (heights) => heights.length > 0 && heights.every((height, at) => at === 0 || height > heights[at - 1]),
        "heights in increasing order",
      ),
      argument: "<heights...>",
      help: "those of the floors, where the model does not show them clearly",
    },
    vertical: { type: AXIS, help: "the axis that points up (default: DZ, or DY in a plane model)" },
    baseLevel: { type: ANY_NUMBER, help: "the height of the supports, where they have no equations" },
  }),
};

const RECOVERING = {
  ...RECOVERY_OPTIONS,
  ...group("Recovery", {
    recoverReactions: { type: FLAG, help: "add a row for the elastic force on each fixed equation" },
  }),
};

export const SPECTRUM_OPTIONS = { ...GROUND_OPTIONS, ...RECOVERING, ...SOLVE_OPTIONS };

const FREQUENCIES = {
  type: numbers<readonly number[]>(({ length }) => length > 0, "a list of frequencies"),
  argument: "<hz...>",
};

export const COMPARE_OPTIONS = group("Comparison", {
  mass: { type: { ...TEXT, mustBe: "a path" }, help: "a mass matrix that weights the MAC" },
  dofs: {
    ...STRUCTURE_OPTIONS.dofs,
    heading: "Comparison",
    help: "node,component for each row of a .npy file and of the mass",
  },
  components: { ...STRUCTURE_OPTIONS.components, heading: "Comparison" },
  frequenciesA: { ...FREQUENCIES, help: "those of A, if its file has none" },
  frequenciesB: { ...FREQUENCIES, help: "those of B" },
  repeated: {
    type: number((value) => value >= 0, "a percentage of 0 or more", "percent"),
    default: 0.1,
    help: "modes whose frequencies are this close are compared as a subspace",
  },
});

const MATRIX = valueType<MatrixSource>(pathOr("").holds, "a path, or an object of size, values and indices", "text");
const NOT_NEGATIVE = (values: number[]): boolean => values.every((value) => value >= 0);

export const DAMPING_OPTIONS = group("Damping (any of these, which add up)", {
  dampingMatrix: { type: MATRIX, help: "the matrix C, in any format; it need not be symmetric" },
  rayleigh: {
    type: numbers<readonly [number, number]>(
      (pair) => pair.length === 2 && NOT_NEGATIVE(pair),
      "two numbers of 0 or more",
    ),
    argument: "<factors...>",
    help: "A and B, for A M + B K",
  },
  damping: { type: GROUND_OPTIONS.damping.type, help: GROUND_OPTIONS.damping.help },
  asGiven: { type: FLAG, help: "do not mirror a general matrix that fills one triangle" },
});

const { failOnEmpty: _, ...UNDAMPED_OPTIONS } = {
  rigidHz: { ...MODE_OPTIONS.rigidHz, help: "take the undamped modes up to this frequency as rigid, at 0 Hz" },
  maxUncertainty: MODE_OPTIONS.maxUncertainty,
  ...SOLVER_OPTIONS,
};

export const DAMPED_REQUESTS = group("Which roots (choose one)", {
  lowest: { ...MODAL_REQUESTS.lowest, heading: "Which roots (choose one)", help: "the n least in size" },
  band: {
    ...MODAL_REQUESTS.band,
    heading: "Which roots (choose one)",
    help: "all whose size lies between two frequencies",
  },
});

export const ROTOR_OPTIONS = group("Rotation", {
  gyroscopic: { type: MATRIX, help: "the matrix G, for a speed Ω of 1 rad/s" },
  speeds: {
    type: numbers<readonly number[]>(
      (speeds) =>
        speeds.length > 0 && speeds.every((speed, at) => at === 0 || speed > speeds[at - 1]) && NOT_NEGATIVE(speeds),
      "speeds of 0 or more, in increasing order",
    ),
    help: "the speeds for C + ΩG; two are taken as a range",
  },
  speedUnit: { type: oneOf(["rad/s", "rpm", "hz"]), default: "rad/s" as const, help: "of those speeds" },
});

export const DAMPED_OPTIONS = {
  ...DAMPING_OPTIONS,
  ...ROTOR_OPTIONS,
  shapes: MODE_OPTIONS.shapes,
  ...UNDAMPED_OPTIONS,
};

const LOADS = valueType<string | { readonly real: ArrayLike<number>; readonly imaginary?: ArrayLike<number> }>(
  pathOr("").holds,
  "a path, or an object of real and imaginary",
  "text",
);

export const HARMONIC_REQUESTS = {
  ...group("Loads (any of these, which add up)", {
    force: {
      type: POINT_LOADS,
      argument: "<where=value...>",
      help: "such as 23:DY=1000, or 23:DY=1000@90 with a phase in degrees",
    },
    loads: { type: LOADS, help: "a row for each equation: the real part, and perhaps the imaginary one" },
    ground: {
      type: GROUND_ACCELERATIONS,
      argument: "<direction=value...>",
      help: "an acceleration of the ground, such as DX=9.81",
    },
    unbalance: {
      type: UNBALANCES,
      argument: "<where=value...>",
      help: "mass times radius, turning at each frequency, such as 5:DX,DY=1e-4@30; with no other load",
    },
  }),
  ...group("Response", {
    at: {
      type: PLACES,
      argument: "<where...>",
      help: "such as 23:DY, or the number of an equation (default: where --force acts)",
    },
    hz: {
      type: numbers<readonly number[]>((list) => list.length > 0 && NOT_NEGATIVE(list), "frequencies of 0 or more"),
      argument: "<hz...>",
      conflicts: "sweep",
      help: "the frequencies",
    },
    sweep: {
      type: numbers<readonly [number, number]>(
        (edges) => edges.length === 2 && edges[0] >= 0 && edges[1] > edges[0],
        "two frequencies of 0 or more, in increasing order",
      ),
      argument: "<hz...>",
      help: "a range, with more points at the peaks",
    },
    points: { type: COUNT, default: 100, help: "the even steps that a sweep starts with" },
    response: {
      type: oneOf(["displacement", "velocity", "acceleration"]),
      default: "displacement" as const,
      help: "what is given",
    },
  }),
};

export const HARMONIC_OPTIONS = {
  ...DAMPING_OPTIONS,
  lossFactor: {
    type: number((value) => value >= 0, "0 or more"),
    heading: "Damping (any of these, which add up)",
    help: "η, for a stiffness of (1 + iη) K",
  },
  ...group("Rotation", {
    gyroscopic: ROTOR_OPTIONS.gyroscopic,
    speed: { type: number((value) => value >= 0, "a speed of 0 or more"), help: "the speed for C + ΩG" },
    speedUnit: { ...ROTOR_OPTIONS.speedUnit, help: "of that speed" },
  }),
  ...RECOVERING,
  ...UNDAMPED_OPTIONS,
};

const SIGNAL_HEADING = "Loads (any of these, which add up)";

const WATCHING = group("Response", { at: HARMONIC_REQUESTS.at, response: HARMONIC_REQUESTS.response });

const WHICH_MODES = group("Which modes (default: until the response settles)", {
  lowest: { type: COUNT, help: MODAL_REQUESTS.lowest.help },
  band: { type: MODAL_REQUESTS.band.type, argument: "<hz...>", help: "all from 0 to a frequency" },
});

export const TRANSIENT_REQUESTS = {
  ...group(SIGNAL_HEADING, {
    ground: {
      type: SAMPLED_GROUNDS,
      argument: "<direction=file...>",
      help: "a record of the ground's acceleration, such as DX=kobe.AT2",
    },
    force: { type: SAMPLED_FORCES, argument: "<where=file...>", help: "a record of a force, such as 23:DY=impact.csv" },
    scale: { type: POSITIVE, help: "multiplies every record: 9.81 turns g into m/s²" },
    step: { type: POSITIVE, argument: "<seconds>", help: "the time step of a record of one column" },
    duration: {
      type: POSITIVE,
      argument: "<seconds>",
      help: "ends the history sooner, or later (default: with the records)",
    },
  }),
  ...WATCHING,
  ...group("Response", {
    spectraHz: {
      type: numbers<readonly number[]>(
        (list) => list.length > 0 && list.every((hertz, at) => hertz > (list[at - 1] ?? 0)),
        "frequencies above 0, in increasing order",
      ),
      argument: "<hz...>",
      help: "floor spectra: the peaks of oscillators that stand at each place",
    },
    spectraDamping: { type: GROUND_OPTIONS.damping.type, default: 5, help: "of those oscillators" },
  }),
  ...WHICH_MODES,
};

export const RANDOM_REQUESTS = {
  ...group(SIGNAL_HEADING, {
    ground: {
      type: SAMPLED_GROUNDS,
      argument: "<direction=file...>",
      help: "a table frequency,psd of a shaker's acceleration, such as DY=psd.csv",
    },
    force: { type: SAMPLED_FORCES, argument: "<where=file...>", help: "the same of a force, such as 23:DY=psd.csv" },
    scale: { type: POSITIVE, help: "its square multiplies every density: 9.81 turns g²/Hz into SI units" },
  }),
  ...WATCHING,
  ...WHICH_MODES,
};

export const SUPERPOSITION_OPTIONS = { ...DAMPING_OPTIONS, ...RECOVERING, ...UNDAMPED_OPTIONS };

export const REDUCE_REQUESTS = group("The part", {
  interface: { type: TEXTS, argument: "<where...>", help: "the nodes that it keeps, written as for --fix" },
  lowest: {
    type: number((value) => Number.isInteger(value) && value >= 0, "a whole number of 0 or more"),
    argument: "<n>",
    help: "its lowest n modes with those nodes held; 0 for Guyan's reduction",
  },
  band: { ...WHICH_MODES.band, heading: "The part" },
});

export const REDUCE_OPTIONS = UNDAMPED_OPTIONS;

export interface TransientRequest extends ValuesOf<typeof TRANSIENT_REQUESTS> {}
export interface ReduceRequest extends ValuesOf<typeof REDUCE_REQUESTS> {}
export interface ReduceOptions extends ValuesOf<typeof REDUCE_OPTIONS> {}
export interface RandomRequest extends ValuesOf<typeof RANDOM_REQUESTS> {}
export interface SuperpositionOptions extends ValuesOf<typeof SUPERPOSITION_OPTIONS> {}
export type DampedRequest = { readonly lowest: number } | { readonly band: readonly number[] };
export interface DampedOptions extends ValuesOf<typeof DAMPED_OPTIONS> {}
export interface HarmonicRequest extends ValuesOf<typeof HARMONIC_REQUESTS> {}
export interface HarmonicOptions extends ValuesOf<typeof HARMONIC_OPTIONS> {}
export interface SpectrumOptions extends ValuesOf<typeof SPECTRUM_OPTIONS> {}
export interface CompareOptions extends ValuesOf<typeof COMPARE_OPTIONS> {}
