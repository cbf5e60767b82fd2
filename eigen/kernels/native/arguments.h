/* Reads a call's arguments in order, and checks every span against its array before a loop sees a pointer. */
#include <node_api.h>

#include "kernels.h"

enum { USUAL_ARGUMENTS = 16, MOST_ARGUMENTS = 40 };

/* No count or offset can be larger than a typed array, which keeps the products below within 64 bits. */
#define LARGEST_COUNT ((int64_t)1 << 33)

typedef struct {
  napi_env env;
  napi_value values[MOST_ARGUMENTS];
  size_t given, used;
  const kernel_table *kernels;
  bool valid;
} call;

typedef struct { double *data; count length; } floats;
typedef struct { int32_t *data; count length; } ints;

static call begin_with(napi_env env, napi_callback_info info, size_t arguments) {
  call c;
  c.env = env, c.given = arguments, c.used = 0;
  void *kernels = NULL;
  c.valid = napi_get_cb_info(env, info, &c.given, c.values, NULL, &kernels) == napi_ok;
  c.kernels = kernels;
  return c;
}

static call begin(napi_env env, napi_callback_info info) { return begin_with(env, info, USUAL_ARGUMENTS); }

static void require(call *c, bool holds) { c->valid = c->valid && holds; }

/* Whether the loop may run; if not, the caller gets a RangeError. */
static bool accepted(call *c) {
  if (!c->valid) napi_throw_range_error(c->env, NULL, "a kernel's arguments reach outside their arrays");
  return c->valid;
}

static count take_count(call *c) {
  int64_t value = -1;
  napi_get_value_int64(c->env, c->values[c->used++], &value);
  require(c, value >= 0 && value <= LARGEST_COUNT);
  return c->valid ? (count)value : 0;
}

static double take_number(call *c) {
  double value = 0;
  require(c, napi_get_value_double(c->env, c->values[c->used++], &value) == napi_ok);
  return value;
}

static bool take_flag(call *c) {
  bool value = false;
  require(c, napi_get_value_bool(c->env, c->values[c->used++], &value) == napi_ok);
  return value;
}

static void *take_array(call *c, napi_typedarray_type wanted, count *length) {
  napi_typedarray_type type = napi_int8_array;
  size_t elements = 0;
  void *data = NULL;
  napi_get_typedarray_info(c->env, c->values[c->used++], &type, &elements, &data, NULL, NULL);
  require(c, type == wanted);
  *length = c->valid ? (count)elements : 0;
  return data;
}

static floats take_floats(call *c) {
  floats array;
  array.data = take_array(c, napi_float64_array, &array.length);
  return array;
}

static ints take_ints(call *c) {
  ints array;
  array.data = take_array(c, napi_int32_array, &array.length);
  return array;
}

/* What is left of an array from the offset that comes next among the arguments. */
static floats take_offset(call *c, floats array) {
  count at = take_count(c);
  require(c, at <= array.length);
  return c->valid ? (floats){array.data + at, array.length - at} : (floats){NULL, 0};
}

static floats take_span(call *c) { return take_offset(c, take_floats(c)); }

/* Requires room for `lines` runs of `width` numbers that start `stride` apart. */
static void require_grid(call *c, floats array, count lines, count stride, count width) {
  require(c, lines == 0 || (double)(lines - 1) * (double)stride + (double)width <= (double)array.length);
}

static void require_indices(call *c, ints array, count at, count length, count least, count limit) {
  require(c, at >= 0 && length >= 0 && at + length <= array.length);
  require(c, c->valid && c->kernels->all_within(array.data + at, length, least, limit));
}
