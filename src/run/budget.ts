/**
 * Fits a run into its memory. In order of preference: fewer teams side by side; work space given back between steps,
 * with a smaller subspace; the factor on disk; fewer modes per shift. What fits no way is refused before the work starts.
 */

import { accessSync, constants, statfsSync } from "node:fs";
import { tmpdir } from "node:os";
import { DENSE_MATRICES } from "../../eigen/dense/eigenvectors.ts";
import { BLOCK } from "../../eigen/kernels/layout.ts";
import { LONGEST_ARRAY } from "../../eigen/memory/allocate.ts";
import { METHOD_BY_NAME } from "../../eigen/methods/methods.ts";
import { layOutArena, windowFor } from "../../eigen/multifrontal/arena.ts";
import { lowMemoryLength, planSchedule, type Schedule } from "../../eigen/multifrontal/schedule.ts";
import type { Storage } from "../../eigen/multifrontal/store.ts";
import type { Problem } from "../../eigen/pencil/shifted-pencil.ts";
import { basisLength, carriedVectors, carries, type Settings } from "../../eigen/slicing/iteration.ts";
import { bestModesPerShift, factorizationCost, LEAST_MODES_PER_SHIFT, STRETCH } from "../../eigen/slicing/placement.ts";
import { isDenseCheaper } from "../../eigen/slicing/shortcuts/dense-modes.ts";
import { InputError } from "../errors.ts";
import { DEFAULT, type ModalRequest, type SolveOptions } from "./options.ts";
import type { Setup } from "./prepare.ts";

/** How one team works. */
export interface Arrangement {
  readonly settings: Settings;
  /** The most modes whose vectors a team holds before it measures them and lets them go. */
  readonly sliceModes: number;
  /** The most modes that a first shift above them may have under it; 0 to start from the origin. */
  readonly firstShiftModes: number;
  /** Whether the memory allows the dense method, where that is faster. */
  readonly mayBeDense: boolean;
  /** The length of the largest basis to expect. */
  readonly basis: number;
  /** The length of work space that a factorization may keep even with `lowMemory`, since the basis takes it anyway. */
  readonly afforded: number;
  readonly storage: Storage;
  readonly lowMemory: boolean;
}

export interface Budget extends Arrangement {
  /** Teams that run side by side, and the members of each. */
  readonly teams: number;
  readonly members: number;
  readonly bytes: number;
}

/** What is to be fitted. `modes` is 0 where nothing is to be done but counting. */
export interface Demand {
  readonly problem: Problem;
  readonly threads: number;
  readonly teams: number;
  readonly modes: number;
  readonly memory: number;
  /** False where the kernels cannot give pages back to the system. */
  readonly returnsPages?: boolean;
  /** Whether the first shift may lie above the modes (eigen/slicing/shortcuts/first-shift.ts). */
  readonly mayStartAbove?: boolean;
  /** Whether an earlier model has shown where that shift belongs, so that it costs no estimate. */
  readonly hasEstimate?: boolean;
  /** The most modes that the dense method may be asked for. */
  readonly denseModes?: number;
}

const MEBIBYTE = 2 ** 20;
const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

/** Measured: Node with the product loaded and what reading leaves behind, and each worker's heap and code. */
export const PROCESS_BYTES = 90 * MEBIBYTE;
export const THREAD_BYTES = 40 * MEBIBYTE;

/** This much does not count as spare: the heap of a long run can outgrow THREAD_BYTES by about half of it. */
const HEAP_MARGIN = 32 * MEBIBYTE;

/** Per equation: labels, sizes, loads and the ordering's leavings; and a team's work blocks and solve tables. */
const SHARED_DOUBLES_PER_EQUATION = 40;
const TEAM_DOUBLES_PER_EQUATION = 10 * BLOCK + 16;

/** What no run on so many threads can do without, whatever its matrices. */
export const leastBytes = (threads: number, equations: number): number =>
  PROCESS_BYTES +
  threads * THREAD_BYTES +
  DOUBLE * equations * (SHARED_DOUBLES_PER_EQUATION + TEAM_DOUBLES_PER_EQUATION);

/** A slice mostly ends at its first or second shift. This bounds it, and leaves the second its full number of modes. */
const SHIFTS_PER_SLICE = 2.5;

/** A first shift above the modes costs an estimate and more solves, so the factorization that it saves must be worth this many. */
const LEAST_COST_TO_START_ABOVE = 25;

/**
 * It may have up to twice the modes that were asked for under it. With the factor on disk it does not pay: each of its
 * further solves reads the whole file twice.
 */
function firstShiftModesFor(
  { problem, modes, mayStartAbove, hasEstimate }: Demand,
  settings: Settings,
  storage: Storage,
): number {
  const isCostly = hasEstimate || factorizationCost(problem.analysis) >= LEAST_COST_TO_START_ABOVE;
  const pays = mayStartAbove && carries(settings) && isCostly && storage.kind === "memory";
  return pays ? Math.min(Math.ceil(STRETCH * settings.modesPerShift), 2 * (modes + BLOCK)) : 0;
}

export function settingsOf({ analysis, pencil }: Problem, options: SolveOptions): Settings {
  const { method = DEFAULT.method, residualLimit = DEFAULT.residualLimit } = options;
  const { subspaceSize, subspaceFactor, maxIterations } = options;
  const fitting = Math.max(1, Math.floor((subspaceSize ?? Infinity) / (2 * STRETCH)));
  const modesPerShift = Math.min(
    bestModesPerShift(analysis, pencil.massive),
    METHOD_BY_NAME[method].mostModes,
    fitting,
  );
  // Iteration must aim below what verification allows, or every run would end in repairs.
  const tolerance = Math.min(options.tolerance ?? DEFAULT.tolerance, residualLimit / 10);
  const chosen = { method, tolerance, residualLimit, subspaceSize, subspaceFactor, iterations: maxIterations };
  let settings = { ...chosen, modesPerShift };
  while (settings.modesPerShift > BLOCK && basisLength(settings, Infinity, pencil) > LONGEST_ARRAY)
    settings = { ...settings, modesPerShift: settings.modesPerShift >> 1 };
  return settings;
}

/** What a team's iterations and factorizations take in turn. Infinite if they need a longer array than Node has. */
function workingLength(demand: Demand, schedule: Schedule, way: Arrangement, modes: number): number {
  const { analysis, pencil } = demand.problem;
  const { settings, basis, lowMemory } = way;
  const isCarried = carries(settings) && !lowMemory;
  const carried = isCarried ? Math.min(basis, (carriedVectors(settings, modes) + BLOCK) * pencil.size) : 0;
  const [first, ...further] = layOutArena(analysis, schedule, windowFor(lowMemory)).lengths;
  if (Math.max(basis, carried + first, ...further) > LONGEST_ARRAY) return Infinity;
  if (lowMemory && demand.returnsPages !== false) return Math.max(basis, lowMemoryLength(analysis, schedule));
  return further.reduce((sum, length) => sum + length, Math.max(basis, carried + first));
}

function bytesFor(demand: Demand, teams: number, schedule: Schedule, way: Arrangement, shapes: boolean): number {
  const { settings, storage } = way;
  const modes = Math.max(demand.modes, way.firstShiftModes);
  const { analysis, pencil } = demand.problem;
  const matrices = (pencil.stiffness.values.length + pencil.mass.values.length) * 1.5;
  const shared = matrices + analysis.rows.length + pencil.size * (SHARED_DOUBLES_PER_EQUATION + (shapes ? modes : 0));

  const held = shapes ? 0 : Math.min(modes / teams, way.sliceModes + settings.modesPerShift / 2) * pencil.size;
  const factor = storage.kind === "disk" ? 0 : schedule.factorLength;
  const working = workingLength(demand, schedule, way, modes);
  const team = factor + working + held + analysis.rows.length / 2 + pencil.size * TEAM_DOUBLES_PER_EQUATION;
  // Its own matrices, copies of K and M, and the vectors of all modes.
  const dense = way.mayBeDense ? (DENSE_MATRICES + 2) * pencil.size ** 2 : 0;
  return PROCESS_BYTES + demand.threads * THREAD_BYTES + Math.ceil(DOUBLE * (shared + dense + teams * team));
}

/** About what a question leaves to the collector: the matrices as read and as prepared, and a team's blocks. */
export const bytesLeftBehind = ({ pencil }: Problem): number =>
  DOUBLE * (3 * (pencil.stiffness.values.length + pencil.mass.values.length) + pencil.size * TEAM_DOUBLES_PER_EQUATION);

/** Every way to run, in order of preference. */
export function* budgetsFor(demand: Demand, options: SolveOptions): Generator<Budget> {
  const best = settingsOf(demand.problem, options);
  const members = Math.floor(demand.threads / demand.teams);
  const schedule = planSchedule(demand.problem.analysis, members);
  function* ways(teams: number, storage: Storage, lowMemory: boolean, modesPerShift = best.modesPerShift) {
    const settings = { ...best, modesPerShift, restartsEarly: lowMemory };
    const sliceModes = Math.ceil(SHIFTS_PER_SLICE * modesPerShift);
    const isDense = !lowMemory && carries(settings) && isDenseCheaper(demand.problem, demand.denseModes ?? 0);
    const starts = [...new Set([firstShiftModesFor(demand, settings, storage), 0])];
    const plain = starts.map((firstShiftModes) => ({ firstShiftModes, mayBeDense: false }));
    for (const { firstShiftModes, mayBeDense } of isDense
      ? [{ firstShiftModes: 0, mayBeDense: true }, ...plain]
      : plain) {
      const basis =
        demand.modes && basisLength(settings, Math.max(demand.modes, firstShiftModes), demand.problem.pencil);
      const afforded = basis - HEAP_MARGIN / DOUBLE;
      const way = { settings, basis, afforded, sliceModes, firstShiftModes, mayBeDense, storage, lowMemory };
      yield { ...way, teams, members, bytes: bytesFor(demand, teams, schedule, way, options.shapes ?? DEFAULT.shapes) };
    }
  }
  for (let teams = demand.teams; teams >= 1; teams--) yield* ways(teams, { kind: "memory" }, false);
  yield* ways(1, { kind: "memory" }, true);
  const disk: Storage = { kind: "disk", folder: options.scratch ?? tmpdir() };
  // What the run leaves free caches the file. Only a basis that is carried from shift to shift saves more reading.
  if (carries(best) && demand.modes > STRETCH * best.modesPerShift) yield* ways(1, disk, false);
  yield* ways(1, disk, true);
  for (let modesPerShift = best.modesPerShift >> 1; modesPerShift >= LEAST_MODES_PER_SHIFT / 2; modesPerShift >>= 1)
    yield* ways(1, disk, true, modesPerShift);
}

/** The rest is for the system, to write the file back and to read ahead in it. */
const RESIDENT_SHARE_OF_SPARE = 0.85;

/**
 * Keeps as much of a factor on disk in memory as a run of known size leaves room for. Even from the system's cache, a
 * solve takes four times as long to read it.
 */
export function withResidentFactor(budget: Budget, { problem, memory }: Pick<Demand, "problem" | "memory">): Budget {
  if (budget.storage.kind !== "disk") return budget;
  const whole = DOUBLE * planSchedule(problem.analysis, budget.members).factorLength;
  const spare = Math.max(0, memory - budget.bytes - HEAP_MARGIN);
  const resident = Math.floor(Math.min(whole, RESIDENT_SHARE_OF_SPARE * spare));
  return { ...budget, storage: { ...budget.storage, residentShare: resident / whole }, bytes: budget.bytes + resident };
}

export function inBytes(bytes: number): string {
  return bytes < 1024 * MEBIBYTE
    ? `${Math.ceil(bytes / MEBIBYTE)}M`
    : `${Math.ceil((10 * bytes) / (1024 * MEBIBYTE)) / 10}G`;
}

function checkScratch(folder: string, bytes: number): void {
  let free: number;
  try {
    accessSync(folder, constants.W_OK);
    const { bavail, bsize } = statfsSync(folder);
    free = bavail * bsize;
  } catch {
    throw new InputError(
      "scratch",
      `the factor must go to disk, but the folder ${folder} cannot be written; name another with --scratch`,
    );
  }
  if (free >= bytes) return;
  const shortage = `the factor must go to disk and takes ${inBytes(bytes)}, but ${folder} has ${inBytes(free)} free`;
  throw new InputError("scratch", `${shortage}; name another folder with --scratch, or allow more --memory`);
}

/** Amalgamation and padding add up to this much to the entries of L. */
const STORED_PER_ENTRY = 1.25;

export function chooseBudget(demand: Demand, options: SolveOptions): Budget {
  let least = Infinity;
  for (const budget of budgetsFor(demand, options)) {
    least = Math.min(least, budget.bytes);
    if (budget.bytes > demand.memory) continue;
    if (budget.storage.kind === "disk")
      checkScratch(budget.storage.folder, STORED_PER_ENTRY * DOUBLE * demand.problem.analysis.factorEntries);
    return budget;
  }
  if (least === Infinity)
    throw new InputError(
      "memory",
      "one front or basis of this run would take over 28G, the most that one array holds; try another --ordering, or a smaller --subspace-size",
    );
  const shapes = options.shapes === false ? 0 : DOUBLE * demand.modes * demand.problem.pencil.size;
  const remedy =
    shapes > least / 2 ? `; ${inBytes(shapes)} of that is mode shapes, which \`eigenband batch\` keeps on disk` : "";
  // More memory may start more threads, which need more again.
  const onOneThread = Array.from(budgetsFor({ ...demand, threads: 1, teams: 1 }, options), ({ bytes }) => bytes);
  const fewer = options.jobs === 1 ? "" : `; ${inBytes(Math.min(...onOneThread))} is enough with --jobs 1`;
  const limit = `${inBytes(demand.memory)} ${options.memory ? "is allowed by --memory" : "is free"}`;
  throw new InputError(
    "memory",
    `this run needs ${inBytes(least)} of memory even with the factor on disk, and ${limit}${remedy}${fewer}`,
  );
}

/** The modes of a request, as far as that is known before counting; otherwise two shifts' worth. */
export function modesAsked({ problem }: Setup, request: ModalRequest | undefined, options: SolveOptions): number {
  const asked = request && ("lowest" in request ? request.lowest : "count" in request ? request.count : undefined);
  return Math.min(problem.pencil.massive, asked ?? 2 * settingsOf(problem, options).modesPerShift);
}

/** The most modes that fit in memory when one team works as the budget says. */
export function modesThatFit(demand: Demand, budget: Budget, options: SolveOptions): number {
  const fits = (modes: number): boolean => {
    const ways = budgetsFor({ ...demand, modes }, options);
    for (const { lowMemory, storage, settings, firstShiftModes, mayBeDense, bytes } of ways) {
      if (
        mayBeDense === budget.mayBeDense &&
        !firstShiftModes === !budget.firstShiftModes &&
        lowMemory === budget.lowMemory &&
        storage.kind === budget.storage.kind &&
        settings.modesPerShift === budget.settings.modesPerShift
      )
        return bytes <= demand.memory;
    }
    return false;
  };
  let modes = demand.problem.pencil.massive;
  while (modes > demand.modes && !fits(modes)) modes >>= 1;
  return Math.max(modes, demand.modes);
}
