// Runs the tests near a change: near the files named, or else near those that differ from the last commit.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { testsNear } from "./near-tests.js";

/** A tenth of the random trials of a full run. */
const FEW_TRIALS = { PENCILS: "40", ROUNDED: "40", DAMPED: "4" };

const git = (...words) => execFileSync("git", words, { encoding: "utf8" }).split("\n").filter(Boolean);

const testsFor = (file) => (file.endsWith(".test.ts") ? [file].filter(existsSync) : testsNear(file));

const named = process.argv.slice(2);
const files = named.length
  ? named
  : [...git("diff", "--name-only", "HEAD"), ...git("ls-files", "--others", "--exclude-standard")];
const tests = [...new Set(files.flatMap(testsFor))];
if (tests.length) {
  const options = { stdio: "inherit", env: { ...FEW_TRIALS, ...process.env } };
  process.exitCode =
    spawnSync(process.execPath, ["node_modules/vitest/vitest.mjs", "run", ...tests], options).status ?? 1;
} else console.log("No source or test has changed. Name a file, or run `npm test`.");
