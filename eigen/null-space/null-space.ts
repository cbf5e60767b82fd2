/**
 * The null vectors that make the pencil singular at every shift. With constraint rows B it is
 *
 *     ┌ K  Bᵀ ┐     ┌ M  0 ┐
 *     └ B  0  ┘ − σ └ 0  0 ┘
 *
 * and they are of two kinds: motions z with K z = M z = B z = 0, which are the null vectors of A = K + ΓM + BᵀWB; and
 * multipliers μ with Bᵀμ = 0, which are those of B D⁻¹ Bᵀ. The diagonal Γ brings each connected part of M to the size of
 * K, D = diag(K + ΓM), and W scales each constraint to 1. Taking out one equation of each changes no eigenvalue.
 */

import { release } from "../memory/allocate.ts";
import { countingInts, sharedFloats, sharedInts, shareInts } from "../memory/shared.ts";
import type { Job, Team } from "../parallel/team.ts";
import { takeOutPairBlocks } from "../sparse/double-multipliers.ts";
import type { RowMatrix, SymmetricMatrix } from "../sparse/matrix.ts";
import { connectedParts } from "../sparse/parts.ts";
import type { Traits } from "../sparse/pencil.ts";
import { entryError } from "../sparse/precision.ts";
import { countRows, positionsIn, spreadRows } from "../sparse/renumber.ts";
import { ROUNDING_OF_A_ROW } from "../sparse/rounding-error.ts";
import { sizeByCoupling } from "../sparse/scaling.ts";
import { extendedNullRows, type NullSearch } from "./extended.ts";
import { localNullRows } from "./local.ts";
import { NullTest, type SparseVector, type Tolerance } from "./null-test.ts";
import { RIGID_GAP, SINGULAR } from "./null-vector.ts";

export interface NullSpaceRequest {
  readonly stiffness: SymmetricMatrix;
  readonly mass: SymmetricMatrix;
  readonly traits: Traits;
  /** Whether `mass` is a geometric stiffness. It is then left out of A, but must still vanish on each motion. */
  readonly buckling: boolean;
  readonly constraintsOnly?: boolean;
}

export interface NullSpace {
  /** One equation of each motion, and a stiffness of that equation's own size. */
  readonly held: number[];
  readonly springs: number[];
  /** The multipliers of each constraint that repeats others. */
  readonly dropped: number[];
}

/** A direction that was computed from coordinates is off by ε times the model's size over the element's. */
const DIRECTION_ERROR = 1e-10;

/** What a solve in doubles leaves of a row. */
const SOLVE_ERROR = ROUNDING_OF_A_ROW * SINGULAR;

/** A longer constraint would fill A, so it adds to the diagonal alone, and no equation in it is ever held. */
const LONGEST_CONSTRAINT = 200;

interface SizedPencil extends NullSpaceRequest {
  readonly team: Team;
  /** By full rows; without the blocks that join double multipliers. */
  readonly k: RowMatrix;
  readonly m: RowMatrix;
  readonly isMultiplier: Uint8Array;
  /** Γ; and D, with W⁻¹ at the multipliers. */
  readonly gamma: Float64Array;
  readonly sizes: Float64Array;
  readonly rounding: number;
}

function forRow({ start, index, values }: RowMatrix, i: number, visit: (j: number, value: number) => void): void {
  for (let at = start[i], end = start[i + 1]; at < end; at++) if (values[at] !== 0) visit(index[at], values[at]);
}

/**
 * A massless equation with a zero diagonal is a multiplier if it couples with a displacement, and a displacement if only
 * multipliers hold it. `unsized` lists both kinds, each after the equation that decided it.
 */
function findMultipliers(k: RowMatrix, { massive, stiffnessDiagonal }: Traits) {
  const all = [...massive.keys()];
  const isMultiplier = massive.map((flag, i) => Number(!flag && stiffnessDiagonal[i] < 0));
  const isKnown = massive.map((flag, i) => Number(flag || stiffnessDiagonal[i] !== 0));
  const unsized = all.filter((i) => isMultiplier[i]);
  const spread = (queue: number[]): void => {
    for (const i of queue) {
      forRow(k, i, (j) => {
        if (isKnown[j]) return;
        isKnown[j] = 1;
        isMultiplier[j] = 1 - isMultiplier[i];
        queue.push(j);
        unsized.push(j);
      });
    }
  };
  spread(all.filter((i) => isKnown[i]));
  for (const i of all) {
    if (isKnown[i]) continue;
    isKnown[i] = 1;
    unsized.push(i);
    spread([i]);
  }
  return { isMultiplier, unsized };
}

/** In each part of M, the geometric mean of Kᵢᵢ / Mᵢᵢ. */
function massWeights(m: RowMatrix, { stiffnessDiagonal, massDiagonal, typicalEigenvalue }: Traits): Float64Array {
  const { start, rows } = connectedParts(m, m.rows);
  const gamma = new Float64Array(m.rows);
  for (let part = 0; part + 1 < start.length; part++) {
    const members = [...rows.subarray(start[part], start[part + 1])];
    const logs = members.map((i) => Math.log(Math.abs(stiffnessDiagonal[i] / massDiagonal[i]))).filter(Number.isFinite);
    const mean = logs.length ? Math.exp(logs.reduce((sum, log) => sum + log) / logs.length) : typicalEigenvalue;
    for (const i of members) gamma[i] = mean;
  }
  return gamma;
}

/** The matrix on `members`, scaled by `scale`, whose rows `addRow` gives as terms to be summed. */
function assemble(
  members: Int32Array,
  scale: Float64Array,
  addRow: (i: number, add: (j: number, value: number) => void) => void,
): SymmetricMatrix {
  const size = members.length;
  const position = positionsIn(members, scale.length);
  const sums = new Float64Array(size);
  const seenIn = new Int32Array(size).fill(-1);
  const reached = new Int32Array(size);
  let column = 0;
  let count = 0;
  const add = (j: number, value: number): void => {
    const row = position[j];
    if (row < column) return;
    if (seenIn[row] !== column) {
      seenIn[row] = column;
      sums[row] = 0;
      reached[count++] = row;
    }
    sums[row] += value * scale[j];
  };
  const start = sharedInts(size + 1);
  for (column = 0; column < size; column++, count = 0) {
    addRow(members[column], add);
    start[column + 1] = start[column] + count;
  }
  const index = sharedInts(start[size]);
  const values = sharedFloats(start[size]);
  seenIn.fill(-1);
  for (column = 0; column < size; column++, count = 0) {
    addRow(members[column], add);
    index.set(reached.subarray(0, count).sort(), start[column]);
    for (let at = 0; at < count; at++) values[start[column] + at] = sums[reached[at]] * scale[members[column]];
  }
  return { size, start, index, values };
}

/** The test for vectors that are numbered by position in `members`. */
function testOn({ k, m, traits: { precision } }: SizedPencil, members: Int32Array, scale: Float64Array) {
  const test = new NullTest(
    [
      [k, precision.stiffness],
      [m, precision.mass],
    ],
    scale,
  );
  const position = positionsIn(members, scale.length);
  const renumber = (z: SparseVector, to: Int32Array): SparseVector => new Map(Array.from(z, ([i, x]) => [to[i], x]));
  return (z: SparseVector, tolerance: Tolerance): SparseVector | undefined => {
    const passed = test.passed(renumber(z, members), tolerance);
    return passed && renumber(passed, position);
  };
}

const toleranceOf = (rounding: number): number => Math.max(ROUNDING_OF_A_ROW * rounding, DIRECTION_ERROR);

function findMotions(pair: SizedPencil): Pick<NullSpace, "held" | "springs"> {
  const { team, k, m, isMultiplier, gamma, sizes, rounding, traits, buckling } = pair;
  const hasLumpedMass = (i: number): boolean => m.start[i + 1] - m.start[i] === 1 && traits.massDiagonal[i] !== 0;
  const members = shareInts([...sizes.keys()].filter((i) => !isMultiplier[i] && !hasLumpedMass(i)));
  const diagonal = sizes.slice();
  for (let c = 0; c < k.rows; c++)
    if (isMultiplier[c]) forRow(k, c, (i, b) => (diagonal[i] += isMultiplier[i] ? 0 : (b * b) / sizes[c]));
  const scale = diagonal.map((size) => 1 / Math.sqrt(size));
  const a = assemble(members, scale, (i, add) => {
    forRow(k, i, (c, b) => {
      if (!isMultiplier[c]) add(c, b);
      else if (k.start[c + 1] - k.start[c] > LONGEST_CONSTRAINT) add(i, (b * b) / sizes[c]);
      else forRow(k, c, (j, other) => add(j, (b * other) / sizes[c]));
    });
    if (!buckling) forRow(m, i, (j, value) => add(j, gamma[i] * value));
  });
  const test = testOn(pair, members, scale);
  const rows = spreadRows(team, countRows(team, a), countingInts(a.size));
  const near: Tolerance = { terms: toleranceOf(rounding), row: DIRECTION_ERROR };
  const local = localNullRows(rows, ROUNDING_OF_A_ROW * rounding, (z) => Boolean(test(z, near)));
  release(team.kernels, rows.index, rows.values);

  const search = (terms: number, gap: number): NullSearch => ({
    limit: rounding,
    gap,
    rounding: ROUNDING_OF_A_ROW * rounding,
    allOrNone: true,
    confirm(z, springs) {
      const held = new Float64Array(k.rows);
      for (const row of springs) held[members[row]] = 1;
      return test(z, { terms, row: SOLVE_ERROR, held });
    },
  });
  // A loose part pushes on nothing at all. A hinged one passes its rounding on to the hinge, and is told from a slender
  // beam by the gap above it, as rigid modes are.
  const searches = [
    search(SOLVE_ERROR, 1),
    ...(rounding > SINGULAR ? [search(ROUNDING_OF_A_ROW * rounding, RIGID_GAP)] : []),
  ];
  const held = [...local, ...extendedNullRows(team, a, local, searches)].map((row) => members[row]);
  release(team.kernels, a.index, a.values);
  return { held, springs: held.map((i) => sizes[i]) };
}

/** Leaves out, again and again, each constraint that has an equation to itself. That is all of them in most models. */
function mayRepeat({ k, sizes }: SizedPencil, constraints: readonly number[]): Int32Array {
  const left = new Set(constraints);
  const users = new Int32Array(k.rows);
  for (const c of constraints) forRow(k, c, (i) => users[i]++);
  const alone = [...users.keys()].filter((i) => users[i] === 1);
  for (const i of alone) {
    forRow(k, i, (c, b) => {
      if (Math.abs(b) > DIRECTION_ERROR * Math.sqrt(sizes[i] * sizes[c]) && left.delete(c))
        forRow(k, c, (j) => --users[j] === 1 && alone.push(j));
    });
  }
  return shareInts([...left]);
}

function findRepeats(pair: SizedPencil, constraints: readonly number[]): number[] {
  const { team, k, sizes, traits } = pair;
  const members = mayRepeat(pair, constraints);
  if (!members.length) return [];
  const scale = sizes.map((size) => 1 / Math.sqrt(size));
  const gram = assemble(members, scale, (c, add) =>
    forRow(k, c, (i, b) => forRow(k, i, (other, value) => add(other, (b * value) / sizes[i]))),
  );
  const test = testOn(pair, members, scale);
  const { stiffness: precision } = traits.precision;
  // A fixed number of decimals leaves a constraint far fewer digits than the stiffnesses have.
  const lengthOf = (c: number): number =>
    k.values.subarray(k.start[c], k.start[c + 1]).reduce((sum, b) => Math.hypot(sum, b), 0);
  const stray = members.reduce((most, c) => Math.max(most, precision.finestUnit / 2 / (lengthOf(c) || Infinity)), 0);
  const terms = toleranceOf(Math.max(entryError(precision), stray));
  const search: NullSearch = {
    limit: Math.max(SINGULAR, terms * terms),
    rounding: DIRECTION_ERROR,
    gap: 1,
    allOrNone: false,
    confirm: (z) => test(z, { terms, row: toleranceOf(stray) }),
  };
  return extendedNullRows(team, gram, [], [search]).map((row) => members[row]);
}

export const nullSpaceJob: Job<NullSpaceRequest, NullSpace> = {
  module: import.meta.url,
  name: "nullSpaceJob",
  run(request, team) {
    const { stiffness, mass, traits, buckling } = request;
    const { stiffnessDiagonal, massDiagonal, precision } = traits;
    const [k, m] = [stiffness, mass].map((one) => spreadRows(team, countRows(team, one), countingInts(one.size)));
    const { isMultiplier, unsized } = findMultipliers(k, traits);
    const multipliers = [...isMultiplier.keys()].filter((i) => isMultiplier[i]);
    const doubleMultipliers = takeOutPairBlocks(k, multipliers);
    const partnerOf = new Map<number, number>();
    for (let at = 0; at < doubleMultipliers.length; at += 2)
      partnerOf.set(doubleMultipliers[at], doubleMultipliers[at + 1]);
    const isSecond = new Set(partnerOf.values());

    const gamma = massWeights(m, traits);
    const sizes = gamma.map((weight, i) => {
      const own = Math.abs(stiffnessDiagonal[i]);
      const inertial = weight * Math.abs(massDiagonal[i]);
      return isMultiplier[i] ? 0 : buckling ? own || inertial : own + inertial;
    });
    sizeByCoupling(k, sizes, unsized);
    for (let i = 0; i < sizes.length; i++) sizes[i] ||= 1;
    const rounding = Math.max(entryError(precision.stiffness), entryError(precision.mass));
    const pair: SizedPencil = { ...request, team, k, m, isMultiplier, gamma, sizes, rounding };

    // A multiplier with a stiffness of its own is a spring, and two of those are not the same as one.
    const isRigid = (c: number): boolean =>
      k.index.subarray(k.start[c], k.start[c + 1]).every((j, at) => !isMultiplier[j] || !k.values[k.start[c] + at]);
    const constraints = multipliers.filter((c) => !isSecond.has(c) && isRigid(c));
    const dropped = findRepeats(pair, constraints).flatMap((c) => [c, partnerOf.get(c) ?? []].flat());
    const motions = request.constraintsOnly ? { held: [], springs: [] } : findMotions(pair);
    release(team.kernels, k.index, k.values, m.index, m.values);
    return { ...motions, dropped };
  },
};
