// Makes the folders that every later release must open: `node test/batch/make-fixture.js`, after a build. Each has three
// parts, the second left to solve. Run it for a new version of the format, and never for a released one.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { FORMAT_VERSION } from "../../dist/src/batch/encoding.js";
import { writeMembrane } from "./membrane.js";

const MAIN = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));
const FIXTURE = fileURLToPath(new URL(`../fixtures/batch/version-${FORMAT_VERSION}`, import.meta.url));

const asModule = (source) => `data:text/javascript,${encodeURIComponent(source)}`;

/** The files record the host that made them, which has no place in the repository. */
const NO_HOST = asModule(`import os from "node:os"; import { syncBuiltinESMExports } from "node:module";
  os.hostname = () => "fixture"; syncBuiltinESMExports();`);

/** Only large models get estimated edges, and a fixture must be small. */
const LOWER_THE_LIMIT = asModule(`export async function load(url, context, next) {
  const loaded = await next(url, context);
  if (!url.includes("/dist/") || !loaded.source) return loaded;
  return { ...loaded, source: String(loaded.source).replace(/LEAST_FLOPS_TO_SPARE *= *\\w+/, "LEAST_FLOPS_TO_SPARE = 0") };
}`);
const AS_IF_LARGE = asModule(`import { register } from "node:module"; register(${JSON.stringify(LOWER_THE_LIMIT)});`);

const cwd = mkdtempSync(join(tmpdir(), "eigenband-"));
writeMembrane(cwd, 11, 13);

function makeFixture(folder, ...imports) {
  const node = [NO_HOST, ...imports].flatMap((module) => ["--import", module]);
  const batch = (...words) =>
    execFileSync(process.execPath, [...node, MAIN, "batch", ...words], { cwd, stdio: "inherit" });
  rmSync(folder, { recursive: true, force: true });
  batch(..."plan K.mtx M.mtx --dofs dofs.csv --lowest 9 --parts 3 --dir".split(" "), folder);
  for (const part of ["1", "3"]) batch("run", folder, "--part", part);
}

makeFixture(FIXTURE);
makeFixture(`${FIXTURE}-estimated`, AS_IF_LARGE);
rmSync(cwd, { recursive: true });
