/*
 * Whole fronts of one panel, one after the other. eigen/multifrontal/eliminate.ts is the definition, and front.ts gives
 * the storage. A front that needs any decision is left to them: nothing that it reads has been overwritten by then.
 */

enum { MOST_TERMS = 4 };

typedef struct {
  ints pivots, row_start, rows, in_parent, first_child, next_sibling;
  floats contribution_at, work_at;
  const uint8_t *handed_up;
  count fronts, slot_at;
  floats arena;
} front_tree;

static count round_up(count value, count multiple) { return (value + multiple - 1) / multiple * multiple; }
static count tile_start(count tile, count height) { return TILE * tile * height - TILE * TILE * (tile * (tile - 1) / 2); }

/* `length` numbers from `at` on; or nothing, if they are not all in the array. */
static floats part_of(call *c, floats array, double at, count length) {
  require(c, at >= 0 && length >= 0 && at + (double)length <= (double)array.length);
  return c->valid ? (floats){array.data + (count)at, length} : (floats){NULL, 0};
}

static count boundary_of(call *c, const front_tree *tree, count front) {
  require(c, front >= 0 && front < tree->fronts);
  if (!c->valid) return 0;
  count first = tree->row_start.data[front], end = tree->row_start.data[front + 1], own = tree->pivots.data[front];
  require(c, first >= 0 && own >= 1 && first + own <= end && end <= smaller(tree->rows.length, tree->in_parent.length));
  return c->valid ? end - first - own : 0;
}

/* One tile of a front's contribution. */
static floats contribution_tile(call *c, const front_tree *tree, count front, count boundary, count tile) {
  count height = round_up(boundary, STRIP), ld = round_up(smaller(TILE, boundary - tile * TILE), BLOCK);
  double at = tree->contribution_at.data[front] + (double)(tree->handed_up[front] ? 0 : tree->slot_at);
  return part_of(c, tree->arena, at + (double)tile_start(tile, height), ld * (height - tile * TILE));
}

static count first_at_least(const int32_t *map, count length, count value) {
  count low = 0;
  for (count high = length; low < high;) {
    count middle = (low + high) / 2;
    if (map[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/* Adds what the children send into the columns `first` to `first + width - 1`. */
static void add_children(call *c, const front_tree *tree, count front, floats target, count ld, count first, count width) {
  count children = 0;
  for (count child = tree->first_child.data[front]; c->valid && child >= 0; child = tree->next_sibling.data[child]) {
    count size = boundary_of(c, tree, child);
    require(c, ++children <= tree->fronts);
    if (!c->valid) return;
    count map_at = tree->row_start.data[child + 1] - size;
    count end = first_at_least(tree->in_parent.data + map_at, size, first + width);
    for (count j = first_at_least(tree->in_parent.data + map_at, size, first), columns; c->valid && j < end; j += columns) {
      count tile = j / TILE, source_ld = round_up(smaller(TILE, size - tile * TILE), BLOCK), corner = j % TILE * (source_ld + 1);
      floats whole = contribution_tile(c, tree, child, size, tile);
      floats source = part_of(c, whole, (double)corner, whole.length - corner);
      columns = smaller(end, (tile + 1) * TILE) - j;
      checked_extend_add(c, target, ld, first, source, source_ld, tree->in_parent, map_at + j, size - j, columns);
    }
  }
}

/* `largest` has the largest entry of each column of L, in the triangle and then under it. */
static bool are_stable(const double *d, const double *largest, count width, double least_pivot, double most_growth) {
  for (count k = 0; k < width; k++) {
    double pivot = fabs(d[2 * k]), l = largest[k] > largest[TILE + k] ? largest[k] : largest[TILE + k];
    if (!(pivot > least_pivot && (l <= most_growth || l * l * pivot <= most_growth))) return false;
  }
  return true;
}

ENTRY(eliminateSmallFronts) {
  call c = begin_with(env, info, MOST_ARGUMENTS);
  ints list = take_ints(&c);
  count stop = take_count(&c), handed = 0;
  front_tree tree;
  tree.pivots = take_ints(&c), tree.row_start = take_ints(&c), tree.rows = take_ints(&c), tree.in_parent = take_ints(&c);
  tree.first_child = take_ints(&c), tree.next_sibling = take_ints(&c);
  tree.contribution_at = take_floats(&c), tree.work_at = take_floats(&c), tree.handed_up = take_array(&c, napi_uint8_array, &handed);
  tree.slot_at = take_count(&c), tree.arena = take_floats(&c), tree.fronts = tree.pivots.length;
  floats scale = take_floats(&c);
  ints row_of = take_ints(&c);
  floats d = take_floats(&c);
  bool keeps_panels = take_flag(&c);
  floats panels = take_floats(&c);
  double least_pivot = take_number(&c), most_growth = take_number(&c);
  term terms[MOST_TERMS];
  count term_count = 0, done = 0;
  for (; term_count < MOST_TERMS && c.used < c.given; term_count++) terms[term_count] = take_term(&c);
  require(&c, c.used == c.given && tree.fronts < tree.row_start.length && tree.fronts <= smaller(handed, tree.work_at.length));
  require(&c, tree.fronts <= smaller(tree.contribution_at.length, smaller(tree.first_child.length, tree.next_sibling.length)));

  for (; c.valid && done < list.length && list.data[done] < stop; done++) {
    count front = list.data[done], boundary = boundary_of(&c, &tree, front);
    if (!c.valid || tree.pivots.data[front] > TILE) break;
    count own = tree.pivots.data[front], boundary_at = round_up(own, STRIP), height = boundary_at + round_up(boundary, STRIP);
    count ld = round_up(own, BLOCK), top = own - own % STRIP, panel_length = triangle_length(own) + (height - top) * own;
    if (keeps_panels && panel_length > panels.length) break;
    double work_at = tree.work_at.data[front] + (double)tree.slot_at;
    floats work = part_of(&c, tree.arena, work_at, ld * height);
    floats panel = keeps_panels ? panels : part_of(&c, tree.arena, work_at + (double)work.length, panel_length);
    require(&c, 2 * own <= d.length);
    if (!c.valid) break;

    memset(work.data, 0, (size_t)work.length * sizeof(double));
    for (count t = 0; t < term_count; t++)
      checked_add_entries(&c, work, ld, own, tree.rows, tree.row_start.data[front], own + boundary, own, boundary_at - own, terms[t], scale, row_of);
    add_children(&c, &tree, front, work, ld, 0, own);
    double largest[2 * TILE], *strips = panel.data + triangle_length(own);
    c.kernels->factor_diagonal(work.data, ld, own, panel.data, d.data, largest);
    c.kernels->solve_rows(work.data + top * ld, ld, own - top, height - top, own, panel.data, strips, d.data, largest + TILE);
    if (!are_stable(d.data, largest, own, least_pivot, most_growth)) break;

    for (count tile = 0; c.valid && tile * TILE < boundary; tile++) {
      count first = boundary_at + tile * TILE, width = smaller(TILE, boundary - tile * TILE), tile_ld = round_up(width, BLOCK);
      floats target = contribution_tile(&c, &tree, front, boundary, tile);
      const double *rows = strips + (first - top) * own;
      if (c.valid) c.kernels->update_tile(target.data, tile_ld, height - first, 0, rows, rows, 0, width, own, d.data, true);
      add_children(&c, &tree, front, target, tile_ld, first, width);
    }
    d.data += 2 * own, d.length -= 2 * own;
    if (keeps_panels) panels.data += panel_length, panels.length -= panel_length;
  }
  return answer(&c, (double)done);
}
