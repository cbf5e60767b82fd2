/** The report on a time history. */

import type { Column } from "../../output/columns.ts";
import { html } from "../../output/html/markup.ts";
import { type Files, table } from "../../output/html/parts.ts";
import { recoveredSection } from "../../output/html/recovered.ts";
import { curvesFigure, superposedPage } from "../superposition/page.ts";
import { placeName } from "../superposition/present.ts";
import type { TransientResult } from "./transient.ts";

export function transientPage(result: TransientResult, peaks: readonly Column[], files: Files): string {
  const { time, responses, response, spectraHz, spectraDampingPercent } = result;
  const histories = responses.map((own) => ({ name: placeName(own), size: own.peak, values: own.values }));
  const spectra = responses.map((own, at) => ({ ...histories[at], values: own.spectrum ?? [] }));
  const main = [
    responses.length > 0 && [
      curvesFigure(
        "history",
        "Time history",
        time,
        histories,
        { label: "Time, s" },
        { label: `The ${response}`, tickFormat: "~g" },
      ),
      html`<section><h2>Peaks</h2>${table("peaks", "Table of peaks", peaks)}</section>`,
    ],
    spectraHz &&
      curvesFigure(
        "floor-spectra",
        `Floor spectra for ${spectraDampingPercent} % damping`,
        spectraHz,
        spectra,
        { type: "log", label: "Frequency, Hz", tickFormat: "~g" },
        { label: "Peak acceleration", zero: true },
      ),
    recoveredSection(result.recovered),
  ];
  return superposedPage(result, "Time history", files, main);
}
