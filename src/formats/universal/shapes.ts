/**
 * Mode shapes in a Universal File: datasets 55 and 2414, real or complex. Each dataset lies between two lines that hold
 * −1, and starts with its number. Datasets of other kinds, and results other than modes at nodes, are passed over.
 */

import type { Warning } from "../../errors.ts";
import { DofsBuilder } from "../content/components.ts";
import type { ListedMode, Shape, ShapeSet } from "../content/shape-set.ts";
import type { Input } from "../scan/input.ts";
import { Lines } from "../scan/lines.ts";

/** Fields of fixed width may touch where the next is negative, and Fortran writes D for E. */
const NUMBER = /[-+]?(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d+)?/gi;

/** The codes of the analysis types, and of the data characteristics with 3 and 6 components. */
const NORMAL_MODE = 2;
const COMPLEX_MODES = [3, -3, 7];
const COMPONENTS: Readonly<Record<number, number>> = { 2: 3, 3: 6 };

/** Displacement, velocity and acceleration, and results that the file calls unknown or general. */
const MOTIONS = [0, 1, 8, 11, 12, 93, 94, 95, 96];
const ID_LINES = 5;

interface Stored extends ListedMode {
  readonly components: number;
  readonly parts: number;
  readonly nodes: number[];
  readonly values: number[];
}

class Records extends Lines {
  get isDelimiter(): boolean {
    return /^ {0,5}-1$/.test(this.text());
  }

  next(count = 1): void {
    for (let done = 0; done < count; done++)
      if (!this.nextLine()) throw this.cutShort("the file ends inside a dataset");
  }

  /** At least `count` numbers, from the next line on. */
  numbers(count: number): number[] {
    const found: number[] = [];
    while (found.length < count) {
      this.next();
      if (this.isDelimiter || this.text().replace(NUMBER, "").trim())
        throw this.malformed(`${count} numbers were expected`);
      for (const text of this.text().match(NUMBER) ?? []) found.push(Number(text.replace(/d/i, "e")));
    }
    return found;
  }
}

/** The records above the nodes. Undefined for a dataset that holds no mode. */
function readHeader(records: Records, dataset: number): Omit<Stored, "nodes" | "values"> | undefined {
  if (dataset === 2414) {
    records.next(2);
    if (records.numbers(1)[0] !== 1) return undefined;
  }
  records.next(ID_LINES);
  const [, analysis, characteristic, result, dataType] = records.numbers(6);
  const components = COMPONENTS[characteristic];
  const isComplexRoot = COMPLEX_MODES.includes(analysis);
  if (!components || !MOTIONS.includes(result) || !(analysis === NORMAL_MODE || isComplexRoot)) return undefined;
  const parts = dataType >= 5 ? 2 : 1;
  const hertzOf = (real: number, imaginary: number): number => Math.hypot(real, imaginary) / (2 * Math.PI);
  if (dataset === 55) {
    const [, reals, , number] = records.numbers(4);
    const [first, second] = records.numbers(reals);
    return { components, parts, number, frequencyHz: isComplexRoot ? hertzOf(first, second) : first };
  }
  const number = records.numbers(8)[5];
  records.next();
  const reals = records.numbers(12);
  return { components, parts, number, frequencyHz: isComplexRoot ? hertzOf(reals[6], reals[7]) : reals[1] };
}

/** Reads on to the line that ends the dataset. */
function readDataset(records: Records): Stored | undefined {
  const dataset = Number.parseInt(records.text(), 10);
  if (/^\s*\d+b/.test(records.text()))
    throw records.fault("unsupported", `dataset ${dataset} is binary`, "Export the mode shapes alone, or all as text");
  const header = dataset === 55 || dataset === 2414 ? readHeader(records, dataset) : undefined;
  const nodes: number[] = [];
  const values: number[] = [];
  for (records.next(); !records.isDelimiter; records.next()) {
    if (!header) continue;
    if (!/^\s*\d+$/.test(records.text())) throw records.malformed("the number of a node was expected");
    nodes.push(Number(records.text()));
    const count = header.components * header.parts;
    const own = records.numbers(count);
    if (own.length !== count) throw records.malformed(`${count} numbers were expected`);
    values.push(...own);
  }
  return header && { ...header, nodes, values };
}

/** Test software writes zeros for what no sensor measured. */
function measuredRows(modes: readonly Stored[]): Map<string, { node: number; component: number; row: number }> {
  const rows = new Map<string, { node: number; component: number; row: number }>();
  for (const { nodes, values, components, parts } of modes) {
    for (const [at, value] of values.entries()) {
      if (!value) continue;
      const node = nodes[Math.floor(at / parts / components)];
      const component = Math.floor(at / parts) % components;
      if (!rows.has(`${node} ${component}`)) rows.set(`${node} ${component}`, { node, component, row: rows.size });
    }
  }
  return rows;
}

export function readUniversalShapes(input: Input): ShapeSet {
  const records = new Records(input);
  const modes: Stored[] = [];
  const warnings: Warning[] = [];
  while (records.nextFilledLine()) {
    if (!records.isDelimiter) throw records.malformed("a line with -1 was expected, which starts a dataset");
    records.next();
    if (!warnings.length && /^\s*(18|2420)$/.test(records.text()))
      warnings.push(
        input.warning(
          "local-directions",
          "it defines coordinate systems, but its shapes are taken to be along the global axes",
        ),
      );
    const mode = readDataset(records);
    if (mode) modes.push(mode);
  }
  const rows = measuredRows(modes);
  if (!rows.size)
    throw input.fault("bad-shapes", "the file holds no mode shape", "Export the modes, as dataset 55 or 2414");
  const dofs = new DofsBuilder(input, rows.size);
  for (const { node, component } of rows.values()) dofs.add(`${node}`, component);
  const shape = (index: number): Shape => {
    const { nodes, values, components, parts } = modes[index];
    const [real, imaginary] = Array.from({ length: parts }, () => new Float64Array(rows.size));
    for (let at = 0; at < values.length; at += parts) {
      const place = rows.get(`${nodes[Math.floor(at / parts / components)]} ${(at / parts) % components}`);
      if (place) real[place.row] = values[at];
      if (place && imaginary) imaginary[place.row] = values[at + 1];
    }
    return [real, imaginary];
  };
  const listed = modes.map(({ number, frequencyHz }, at) => ({ number: number || at + 1, frequencyHz }));
  return {
    name: input.name,
    rows: rows.size,
    dofs: dofs.finish(),
    modes: listed,
    isComplex: modes.some(({ parts }) => parts > 1),
    shape,
    warnings,
  };
}
