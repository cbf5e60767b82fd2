import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { expect, test } from "vitest";

const filesOf = (folder) => readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".ts"));

const importsOf = (folder) =>
  filesOf(folder).flatMap((file) => {
    const text = readFileSync(join(folder, file), "utf8");
    return [...text.matchAll(/(?:from |import\()"(\.[^"]*)"/g)].map(([, path]) => ({
      file,
      to: resolve(folder, dirname(file), path),
    }));
  });

test("eigen/ imports nothing of the project outside itself", () => {
  const [files, imported] = [filesOf("eigen"), importsOf("eigen").map(({ to }) => to)];
  expect(imported.length).toBeGreaterThan(files.length);
  expect(imported.filter((path) => !path.startsWith(resolve("eigen") + sep))).toEqual([]);
});

const LAYERS = ["cli", "library", "batch", "output", "analyses", "modes", "run", "model", "formats"];

test("a folder of src/ imports only from those below it", () => {
  const layerOf = (path) => LAYERS.indexOf(relative("src", path).split(sep)[0]);
  const upward = LAYERS.flatMap((folder, layer) =>
    importsOf(join("src", folder)).filter(({ to }) => layerOf(to) >= 0 && layerOf(to) < layer),
  );
  const folders = readdirSync("src", { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect([folders.map(({ name }) => name).sort(), upward]).toEqual([LAYERS.toSorted(), []]);
});
