/** What each output of `spectrum` holds. */

import { equationCsv } from "../../output/equation-csv.ts";
import { npyVector } from "../../output/files/npy.ts";
import { presentModes } from "../../output/modes.ts";
import type { Presentation, Subject } from "../../output/presentation.ts";
import { fieldsVtu } from "../../output/vtu.ts";
import type { Curve } from "./codes.ts";
import { modalPart, type SpectrumSolution } from "./result.ts";
import { spectrumCsv, spectrumText, storeysCsv } from "./tables.ts";

export function presentSpectrum(solution: SpectrumSolution, curve: Curve, subject: Subject): Presentation {
  const { result, displacements, accelerations, shape } = solution;
  const { files, geometry, dofs } = subject;
  const fields = [
    { name: "displacement", values: () => displacements },
    { name: "acceleration", values: () => accelerations },
  ];
  const vtu = () => geometry && fieldsVtu(geometry, fields, {}, result.verification.passed);
  return {
    result,
    lines: () => spectrumText(result),
    files: {
      ...presentModes({ result: modalPart(result), shape }, subject).files,
      csv: () => spectrumCsv(result),
      storeys: () => storeysCsv(result),
      vtu,
      report: async () => [(await import("./report.ts")).spectrumPage(solution, curve, files, geometry)],
      out(path) {
        if (/\.npy$/i.test(path)) return npyVector(displacements);
        return /\.vtu$/i.test(path) ? vtu() : equationCsv(result.equations, dofs, fields);
      },
    },
  };
}
