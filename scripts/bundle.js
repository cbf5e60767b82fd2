// The steps after tsc: the report's script with three.js in it, and the command and the worker as few files.

import { readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { relative, sep } from "node:path";
import { build } from "esbuild";

await build({
  entryPoints: ["src/output/browser/main.ts", "src/output/browser/style.css"],
  outdir: "dist/browser",
  bundle: true,
  minify: true,
  target: "es2022",
});

/** Workers find a module by its `import.meta.url`, so that must go on naming the file that tsc wrote. */
const keepModuleUrls = {
  name: "keep-module-urls",
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, async ({ path }) => {
      // Every file of the bundle lies two folders below dist.
      const original = JSON.stringify(`../../${relative("dist", path).replaceAll(sep, "/")}`);
      const source = await readFile(path, "utf8");
      return { contents: source.replaceAll("import.meta.url", `new URL(${original}, import.meta.url).href`) };
    });
  },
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

await build({
  ...forNode,
  entryPoints: ["dist/src/cli/main.js"],
  outdir: "dist/src",
  entryNames: "cli/main",
  chunkNames: "cli-bundle/[name]-[hash]",
  splitting: true,
  // Node takes longer to load commander's files than all of ours, so they join the bundle, with a `require` of their own.
  packages: "bundle",
  external: Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies).filter(
    (name) => name !== "commander",
  ),
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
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
await build({
  ...forNode,
  stdin: { contents: worker.join("\n"), resolveDir: "dist" },
  outfile: "dist/eigen/parallel/worker.js",
});
