/** What each output of `harmonic` holds. */

import type { Chunks } from "../../output/files/write.ts";
import type { Geometry } from "../../output/geometry.ts";
import type { Presentation, Subject } from "../../output/presentation.ts";
import { recoveredCsv } from "../../output/recovered.ts";
import { fieldsVtu } from "../../output/vtu.ts";
import type { HarmonicSolution } from "../damped/result.ts";
import { harmonicCsv, harmonicText } from "./tables.ts";

function harmonicVtu({ result, shapes }: HarmonicSolution, geometry: Geometry): Chunks {
  // ParaView lists fields by name, so the numbers are padded to sort.
  const width = String(shapes.length).length;
  const fields = shapes.flatMap((shape, at) =>
    (["real", "imaginary"] as const).map((part) => ({
      name: `${result.response}_${String(at + 1).padStart(width, "0")}_${part}`,
      values: shape[part],
    })),
  );
  const lists = { frequency_hz: Float64Array.from(shapes, ({ hz }) => hz) };
  return fieldsVtu(geometry, fields, lists, result.verification.passed);
}

export const presentHarmonic = (solution: HarmonicSolution, { files, geometry }: Subject): Presentation => ({
  result: solution.result,
  lines: () => harmonicText(solution.result),
  files: {
    csv: () => harmonicCsv(solution.result),
    recovered: () => recoveredCsv(solution.result),
    vtu: () => geometry && harmonicVtu(solution, geometry),
    report: async () => [(await import("./report.ts")).harmonicPage(solution.result, files)],
  },
});
