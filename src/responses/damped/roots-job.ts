/** What a team does for `damped`: the roots at each speed, on one basis. */

import { type AtSpeed, type Critical, criticalSpeeds, withBranches } from "../../../eigen/damped/campbell.ts";
import { RootFinder, type RootRequest } from "../../../eigen/damped/roots.ts";
import { seedBasis } from "../../../eigen/damped/seed.ts";
import type { Job } from "../../../eigen/parallel/team.ts";
import { type BasisWork, withBasis } from "./projection.ts";

export interface RootWork extends BasisWork {
  readonly request: RootRequest;
  /** About the size of the largest root. */
  readonly expected: number;
  /** In rad/s, ascending. Shapes are kept at the last. */
  readonly speeds: readonly number[];
  readonly shapes: boolean;
}

export interface Roots {
  readonly sweep: readonly AtSpeed[];
  readonly critical: readonly Critical[];
  readonly isSearchComplete: boolean;
}

export const rootsJob: Job<RootWork, ReturnType<typeof withBasis<Roots>>, number> = {
  module: import.meta.url,
  name: "rootsJob",
  run: (work, team, report) =>
    withBasis(team, work, (basis) => {
      const { speeds } = work;
      const fastest = speeds[speeds.length - 1];
      const finder = new RootFinder(basis, seedBasis(basis, work.modes, fastest), work.request);
      finder.search(work.expected, fastest);
      // The fastest speed needs the largest basis, which then serves the others.
      const roots = speeds.toReversed().map((speed, done) => {
        report(done);
        return finder.find(speed, work.shapes && speed === fastest);
      });
      const sweep = withBranches(speeds, roots.toReversed());
      const critical = criticalSpeeds(sweep, (speed) => finder.find(speed, false));
      finder.close();
      return { sweep, critical, isSearchComplete: finder.isSearchComplete };
    }),
};
