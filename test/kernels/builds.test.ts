// Every native build that this processor runs, against the TypeScript definition, at sizes that fill no register.

import { describe, expect, test } from "vitest";
import { nativeKernels } from "../../eigen/kernels/choose.ts";
import {
  BINADES,
  BLOCK,
  GROUP_SUMS,
  RESIDUAL_SUMS,
  roundUp,
  SKETCHES,
  STRIP,
  TILE,
  triangleLength,
} from "../../eigen/kernels/layout.ts";
import { typescriptKernels } from "../../eigen/kernels/typescript/index.ts";
import { denseEigenvalues, seeded, zeros } from "../support/matrices.ts";

const WIDTHS = [1, 2, 5, 7, 13, 25, 47, 95, 96];
const filled = (random, length, size = 1) => Float64Array.from({ length }, () => size * random.signed());

function factorPanel(kernels, random, width, rows) {
  const ld = roundUp(width, BLOCK);
  const a = filled(random, (width + rows) * ld);
  for (let i = 0; i < width; i++) a[i * ld + i] = random.pick([-1, 1]) * (width + 1);
  const l = new Float64Array(triangleLength(width) + rows * width);
  const [d, largest] = [new Float64Array(2 * width), new Float64Array(2 * TILE)];
  kernels.factorDiagonal(a, 0, ld, width, l, 0, d, 0, largest, 0);
  kernels.solveRows(a, width * ld, ld, random.int(0, 5), rows, width, l, 0, triangleLength(width), d, 0, largest, TILE);
  return { l, d, largest };
}

/** Each runs one kernel on seeded input, and returns the numbers that have a meaning. */
const USES = {
  "the passes over a matrix's entries"(kernels, random, size) {
    const count = random.int(0, 6 * size);
    const [row, column] = [0, 1].map(() => Int32Array.from({ length: count }, () => random.int(0, size - 1)));
    const value = filled(random, count).map((entry) => (random.chance(0.2) ? 0 : entry));
    const [onDiagonal, counts] = [0, 1].map(() => new Int32Array(size));
    const sides = kernels.surveyEntries(row, column, value, count, onDiagonal);
    kernels.foldEntries(row, column, count);
    const offset = random.int(-1, 1);
    const start = new Int32Array(size + 1);
    const isGrouped = kernels.countRuns(column, row, count, offset, start.subarray(1));
    for (let j = 0; j < size; j++) start[j + 1] += start[j];
    const [index, values] = [new Int32Array(start[size]), new Float64Array(start[size])];
    kernels.placeInRuns(column, row, value, count, offset, start.slice(0, size), index, values);
    const coupling = new Float64Array(size);
    kernels.raiseCouplings(start, index, values, filled(random, size).map(Math.abs), coupling);
    const total = kernels.countRowEntries(start, index, values, 0, size, counts);
    const next = counts.map((_, j) => counts.subarray(0, j).reduce((sum, own) => sum + own, 0));
    const [rowIndex, rowValues] = [new Int32Array(total), new Float64Array(total)];
    const variableOf = counts.map((_, j) => size - 1 - j);
    kernels.placeRowEntries(start, index, values, 0, size, variableOf, next, rowIndex, rowValues);
    const findings = [sides, Number(isGrouped), kernels.leastStep(start, index), total];
    return [findings, onDiagonal, start, index, values, coupling, rowIndex, rowValues].flatMap((array) => [...array]);
  },
  "factorDiagonal and solveRows"(kernels, random, width) {
    const { l, d, largest } = factorPanel(kernels, random, width, STRIP * random.int(1, 11));
    return [...l, ...d, ...largest];
  },
  updateTile(kernels, random, width) {
    const columns = random.pick(WIDTHS);
    const lead = STRIP * random.int(0, Math.floor((TILE - columns) / STRIP));
    const [ld, rows] = [roundUp(lead + columns, BLOCK), roundUp(columns + random.int(0, 40), STRIP)];
    const [c, l] = [filled(random, rows * ld), filled(random, rows * width)];
    const d = filled(random, 2 * width).map((entry, at) =>
      at % 2 && (at % 6 !== 1 || at === 2 * width - 1) ? 0 : entry,
    );
    kernels.updateTile(c, 0, ld, rows, lead, l, 0, 0, lead, columns, width, d, 0, random.chance(0.5));
    return [...c].filter(
      (_, at) => at % ld >= lead && at % ld < lead + columns && at % ld <= lead + Math.floor(at / ld),
    );
  },
  extendAdd(kernels, random, width) {
    const rows = width + random.int(0, 30);
    let [row, gaps] = [9, TILE - width];
    const map = Int32Array.from({ length: rows }, () => (row += random.chance(0.1) && gaps-- > 0 ? 2 : 1));
    const target = filled(random, (row + 1) * TILE);
    kernels.extendAdd(target, 0, TILE, 10, filled(random, rows * TILE), 0, TILE, map, 0, rows, width);
    return [...target];
  },
  addEntries(kernels, random, columns) {
    const [own, gap, size] = [columns + random.int(0, 3), random.int(0, 5), 150];
    const rows = own + random.int(0, 30);
    const variables = Int32Array.from({ length: rows + 1 }, (_, i) => (7 * i) % size);
    const start = Int32Array.from({ length: size + 1 }, (_, i) => 20 * i);
    const index = Int32Array.from({ length: 20 * size }, () => random.int(0, size - 1));
    const [target, rowOf] = [filled(random, (rows + gap) * TILE), new Int32Array(size).fill(-1)];
    const [values, scale] = [filled(random, index.length), filled(random, size)];
    kernels.addEntries(
      target,
      0,
      TILE,
      columns,
      variables,
      1,
      rows,
      own,
      gap,
      start,
      index,
      values,
      -0.7,
      scale,
      rowOf,
    );
    return [...target, ...rowOf];
  },
  interleave(kernels, random, rows) {
    const block = filled(random, (rows + 1) * BLOCK);
    const vectors = Array.from({ length: BLOCK }, () => filled(random, random.chance(0.8) ? rows : 0));
    kernels.interleave(block, BLOCK, random.int(0, rows - 1), rows, random.chance(0.5), ...vectors);
    return [...block, ...vectors.flatMap((vector) => [...vector])];
  },
  sumResiduals(kernels, random, rows) {
    const [x, kx, mx] = [0, 1, 2].map(() => filled(random, rows * BLOCK));
    const [kSize, mSize, levels] = [rows, rows, BLOCK].map((length) => filled(random, length, 0.4).map((v) => v + 0.5));
    const sums = filled(random, RESIDUAL_SUMS * BLOCK);
    kernels.sumResiduals(x, kx, mx, kSize, mSize, random.int(0, rows - 1), rows, filled(random, BLOCK), levels, sums);
    return [...sums];
  },
  sumByGroup(kernels, random, rows) {
    let entries = 0;
    const start = Int32Array.from({ length: rows + 1 }, (_, i) => (entries += i && random.int(0, 11)));
    const index = Int32Array.from({ length: entries }, () => random.int(0, rows - 1));
    const values = filled(random, entries).map((value) => (random.chance(0.5) ? value : Math.round(3 * value + 4) / 7));
    const [x, units, sums] = [rows * BLOCK, 3 * BINADES, SKETCHES * GROUP_SUMS * BLOCK].map((length) =>
      filled(random, length),
    );
    kernels.sumByGroup(start, index, values, random.int(0, rows - 1), rows, x, units, random.int(1, 2), sums);
    return [...sums];
  },
  "forward and backward"(kernels, random, width) {
    const strips = random.int(1, 5);
    const { l } = factorPanel(typescriptKernels, random, width, strips * STRIP);
    const rows = Int32Array.from({ length: width + strips * STRIP }, (_, i) => i).reverse();
    const records = Int32Array.of(0, width, 1, 0, strips, width, triangleLength(width), width, 0, 0, 1, width);
    const x = filled(random, rows.length * BLOCK);
    kernels.forward(l, 0, records, 0, 2, rows, x);
    const down = [...x];
    kernels.backward(l, 0, records, 0, 2, rows, x);
    return [...down, ...x];
  },
  sparseMultiply(kernels, random, rows) {
    let entries = 0;
    const start = Int32Array.from({ length: rows + 1 }, (_, i) => (entries += i && random.int(0, 11)));
    const index = Int32Array.from({ length: entries }, () => random.int(0, rows - 1));
    const [values, x, y] = [filled(random, entries), filled(random, rows * BLOCK), filled(random, rows * BLOCK)];
    kernels.sparseMultiply(start, index, values, random.int(0, rows - 1), rows, x, 0, y, 0, random.chance(0.5));
    return [...y];
  },
  reflectRows(kernels, random, width) {
    const size = roundUp(width + 2, BLOCK);
    const [a, q, p] = [size * size, size, size + 1].map((length) => filled(random, length));
    kernels.reflectRows(a, size, size, random.int(2, size - 1), size, 0, 1, q, p, 1);
    return [...a.filter((_, at) => at % size >= Math.floor(at / size)), ...p];
  },
  "gram and combine"(kernels, random, width) {
    const [rows, blocks] = [3 * width, random.int(1, 5)];
    const stride = (rows + 1) * BLOCK;
    const [v, w, h] = [
      filled(random, blocks * stride),
      filled(random, rows * BLOCK),
      new Float64Array(blocks * BLOCK * BLOCK),
    ];
    kernels.gram(v, 0, stride, blocks, w, 0, 0, 1, rows, h, 0);
    const all = new Float64Array(blocks * h.length);
    kernels.gram(v, 0, stride, blocks, v, 0, stride, blocks, rows, all, 0);
    kernels.combine(v, 0, stride, blocks, filled(random, h.length), w, 0, stride, 1, rows, true);
    kernels.combine(v, 0, stride, blocks, filled(random, blocks * h.length), v, 0, stride, blocks, rows, false);
    return [...h, ...w, ...v, ...all];
  },
};

describe.each(nativeKernels().map((kernels) => [kernels.name, kernels]))("the %s build", (_, native) => {
  test.each(Object.keys(USES))("agrees with TypeScript in %s", (name) => {
    for (let seed = 0; seed < 3 * WIDTHS.length; seed++) {
      const [got, wanted] = [native, typescriptKernels].map((k) =>
        USES[name](k, seeded(seed), WIDTHS[seed % WIDTHS.length]),
      );
      expect(got.length).toBe(wanted.length);
      const worst = got.reduce((most, value, at) => Math.max(most, Math.abs(value - wanted[at])), 0);
      expect(worst, `seed ${seed}`).toBeLessThan(1e-12);
    }
  });

  test("refuses to reach outside an array", () => {
    const block = new Float64Array(4 * BLOCK);
    expect(() => native.clear(block, 1, block.length)).toThrow();
    expect(() => native.gram(block, 0, 0, 1, block, 0, 0, 1, 5, new Float64Array(64), 0)).toThrow();
    expect(() =>
      native.sparseMultiply(Int32Array.of(0, 1), Int32Array.of(4), block, 0, 1, block, 0, block, 0, false),
    ).toThrow();
    expect(() =>
      native.forward(new Float64Array(36), 0, Int32Array.of(0, 1, 1, 0, 0, 0), 0, 1, Int32Array.of(4), block),
    ).toThrow();
    expect(() => native.interleave(block, 0, 0, 4, false, ...Array(BLOCK).fill(new Float64Array(3)))).toThrow();
    expect(() =>
      native.sumResiduals(block, block, block, block, block, 0, 5, block, block, new Float64Array(64)),
    ).toThrow();
    const [one, four] = [Int32Array.of(1), Int32Array.of(4)];
    const ones = Float64Array.of(1);
    expect(() => native.surveyEntries(four, four, ones, 1, one)).toThrow();
    expect(() => native.countRuns(four, four, 1, 0, one)).toThrow();
    expect(() => native.placeInRuns(Int32Array.of(0), four, ones, 1, 0, four, one, ones)).toThrow();
    expect(() => native.leastStep(Int32Array.of(0, 2), one)).toThrow();
    expect(() => native.raiseCouplings(Int32Array.of(0, 1), four, ones, ones, ones)).toThrow();
    expect(() =>
      native.placeRowEntries(Int32Array.of(0, 1), Int32Array.of(0), ones, 0, 1, one, four, one, ones),
    ).toThrow();
    const addEntries = (variable, end, column) => () =>
      native.addEntries(
        block,
        0,
        1,
        1,
        Int32Array.of(variable),
        0,
        1,
        1,
        0,
        Int32Array.of(0, end),
        Int32Array.of(column),
        block,
        1,
        block,
        Int32Array.of(-1),
      );
    expect(addEntries(0, 1, 0)).not.toThrow();
    for (const outside of [addEntries(1, 1, 0), addEntries(0, 2, 0), addEntries(0, 1, 1)]) expect(outside).toThrow();
  });
});

test.each([typescriptKernels, ...nativeKernels()].map((k) => [k.name, k]))(
  "%s symmetricEigen solves A z = λ z",
  (_, kernels) => {
    for (const n of [1, 2, 9, 37]) {
      const random = seeded(n);
      const dense = zeros(n);
      for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) dense[i][j] = dense[j][i] = random.signed();
      const [values, z] = [new Float64Array(n), new Float64Array(n * n)];
      expect(kernels.symmetricEigen(n, Float64Array.from(dense.flat()), values, z, n)).toBe(true);
      for (const [k, wanted] of denseEigenvalues(dense).entries()) expect(values.toSorted()[k]).toBeCloseTo(wanted, 12);
      for (const [k, value] of values.entries()) {
        const errors = dense.map((row, i) =>
          row.reduce((sum, entry, j) => sum + entry * z[k * n + j], -value * z[k * n + i]),
        );
        expect(Math.hypot(...errors)).toBeLessThan(1e-12);
        expect(Math.hypot(...z.subarray(k * n, (k + 1) * n))).toBeCloseTo(1, 12);
      }
    }
  },
);
