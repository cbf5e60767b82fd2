#!/usr/bin/env node
/** The entry point of the `eigenband` command. From version 22.8 on, Node can keep the code that it has compiled. */

import module from "node:module";

(module as { enableCompileCache?: () => unknown }).enableCompileCache?.();
await import("./program.ts");
