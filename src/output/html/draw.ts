/** Plots are drawn here as SVG, so that they need no script to show or print. */

import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { DIRECTIONS, type Direction, TRANSLATIONS } from "../../formats/content/dofs.ts";
import { html, Markup } from "./markup.ts";

/** Okabe and Ito's colours, which colour-blind readers can tell apart. The first three are those of the axes. */
export const COLOURS = ["#d55e00", "#009e73", "#0072b2", "#cc79a7", "#e69f00", "#56b4e9"];
export const INK = "#1d2733";
export const FAINT = "#9aa5b1";
export const PROOF = "#0072b2";

export interface LineStyle {
  readonly stroke: string;
  readonly strokeWidth: number;
  readonly strokeDasharray?: string;
}

export function draw(
  description: string,
  x: Plot.ScaleOptions,
  y: Plot.ScaleOptions,
  marks: Plot.Markish[],
  more: Plot.PlotOptions = {},
): Markup {
  const svg = Plot.plot({
    document: parseHTML("<html></html>").document,
    ariaLabel: description,
    width: 520,
    height: 330,
    marginTop: 30,
    marginBottom: 42,
    marginLeft: 46,
    marginRight: 36,
    style: { fontSize: "12px", fontFamily: "inherit" },
    x: { labelAnchor: "center", labelArrow: "none", ticks: 7, nice: true, ...x },
    y: { grid: true, labelArrow: "none", ...y },
    marks: [Plot.frame({ anchor: "bottom", stroke: FAINT }), ...marks],
    ...more,
  });
  svg.setAttribute("role", "img");
  return new Markup(String(svg));
}

/** A rotation has its axis's colour, dashed. */
export function lineStyle(direction: Direction): LineStyle {
  const index = DIRECTIONS.indexOf(direction);
  const turns = index >= TRANSLATIONS;
  return { stroke: COLOURS[index % 3], strokeWidth: turns ? 1.2 : 2.2, strokeDasharray: turns ? "4 3" : "none" };
}

export function legend(keys: readonly (readonly [name: string, style: LineStyle])[]): Markup {
  const key = ([name, { stroke, strokeWidth, strokeDasharray = "none" }]: (typeof keys)[number]): Markup => {
    const line = html`<path d="M0 4h22" stroke="${stroke}" stroke-width="${strokeWidth}" stroke-dasharray="${strokeDasharray}"/>`;
    return html`<span><svg width="22" height="8" aria-hidden="true">${line}</svg> ${name}</span>`;
  };
  return html`<p class="legend">${keys.map(key)}</p>`;
}
