/** What a model is and what solving it will take. Nothing is solved, and nothing factorized unless that costs next to nothing. */

import { envelopeOf } from "../../eigen/linear/direct/envelope.ts";
import { inlineRunner } from "../../eigen/parallel/runner.ts";
import { InputError, type Warning } from "../errors.ts";
import { nameEquations } from "../formats/content/dofs.ts";
import type { Diagnosis } from "../model/diagnose.ts";
import type { Model } from "../model/model.ts";
import { countParts } from "../model/traits.ts";
import { explainingFaults, originWarnings } from "../modes/findings.ts";
import { byDirection } from "../modes/masses.ts";
import { workOf } from "../modes/solve-range.ts";
import { digitsOf } from "../modes/uncertainty.ts";
import { budgetsFor } from "../run/budget.ts";
import type { ModalRequest, SolveOptions } from "../run/options.ts";
import { headerOf } from "../run/result.ts";
import { demandOf, type PreparedRun } from "../run/start.ts";
import { countJob } from "./count.ts";
import { demandOfRequest, modesIn } from "./modal/solve.ts";
import type { Inspection } from "./results.ts";
import type { Session } from "./session.ts";

/** Without a request, memory is predicted for this one. */
const USUAL_REQUEST = { lowest: 50 };

/** A tenth of a second: a model this cheap is also checked for mechanisms and definiteness, which takes its inertia. */
const MOST_FLOPS_TO_CHECK = 2e9;

async function checkDefiniteness(prepared: PreparedRun): Promise<Pick<Inspection, "faults" | "warnings">> {
  const { runner, setup, labels } = prepared;
  const bare = { shapes: false };
  const [budget] = budgetsFor({ ...demandOf(prepared, 1), threads: 1 }, bare);
  const work = { ...workOf(setup, budget, bare), band: [] };
  try {
    const { origin } = await explainingFaults(inlineRunner(runner.kernels).run(countJob, work, 1), labels);
    return { faults: [], warnings: originWarnings(origin, labels) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { faults: [{ code: error.code, message: error.message }], warnings: [] };
  }
}

/** A negative diagonal, or a coupling stronger than its two diagonals allow, proves a matrix indefinite. */
function definitenessWarnings({ traits, active, multipliers }: Diagnosis, { dofs }: Model): Warning[] {
  const isMultiplier = new Set(multipliers);
  const negative = (diagonal: Float64Array): number[] =>
    [...diagonal.keys()].filter((i) => diagonal[i] < 0 && !isMultiplier.has(i));
  const describe = (code: string, matrix: string, positions: number[], isWeak: boolean): Warning[] => {
    const where = `its diagonal is negative at ${nameEquations(
      positions.map((i) => active[i]),
      dofs,
    )}`;
    const sign = positions.length ? where : "an entry exceeds what its two diagonals allow";
    return positions.length || isWeak ? [{ code, message: `the ${matrix} matrix is indefinite: ${sign}` }] : [];
  };
  return [
    ...describe(
      "unstable",
      "stiffness",
      negative(traits.stiffnessDiagonal),
      traits.weakStiffnessDiagonal && !multipliers.length,
    ),
    ...describe("indefinite-mass", "mass", negative(traits.massDiagonal), traits.weakMassDiagonal),
  ];
}

function describeEquations({ stiffness, mass, traits, active, multipliers, penalties }: Diagnosis) {
  return {
    activeEquations: active.length,
    masslessEquations: active.length - multipliers.length - traits.massive.reduce((sum, flag) => sum + flag, 0),
    multipliers: multipliers.length,
    penalties: penalties.length,
    digits: digitsOf(traits.precision),
    parts: countParts([stiffness, mass]),
    stiffnessEntries: stiffness.start[stiffness.size],
    massEntries: mass.start[mass.size],
    ...envelopeOf([stiffness, mass]),
  };
}

export function inspectModel(
  session: Session,
  options: SolveOptions = {},
  request: ModalRequest = USUAL_REQUEST,
): Promise<Inspection> {
  let equations: ReturnType<typeof describeEquations>;
  let shown: Pick<Inspection, "faults" | "warnings">;
  const review = (diagnosis: Diagnosis, model: Model): void => {
    equations = describeEquations(diagnosis);
    shown = { faults: diagnosis.faults, warnings: definitenessWarnings(diagnosis, model) };
  };
  const describe = async (prepared: PreparedRun): Promise<Inspection> => {
    const { setup } = prepared;
    const { ordering, factorEntries, factorFlops, rowStart } = setup.problem.analysis;
    const definitenessChecked = !shown.faults.length && factorFlops <= MOST_FLOPS_TO_CHECK;
    const { faults, warnings } = definitenessChecked ? await checkDefiniteness(prepared) : shown;
    const { demand } = demandOfRequest(prepared, request, options);
    const bytes = [...budgetsFor(demand, { shapes: false, ...options })].map((budget) => budget.bytes);
    return {
      ...headerOf("inspect", prepared),
      ...equations,
      ordering,
      factorEntries,
      factorFlops,
      largestFront: rowStart.reduce((most, end, f) => Math.max(most, f ? end - rowStart[f - 1] : 0), 0),
      memoryBytes: bytes.find((needed) => needed <= (options.memory ?? Infinity)) ?? Math.min(...bytes),
      leastMemoryBytes: Math.min(...bytes),
      totalMass: byDirection(setup.loads?.totalMass ?? []),
      definitenessChecked,
      faults,
      warnings: [...prepared.warnings, ...warnings],
      run: prepared.run(),
    };
  };
  return session.ask(options, { modes: modesIn(request), review }, describe);
}
