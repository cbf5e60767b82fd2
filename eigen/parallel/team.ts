/**
 * A team is the threads that work on one job. Its leader runs the algorithm, and hands out loops as numbered tickets
 * that all members, itself included, draw in order. Which member draws a ticket varies, so no result may depend on it.
 */

import type { Kernels } from "../kernels/kernels.ts";

export interface Turn {
  readonly kernels: Kernels;
  /** Waits until the tickets `from` to `to` − 1 are done. They must come before this one. */
  after(from: number, to: number): void;
}

/** A function that another thread can find: `module` is the URL of the file that exports it under its own name. */
export interface Exported<Run> {
  readonly module: string;
  readonly name: string;
  readonly run: Run;
}

export type Task<Args, Result = void> = Exported<(args: Args, ticket: number, turn: Turn) => Result>;

/** What a leader runs, from start to end. `report` sends an event to whoever started the job. */
export type Job<Args, Result, Event = never> = Exported<
  (args: Args, team: Team, report: (event: Event) => void) => Result
>;

export interface Team {
  readonly size: number;
  readonly kernels: Kernels;
  /**
   * Runs tickets 0 to count − 1 and returns their results in order. Arguments and results travel by structured
   * clone: plain data only, and arrays that are large or written to must lie on shared memory.
   */
  map<Args extends object, Result>(task: Task<Args, Result>, args: Args, count: number): Result[];
  /**
   * Offers tickets that need not run at all to helpers that would otherwise wait, in place of any earlier offer.
   * They run beside whatever the leader does next. Returns the function that withdraws those not yet drawn.
   */
  whenIdle<Args extends object>(task: Task<Args>, args: Args, count: number): () => void;
  /** Sends `value` once, so that it costs nothing as a field of later arguments. It must not change afterwards. */
  keep(value: object): void;
  forget(value: object): void;
}

export function soloTeam(kernels: Kernels): Team {
  const turn: Turn = { kernels, after: () => {} };
  return {
    size: 1,
    kernels,
    map(task, args, count) {
      const results = [];
      for (let ticket = 0; ticket < count; ticket++) results.push(task.run(args, ticket, turn));
      return results;
    },
    whenIdle: () => () => {},
    keep: () => {},
    forget: () => {},
  };
}

/** Part `part` of `parts` nearly equal runs that cover 0 to length − 1. */
export function share(length: number, part: number, parts: number): [from: number, to: number] {
  return [Math.floor((length * part) / parts), Math.floor((length * (part + 1)) / parts)];
}
