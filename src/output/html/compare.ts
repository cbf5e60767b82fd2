/** The report on two sets of shapes. */

import * as Plot from "@observablehq/plot";
import type { Comparison } from "../../analyses/compare/compare.ts";
import { counted } from "../../numbers.ts";
import { comparisonInWords, pairColumns, pairNotes } from "../compare.ts";
import { draw, INK, PROOF } from "./draw.ts";
import { html, type Markup } from "./markup.ts";
import { type Facts, figure, findings, notes, page, table } from "./parts.ts";

/** Up to this many modes a side, a cell has room for its value; and an axis has room for this many numbers. */
const MOST_WITH_VALUES = 16;
const MOST_TICKS = 25;

/** A fainter cell cannot be seen, and thousands of them would only make the file large. */
const LEAST_DRAWN = 0.01;

function heatMap({ mac, a, b }: Comparison): Markup {
  const cells = mac.flatMap((row, y) => row.flatMap((value, x) => (value >= LEAST_DRAWN ? [{ x, y, value }] : [])));
  const axis = (label: string, { modes }: Comparison["a"]): Plot.ScaleOptions => ({
    label,
    type: "band",
    nice: false,
    grid: false,
    padding: 0.04,
    domain: [...modes.keys()],
    ticks: [...modes.keys()].filter((at) => at % Math.ceil(modes.length / MOST_TICKS) === 0),
    tickFormat: (at: number) => String(modes[at].number),
  });
  const hasRoom = Math.max(a.modes.length, b.modes.length) <= MOST_WITH_VALUES;
  const marks = [
    Plot.cell(cells, { x: "x", y: "y", fill: "value" }),
    Plot.text(hasRoom ? cells : [], {
      x: "x",
      y: "y",
      text: ({ value }) => value.toFixed(2),
      fill: ({ value }) => (value > 0.5 ? "white" : INK),
    }),
  ];
  const more: Plot.PlotOptions = {
    width: 700,
    height: 620,
    marginLeft: 60,
    color: { type: "linear", domain: [0, 1], range: ["white", PROOF] },
  };
  return draw("The MAC of each mode of A with each mode of B", axis("Mode of B", b), axis("Mode of A", a), marks, more);
}

export function comparisonPage(result: Comparison): string {
  const sets = (["a", "b"] as const).map(
    (side) => [side.toUpperCase(), `${result[side].name}, ${counted(result[side].modes.length, "mode")}`] as const,
  );
  const main = [
    findings("warnings", "Warnings", result.warnings),
    html`<section>${figure("mac-plot", "Modal assurance criterion", heatMap(result))}${notes(["White is 0, for shapes with nothing in common, and full blue is 1, for equal shapes."])}</section>`,
    html`<section><h2>Best pairs</h2>${table("pairs", "Table of pairs", pairColumns(result))}${notes(pairNotes(result))}</section>`,
  ];
  const subject: Facts = [...sets, ["Compared", comparisonInWords(result)]];
  return page("Comparison of mode shapes", result.a.name, subject, main);
}
