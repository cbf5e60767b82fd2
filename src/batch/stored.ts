/**
 * What the files of format version 3 hold. Each record lists every field of its type, so a type that gains, loses or
 * changes a field no longer compiles. Folders that users already have must still open then: CONTRIBUTING.md says how.
 */

import * as z from "zod";
import { BLOCK, STRIP } from "../../eigen/kernels/layout.ts";
import type { Analysis } from "../../eigen/multifrontal/analysis.ts";
import { ORDERING_NAMES } from "../../eigen/ordering/ordering.ts";
import type { Checkpoint, Problem } from "../../eigen/pencil/shifted-pencil.ts";
import type { Spending } from "../../eigen/pencil/tally.ts";
import type { Edge } from "../../eigen/slicing/edges.ts";
import type { MassCheck } from "../../eigen/slicing/mass-check.ts";
import type { Origin } from "../../eigen/slicing/origin.ts";
import type { RowMatrix } from "../../eigen/sparse/matrix.ts";
import type { Pencil } from "../../eigen/sparse/pencil.ts";
import { PRECISION_KINDS, type Precision, type Precisions } from "../../eigen/sparse/precision.ts";
import type { Plan, PlannedPart } from "../analyses/modal/parts.ts";
import type { Warning } from "../errors.ts";
import type { Dofs } from "../formats/content/dofs.ts";
import { type ElementBlock, type ElementShape, SHAPE_NODES } from "../formats/content/mesh-builder.ts";
import { FORMAT_NAMES, type FormatName } from "../formats/formats.ts";
import type { MeasuredMode, MeasuredSlice } from "../modes/measure.ts";
import type { Solved } from "../modes/solve-range.ts";
import type { Outline } from "../output/geometry.ts";
import type { GroundLoads } from "../run/ground-loads.ts";
import { METHODS, type Method, type ModalRequest, SOLVE_OPTIONS, type SolveOptions } from "../run/options.ts";
import type { Setup } from "../run/prepare.ts";
import type { AutoFixed, Run } from "../run/result.ts";

export type StoredOptions = Omit<SolveOptions, "signal" | "onProgress">;

/** What a process has spent on the plan or on a part. */
export interface Account {
  readonly host: string;
  readonly run: Run;
  readonly spending: readonly Spending[];
  readonly warnings: readonly Warning[];
}

/** All of a plan but its large arrays. */
export interface PlanSummary {
  readonly fingerprint: string;
  /** The kernels' constants that the analysis and the loads are laid out for. */
  readonly layout: { readonly block: number; readonly strip: number };
  readonly files: { readonly stiffness: string; readonly mass?: string };
  readonly format?: FormatName;
  readonly autoFixed?: AutoFixed;
  readonly request: ModalRequest;
  readonly options: StoredOptions;
  readonly equations: number;
  readonly ordering: string;
  readonly method: Method;
  readonly plan: Plan;
  /** What a scheduler is to give each part: threads, and per part the bytes that it needs with them. */
  readonly threads: number;
  readonly memory: readonly number[];
  readonly account: Account;
}

/** All of a part but its shapes. */
export interface PartSummary extends Pick<Solved, "total" | "origin"> {
  /** The plan's. */
  readonly fingerprint: string;
  readonly part: number;
  readonly slices: readonly Omit<MeasuredSlice, "vectors">[];
  readonly factorOnDisk: boolean;
  readonly account: Account;
}

type FieldSchemas<Type> = { readonly [Name in keyof Required<Type>]: z.ZodType<Type[Name]> };

const record = <Type>(fields: FieldSchemas<Type>): z.ZodType<Type> =>
  z.strictObject(fields as z.ZodRawShape) as z.ZodType<Type>;

/** Any double: a failed mode may hold NaN, and must reach verification as it is. */
const double = z.custom<number>((value) => typeof value === "number", "expected a number");
const count = z.int().min(0);
const text = z.string();
const flag = z.boolean();
export const DOUBLES = z.instanceof(Float64Array);
export const INTEGERS = z.instanceof(Int32Array);
export const BYTES = z.instanceof(Uint8Array);
export const MASSES = z.array(double);

const MATRIX = record<RowMatrix>({ rows: count, columns: count, start: INTEGERS, index: INTEGERS, values: DOUBLES });

const ANALYSIS = record<Analysis>({
  size: count,
  ordering: z.enum(ORDERING_NAMES).exclude(["auto"]),
  factorEntries: double,
  factorFlops: double,
  equationOf: INTEGERS,
  parent: INTEGERS,
  pivots: INTEGERS,
  firstChild: INTEGERS,
  nextSibling: INTEGERS,
  rowStart: INTEGERS,
  rows: INTEGERS,
  inParent: INTEGERS,
});

const PRECISION = record<Precision>({ kind: z.enum(PRECISION_KINDS), digits: count, finestUnit: double });
export const PRECISIONS = record<Precisions>({ stiffness: PRECISION, mass: PRECISION });

const PENCIL = record<Pencil>({
  size: count,
  massive: count,
  stiffness: MATRIX,
  mass: MATRIX,
  stiffnessSize: DOUBLES,
  massSize: DOUBLES,
  multipliers: INTEGERS,
  doubleMultipliers: INTEGERS,
  typicalEigenvalue: double,
  largestRatio: double,
  precision: PRECISIONS,
});

export const SETUP = record<Setup>({
  problem: record<Problem>({ analysis: ANALYSIS, pencil: PENCIL }),
  equations: count,
  inputOf: INTEGERS,
  component: BYTES,
  loads: record<GroundLoads>({
    block: DOUBLES,
    wholeBlock: DOUBLES.optional(),
    totalMass: MASSES,
    unheldMass: MASSES,
    tied: flag,
  }).optional(),
});

export const DOFS = record<Dofs>({
  node: INTEGERS,
  component: BYTES,
  nodeLabels: z.array(text),
  coordinates: DOUBLES.optional(),
});

export const OUTLINE = record<Outline>({
  points: DOUBLES,
  labels: z.array(text),
  pointOf: INTEGERS,
  drawnFrom: z.enum(["elements", "couplings", "nodes"]),
  elements: z.array(
    record<ElementBlock>({
      shape: z.enum(Object.keys(SHAPE_NODES) as ElementShape[]),
      nodesPerElement: count,
      nodes: INTEGERS,
    }),
  ),
});

const CHECKPOINT = record<Checkpoint>({ shift: double, below: z.int() });

const EDGE = record<Edge>({ shift: double, least: z.int(), most: z.int() });

const ORIGIN = record<Origin>({
  shift: double,
  offset: count,
  mass: record<MassCheck>({
    kind: z.enum(["definite", "semidefinite", "indefinite"]),
    negativePivots: count,
    negativeAt: z.array(count),
  }),
  unstable: z.int(),
  isAssumed: flag.optional(),
});

const PLAN = record<Plan>({
  origin: ORIGIN,
  freeMass: MASSES,
  checkpoints: z.array(CHECKPOINT),
  /** Versions 1 and 2 have none. */
  density: z.array(CHECKPOINT).default([]),
  parts: z
    .array(record<PlannedPart>({ from: CHECKPOINT, lastRank: z.int(), used: count.optional(), edge: EDGE.optional() }))
    .min(1),
});

const OPTIONS: z.ZodType<StoredOptions> = z.strictObject(
  Object.fromEntries(Object.entries(SOLVE_OPTIONS).map(([name, { type }]) => [name, z.custom(type.holds).optional()])),
);

const ACCOUNT = record<Account>({
  host: text,
  run: record<Run>({ kernels: text, jobs: count, readSeconds: double, solveSeconds: double }),
  spending: z.array(record<Spending>({ factorizations: count, solves: count, seconds: z.record(text, double) })),
  warnings: z.array(record<Warning>({ code: text, message: text })),
});

export const LAYOUT = { block: BLOCK, strip: STRIP };

export const PLAN_SUMMARY = record<PlanSummary>({
  fingerprint: z.hex().length(64),
  layout: record<PlanSummary["layout"]>({ block: z.literal(LAYOUT.block), strip: z.literal(LAYOUT.strip) }),
  files: record<PlanSummary["files"]>({ stiffness: text, mass: text.optional() }),
  format: z.enum(FORMAT_NAMES).optional(),
  autoFixed: record<AutoFixed>({ held: z.array(count), dropped: z.array(count) }).optional(),
  request: z.union([
    z.strictObject({ lowest: count }),
    z.strictObject({ band: z.array(double).min(2) }),
    z.strictObject({ near: double, count }),
  ]),
  options: OPTIONS,
  equations: count,
  ordering: text,
  method: z.enum(METHODS),
  plan: PLAN,
  threads: count,
  memory: z.array(double),
  account: ACCOUNT,
});

const MODE = record<MeasuredMode>({
  eigenvalue: double,
  roundoff: double,
  uncertainty: double,
  residual: double,
  backwardError: double,
  accuracy: z.enum(["residual", "rounding", "failed"]),
  overlap: double,
  rigid: flag,
  atZero: flag,
  repeats: flag,
  substituted: flag,
  mass: double,
  stiffness: double,
  excitation: z.array(double),
});

export const PART_SUMMARY = record<PartSummary>({
  fingerprint: z.hex().length(64),
  part: count,
  slices: z
    .array(
      record<PartSummary["slices"][number]>({
        checkpoints: z.array(CHECKPOINT).min(1),
        modes: z.array(MODE),
        unsolved: count.optional(),
      }),
    )
    .min(1),
  total: count.optional(),
  origin: ORIGIN.optional(),
  factorOnDisk: flag,
  account: ACCOUNT,
});
