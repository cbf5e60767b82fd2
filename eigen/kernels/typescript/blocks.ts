/** Work on blocks of interleaved vectors: sparse matrix × block, Vᵀ W, V H, packing and residuals. See kernels.ts. */

import type { Kernels } from "../kernels.ts";
import { BLOCK, GROUP_SUMS, RESIDUAL_SUMS, SKETCHES } from "../layout.ts";
import { addRowProduct } from "./product.ts";

export const sparseMultiply: Kernels["sparseMultiply"] = (start, index, values, from, to, x, xAt, y, yAt, absolute) => {
  y.fill(0, yAt + from * BLOCK, yAt + to * BLOCK);
  for (let i = from; i < to; i++) {
    const rowAt = yAt + i * BLOCK;
    for (let entry = start[i]; entry < start[i + 1]; entry++) {
      const value = values[entry];
      const columnAt = xAt + index[entry] * BLOCK;
      if (absolute) for (let j = 0; j < BLOCK; j++) y[rowAt + j] += Math.abs(value * x[columnAt + j]);
      else for (let j = 0; j < BLOCK; j++) y[rowAt + j] += value * x[columnAt + j];
    }
  }
};

/** Rows taken at a time, so that they are still in the first-level cache for each of a block's vectors. */
const CACHED_ROWS = 128;

export const gram: Kernels["gram"] = (v, vAt, stride, blocks, w, wAt, wStride, inputs, rows, h, hAt) => {
  h.fill(0, hAt, hAt + inputs * blocks * BLOCK * BLOCK);
  for (let top = 0; top < rows; top += CACHED_ROWS) {
    const height = Math.min(CACHED_ROWS, rows - top);
    for (let pair = 0; pair < inputs * blocks; pair++) {
      const rightAt = wAt + Math.floor(pair / blocks) * wStride + top * BLOCK;
      for (let i = 0; i < BLOCK; i++) {
        const vectorAt = vAt + (pair % blocks) * stride + top * BLOCK + i;
        addRowProduct(h, hAt + (pair * BLOCK + i) * BLOCK, 1, v, vectorAt, BLOCK, w, rightAt, height);
      }
    }
  }
};

export const combine: Kernels["combine"] = (v, vAt, stride, blocks, h, w, wAt, wStride, outputs, rows, subtract) => {
  const vectors = blocks * BLOCK;
  const row = new Float64Array(vectors);
  for (let i = 0; i < rows; i++) {
    for (let b = 0; b < blocks; b++) {
      for (let j = 0; j < BLOCK; j++) row[b * BLOCK + j] = v[vAt + b * stride + i * BLOCK + j];
    }
    for (let o = 0; o < outputs; o++) {
      const to = wAt + o * wStride + i * BLOCK;
      if (!subtract) for (let j = 0; j < BLOCK; j++) w[to + j] = 0;
      addRowProduct(w, to, subtract ? -1 : 1, row, 0, 1, h, o * vectors * BLOCK, vectors);
    }
  }
};

export const interleave: Kernels["interleave"] = (block, blockAt, from, to, intoBlock, ...vectors) => {
  for (let top = from; top < to; top += CACHED_ROWS) {
    const bottom = Math.min(to, top + CACHED_ROWS);
    vectors.forEach((vector, j) => {
      if (intoBlock) for (let i = top; i < bottom; i++) block[blockAt + i * BLOCK + j] = vector.length ? vector[i] : 0;
      else if (vector.length) for (let i = top; i < bottom; i++) vector[i] = block[blockAt + i * BLOCK + j];
    });
  }
};

export const sumResiduals: Kernels["sumResiduals"] = (x, kx, mx, kSize, mSize, from, to, eigenvalues, levels, sums) => {
  sums.fill(0, 0, RESIDUAL_SUMS * BLOCK);
  for (let i = from; i < to; i++) {
    for (let j = 0, at = i * BLOCK; j < BLOCK; j++, at++) {
      const d = kSize[i] + levels[j] * mSize[i];
      const error = (kx[at] - eigenvalues[j] * mx[at]) ** 2;
      const force = kx[at] * kx[at];
      const square = x[at] * x[at];
      sums[j] += error;
      sums[BLOCK + j] += force;
      sums[2 * BLOCK + j] += error / d;
      sums[3 * BLOCK + j] += force / d;
      sums[4 * BLOCK + j] += square * d;
      sums[5 * BLOCK + j] += square * d * d;
      sums[6 * BLOCK + j] += square * kSize[i];
    }
  }
};

/** The leading bits of the hash choose the row of sums, and the next the sign. */
const GROUP_SHIFT = 32 - Math.log2(GROUP_SUMS);

export const sumByGroup: Kernels["sumByGroup"] = (start, index, values, from, to, x, units, coupling, sums) => {
  const bits = new DataView(new ArrayBuffer(Float64Array.BYTES_PER_ELEMENT));
  for (let i = from; i < to; i++) {
    for (let entry = start[i]; entry < start[i + 1]; entry++) {
      const column = index[entry];
      const size = Math.abs(values[entry]);
      bits.setFloat64(0, size);
      const high = bits.getInt32(0);
      const unitAt = 3 * (high >>> 20);
      const unit = units[unitAt + (size < units[unitAt] ? 1 : 2)] * (column === i ? 1 : coupling);
      let hash = Math.imul(high + Number(column === i), 0x9e3779b1) ^ bits.getInt32(4);
      for (let sketch = 0; sketch < SKETCHES; sketch++) {
        hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
        const weight = ((hash >>> (GROUP_SHIFT - 1)) & 1) === Number(values[entry] < 0) ? unit : -unit;
        const sumAt = (sketch * GROUP_SUMS + (hash >>> GROUP_SHIFT)) * BLOCK;
        for (let j = 0; j < BLOCK; j++) sums[sumAt + j] += weight * x[i * BLOCK + j] * x[column * BLOCK + j];
      }
    }
  }
};
