/** A static solution as text for the terminal, and its displacements and reactions as CSV. */

import type { EquationLabel, LoadCase, StaticResult } from "../analyses/static/result.ts";
import { DIRECTIONS, type Direction, type Dofs } from "../formats/content/dofs.ts";
import { significant, small, whole } from "../numbers.ts";
import type { Column } from "./columns.ts";
import type { Cell, CsvTable } from "./files/csv.ts";
import { recoveredLines } from "./recovered.ts";
import { factLines, tableLines } from "./terminal.ts";

const placeOf = ({ equation, node, component }: EquationLabel): string =>
  node === undefined ? `equation ${equation}` : `node ${node} ${component ?? ""}`.trim();

/** Beside the largest sum of a load case, less than this share of it is the residual's. */
const NEGLIGIBLE_SUM = 1e-9;

function reactionLines(cases: readonly LoadCase[]): string[] {
  const directions = DIRECTIONS.filter((direction) => cases[0].reactionSum?.[direction] !== undefined);
  if (directions.length === 0) return [];
  const cellOf = ({ reactionSum = {} }: LoadCase, direction: Direction): string => {
    const alike = DIRECTIONS.filter((other) => other.length === direction.length);
    const sum = reactionSum[direction] ?? 0;
    const largest = Math.max(...alike.map((d) => Math.abs(reactionSum[d] ?? 0)));
    return significant(Math.abs(sum) < NEGLIGIBLE_SUM * largest ? 0 : sum);
  };
  const numbers = { title: "Load case", subtitle: "", cells: cases.map(({ number }) => String(number)) };
  const sums = directions.map((direction) => ({
    title: "Sum of the reactions",
    subtitle: direction,
    cells: cases.map((loadCase) => cellOf(loadCase, direction)),
  }));
  return [...tableLines([numbers, ...sums]), ""];
}

export function staticText(result: StaticResult): string[] {
  const { cases, solver, preconditioner, worstPivot, negativePivots, diagonalShift, multigrid, feti, run } = result;
  const column = (title: string, text: (loadCase: LoadCase) => string): Column => ({
    title,
    subtitle: "",
    cells: cases.map(text),
  });
  const facts: [string, string][] = [
    ["Equations", whole(result.equations)],
    ["Solver", preconditioner ? `${solver} with the ${preconditioner} preconditioner` : solver],
    ["Ordering", run.ordering],
    ["Entries of the factor", whole(result.factorEntries) + (run.factorOnDisk ? ", on disk" : "")],
  ];
  if (worstPivot) facts.push(["Digits lost", `${worstPivot.lostDigits.toFixed(1)} at ${placeOf(worstPivot)}`]);
  if (negativePivots) facts.push(["Negative pivots", whole(negativePivots)]);
  if (diagonalShift) facts.push(["Diagonal shift", significant(diagonalShift)]);
  if (multigrid) facts.push(["Equations by level", multigrid.levels.map(whole).join(" → ")]);
  if (feti) {
    facts.push(["Subdomains", `${whole(feti.subdomains)}, of which ${whole(feti.floatingSubdomains)} floating`]);
    facts.push(["Interface multipliers", whole(feti.multipliers)]);
  }
  const table = tableLines([
    column("Load case", ({ number }) => String(number)),
    column("Largest displacement", ({ largestDisplacement }) => largestDisplacement.value.toExponential(5)),
    column("At", ({ largestDisplacement }) => placeOf(largestDisplacement)),
    column(preconditioner ? "Iterations" : "Refinements", ({ iterations }) => whole(iterations)),
    column("Residual", ({ residual }) => small(residual)),
  ]);
  return [...factLines(facts), "", ...table, "", ...recoveredLines(result.recovered), ...reactionLines(cases)];
}

/** One line for each of the `equations`, and one column for each load case. */
export function caseCsv(columns: readonly Float64Array[], equations: Int32Array, dofs?: Dofs): CsvTable {
  function* rows(): Generator<Cell[]> {
    yield ["equation", ...(dofs ? ["node", "component"] : []), ...columns.map((_, at) => `case_${at + 1}`)];
    for (const at of equations) {
      const label = dofs ? [dofs.nodeLabels[dofs.node[at]], DIRECTIONS[dofs.component[at]]] : [];
      yield [at + 1, ...label, ...columns.map((x) => x[at])];
    }
  }
  return { rows: rows() };
}
