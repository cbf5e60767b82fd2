/** The responses by the names of their commands. Each is loaded only when it is asked for. */

import type { AnyResponse } from "./response.ts";

export const RESPONSES: Readonly<Record<string, () => Promise<{ response: AnyResponse }>>> = {
  spectrum: () => import("./spectrum/response.ts"),
  damped: () => import("./damped/response.ts"),
  harmonic: () => import("./harmonic/response.ts"),
  transient: () => import("./transient/response.ts"),
  random: () => import("./random/response.ts"),
  reduce: () => import("./reduce/response.ts"),
};
