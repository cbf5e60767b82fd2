import type { Dofs } from "../../formats/content/dofs.ts";
import type { Ground } from "../../modes/ground.ts";
import type { StoredShapes } from "../../modes/stored-shapes.ts";
import type { Setup } from "../../run/prepare.ts";
import type { Solution } from "../results.ts";

/** The modes of a solve or of a batch, with what they were solved from. */
export interface Modes {
  readonly solution: Solution;
  /** For each mode, whether its eigenvalue is taken as zero. A mark of `rigid` alone changes no response. */
  readonly atZero: readonly boolean[];
  readonly shapes: StoredShapes;
  readonly setup: Setup;
  readonly dofs: Dofs;
  readonly ground: Ground;
  /** Whether some part is reduced to its interface and its modes. */
  readonly isReduced: boolean;
  readonly originShift: number;
  readonly centre: readonly number[];
}
