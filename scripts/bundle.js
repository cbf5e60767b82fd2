// The steps after tsc: the report's script with three.js in it, and the command and the worker as few files.

import { readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join, relative, resolve, sep } from "node:path";
import { build } from "esbuild";

await build({
  entryPoints: ["src/output/browser/main.ts", "src/output/browser/style.css"],
  outdir: "dist/browser",
  bundle: true,
  minify: true,
  target: "es2022",
});

/** Workers find a module by its `import.meta.url`, so that must go on naming the file that tsc wrote. */
async function withModuleUrls(path) {
  // Every file of the bundle lies two folders below dist.
  const original = JSON.stringify(`../../${relative("dist", path).replaceAll(sep, "/")}`);
  return (await readFile(path, "utf8")).replaceAll("import.meta.url", `new URL(${original}, import.meta.url).href`);
}

const keepModuleUrls = {
  name: "keep-module-urls",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.js$/ }, async ({ path }) => ({ contents: await withModuleUrls(path) })),
};

// Node opens each module apart; joining the 130 that a solve needs takes a sixth off the whole run of a small model.
// `minifySyntax` writes constants into the loops that use them, where an import would be read anew at every use.
const forNode = {
  allowOverwrite: true,
  bundle: true,
  minifySyntax: true,
  format: "esm",
  platform: "node",
  packages: "external",
  plugins: [keepModuleUrls],
};

/** What `solve` loads for a pair of Matrix Market files, with all that these import at once. */
const SOLVE_MODULES = [
  "cli/solve.js",
  "model/load.js",
  "formats/matrix-market/matrix-market.js",
  "analyses/session.js",
  "analyses/modal/solve.js",
];

/**
 * The bundler makes a file for each set of entry points that share some code, which for `solve` gave ninety. Where every
 * module that is loaded on demand imports all of SOLVE_MODULES, those share one file.
 */
const joinSolveModules = {
  name: "join-solve-modules",
  setup(bundler) {
    const onDemand = new Set();
    for (const name of readdirSync("dist", { recursive: true }).filter((file) => file.endsWith(".js")))
      for (const [, path] of readFileSync(join("dist", name), "utf8").matchAll(/import\("(\.[^"]*)"\)/g))
        onDemand.add(resolve("dist", dirname(name), path));
    const imports = SOLVE_MODULES.map((path) => `import ${JSON.stringify(resolve("dist/src", path))};`);
    bundler.onLoad({ filter: /\.js$/ }, async ({ path }) =>
      onDemand.has(path) ? { contents: [await withModuleUrls(path), ...imports].join("\n") } : undefined,
    );
  },
};

/**
 * An `import` of one of Node's modules also loads all that it offers on demand, such as the streams of `fs`. Asking for
 * the module itself does not. Commander wants `child_process` only for subcommands in other files, of which we have none.
 */
const builtinsOnDemand = {
  name: "builtins-on-demand",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, importer }) => {
      const isUnused = path === "node:child_process" && importer.includes("commander");
      return { path: isUnused ? "none" : path, namespace: "builtin" };
    });
    bundler.onLoad({ filter: /./, namespace: "builtin" }, ({ path }) => ({
      contents: path === "none" ? "module.exports = {};" : `module.exports = process.getBuiltinModule("${path}");`,
    }));
  },
};

// Node takes longer to load the files of these packages than all of ours, so they join the bundle.
const BUNDLED = ["commander", "zod"];
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

await build({
  ...forNode,
  entryPoints: ["dist/src/cli/main.js"],
  outdir: "dist/src",
  entryNames: "cli/main",
  chunkNames: "cli-bundle/[name]-[hash]",
  splitting: true,
  packages: "bundle",
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  minifyWhitespace: true,
  lineLimit: 200,
  plugins: [builtinsOnDemand, joinSolveModules, keepModuleUrls],
});

/** The modules with the jobs and tasks of a modal run. A worker loads any other when it is asked for. */
const modalModules = ["eigen", "src/run", "src/modes", "src/analyses", "src/responses", "src/batch"]
  .flatMap((folder) =>
    readdirSync(`dist/${folder}`, { recursive: true }).map((name) => `${folder}/${name.replaceAll(sep, "/")}`),
  )
  .filter((path) => path.endsWith(".js") && !/^eigen\/(linear|null-space)\//.test(path))
  .filter((path) => readFileSync(`dist/${path}`, "utf8").includes("module: import.meta.url"));

const worker = [
  'import { bundledModules } from "./eigen/parallel/messages.js";',
  'export { default } from "./eigen/parallel/worker.js";',
  ...modalModules.flatMap((path, at) => [
    `import * as module${at} from "./${path}";`,
    `bundledModules.set(new URL("../../${path}", import.meta.url).href, module${at});`,
  ]),
];
/** Joined with the rest, a module that is loaded on demand would have its packages loaded by every worker. */
const leaveOnDemand = {
  name: "leave-on-demand",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
      const fromWorker = relative("dist/eigen/parallel", resolve(resolveDir, path)).replaceAll(sep, "/");
      return kind === "dynamic-import" ? { path: `./${fromWorker}`, external: true } : undefined;
    }),
};

await build({
  ...forNode,
  minifyWhitespace: true,
  lineLimit: 200,
  plugins: [builtinsOnDemand, leaveOnDemand, keepModuleUrls],
  stdin: { contents: worker.join("\n"), resolveDir: "dist" },
  outfile: "dist/eigen/parallel/worker.js",
});
