/** The Universal File format: nodes as dataset 2411, and a normal mode as dataset 55. Fields have fixed widths. */

const DELIMITER = "    -1\n";
const GLOBAL_SYSTEM = 0;
const COLOUR = 11;
const STRUCTURAL = 1;
const NORMAL_MODE = 2;
const DISPLACEMENT = 8;
const REAL = 2;
const LOAD_CASE = 1;

/** The data characteristics of three translations, and of those with three rotations. */
const CHARACTERISTIC = { 3: 2, 6: 3 };

/** An exponent has two digits. */
const SMALLEST = 1e-99;
const LARGEST = 9.9e99;

const integers = (...values: number[]): string => `${values.map((value) => String(value).padStart(10)).join("")}\n`;

function reals(values: ArrayLike<number>, width: number, decimals: number, letter: string): string {
  const field = (value: number): string => {
    if (Math.abs(value) > LARGEST) throw new RangeError(`${value} is too large for a Universal File`);
    const [digits, exponent] = (Math.abs(value) < SMALLEST ? 0 : value).toExponential(decimals).split("e");
    return `${digits}${letter}${exponent[0]}${exponent.slice(1).padStart(2, "0")}`.padStart(width);
  };
  return `${Array.from(values, field).join("")}\n`;
}

function* dataset(number: number, records: Iterable<string>): Generator<string> {
  yield `${DELIMITER}${String(number).padStart(6)}\n`;
  yield* records;
  yield DELIMITER;
}

/** Text for this many nodes is joined into one chunk. */
const NODES_PER_CHUNK = 4096;

function* byNode(nodes: readonly number[], record: (node: number, at: number) => string): Generator<string> {
  for (let first = 0; first < nodes.length; first += NODES_PER_CHUNK)
    yield nodes
      .slice(first, first + NODES_PER_CHUNK)
      .map((node, at) => record(node, first + at))
      .join("");
}

/** `points` has x, y and z of each node. */
export function nodesDataset(nodes: readonly number[], points: ArrayLike<number>[]): Generator<string> {
  const record = (node: number, at: number): string =>
    integers(node, GLOBAL_SYSTEM, GLOBAL_SYSTEM, COLOUR) + reals(points[at], 25, 16, "D");
  return dataset(2411, byNode(nodes, record));
}

export interface NormalMode {
  readonly title: string;
  readonly number: number;
  readonly frequencyHz: number;
  readonly modalMass: number;
  readonly components: 3 | 6;
  /** That many for each node. */
  readonly values: Float64Array;
}

export function modeDataset(
  nodes: readonly number[],
  { title, number, frequencyHz, modalMass, components, values }: NormalMode,
): Generator<string> {
  function* records(): Generator<string> {
    yield `${title}\n${"NONE\n".repeat(4)}`;
    yield integers(STRUCTURAL, NORMAL_MODE, CHARACTERISTIC[components], DISPLACEMENT, REAL, components);
    // Two integers and four reals follow. The last two are damping ratios.
    yield integers(2, 4, LOAD_CASE, number) + reals([frequencyHz, modalMass, 0, 0], 13, 5, "E");
    yield* byNode(
      nodes,
      (node, at) => integers(node) + reals(values.subarray(at * components, (at + 1) * components), 13, 5, "E"),
    );
  }
  return dataset(55, records());
}
