/** From solved slices to the result: join, select, verify, work out masses, filter. It needs no vectors. */

import type { Origin } from "../../../eigen/slicing/origin.ts";
import type { Warning } from "../../errors.ts";
import { doubtfulAtZero, elasticModes } from "../../modes/doubtful-rigid.ts";
import {
  indefiniteMassWarnings,
  masslessWarnings,
  normalizationWarnings,
  tooFewWarnings,
  unstableWarnings,
} from "../../modes/findings.ts";
import { inWords, toEigenvalue, toHertz } from "../../modes/hertz.ts";
import { byDirection, effectiveMass, filterFor, modesToReach, referenceMass } from "../../modes/masses.ts";
import { type MeasuredSlice, measuringOf } from "../../modes/measure.ts";
import { bandOf, bandsOf, completeClusters, select } from "../../modes/select.ts";
import { checkUncertainty, digitsOf, doubtfulRigidWarnings, mayCrossEdge } from "../../modes/uncertainty.ts";
import { joinSlices, type NumberedMode, stoppedShort, verify } from "../../modes/verify.ts";
import { DEFAULT, type ModalRequest, type Participation, type SolveOptions } from "../../run/options.ts";
import type { VariableLabels } from "../../run/prepare.ts";
import { type AutoFixed, type Export, headerOf, type SolverRun } from "../../run/result.ts";
import type { ModalResult, Mode } from "../results.ts";
import type { Plan } from "./parts.ts";

export interface SolveEvidence {
  readonly request: ModalRequest;
  readonly options: SolveOptions;
  readonly equations: number;
  readonly autoFixed?: AutoFixed;
  readonly labels: VariableLabels;
  readonly source: Export;
  readonly participation: Participation;
  readonly totalMass: readonly number[];
  readonly plan: Plan;
  /** Of all parts, ascending. */
  readonly slices: readonly Omit<MeasuredSlice, "vectors">[];
  /** The number of modes that exist, if some part saw it. */
  readonly total?: number;
  readonly warnings: readonly Warning[];
  readonly run: SolverRun;
}

const inHertz = (eigenvalue: number): string => `${inWords(toHertz(eigenvalue))} Hz`;

const referenceOf = ({ participation, totalMass, plan }: SolveEvidence): readonly number[] =>
  referenceMass(plan.freeMass, participation === "whole" ? totalMass : undefined);

function isRigid({ eigenvalue, rigid }: NumberedMode, { rigidHz }: SolveOptions): boolean {
  return rigidHz === undefined ? rigid : Math.abs(toHertz(eigenvalue)) <= rigidHz;
}

/** The modes of the answer, and those beside a band that rounding may have moved out of it, less the rigid ones. */
function modesToCheck(solved: readonly NumberedMode[], chosen: readonly NumberedMode[], evidence: SolveEvidence) {
  const { request, options, source } = evidence;
  const isChosen = new Set(chosen);
  return elasticModes(solved, source.precision).filter((mode) => {
    const isMarked = options.rigidHz !== undefined && isRigid(mode, options);
    return (isChosen.has(mode) || ("band" in request && mayCrossEdge(mode, request.band))) && !isMarked;
  });
}

function describeModes(modes: readonly NumberedMode[], evidence: SolveEvidence): Mode[] {
  const { totalMass, options } = evidence;
  const reference = referenceOf(evidence);
  const running = reference.map(() => 0);
  return modes.map((mode) => {
    const fractions = reference.map((mass, d) => effectiveMass(mode, d) / mass);
    for (const d of running.keys()) running[d] += fractions[d];
    return {
      number: mode.number,
      frequencyHz: toHertz(mode.eigenvalue),
      eigenvalue: mode.eigenvalue,
      eigenvalueUncertainty: mode.uncertainty,
      residual: mode.residual,
      backwardError: mode.backwardError,
      rigid: isRigid(mode, options),
      generalizedMass: mode.mass,
      generalizedStiffness: mode.stiffness,
      participation: byDirection(totalMass, (d) => mode.excitation[d] / mode.mass),
      effectiveMass: byDirection(totalMass, (d) => effectiveMass(mode, d)),
      effectiveMassFraction: byDirection(reference, (d) => fractions[d]),
      cumulativeMassFraction: byDirection(reference, (d) => running[d]),
    };
  });
}

function applyFilter(chosen: readonly NumberedMode[], evidence: SolveEvidence) {
  const { filter: kind, filterThreshold: threshold = DEFAULT.filterThreshold } = evidence.options;
  const reference = referenceOf(evidence);
  if (!kind) return { listed: chosen };
  const keeps = filterFor(kind, threshold, chosen, reference);
  const dropped = chosen.filter((mode) => !keeps(mode));
  const droppedMassFraction = byDirection(
    reference,
    (d) => dropped.reduce((sum, mode) => sum + effectiveMass(mode, d), 0) / reference[d],
  );
  return { listed: chosen.filter(keeps), filter: { kind, threshold, dropped: dropped.length, droppedMassFraction } };
}

function describeStop(
  chosen: readonly NumberedMode[],
  percent: number,
  reference: readonly number[],
  warnings: Warning[],
): ModalResult["untilMass"] {
  const reached = modesToReach(chosen, reference, percent) !== undefined;
  const last = chosen.at(-1);
  if (!reached)
    warnings.push({
      code: "mass-not-reached",
      message: `all ${chosen.length} modes together do not reach ${percent} % of the mass`,
    });
  return { reached, lastMode: last?.number ?? 0, stoppedAtHz: toHertz(last?.eigenvalue ?? 0) };
}

export interface Conclusion {
  readonly result: ModalResult;
  /** Where the shape of each of the result's modes is. */
  readonly listed: readonly NumberedMode[];
  /** For each of them, whether a response takes its eigenvalue as zero. A doubtful rigid mark does not make it so. */
  readonly atZero: readonly boolean[];
  /** The proved range runs from the first mode up to this eigenvalue. Only a filter leaves out a mode within it. */
  readonly provedTo: number;
  /** Whether more of the lowest modes were asked for than came out. */
  readonly isExhausted: boolean;
  readonly origin: Origin;
  /** The number of negative eigenvalues. */
  readonly unstable: number;
  /** The result's warnings, less those of instability and of the request. They hold whatever is made of the modes. */
  readonly modelWarnings: readonly Warning[];
}

export function conclude(evidence: SolveEvidence): Conclusion {
  const { request, options, labels, plan, source } = evidence;
  const { sturm = DEFAULT.sturm, rigidHz = 0 } = options;
  const { normalization, residualLimit } = measuringOf(options);
  const joined = joinSlices(evidence.slices, sturm, inHertz);
  const reference = referenceOf(evidence);
  const chosen = select(joined.modes, request, reference);
  const { whole, warnings: cuts } = completeClusters(joined.modes, chosen, inHertz);

  const places = "band" in request ? chosen.map((mode) => bandOf(mode, request.band)) : [];
  const bands =
    "band" in request ? bandsOf(request.band, (at) => places.filter((place) => place === at).length) : undefined;
  const empty = (options.failOnEmpty ? (bands ?? []) : []).filter((band) => band.count === 0);
  const emptiness = empty.map(({ fromHz, toHz }) => ({
    code: "empty-band",
    message: `the band from ${fromHz} to ${toHz} Hz holds no mode`,
  }));
  const end = joined.checkpoints[joined.checkpoints.length - 1];
  const isMet =
    end.below >= Math.min(plan.parts[plan.parts.length - 1].lastRank, evidence.total ?? Infinity) ||
    ("untilMass" in request && modesToReach(chosen, reference, request.untilMass) !== undefined);
  const unmet = isMet ? emptiness : [...emptiness, stoppedShort(end, inHertz)];
  const elastic = modesToCheck(joined.modes, chosen, evidence);
  const uncertainty = checkUncertainty(elastic, "frequency", source, options.maxUncertainty);
  const doubtful = new Set(options.rigidHz === undefined ? doubtfulAtZero(joined.modes, source.precision) : []);
  const unwarned = chosen.filter((mode) => doubtful.has(mode) && !elastic.includes(mode));
  const doubtfulRigid = uncertainty.rounding.doubtfulRigid || unwarned.length > 0;
  const isMarked = options.rigidHz !== undefined && chosen.some((mode) => isRigid(mode, options));
  const assumed = isMarked ? [`The modes up to ${rigidHz} Hz were taken as rigid.`] : [];
  const terms = { sturm, residualLimit, rounding: { ...uncertainty.rounding, doubtfulRigid }, unmet, assumed };

  const { origin } = plan;
  const seesAllNegative = joined.checkpoints[0].below === 0 && end.below >= origin.unstable;
  const negative = joined.modes.filter((mode) => !mode.rigid && toHertz(mode.eigenvalue) < -rigidHz).length;
  const unstable = seesAllNegative ? negative : origin.unstable;
  const asked = "lowest" in request ? request.lowest : "count" in request ? request.count : 0;
  const ofMatrices = [...evidence.warnings, ...indefiniteMassWarnings(origin, labels)];
  const ofRounding = [...doubtfulRigidWarnings(unwarned, source), ...uncertainty.warnings];
  const warnings = [
    ...ofMatrices,
    ...unstableWarnings(unstable),
    ...tooFewWarnings(asked, evidence.total ?? asked, "modes"),
    ...cuts,
    ...ofRounding,
    ...normalizationWarnings(chosen, normalization),
  ];
  const untilMass = "untilMass" in request ? describeStop(chosen, request.untilMass, reference, warnings) : undefined;
  const { listed, filter } = applyFilter(chosen, evidence);
  const proved = sturm === "none" && !("band" in request) ? joined.checkpoints.slice(0, -1) : joined.checkpoints;
  const result: ModalResult = {
    ...headerOf("solve", evidence),
    request,
    normalization,
    participation: evidence.participation,
    digits: digitsOf(source.precision),
    modes: describeModes(listed, evidence),
    totalMass: byDirection(evidence.totalMass),
    freeMass: byDirection(plan.freeMass),
    ...(bands && { bands }),
    ...(untilMass && { untilMass }),
    ...(filter && { filter }),
    sturmCounts: proved.map(({ shift, below }) => ({ frequencyHz: toHertz(shift), modesBelow: below })),
    ...verify(joined, whole, terms, inHertz),
    warnings: [...warnings, ...masslessWarnings(listed.at(-1)?.number, evidence.total)],
    run: evidence.run,
  };
  const atZero = listed.map((mode) =>
    options.rigidHz === undefined ? mode.atZero && !doubtful.has(mode) : isRigid(mode, options),
  );
  const bandEnd = "band" in request ? toEigenvalue(request.band[request.band.length - 1]) : 0;
  const provedTo = Math.max(chosen.at(-1)?.eigenvalue ?? 0, bandEnd);
  const isExhausted = "lowest" in request && !filter && chosen.length < asked;
  return {
    result,
    listed,
    atZero,
    provedTo,
    isExhausted,
    origin,
    unstable,
    modelWarnings: [...ofMatrices, ...ofRounding],
  };
}
