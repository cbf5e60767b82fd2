/** Packs the mode shapes for the page, within a size that can still be sent by mail. */

import type { BucklingMode, Mode, Solution } from "../../analyses/results.ts";
import type { Shape } from "../../formats/content/shape-set.ts";
import { significant, whole } from "../../numbers.ts";
import { type Drawing, type DrawnShape, FULL_SCALE } from "../browser/drawing.ts";
import type { ResultWithModes } from "../columns.ts";
import { bytesOf } from "../files/write.ts";
import type { Geometry } from "../geometry.ts";
import { skinOf } from "./skin.ts";
import { boundsOf, type Sketch, sketchOf } from "./thinning.ts";

export interface PackedShapes {
  readonly drawing: Drawing;
  readonly notes: readonly string[];
}

export interface DrawingBudget {
  /** Points times modes. */
  readonly displacements: number;
  /** Points are thinned to make room for more modes, but only within these bounds; beyond, modes are left out. */
  readonly leastPoints: number;
  readonly mostPoints: number;
}

/** Something to draw. A shape with an imaginary part moves with its phase. */
export interface Drawable {
  readonly number: number;
  readonly caption: string;
  readonly rigid: boolean;
  /** Where not all can be drawn, these go first. */
  readonly notable: boolean;
  shape(): Shape;
}

/** A displacement takes 8 bytes of the file and a point about 80, so this is 12 + 5 MB. The rest needs 1 to 3 MB. */
const MAIL_BUDGET: DrawingBudget = { displacements: 1_500_000, leastPoints: 6_000, mostPoints: 60_000 };

/** A mode with this share of the mass in some direction is notable. */
const NOTABLE_SHARE = 0.01;

/** Translations this small beside a mode's rotations, taken over the model's radius, are only the solver's noise. */
const NOISE = 1e-7;

const base64 = (array: ArrayBufferView): string => Buffer.from(bytesOf(array)).toString("base64");

function captionOf(mode: Mode | BucklingMode): string {
  if (!("frequencyHz" in mode)) return `Mode ${mode.number}, factor ${significant(mode.eigenvalue, 5)}`;
  return `Mode ${mode.number}, ${mode.rigid ? "rigid" : `${significant(mode.frequencyHz, 5)} Hz`}`;
}

export const drawableModes = (solution: Solution<ResultWithModes>): Drawable[] =>
  solution.result.modes.map((mode, index) => ({
    number: mode.number,
    caption: captionOf(mode),
    rigid: "rigid" in mode && mode.rigid,
    notable: "rigid" in mode && Object.values(mode.effectiveMassFraction).some((share) => share >= NOTABLE_SHARE),
    shape: () => [solution.shape(index)],
  }));

function toDraw(all: readonly Drawable[], most: number): Drawable[] {
  const chosen = new Set(all.toSorted((a, b) => Number(b.notable) - Number(a.notable)).slice(0, most));
  return all.filter((drawable) => chosen.has(drawable));
}

const pick = (triples: Float64Array, kept: readonly number[]): Float64Array =>
  new Float64Array(3 * kept.length).map((_, at) => triples[3 * kept[Math.floor(at / 3)] + (at % 3)]);

function quantize(parts: readonly Float64Array[], floor: number): Int16Array[] {
  let largest = 0;
  for (let at = 0; at < parts[0].length; at += 3)
    largest = Math.max(
      largest,
      Math.sqrt(parts.reduce((sum, field) => sum + field[at] ** 2 + field[at + 1] ** 2 + field[at + 2] ** 2, 0)),
    );
  return parts.map(
    (field) => new Int16Array(field.map((value) => (largest > floor ? Math.round((value / largest) * FULL_SCALE) : 0))),
  );
}

function notesOn({ drawnFrom, pointOf }: Geometry, { kept, visible }: Sketch, drawn: number, modes: number): string[] {
  const moving = new Set(pointOf);
  const notes = [
    drawnFrom === "couplings" && "No elements were given, so lines join the nodes that the stiffness matrix couples.",
    drawnFrom === "nodes" && "No elements were given, so the nodes are drawn as points.",
    kept.some((point) => !moving.has(point)) && "Nodes without equations, such as supports, are drawn at rest.",
    kept.length < visible &&
      `To keep this file small, the picture is thinned from ${whole(visible)} points to ${whole(kept.length)}.`,
    drawn < modes &&
      `There is room for ${whole(drawn)} of the ${whole(modes)} shapes: those with notable mass, then the lowest.`,
  ];
  return notes.filter((note) => note !== false);
}

/** `parts` is 2 where the shapes are complex. */
export function packShapes(
  modes: readonly Drawable[],
  geometry: Geometry,
  parts = 1,
  given = MAIL_BUDGET,
): PackedShapes {
  const budget = { ...given, displacements: given.displacements / parts };
  const most = Math.min(Math.max(budget.displacements / modes.length, budget.leastPoints), budget.mostPoints);
  const sketch = sketchOf(geometry.points, skinOf(geometry.elements), most);
  const { kept } = sketch;
  const { least, extent } = boundsOf(geometry.points, kept);
  const radius = Math.hypot(...extent) / 2 || 1;
  const points = pick(geometry.points, kept).map((x, at) => (x - least[at % 3] - extent[at % 3] / 2) / radius);
  const shapes = toDraw(modes, Math.floor(budget.displacements / kept.length)).map(
    ({ number, rigid, ...mode }): DrawnShape => {
      const shape = mode.shape().filter((part) => part !== undefined);
      const floor = NOISE * Math.max(...shape.map(geometry.largestRotation)) * radius;
      const [real, imaginary] = quantize(
        shape.map((part) => pick(geometry.displacements(part), kept)),
        floor,
      );
      const caption = mode.caption + (real.some(Boolean) || imaginary?.some(Boolean) ? "" : " (no point drawn moves)");
      return {
        number,
        caption,
        rigid,
        displacements: base64(real),
        ...(imaginary && { imaginary: base64(imaginary) }),
      };
    },
  );
  return {
    drawing: {
      points: base64(Float32Array.from(points)),
      triangles: base64(Uint32Array.from(sketch.triangles)),
      edges: base64(Uint32Array.from(sketch.edges)),
      beams: base64(Uint32Array.from(sketch.beams)),
      shapes,
    },
    notes: notesOn(geometry, sketch, shapes.length, modes.length),
  };
}
