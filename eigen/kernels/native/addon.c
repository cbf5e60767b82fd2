/* The Node-API face of the kernels: one object of functions for each build that this processor can run. */
#include <stdlib.h>
#include <string.h>

#include "arguments.h"
#include "machine.h"
#include "scan.h"

#define ENTRY(name) static napi_value name(napi_env env, napi_callback_info info)

#include "entries.h"

static void require_panel_width(call *c, count width) { require(c, width >= 1 && width <= TILE); }

ENTRY(factorDiagonal) {
  call c = begin(env, info);
  floats a = take_span(&c);
  count ld = take_count(&c), width = take_count(&c);
  floats triangle = take_span(&c), d = take_span(&c), largest = take_span(&c);
  require_panel_width(&c, width);
  require_grid(&c, a, width, ld, width);
  require(&c, c.valid && triangle_length(width) <= triangle.length && 2 * width <= d.length && width <= largest.length);
  if (accepted(&c)) c.kernels->factor_diagonal(a.data, ld, width, triangle.data, d.data, largest.data);
  return NULL;
}

ENTRY(solveRows) {
  call c = begin(env, info);
  floats a = take_span(&c);
  count ld = take_count(&c), skip = take_count(&c), rows = take_count(&c), width = take_count(&c);
  floats l = take_floats(&c), triangle = take_offset(&c, l), strips = take_offset(&c, l);
  floats d = take_span(&c), largest = take_span(&c);
  require_panel_width(&c, width);
  require_grid(&c, a, rows, ld, width);
  require_grid(&c, strips, rows, width, width);
  require(&c, c.valid && rows % STRIP == 0 && skip < STRIP && triangle_length(width) <= triangle.length);
  require(&c, 2 * width <= d.length && width <= largest.length);
  if (accepted(&c)) c.kernels->solve_rows(a.data, ld, skip, rows, width, triangle.data, strips.data, d.data, largest.data);
  return NULL;
}

ENTRY(updateTile) {
  call c = begin(env, info);
  floats tile = take_span(&c);
  count ld = take_count(&c), rows = take_count(&c), first_row = take_count(&c);
  floats l = take_floats(&c), row_strips = take_offset(&c, l), column_strips = take_offset(&c, l);
  count lead = take_count(&c), columns = take_count(&c), width = take_count(&c);
  floats d = take_span(&c);
  bool overwrite = take_flag(&c);
  require_panel_width(&c, width);
  require(&c, rows % STRIP == 0 && ld % BLOCK == 0 && ld <= TILE && lead + columns <= ld && 2 * width <= d.length);
  require_grid(&c, tile, rows, ld, ld);
  require_grid(&c, row_strips, rows, width, width);
  require_grid(&c, column_strips, strips_of(columns) * STRIP, width, width);
  if (accepted(&c))
    c.kernels->update_tile(tile.data, ld, rows, first_row, row_strips.data, column_strips.data, lead, columns, width, d.data, overwrite);
  return NULL;
}

static void checked_extend_add(call *c, floats target, count ld, count first, floats source, count source_ld, ints map,
                               count map_at, count rows, count columns) {
  require(c, ld >= 1 && columns <= TILE && columns <= rows);
  require_grid(c, source, rows, source_ld, columns);
  require_indices(c, map, map_at, columns, first, first + ld);
  if (c->valid) require_indices(c, map, map_at, rows, first, first + target.length / ld);
  if (c->valid) c->kernels->extend_add(target.data, ld, first, source.data, source_ld, map.data + map_at, rows, columns);
}

ENTRY(extendAdd) {
  call c = begin(env, info);
  floats target = take_span(&c);
  count ld = take_count(&c), first = take_count(&c);
  floats source = take_span(&c);
  count source_ld = take_count(&c);
  ints map = take_ints(&c);
  count map_at = take_count(&c), rows = take_count(&c), columns = take_count(&c);
  checked_extend_add(&c, target, ld, first, source, source_ld, map, map_at, rows, columns);
  accepted(&c);
  return NULL;
}

/* A matrix by rows, and its weight in a sum. */
typedef struct { ints start, index; floats values; double weight; } term;

static term take_term(call *c) {
  ints start = take_ints(c), index = take_ints(c);
  floats values = take_floats(c);
  return (term){start, index, values, take_number(c)};
}

static void checked_add_entries(call *c, floats target, count ld, count columns, ints variables, count variables_at, count rows,
                                count gap_at, count gap, term a, floats scale, ints row_of) {
  count size = smaller(a.start.length - 1, smaller(scale.length, row_of.length));
  require(c, columns <= smaller(rows, gap_at) && rows + gap <= INT32_MAX);
  require_grid(c, target, rows + (gap_at < rows ? gap : 0), ld, columns);
  require_indices(c, variables, variables_at, rows, 0, size);
  for (count j = 0; c->valid && j < columns; j++)
    require_runs(c, a.start, variables.data[variables_at + j], variables.data[variables_at + j] + 1, smaller(a.index.length, a.values.length));
  row_matrix matrix = {a.start.data, a.index.data, a.values.data};
  require(c, c->valid && c->kernels->add_entries(target.data, ld, columns, variables.data + variables_at, rows, gap_at, gap, matrix,
                                                 a.weight, scale.data, row_of.data, size));
}

ENTRY(addEntries) {
  call c = begin(env, info);
  floats target = take_span(&c);
  count ld = take_count(&c), columns = take_count(&c);
  ints variables = take_ints(&c);
  count variables_at = take_count(&c), rows = take_count(&c), gap_at = take_count(&c), gap = take_count(&c);
  term a = take_term(&c);
  floats scale = take_floats(&c);
  checked_add_entries(&c, target, ld, columns, variables, variables_at, rows, gap_at, gap, a, scale, take_ints(&c));
  accepted(&c);
  return NULL;
}

#include "small-fronts.h"

static void sweep(call c, bool is_forward) {
  floats values = take_span(&c);
  ints table = take_ints(&c);
  count records_at = take_count(&c), panels = take_count(&c);
  ints rows = take_ints(&c);
  floats x = take_floats(&c);
  require(&c, records_at + panels * (count)(sizeof(panel_record) / sizeof(int32_t)) <= table.length);
  for (count p = 0; c.valid && p < panels; p++) {
    panel_record panel = ((const panel_record *)(table.data + records_at))[is_forward ? p : panels - 1 - p];
    count below = (count)panel.strips * STRIP;
    require_panel_width(&c, panel.width);
    require_indices(&c, rows, panel.pivot_rows_at, panel.width, 0, x.length / BLOCK);
    require_indices(&c, rows, panel.strip_rows_at, below, 0, x.length / BLOCK);
    require(&c, c.valid && panel.values_at >= 0 &&
                    panel.values_at + (panel.has_triangle ? triangle_length(panel.width) : 0) + below * panel.width <= values.length);
    if (c.valid) (is_forward ? c.kernels->forward : c.kernels->backward)(values.data, &panel, rows.data, x.data);
  }
  accepted(&c);
}

ENTRY(forward) {
  sweep(begin(env, info), true);
  return NULL;
}

ENTRY(backward) {
  sweep(begin(env, info), false);
  return NULL;
}

ENTRY(sparseMultiply) {
  call c = begin(env, info);
  ints start = take_ints(&c), index = take_ints(&c);
  floats values = take_floats(&c);
  count from = take_count(&c), to = take_count(&c);
  floats x = take_span(&c), y = take_span(&c);
  bool absolute = take_flag(&c);
  require(&c, from <= to && to * BLOCK <= y.length);
  require_indices(&c, start, from, to - from + 1, 0, smaller(index.length, values.length) + 1);
  require(&c, c.valid && c.kernels->sparse_multiply(start.data, index.data, values.data, from, to, x.data, x.length / BLOCK, y.data, absolute));
  accepted(&c);
  return NULL;
}

ENTRY(gram) {
  call c = begin(env, info);
  floats v = take_span(&c);
  count stride = take_count(&c), blocks = take_count(&c);
  floats w = take_span(&c);
  count w_stride = take_count(&c), inputs = take_count(&c), rows = take_count(&c);
  floats h = take_span(&c);
  require_grid(&c, v, blocks, stride, rows * BLOCK);
  require_grid(&c, w, inputs, w_stride, rows * BLOCK);
  require_grid(&c, h, inputs, blocks * BLOCK * BLOCK, blocks * BLOCK * BLOCK);
  if (accepted(&c)) c.kernels->gram(v.data, stride, blocks, w.data, w_stride, inputs, rows, h.data);
  return NULL;
}

static double *allocate(napi_env env, count length) {
  double *memory = malloc((size_t)(length + 1) * sizeof(double));
  if (!memory) napi_throw_range_error(env, NULL, "a kernel's work array: allocation failed");
  return memory;
}

#include "separators.h"

ENTRY(combine) {
  call c = begin(env, info);
  floats v = take_span(&c);
  count stride = take_count(&c), blocks = take_count(&c);
  floats h = take_floats(&c), w = take_span(&c);
  count w_stride = take_count(&c), outputs = take_count(&c), rows = take_count(&c);
  bool subtract = take_flag(&c);
  require_grid(&c, v, blocks, stride, rows * BLOCK);
  require_grid(&c, w, outputs, w_stride, rows * BLOCK);
  require_grid(&c, h, outputs, blocks * BLOCK * BLOCK, blocks * BLOCK * BLOCK);
  double *buffer = accepted(&c) ? allocate(env, outputs * COMBINE_ROWS * BLOCK) : NULL;
  if (buffer) c.kernels->combine(v.data, stride, blocks, h.data, w.data, w_stride, outputs, rows, subtract, buffer);
  free(buffer);
  return NULL;
}

ENTRY(interleave) {
  call c = begin(env, info);
  floats block = take_span(&c);
  count from = take_count(&c), to = take_count(&c);
  bool into_block = take_flag(&c);
  double *vectors[BLOCK];
  for (int j = 0; j < BLOCK; j++) {
    floats vector = take_floats(&c);
    require(&c, vector.length == 0 || to <= vector.length);
    vectors[j] = vector.length ? vector.data : NULL;
  }
  require(&c, to * BLOCK <= block.length);
  if (accepted(&c)) c.kernels->interleave(block.data, from, to, into_block, vectors);
  return NULL;
}

ENTRY(sumResiduals) {
  call c = begin(env, info);
  floats x = take_floats(&c), kx = take_floats(&c), mx = take_floats(&c), k_size = take_floats(&c), m_size = take_floats(&c);
  count from = take_count(&c), to = take_count(&c);
  floats eigenvalues = take_floats(&c), levels = take_floats(&c), sums = take_floats(&c);
  require(&c, to * BLOCK <= smaller(x.length, smaller(kx.length, mx.length)) && to <= smaller(k_size.length, m_size.length));
  require(&c, BLOCK <= smaller(eigenvalues.length, levels.length) && RESIDUAL_SUMS * BLOCK <= sums.length);
  if (accepted(&c))
    c.kernels->sum_residuals(x.data, kx.data, mx.data, k_size.data, m_size.data, from, to, eigenvalues.data, levels.data, sums.data);
  return NULL;
}

ENTRY(sumByGroup) {
  call c = begin(env, info);
  ints start = take_ints(&c), index = take_ints(&c);
  floats values = take_floats(&c);
  count from = take_count(&c), to = take_count(&c);
  floats x = take_floats(&c), units = take_floats(&c);
  double coupling = take_number(&c);
  floats sums = take_floats(&c);
  require(&c, from <= to && to * BLOCK <= x.length && 3 * BINADES <= units.length);
  require(&c, SKETCHES * GROUP_SUMS * BLOCK <= sums.length);
  require_indices(&c, start, from, to - from + 1, 0, smaller(index.length, values.length) + 1);
  row_matrix a = {start.data, index.data, values.data};
  require(&c, c.valid && c.kernels->sum_by_group(a, from, to, x.data, x.length / BLOCK, units.data, coupling, sums.data));
  accepted(&c);
  return NULL;
}

ENTRY(symmetricEigen) {
  call c = begin(env, info);
  count n = take_count(&c);
  floats a = take_floats(&c), values = take_floats(&c), z = take_floats(&c);
  count kept = take_count(&c);
  napi_value converged = NULL;
  require_grid(&c, a, n, n, n);
  require_grid(&c, z, n, kept, kept);
  require(&c, kept <= n && n <= values.length);
  double *work = accepted(&c) ? allocate(env, 2 * n) : NULL;
  if (work) napi_get_boolean(env, c.kernels->symmetric_eigen(n, a.data, values.data, z.data, kept, work), &converged);
  free(work);
  return converged;
}

ENTRY(reflectRows) {
  call c = begin(env, info);
  floats a = take_floats(&c);
  count ld = take_count(&c), size = take_count(&c), from = take_count(&c), to = take_count(&c);
  count last_row = take_count(&c), next_row = take_count(&c);
  floats q = take_floats(&c), p = take_span(&c);
  require_grid(&c, a, size, ld, size);
  require(&c, size % BLOCK == 0 && to <= size && last_row < size && next_row < size && size <= smaller(q.length, p.length));
  if (accepted(&c)) c.kernels->reflect_rows(a.data, ld, size, from, to, a.data + last_row * ld, a.data + next_row * ld, q.data, p.data);
  return NULL;
}

ENTRY(scanTriplets) {
  call c = begin(env, info);
  count size = 0;
  text bytes = take_array(&c, napi_uint8_array, &size);
  ints span = take_ints(&c), rules = take_ints(&c);
  floats power_pairs = take_floats(&c);
  ints row = take_ints(&c), column = take_ints(&c);
  floats value = take_floats(&c);
  count at = take_count(&c), limit = take_count(&c), threads = take_count(&c);
  napi_value lines = NULL;
  require(&c, span.length == 2 && rules.length == 7 && threads >= 1 && power_pairs.length == 2 * (2 * PAIR_EXPONENT + 1));
  require(&c, at <= limit && limit <= smaller(value.length, smaller(row.length, column.length)));
  require(&c, c.valid && span.data[0] >= 0 && span.data[1] > 0 && span.data[1] <= size && bytes[span.data[1] - 1] == '\n');
  require(&c, c.valid && span.data[0] <= span.data[1] && rules.data[0] != '\n' && rules.data[1] != '\n');
  if (!accepted(&c)) return NULL;
  const int32_t *r = rules.data;
  triplet_scan scan = {bytes + span.data[0], bytes + span.data[1], {r[0], r[1], r[2], r[3], r[4], r[5], r[6]}, power_pairs.data,
                       row.data + at, column.data + at, value.data + at, limit - at, 0};
  scan_in_pieces(&scan, (int)smaller(threads, MOST_THREADS));
  span.data[0] = (int32_t)(scan.cursor - bytes);
  napi_create_int64(env, scan.lines, &lines);
  return lines;
}

ENTRY(clear) {
  call c = begin(env, info);
  floats array = take_span(&c);
  count length = take_count(&c);
  require(&c, length <= array.length);
  if (accepted(&c) && length) memset(array.data, 0, (size_t)length * sizeof(double));
  return NULL;
}

ENTRY(prepare) {
  call c = begin(env, info);
  floats array = take_floats(&c);
  napi_value skip = NULL;
  if (!accepted(&c)) return NULL;
  prefer_large_pages(array.data, (size_t)array.length * sizeof(double));
  napi_create_int32(env, (int32_t)((0 - (uintptr_t)array.data / sizeof(double)) % BLOCK), &skip);
  return skip;
}

ENTRY(release) {
  call c = begin(env, info);
  floats array = take_floats(&c);
  if (accepted(&c)) return_pages(array.data, (size_t)array.length * sizeof(double));
  return NULL;
}

ENTRY(readAhead) {
  call c = begin(env, info);
  count file = take_count(&c);
  double at = take_number(&c), bytes = take_number(&c);
  require(&c, file <= INT32_MAX && at >= 0 && bytes >= 0 && at + bytes < 0x1p53);
  if (accepted(&c) && bytes > 0) expect_reading((int)file, (int64_t)at, (int64_t)bytes);
  return NULL;
}

ENTRY(giveWay) {
  napi_value done = NULL;
  (void)info;
  yield_core();
  napi_get_boolean(env, true, &done);
  return done;
}

static void export_build(napi_env env, napi_value exports, const kernel_table *kernels) {
  napi_value build, name;
  napi_create_object(env, &build);
  napi_create_string_utf8(env, kernels->name, NAPI_AUTO_LENGTH, &name);
#define METHOD(entry) {#entry, NULL, entry, NULL, NULL, NULL, napi_enumerable, (void *)kernels}
  napi_property_descriptor properties[] = {
      {"name", NULL, NULL, NULL, NULL, name, napi_enumerable, NULL},
      METHOD(factorDiagonal), METHOD(solveRows), METHOD(updateTile), METHOD(extendAdd), METHOD(addEntries),
      METHOD(eliminateSmallFronts), METHOD(forward), METHOD(backward), METHOD(sparseMultiply), METHOD(gram), METHOD(combine), METHOD(interleave),
      METHOD(sumResiduals), METHOD(sumByGroup), METHOD(symmetricEigen), METHOD(reflectRows), METHOD(clear),
      METHOD(prepare), METHOD(release), METHOD(readAhead), METHOD(giveWay), METHOD(scanTriplets),
      METHOD(surveyEntries), METHOD(foldEntries), METHOD(countRuns), METHOD(placeInRuns), METHOD(leastStep),
      METHOD(refineByMoves), METHOD(refineByFlow), METHOD(raiseCouplings), METHOD(countRowEntries), METHOD(placeRowEntries)};
  napi_define_properties(env, build, sizeof properties / sizeof *properties, properties);
  napi_set_named_property(env, exports, kernels->name, build);
}

/* Builds are exported fastest first. */
NAPI_MODULE_INIT() {
#ifdef WITH_X64_BUILDS
  if (runs_avx512()) export_build(env, exports, &avx512_kernels);
  if (runs_avx2()) export_build(env, exports, &avx2_kernels);
#endif
  export_build(env, exports, &portable_kernels);
  return exports;
}
