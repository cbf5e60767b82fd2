/* Compiled once per instruction set: binding.gyp defines BUILD_AVX512, BUILD_AVX2 or neither. */
#include "row.h"

#include "blocks.h"
#include "eigen.h"
#include "fronts.h"
#include "sweeps.h"

/* The check of a list of indices runs before most other loops, so it gets each build's vectors too. */
static bool all_within(const int32_t *numbers, count length, count least, count limit) {
  int32_t lowest = INT32_MAX, highest = INT32_MIN;
  for (count i = 0; i < length; i++) {
    lowest = numbers[i] < lowest ? numbers[i] : lowest;
    highest = numbers[i] > highest ? numbers[i] : highest;
  }
  return length == 0 || (lowest >= least && highest < limit);
}

#define LOOPS                                                                                                         \
  factor_diagonal, solve_rows, update_tile, extend_add, add_entries, forward, backward, sparse_multiply, gram, combine, \
      interleave, sum_residuals, sum_by_group, symmetric_eigen, reflect_rows, all_within

#if defined(BUILD_AVX512)
const kernel_table avx512_kernels = {"avx512", LOOPS};
#elif defined(BUILD_AVX2)
const kernel_table avx2_kernels = {"avx2", LOOPS};
#else
const kernel_table portable_kernels = {"portable", LOOPS};
#endif
