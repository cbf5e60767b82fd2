/**
 * The one loader. It reads the stiffness, labels and supports its equations, and finds the precision of its entries.
 * An analysis brings only what is its own: a second matrix, or loads.
 */

import { EXACT, type Precisions, significantDigits } from "../../eigen/sparse/precision.ts";
import { InputError, type Warning } from "../errors.ts";
import { describeEquations, type LabelFiles, type LabelSource, labelFileReading } from "./equations/equations.ts";
import type { LoadedSymmetric, Matched } from "./matrices/match.ts";
import { longest, NO_ROUNDING, precisionsOf } from "./matrices/precision.ts";
import type { LoadedMatrix } from "./matrices/read-matrices.ts";
import { asRead, type Reading, type ReadOptions, readAll } from "./matrices/read-sources.ts";
import { asSprings } from "./matrices/springs.ts";
import type { PencilSource } from "./source.ts";
import { holdSupports } from "./supports/hold.ts";

interface Fitted {
  readonly warnings?: readonly Warning[];
  /** The matrices of an eigenvalue problem, and how each was read. Supports left in them show only in both together. */
  readonly pair?: Matched & { readonly k: LoadedSymmetric; readonly m?: LoadedSymmetric; readonly isMass: boolean };
}

interface OwnReading<Read, Own extends Fitted> {
  /** Gives K, and then any other matrix that is wanted from the same file. */
  readonly stiffness: Reading<(LoadedMatrix | undefined)[]>;
  readonly own: Reading<Read>;
  /** What an earlier load has read of the labels. */
  readonly labelFiles?: LabelFiles;
  /** Puts what `own` has read on the equations of K. */
  fit(k: LoadedMatrix, read: Read, besideK?: LoadedMatrix): Own;
}

/** As `--digits` has `stated` it, or else as the values show it. */
function precisionOf(k: LoadedMatrix, m: LoadedMatrix | undefined, stated: PencilSource["digits"]): Precisions {
  if (stated !== undefined) {
    const both = stated === "exact" ? EXACT : significantDigits(stated);
    return { stiffness: both, mass: both };
  }
  const found = precisionsOf(k.evidence, m?.evidence ?? NO_ROUNDING);
  const stiffness =
    k.kind === "symmetric" ? asSprings(k.matrix, found.stiffness, longest(k.evidence.sizes)) : found.stiffness;
  return { stiffness, mass: m ? found.mass : stiffness };
}

export async function loadStructure<Read, Own extends Fitted>(
  source: LabelSource & Pick<PencilSource, "supports" | "digits">,
  analysis: OwnReading<Read, Own>,
  options: ReadOptions,
) {
  const started = performance.now();
  const [[k, besideK], read, files] = await readAll(
    [analysis.stiffness, analysis.own, analysis.labelFiles ? asRead(analysis.labelFiles) : labelFileReading(source)],
    options,
  );
  const readSeconds = (performance.now() - started) / 1000;
  if (!k) throw new Error("the stiffness was neither read nor refused");

  const own = analysis.fit(k, read, besideK);
  const { pair } = own;
  const stated = pair ? { ...pair, size: pair.stiffness.size, fixed: k.fixed } : k;
  const equations = await describeEquations(source, stated, files);
  const held = pair && source.supports !== "keep" ? holdSupports(pair, equations, pair.isMass) : undefined;
  const { fixed } = held ?? equations;
  if (pair?.m?.cleared) {
    const isFixed = new Set(fixed);
    if (!pair.cleared.mass.every((i) => isFixed.has(i))) throw new InputError("unsymmetric", pair.m.cleared.refusal);
  }
  const precision = precisionOf(k, pair?.m, source.digits);
  const warnings = [k, own, equations, held].flatMap((step) => step?.warnings ?? []);
  const wasAsked = new Set(equations.fixed);
  const recognised = held && {
    equations: fixed.filter((equation) => !wasAsked.has(equation)),
    masses: held.supportMasses,
    warnings: held.warnings,
  };
  const { dofs } = equations;
  return {
    own,
    labelFiles: files,
    heldMass: held?.mass,
    structure: {
      dofs,
      nodeSets: files.nodes?.deck?.nodeSets,
      fixed,
      recognised,
      precision,
      format: k.format,
      warnings,
      readSeconds,
    },
  };
}
