/* Work on blocks of BLOCK interleaved vectors: sparse matrix × block, Vᵀ W, V H, packing and residuals. */

INLINE bool multiply_rows(const int32_t *start, const int32_t *index, const double *values, count from, count to,
                          const double *x, count x_rows, double *y, const bool absolute) {
  enum { SUMS = 4 }; /* independent sums hide the latency of an addition */
  /* Most entries lie near the diagonal, so x is requested in order, this many rows ahead. That saves a fifth of the time. */
  enum { X_AHEAD = 1024, Y_AHEAD = 128 };
#define ADD_ENTRY(sum, entry)                                                                        \
  do {                                                                                               \
    size_t column = (uint32_t)index[entry];                                                          \
    if (column >= (size_t)x_rows) return false;                                                      \
    row vectors = row_load(x + column * BLOCK);                                                      \
    sum = absolute ? row_add_scaled(sum, fabs(values[entry]), row_abs(vectors))                      \
                   : row_add_scaled(sum, values[entry], vectors);                                    \
  } while (0)
  for (count i = from; i < to; i++) {
    row sum[SUMS] = {row_of(0), row_of(0), row_of(0), row_of(0)};
    count entry = start[i], end = start[i + 1];
    prefetch_far(x + (i + X_AHEAD) * BLOCK);
    prefetch_far(y + (i + Y_AHEAD) * BLOCK);
    for (; entry + SUMS <= end; entry += SUMS) {
      prefetch_far(values + entry + STREAM_AHEAD);
      prefetch_far(index + entry + STREAM_AHEAD);
      UNROLL for (int s = 0; s < SUMS; s++) ADD_ENTRY(sum[s], entry + s);
    }
    for (; entry < end; entry++) ADD_ENTRY(sum[0], entry);
    row_store(y + i * BLOCK, row_add(row_add(sum[0], sum[1]), row_add(sum[2], sum[3])));
  }
#undef ADD_ENTRY
  return true;
}

static bool sparse_multiply(const int32_t *start, const int32_t *index, const double *values, count from, count to,
                            const double *x, count x_rows, double *y, bool absolute) {
  return absolute ? multiply_rows(start, index, values, from, to, x, x_rows, y, true)
                  : multiply_rows(start, index, values, from, to, x, x_rows, y, false);
}

/* h_g += vᵀ w_g over `height` rows of one block, for `groups` inputs at once, while as much of `upcoming` is requested. */
INLINE void gram_rows(const int groups, const double *v, const double *w, count w_stride, count height, double *h,
                      count h_stride, const double *upcoming) {
  enum { SUMS = LANE == 8 ? 8 : 4 };
#define EACH_SUM UNROLL for (int s = 0; s < SUMS; s++)
  for (int first = 0; first < BLOCK; first += SUMS, h += SUMS * BLOCK) {
    row sum[SUMS][TILE_GROUPS], right[TILE_GROUPS];
    EACH_SUM EACH_GROUP sum[s][g] = row_load(h + g * h_stride + s * BLOCK);
    for (count r = 0; r < height; r++, upcoming += SUMS) {
      EACH_GROUP right[g] = row_load(w + g * w_stride + r * BLOCK);
      prefetch_far(upcoming);
      EACH_SUM EACH_GROUP sum[s][g] = row_add_scaled(sum[s][g], v[r * BLOCK + first + s], right[g]);
    }
    EACH_SUM EACH_GROUP row_store(h + g * h_stride + s * BLOCK, sum[s][g]);
  }
#undef EACH_SUM
}

static void gram(const double *v, count stride, count blocks, const double *w, count w_stride, count inputs, count rows,
                 double *h) {
  enum { CHUNK = 256 }; /* rows of one block that stream in one piece; fewer are read a third slower */
  count h_stride = blocks * BLOCK * BLOCK;
  memset(h, 0, (size_t)(inputs * h_stride) * sizeof(double));
  for (count top = 0; top < rows; top += CHUNK) {
    count height = smaller(CHUNK, rows - top);
    for (count b = 0; b < blocks; b++) {
      const double *left = v + b * stride + top * BLOCK;
      const double *upcoming = b + 1 < blocks ? left + stride : v + (top + CHUNK) * BLOCK;
      for (count i = 0, groups; i < inputs; i += groups) {
        const double *right = w + i * w_stride + top * BLOCK;
        double *result = h + i * h_stride + b * BLOCK * BLOCK;
        groups = smaller(smaller(TILE_GROUPS, 2), inputs - i);
        if (groups == 1) gram_rows(1, left, right, w_stride, height, result, h_stride, upcoming);
#if TILE_GROUPS == 3
        else gram_rows(2, left, right, w_stride, height, result, h_stride, upcoming);
#endif
      }
    }
  }
}

/* out_g(height × BLOCK) += Σ_b v_b · h_gb for `groups` outputs, while as many rows of `upcoming` are requested. */
INLINE void combine_rows(const int height, const int groups, const double *v, count stride, count blocks, const double *h,
                         count h_stride, double *out, const double *upcoming) {
  row sum[STRIP][TILE_GROUPS], weights[TILE_GROUPS];
#define EACH_ROW UNROLL for (int i = 0; i < height; i++)
  EACH_ROW EACH_GROUP sum[i][g] = row_load(out + (g * COMBINE_ROWS + i) * BLOCK);
  for (count b = 0; b < blocks; b++, v += stride, upcoming += stride) {
    EACH_ROW prefetch_far(upcoming + i * BLOCK);
    KEEP_ROLLED for (int k = 0; k < BLOCK; k++, h += BLOCK) {
      EACH_GROUP weights[g] = row_load(h + g * h_stride);
      EACH_ROW EACH_GROUP sum[i][g] = row_add_scaled(sum[i][g], v[i * BLOCK + k], weights[g]);
    }
  }
  EACH_ROW EACH_GROUP row_store(out + (g * COMBINE_ROWS + i) * BLOCK, sum[i][g]);
#undef EACH_ROW
}

INLINE void combine_chunk(const int groups, const double *v, count stride, count blocks, const double *h, count h_stride,
                          double *out, count height, const double *upcoming) {
  count at = 0, end = height * BLOCK;
  for (; at + STRIP * BLOCK <= end; at += STRIP * BLOCK)
    combine_rows(STRIP, groups, v + at, stride, blocks, h, h_stride, out + at, upcoming + at);
  for (; at < end; at += BLOCK) combine_rows(1, groups, v + at, stride, blocks, h, h_stride, out + at, upcoming + at);
}

static void combine(const double *v, count stride, count blocks, const double *h, double *w, count w_stride, count outputs,
                    count rows, bool subtract, double *buffer) {
  enum { GROUP = 4 }; /* these blocks stay in the first-level cache for all outputs, and memory serves few streams best */
  count h_stride = blocks * BLOCK * BLOCK;
  for (count top = 0; top < rows; top += COMBINE_ROWS) {
    count height = smaller(COMBINE_ROWS, rows - top);
    memset(buffer, 0, (size_t)(outputs * COMBINE_ROWS * BLOCK) * sizeof(double));
    for (count b = 0; b < blocks; b += GROUP) {
      count group = smaller(GROUP, blocks - b);
      const double *source = v + b * stride + top * BLOCK;
      const double *upcoming = b + GROUP < blocks ? source + GROUP * stride : v + (top + COMBINE_ROWS) * BLOCK;
      for (count o = 0, groups; o < outputs; o += groups) {
        const double *weights = h + o * h_stride + b * BLOCK * BLOCK;
        double *out = buffer + o * COMBINE_ROWS * BLOCK;
        groups = smaller(TILE_GROUPS, outputs - o);
        if (groups == 1) combine_chunk(1, source, stride, group, weights, h_stride, out, height, upcoming);
#if TILE_GROUPS == 3
        else if (groups == 2) combine_chunk(2, source, stride, group, weights, h_stride, out, height, upcoming);
        else combine_chunk(3, source, stride, group, weights, h_stride, out, height, upcoming);
#endif
      }
    }
    /* These rows of every input have been read, so w may be v itself. */
    for (count o = 0; o < outputs; o++) {
      for (count r = 0; r < height; r++) {
        row result = row_load(buffer + (o * COMBINE_ROWS + r) * BLOCK);
        if (subtract) row_subtract_from(w + o * w_stride + (top + r) * BLOCK, result);
        else row_store(w + o * w_stride + (top + r) * BLOCK, result);
      }
    }
  }
}

static void interleave(double *block, count from, count to, bool into_block, double *const vectors[BLOCK]) {
  enum { CHUNK = 64 }; /* these rows of the block stay in the first-level cache, and all vectors stream at once */
  for (count top = from; top < to; top += CHUNK) {
    count bottom = smaller(to, top + CHUNK);
    for (int j = 0; j < BLOCK; j++) {
      double *vector = vectors[j];
      if (!into_block && vector) for (count i = top; i < bottom; i++) vector[i] = block[i * BLOCK + j];
      if (into_block) for (count i = top; i < bottom; i++) block[i * BLOCK + j] = vector ? vector[i] : 0;
    }
  }
}

static void sum_residuals(const double *x, const double *kx, const double *mx, const double *k_size, const double *m_size,
                          count from, count to, const double *eigenvalues, const double *levels, double *sums) {
  row sum[RESIDUAL_SUMS], eigenvalue = row_load(eigenvalues), level = row_load(levels);
  UNROLL for (int s = 0; s < RESIDUAL_SUMS; s++) sum[s] = row_of(0);
  for (count i = from; i < to; i++) {
    row d = row_add_scaled(row_of(k_size[i]), m_size[i], level), weight = row_inverse(d);
    row shape = row_load(x + i * BLOCK), elastic = row_load(kx + i * BLOCK);
    row r = row_add_scaled(elastic, -1, row_times(eigenvalue, row_load(mx + i * BLOCK)));
    row error = row_times(r, r), force = row_times(elastic, elastic), square = row_times(shape, shape);
    row terms[RESIDUAL_SUMS] = {error, force, row_times(error, weight), row_times(force, weight),
                                row_times(square, d), row_times(row_times(square, d), d), row_scale(k_size[i], square)};
    UNROLL for (int s = 0; s < RESIDUAL_SUMS; s++) sum[s] = row_add(sum[s], terms[s]);
  }
  UNROLL for (int s = 0; s < RESIDUAL_SUMS; s++) row_store(sums + s * BLOCK, sum[s]);
}

static bool sum_by_group(row_matrix a, count from, count to, const double *x, count x_rows, const double *units,
                         double coupling, double *sums) {
  const double signs[2][2] = {{coupling, -coupling}, {1, -1}}; /* looked up, since no branch on a hash is predictable */
  for (count i = from; i < to; i++) {
    row own = row_load(x + i * BLOCK);
    for (count entry = a.start[i], end = a.start[i + 1]; entry < end; entry++) {
      size_t column = (uint32_t)a.index[entry];
      if (column >= (size_t)x_rows) return false;
      prefetch_far(a.values + entry + STREAM_AHEAD);
      uint64_t bits;
      memcpy(&bits, a.values + entry, sizeof bits);
      uint32_t is_diagonal = column == (size_t)i, high = (uint32_t)(bits >> 32) & INT32_MAX;
      uint32_t hash = (high + is_diagonal) * 0x9e3779b1u ^ (uint32_t)bits;
      const double *unit = units + 3 * (high >> 20);
      row product = row_scale(unit[1 + (fabs(a.values[entry]) >= unit[0])], row_times(own, row_load(x + column * BLOCK)));
      UNROLL for (int sketch = 0; sketch < SKETCHES; sketch++) {
        hash = (hash ^ hash >> 15) * 0x846ca68bu;
        double *sum = sums + (sketch * GROUP_SUMS + (hash >> (32 - GROUP_BITS))) * BLOCK;
        row_store(sum, row_add_scaled(row_load(sum), signs[is_diagonal][(hash >> (31 - GROUP_BITS) ^ bits >> 63) & 1], product));
      }
    }
  }
  return true;
}
