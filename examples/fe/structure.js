// Just enough of a finite element program to make the examples: nodes, supports, assembly and export. SI units.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const COMPONENTS = ["DX", "DY", "DZ", "DRX", "DRY", "DRZ"];

export const zeros = (size) => Array.from({ length: size }, () => new Array(size).fill(0));

/** Drops the last digits, which differ between processors, so that a script writes the same files everywhere. */
const rounded = (value) => Number(value.toPrecision(15));

export class Structure {
  #places = [];
  #nodeAt = new Map();
  #elements = [];
  #masters = [];

  /** `isHeld(place, component)` tells where the supports are. Held components get no equation. */
  constructor(isHeld = () => false) {
    this.isHeld = isHeld;
  }

  /**
   * Adds an element: its `places`, the `components` that it uses at each, dense `matrices` by name, and the Abaqus
   * `type` to draw it as, if any. Elements are joined wherever their places meet.
   */
  add({ places, ...element }) {
    this.#elements.push({ ...element, nodes: places.map((place) => this.#node(place)) });
  }

  /** Makes a rigid diaphragm with its master at `place`, of the nodes that `ties` picks: by default, all at that height. */
  diaphragm(place, ties = ([, , z]) => z === this.#places[this.#node(place)][2]) {
    this.#masters.push({ master: this.#node(place), ties });
  }

  /** Writes NAME.mtx for each of `names`, with dofs.csv and mesh.inp. Those in `skew` are skew-symmetric. */
  write(folder, names = ["K", "M"], skew = []) {
    const equations = this.#equations();
    const dofs = equations.map(({ node, component }) => [node + 1, component, ...this.#places[node]].join());
    const files = { "dofs.csv": ["node,component,x,y,z", ...dofs], "mesh.inp": this.#meshLines() };
    for (const name of names) files[`${name}.mtx`] = this.#matrixLines(name, equations, skew.includes(name));
    mkdirSync(folder, { recursive: true });
    for (const [name, lines] of Object.entries(files)) writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
  }

  #node(place) {
    const snapped = place.map((x) => Number(x.toFixed(9)));
    const key = snapped.join();
    if (!this.#nodeAt.has(key)) this.#nodeAt.set(key, this.#places.push(snapped) - 1);
    return this.#nodeAt.get(key);
  }

  /** Each unknown of an element as a sum of unknowns that are tied to no other: pairs of a label and a weight. */
  #unknownsOf({ nodes, components }) {
    return nodes.flatMap((node) => {
      const [x, y] = this.#places[node];
      const { master } = this.#masters.find((own) => own.master !== node && own.ties(this.#places[node])) ?? {};
      if (master === undefined) return components.map((name) => [[label(node, name), 1]]);
      const [x0, y0] = this.#places[master];
      const tied = { DX: { DX: 1, DRZ: y0 - y }, DY: { DY: 1, DRZ: x - x0 }, DRZ: { DRZ: 1 } };
      return components.map((name) =>
        Object.entries(tied[name] ?? { [name]: 1 }).map(([own, weight]) => [
          label(tied[name] ? master : node, own),
          weight,
        ]),
      );
    });
  }

  #equations() {
    const used = new Set(
      this.#elements.flatMap((element) =>
        this.#unknownsOf(element)
          .flat()
          .map(([key]) => key),
      ),
    );
    return this.#places.flatMap((place, node) =>
      COMPONENTS.filter((component) => used.has(label(node, component)) && !this.isHeld(place, component)).map(
        (component) => ({ node, component }),
      ),
    );
  }

  #matrixLines(name, equations, isSkew) {
    const equationOf = new Map(equations.map(({ node, component }, at) => [label(node, component), at]));
    const columns = equations.map(() => new Map());
    for (const element of this.#elements) {
      const unknowns = this.#unknownsOf(element);
      const terms = unknowns.flatMap((sum, own) => sum.map(([key, weight]) => [own, equationOf.get(key), weight]));
      for (const [i, row, left] of element.matrices[name] ? terms : []) {
        for (const [j, at, right] of terms) {
          const value = left * right * element.matrices[name][i][j];
          if (row >= at) columns[at].set(row, (columns[at].get(row) ?? 0) + value);
        }
      }
    }
    const entries = columns.flatMap((column, j) =>
      [...column]
        .filter(([, value]) => value !== 0)
        .sort(([a], [b]) => a - b)
        .map(([i, value]) => `${i + 1} ${j + 1} ${rounded(value)}`),
    );
    const sizes = `${equations.length} ${equations.length} ${entries.length}`;
    return [`%%MatrixMarket matrix coordinate real ${isSkew ? "skew-" : ""}symmetric`, sizes, ...entries];
  }

  #meshLines() {
    const lines = ["*NODE", ...this.#places.map((place, node) => [node + 1, ...place].join(", "))];
    let number = 0;
    for (const type of new Set(this.#elements.flatMap((element) => element.type ?? []))) {
      lines.push(`*ELEMENT, TYPE=${type}`);
      for (const { nodes } of this.#elements.filter((element) => element.type === type)) {
        const fields = [++number, ...nodes.map((node) => node + 1)];
        // A line of a deck holds 16 fields at most.
        lines.push(
          fields.length > 16 ? `${fields.splice(0, 16).join(", ")},\n${fields.join(", ")}` : fields.join(", "),
        );
      }
    }
    return lines;
  }
}

const label = (node, component) => `${node} ${component}`;
