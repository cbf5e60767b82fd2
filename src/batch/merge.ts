/** Joins finished parts into the solution that `solve` would give. Its shapes stay on disk, and are read one by one. */

import type { SolvedModes } from "../analyses/modal/basis.ts";
import { conclude } from "../analyses/modal/conclude.ts";
import { withProvedOrigin } from "../analyses/modal/parts.ts";
import { InputError } from "../errors.ts";
import { requireDirections, requireMovingMass } from "../modes/masses.ts";
import { type MeasuredMode, measuringOf, scaledProducts } from "../modes/measure.ts";
import { inInputOrder, scaleShape } from "../modes/normalize.ts";
import { type Geometry, geometryOn } from "../output/geometry.ts";
import { participationOf } from "../run/ground-loads.ts";
import type { SolveOptions } from "../run/options.ts";
import { type SolverRun, solverRun } from "../run/result.ts";
import { type Batch, type DonePart, loadSetup } from "./folder.ts";
import { BYTES, DOFS, DOUBLES, INTEGERS, MASSES, OUTLINE, PRECISIONS } from "./stored.ts";
import { withUncertainties } from "./version-1.ts";

export function storedGeometry({ archive }: Batch): Geometry | undefined {
  const outline = archive.read(OUTLINE.optional(), ["outline"]);
  return outline && geometryOn(outline, archive.read(DOFS, ["dofs"]));
}

export function requireShapes({ options }: Batch, need: string): void {
  if (options.shapes !== false) return;
  throw new InputError("no-shapes", `${need} needs the mode shapes, but the plan was made with --no-shapes`);
}

/** Refuses options that the stored model cannot serve, and returns what the merge needs of that model. */
export function modelToMerge(batch: Batch, options: SolveOptions) {
  const { archive, request, equations } = batch;
  const dofs = archive.read(DOFS.optional(), ["dofs"]);
  const [totalMass, unheldMass] = ["totalMass", "unheldMass"].map(
    (name) => archive.read(MASSES.optional(), ["setup", "loads", name]) ?? [],
  );
  requireDirections({ dofs }, options, request);
  requireMovingMass({ loads: { unheldMass } }, request, options);
  const { normalization } = measuringOf(options);
  const rescales = normalization !== measuringOf(batch.options).normalization;
  if (rescales) requireShapes(batch, "another --normalize than the plan's");
  const inputOf = archive.read(INTEGERS, ["setup", "inputOf"]);
  const component = archive.read(BYTES, ["setup", "component"]);
  return { labels: { equations, inputOf, component, dofs }, totalMass, normalization, rescales };
}

/** The seconds are summed over the plan and all parts, wherever they ran. */
function runOf({ account, ordering, method }: Batch, parts: readonly DonePart[]): SolverRun {
  const accounts = [account, ...parts.map((part) => part.account)];
  const run = {
    ...parts[0].account.run,
    readSeconds: account.run.readSeconds,
    solveSeconds: accounts.reduce((sum, { run }) => sum + run.solveSeconds, 0),
  };
  const spendings = accounts.flatMap(({ spending }) => spending);
  const onDisk = parts.some((part) => part.factorOnDisk);
  return solverRun(run, ordering, { settings: { method }, storage: { kind: onDisk ? "disk" : "memory" } }, spendings);
}

/** `parts` are all of the plan's, in order. `options` are the plan's, perhaps with another normalization or filter. */
export function mergeParts(batch: Batch, parts: readonly DonePart[], options: SolveOptions): SolvedModes {
  const { labels, totalMass, normalization, rescales } = modelToMerge(batch, options);
  const wholeVector = DOUBLES.refine(
    ({ length }) => length === labels.inputOf.length,
    "expected one entry per variable",
  );
  const oldPencil = batch.archive.version === 1 ? loadSetup(batch).problem.pencil : undefined;
  const precision = oldPencil?.precision ?? batch.archive.read(PRECISIONS, ["setup", "problem", "pencil", "precision"]);
  const stored = parts.flatMap(({ archive, slices }) =>
    slices.map((slice, at) => {
      const vectorAt = (position: number): Float64Array => archive.read(wholeVector, ["shapes", at, position]);
      const readRows = (position: number, first: number, into: Float64Array): void =>
        archive.readSome(["shapes", at, position], first, into);
      if (!oldPencil || archive.version > 1) return { slice, vectorAt, readRows };
      const modes = withUncertainties(oldPencil, slice.modes, batch.options.shapes === false ? undefined : vectorAt);
      return { slice: { ...slice, modes }, vectorAt, readRows };
    }),
  );

  const readShape = (at: number, position: number): { vector: Float64Array; mode: MeasuredMode } => {
    const vector = stored[at].vectorAt(position);
    const mode = stored[at].slice.modes[position];
    if (!rescales) return { vector, mode };
    const scaling = scaleShape({ vector, fit: mode, rigid: mode.atZero }, labels, normalization);
    return { vector, mode: { ...mode, ...scaledProducts(mode, scaling, normalization) } };
  };
  const slices = stored.map(({ slice }, at) =>
    rescales ? { ...slice, modes: slice.modes.map((_, position) => readShape(at, position).mode) } : slice,
  );
  const warnings = [batch, ...parts].flatMap(({ account }) => account.warnings);
  const total = parts.find((part) => part.total !== undefined)?.total;
  const { listed, ...conclusion } = conclude({
    request: batch.request,
    options,
    labels,
    plan: withProvedOrigin(batch.plan, parts),
    slices,
    equations: batch.equations,
    autoFixed: batch.autoFixed,
    source: { precision, format: batch.format },
    participation:
      options.participation ??
      participationOf(batch.archive.read(DOUBLES.optional(), ["setup", "loads", "wholeBlock"])),
    totalMass,
    total,
    warnings: [...new Map(warnings.map((warning) => [warning.message, warning])).values()],
    run: runOf(batch, parts),
  });
  return {
    ...conclusion,
    shape: (index) => inInputOrder(labels, readShape(listed[index].slice, listed[index].position).vector),
    // These keep the plan's normalization.
    shapes: {
      count: listed.length,
      rows: labels.inputOf.length,
      source: (index, first, into) => stored[listed[index].slice].readRows(listed[index].position, first, into),
    },
  };
}
