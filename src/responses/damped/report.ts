/** The report on damped modes, and the page that a harmonic response shares with it. */

import * as Plot from "@observablehq/plot";
import { TURN } from "../../modes/hertz.ts";
import { significant, small, whole } from "../../numbers.ts";
import type { Geometry } from "../../output/geometry.ts";
import { COLOURS, draw, FAINT, INK, PROOF } from "../../output/html/draw.ts";
import { type Content, html, type Markup } from "../../output/html/markup.ts";
import {
  type Facts,
  type Files,
  facts,
  figure,
  modelFact,
  notes,
  page,
  runFacts,
  shapeSection,
  table,
  verdictSection,
} from "../../output/html/parts.ts";
import { type PackedShapes, packShapes } from "../../output/html/shapes.ts";
import { RADIANS_PER_SECOND } from "./damping.ts";
import type { Campbell, DampedResult, DampedSolution, HarmonicResult } from "./result.ts";
import { criticalColumns, dampedColumns, dampedNotes, dampedRequestInWords, speedUnitOf } from "./tables.ts";

export const colourOf = (index: number): string => COLOURS[index % COLOURS.length];

export function checkedPage(
  result: DampedResult | HarmonicResult,
  title: string,
  asked: string,
  files: Files,
  main: Content,
  shapes?: PackedShapes,
): string {
  const { maxResidual, undamped, basisVectors, residualLimit } = result.verification;
  const figures: Facts = [
    ["Worst residual", small(maxResidual)],
    ["Undamped modes", whole(undamped.modes)],
    ["Vectors in the basis", whole(basisVectors)],
  ];
  const details = html`<section><h2>Details</h2>${facts("details", [["Residual limit", residualLimit.toExponential()], ...runFacts(result.run)])}</section>`;
  const sections = [verdictSection(result.verdict, figures, result.warnings), main, details];
  return page(title, files.stiffness, [["Asked for", asked], modelFact(result.equations, files)], sections, shapes);
}

function dampingPlot({ modes }: DampedResult): Markup {
  const points = modes.filter((mode) => !mode.rigid).map((mode) => [mode.frequencyHz, 100 * mode.dampingRatio]);
  const marks = [Plot.ruleY([0], { stroke: FAINT }), Plot.dot(points, { r: 3.5, fill: PROOF })];
  return draw(
    "Damping against frequency",
    { label: "Frequency, Hz", zero: true },
    { label: "Damping, %", nice: true },
    marks,
  );
}

function campbellPlots(campbell: Campbell): Content {
  const { speeds, criticalSpeeds, speedUnit } = campbell;
  const points = speeds.flatMap(({ speed, modes }) =>
    modes.flatMap(({ branch, ...mode }) => (branch ? [{ ...mode, speed, branch }] : [])),
  );
  const x = { label: `Speed, ${speedUnitOf(campbell)}`, nice: false };
  const curves = (y: (point: (typeof points)[number]) => number): Plot.Markish[] => [
    Plot.line(points, { x: "speed", y, z: "branch", stroke: ({ branch }) => colourOf(branch - 1), strokeWidth: 1.8 }),
    Plot.text(points, Plot.selectLast({ x: "speed", y, z: "branch", text: "branch", dx: 4, textAnchor: "start" })),
  ];
  const synchronous = [speeds[0], speeds[speeds.length - 1]].map(({ speed }) => [
    speed,
    (speed * RADIANS_PER_SECOND[speedUnit]) / TURN,
  ]);
  const diagram = draw(
    "The damped frequencies against the speed",
    x,
    { label: "Damped frequency, Hz", zero: true, nice: true },
    [
      Plot.line(synchronous, { stroke: INK, strokeDasharray: "4 3" }),
      ...curves((point) => point.dampedHz),
      Plot.dot(criticalSpeeds, { x: "speed", y: "dampedHz", r: 4, stroke: INK, fill: "white" }),
    ],
  );
  const stability = draw("The damping against the speed", x, { label: "Damping, %", nice: true }, [
    Plot.ruleY([0], { stroke: FAINT }),
    ...curves((point) => 100 * point.dampingRatio),
  ]);
  return [
    html`<section class="plots">${figure("campbell-plot", "Campbell diagram", html`${diagram}${notes(["The dashed line is the speed itself, and the circles on it are the critical speeds."])}`)}${figure("damping-plot", "Damping of each branch", stability)}</section>`,
    criticalSpeeds.length > 0 &&
      html`<section><h2>Critical speeds</h2>${table("critical", "Table of critical speeds", criticalColumns(campbell))}</section>`,
  ];
}

export function dampedPage({ result, shape }: DampedSolution, files: Files, geometry?: Geometry): string {
  const { modes, campbell } = result;
  const drawables = modes.map(({ number, rigid, frequencyHz, dampingRatio }, index) => ({
    number,
    rigid,
    notable: false,
    caption: `Mode ${number}, ${rigid ? "rigid" : `${significant(frequencyHz, 5)} Hz, ${significant(100 * dampingRatio, 3)} %`}`,
    shape: () => {
      const { real, imaginary } = shape(index);
      return [real, imaginary] as const;
    },
  }));
  const shapes = geometry && modes.length ? packShapes(drawables, geometry, 2) : undefined;
  const isSweep = campbell && campbell.speeds.length > 1;
  const main = [
    isSweep && campbellPlots(campbell),
    modes.length > 0 && [
      html`<section><h2>Modes</h2>${table("modes", "Table of modes", dampedColumns(result), shapes)}${notes(dampedNotes(result))}</section>`,
      shapeSection(shapes),
      !isSweep &&
        html`<section class="plots">${figure("damping-plot", "Damping of each mode", dampingPlot(result))}</section>`,
    ],
  ];
  return checkedPage(result, "Damped modes", dampedRequestInWords(result), files, main, shapes);
}
