/**
 * Nested dissection (George 1973): a separator is numbered after the two parts that it separates, and so on within
 * each, down to leaves that minimum degree orders. The parts are ranges of one shared sequence, sorted in place. Large
 * ones are split side by side, round by round; each of the rest is then one ticket's work from there down.
 */

import type { Kernels } from "../../kernels/kernels.ts";
import { shareInts } from "../../memory/shared.ts";
import type { Task, Team } from "../../parallel/team.ts";
import { gather, identity, Subgraphs, sum } from "../graph.ts";
import { minimumDegree } from "../minimum-degree.ts";
import { cheapest, SEPARATOR } from "./bisection.ts";
import type { Hierarchy } from "./coarsen.ts";
import { type Separation, SeparatorFinder, type Start } from "./separator.ts";

/** Up to this many equations, minimum degree with a halo does as well as further dissection. */
const LEAF_WEIGHT = 500;

/** Even cuts reach the leaves in under 30 steps. A graph that only sheds crumbs is left to minimum degree. */
const DEEPEST = 64;

/** A lattice in space has six neighbours per vertex; where there are many more, cuts by distance saved nothing. */
const LATTICE_DEGREE = 10;

/** A line of descent stops trying cuts by distance when they have lost this many times in a row. */
const DISTANCE_CHANCES = 3;

/** Subtrees per member of the team, so that all finish at nearly the same time. */
const SUBTREES_PER_MEMBER = 3;

interface GraphPart {
  readonly from: number;
  readonly to: number;
  readonly weight: number;
  readonly depth: number;
  /** How many more times a cut by distance may lose. */
  readonly chances: number;
}

interface Attempt {
  readonly part: GraphPart;
  readonly start: Start;
}

interface DissectionArrays {
  readonly finder: SeparatorFinder;
  readonly subgraphs: Subgraphs;
}

interface Shared {
  readonly hierarchy: Hierarchy;
  readonly sequence: Int32Array;
}

/** A thread's scratch space is as large as the graph, so it is kept from ticket to ticket. */
const workspaces = new WeakMap<Hierarchy, DissectionArrays>();

function workspaceFor(hierarchy: Hierarchy, kernels: Kernels): DissectionArrays {
  const workspace = workspaces.get(hierarchy) ?? {
    finder: new SeparatorFinder(hierarchy, kernels),
    subgraphs: new Subgraphs(hierarchy.levels[0]),
  };
  workspaces.set(hierarchy, workspace);
  return workspace;
}

function isLeaf({ weight, depth }: GraphPart): boolean {
  return weight <= LEAF_WEIGHT || depth >= DEEPEST;
}

/** One try from the coarsest level is enough: four at each of the top three depths saved under 2 % of the flops. */
function attemptsAt(part: GraphPart): Attempt[] {
  const starts: Start[] = part.chances > 0 ? ["coarse", "distance"] : ["coarse"];
  return starts.map((start) => ({ part, start }));
}

function attemptSplit({ hierarchy, sequence }: Shared, { part, start }: Attempt, kernels: Kernels): Separation {
  return workspaceFor(hierarchy, kernels).finder.split(sequence.subarray(part.from, part.to), start, part.from);
}

/** Applies the best split and returns its sides. A part that has no separator comes back whole, as a leaf. */
function divide(sequence: Int32Array, part: GraphPart, splits: readonly Separation[]): GraphPart[] {
  const best = cheapest(splits);
  const { arranged, counts, weights } = best;
  if (counts[0] === 0 || counts[1] === 0) return [{ ...part, depth: DEEPEST }];
  sequence.set(arranged, part.from);
  const middle = part.from + counts[0];
  const depth = part.depth + 1;
  const chances = best === splits[0] ? part.chances - Math.sign(counts[SEPARATOR]) : DISTANCE_CHANCES;
  return [
    { from: part.from, to: middle, weight: weights[0], depth, chances },
    { from: middle, to: middle + counts[1], weight: weights[1], depth, chances },
  ];
}

export const splitParts: Task<Shared & { attempts: Attempt[] }, Separation> = {
  module: import.meta.url,
  name: "splitParts",
  run: (args, ticket, { kernels }) => attemptSplit(args, args.attempts[ticket], kernels),
};

export const dissectSubtrees: Task<Shared & { roots: GraphPart[] }> = {
  module: import.meta.url,
  name: "dissectSubtrees",
  run(args, ticket, { kernels }) {
    const { subgraphs } = workspaceFor(args.hierarchy, kernels);
    const waiting = [args.roots[ticket]];
    for (let part = waiting.pop(); part; part = waiting.pop()) {
      if (isLeaf(part)) {
        const vertices = args.sequence.subarray(part.from, part.to);
        vertices.set(gather(vertices, minimumDegree(subgraphs.withHalo(vertices), "degree", vertices.length)));
      } else {
        const splits = attemptsAt(part).map((attempt) => attemptSplit(args, attempt, kernels));
        waiting.push(...divide(args.sequence, part, splits));
      }
    }
  },
};

/** The order of elimination. The team's size decides who splits a part, but never how. */
export function dissect(hierarchy: Hierarchy, team: Team): Int32Array {
  const [graph] = hierarchy.levels;
  const sequence = shareInts(identity(graph.size));
  const weight = sum(graph.weight);
  const isLarge = (part: GraphPart): boolean => !isLeaf(part) && part.weight * SUBTREES_PER_MEMBER * team.size > weight;
  const chances = graph.start[graph.size] <= LATTICE_DEGREE * graph.size ? DISTANCE_CHANCES : 0;
  let parts: GraphPart[] = [{ from: 0, to: graph.size, weight, depth: 0, chances }];
  team.keep(hierarchy);
  try {
    while (parts.some(isLarge)) {
      const attempts = parts.filter(isLarge).flatMap(attemptsAt);
      const splits = team.map(splitParts, { hierarchy, sequence, attempts }, attempts.length);
      const splitsOf = (part: GraphPart): Separation[] => splits.filter((_, k) => attempts[k].part === part);
      parts = parts.flatMap((part) => (isLarge(part) ? divide(sequence, part, splitsOf(part)) : part));
      parts.sort((a, b) => b.weight - a.weight);
    }
    team.map(dissectSubtrees, { hierarchy, sequence, roots: parts }, parts.length);
  } finally {
    team.forget(hierarchy);
  }
  return sequence;
}
