/*
 * Passes over all entries of a sparse matrix, as it is read and prepared. No vector unit speeds them up, so they are
 * compiled once, and each checks its indices as it goes.
 */
#include <float.h>

static inline bool lies_under(int32_t index, count limit) { return index >= 0 && index < limit; }

static count take_entry_count(call *c, ints first, ints second) {
  count entries = take_count(c);
  require(c, entries <= smaller(first.length, second.length));
  return entries;
}

/* Requires that the runs `from` to `to` - 1 lie in order within `entries`. */
static void require_runs(call *c, ints start, count from, count to, count entries) {
  require(c, from <= to && to < start.length);
  for (count j = from; c->valid && j < to; j++)
    require(c, start.data[j] >= 0 && start.data[j] <= start.data[j + 1] && start.data[j + 1] <= entries);
}

static napi_value answer(call *c, double number) {
  napi_value value = NULL;
  if (accepted(c)) napi_create_double(c->env, number, &value);
  return value;
}

ENTRY(surveyEntries) {
  call c = begin(env, info);
  ints row = take_ints(&c), column = take_ints(&c);
  floats value = take_floats(&c);
  count entries = take_entry_count(&c, row, column);
  ints on_diagonal = take_ints(&c);
  require(&c, entries <= value.length);
  if (!accepted(&c)) return NULL;
  int sides = 0;
  for (count k = 0; k < entries; k++) {
    int32_t i = row.data[k], j = column.data[k];
    if (value.data[k] == 0) continue;
    sides |= (i > j) | (i < j) << 1;
    if (i != j) continue;
    if (lies_under(i, on_diagonal.length)) on_diagonal.data[i]++;
    else c.valid = false;
  }
  return answer(&c, sides);
}

ENTRY(foldEntries) {
  call c = begin(env, info);
  ints row = take_ints(&c), column = take_ints(&c);
  count entries = take_entry_count(&c, row, column);
  if (!accepted(&c)) return NULL;
  for (count k = 0; k < entries; k++) {
    int32_t i = row.data[k], j = column.data[k];
    row.data[k] = i > j ? i : j, column.data[k] = i > j ? j : i;
  }
  return NULL;
}

ENTRY(countRuns) {
  call c = begin(env, info);
  ints run = take_ints(&c), index = take_ints(&c);
  count entries = take_entry_count(&c, run, index);
  int64_t offset = (int64_t)take_number(&c);
  ints counts = take_ints(&c);
  bool is_grouped = true;
  count k = 0;
  if (!accepted(&c)) return NULL;
  for (int32_t previous = 0; k < entries && lies_under(run.data[k], counts.length); previous = run.data[k++]) {
    counts.data[run.data[k]] += (int64_t)index.data[k] - run.data[k] >= offset;
    is_grouped &= run.data[k] >= previous;
  }
  napi_value value = NULL;
  require(&c, k == entries);
  if (accepted(&c)) napi_get_boolean(env, is_grouped, &value);
  return value;
}

ENTRY(placeInRuns) {
  call c = begin(env, info);
  ints run = take_ints(&c), index = take_ints(&c);
  floats values = take_floats(&c);
  count entries = take_entry_count(&c, run, index);
  int64_t offset = (int64_t)take_number(&c);
  ints next = take_ints(&c), sorted_index = take_ints(&c);
  floats sorted_values = take_floats(&c);
  count places = smaller(sorted_index.length, sorted_values.length), k = 0;
  require(&c, entries <= values.length);
  if (!accepted(&c)) return NULL;
  for (; k < entries; k++) {
    int32_t own = run.data[k];
    if ((int64_t)index.data[k] - own < offset) continue;
    if (!lies_under(own, next.length) || !lies_under(next.data[own], places)) break;
    int32_t to = next.data[own]++;
    sorted_index.data[to] = index.data[k], sorted_values.data[to] = values.data[k];
  }
  require(&c, k == entries);
  accepted(&c);
  return NULL;
}

ENTRY(leastStep) {
  call c = begin(env, info);
  ints start = take_ints(&c), index = take_ints(&c);
  require_runs(&c, start, 0, start.length - 1, index.length);
  int64_t least = 1;
  for (count j = 0; c.valid && j + 1 < start.length; j++)
    for (count k = start.data[j] + 1; k < start.data[j + 1]; k++) {
      int64_t step = (int64_t)index.data[k] - index.data[k - 1];
      least = step < least ? step : least;
    }
  return answer(&c, (double)least);
}

/* The columns `from` to `to` - 1 of a triangle. */
typedef struct { const int32_t *start, *index; const double *values; count size, from, to; } columns;

/* Their indices lie under `size`, against which the caller checks its other arrays. */
static columns take_columns(call *c, bool has_range) {
  ints start = take_ints(c), index = take_ints(c);
  floats values = take_floats(c);
  count size = start.length - 1, from = has_range ? take_count(c) : 0, to = has_range ? take_count(c) : size;
  require_runs(c, start, from, to, smaller(index.length, values.length));
  if (c->valid && from < to) require_indices(c, index, start.data[from], start.data[to] - start.data[from], 0, size);
  return (columns){start.data, index.data, values.data, size, from, to};
}

ENTRY(raiseCouplings) {
  call c = begin(env, info);
  columns a = take_columns(&c, false);
  floats inverse = take_floats(&c), coupling = take_floats(&c);
  require(&c, a.size <= inverse.length && a.size == coupling.length);
  if (!accepted(&c)) return NULL;
  for (count j = a.from; j < a.to; j++) {
    double own = inverse.data[j], strongest = coupling.data[j];
    for (count entry = a.start[j]; entry < a.start[j + 1]; entry++) {
      int32_t i = a.index[entry];
      double value = a.values[entry], product = value * inverse.data[i] * (value * own);
      if (i == j || value == 0) continue;
      double strength = product > 0 ? product : DBL_MIN * DBL_EPSILON;
      strongest = strength > strongest ? strength : strongest;
      coupling.data[i] = strength > coupling.data[i] ? strength : coupling.data[i];
    }
    coupling.data[j] = strongest;
  }
  return NULL;
}

ENTRY(countRowEntries) {
  call c = begin(env, info);
  columns a = take_columns(&c, true);
  ints counts = take_ints(&c);
  require(&c, a.size <= counts.length);
  if (!accepted(&c)) return NULL;
  int64_t total = 0;
  for (count j = a.from; j < a.to; j++) {
    int32_t own = 0, mirrored = 0;
    for (count entry = a.start[j]; entry < a.start[j + 1]; entry++) {
      int32_t is_nonzero = a.values[entry] != 0, is_mirrored = is_nonzero & (a.index[entry] != j);
      own += is_nonzero, mirrored += is_mirrored;
      counts.data[a.index[entry]] += is_mirrored;
    }
    counts.data[j] += own;
    total += own + mirrored;
  }
  return answer(&c, (double)total);
}

ENTRY(placeRowEntries) {
  call c = begin(env, info);
  columns a = take_columns(&c, true);
  ints variable_of = take_ints(&c), next = take_ints(&c), row_index = take_ints(&c);
  floats row_values = take_floats(&c);
  count places = smaller(row_index.length, row_values.length);
  require(&c, a.size <= smaller(variable_of.length, next.length));
  for (count j = a.from; c.valid && j < a.to; j++) {
    int32_t own = next.data[j], column = variable_of.data[j];
    for (count entry = a.start[j]; entry < a.start[j + 1]; entry++) {
      int32_t i = a.index[entry], mirrored = i == j ? own : next.data[i];
      double value = a.values[entry];
      if (value == 0) continue;
      if (!lies_under(own, places) || !lies_under(mirrored, places)) {
        c.valid = false;
        break;
      }
      row_index.data[own] = variable_of.data[i], row_values.data[own++] = value;
      row_index.data[mirrored] = column, row_values.data[mirrored] = value;
      next.data[i] += i != j;
    }
  }
  accepted(&c);
  return NULL;
}
