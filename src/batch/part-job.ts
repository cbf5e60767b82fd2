/** Solves one part into a draft. The leader writes each slice's shapes before it goes on, so they never pile up. */

import type { Job } from "../../eigen/parallel/team.ts";
import { type PartWork, solvePart } from "../analyses/modal/parts.ts";
import type { Warning } from "../errors.ts";
import type { JobEvent } from "../modes/solve-range.ts";
import { thisHost } from "./drafts.ts";
import type { PartSummary } from "./stored.ts";
import { writeArchive } from "./write-archive.ts";

export interface PartOrder extends PartWork {
  readonly fingerprint: string;
  readonly draft: string;
  readonly destination: string;
  readonly warnings: readonly Warning[];
}

export const storePartJob: Job<PartOrder, void, JobEvent> = {
  module: import.meta.url,
  name: "storePartJob",
  run: ({ fingerprint, draft, destination, warnings, ...work }, team, report) =>
    writeArchive(draft, destination, (put) => {
      const start = performance.now();
      const shapes: unknown[] = [];
      const { slices, total, origin, spending } = solvePart(work, team, report, (vectors) => shapes.push(put(vectors)));
      const solveSeconds = (performance.now() - start) / 1000;
      const run = { kernels: team.kernels.name, jobs: team.size, readSeconds: 0, solveSeconds };
      const summary: PartSummary = {
        fingerprint,
        part: work.part,
        slices,
        total,
        origin,
        factorOnDisk: work.arrangement.storage.kind === "disk",
        account: { host: thisHost(), run, spending: [spending], warnings },
      };
      return { summary: put(summary), shapes };
    }),
};
