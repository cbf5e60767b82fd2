/** What a command hands to its ending: the result, its lines for the terminal, and what goes into each file. */

import type { Warning } from "../errors.ts";
import type { Dofs } from "../formats/content/dofs.ts";
import type { Verdict } from "../run/verdict.ts";
import type { CsvTable } from "./files/csv.ts";
import type { Chunks } from "./files/write.ts";
import type { Geometry } from "./geometry.ts";

/** What the outputs need to know of the model, beside its solution. */
export interface Subject {
  /** The matrix files, as the user named them. */
  readonly files: { readonly stiffness: string; readonly mass?: string };
  /** Present where an output draws shapes and coordinates are known. */
  readonly geometry?: Geometry;
  readonly needsShapes: boolean;
  readonly dofs?: Dofs;
  /** The point that rotations turn about, for the report to state. */
  readonly centre?: readonly number[];
}

/** A command's output options by name. One whose path chooses its format lists the endings that it takes. */
export type FileOptions = Readonly<Record<string, { readonly help?: string; readonly endings?: readonly string[] }>>;

type FileContent = Chunks | CsvTable | undefined;

export interface Presentation {
  /** `--json` writes it as it is. */
  readonly result: { readonly warnings: readonly Warning[]; readonly verdict?: Verdict };
  /** The verdict follows them. */
  lines(): string[];
  /** By output option. Each is called only if its file is asked for, and loads what is heavy only then. */
  readonly files?: Readonly<Record<string, (path: string) => FileContent | Promise<FileContent>>>;
}
