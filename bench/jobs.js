// The benchmark's models and requests, and the ways to run them.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export const MAIN = here("../dist/src/cli/main.js");

export const label = (name) => `\`${name}\``;

/** The requests of peers/race. */
export const JOBS = {
  cube16: { request: { lowest: 50 } },
  bracket40: { request: { lowest: 30 } },
  plate80: { request: { band: [0, 3100] } },
  tower40: { request: { band: [0, 8.25] } },
  slab333: { request: { lowest: 50 }, isLarge: true },
};

const lastLine = (command, args) => execFileSync(command, args, { encoding: "utf8" }).trim().split("\n").at(-1);

/** Makes the model once, under $MODELS or the temporary folder. */
export function folderOf(name) {
  return lastLine(here("peers/make-model"), [name, process.env.MODELS ?? join(tmpdir(), "eigenband-models")]);
}

export function filesOf(name) {
  const folder = folderOf(name);
  const at = (file) => join(folder, file);
  return existsSync(at("K.mtx"))
    ? { stiffness: at("K.mtx"), mass: at("M.mtx"), dofs: at("dofs.csv") }
    : { stiffness: at("K.npz"), mass: at("M.npz"), components: ["DX", "DY", "DZ"] };
}

export const cholmodStages = (name) => JSON.parse(lastLine(here("peers/cholmod-stages"), [folderOf(name)]));

/** In KiB. A child's `maxRSS` would not do: it starts at the size of this process. */
const REPORT_PEAK = `data:text/javascript,import { readFileSync, writeSync } from "node:fs"; process.on("exit", () => writeSync(3, /VmHWM:[^0-9]*([0-9]+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]));`;

export function argumentsOf(name, request) {
  const { stiffness, mass, ...labels } = filesOf(name);
  const asked = Object.entries({ ...labels, ...request }).flatMap(([flag, value]) => [`--${flag}`, value].flat());
  return [stiffness, mass, ...asked];
}

/** Runs the command as a process. `wall` is all of its time, and `seconds` all but the parsing of files. */
export const runCommand = (command, name, request, ...flags) =>
  runArguments(command, ...argumentsOf(name, request), ...flags);

/** The same for any command line. */
export async function runArguments(...line) {
  const args = [...line, "--quiet", "--json", "-"].map(String);
  const start = performance.now();
  const child = spawn(process.execPath, ["--import", REPORT_PEAK, MAIN, ...args], {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  const [[status], json, errors, peak] = await Promise.all([once(child, "close"), ...child.stdio.slice(1).map(text)]);
  const wall = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`eigenband ${args.join(" ")} ended with status ${status}: ${errors}`);
  const result = JSON.parse(json);
  return { result, wall, seconds: wall - result.run.readSeconds, mebibytes: Math.round(Number(peak) / 1024) };
}

/** `items.map(work)`, with one at work at a time. */
export async function inTurn(items, work) {
  const results = [];
  for (const item of items) results.push(await work(item));
  return results;
}

const ROUNDS = Number(process.env.ROUNDS ?? 3);

/** For each way to run, the middle one of ROUNDS runs. They take turns, so that a slow minute hits all alike. */
export async function medians(...runs) {
  const rounds = await inTurn(new Array(ROUNDS), () => inTurn(runs, (run) => run()));
  return runs.map((_, at) => rounds.map((round) => round[at]).sort((a, b) => a.seconds - b.seconds)[ROUNDS >> 1]);
}

export function printTable(title, heads, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log(
    [`\n${title}\n`, line(heads), line(heads.map((_, at) => (at ? "---:" : "---"))), ...rows.map(line)].join("\n"),
  );
}
