/* A `row` is BLOCK doubles held in vector registers. Every loop is written on rows, so one source serves each build. */
#include <math.h>
#include <string.h>

#include "kernels.h"

#if defined(_MSC_VER) && !defined(__clang__)
#define INLINE static __forceinline
#define UNROLL
#define KEEP_ROLLED
#define ALIGNED __declspec(align(64))
#define prefetch(address) ((void)0)
#define prefetch_far(address) ((void)0)
#else
#define INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 8")
#define KEEP_ROLLED _Pragma("GCC unroll 1")
#define ALIGNED __attribute__((aligned(64)))
#define prefetch(address) __builtin_prefetch(address)
#define prefetch_far(address) __builtin_prefetch(address, 0, 2) /* into the second-level cache */
#endif

#if defined(BUILD_AVX512)
#include <immintrin.h>
typedef __m512d lane;
enum { LANE = 8 };
#define lane_load _mm512_loadu_pd
#define lane_store _mm512_storeu_pd
#define lane_of _mm512_set1_pd
#define lane_add _mm512_add_pd
#define lane_times _mm512_mul_pd
#define lane_over _mm512_div_pd
#define lane_add_product _mm512_fmadd_pd
#define lane_max _mm512_max_pd
#define lane_abs _mm512_abs_pd
#elif defined(BUILD_AVX2)
#include <immintrin.h>
typedef __m256d lane;
enum { LANE = 4 };
#define lane_load _mm256_loadu_pd
#define lane_store _mm256_storeu_pd
#define lane_of _mm256_set1_pd
#define lane_add _mm256_add_pd
#define lane_times _mm256_mul_pd
#define lane_over _mm256_div_pd
#define lane_add_product _mm256_fmadd_pd
#define lane_max _mm256_max_pd
#define lane_abs(a) _mm256_andnot_pd(_mm256_set1_pd(-0.0), a)
#elif defined(__GNUC__) || defined(__clang__)
typedef double lane __attribute__((vector_size(16)));
enum { LANE = 2 };
INLINE lane lane_load(const double *p) { lane a; memcpy(&a, p, sizeof a); return a; }
INLINE void lane_store(double *p, lane a) { memcpy(p, &a, sizeof a); }
INLINE lane lane_of(double x) { return (lane){x, x}; }
INLINE lane lane_max(lane a, lane b) { return (lane){a[0] > b[0] ? a[0] : b[0], a[1] > b[1] ? a[1] : b[1]}; }
INLINE lane lane_abs(lane a) { return (lane){fabs(a[0]), fabs(a[1])}; }
#define PLAIN_ARITHMETIC
#else
typedef double lane;
enum { LANE = 1 };
#define lane_load(p) (*(p))
#define lane_store(p, a) (*(p) = (a))
#define lane_of(x) (x)
#define lane_max fmax
#define lane_abs fabs
#define PLAIN_ARITHMETIC
#endif

#ifdef PLAIN_ARITHMETIC
#define lane_add(a, b) ((a) + (b))
#define lane_times(a, b) ((a) * (b))
#define lane_over(a, b) ((a) / (b))
#define lane_add_product(a, b, c) ((a) * (b) + (c))
#endif

/* Rows side by side in the matrix product's tile: 32 wide registers hold STRIP × 3 sums, 16 narrow ones STRIP × 1. */
#if defined(BUILD_AVX512)
#define TILE_GROUPS 3
#elif !defined(TILE_GROUPS)
#define TILE_GROUPS 1
#endif

enum { LANES = BLOCK / LANE };
typedef struct { lane at[LANES]; } row;
#define EACH_LANE UNROLL for (int q = 0; q < LANES; q++)
#define EACH_GROUP UNROLL for (int g = 0; g < groups; g++)
#define EACH_OF_STRIP UNROLL for (int i = 0; i < STRIP; i++)

INLINE row row_of(double x) { row r; EACH_LANE r.at[q] = lane_of(x); return r; }
INLINE row row_load(const double *p) { row r; EACH_LANE r.at[q] = lane_load(p + q * LANE); return r; }
INLINE void row_store(double *p, row a) { EACH_LANE lane_store(p + q * LANE, a.at[q]); }
INLINE row row_add(row a, row b) { EACH_LANE a.at[q] = lane_add(a.at[q], b.at[q]); return a; }
INLINE row row_times(row a, row b) { EACH_LANE a.at[q] = lane_times(a.at[q], b.at[q]); return a; }
INLINE row row_inverse(row a) { EACH_LANE a.at[q] = lane_over(lane_of(1), a.at[q]); return a; }
INLINE row row_max(row a, row b) { EACH_LANE a.at[q] = lane_max(a.at[q], b.at[q]); return a; }
INLINE row row_abs(row a) { EACH_LANE a.at[q] = lane_abs(a.at[q]); return a; }
INLINE row row_scale(double x, row a) { EACH_LANE a.at[q] = lane_times(lane_of(x), a.at[q]); return a; }

/* sum + x · a */
INLINE row row_add_scaled(row sum, double x, row a) {
  lane factor = lane_of(x);
  EACH_LANE sum.at[q] = lane_add_product(factor, a.at[q], sum.at[q]);
  return sum;
}

/* p[0 … BLOCK) −= a */
INLINE void row_subtract_from(double *p, row a) { row_store(p, row_add_scaled(row_load(p), -1, a)); }

/* A stream from memory is requested this many entries ahead, into the second-level cache: a tenth faster than nearer. */
enum { STREAM_AHEAD = 1024 };
