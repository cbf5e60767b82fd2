// Prints the table of responses in docs/speed.md: `node bench/response.js [ROW …]`, after a build and bench/peers/install.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { filesOf, folderOf, inTurn, medians, printTable, runCommand } from "./jobs.js";

const MODEL = "tower40";
const [DASHPOTS, COEFFICIENT] = [20, 2e7];
const STOREY = 3.5;

const equations = readFileSync(filesOf(MODEL).dofs, "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split(","));
const atCorner = (floor, component) =>
  1 +
  equations.findIndex(
    ([, name, x, y, z]) => name === component && Number(x) === 0 && Number(y) === 0 && Number(z) === floor * STOREY,
  );

/** Across every other storey of one corner column, in x and in y by turns. */
function writeDashpots(path) {
  const entries = Array.from({ length: DASHPOTS }, (_, at) => {
    const [lower, upper] = [1, 2].map((floor) => atCorner(2 * at + floor, at % 2 ? "DY" : "DX")).sort((a, b) => a - b);
    return [
      `${lower} ${lower} ${COEFFICIENT}`,
      `${upper} ${lower} ${-COEFFICIENT}`,
      `${upper} ${upper} ${COEFFICIENT}`,
    ];
  }).flat();
  const sizes = `${equations.length} ${equations.length} ${entries.length}`;
  writeFileSync(path, `%%MatrixMarket matrix coordinate real symmetric\n${sizes}\n${entries.join("\n")}\n`);
}

const folder = mkdtempSync(join(tmpdir(), "eigenband-"));
const dashpots = join(folder, "C.mtx");
writeDashpots(dashpots);

const row = (job, ours, beside, theirs) => [
  job,
  ours.seconds.toFixed(1),
  beside,
  theirs.seconds.toFixed(1),
  (ours.seconds / theirs.seconds).toFixed(2),
];
const solve = (request) => () => runCommand("solve", MODEL, request);

async function spectrum() {
  const request = { lowest: 450 };
  const ground = { eurocode8: ["ag=2", "ground=C", "type=1"], direction: ["DX", "DY", "DZ"] };
  const [ours, plain] = await medians(() => runCommand("spectrum", MODEL, { ...request, ...ground }), solve(request));
  return row("`spectrum`: 450 modes, three directions, CQC", ours, "`solve`", plain);
}

async function damped() {
  const [ours] = await medians(() => runCommand("damped", MODEL, { lowest: 50, "damping-matrix": dashpots }));
  const peer = JSON.parse(
    execFileSync(fileURLToPath(new URL("peers/pep", import.meta.url)), [folderOf(MODEL), dashpots, "50"]),
  );
  const errors = ours.result.modes.map(
    ({ root }, at) =>
      Math.hypot(root.real - peer.roots[at][0], root.imaginary - peer.roots[at][1]) / Math.hypot(...peer.roots[at]),
  );
  if (!(Math.max(...errors) < 1e-5)) throw new Error(`the roots differ by ${Math.max(...errors)}`);
  return row("`damped`: 50 roots", ours, "SLEPc's PEP", peer);
}

const harmonic = (top) => async () => {
  const where = `${equations[atCorner(2 * DASHPOTS, "DX") - 1][0]}:DX`;
  const hz = Array.from({ length: 500 }, (_, at) => (top * (at + 1)) / 500);
  const request = { force: `${where}=1e5`, hz, "damping-matrix": dashpots, rayleigh: [0.02, 0.001] };
  const [ours, plain] = await medians(() => runCommand("harmonic", MODEL, request), solve({ band: [0, top] }));
  return row(
    `\`harmonic\`: 500 frequencies up to ${top} Hz`,
    ours,
    `\`solve\`, ${plain.result.modes.length} modes`,
    plain,
  );
};

/** A hundred places all over the building. */
const places = equations
  .filter(([, name]) => name === "DX")
  .filter((_, at, { length }) => at % Math.floor(length / 100) === 1)
  .slice(0, 100)
  .map(([node]) => `${node}:DX`);

const superposed = (command, job, lines) => async () => {
  const table = join(folder, `${command}.csv`);
  writeFileSync(table, `${lines.join("\n")}\n`);
  const request = { lowest: 450, damping: 5, ground: `DX=${table}`, at: places };
  const [ours, plain] = await medians(() => runCommand(command, MODEL, request), solve({ lowest: 450 }));
  return row(`\`${command}\`: 450 modes, 100 responses, ${job}`, ours, "`solve`", plain);
};

const sweep = Array.from({ length: 6000 }, (_, at) => `${at / 200},${Math.sin((at / 200) ** 2 / 2)}`);

async function reduce() {
  const model = "bracket40";
  const rows = readFileSync(filesOf(model).dofs, "utf8").trim().split("\n").slice(1, 301);
  const nodes = [...new Set(rows.map((line) => line.split(",")[0]))].join();
  const [ours, plain] = await medians(
    () => runCommand("reduce", model, { interface: nodes, lowest: 30 }),
    () => runCommand("solve", model, { lowest: 30 }),
  );
  return row("`reduce` of `bracket40`: 300 equations, 30 modes", ours, "`solve`", plain);
}

const ROWS = {
  spectrum,
  damped,
  narrow: harmonic(2.5),
  wide: harmonic(8.25),
  transient: superposed("transient", "6,000 steps", sweep),
  random: superposed("random", "0.1 to 5 Hz", ["0.1,1", "5,1"]),
  reduce,
};
try {
  const rows = await inTurn(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ROWS), (name) =>
    ROWS[name](),
  );
  printTable(`Responses of ${MODEL}`, ["Job", "Seconds", "Beside", "Its seconds", "Time as a multiple"], rows);
} finally {
  rmSync(folder, { recursive: true });
}
