import { tmpdir } from "node:os";
import { describe, expect, test } from "vitest";
import { nativeKernels } from "../../eigen/kernels/choose.ts";
import { BLOCK } from "../../eigen/kernels/layout.ts";
import { typescriptKernels } from "../../eigen/kernels/typescript/index.ts";
import { Workspace } from "../../eigen/memory/allocate.ts";
import { analyse } from "../../eigen/multifrontal/analysis.ts";
import { Factorizer } from "../../eigen/multifrontal/factorize.ts";
import { planSchedule } from "../../eigen/multifrontal/schedule.ts";
import { order } from "../../eigen/ordering/order.ts";
import { soloTeam } from "../../eigen/parallel/team.ts";
import { countRows, spreadRows } from "../../eigen/sparse/renumber.ts";
import { scaleOfMatrix } from "../../eigen/sparse/scaling.ts";
import {
  boxLaplacian,
  denseEigenvalues,
  fromDense,
  fromEntries,
  multiply,
  norm,
  seeded,
  zeros,
} from "../support/matrices.ts";

const builds = [typescriptKernels, ...nativeKernels()];

/** Factorizes and solves. One thread does the work, but it is shared out as for `threads`. */
function factorAndSolve(
  matrix,
  {
    kernels = builds.at(1) ?? builds[0],
    threads = 1,
    ordering = "auto",
    storage = undefined,
    window = undefined,
    lowMemory = false,
    map = soloTeam(kernels).map,
  },
) {
  const team = { ...soloTeam(kernels), size: threads, map };
  const analysis = analyse(order([matrix], ordering, team));
  const rows = spreadRows(team, countRows(team, matrix), analysis.equationOf);
  const [terms, scale] = [[{ matrix: rows, weight: 1 }], scaleOfMatrix(rows)];
  const factorizer = new Factorizer(team, analysis, storage, new Workspace(kernels, lowMemory), window);
  const { inertia, solve } = factorizer.factor(terms, scale);
  expect(factorizer.count(terms, scale)).toEqual(inertia);
  const b = Float64Array.from({ length: matrix.size * BLOCK }, seeded(1).signed);
  const x = new Float64Array(b.length);
  solve(b, x);
  factorizer.close();
  const column = (block, j) => {
    const vector = new Float64Array(matrix.size);
    for (const [v, equation] of analysis.equationOf.entries()) vector[equation] = block[v * BLOCK + j];
    return vector;
  };
  const errors = Array.from({ length: BLOCK }, (_, j) => {
    const [rhs, solution] = [column(b, j), column(x, j)];
    return norm(multiply(matrix, solution).map((entry, i) => entry - rhs[i])) / norm(multiply(matrix, solution, true));
  });
  return { inertia, backwardError: Math.max(...errors) };
}

/** Runs a loop's tickets in a random order. One that asks for unfinished tickets gets them run first. */
function shuffledMap(random) {
  return (task, args, count) => {
    const results = new Map();
    const run = (ticket) => {
      if (!results.has(ticket))
        results.set(ticket, task.run(args, ticket, { kernels: builds.at(1) ?? builds[0], after }));
      return results.get(ticket);
    };
    const after = (from, to) => {
      for (let ticket = from; ticket < to; ticket++) run(ticket);
    };
    for (let draws = 0; draws < 3 * count; draws++) run(random.int(0, count - 1));
    return Array.from({ length: count }, (_, ticket) => run(ticket));
  };
}

function randomIndefinite(random) {
  const size = random.pick([1, 2, 5, 7, 13, 31, 50, 97, 101, 203, 250]);
  const dense = zeros(size);
  const [density, zeroShare] = [random.pick([0.5, 2, 30]) / size, random.pick([0, 0.3, 1])];
  for (let i = 0; i < size; i++) {
    dense[i][i] = random.chance(zeroShare) && size > 1 ? random.pick([0, 1e-9]) : random.signed();
    for (let j = 0; j < i; j++) if (j === i - 1 || random.chance(density)) dense[i][j] = dense[j][i] = random.signed();
  }
  return dense;
}

describe.each(builds.map((kernels) => [kernels.name, kernels]))("with the %s kernels", (_, kernels) => {
  test("random indefinite matrices have the oracle's inertia and solve stably, delays included", () => {
    let [delays, compared] = [0, 0];
    for (let seed = 0; seed < 90; seed++) {
      const random = seeded(seed);
      const dense = randomIndefinite(random);
      const eigenvalues = denseEigenvalues(dense);
      if (Math.min(...eigenvalues.map(Math.abs)) < 1e-10) continue;
      const ordering = random.pick(["amd", "dissection", "rcm", "none"]);
      const { inertia, backwardError } = factorAndSolve(fromDense(dense), { kernels, ordering });
      expect([inertia.negative, inertia.zero], `seed ${seed}`).toEqual([eigenvalues.filter((e) => e < 0).length, 0]);
      expect(backwardError, `seed ${seed}`).toBeLessThan(1e-12);
      delays += inertia.delays;
      compared++;
    }
    expect(compared).toBeGreaterThan(40);
    expect(delays).toBeGreaterThan(50);
  });
});

describe("a box whose eigenvalues are known", () => {
  const { size, entries, eigenvalues } = boxLaplacian(21, 20, 19);
  const shifted = (shift) => fromEntries(size, [...entries, ...Array.from({ length: size }, (_, i) => [i, i, -shift])]);

  test.each([
    [0, 1, "memory"],
    [0.7, 2, "memory"],
    [5.99, 5, "memory"],
    [3.3, 16, "memory"],
    [5.99, 1, "disk"],
    [3.3, 3, "disk"],
  ])("is counted and solved at shift %d, shared among %d, in %s", (shift, threads, kind) => {
    const { inertia, backwardError } = factorAndSolve(shifted(shift), { threads, storage: { kind, folder: tmpdir() } });
    expect(inertia.negative).toBe(eigenvalues.filter((e) => e < shift).length);
    expect(backwardError).toBeLessThan(1e-11);
  });

  test.each([
    [1, "memory"],
    [3, "memory"],
    [3, "disk"],
    [16, "memory"],
    [40, "disk"],
  ])("tied by multipliers has one negative pivot for each, shared among %d, in %s", (threads, kind) => {
    const random = seeded(threads);
    const ties = Array.from({ length: 1500 }, (_, k) => [
      [size + k, 5 * k, 1],
      [size + k, 5 * k + random.pick([1, 21, 421]), -1],
    ]);
    const matrix = fromEntries(size + ties.length, [...entries, ...ties.flat()]);
    const { inertia, backwardError } = factorAndSolve(matrix, { threads, storage: { kind, folder: tmpdir() } });
    expect(inertia).toMatchObject({ negative: ties.length, zero: 0 });
    expect(inertia.delays).toBeGreaterThan(100);
    expect(backwardError).toBeLessThan(1e-12);
  });

  test.each([
    [1, 2 ** 12, false],
    [3, 2 ** 16, false],
    [3, 2 ** 12, true],
    [2, 2 ** 17, true],
    [16, 2 ** 14, true],
  ])(
    "shared among %d, with a work space in arrays of %d (low memory: %s), gives the same bits",
    (threads, window, lowMemory) => {
      const storage = { kind: lowMemory ? "disk" : "memory", folder: tmpdir() };
      const cut = factorAndSolve(shifted(3.3), { threads, storage, window, lowMemory });
      expect(cut).toEqual(factorAndSolve(shifted(3.3), { threads, storage }));
    },
  );

  test.each([
    [1, 0.4],
    [3, 0.001],
    [3, 0.7],
    [16, 1],
  ])("shared among %d, with %d of a factor on disk kept in memory, gives the same bits", (threads, residentShare) => {
    const storage = { kind: "disk", folder: tmpdir() };
    const split = factorAndSolve(shifted(3.3), { threads, storage: { ...storage, residentShare } });
    expect(split).toEqual(factorAndSolve(shifted(3.3), { threads, storage }));
  });

  test("gives a large team several fronts of the top at once", () => {
    const { waves, chains } = planSchedule(analyse(order([shifted(0)], "auto", soloTeam(builds[0]))), 16);
    expect(Math.max(...waves.map((wave) => wave.length))).toBeGreaterThan(3);
    expect(chains.length).toBeGreaterThan(3);
  });

  test.each([0, 3.3])("is solved at shift %d in any order that the tickets' dependencies allow", (shift) => {
    const inOrder = factorAndSolve(shifted(shift), { threads: 16 });
    for (const seed of [1, 2, 3])
      expect(factorAndSolve(shifted(shift), { threads: 16, map: shuffledMap(seeded(seed)) })).toEqual(inOrder);
  });

  test("is solved to single precision by a factor stored so", () => {
    const { backwardError } = factorAndSolve(shifted(0), { threads: 2, storage: { kind: "single" } });
    expect(backwardError).toBeLessThan(1e-6);
    expect(backwardError).toBeGreaterThan(1e-12);
  });
});

test("an exactly singular matrix reports its zero pivot and is not perturbed", () => {
  const { inertia } = factorAndSolve(
    fromDense([
      [1, -1, 0],
      [-1, 1, 0],
      [0, 0, -2],
    ]),
    {},
  );
  expect(inertia).toMatchObject({ negative: 1, zero: 1, smallestPivot: 0 });
});
