/** Loads K and the second matrix of an eigenvalue problem, from files or arrays. */

import { InputError } from "../errors.ts";
import { fittedMass, unitMass } from "./matrices/diagonal-mass.ts";
import { exchangeWarnings } from "./matrices/exchanged.ts";
import { type LoadedSymmetric, matchMatrices } from "./matrices/match.ts";
import type { LoadedMatrix, Wanted } from "./matrices/read-matrices.ts";
import { formatNamed, matrixReading, type ReadOptions } from "./matrices/read-sources.ts";
import { isRoundoff, skewMatrix } from "./matrices/skew.ts";
import type { Model } from "./model.ts";
import type { ModelSource } from "./source.ts";
import { loadStructure } from "./structure.ts";

export type { ModelSource } from "./source.ts";

export interface LoadOptions extends ReadOptions {
  /** What the second matrix is, for messages and for finding it in a file of several. */
  readonly second?: "mass" | "geometric stiffness";
  /** Where there is no second matrix, take an empty one. */
  readonly massOptional?: boolean;
  /** Take an unsymmetric K, as its symmetric and its skew part. */
  readonly acceptsUnsymmetric?: boolean;
  /** With `acceptsUnsymmetric`: a general K that fills one triangle is not mirrored. */
  readonly asGiven?: boolean;
}

const symmetric = (loaded?: LoadedMatrix): LoadedSymmetric | undefined =>
  loaded?.kind === "symmetric" ? loaded : undefined;

function checkUnitMass({ mass }: ModelSource, second: LoadOptions["second"]): void {
  if (second !== "mass") throw new InputError("usage", `--unit-mass cannot stand in for the ${second}. Leave it out.`);
  if (mass !== undefined) throw new InputError("usage", "Both a mass matrix and --unit-mass are given. Give only one.");
}

export async function loadModel(source: ModelSource, options: LoadOptions = {}): Promise<Model> {
  const { second = "mass", massOptional = false, acceptsUnsymmetric: usesSkew = false } = options;
  const format = formatNamed(source.format);
  const mayBeCleared = source.supports !== "keep";
  if (source.unitMass) checkUnitMass(source, second);
  const alsoSecond: Wanted[] =
    source.mass === undefined && !source.unitMass ? [{ role: second, ifOffered: true, mayBeCleared }] : [];
  const asGiven = usesSkew && options.asGiven;
  const wanted: Wanted = { role: "stiffness", mayBeCleared, splitsSkew: true, usesSkew, asGiven };
  const stiffness = matrixReading(source.stiffness, format, [wanted, ...alsoSecond]);
  const secondFile =
    source.mass === undefined
      ? { run: async () => [] }
      : matrixReading(source.mass, format, [{ role: second, mayBeCleared }]);
  const fit = (first: LoadedMatrix, [other]: (LoadedMatrix | undefined)[], besideK?: LoadedMatrix) => {
    const k = symmetric(first);
    const given = symmetric(other ?? besideK);
    if (!k) throw new Error("an unsymmetric stiffness was not refused");
    const m = symmetric(source.unitMass ? unitMass(k) : given && second === "mass" ? fittedMass(k, given) : given);
    if (!m && !massOptional) {
      const cause = `There is no ${second} matrix beside ${k.name}`;
      const alone = second === "mass" ? " For the eigenvalues of K alone, give --unit-mass." : "";
      throw new InputError("no-second-matrix", `${cause}. Give it as a second file, or as FILE:NAME.${alone}`);
    }
    const pair = { ...matchMatrices(k, m), k, m, isMass: second === "mass" };
    if (k.skew && !usesSkew && !(pair.isMass && isRoundoff(k.skew.values, pair.stiffness, pair.mass)))
      throw new InputError("unsymmetric", k.skew.refusal);
    const exchanged = m && pair.isMass ? exchangeWarnings(pair, k.name, m.name) : [];
    return { pair, warnings: [...(m?.warnings ?? []), ...pair.warnings, ...exchanged] };
  };
  const { own, structure } = await loadStructure(source, { stiffness, own: secondFile, fit }, options);
  const { k, mass, stiffness: matrix, labels } = own.pair;
  const numbering = { ...k, matrix, size: matrix.size, labels };
  const skewStiffness = usesSkew && k.skew ? skewMatrix(k.skew.values, matrix) : undefined;
  return { stiffness: matrix, skewStiffness, mass, ...structure, numbering, autoFix: source.autoFix };
}
