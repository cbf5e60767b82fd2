/* Forward and backward substitution through one panel of L, for a block of vectors. L is read once, in order. */

/* sum[i] = Σ_k strip(i, k) · y(k, :) for one strip of a panel. */
INLINE void strip_product(row sum[STRIP], const double *strip, const double *y, count width) {
  EACH_OF_STRIP sum[i] = row_of(0);
  for (count k = 0; k < width; k++, strip += STRIP, y += BLOCK) {
    row b = row_load(y);
    prefetch_far(strip + STREAM_AHEAD);
    EACH_OF_STRIP sum[i] = row_add_scaled(sum[i], strip[i], b);
  }
}

/* y ← L⁻¹ y for a panel's unit triangle; y has whole strips of rows. */
INLINE void forward_triangle(const double *triangle, count width, double *y) {
  for (count first = 0; first < width; first += STRIP) {
    row sum[STRIP];
    strip_product(sum, triangle, y, first);
    triangle += first * STRIP;
    UNROLL for (int k = 0; k < STRIP; k++) {
      row solved = row_add_scaled(row_load(y + (first + k) * BLOCK), -1, sum[k]);
      row_store(y + (first + k) * BLOCK, solved);
      EACH_OF_STRIP if (i > k) sum[i] = row_add_scaled(sum[i], triangle[k * STRIP + i], solved);
    }
    triangle += STRIP * STRIP;
  }
}

/* A sweep meets the rows of x nearly in order, so those this far on in its direction are requested meanwhile. */
enum { PIVOTS_AHEAD = 256 };

INLINE void gather_pivots(double *y, const double *x, const int32_t *pivot_rows, count width, count ahead) {
  for (count k = 0; k < width; k++) {
    const double *own = x + (count)pivot_rows[k] * BLOCK;
    prefetch_far(own + ahead * BLOCK);
    row_store(y + k * BLOCK, row_load(own));
  }
  for (count k = width; k % STRIP; k++) row_store(y + k * BLOCK, row_of(0));
}

INLINE void scatter_pivots(const double *y, double *x, const int32_t *pivot_rows, count width) {
  for (count k = 0; k < width; k++) row_store(x + (count)pivot_rows[k] * BLOCK, row_load(y + k * BLOCK));
}

static void forward(const double *values, const panel_record *panel, const int32_t *rows, double *x) {
  ALIGNED double y[TILE * BLOCK];
  count width = panel->width;
  const int32_t *strip_rows = rows + panel->strip_rows_at;
  values += panel->values_at;
  gather_pivots(y, x, rows + panel->pivot_rows_at, width, PIVOTS_AHEAD);
  if (panel->has_triangle) {
    forward_triangle(values, width, y);
    scatter_pivots(y, x, rows + panel->pivot_rows_at, width);
    values += triangle_length(width);
  }
  for (count s = 0; s < panel->strips; s++, values += STRIP * width, strip_rows += STRIP) {
    row sum[STRIP];
    EACH_OF_STRIP prefetch(x + (count)strip_rows[i] * BLOCK);
    strip_product(sum, values, y, width);
    EACH_OF_STRIP row_subtract_from(x + (count)strip_rows[i] * BLOCK, sum[i]);
  }
}

/* y(k, :) += Σ_i strip(i, k) · negated[i], for k descending: the backward sweep reads all of L from its end. */
INLINE void add_transposed_strip(double *y, const double *strip, const row negated[STRIP], count width) {
  for (count k = width - 1; k >= 0; k--) {
    row sum = row_load(y + k * BLOCK);
    prefetch_far(strip + k * STRIP - STREAM_AHEAD);
    EACH_OF_STRIP sum = row_add_scaled(sum, strip[k * STRIP + i], negated[i]);
    row_store(y + k * BLOCK, sum);
  }
}

static void backward(const double *values, const panel_record *panel, const int32_t *rows, double *x) {
  ALIGNED double y[TILE * BLOCK];
  row negated[STRIP];
  count width = panel->width;
  const double *triangle = values + panel->values_at;
  const double *strips = triangle + (panel->has_triangle ? triangle_length(width) : 0);
  gather_pivots(y, x, rows + panel->pivot_rows_at, width, -PIVOTS_AHEAD);
  for (count s = panel->strips - 1; s >= 0; s--) {
    const int32_t *strip_rows = rows + panel->strip_rows_at + s * STRIP;
    EACH_OF_STRIP negated[i] = row_scale(-1, row_load(x + (count)strip_rows[i] * BLOCK));
    if (s) EACH_OF_STRIP prefetch(x + (count)strip_rows[i - STRIP] * BLOCK);
    add_transposed_strip(y, strips + s * STRIP * width, negated, width);
  }
  for (count first = (strips_of(width) - 1) * STRIP; panel->has_triangle && first >= 0; first -= STRIP) {
    const double *strip = triangle + triangle_length(first);
    UNROLL for (int k = STRIP - 1; k >= 0; k--) {
      row solved = row_load(y + (first + k) * BLOCK);
      EACH_OF_STRIP if (i > k) solved = row_add_scaled(solved, strip[(first + k) * STRIP + i], negated[i]);
      row_store(y + (first + k) * BLOCK, solved);
      negated[k] = row_scale(-1, solved);
    }
    add_transposed_strip(y, strip, negated, first);
  }
  scatter_pivots(y, x, rows + panel->pivot_rows_at, width);
}
