/**
 * Carries out the elimination of fronts, which comes as a series of steps with decisions between them. Fronts that do
 * not depend on each other advance together: the next step of each joins one loop, in which a ticket waits only for
 * the tiles of its own front. So one front's diagonal block is factorized while the others' tiles are updated.
 */

import type { Kernels } from "../kernels/kernels.ts";
import { soloTeam, type Task, type Team } from "../parallel/team.ts";
import { assembleSummedTile, type ContributionStep, finishContribution } from "./assemble.ts";
import type { StepTickets } from "./front.ts";
import { advancePanel, type PanelStep } from "./panel.ts";

type Step = (StepTickets & { readonly kind: "assembly" }) | PanelStep | ContributionStep;

export type Steps<Result> = Generator<Step, Result>;

function runTicket(kernels: Kernels, step: Step, ticket: number): void {
  if (step.kind === "assembly") assembleSummedTile(kernels, step.front, ticket);
  else if (step.kind === "panel") advancePanel(kernels, step, ticket);
  else finishContribution(kernels, step, ticket);
}

export function runAlone(kernels: Kernels, steps: Steps<void>): void {
  for (const step of steps)
    for (let ticket = 0; ticket < step.leading + step.following; ticket++) runTicket(kernels, step, ticket);
}

/** The leading tickets of all steps come first, so that a thread seldom waits while there is work. */
export const stepFronts: Task<{ steps: readonly Step[] }> = {
  module: import.meta.url,
  name: "stepFronts",
  run({ steps }, ticket, { kernels, after }) {
    let left = ticket;
    for (const step of steps) {
      if (left < step.leading) return runTicket(kernels, step, left);
      left -= step.leading;
    }
    let leadingAt = 0;
    for (const step of steps) {
      if (left < step.following) {
        after(leadingAt, leadingAt + step.leading);
        return runTicket(kernels, step, step.leading + left);
      }
      left -= step.following;
      leadingAt += step.leading;
    }
  },
};

/** Fronts with fewer rows in all are done sooner than another thread can be told of them. */
const LEAST_ROWS_TO_SHARE = 120;

export function runTogether(team: Team, fronts: readonly Steps<void>[]): void {
  for (;;) {
    const steps = fronts.flatMap((front) => front.next().value ?? []);
    if (!steps.length) return;
    const tickets = steps.reduce((sum, { leading, following }) => sum + leading + following, 0);
    const rows = steps.reduce((sum, { front }) => sum + front.height, 0);
    (rows < LEAST_ROWS_TO_SHARE ? soloTeam(team.kernels) : team).map(stepFronts, { steps }, tickets);
  }
}
