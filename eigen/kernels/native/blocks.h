/* Work on blocks of BLOCK interleaved vectors: sparse matrix × block, Vᵀ W, V H, packing and residuals. */

INLINE bool multiply_rows(const int32_t *start, const int32_t *index, const double *values, count from, count to,
                          const double *x, count x_rows, double *y, const bool absolute) {
  enum { SUMS = 4 }; /* independent sums hide the latency of an addition */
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
    for (; entry + SUMS <= end; entry += SUMS) {
      prefetch(values + entry + STREAM_AHEAD);
      prefetch(index + entry + STREAM_AHEAD);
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

static void gram(const double *v, count stride, count blocks, const double *w, count rows, double *h) {
  enum { CHUNK = 128, SUMS = LANE == 8 ? 8 : 4 }; /* a chunk of v and of w fit the first-level cache together */
  memset(h, 0, (size_t)(blocks * BLOCK * BLOCK) * sizeof(double));
  for (count top = 0; top < rows; top += CHUNK) {
    count height = smaller(CHUNK, rows - top);
    for (count b = 0; b < blocks; b++) {
      const double *left = v + b * stride + top * BLOCK, *right = w + top * BLOCK;
      const double *upcoming = b + 1 < blocks ? left + stride : v + (top + CHUNK) * BLOCK;
      for (int first = 0; first < BLOCK; first += SUMS) {
        double *result = h + (b * BLOCK + first) * BLOCK;
        row sum[SUMS];
        UNROLL for (int s = 0; s < SUMS; s++) sum[s] = row_load(result + s * BLOCK);
        for (count r = 0; r < height; r++, upcoming += SUMS) {
          row vectors = row_load(right + r * BLOCK);
          prefetch(upcoming);
          UNROLL for (int s = 0; s < SUMS; s++) sum[s] = row_add_scaled(sum[s], left[r * BLOCK + first + s], vectors);
        }
        UNROLL for (int s = 0; s < SUMS; s++) row_store(result + s * BLOCK, sum[s]);
      }
    }
  }
}

/* out(height × BLOCK) += Σ_b v_b · h_b over `height` rows, while as many rows of `upcoming` are requested. */
INLINE void combine_rows(const int height, const double *v, count stride, count blocks, const double *h, double *out,
                         const double *upcoming) {
  row sum[STRIP];
#define EACH_ROW UNROLL for (int i = 0; i < height; i++)
  EACH_ROW sum[i] = row_load(out + i * BLOCK);
  for (count b = 0; b < blocks; b++, v += stride, upcoming += stride) {
    EACH_ROW prefetch_far(upcoming + i * BLOCK);
    KEEP_ROLLED for (int k = 0; k < BLOCK; k++, h += BLOCK) {
      row weights = row_load(h);
      EACH_ROW sum[i] = row_add_scaled(sum[i], v[i * BLOCK + k], weights);
    }
  }
  EACH_ROW row_store(out + i * BLOCK, sum[i]);
#undef EACH_ROW
}

static void combine(const double *v, count stride, count blocks, const double *h, double *w, count w_stride, count outputs,
                    count rows, bool subtract, double *buffer) {
  enum { GROUP = 4 }; /* these blocks stay in the first-level cache for all outputs, and memory serves few streams best */
  for (count top = 0; top < rows; top += COMBINE_ROWS) {
    count height = smaller(COMBINE_ROWS, rows - top);
    memset(buffer, 0, (size_t)(outputs * COMBINE_ROWS * BLOCK) * sizeof(double));
    for (count b = 0; b < blocks; b += GROUP) {
      count group = smaller(GROUP, blocks - b);
      const double *source = v + b * stride + top * BLOCK;
      const double *upcoming = b + GROUP < blocks ? source + GROUP * stride : v + (top + COMBINE_ROWS) * BLOCK;
      for (count o = 0; o < outputs; o++) {
        const double *weights = h + (o * blocks + b) * BLOCK * BLOCK;
        double *out = buffer + o * COMBINE_ROWS * BLOCK;
        count at = 0, end = height * BLOCK;
        for (; at + STRIP * BLOCK <= end; at += STRIP * BLOCK)
          combine_rows(STRIP, source + at, stride, group, weights, out + at, upcoming + at);
        for (; at < end; at += BLOCK) combine_rows(1, source + at, stride, group, weights, out + at, upcoming + at);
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
      prefetch(a.values + entry + STREAM_AHEAD);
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
