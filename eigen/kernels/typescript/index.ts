import type { Kernels } from "../kernels.ts";
import { combine, gram, interleave, sparseMultiply, sumByGroup, sumResiduals } from "./blocks.ts";
import { reflectRows, symmetricEigen } from "./eigen.ts";
import * as entries from "./entries.ts";
import { addEntries, extendAdd, factorDiagonal, solveRows, updateTile } from "./fronts.ts";
import { backward, forward } from "./sweeps.ts";

export const typescriptKernels: Kernels = {
  name: "js",
  factorDiagonal,
  solveRows,
  updateTile,
  extendAdd,
  addEntries,
  forward,
  backward,
  sparseMultiply,
  gram,
  combine,
  interleave,
  sumResiduals,
  sumByGroup,
  symmetricEigen,
  reflectRows,
  ...entries,
  clear: (array, at, length) => void array.fill(0, at, at + length),
  // JavaScript can neither see an address nor return pages; the collector frees them in its own time.
  prepare: () => 0,
  release: () => {},
  giveWay: () => false,
};
