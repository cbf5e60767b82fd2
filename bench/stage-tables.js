// Each stage's time, and in brackets the least that it could take: for whole runs, and for a batch's plan and part.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { Tally } from "../dist/eigen/pencil/tally.js";
import { examinePart, openBatch } from "../dist/src/batch/folder.js";
import { planInThisThread, timed } from "./engine.js";
import { argumentsOf, inTurn, JOBS, label, MAIN, medians, printTable, runCommand } from "./jobs.js";
import { withLimits } from "./limits.js";
import { machineRates, ratesInWords } from "./rates.js";

const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);

/** A column has its `title`, the `seconds` of its process, its `stages` and their `limits`, and the solver's counts. */
function printStages(title, columns) {
  const beside = (seconds, limit) => `${seconds?.toFixed(2) ?? ""}${seconds && limit ? ` (${limit.toFixed(2)})` : ""}`;
  const row = (name, cell) => [name, ...columns.map(cell)];
  const names = [...new Set(columns.flatMap(({ stages }) => Object.keys(stages)))];
  const rows = [
    ...names.map((name) => row(name, ({ stages, limits }) => beside(stages[name], limits[name]))),
    row("the rest", ({ seconds, stages }) => beside(seconds - sumOf(Object.values(stages)))),
    row("the process", ({ seconds, limits }) => beside(seconds, sumOf(Object.values(limits)))),
    row("factorizations, solves", ({ factorizations, solves }) => `${factorizations}, ${solves}`),
  ];
  printTable(title, ["Stage", ...columns.map((column) => column.title)], rows);
}

export async function profile() {
  const names = Object.keys(JOBS);
  const runs = await inTurn(
    names,
    async (name) => (await medians(() => runCommand("solve", name, JOBS[name].request)))[0],
  );
  const rates = await machineRates(availableParallelism());
  const columns = await inTurn([...names.entries()], ([at, name]) =>
    withLimits(rates, async (team, takeLimits) => {
      await planInThisThread(name, JOBS[name].request, team);
      const { run } = runs[at].result;
      const stages = { read: run.readSeconds, ...run.stageSeconds };
      return { ...run, title: label(name), seconds: runs[at].wall, stages, limits: takeLimits() };
    }),
  );
  printStages(`Seconds on all cores, which together reach ${ratesInWords(rates)}.`, columns);
}

/** The jobs of peers/margins. */
const BATCHES = { tower40: { lowest: 2000 }, plate80: { lowest: 4000 } };
const PARTS = 16;
const MIDDLE_PART = PARTS / 2;

const secondsOfBatch = (...line) =>
  timed(() => execFileSync(process.execPath, [MAIN, "batch", ...line.map(String)], { stdio: "ignore" }));

function columnOf(seconds, { run, spending }) {
  const tally = new Tally();
  for (const own of spending) tally.add(own);
  const stages = { ...(run.readSeconds && { read: run.readSeconds }), ...tally.seconds };
  return { seconds, stages, factorizations: tally.factorizations, solves: tally.solves };
}

async function timePlanAndPart(name) {
  const folder = mkdtempSync(join(tmpdir(), "eigenband-"));
  const plan = () => {
    rmSync(folder, { recursive: true });
    const how = ["--jobs", 1, "--parts", PARTS, "--no-shapes", "--dir", folder];
    return columnOf(secondsOfBatch("plan", ...argumentsOf(name, BATCHES[name]), ...how), openBatch(folder).account);
  };
  const part = () => {
    const seconds = secondsOfBatch("run", folder, "--part", MIDDLE_PART + 1);
    return columnOf(seconds, examinePart(openBatch(folder), MIDDLE_PART).account);
  };
  const columns = await medians(plan, part);
  rmSync(folder, { recursive: true });
  return columns;
}

export async function parts() {
  const names = Object.keys(BATCHES);
  const measured = await inTurn(names, timePlanAndPart);
  const rates = await machineRates(1);
  const columns = await inTurn([...names.entries()], ([at, name]) =>
    withLimits(rates, async (team, takeLimits) => {
      const { solvePart } = await planInThisThread(name, BATCHES[name], team, PARTS);
      const plan = { ...measured[at][0], title: `${label(name)}, plan`, limits: takeLimits() };
      await solvePart(MIDDLE_PART);
      return [plan, { ...measured[at][1], title: "part", limits: takeLimits() }];
    }),
  );
  printStages(`Seconds on one core, which reaches ${ratesInWords(rates)}.`, columns.flat());
}
