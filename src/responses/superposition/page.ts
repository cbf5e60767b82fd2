/** The page of a time history or a random vibration, and its curves. */

import * as Plot from "@observablehq/plot";
import { significant, whole } from "../../numbers.ts";
import { draw, legend } from "../../output/html/draw.ts";
import { type Content, html, type Markup } from "../../output/html/markup.ts";
import {
  type Facts,
  type Files,
  facts,
  figure,
  modelFact,
  page,
  runFacts,
  verdictSection,
} from "../../output/html/parts.ts";
import { colourOf } from "../damped/report.ts";
import { loadFacts } from "./present.ts";
import type { SuperposedResult } from "./superpose.ts";

export interface Curve {
  readonly name: string;
  readonly size: number;
  readonly values: readonly number[];
}

/** More curves than colours cannot be told apart, so the largest are drawn. */
const MOST_CURVES = 6;

/** About the plot's width in pixels. */
const STRIPS = 1000;

/** The positions of the least and the largest value in each strip, which draw the same line as all. */
function outline(values: readonly number[]): number[] {
  const width = Math.ceil(values.length / STRIPS);
  const kept = new Set<number>();
  for (let first = 0; first < values.length; first += width) {
    const strip = values.slice(first, first + width);
    const extremes = [Math.min, Math.max].map((pick) => first + strip.indexOf(strip.reduce((a, b) => pick(a, b))));
    for (const at of extremes.sort((a, b) => a - b)) kept.add(at);
  }
  return [...kept];
}

export function curvesFigure(
  id: string,
  title: string,
  along: readonly number[],
  all: readonly Curve[],
  x: Plot.ScaleOptions,
  y: Plot.ScaleOptions,
): Markup {
  const curves = all.toSorted((a, b) => b.size - a.size).slice(0, MOST_CURVES);
  const styles = curves.map((_, k) => ({ stroke: colourOf(k), strokeWidth: 1.3 }));
  const shown = (value: number): number => (y.type === "log" && value <= 0 ? Number.NaN : value);
  const marks = curves.map(({ values }, k) =>
    Plot.line(
      outline(values).map((at) => [along[at], shown(values[at])]),
      styles[k],
    ),
  );
  const plot = draw(title, { nice: false, ticks: 12, ...x }, y, marks, { width: 1060, height: 380, marginLeft: 64 });
  const heading = all.length > curves.length ? `${title}, the ${curves.length} largest` : title;
  return html`<section>${figure(id, heading, html`${plot}${legend(curves.map(({ name }, k) => [name, styles[k]]))}`)}</section>`;
}

export function superposedPage(result: SuperposedResult, title: string, files: Files, main: Content): string {
  const { count, highestHz, changePercent } = result.modesUsed;
  const figures: Facts = [
    ["Modes", whole(count)],
    ["Up to", `${significant(highestHz, 4)} Hz`],
    ["Change from half as many", `${significant(changePercent, 2)} %`],
  ];
  const details = html`<section><h2>Details</h2>${facts("details", runFacts(result.run))}</section>`;
  const sections = [verdictSection(result.verdict, figures, result.warnings), main, details];
  return page(title, files.stiffness, [loadFacts(result)[0], modelFact(result.equations, files)], sections);
}
