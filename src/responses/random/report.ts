/** The report on a random vibration. */

import type { Column } from "../../output/columns.ts";
import { html } from "../../output/html/markup.ts";
import { type Files, table } from "../../output/html/parts.ts";
import { recoveredSection } from "../../output/html/recovered.ts";
import { curvesFigure, superposedPage } from "../superposition/page.ts";
import { placeName } from "../superposition/present.ts";
import type { RandomResult } from "./random.ts";

export function randomPage(result: RandomResult, rms: readonly Column[], files: Files): string {
  const { hz, responses, response } = result;
  const curves = responses.map((own) => ({ name: placeName(own), size: own.rms, values: own.density }));
  const x = { type: "log", label: "Frequency, Hz", tickFormat: "~g" } as const;
  const y = { type: "log", label: `The ${response} squared, per Hz`, tickFormat: "~e" } as const;
  const main = [
    responses.length > 0 && [
      curvesFigure("density", "Power spectral density", hz, curves, x, y),
      html`<section><h2>Response</h2>${table("rms", "Table of rms values", rms)}</section>`,
    ],
    recoveredSection(result.recovered),
  ];
  return superposedPage(result, "Random vibration", files, main);
}
