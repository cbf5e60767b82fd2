/** What a response declares. Its command, its outputs, its library function and its session method follow from that. */

import type { Solution } from "../analyses/results.ts";
import type { Session } from "../analyses/session.ts";
import type { Batch } from "../batch/folder.ts";
import type { LoadOptions } from "../model/load.ts";
import type { FileOptions, Presentation, Subject } from "../output/presentation.ts";
import type { OptionTable } from "../run/option.ts";

export interface FromModes {
  /** What `solve` returned for the same model. Only the modes that it lacks are solved for. */
  readonly modes?: Solution;
}

export interface Answer<Value> {
  /** What the library returns. */
  readonly value: Value;
  present(subject: Subject): Promise<Presentation>;
}

/** A `Case` is the request once it is checked, with any small files that it names. */
export interface ModalResponse<Request, Options, Value, Case = Request> {
  readonly description: string;
  readonly examples: readonly string[];
  readonly requests: OptionTable;
  readonly options: OptionTable;
  /** The requests that choose the modes, which the plan of a batch has settled. */
  readonly planned?: OptionTable;
  readonly outputs: FileOptions;
  readonly reportDrawsShapes: boolean;
  /** From the command line's values for `requests`. */
  requestOf(flags: object): Request;
  /** Refuses what it can before the model is read. The options have passed their table, and the request has not. */
  check(request: Request, options: Options & FromModes): Case | Promise<Case>;
  /** How K and M are read. */
  loading?(options: Options): LoadOptions;
  /** The command line sets `shapes` where an output needs them. */
  solve(session: Session, given: Case, options: Options & { readonly shapes?: boolean }): Promise<Answer<Value>>;
  /** With it, the response takes `--from`. */
  solveBatch?(batch: Batch, given: Case, options: Options & { readonly shapes?: boolean }): Promise<Answer<Value>>;
}

export type AnyResponse = ModalResponse<unknown, object, unknown>;
