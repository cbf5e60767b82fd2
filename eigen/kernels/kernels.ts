/**
 * The hot loops behind one interface; layout.ts defines tiles, panels and blocks. An argument named `…At` is an offset
 * into the array before it. The TypeScript version is the definition, and the C versions are tested against it.
 */
/** A graph's `start`, `index` and `weight`, and then the fields of a Bisection. */
export type SeparatorKernel = (
  start: Int32Array,
  index: Int32Array,
  weight: Int32Array,
  vertices: Int32Array,
  side: Uint8Array,
  weights: Int32Array,
) => number;

export interface Kernels {
  /** "avx512", "avx2", "portable" or "js". */
  readonly name: string;

  /** A = L D Lᵀ without pivoting, for a width × width block of a tile. `largest[k]` becomes max |L(:, k)|. */
  factorDiagonal(
    a: Float64Array,
    aAt: number,
    ld: number,
    width: number,
    l: Float64Array,
    triangleAt: number,
    d: Float64Array,
    dAt: number,
    largest: Float64Array,
    largestAt: number,
  ): void;

  /** strips = A L⁻ᵀ D⁻¹ for rows of a tile, of which the first `skip` count as zero. `largest` is as above. */
  solveRows(
    a: Float64Array,
    aAt: number,
    ld: number,
    skip: number,
    rows: number,
    width: number,
    l: Float64Array,
    triangleAt: number,
    stripsAt: number,
    d: Float64Array,
    dAt: number,
    largest: Float64Array,
    largestAt: number,
  ): void;

  /**
   * C(i, lead + j) −= R(i, :) D S(j, :)ᵀ for j < columns, with R and S strips of one panel. C's first row is row
   * `firstRow` of its tile, and entries above the diagonal may be left out. With `overwrite`, C counts as zero.
   */
  updateTile(
    c: Float64Array,
    cAt: number,
    ld: number,
    rows: number,
    firstRow: number,
    l: Float64Array,
    rowStripsAt: number,
    columnStripsAt: number,
    lead: number,
    columns: number,
    width: number,
    d: Float64Array,
    dAt: number,
    overwrite: boolean,
  ): void;

  /** target(map[i] − first, map[j] − first) += source(i, j) for j ≤ i < rows and j < columns. */
  extendAdd(
    target: Float64Array,
    targetAt: number,
    ld: number,
    first: number,
    source: Float64Array,
    sourceAt: number,
    sourceLd: number,
    map: Int32Array,
    mapAt: number,
    rows: number,
    columns: number,
  ): void;

  /**
   * target(i, j) += weight · (S A S)(vᵢ, vⱼ) for j ≤ i < rows and j < columns, with v the `variables`, A a matrix by
   * rows and S = diag(scale). Rows from `gapAt` on lie `gap` rows lower. `rowOf` has −1 per variable, before and after.
   */
  addEntries(
    target: Float64Array,
    targetAt: number,
    ld: number,
    columns: number,
    variables: Int32Array,
    variablesAt: number,
    rows: number,
    gapAt: number,
    gap: number,
    start: Int32Array,
    index: Int32Array,
    values: Float64Array,
    weight: number,
    scale: Float64Array,
    rowOf: Int32Array,
  ): void;

  /**
   * Assembles and eliminates the listed fronts in turn, and returns how many it has done. It stops before the front
   * `stop`, and before one that has more than TILE pivots, an unstable pivot, or a panel that `panels` cannot take. `d`
   * and `panels` are filled from their start. Each of up to four terms is a matrix by rows and its weight.
   * Only native builds have it: its definition is `eliminateFront`, which takes the other fronts.
   */
  eliminateSmallFronts?(
    fronts: Int32Array,
    stop: number,
    pivots: Int32Array,
    rowStart: Int32Array,
    rows: Int32Array,
    inParent: Int32Array,
    firstChild: Int32Array,
    nextSibling: Int32Array,
    contributionAt: Float64Array,
    workAt: Float64Array,
    handedUp: Uint8Array,
    slotAt: number,
    arena: Float64Array,
    scale: Float64Array,
    rowOf: Int32Array,
    d: Float64Array,
    keepsPanels: boolean,
    panels: Float64Array,
    leastPivot: number,
    mostGrowth: number,
    ...terms: (Int32Array | Float64Array | number)[]
  ): number;

  /** x ← L⁻¹ x through consecutive panel records; `rows` holds their lists of rows of the block x. */
  forward(
    values: Float64Array,
    valuesAt: number,
    records: Int32Array,
    recordsAt: number,
    panels: number,
    rows: Int32Array,
    x: Float64Array,
  ): void;

  /** x ← L⁻ᵀ x through the same records, last to first. */
  backward(
    values: Float64Array,
    valuesAt: number,
    records: Int32Array,
    recordsAt: number,
    panels: number,
    rows: Int32Array,
    x: Float64Array,
  ): void;

  /**
   * Rows `from` to `to` − 1 of y = A x, or of |A| |x|, for a matrix by rows and blocks x and y. Rows are done in order,
   * so where y lies within x, a row may read those before it: that is a triangular solve.
   */
  sparseMultiply(
    start: Int32Array,
    index: Int32Array,
    values: Float64Array,
    from: number,
    to: number,
    x: Float64Array,
    xAt: number,
    y: Float64Array,
    yAt: number,
    absolute: boolean,
  ): void;

  /** h_i = Vᵀ W_i for each input block i, one after the other, each (blocks · BLOCK) × BLOCK by rows. */
  gram(
    v: Float64Array,
    vAt: number,
    stride: number,
    blocks: number,
    w: Float64Array,
    wAt: number,
    wStride: number,
    inputs: number,
    rows: number,
    h: Float64Array,
    hAt: number,
  ): void;

  /** W_o = V h_o, or W_o −= V h_o, for each output block o; h_o is shaped like the result of `gram`. W may be V. */
  combine(
    v: Float64Array,
    vAt: number,
    stride: number,
    blocks: number,
    h: Float64Array,
    w: Float64Array,
    wAt: number,
    wStride: number,
    outputs: number,
    rows: number,
    subtract: boolean,
  ): void;

  /** Copies rows `from` to `to` − 1 between a block and BLOCK plain vectors. An empty vector is zero, and takes nothing. */
  interleave(
    block: Float64Array,
    blockAt: number,
    from: number,
    to: number,
    intoBlock: boolean,
    ...vectors: Float64Array[]
  ): void;

  /**
   * With r = kx − λ mx and d = kSize + level · mSize, the sums over rows `from` to `to` − 1 of r², kx², r² / d, kx² / d,
   * x² d, x² d² and x² kSize. Each is a row of `sums`, with one entry, as of λ and `levels`, per vector of the blocks.
   */
  sumResiduals(
    x: Float64Array,
    kx: Float64Array,
    mx: Float64Array,
    kSize: Float64Array,
    mSize: Float64Array,
    from: number,
    to: number,
    eigenvalues: Float64Array,
    levels: Float64Array,
    sums: Float64Array,
  ): void;

  /**
   * Adds ±u xᵢ xⱼ to one row of each set in `sums` for each entry aᵢⱼ in the rows `from` to `to` − 1, times `coupling` where i ≠ j. The
   * sign is that of aᵢⱼ times a sign that, like the row, is a hash of |aᵢⱼ| and of whether i = j. For each exponent of a
   * double, `units` has a size, the u of the entries below it, and the u of the rest.
   */
  sumByGroup(
    start: Int32Array,
    index: Int32Array,
    values: Float64Array,
    from: number,
    to: number,
    x: Float64Array,
    units: Float64Array,
    coupling: number,
    sums: Float64Array,
  ): void;

  /**
   * The eigenvalues, unsorted, of the n × n matrix whose upper triangle `a` holds by rows; `a` is destroyed.
   * Row i of z becomes the last `kept` entries of eigenvector i. False if `a` is not finite or QR fails to converge.
   */
  symmetricEigen(n: number, a: Float64Array, values: Float64Array, z: Float64Array, kept: number): boolean;

  /**
   * A −= u qᵀ + q uᵀ and then p += A v, as far as the rows `from` to `to` − 1 of A's upper triangle make them. u and v
   * are the rows `lastRow` and `nextRow` of `a`, which come before those. `size` is a multiple of BLOCK.
   */
  reflectRows(
    a: Float64Array,
    ld: number,
    size: number,
    from: number,
    to: number,
    lastRow: number,
    nextRow: number,
    q: Float64Array,
    p: Float64Array,
    pAt: number,
  ): void;

  /** Counts the nonzero entries on each row's diagonal. Returns 1 if any lies below it, plus 2 if any lies above. */
  surveyEntries(
    row: Int32Array,
    column: Int32Array,
    value: Float64Array,
    count: number,
    onDiagonal: Int32Array,
  ): number;

  /** Moves the entries above the diagonal to their mirror images. */
  foldEntries(row: Int32Array, column: Int32Array, count: number): void;

  /** Counts, for each run, the entries whose index is at least their run plus `offset`. True if the runs never fall. */
  countRuns(run: Int32Array, index: Int32Array, count: number, offset: number, counts: Int32Array): boolean;

  /** Copies the same entries, each to the `next` place of its run. */
  placeInRuns(
    run: Int32Array,
    index: Int32Array,
    values: Float64Array,
    count: number,
    offset: number,
    next: Int32Array,
    sortedIndex: Int32Array,
    sortedValues: Float64Array,
  ): void;

  /** The least rise from one index of a run to the next, or 1 if that is less: 0 shows a repeat, and below 0 disorder. */
  leastStep(start: Int32Array, index: Int32Array): number;

  /** Of a triangle: raises both ends' `coupling` to aᵢⱼ² inverseᵢ inverseⱼ, and above zero, for each nonzero off the diagonal. */
  raiseCouplings(
    start: Int32Array,
    index: Int32Array,
    values: Float64Array,
    inverse: Float64Array,
    coupling: Float64Array,
  ): void;

  /** Counts the nonzeros of a lower triangle's columns `from` to `to` − 1 in both their rows, and returns the sum. */
  countRowEntries(
    start: Int32Array,
    index: Int32Array,
    values: Float64Array,
    from: number,
    to: number,
    counts: Int32Array,
  ): number;

  /** Writes those entries at the `next` places of both their rows, with the columns renumbered by `variableOf`. */
  placeRowEntries(
    start: Int32Array,
    index: Int32Array,
    values: Float64Array,
    from: number,
    to: number,
    variableOf: Int32Array,
    next: Int32Array,
    rowIndex: Int32Array,
    rowValues: Float64Array,
  ): void;

  /**
   * Reads lines of "row column value" from `bytes[span[0] … span[1])` into the arrays, from entry `at` to `limit` at most,
   * for as long as the lines are plain. Returns their number, and moves `span[0]` past them. `rules` are the delimiter,
   * the decimal mark, the base of the indices, and the least index, the rows and the columns once that is taken off;
   * and last the keys per node where an index is a node and a component, or else 0. The span is shared among `threads`, so
   * entries after those counted may be overwritten.
   * Only native builds have it: its definition is the reader that takes the other lines.
   */
  scanTriplets?(
    bytes: Uint8Array,
    span: Int32Array,
    rules: Int32Array,
    powerPairs: Float64Array,
    row: Int32Array,
    column: Int32Array,
    value: Float64Array,
    at: number,
    limit: number,
    threads: number,
  ): number;

  /**
   * These improve the separator of a part of a graph in place, and the second returns 1 if it has. Only native builds
   * have them: their definitions are in eigen/ordering/dissection.
   */
  refineByMoves?: SeparatorKernel;
  refineByFlow?: SeparatorKernel;

  /** Tells the system that these bytes of a file will soon be read. Only native builds can. */
  readAhead?(file: number, at: number, bytes: number): void;

  clear(array: Float64Array, at: number, length: number): void;

  /** Asks for large pages under a new array, and returns how many entries to skip to start on a cache line. */
  prepare(array: Float64Array): number;

  /** Gives an array's pages back to the system now, without waiting for a collection. Its content is lost. */
  release(array: Float64Array): void;

  /** Lets any other thread that is ready have this core. False where that cannot be done. */
  giveWay(): boolean;
}
