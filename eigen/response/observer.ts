/**
 * y = V X x, for many states x of poles.ts. X turns a state into modal coordinates, and the columns of V are each
 * coordinate's values of some quantities. The states are taken a chunk at a time, so that both are matrix products.
 */

import { type Blocks, blockOf, blocksFor, multiply, pack } from "../blocks/blocks.ts";
import { entryAt, product, zeroMatrix } from "../dense/matrix.ts";
import type { Kernels } from "../kernels/kernels.ts";
import { BLOCK } from "../kernels/layout.ts";
import { release } from "../memory/allocate.ts";
import { share, soloTeam, type Team } from "../parallel/team.ts";
import type { RowMatrix } from "../sparse/matrix.ts";
import type { Roots } from "./poles.ts";

export interface Observed {
  readonly roots: Roots;
  readonly coordinates: RowMatrix;
  /** The columns of V. */
  readonly vectors: readonly Float64Array[];
  /** By quantity: what it takes of each load directly, as an absolute acceleration takes the ground's. */
  readonly direct?: readonly (readonly number[])[];
}

/** The states in one product. It is even, so that a complex one stays together. */
const CHUNK = 16 * BLOCK;

/** Each tile of quantities finds the states for itself, which costs about as much as observing a hundred. */
const MOST_TILE_ROWS = 2048;

export const tilesFor = (team: Team, { vectors }: Observed): number =>
  Math.max(Math.min(team.size, vectors[0].length), Math.ceil(vectors[0].length / MOST_TILE_ROWS));

export class Observer<Label> {
  readonly first: number;
  readonly rows: number;
  private readonly team: Team;
  private readonly values: Blocks;
  private readonly states: Blocks;
  private readonly modal: Blocks;
  private readonly results: Blocks;
  private readonly labels: Label[] = [];

  /** `use` gets the tile's quantities for each state in turn, with the state's label. They are valid until it returns. */
  constructor(
    kernels: Kernels,
    private readonly observed: Observed & { readonly tiles: number },
    tile: number,
    private readonly use: (y: Float64Array, label: Label) => void,
  ) {
    const { vectors, coordinates, tiles } = observed;
    const [first, end] = share(vectors[0].length, tile, tiles);
    this.first = first;
    this.rows = end - first;
    this.team = soloTeam(kernels);
    this.values = zeroMatrix(kernels, this.rows, vectors.length);
    this.states = zeroMatrix(kernels, coordinates.columns, CHUNK);
    this.modal = zeroMatrix(kernels, blocksFor(vectors.length) * BLOCK, CHUNK);
    this.results = zeroMatrix(kernels, this.rows, CHUNK);
    pack(
      this.team,
      vectors.map((vector) => vector.subarray(first, end)),
      this.values,
      this.rows,
    );
  }

  add(state: Float64Array, label: Label): void {
    const { data } = this.states;
    for (let i = 0, at = entryAt(this.states, 0, this.labels.length); i < state.length; i++, at += BLOCK)
      data[at] = state[i];
    if (this.labels.push(label) === CHUNK) this.flush();
  }

  /** Observes the states that still wait, and frees the arrays. */
  close(): void {
    this.flush();
    release(this.team.kernels, this.values.data, this.states.data, this.modal.data, this.results.data);
  }

  private flush(): void {
    const { team, values, states, modal, results, rows } = this;
    const { coordinates } = this.observed;
    for (let block = 0; block < states.count; block++)
      multiply(team, coordinates, blockOf(states, block), blockOf(modal, block), coordinates.rows);
    product(team, { a: values, b: modal, c: results, rows });
    const y = new Float64Array(rows);
    const { data } = results;
    for (const [column, label] of this.labels.splice(0).entries()) {
      for (let row = 0, at = entryAt(results, 0, column); row < rows; row++, at += BLOCK) y[row] = data[at];
      this.use(y, label);
    }
  }
}
