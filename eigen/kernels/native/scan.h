/*
 * Plain lines of whole numbers and one value, such as "12 7 -1.5e+03". src/formats/scan/scanner.ts defines what they
 * mean. The scan ends before the first line that is in any way special, and leaves that line, with its faults, to it.
 */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* As in src/formats/scan/decimal.ts, whose table of powers of ten in pairs this reads. */
enum { EXACT_EXPONENT = 22, PAIR_EXPONENT = 250, MOST_DIGITS = 19, MOST_INDEX_DIGITS = 9, MOST_EXPONENT_DIGITS = 4 };

static const double EXACT_POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                      1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

typedef const uint8_t *text;

static inline bool is_digit(uint8_t byte) { return (uint8_t)(byte - '0') < 10; }

static inline text past_blanks(text at) {
  while (*at == ' ' || *at == '\t' || *at == '\r') at++;
  return at;
}

/* a b - product, exactly. A compiler can fuse the steps of Dekker's method only where the first branch is taken. */
static inline double product_error(double a, double b, double product) {
#if defined(__FP_FAST_FMA) || defined(__FMA__) || defined(__aarch64__) || defined(_M_ARM64)
  return fma(a, b, -product);
#else
  const double splitter = 134217729.0;
  double a_split = splitter * a, a_high = a_split - (a_split - a);
  double b_split = splitter * b, b_high = b_split - (b_split - b);
  return a_high * b_high - product + a_high * (b - b_high) + (a - a_high) * b_high + (a - a_high) * (b - b_high);
#endif
}

/* The double nearest to digits * 10^exponent. False near a tie, out of range, or where the table lacks the power. */
static inline bool nearest_double(uint64_t digits, int exponent, const double *power_pairs, double *value) {
  if (digits <= (uint64_t)1 << 53 && exponent >= -EXACT_EXPONENT && exponent <= EXACT_EXPONENT) {
    double whole = (double)(int64_t)digits;
    *value = exponent < 0 ? whole / EXACT_POWERS[-exponent] : whole * EXACT_POWERS[exponent];
    return true;
  }
  if (exponent < -PAIR_EXPONENT || exponent > PAIR_EXPONENT) return false;
  const double *power = power_pairs + 2 * (exponent + PAIR_EXPONENT);
  double high = (double)digits, low = (double)(int64_t)(digits - (uint64_t)high);
  volatile double rounded = high * power[0]; /* so that it is not fused into the sums below */
  double product = rounded;
  double rest = product_error(high, power[0], product) + (high * power[1] + low * power[0]);
  double error_bound = product * 0x1p-96;
  *value = product + (rest + error_bound);
  return power[0] != 0 && *value == product + (rest - error_bound);
}

/* Each returns where its number ends, or NULL. A line feed stops all of them. */
static inline text scan_index(text at, int32_t *index) {
  text first = at;
  uint32_t whole = 0;
  for (; is_digit(*at); at++) whole = 10 * whole + (*at - '0');
  *index = (int32_t)whole;
  return at > first && at - first <= MOST_INDEX_DIGITS ? at : NULL;
}

/* Appends the digits at `at` to `*digits`, eight at a time while the text has them. It may overflow. */
static inline text append_digits(text at, text end, uint64_t *digits) {
  const uint64_t each_byte = 0x0101010101010101, each_pair = 0x00ff00ff00ff00ff, each_four = 0x0000ffff0000ffff;
  uint64_t whole = *digits;
#if !defined(__BYTE_ORDER__) || __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  for (uint64_t word; end - at >= 8; at += 8) {
    memcpy(&word, at, sizeof word);
    word ^= '0' * each_byte;
    if ((word | (word + 6 * each_byte)) & 0xf0 * each_byte) break;
    word = (10 * word + (word >> 8)) & each_pair;
    word = (100 * word + (word >> 16)) & each_four;
    whole = 100000000 * whole + (uint32_t)(10000 * word + (word >> 32));
  }
#endif
  for (; is_digit(*at); at++) whole = 10 * whole + (*at - '0');
  *digits = whole;
  return at;
}

static inline text scan_value(text at, text end, int decimal_mark, const double *power_pairs, double *value) {
  bool is_negative = *at == '-';
  at += is_negative || *at == '+';
  text first = at;
  uint64_t digits = 0;
  while (*at == '0') at++;
  text significant = at;
  for (; is_digit(*at); at++) digits = 10 * digits + (*at - '0');
  intptr_t written = at - first, length = at - significant, decimals = 0;
  if (*at == decimal_mark) {
    text fraction = ++at;
    while (length == 0 && *at == '0') at++;
    at = append_digits(significant = at, end, &digits);
    length += at - significant;
    decimals = at - fraction;
  }
  if (written + decimals == 0 || length > MOST_DIGITS || decimals > PAIR_EXPONENT) return NULL;
  int32_t exponent = 0;
  if ((*at | 32) == 'e' || (*at | 32) == 'd') {
    bool is_down = *++at == '-';
    text power = at + (is_down || *at == '+');
    at = scan_index(power, &exponent);
    if (!at || at - power > MOST_EXPONENT_DIGITS) return NULL;
    if (is_down) exponent = -exponent;
  }
  if (!nearest_double(digits, digits ? exponent - (int)decimals : 0, power_pairs, value)) return NULL;
  if (is_negative) *value = -*value;
  return at;
}

/* Past the blanks between two fields, or past the delimiter if there is one. */
static inline text scan_separator(text at, int delimiter) {
  text next = past_blanks(at);
  if (delimiter < 0) return next > at ? next : NULL;
  return *next == delimiter ? past_blanks(next + 1) : NULL;
}

typedef struct {
  int32_t delimiter, decimal_mark;
  /* `base` is taken off both indices, which must then lie from `least` up to under their limits. */
  int32_t base, least, rows, columns;
  /* Unless this is 0, an index is two fields, a node and a component under this number, and stands for their key. */
  int32_t keys_per_node;
} triplet_rules;

/* An index, and the separator after it. */
static inline text scan_equation(text at, const triplet_rules *rules, int32_t *index) {
  if (!(at = scan_index(at, index)) || !(at = scan_separator(at, rules->delimiter))) return NULL;
  if (!rules->keys_per_node) return at;
  int32_t component;
  if (!(at = scan_index(at, &component))) return NULL;
  int64_t key = (int64_t)*index * rules->keys_per_node + component;
  *index = (int32_t)key;
  return component < rules->keys_per_node && key <= INT32_MAX ? scan_separator(at, rules->delimiter) : NULL;
}

/* Whole lines, and the room for `most` entries. A scan moves `cursor` past the `lines` that it takes. */
typedef struct {
  text cursor, end;
  triplet_rules rules;
  const double *power_pairs;
  int32_t *row, *column;
  double *value;
  intptr_t most, lines;
} triplet_scan;

static void scan_triplets(void *argument) {
  triplet_scan scan = *(triplet_scan *)argument;
  const triplet_rules rules = scan.rules;
  for (scan.lines = 0; scan.lines < scan.most && scan.cursor < scan.end; scan.lines++) {
    int32_t i, j;
    text at = scan_equation(past_blanks(scan.cursor), &rules, &i);
    if (!at || !(at = scan_equation(at, &rules, &j))) break;
    at = scan_value(at, scan.end, rules.decimal_mark, scan.power_pairs, scan.value + scan.lines);
    if (!at || *(at = past_blanks(at)) != '\n') break;
    i -= rules.base, j -= rules.base;
    if (i < rules.least || j < rules.least || i >= rules.rows || j >= rules.columns) break;
    scan.row[scan.lines] = i, scan.column[scan.lines] = j;
    scan.cursor = at + 1;
  }
  *(triplet_scan *)argument = scan;
}

static intptr_t count_lines(text at, text end) {
  enum { STRETCH = 240 }; /* a byte holds the count of a stretch, so the compiler can count a whole register at once */
  intptr_t lines = 0;
  for (; end - at >= STRETCH; at += STRETCH) {
    uint8_t within = 0;
    for (int k = 0; k < STRETCH; k++) within += at[k] == '\n';
    lines += within;
  }
  for (; at < end; at++) lines += *at == '\n';
  return lines;
}

/* The same in pieces, side by side. What follows a piece that stopped early is written, but not counted. */
static void scan_in_pieces(triplet_scan *whole, int threads) {
  triplet_scan pieces[MOST_THREADS], rest = *whole;
  int cut = 0;
  for (; cut + 1 < threads && rest.cursor < rest.end; cut++) {
    text end = rest.cursor + (rest.end - rest.cursor) / (threads - cut);
    while (*end++ != '\n') continue;
    intptr_t lines = count_lines(rest.cursor, end);
    if (lines >= rest.most) break;
    pieces[cut] = rest;
    pieces[cut].end = rest.cursor = end;
    rest.row += lines, rest.column += lines, rest.value += lines, rest.most -= lines;
  }
  pieces[cut] = rest;
  run_side_by_side(scan_triplets, pieces, sizeof *pieces, cut + 1);
  whole->lines = 0;
  for (int p = 0; p <= cut && (p == 0 || whole->cursor == pieces[p - 1].end); p++) {
    whole->lines += pieces[p].lines;
    whole->cursor = pieces[p].cursor;
  }
}
