/** Passes over all entries of a sparse matrix, as it is read and prepared. kernels.ts defines them. */

import type { Kernels } from "../kernels.ts";

export const surveyEntries: Kernels["surveyEntries"] = (row, column, value, count, onDiagonal) => {
  let below = 0;
  let above = 0;
  for (let k = 0; k < count; k++) {
    if (value[k] === 0) continue;
    if (row[k] > column[k]) below = 1;
    else if (row[k] < column[k]) above = 2;
    else onDiagonal[row[k]]++;
  }
  return below + above;
};

export const foldEntries: Kernels["foldEntries"] = (row, column, count) => {
  for (let k = 0; k < count; k++) {
    const i = row[k];
    if (i >= column[k]) continue;
    row[k] = column[k];
    column[k] = i;
  }
};

export const countRuns: Kernels["countRuns"] = (run, index, count, offset, counts) => {
  let isGrouped = true;
  for (let k = 0, previous = 0; k < count; previous = run[k++]) {
    if (index[k] - run[k] >= offset) counts[run[k]]++;
    if (run[k] < previous) isGrouped = false;
  }
  return isGrouped;
};

export const placeInRuns: Kernels["placeInRuns"] = (
  run,
  index,
  values,
  count,
  offset,
  next,
  sortedIndex,
  sortedValues,
) => {
  for (let k = 0; k < count; k++) {
    if (index[k] - run[k] < offset) continue;
    const to = next[run[k]]++;
    sortedIndex[to] = index[k];
    sortedValues[to] = values[k];
  }
};

export const leastStep: Kernels["leastStep"] = (start, index) => {
  let least = 1;
  for (let j = 0; j + 1 < start.length; j++)
    for (let k = start[j] + 1, end = start[j + 1]; k < end; k++) least = Math.min(least, index[k] - index[k - 1]);
  return least;
};

export const raiseCouplings: Kernels["raiseCouplings"] = (start, index, values, inverse, coupling) => {
  for (let j = 0; j < coupling.length; j++) {
    for (let entry = start[j], end = start[j + 1]; entry < end; entry++) {
      const i = index[entry];
      const value = values[entry];
      if (i === j || value === 0) continue;
      const product = value * inverse[i] * (value * inverse[j]);
      const strength = product > 0 ? product : Number.MIN_VALUE;
      if (strength > coupling[j]) coupling[j] = strength;
      if (strength > coupling[i]) coupling[i] = strength;
    }
  }
};

export const countRowEntries: Kernels["countRowEntries"] = (start, index, values, from, to, counts) => {
  let total = 0;
  for (let j = from; j < to; j++) {
    for (let entry = start[j], end = start[j + 1]; entry < end; entry++) {
      if (values[entry] === 0) continue;
      counts[j]++;
      if (index[entry] !== j) counts[index[entry]]++;
      total += index[entry] === j ? 1 : 2;
    }
  }
  return total;
};

export const placeRowEntries: Kernels["placeRowEntries"] = (
  start,
  index,
  values,
  from,
  to,
  variableOf,
  next,
  rowIndex,
  rowValues,
) => {
  for (let j = from; j < to; j++) {
    for (let entry = start[j], end = start[j + 1], own = next[j]; entry < end; entry++) {
      const i = index[entry];
      const value = values[entry];
      if (value === 0) continue;
      rowIndex[own] = variableOf[i];
      rowValues[own++] = value;
      if (i === j) continue;
      const mirrored = next[i]++;
      rowIndex[mirrored] = variableOf[j];
      rowValues[mirrored] = value;
    }
  }
};
