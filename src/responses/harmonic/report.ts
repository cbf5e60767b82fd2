/** The report on a harmonic response. */

import * as Plot from "@observablehq/plot";
import { draw, legend } from "../../output/html/draw.ts";
import { html, type Markup } from "../../output/html/markup.ts";
import { type Files, figure, notes, table } from "../../output/html/parts.ts";
import { recoveredSection } from "../../output/html/recovered.ts";
import { checkedPage, colourOf } from "../damped/report.ts";
import type { HarmonicResult } from "../damped/result.ts";
import { curvesOf, harmonicColumns, harmonicInWords, harmonicNotes } from "./tables.ts";

/** Up to this many frequencies, a Bode plot marks each. */
const MOST_MARKED = 60;

export function harmonicPage(result: HarmonicResult, files: Files): string {
  const curves = curvesOf(result);
  const order = [...result.hz.keys()].sort((a, b) => result.hz[a] - result.hz[b]);
  const styles = curves.map((_, k) => ({ stroke: colourOf(k), strokeWidth: 1.6 }));
  const bode = (description: string, y: Plot.ScaleOptions, key: "amplitudes" | "phases"): Markup => {
    const marks = curves.flatMap((curve, k) => {
      const points = order.map((at) => [result.hz[at], curve.amplitudes[at] ? curve[key][at] : Number.NaN]);
      return [
        Plot.line(points, styles[k]),
        Plot.dot(order.length <= MOST_MARKED ? points : [], { r: 2.5, fill: styles[k].stroke }),
      ];
    });
    return draw(description, { label: "Frequency, Hz", ticks: 12, nice: false }, y, marks, {
      width: 1060,
      height: key === "phases" ? 240 : 380,
      marginLeft: 56,
    });
  };
  const amplitude = bode(
    "The amplitude against the frequency",
    { type: "log", tickFormat: "~e", label: `Amplitude of the ${result.response}` },
    "amplitudes",
  );
  const phase = bode(
    "The phase against the frequency",
    { label: "Phase, °", domain: [-180, 180], ticks: [-180, -90, 0, 90, 180] },
    "phases",
  );
  const main = [
    html`<section>${figure("bode-plot", "Bode plot", html`${amplitude}${phase}${legend(curves.map(({ name }, k) => [name, styles[k]]))}`)}</section>`,
    html`<section><h2>Response</h2>${table("responses", "Table of responses", harmonicColumns(result))}${notes(harmonicNotes(result))}</section>`,
    recoveredSection(result.recovered),
  ];
  return checkedPage(result, "Harmonic response", harmonicInWords(result), files, main);
}
