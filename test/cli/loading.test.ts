// The command line loads only the command that is named.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { MAIN, ROOT, workFolder } from "./process.ts";

const { path, run } = workFolder();

test("solve loads nothing of another command", () => {
  const matrices = ["K.mtx", "M.mtx"].map((name) => join(ROOT, "examples/building", name));
  const env = { ...process.env, NODE_V8_COVERAGE: path };
  expect(
    spawnSync(process.execPath, [MAIN, "solve", ...matrices, "--lowest", "1", "--jobs", "1"], { env }).status,
  ).toBe(0);
  const ofMainThread = readdirSync(path).find((name) => name.endsWith("-0.json"));
  const loaded = JSON.parse(readFileSync(join(path, ofMainThread), "utf8"))
    .result.filter(({ url }) => url.includes("/dist/"))
    .map(({ url }) => readFileSync(fileURLToPath(url), "utf8"))
    .join("");
  const signs = [
    "Running sum",
    "--until-mass",
    "eurocode8",
    "speedUnit",
    "Largest front",
    "Sum of the reactions",
    "sbatch",
  ];
  expect(signs.filter((sign) => loaded.includes(sign))).toEqual(signs.slice(0, 2));
});

test("a worker loads no package before it is asked to", () => {
  const worker = readFileSync(join(ROOT, "dist/eigen/parallel/worker.js"), "utf8");
  expect(worker).toContain("planJob");
  expect(worker.match(/\bfrom\s*"[^"]+"\s*;|\bimport\s*"[^"]+"/g)).toBeNull();
});

test("the help lists every command", () => {
  const listed = [...run("--help").stdout.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
  expect(listed.join(" ")).toBe(
    "solve count buckle inspect spectrum damped harmonic transient random reduce compare static batch help",
  );
});
