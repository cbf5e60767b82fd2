/** The lowest frequencies about a state of the path: a modal solve of the tangent and the mass, with its checks. */

import type { SymmetricMatrix } from "../../../eigen/sparse/matrix.ts";
import { InputError, type Warning } from "../../errors.ts";
import { loadModel } from "../../model/load.ts";
import type { MatrixArrays } from "../../model/source.ts";
import { significant } from "../../numbers.ts";
import { valuesFor } from "../../run/option.ts";
import { RUN_OPTIONS } from "../../run/options.ts";
import { solveModes } from "../modal/solve.ts";
import { askOnce } from "../session.ts";
import type { PathChoices } from "./options.ts";

export class Frequencies {
  /** Of the first solve that failed. */
  readonly failures: Warning[] = [];
  private hasSolved = false;

  constructor(
    private readonly mass: MatrixArrays,
    private readonly choices: PathChoices,
  ) {}

  /** A fault in the first solve is the mass's, and is thrown. A later one must not lose the path. */
  async at(loadFactor: number, { size, start, index, values }: SymmetricMatrix): Promise<number[] | undefined> {
    const stiffness = { size, columnStart: start, rows: index, values };
    const options = { ...valuesFor(this.choices, RUN_OPTIONS), onProgress: undefined, shapes: false };
    try {
      const model = await loadModel({ stiffness, mass: this.mass, supports: "keep", digits: "exact" }, options);
      const { result } = await askOnce(
        (session) => solveModes(session, { lowest: this.choices.lowest }, options),
        model,
      );
      const { modes, verification } = result;
      this.hasSolved = true;
      if (verification.passed) return modes.slice(0, this.choices.lowest).map(({ frequencyHz }) => frequencyHz);
      this.fail(loadFactor, verification.failures[0].message);
    } catch (error) {
      if (!(error instanceof InputError && this.hasSolved)) throw error;
      this.fail(loadFactor, error.message);
    }
    return undefined;
  }

  private fail(loadFactor: number, cause: string): void {
    const message = `The frequencies at load factor ${significant(loadFactor, 7)} are left out: ${cause}`;
    if (this.failures.length === 0) this.failures.push({ code: "frequencies", message });
  }
}
