/** Orders and analyses a pair on the workers. It needs only the pattern, so the caller can check the values meanwhile. */

import { release } from "../../eigen/memory/allocate.ts";
import { sharedInts } from "../../eigen/memory/shared.ts";
import { type Analysis, analyse } from "../../eigen/multifrontal/analysis.ts";
import { order } from "../../eigen/ordering/order.ts";
import type { OrderingName } from "../../eigen/ordering/ordering.ts";
import { populateWhenIdle } from "../../eigen/parallel/pages.ts";
import type { Runner } from "../../eigen/parallel/runner.ts";
import type { Job, Team } from "../../eigen/parallel/team.ts";
import { type Spending, Tally } from "../../eigen/pencil/tally.ts";
import type { RowMatrix } from "../../eigen/sparse/matrix.ts";
import { type CountedRows, countRows } from "../../eigen/sparse/renumber.ts";
import type { Dofs } from "../formats/content/dofs.ts";
import type { ActivePair } from "../model/diagnose.ts";
import { DEFAULT, type SolveOptions } from "./options.ts";

interface Shortcuts {
  /** That of an earlier model with the same pattern, and the same massless equations. */
  readonly analysis?: Analysis;
  /** Those of its pencil, if M is the same too. */
  readonly massRows?: RowMatrix;
  /** Whether the analysis will serve only a few factorizations and solves. */
  readonly isBrief?: boolean;
}

interface ToAnalyse extends Omit<ActivePair, "warnings">, Shortcuts {
  readonly ordering: OrderingName;
  /** By the input's equations. */
  readonly node?: Int32Array;
}

export interface Analysed {
  readonly analysis: Analysis;
  readonly k: CountedRows;
  readonly m: CountedRows | RowMatrix;
  readonly spending: Spending;
}

function analysePattern(
  team: Team,
  tally: Tally,
  { stiffness, mass, traits, active, ordering, node, isBrief }: ToAnalyse,
): Analysis {
  const nodes = node && sharedInts(active.length);
  if (node && nodes) for (let i = 0; i < active.length; i++) nodes[i] = node[active[i]];
  const ordered = tally.time("order", () => order([stiffness, mass], ordering, team, nodes, isBrief));
  const analysis = tally.time("analyse", () => analyse(ordered, traits.massive));
  release(team.kernels, ordered.graph.index);
  return analysis;
}

export const analyseJob: Job<ToAnalyse, Analysed> = {
  module: import.meta.url,
  name: "analyseJob",
  run(pair, team) {
    const tally = new Tally();
    const k = tally.time("renumber", () => countRows(team, pair.stiffness));
    const m = pair.massRows ?? tally.time("renumber", () => countRows(team, pair.mass));
    const empty = "cursors" in m ? [k.rows, m.rows] : [k.rows];
    populateWhenIdle(
      team,
      empty.flatMap(({ index, values }) => [index, values]),
    );
    return { analysis: pair.analysis ?? analysePattern(team, tally, pair), k, m, spending: tally.spending };
  },
};

export interface Analysing {
  readonly done: Promise<Analysed>;
  readonly isReused: boolean;
}

/** A caller that finds a fault need not wait for the result: closing the runner stops the work. */
export function startAnalysis(
  runner: Runner,
  { active, stiffness, mass, traits: { massive } }: ActivePair,
  dofs: Dofs | undefined,
  { ordering = DEFAULT.ordering, onProgress }: SolveOptions,
  shortcuts: Shortcuts = {},
): Analysing {
  onProgress?.({ stage: "ordering", done: 0, total: 0 });
  const pair = { active, stiffness, mass, traits: { massive }, ordering, node: dofs?.node, ...shortcuts };
  const done = runner.run(analyseJob, pair, runner.threads);
  done.catch(() => {});
  return { done, isReused: Boolean(shortcuts.analysis) };
}
