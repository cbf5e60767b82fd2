/** The products aᴴ W b between the shapes of two lists, on the rows that they share. W is the mass, or the identity. */

import { type Blocks, blockOf, blocksFor, gram, multiply, pack, someOf } from "../../../eigen/blocks/blocks.ts";
import { entryAt, vectorsIn } from "../../../eigen/blocks/columns.ts";
import { zeroMatrix } from "../../../eigen/dense/matrix.ts";
import type { Team } from "../../../eigen/parallel/team.ts";
import type { RowMatrix } from "../../../eigen/sparse/matrix.ts";
import type { Shape } from "../../formats/content/shape-set.ts";

/** Shapes that are read when they are needed. */
export type Shapes = readonly (() => Shape)[];

export interface Product {
  readonly re: number;
  readonly im: number;
}

/** 256 MiB of the first list is held at a time, and the second is read once for each such part. */
const MOST_HELD = 2 ** 25;

export class Products {
  private readonly held: Blocks;
  private readonly passing: Blocks;

  /** `parts` is 2 where any shape is complex, and `most` the length of the longest list. */
  constructor(
    private readonly team: Team,
    private readonly rows: number,
    private readonly parts: number,
    most: number,
    private readonly weight?: RowMatrix,
  ) {
    this.held = zeroMatrix(team.kernels, rows, Math.min(most * parts, Math.ceil(MOST_HELD / rows)));
    this.passing = zeroMatrix(team.kernels, rows, vectorsIn(2));
  }

  between(left: Shapes, right: Shapes): Product[][] {
    const { team, rows, parts, weight } = this;
    const perBlock = vectorsIn(1) / parts;
    const products = left.map((): Product[] => []);
    for (let first = 0; first < left.length; first += this.held.count * perBlock) {
      const some = left.slice(first, first + this.held.count * perBlock);
      const held = someOf(this.held, 0, blocksFor(some.length * parts));
      for (let block = 0; block < held.count; block++)
        this.fill(someOf(held, block, 1), some.slice(block * perBlock, (block + 1) * perBlock));
      for (let next = 0; next < right.length; next += perBlock) {
        const others = right.slice(next, next + perBlock);
        this.fill(this.passing, others);
        if (weight) multiply(team, weight, blockOf(this.passing, 0), blockOf(this.passing, 1), rows);
        const g = gram(team, held, blockOf(this.passing, weight ? 1 : 0), rows);
        for (const i of some.keys()) {
          for (const j of others.keys()) {
            const real = entryAt(i * parts, j * parts);
            const imaginary = entryAt(i * parts + 1, j * parts);
            products[first + i].push(
              parts > 1 ? { re: g[real] + g[imaginary + 1], im: g[real + 1] - g[imaginary] } : { re: g[real], im: 0 },
            );
          }
        }
      }
    }
    return products;
  }

  private fill(block: Blocks, shapes: Shapes): void {
    const vectors = shapes.flatMap((read) => {
      const [real, imaginary] = read();
      return this.parts > 1 ? [real, imaginary] : [real];
    });
    pack(this.team, vectors, block, this.rows);
  }
}
