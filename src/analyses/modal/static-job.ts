/** What a team does for the static solve of a modal basis. `shift` is the origin of its counts. */

import type { Job } from "../../../eigen/parallel/team.ts";
import { type ElasticLoads, elasticResponses } from "../../../eigen/response/elastic-response.ts";
import { type Work, withShiftedPencil } from "../../modes/solve-range.ts";

export const staticJob: Job<Work & ElasticLoads & { shift: number }, ReturnType<typeof elasticResponses>> = {
  module: import.meta.url,
  name: "staticJob",
  run: (work, team) =>
    withShiftedPencil(team, work, (shifted) => {
      shifted.inertiaAt(work.shift, true);
      return elasticResponses(shifted, work, work.arrangement.settings.tolerance);
    }),
};
