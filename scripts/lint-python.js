// Runs Ruff on the project's Python: the files named *.py, and the scripts whose first line calls for it.
// Its WebAssembly build needs no Python and comes with `npm ci`, but has no command of its own.

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import { PositionEncoding, Workspace } from "@astral-sh/ruff-wasm-nodejs";

/** Pyflakes, and pycodestyle's errors apart from those of layout. */
const RULES = ["F", "E4", "E7", "E9"];

const isPython = (path) => (extname(path) ? extname(path) === ".py" : /^#!.*python/.test(readFileSync(path, "utf8")));

const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
  encoding: "utf8",
});
const paths = listed.split("\0").filter((path) => existsSync(path) && isPython(path));
const ruff = new Workspace({ lint: { select: RULES } }, PositionEncoding.Utf16);
for (const path of paths)
  for (const { code, message, start_location: at } of ruff.check(readFileSync(path, "utf8"))) {
    console.error(`${path}:${at.row}:${at.column}: ${code} ${message}`);
    process.exitCode = 1;
  }
console.log(`Ruff checked ${paths.length} files.`);
