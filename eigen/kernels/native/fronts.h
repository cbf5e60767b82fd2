/* The dense steps of a front's LDLᵀ: diagonal block, rows below it, Schur complement, assembly. */

static void factor_diagonal(const double *a, count ld, count width, double *triangle, double *d, double *largest) {
  ALIGNED double u[TILE][TILE]; /* the block transposed, so that a column is contiguous */
  for (count j = 0; j < width; j++) {
    memset(u[j], 0, (size_t)((width + BLOCK - 1) / BLOCK * BLOCK) * sizeof(double));
    for (count i = j; i < width; i++) u[j][i] = a[i * ld + j];
  }
  memset(triangle, 0, (size_t)triangle_length(width) * sizeof(double));
  for (count j = 0; j < width; j++) {
    double inverse = 1 / u[j][j], most = 0;
    d[2 * j] = u[j][j];
    d[2 * j + 1] = 0;
    for (count i = j + 1; i < width; i++) {
      double l = u[j][i] * inverse;
      triangle[triangle_length(i - i % STRIP) + j * STRIP + i % STRIP] = l;
      if (fabs(l) > most) most = fabs(l);
      for (count c = i - i % BLOCK; c < width; c += BLOCK)
        row_store(&u[i][c], row_add_scaled(row_load(&u[i][c]), -l, row_load(&u[j][c])));
    }
    largest[j] = most;
  }
}

/* Rows that are solved at a time, as the columns of y: whole strips, and whole groups of BLOCK. */
enum { SOLVED_ROWS = 4 * STRIP };

/* y ← L⁻¹ y for a panel's unit triangle and `groups` · BLOCK columns of y, whose rows are SOLVED_ROWS long. */
INLINE void substitute_groups(const int groups, const double *triangle, count width, double *y) {
  for (count first = 0; first < width; first += STRIP) {
    row sum[STRIP][TILE_GROUPS], solved[TILE_GROUPS];
    EACH_OF_STRIP EACH_GROUP sum[i][g] = row_of(0);
    for (count k = 0; k < first; k++, triangle += STRIP) {
      EACH_GROUP solved[g] = row_load(y + k * SOLVED_ROWS + g * BLOCK);
      EACH_OF_STRIP EACH_GROUP sum[i][g] = row_add_scaled(sum[i][g], triangle[i], solved[g]);
    }
    UNROLL for (int k = 0; k < STRIP; k++, triangle += STRIP) {
      double *line = y + (first + k) * SOLVED_ROWS;
      EACH_GROUP row_store(line + g * BLOCK, solved[g] = row_add_scaled(row_load(line + g * BLOCK), -1, sum[k][g]));
      EACH_OF_STRIP if (i > k) EACH_GROUP sum[i][g] = row_add_scaled(sum[i][g], triangle[i], solved[g]);
    }
  }
}

static void solve_rows(const double *a, count ld, count skip, count rows, count width, const double *triangle,
                       double *strips, const double *d, double *largest) {
  ALIGNED double y[TILE * SOLVED_ROWS], most[TILE * BLOCK], inverse[TILE];
  memset(most, 0, (size_t)(width * BLOCK) * sizeof(double));
  for (count k = 0; k < width; k++) inverse[k] = 1 / d[2 * k];
  for (count top = 0; top < rows; top += SOLVED_ROWS) {
    count height = smaller(SOLVED_ROWS, rows - top);
    if (top == 0 || height < SOLVED_ROWS) memset(y, 0, (size_t)(strips_of(width) * STRIP * SOLVED_ROWS) * sizeof(double));
    for (count r = 0; r < height; r += STRIP, a += STRIP * ld) {
      for (count k = 0; k < width; k += BLOCK) EACH_OF_STRIP prefetch_far(a + (SOLVED_ROWS + i) * ld + k);
      for (count k = 0; k < width; k++) EACH_OF_STRIP y[k * SOLVED_ROWS + r + i] = a[i * ld + k];
    }
    for (count r = 0; top + r < skip; r++)
      for (count k = 0; k < width; k++) y[k * SOLVED_ROWS + r] = 0;
    for (count r = 0; r < height; r += TILE_GROUPS * BLOCK) substitute_groups(TILE_GROUPS, triangle, width, y + r);
    for (count k = 0; k < width; k++) {
      row column_most = row_load(most + k * BLOCK);
      UNROLL for (int r = 0; r < SOLVED_ROWS; r += BLOCK) {
        row l = row_scale(inverse[k], row_load(y + k * SOLVED_ROWS + r));
        row_store(y + k * SOLVED_ROWS + r, l);
        column_most = row_max(row_abs(l), column_most);
      }
      row_store(most + k * BLOCK, column_most);
    }
    for (count r = 0; r < height; r += STRIP)
      for (count k = 0; k < width; k++, strips += STRIP) memcpy(strips, y + k * SOLVED_ROWS + r, STRIP * sizeof(double));
  }
  for (count k = 0; k < width; k++) {
    largest[k] = 0;
    for (count i = 0; i < BLOCK; i++) if (most[k * BLOCK + i] > largest[k]) largest[k] = most[k * BLOCK + i];
  }
}

/* Rows of the packed −D Lᵀ are an odd number of cache lines apart, so a column group spreads over the cache's sets. */
enum { PACKED_LD = TILE + BLOCK };

/* c(STRIP × groups · BLOCK) += strip · b. This loop does nearly all the arithmetic of a factorization. */
INLINE void multiply_strip(const int groups, double *c, count ld, const double *strip, const double *b, count width,
                           bool overwrite) {
  row sum[STRIP][TILE_GROUPS];
  EACH_OF_STRIP EACH_GROUP {
    sum[i][g] = row_of(0);
    prefetch(c + i * ld + g * BLOCK);
  }
  for (count k = 0; k < width; k++, strip += STRIP, b += PACKED_LD) {
    row right[TILE_GROUPS];
    EACH_GROUP right[g] = row_load(b + g * BLOCK);
    EACH_OF_STRIP EACH_GROUP sum[i][g] = row_add_scaled(sum[i][g], strip[i], right[g]);
  }
  if (!overwrite) EACH_OF_STRIP EACH_GROUP sum[i][g] = row_add(sum[i][g], row_load(c + i * ld + g * BLOCK));
  EACH_OF_STRIP EACH_GROUP row_store(c + i * ld + g * BLOCK, sum[i][g]);
}

static void pack_scaled_columns(double *b, count ld, const double *strips, count lead, count columns, count width,
                                const double *d) {
  for (count k = 0; k < width; k++, b += PACKED_LD) {
    const double *l = strips + k * STRIP;
    double own = d[2 * k], next = d[2 * k + 1], previous = k ? d[2 * k - 1] : 0;
    count partner = next != 0 && k + 1 < width ? STRIP : previous != 0 ? -STRIP : 0;
    double coupling = partner > 0 ? next : previous;
    for (count j = 0; j < lead; j++) b[j] = 0;
    for (count j = 0; j < columns; j += STRIP, l += STRIP * width)
      EACH_OF_STRIP b[lead + j + i] = -own * l[i] - coupling * l[partner + i];
    for (count j = lead + columns; j < ld; j++) b[j] = 0;
  }
}

/* Rows multiplied with each column group in turn: their strips stay in the second-level cache. */
enum { UPDATE_ROWS = 4 * STRIP };

static void update_tile(double *c, count ld, count rows, count first_row, const double *row_strips,
                        const double *column_strips, count lead, count columns, count width, const double *d, bool overwrite) {
  ALIGNED double b[TILE * PACKED_LD];
  pack_scaled_columns(b, ld, column_strips, lead, columns, width, d);
  for (count top = 0; top < rows; top += UPDATE_ROWS) {
    count bottom = smaller(rows, top + UPDATE_ROWS), groups;
    const double *upcoming = row_strips + bottom * width;
    for (count j = overwrite ? 0 : lead - lead % BLOCK; j < ld; j += groups * BLOCK) {
      groups = smaller(TILE_GROUPS, (ld - j) / BLOCK);
      for (count r = top; r < bottom; r += STRIP) {
        if (first_row + r + STRIP <= j) continue; /* wholly above the diagonal */
        EACH_OF_STRIP for (count g = 0; g < groups; g++, upcoming += BLOCK) prefetch_far(upcoming);
        const double *strip = row_strips + r * width;
        if (groups == TILE_GROUPS) multiply_strip(TILE_GROUPS, c + r * ld + j, ld, strip, b + j, width, overwrite);
#if TILE_GROUPS == 3
        else if (groups == 2) multiply_strip(2, c + r * ld + j, ld, strip, b + j, width, overwrite);
        else multiply_strip(1, c + r * ld + j, ld, strip, b + j, width, overwrite);
#endif
      }
    }
  }
}

static void extend_add(double *target, count ld, count first, const double *source, count source_ld, const int32_t *map,
                       count rows, count columns) {
  /* Columns that are neighbours in the child mostly are in the parent too, and go by whole rows of BLOCK. */
  count place[TILE];
  bool in_step[TILE];
  for (count j = 0; j < columns; j++) place[j] = map[j] - first;
  for (count j = 0; j < columns; j++) in_step[j] = false;
  for (count j = 0, run = 0; j < columns; j++) {
    run = j && place[j] == place[j - 1] + 1 ? run + 1 : 1;
    if (run >= BLOCK) in_step[j + 1 - BLOCK] = true;
  }
  for (count i = 0; i < rows; i++, source += source_ld) {
    double *to = target + (map[i] - first) * ld;
    count end = smaller(columns, i + 1);
    for (count j = 0; j < end; j += BLOCK) prefetch_far(source + 4 * source_ld + j);
    for (count j = 0; j < end;) {
      if (in_step[j] && j + BLOCK <= end) {
        row_store(to + place[j], row_add(row_load(to + place[j]), row_load(source + j)));
        j += BLOCK;
      } else {
        to[place[j]] += source[j];
        j++;
      }
    }
  }
}

static bool add_entries(double *target, count ld, count columns, const int32_t *variables, count rows, count gap_at, count gap,
                        row_matrix a, double weight, const double *scale, int32_t *row_of_variable, count size) {
  bool in_range = true;
  count height = rows + (gap_at < rows ? gap : 0);
  for (count i = 0; i < rows; i++) row_of_variable[variables[i]] = (int32_t)(i < gap_at ? i : i + gap);
  for (count j = 0; j < columns; j++) {
    double factor = weight * scale[variables[j]];
    for (count entry = a.start[variables[j]], end = a.start[variables[j] + 1]; entry < end; entry++) {
      count other = (uint32_t)a.index[entry], i = other < size ? row_of_variable[other] : -1;
      in_range &= other < size;
      if (i >= j && i < height) target[i * ld + j] += factor * a.values[entry] * scale[other];
    }
  }
  for (count i = 0; i < rows; i++) row_of_variable[variables[i]] = -1;
  return in_range;
}
