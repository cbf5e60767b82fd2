/** For each solver and preconditioner: the order of the variables, and how to build the inverse in that order. */

import { BLOCK } from "../kernels/layout.ts";
import { type Analysis, analyse } from "../multifrontal/analysis.ts";
import { gather, identity } from "../ordering/graph.ts";
import { order } from "../ordering/order.ts";
import type { Pattern } from "../ordering/ordering.ts";
import { supervariables } from "../ordering/supervariables.ts";
import type { Team } from "../parallel/team.ts";
import { scaleOf } from "../sparse/scaling.ts";
import type { LinearMethod } from "./cases.ts";
import { bandOrder, leftmostColumns } from "./direct/envelope.ts";
import { frontalInverse } from "./direct/frontal/factorize.ts";
import { singleFront, treeOfFronts } from "./direct/frontal/plan.ts";
import { multifrontalInverse } from "./direct/multifrontal.ts";
import { placeMultipliers } from "./direct/multipliers.ts";
import { skylineInverse } from "./direct/skyline.ts";
import { equilibrate } from "./equilibrate.ts";
import { type FetiFigures, setUpFeti } from "./feti/feti.ts";
import { type FreeMemory, type Inverse, Refusal } from "./inverse.ts";
import { matchDiagonal, permuteRows } from "./matching.ts";
import { isElements, isSymmetric, type LinearMatrix, patternOf, sizeOf, summedDiagonal } from "./matrices.ts";
import { multigridInverse } from "./multigrid/multigrid.ts";
import { groupByNode, nearNullSpace } from "./multigrid/nodes.ts";
import { isKrylov, type Preconditioner, type Solver } from "./names.ts";
import { incompleteInverse, jacobiInverse, sorInverse } from "./preconditioners/incomplete.ts";
import type { LinearProblem, LinearSettings } from "./problem.ts";
import { assembled, buildSystem, type RowChoices, type System } from "./system.ts";

export interface PreparedInverse extends Inverse {
  /** Whether `solve` goes through a coarse problem, which magnifies a motion that nothing holds. */
  readonly hasCoarseProblem?: boolean;
  /** The iteration, where the solver brings its own. */
  readonly method?: LinearMethod;
  readonly levels?: readonly number[];
  readonly figures?: FetiFigures;
}

export interface LinearPlan {
  readonly ordering: string;
  /** Variable v is column `sequence[v]` of the matrix. */
  readonly sequence: Int32Array;
  readonly analysis?: Analysis;
  readonly system: System;
  invert(memory: FreeMemory): PreparedInverse;
}

interface EliminationOrder extends Pick<LinearPlan, "ordering" | "sequence" | "analysis"> {
  invert(system: System, memory: FreeMemory): PreparedInverse;
}

export const kindOf = ({ solver, preconditioner }: LinearSettings): Solver | Preconditioner =>
  isKrylov(solver) ? preconditioner : solver;

/** For the factorizations, complete or not. */
function orderOfElimination(
  team: Team,
  matrix: LinearMatrix,
  { settings, loan }: LinearProblem,
  nodes?: Int32Array,
): EliminationOrder {
  const kind = kindOf(settings);
  const patterns: Pattern[] = [patternOf(matrix)];
  const unpivoted = kind === "skyline" || kind === "incomplete";
  const ordering = unpivoted && settings.ordering === "auto" ? "rcm" : settings.ordering;
  if (unpivoted || (kind === "frontal" && (ordering === "rcm" || ordering === "none"))) {
    let sequence = identity(sizeOf(matrix));
    if (ordering === "rcm") sequence = bandOrder(patterns, team, nodes);
    else if (ordering !== "none") sequence = order(patterns, ordering, team, nodes).equations;
    if (unpivoted && isSymmetric(matrix)) sequence = placeMultipliers(matrix, sequence);
    const invert: EliminationOrder["invert"] = (system, memory) => {
      if (kind === "frontal") return frontalInverse(system, singleFront(leftmostColumns(patterns, sequence)), memory);
      if (kind === "skyline") return skylineInverse(assembled(system), memory);
      const groups = gather(supervariables(patterns, team, nodes).vertexOf, sequence);
      return incompleteInverse(assembled(system), groups, settings.fillLevel, memory);
    };
    return { ordering, sequence, invert };
  }
  const analysis = loan?.analysis ?? analyse(order(patterns, ordering, team, nodes));
  const invert: EliminationOrder["invert"] = (system, memory) =>
    kind === "frontal"
      ? frontalInverse(system, treeOfFronts(analysis), memory)
      : multifrontalInverse(assembled(system), analysis, memory, kind === "single", loan?.factorized?.factor);
  return { ordering: analysis.ordering, sequence: analysis.equationOf, analysis, invert };
}

function chooseOrder(team: Team, matrix: LinearMatrix, problem: LinearProblem, nodes?: Int32Array): EliminationOrder {
  const { settings, elements, motions, loads } = problem;
  const asGiven = { ordering: "none", sequence: identity(sizeOf(matrix)) };
  switch (kindOf(settings)) {
    case "jacobi":
      return { ...asGiven, invert: (system) => jacobiInverse(assembled(system)) };
    case "sor":
      return { ...asGiven, invert: (system, memory) => sorInverse(assembled(system), settings.relaxation, memory) };
    case "multigrid": {
      const { first, items } = groupByNode(team, patternOf(matrix), nodes);
      const invert: EliminationOrder["invert"] = (system, memory) => ({
        ...multigridInverse(assembled(system), nearNullSpace(system, first, motions), memory),
        hasCoarseProblem: system.symmetric,
      });
      return { ordering: "none", sequence: items, invert };
    }
    case "feti": {
      if (!elements) throw new Error("feti needs the element matrices");
      const invert: EliminationOrder["invert"] = (system, memory) => {
        const feti = setUpFeti(system, elements, settings, Math.min(loads.length, BLOCK), memory);
        return { ...feti, hasCoarseProblem: feti.figures.nullVectors > 0 };
      };
      return { ...asGiven, ordering: settings.ordering, invert };
    }
    default:
      return orderOfElimination(team, matrix, problem, nodes);
  }
}

/** `matrix` has the problem's active equations. */
export function makePlan(team: Team, matrix: LinearMatrix, problem: LinearProblem): LinearPlan {
  const { active, settings, loan } = problem;
  const planOf = (given: LinearMatrix, nodes?: Int32Array, rows?: RowChoices): LinearPlan => {
    const { ordering, sequence, analysis, invert } = chooseOrder(team, given, problem, nodes);
    const system = loan?.factorized
      ? { ...loan.factorized.system, team }
      : buildSystem(team, given, sequence, active, rows);
    return { ordering, sequence, analysis, system, invert: (memory) => invert(system, memory) };
  };
  const nodes = problem.nodes && gather(problem.nodes, active);
  if (isSymmetric(matrix) || isElements(matrix) || !isKrylov(settings.solver)) return planOf(matrix, nodes);

  if (settings.preconditioner === "multigrid") {
    // Only equal scales for rows and columns leave the symmetric part that of K.
    const scale = scaleOf(summedDiagonal(matrix));
    return planOf(matrix, nodes, { labels: active, scales: { row: scale, column: scale } });
  }
  const matching = matchDiagonal(matrix, equilibrate(matrix).column);
  if (typeof matching === "number") throw new Refusal({ kind: "singular", equation: active[matching] });
  if (!matching) return planOf(matrix, nodes);
  const { rowOf, scales } = matching;
  return planOf(permuteRows(matrix, rowOf), undefined, { labels: gather(active, rowOf), scales });
}
