/** The factorization of K − σM on its own, in the calling thread, for callers of the library. */

import { blockLength, entryAt } from "../../eigen/blocks/columns.ts";
import { allocate, Workspace } from "../../eigen/memory/allocate.ts";
import { soloTeam } from "../../eigen/parallel/team.ts";
import { ShiftedPencil } from "../../eigen/pencil/shifted-pencil.ts";
import { InputError } from "../errors.ts";
import { nameEquation } from "../formats/content/dofs.ts";
import type { Diagnosis } from "../model/diagnose.ts";
import type { Model } from "../model/model.ts";
import type { RunOptions } from "../run/options.ts";
import type { AutoFixed } from "../run/result.ts";
import type { PreparedRun } from "../run/start.ts";
import type { Session } from "./session.ts";

export interface Factorization {
  /** The signs of the eigenvalues of K − σM, without the fixed equations. Empty rows count as zero. */
  readonly inertia: { readonly negative: number; readonly zero: number; readonly positive: number };
  /** With `autoFix`, the equations that it took out. They count as fixed. */
  readonly autoFixed?: AutoFixed;
  /** x with (K − σM) x = b, refined once; zero on fixed equations and empty rows. Throws if a pivot is zero. */
  solve(b: Float64Array): Float64Array;
}

function factorAt(
  { runner: { kernels }, setup, labels, autoFixed }: PreparedRun,
  shift: number,
  fixed: number,
): Factorization {
  const { equations, inputOf } = setup;
  const shifted = new ShiftedPencil(soloTeam(kernels), setup.problem, { kind: "memory" }, new Workspace(kernels, true));
  const { negative, zero, smallestAt } = shifted.inertiaAt(shift, true);
  const block = allocate(kernels, blockLength(inputOf.length));
  const singularAt = zero ? nameEquation(inputOf[smallestAt], labels.dofs) : undefined;
  shifted.refining = true;
  return {
    inertia: {
      negative,
      zero: zero + equations - fixed - inputOf.length,
      positive: inputOf.length - negative - zero,
    },
    autoFixed,
    solve(b) {
      if (b?.length !== equations)
        throw new InputError(
          "usage",
          `the right-hand side has ${b?.length} entries, and the model ${equations} equations`,
        );
      if (singularAt) throw new InputError("singular", `K − σM is singular: the pivot of ${singularAt} is zero`);
      for (let v = 0; v < inputOf.length; v++) block[entryAt(v, 0)] = b[inputOf[v]];
      shifted.solve(block, block, inputOf.length);
      const x = new Float64Array(equations);
      for (let v = 0; v < inputOf.length; v++) x[inputOf[v]] = block[entryAt(v, 0)];
      return x;
    },
  };
}

/** The result owns its factor, which the collector frees. The model may have any fault but a pivot of zero, and that only stops `solve`. */
export function factorizeModel(session: Session, shift: number, options: RunOptions = {}): Promise<Factorization> {
  let fixed = 0;
  const review = (_: Diagnosis, held: Model): void => {
    fixed = held.fixed.length;
  };
  return session.ask(options, { review }, async (prepared) => factorAt(prepared, shift, fixed));
}
