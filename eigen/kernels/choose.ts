/** Finds the builds of the kernels that this machine can run. */

import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Kernels } from "./kernels.ts";
import { typescriptKernels } from "./typescript/index.ts";

/** The folder of package.json, whether this file runs from the source or from dist/. */
export function packageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

let loaded: Kernels[] | undefined;

/** The native builds that this processor runs, fastest first; none if the addon was not compiled. */
export function nativeKernels(): Kernels[] {
  if (!loaded) {
    try {
      const loadAddon: (root: string) => Record<string, Kernels> = createRequire(import.meta.url)("node-gyp-build");
      loaded = Object.values(loadAddon(packageRoot()));
    } catch {
      loaded = [];
    }
  }
  return loaded;
}

/** For loops whose results are the same in every build, so that no option need choose. */
export const fastestKernels = (): Kernels => nativeKernels().at(0) ?? typescriptKernels;

export function kernelsNamed(name: string): Kernels {
  const kernels = name === typescriptKernels.name ? typescriptKernels : nativeKernels().find((k) => k.name === name);
  if (!kernels) throw new Error(`the ${name} kernels cannot run here`);
  return kernels;
}
