// Prints the tables of docs/speed.md: npm run bench [-- profile parts threads scale stages serial reading]. Run bench/peers/install first.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { kernels, measureSharing, measureStages, productRate } from "./engine.js";
import { cholmodStages, inTurn, JOBS, label, MAIN, medians, printTable, runCommand } from "./jobs.js";
import { parts, profile } from "./stage-tables.js";

const names = Object.keys(JOBS).filter((name) => !JOBS[name].isLarge);
const solve = (name, ...flags) => runCommand("solve", name, JOBS[name].request, ...flags);

async function stages() {
  const rows = [];
  for (const name of names) {
    const cold = (await runCommand("solve", name, { lowest: 1 }, "--jobs", 1)).result.run.stageSeconds;
    const [ours, theirs] = [await measureStages(name), cholmodStages(name)];
    const beside = (value, other, digits) => `${value.toFixed(digits)} (${other.toFixed(digits)})`;
    rows.push([
      label(name),
      (ours.entries / 1e6).toFixed(1),
      (ours.flops / 1e9).toFixed(1),
      beside(cold.order + cold.analyse, theirs.order, 2),
      beside(ours.factorize, theirs.factorize, 2),
      (ours.flops / ours.factorize / 1e9).toFixed(0),
      beside(1000 * ours.solve, 1000 * theirs.solve, 0),
    ]);
  }
  const heads = [
    "Job",
    "Entries, millions",
    "GFLOP",
    "Order and analyse, s",
    "Factorize, s",
    "GFLOP/s",
    "Solve 8 (1) vectors, ms",
  ];
  printTable(
    `One thread, with CHOLMOD in brackets. The matrix product runs at ${productRate().toFixed(0)} GFLOP/s.`,
    heads,
    rows,
  );
}

/** Two separate one-thread runs at once show what the machine's two cores can give at best. */
async function threads() {
  const rows = await inTurn(names, async (name) => {
    const alone = () => solve(name, "--jobs", 1);
    const [one, ...two] = await medians(
      alone,
      () => solve(name, "--jobs", 2, "--parallel", "solver"),
      () => solve(name, "--jobs", 2, "--parallel", "bands"),
      async () => {
        const [first, second] = await Promise.all([alone(), alone()]);
        return { seconds: (first.seconds + second.seconds) / 4 };
      },
    );
    return [label(name), one.seconds.toFixed(1), ...two.map(({ seconds }) => (one.seconds / seconds).toFixed(2))];
  });
  printTable("Two threads", ["Job", "One thread, s", "`solver`", "`bands`", "Two separate runs"], rows);
}

async function serial() {
  const threads = 16;
  const rows = await inTurn(names, async (name) => {
    const { serialShare, bound } = await measureSharing(name, JOBS[name].request, threads);
    const amdahl = 1 / (serialShare + (1 - serialShare) / threads);
    return [label(name), `${(100 * serialShare).toFixed(1)} %`, amdahl.toFixed(1), bound.toFixed(1)];
  });
  printTable(`One team of ${threads}, simulated`, ["Job", "Serial share", "Amdahl's bound", "With waiting"], rows);
}

/** Three runs of a quarter of a second would all fall into the same slow or fast spell of the machine. */
const SHORT_RUNS = 41;

async function smallModel() {
  const folder = mkdtempSync(join(tmpdir(), "eigenband-"));
  const rows = Array.from({ length: 100 }, (_, i) => i + 1);
  const write = (name, lines) =>
    writeFileSync(
      join(folder, name),
      `%%MatrixMarket matrix coordinate real symmetric\n100 100 ${lines.length}\n${lines.join("\n")}\n`,
    );
  write("K.mtx", rows.flatMap((i) => [`${i} ${i} 2`, `${i} ${i - 1} -1`]).toSpliced(1, 1));
  write(
    "M.mtx",
    rows.map((i) => `${i} ${i} 1`),
  );
  const command = [MAIN, "solve", "K.mtx", "M.mtx", "--lowest", "10"];
  const run = () => {
    const start = performance.now();
    if (spawnSync(process.execPath, command, { cwd: folder }).status !== 0) throw new Error("the small model failed");
    return (performance.now() - start) / 1000;
  };
  const seconds = Array.from({ length: SHORT_RUNS }, run).sort((a, b) => a - b)[SHORT_RUNS >> 1];
  rmSync(folder, { recursive: true });
  return ["100 equations, lowest 10, the whole process", seconds.toFixed(2), "", ""];
}

async function scale() {
  const row = async (name, lowest, ...flags) => {
    const { seconds, mebibytes, result } = await runCommand("solve", name, { lowest }, ...flags);
    const how = flags.length ? `, \`${flags.join(" ")}\`${result.run.factorOnDisk ? " (factor on disk)" : ""}` : "";
    return [
      `${label(name)}, lowest ${lowest}${how}`,
      seconds.toFixed(1),
      ((1000 * seconds) / lowest).toFixed(1),
      mebibytes,
    ];
  };
  const rows = [
    await smallModel(),
    await row("tower40", 450),
    await row("tower40", 4500),
    await row("slab333", 50, "--memory", "4G"),
    await row("slab666", 50),
  ];
  printTable("Scale", ["Run", "Seconds", "Per mode, ms", "MiB"], rows);
}

const reading = () => import("./read.js");

/** Those that solve in this process come late: a large process is slow to start another. */
const TABLES = { threads, scale, parts, profile, stages, serial, reading };
const asked = process.argv.length > 2 ? process.argv.splice(2) : Object.keys(TABLES);
if (!asked.every((name) => name in TABLES)) throw new Error(`the tables are ${Object.keys(TABLES).join(", ")}`);
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, ${kernels.name} kernels, Node ${process.version}`);
for (const name of asked) await TABLES[name]();
