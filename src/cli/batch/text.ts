/** A batch folder's state, as `--json` writes it and as the terminal shows it. */

import { type Plan, rankBefore } from "../../analyses/modal/parts.ts";
import { type Batch, isDone, type Part, partRanges } from "../../batch/folder.ts";
import type { Warning } from "../../errors.ts";
import { toHertz } from "../../modes/hertz.ts";
import { bytes, counted, significant, whole } from "../../numbers.ts";
import { requestInWords } from "../../output/sentences.ts";
import { tableLines } from "../../output/terminal.ts";

/** A part takes the modes after `rank` up to `lastRank`. Where the plan could only estimate those, a finished part knows. */
function rangeOf(plan: Plan, found: Part): { shift: number; rank: number; lastRank: number; estimated: boolean } {
  const { from, edge, lastRank } = plan.parts[found.part];
  const estimated = Boolean(edge ?? plan.parts.at(found.part + 1)?.edge);
  const planned = { shift: (edge ?? from).shift, rank: rankBefore(plan, found.part), lastRank, estimated };
  if (!estimated || !isDone(found)) return planned;
  const counts = found.slices.flatMap(({ checkpoints }) => checkpoints);
  if (!counts.length) return { ...planned, lastRank: planned.rank, estimated: false };
  const reached = Math.min(counts[counts.length - 1].below, plan.parts[plan.parts.length - 1].lastRank);
  return { shift: counts[0].shift, rank: counts[0].below, lastRank: reached, estimated: false };
}

function describePart({ plan, memory }: Batch, found: Part) {
  const { shift, rank, lastRank, estimated } = rangeOf(plan, found);
  return {
    part: found.part + 1,
    state: found.state,
    fromHz: rank ? toHertz(shift) : 0,
    firstMode: rank + 1,
    modes: Math.max(0, lastRank - rank),
    estimated,
    memoryBytes: memory[found.part],
    host: isDone(found) ? found.account.host : found.state === "started" ? found.host : undefined,
    seconds: isDone(found) ? found.account.run.solveSeconds : undefined,
  };
}

export function statusOf(batch: Batch, parts: readonly Part[]) {
  const { fingerprint, equations, request, threads } = batch;
  const described = parts.map((part) => describePart(batch, part));
  return { format: "eigenband-batch-status", version: 1, fingerprint, equations, request, threads, parts: described };
}

/** The status may list fewer than the `planned` parts. */
export function statusText({ equations, request, parts }: ReturnType<typeof statusOf>, planned: number): string[] {
  const column = (title: string, cell: (part: (typeof parts)[number]) => string) => ({
    title,
    subtitle: "",
    cells: parts.map(cell),
  });
  const columns = [
    column("Part", ({ part }) => String(part)),
    column("From, Hz", ({ fromHz }) => significant(fromHz, 4)),
    column(
      "First mode",
      ({ firstMode, estimated }) => `${estimated && firstMode > 1 ? "about " : ""}${whole(firstMode)}`,
    ),
    column("Modes", ({ modes, estimated }) => `${estimated ? "about " : ""}${whole(modes)}`),
    column("Memory", ({ memoryBytes }) => bytes(memoryBytes)),
    column("State", ({ state }) => state),
    column("Seconds", ({ seconds }) => seconds?.toFixed(1) ?? ""),
    column("Host", ({ host }) => host?.replace(/[^\w.-]/g, "_") ?? ""),
  ];
  const done = parts.filter(({ state }) => state === "done").length;
  return [
    `${counted(equations, "equation")}; ${requestInWords(request)}`,
    "",
    ...tableLines(columns.filter(({ cells }) => cells.some(Boolean))),
    ...(parts.length === planned ? ["", `Done: ${whole(done)} of ${counted(planned, "part")}.`] : []),
  ];
}

const LACKS = {
  missing: "missing",
  started: "started but not finished",
  damaged: "damaged",
  foreign: "from another plan, or under a wrong name",
};

/** One sentence for each way in which parts are not done, each ending in `sequel`. */
export function lacksOf(parts: readonly Part[], sequel: string): Warning[] {
  return Object.entries(LACKS).flatMap(([state, words]) => {
    const lacking = parts.filter((part) => part.state === state).map(({ part }) => part);
    const [noun, verb] = lacking.length === 1 ? ["part", "is"] : ["parts", "are"];
    const message = `${noun} ${partRanges(lacking)} ${verb} ${words}; ${sequel}`;
    return lacking.length ? [{ code: `${state}-parts`, message }] : [];
  });
}
