/** What each output of `damped` holds. */

import { npyChunks } from "../../output/files/npy.ts";
import type { Chunks } from "../../output/files/write.ts";
import type { Geometry } from "../../output/geometry.ts";
import type { Presentation, Subject } from "../../output/presentation.ts";
import { fieldsVtu, modeNames } from "../../output/vtu.ts";
import type { DampedSolution } from "./result.ts";
import { dampedCsv, dampedText } from "./tables.ts";

function dampedNpy({ result, shape }: DampedSolution): Chunks {
  const interleaved = (index: number): Float64Array => {
    const { real, imaginary } = shape(index);
    return new Float64Array(2 * real.length).map((_, at) => (at % 2 ? imaginary : real)[at >> 1]);
  };
  return npyChunks(result.equations, result.modes.length, interleaved, "c16");
}

function dampedVtu({ result: { modes, verification }, shape }: DampedSolution, geometry: Geometry): Chunks {
  const fields = modeNames(modes).flatMap((name, index) =>
    (["real", "imaginary"] as const).map((part) => ({ name: `${name}_${part}`, values: () => shape(index)[part] })),
  );
  const list = (key: "frequencyHz" | "dampedHz" | "dampingRatio"): Float64Array =>
    Float64Array.from(modes, (mode) => mode[key]);
  const lists = {
    mode: Int32Array.from(modes, (mode) => mode.number),
    frequency_hz: list("frequencyHz"),
    damped_hz: list("dampedHz"),
    damping_ratio: list("dampingRatio"),
  };
  return fieldsVtu(geometry, fields, lists, verification.passed);
}

export const presentDamped = (solution: DampedSolution, { files, geometry }: Subject): Presentation => ({
  result: solution.result,
  lines: () => dampedText(solution.result),
  files: {
    csv: () => dampedCsv(solution.result),
    vectors: () => dampedNpy(solution),
    vtu: () => geometry && dampedVtu(solution, geometry),
    report: async () => [(await import("./report.ts")).dampedPage(solution, files, geometry)],
  },
});
