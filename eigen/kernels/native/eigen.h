/* The dense symmetric eigenproblem; eigen/kernels/typescript/eigen.ts explains the steps. */
#include <float.h>

INLINE void add_scaled(double *y, double factor, const double *x, count n) {
  count i = 0;
  for (; i + BLOCK <= n; i += BLOCK) row_store(y + i, row_add_scaled(row_load(y + i), factor, row_load(x + i)));
  for (; i < n; i++) y[i] += factor * x[i];
}

INLINE double dot(const double *x, const double *y, count n) {
  ALIGNED double parts[BLOCK];
  row sum = row_of(0);
  double total = 0;
  count i = 0;
  for (; i + BLOCK <= n; i += BLOCK)
    EACH_LANE sum.at[q] = lane_add_product(lane_load(x + i + q * LANE), lane_load(y + i + q * LANE), sum.at[q]);
  for (; i < n; i++) total += x[i] * y[i];
  row_store(parts, sum);
  for (i = 0; i < BLOCK; i++) total += parts[i];
  return total;
}

static void tridiagonalize(count n, double *a, double *diagonal, double *off, double *z, count kept, double *p) {
  for (count j = 0; j < n; j++) {
    count m = n - j - 1;
    double *v = a + j * n + j + 1, *rest = v + n, *z_rest = z + (j + 1) * kept;
    diagonal[j] = a[j * n + j];
    off[j] = m ? v[0] : 0;
    if (m < 2) continue;
    double tail = dot(v + 1, v + 1, m - 1);
    if (tail < DBL_EPSILON * DBL_EPSILON * DBL_EPSILON) continue;
    off[j] = -copysign(sqrt(tail + v[0] * v[0]), v[0]);
    v[0] -= off[j];
    double beta = 2 / (tail + v[0] * v[0]);
    memset(p, 0, (size_t)m * sizeof(double));
    for (count i = 0; i < m; i++) {
      const double *upper = rest + i * n + i;
      p[i] += beta * dot(upper, v + i, m - i);
      add_scaled(p + i + 1, beta * v[i], upper + 1, m - i - 1);
    }
    add_scaled(p, -beta / 2 * dot(p, v, m), v, m);
    for (count i = 0; i < m; i++) {
      add_scaled(rest + i * n + i, -v[i], p + i, m - i);
      add_scaled(rest + i * n + i, -p[i], v + i, m - i);
    }
    memset(p, 0, (size_t)kept * sizeof(double));
    for (count i = 0; i < m; i++) add_scaled(p, v[i], z_rest + i * kept, kept);
    for (count i = 0; i < m; i++) add_scaled(z_rest + i * kept, -beta * v[i], p, kept);
  }
}

INLINE void rotate(double *x, double *y, double c, double s, count n) {
  count i = 0;
  for (; i + BLOCK <= n; i += BLOCK) {
    row first = row_load(x + i), second = row_load(y + i);
    row_store(x + i, row_add_scaled(row_scale(c, first), s, second));
    row_store(y + i, row_add_scaled(row_scale(c, second), -s, first));
  }
  for (; i < n; i++) {
    double first = x[i];
    x[i] = c * first + s * y[i];
    y[i] = c * y[i] - s * first;
  }
}

static bool diagonalize(count n, double *d, double *e, double *z, count kept) {
  count steps_left = 60 * n;
  for (count last = n - 1; last > 0;) {
    count first = last;
    while (first > 0 && fabs(e[first - 1]) > DBL_EPSILON / 2 * (fabs(d[first - 1]) + fabs(d[first]) + DBL_EPSILON)) first--;
    if (first == last) {
      last--;
      continue;
    }
    if (steps_left-- == 0) return false;
    double half = (d[last - 1] - d[last]) / 2, square = e[last - 1] * e[last - 1];
    double x = d[first] - d[last] + square / (half + copysign(sqrt(half * half + square), half)), bulge = e[first];
    for (count k = first; k < last; k++) {
      double r = sqrt(x * x + bulge * bulge), c = r ? x / r : 1, s = r ? bulge / r : 0;
      double mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
      if (k > first) e[k - 1] = r;
      d[k] += s * mixed;
      d[k + 1] -= s * mixed;
      x = e[k] = c * mixed - e[k];
      if (k + 1 < last) {
        bulge = s * e[k + 1];
        e[k + 1] *= c;
      }
      rotate(z + k * kept, z + (k + 1) * kept, c, s, kept);
    }
  }
  return true;
}

static bool symmetric_eigen(count n, double *a, double *values, double *z, count kept, double *work) {
  double scale = DBL_MIN;
  for (count i = 0; i < n; i++)
    for (count j = i; j < n; j++) {
      if (!isfinite(a[i * n + j])) return false;
      if (fabs(a[i * n + j]) > scale) scale = fabs(a[i * n + j]);
    }
  for (count i = 0; i < n; i++)
    for (count j = i; j < n; j++) a[i * n + j] /= scale;
  memset(z, 0, (size_t)(n * kept) * sizeof(double));
  for (count r = 0; r < kept; r++) z[(n - kept + r) * kept + r] = 1;
  tridiagonalize(n, a, values, work, z, kept, work + n);
  bool converged = diagonalize(n, values, work, z, kept);
  for (count i = 0; i < n; i++) values[i] *= scale;
  return converged;
}

/* `height` rows from row i on, which share their loads of the vectors. */
INLINE void reflect_some_rows(const int height, double *a, count ld, count size, count i, const double *u, const double *v,
                              const double *q, double *p) {
  enum { MOST = 2 };
  count whole = (i + height + BLOCK - 1) / BLOCK * BLOCK; /* the first aligned column right of the diagonal */
  lane ui[MOST], qi[MOST], vi[MOST], sum[MOST];
  enum { ROW_AHEAD = 128 }; /* several short rows stream at once, so each is requested only a little ahead */
#define EACH_ROW UNROLL for (int r = 0; r < height; r++)
  EACH_ROW {
    for (count j = i + r; j < whole; j++) {
      double entry = a[r * ld + j] -= u[i + r] * q[j] + q[i + r] * u[j];
      p[i + r] += entry * v[j];
      if (j > i + r) p[j] += entry * v[i + r];
    }
    ui[r] = lane_of(-u[i + r]), qi[r] = lane_of(-q[i + r]), vi[r] = lane_of(v[i + r]), sum[r] = lane_of(0);
  }
  for (count j = whole; j < size; j += LANE) {
    lane uj = lane_load(u + j), qj = lane_load(q + j), vj = lane_load(v + j), pj = lane_load(p + j);
    EACH_ROW {
      prefetch(a + r * ld + j + ROW_AHEAD);
      lane entry = lane_add_product(ui[r], qj, lane_add_product(qi[r], uj, lane_load(a + r * ld + j)));
      lane_store(a + r * ld + j, entry);
      sum[r] = lane_add_product(entry, vj, sum[r]);
      pj = lane_add_product(entry, vi[r], pj);
    }
    lane_store(p + j, pj);
  }
  EACH_ROW {
    double parts[LANE];
    lane_store(parts, sum[r]);
    for (int k = 0; k < LANE; k++) p[i + r] += parts[k];
  }
#undef EACH_ROW
}

static void reflect_rows(double *a, count ld, count size, count from, count to, const double *u, const double *v,
                         const double *q, double *p) {
  count i = from;
  for (; i + 2 <= to; i += 2) reflect_some_rows(2, a + i * ld, ld, size, i, u, v, q, p);
  if (i < to) reflect_some_rows(1, a + i * ld, ld, size, i, u, v, q, p);
}
