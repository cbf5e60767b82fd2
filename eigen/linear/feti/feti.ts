/**
 * Sets FETI up for A y = b, where A is a sum of semidefinite elements: cut, assemble and factorize the subdomains, and
 * join them. The iteration on the interface only proposes corrections; the residual that counts is that of the whole A.
 */

import { BLOCK } from "../../kernels/layout.ts";
import { sharedFloats, sharedInts, shareInts } from "../../memory/shared.ts";
import { type Analysis, analyse } from "../../multifrontal/analysis.ts";
import { lowMemoryLength, planSchedule } from "../../multifrontal/schedule.ts";
import { accumulate, identity } from "../../ordering/graph.ts";
import { order } from "../../ordering/order.ts";
import type { OrderingName } from "../../ordering/ordering.ts";
import type { Team } from "../../parallel/team.ts";
import { entryError, type Precision } from "../../sparse/precision.ts";
import { positionsIn } from "../../sparse/renumber.ts";
import type { LinearMethod } from "../cases.ts";
import { coarseInverse } from "../direct/coarse.ts";
import { type FreeMemory, type Inverse, memoryAfter, Refusal, requireMemory } from "../inverse.ts";
import { inCycles } from "../krylov/restarts.ts";
import { DOUBLES_PER_ENTRY, type Elements } from "../matrices.ts";
import type { InterfaceScaling } from "../names.ts";
import type { System } from "../system.ts";
import { buildInterface, normalMatrix } from "./interface.ts";
import { partition } from "./partition.ts";
import { INTERFACE_BLOCKS, InterfaceProblem, type InterfaceSettings, TORN_BLOCKS } from "./projected-cg.ts";
import { type Analysed, analyseSubdomain, assembleSubdomain, factorSubdomain, type Subdomain } from "./subdomains.ts";

export interface FetiSettings extends Omit<InterfaceSettings, "keptDirections"> {
  readonly subdomains: number;
  readonly scaling: InterfaceScaling;
  readonly ordering: OrderingName;
  readonly precision: Precision;
}

export interface FetiFigures {
  readonly subdomains: number;
  /** Those that their supports do not hold, and the null vectors of all of them. */
  readonly floatingSubdomains: number;
  readonly nullVectors: number;
  /** The unknowns of the interface problem. */
  readonly multipliers: number;
}

/** As an inverse, it is the coarse problem alone. */
export interface Feti extends Inverse {
  readonly method: LinearMethod;
  readonly figures: FetiFigures;
}

/** Beyond this many, making a direction conjugate takes longer than the solves on the subdomains. */
const MOST_DIRECTIONS = 1000;

function assembleSubdomains({ team, equationOf, scales }: System, elements: Elements, count: number) {
  const { start, equations } = elements;
  const variableOf = positionsIn(equationOf, elements.size);
  const valuesAt = sharedFloats(start.length);
  for (let e = 0; e + 1 < start.length; e++) valuesAt[e + 1] = valuesAt[e] + (start[e + 1] - start[e]) ** 2;
  const moves = (e: number): boolean => equations.subarray(start[e], start[e + 1]).some((i) => variableOf[i] >= 0);
  const chosen = identity(start.length - 1).filter(moves);
  const parts = partition(elements, chosen, Math.min(count, chosen.length));
  const assembly = { elements, valuesAt, parts, variableOf, scale: scales.column };
  return team.map(assembleSubdomain, assembly, parts.length).filter(({ variables }) => variables.length > 0);
}

const analysesOf = ({ analysis, interior }: Analysed): Analysis[] => [
  analysis,
  ...(interior ? [interior.analysis] : []),
];

/** The doubles that the subdomains' matrices and factors hold, and that their factorization needs beside those. */
function demandsOf(team: Team, subdomains: readonly Analysed[]): { held: number; work: number } {
  const demands = { held: 0, work: 0 };
  for (const subdomain of subdomains) {
    // One triangle and both of A_s, and one of its interior.
    demands.held +=
      4 * DOUBLES_PER_ENTRY * subdomain.matrix.values.length + TORN_BLOCKS * BLOCK * subdomain.matrix.size;
    for (const analysis of analysesOf(subdomain)) {
      const schedule = planSchedule(analysis, 1);
      demands.held += schedule.factorLength + 2 * analysis.rows.length;
      demands.work = Math.max(demands.work, team.size * lowMemoryLength(analysis, schedule));
    }
  }
  return demands;
}

function requireDefinite({ equationOf }: System, { variables, factor }: Subdomain): void {
  const { negative, zero, negativeAt, smallestAt } = factor.inertia;
  if (negative + zero === 0) return;
  const equation = equationOf[variables[factor.rowOf[negativeAt[0] ?? smallestAt]]];
  throw new Refusal({ kind: "indefinite-subdomain", equation });
}

/** `elements` are K before any scaling, by the caller's equations. `lanes` is how many load cases go together. */
export function setUpFeti(
  system: System,
  elements: Elements,
  settings: FetiSettings,
  lanes: number,
  memory: FreeMemory,
): Feti {
  const { team, size } = system;
  const assembled = assembleSubdomains(system, elements, settings.subdomains);
  const count = assembled.length;
  const multiplicity = settings.preconditioner === "dirichlet" ? sharedInts(size) : undefined;
  if (multiplicity) for (const { variables } of assembled) for (const v of variables) multiplicity[v]++;
  const analysed = team.map(
    analyseSubdomain,
    { subdomains: assembled, ordering: settings.ordering, multiplicity },
    count,
  );
  const { held, work } = demandsOf(team, analysed);
  requireMemory(memory, held + work);
  const subdomains = team.map(factorSubdomain, { subdomains: analysed, error: entryError(settings.precision) }, count);
  for (const subdomain of subdomains) requireDefinite(system, subdomain);

  const firstRow = shareInts([0, ...subdomains.map(({ variables }) => variables.length)]);
  accumulate(firstRow);
  const torn = { subdomains, firstRow };
  const joints = buildInterface(torn, size, settings.scaling);
  const { rows: multipliers, columns: nullVectors } = joints.nullJump.direct;
  const jointEntries = Object.values(joints).reduce((sum, { direct }) => sum + 2 * direct.values.length, 0);
  const left = memoryAfter(memory, held + DOUBLES_PER_ENTRY * jointEntries + INTERFACE_BLOCKS * BLOCK * multipliers);
  requireMemory(left, 0);
  const normal = normalMatrix(joints.nullJump);
  const coarse = nullVectors ? coarseInverse(team, normal, analyse(order([normal], "auto", team)), left) : undefined;

  const spare = memoryAfter(left, coarse?.entries ?? 0).bytes / Float64Array.BYTES_PER_ELEMENT;
  const fitting = Math.max(0, Math.floor(spare / (2 * lanes * Math.max(multipliers, 1))));
  const keptDirections = settings.reorthogonalization === "none" ? 0 : Math.min(MOST_DIRECTIONS, fitting);
  const problem = new InterfaceProblem(team, torn, joints, coarse, { ...settings, keptDirections });
  team.keep(torn);
  const floatingSubdomains = subdomains.filter(({ nullSpace }) => nullSpace.length > 0).length;
  return {
    solve: (b, x) => problem.solveCoarse(b, x),
    method: inCycles(settings, (cases, aims) => problem.correct(cases, aims)),
    entries: analysed.flatMap(analysesOf).reduce((sum, { factorEntries }) => sum + factorEntries, coarse?.entries ?? 0),
    onDisk: coarse?.onDisk,
    figures: { subdomains: count, floatingSubdomains, nullVectors, multipliers },
    close() {
      team.forget(torn);
      coarse?.close?.();
    },
  };
}
