/** The multifrontal factorization S A S = P L D Lᵀ Pᵀ of a sum of sparse symmetric matrices, by a team. */

import { closeSync } from "node:fs";
import type { Kernels } from "../kernels/kernels.ts";
import { roundUp } from "../kernels/layout.ts";
import { allocate, release, Workspace } from "../memory/allocate.ts";
import { sharedInts, sharedSingles } from "../memory/shared.ts";
import { populate, populateWhenIdle } from "../parallel/pages.ts";
import type { Task, Team } from "../parallel/team.ts";
import type { Analysis } from "./analysis.ts";
import { type ArenaLayout, layOutArena, windowFor } from "./arena.ts";
import type { FactorInput, Term } from "./front.ts";
import { addInertia, emptyInertia, type Inertia, NAMED_NEGATIVES } from "./inertia.ts";
import { partsOf, planSchedule, type Schedule, type TreePart } from "./schedule.ts";
import { FILE_UNIT, type Segment, type SegmentStorage } from "./segment.ts";
import { BlockSolver, releasePlan } from "./solve.ts";
import { planSolve, type SolvePlan } from "./solve-plan.ts";
import { type Extent, openScratchFile, type Storage } from "./store.ts";
import { type BranchResult, type FactorWork, factorBranchIn, factorTop } from "./tree-part.ts";

/** 2 GiB of doubles, well inside what Node allows one array. */
const LONGEST_EXTENT = 2 ** 28;

export const factorBranch: Task<FactorWork, BranchResult> = {
  module: import.meta.url,
  name: "factorBranch",
  run(work, branch, { kernels }) {
    const { schedule, taken } = work;
    let slot = 0;
    while (Atomics.compareExchange(taken, slot, 0, 1) !== 0) slot = (slot + 1) % schedule.slots;
    try {
      return factorBranchIn(kernels, work, branch, schedule.slotsAt + slot * schedule.slotLength);
    } finally {
      Atomics.store(taken, slot, 0);
    }
  },
};

/** The memory that a part's panels fill where no pivot is delayed. */
function plannedPages(extents: readonly Extent[], { factorLength }: TreePart): Float64Array[] {
  return extents.flatMap(({ store }, at) =>
    store instanceof Float64Array ? [store.subarray(0, factorLength - at * LONGEST_EXTENT)] : [],
  );
}

export interface Factor {
  readonly inertia: Inertia;
  /** The factor as plain data, with which another thread can run `solveStep`. */
  readonly plan: SolvePlan;
  /** The first `rows` rows of x = A⁻¹ b, for blocks numbered by variable, on shared memory. x may be b. */
  solve(b: Float64Array, x: Float64Array, rows?: number): void;
}

/** What a factorizer in memory holds, as plain data for the next one on the same analysis. */
export interface FactorMemory {
  /** The size of the team whose schedule the stores follow. Any team can solve with the plan. */
  readonly members: number;
  readonly extents?: Extent[][];
  readonly plan?: SolvePlan;
}

export function releaseFactorMemory(kernels: Kernels, { extents = [], plan }: Omit<FactorMemory, "members">): void {
  if (plan) releasePlan(kernels, plan);
  for (const { store } of extents.flat()) if (typeof store !== "number") release(kernels, store);
}

/** Owns the memory of one factor at a time: each call of `factor` ends the life of the one before. */
export class Factorizer {
  readonly schedule: Schedule;

  private readonly solver: BlockSolver;
  private readonly layout: ArenaLayout;
  /** As low-memory.ts describes. An arena that is no longer than the basis which takes its place need not. */
  private readonly frontsGiveBack: boolean;
  /** The arena's arrays after the first, which is the workspace. */
  private further?: Float64Array[];
  private extents?: Extent[][];
  private membersOfExtents: number;
  private file?: number;
  private stopPopulating = (): void => {};

  constructor(
    private readonly team: Team,
    private readonly analysis: Analysis,
    private readonly storage: Storage = { kind: "memory" },
    private readonly workspace = new Workspace(team.kernels),
    window?: number,
  ) {
    this.schedule = planSchedule(analysis, team.size);
    this.frontsGiveBack = workspace.lowMemory && this.schedule.arenaLength > workspace.afforded;
    this.layout = layOutArena(analysis, this.schedule, window ?? windowFor(this.frontsGiveBack));
    workspace.reserve(this.layout.lengths[0]);
    this.solver = new BlockSolver(team);
    this.membersOfExtents = team.size;
    team.keep(this.schedule);
  }

  /** The inertia alone. L is dropped as it is made, and the factor in use stays valid. */
  count(terms: readonly Term[], scale: Float64Array, named = NAMED_NEGATIVES): Inertia {
    return this.run(terms, scale, named).inertia;
  }

  /** Announces the first call of `factor`, so that its memory can be made ready in the meantime. */
  expectFactor(): void {
    const stores = this.ownExtents();
    const parts = partsOf(this.schedule);
    const pages = stores.flatMap((extents, at) => plannedPages(extents, parts[at]));
    if (!this.workspace.lowMemory) this.stopPopulating = populateWhenIdle(this.team, pages);
  }

  factor(terms: readonly Term[], scale: Float64Array): Factor {
    this.solver.unload();
    const stores = this.ownExtents();
    const fileEnd = sharedInts(1);
    fileEnd[0] = Math.ceil(this.schedule.factorLength / FILE_UNIT);
    const { inertia, segments } = this.run(
      terms,
      scale,
      NAMED_NEGATIVES,
      stores.map((extents) => ({ extents, fileEnd })),
    );
    return this.use(planSolve(segments, this.schedule.branches.length, scale, this.team.size), inertia);
  }

  /** Makes a plan the factor in use. */
  use(plan: SolvePlan, inertia: Inertia): Factor {
    this.solver.load(plan);
    return { inertia, plan, solve: (b, x, rows = this.analysis.size) => this.solver.solve(b, x, rows) };
  }

  /** Takes over the stores of an earlier factorizer. The caller must `use` or release its plan. */
  takeOver({ members, extents }: FactorMemory): void {
    this.extents = extents;
    this.membersOfExtents = members;
  }

  /** Passes the stores and the factor in use on to another owner. */
  handOver(): FactorMemory {
    const { extents, membersOfExtents: members } = this;
    this.stopPopulating();
    this.extents = undefined;
    return { members, extents, plan: this.solver.handOver() };
  }

  /** Returns the memory that only factorizing needs. The next factorization takes it again. */
  rest(): void {
    this.workspace.rest();
    release(this.team.kernels, ...(this.further ?? []));
  }

  /** Returns the memory of the factor in use, which ends its life. */
  dropFactor(): void {
    this.stopPopulating();
    releaseFactorMemory(this.team.kernels, { extents: this.extents, plan: this.solver.handOver() });
  }

  /** The workspace is left to its owner. */
  close(): void {
    this.dropFactor();
    release(this.team.kernels, ...(this.further ?? []));
    this.team.forget(this.schedule);
    if (this.file !== undefined) closeSync(this.file);
    this.file = this.extents = undefined;
  }

  private run(
    terms: readonly Term[],
    scale: Float64Array,
    named: number,
    destinations?: SegmentStorage[],
  ): { inertia: Inertia; segments: Segment[] } {
    const { team, schedule, frontsGiveBack } = this;
    const { lowMemory } = this.workspace;
    if (lowMemory) this.rest();
    const { window, lengths } = this.layout;
    this.further ??= lengths.slice(1).map((length) => allocate(team.kernels, length));
    const arena = [this.workspace.take(lengths[0]), ...this.further];
    const system: FactorInput = { analysis: this.analysis, terms, scale, arena, window, lowMemory: frontsGiveBack };
    const work: FactorWork = { system, schedule, destinations, named, taken: sharedInts(schedule.slots) };
    team.keep(system);
    try {
      const branches = team.map(factorBranch, work, schedule.branches.length);
      // A contribution that is handed up may run past its window, but never past the start of the slots.
      if (frontsGiveBack)
        release(team.kernels, ...arena.map((array, at) => array.subarray(Math.max(0, schedule.slotsAt - at * window))));
      const ofChains = destinations?.slice(branches.length) ?? [];
      populate(
        team,
        ofChains.flatMap(({ extents }, chain) => plannedPages(extents, schedule.chains[chain])),
      );
      const handedIn = branches.flatMap((branch) => branch.handedUp);
      const parts = [...branches, ...factorTop(team, work, handedIn)];
      const inertia = parts.reduce((sum, part) => addInertia(sum, part.inertia, named), emptyInertia());
      return { inertia, segments: parts.flatMap((part) => part.segment ?? []) };
    } finally {
      team.forget(system);
      if (lowMemory) this.rest();
    }
  }

  private ownExtents(): Extent[][] {
    if (this.membersOfExtents !== this.team.size) {
      releaseFactorMemory(this.team.kernels, { extents: this.extents });
      this.extents = undefined;
      this.membersOfExtents = this.team.size;
    }
    this.extents ??= this.allocateExtents();
    return this.extents;
  }

  /** Every part keeps the same share in memory, so that all threads wait for the file alike. */
  private allocateExtents(): Extent[][] {
    const { storage } = this;
    const parts = partsOf(this.schedule);
    if (storage.kind !== "disk") {
      return parts.map(({ factorLength }) =>
        this.inMemory(factorLength > LONGEST_EXTENT ? roundUp(factorLength, LONGEST_EXTENT) : factorLength),
      );
    }
    const store = openScratchFile(storage.folder);
    this.file = store;
    let fileEnd = 0;
    return parts.map(({ factorLength }) => {
      const resident = Math.floor((storage.residentShare ?? 0) * factorLength);
      const inFile = { store, at: fileEnd, length: factorLength - resident };
      fileEnd += inFile.length;
      return resident ? [...this.inMemory(resident), inFile] : [inFile];
    });
  }

  private inMemory(total: number): Extent[] {
    return Array.from({ length: Math.ceil(total / LONGEST_EXTENT) || 1 }, (_, at) => {
      const length = Math.min(total - at * LONGEST_EXTENT, LONGEST_EXTENT);
      const store = this.storage.kind === "single" ? sharedSingles(length) : allocate(this.team.kernels, length);
      return { store, at: 0, length };
    });
  }
}
