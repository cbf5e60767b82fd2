/* The table of loops that each instruction set's build provides. eigen/kernels/kernels.ts defines what each one does. */
#ifndef EIGENBAND_KERNELS_H
#define EIGENBAND_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* These mirror eigen/kernels/layout.ts. */
enum { BLOCK = 8, STRIP = 6, TILE = 96, RESIDUAL_SUMS = 7 };
enum { SKETCHES = 2, GROUP_BITS = 10, GROUP_SUMS = 1 << GROUP_BITS, BINADES = 2048 };

typedef ptrdiff_t count;

typedef struct {
  int32_t values_at, width, has_triangle, pivot_rows_at, strips, strip_rows_at;
} panel_record;

/* A matrix by rows. Its column numbers are checked as they are read. */
typedef struct {
  const int32_t *start, *index;
  const double *values;
} row_matrix;

static inline count strips_of(count rows) { return (rows + STRIP - 1) / STRIP; }
static inline count triangle_length(count width) { return STRIP * STRIP * strips_of(width) * (strips_of(width) + 1) / 2; }
static inline count smaller(count a, count b) { return a < b ? a : b; }

typedef struct {
  const char *name;
  void (*factor_diagonal)(const double *a, count ld, count width, double *triangle, double *d, double *largest);
  void (*solve_rows)(const double *a, count ld, count skip, count rows, count width, const double *triangle,
                     double *strips, const double *d, double *largest);
  void (*update_tile)(double *c, count ld, count rows, count first_row, const double *row_strips,
                      const double *column_strips, count lead, count columns, count width, const double *d, bool overwrite);
  void (*extend_add)(double *target, count ld, count first, const double *source, count source_ld, const int32_t *map,
                     count rows, count columns);
  bool (*add_entries)(double *target, count ld, count columns, const int32_t *variables, count rows, count gap_at, count gap,
                      row_matrix a, double weight, const double *scale, int32_t *row_of_variable, count size);
  void (*forward)(const double *values, const panel_record *panel, const int32_t *rows, double *x);
  void (*backward)(const double *values, const panel_record *panel, const int32_t *rows, double *x);
  bool (*sparse_multiply)(const int32_t *start, const int32_t *index, const double *values, count from, count to,
                          const double *x, count x_rows, double *y, bool absolute);
  void (*gram)(const double *v, count stride, count blocks, const double *w, count w_stride, count inputs, count rows,
               double *h);
  void (*combine)(const double *v, count stride, count blocks, const double *h, double *w, count w_stride, count outputs,
                  count rows, bool subtract, double *buffer);
  void (*interleave)(double *block, count from, count to, bool into_block, double *const vectors[BLOCK]);
  void (*sum_residuals)(const double *x, const double *kx, const double *mx, const double *k_size, const double *m_size,
                        count from, count to, const double *eigenvalues, const double *levels, double *sums);
  bool (*sum_by_group)(row_matrix a, count from, count to, const double *x, count x_rows, const double *units,
                       double coupling, double *sums);
  bool (*symmetric_eigen)(count n, double *a, double *values, double *z, count kept, double *work);
  void (*reflect_rows)(double *a, count ld, count size, count from, count to, const double *u, const double *v,
                       const double *q, double *p);
  bool (*all_within)(const int32_t *numbers, count length, count least, count limit);
} kernel_table;

/* Rows that `combine` finishes at a time; its buffer holds that many rows of every output. */
enum { COMBINE_ROWS = 20 * STRIP };

extern const kernel_table avx512_kernels, avx2_kernels, portable_kernels;

#endif
