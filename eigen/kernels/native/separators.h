/*
 * The two refinements of a vertex separator. refine-moves.ts and refine-flow.ts in eigen/ordering/dissection are their
 * definitions: they explain every step and threshold, and these give the same cut.
 */

enum { SEPARATOR = 2, ABSENT = 3 };

typedef struct {
  const int32_t *start, *index, *weight, *vertices;
  uint8_t *side;
  /* Of the two sides and the separator, and a place for the absent. */
  int32_t weights[4];
  count size, edges, part;
  bool valid;
} bisection;

static bisection take_bisection(call *c, ints *weights) {
  ints start = take_ints(c), index = take_ints(c), weight = take_ints(c), vertices = take_ints(c);
  count sides = 0, size = start.length - 1;
  uint8_t *side = take_array(c, napi_uint8_array, &sides);
  *weights = take_ints(c);
  require(c, size >= 0 && size <= smaller(weight.length, sides) && vertices.length <= size && weights->length == 3);
  require_indices(c, vertices, 0, vertices.length, 0, size);
  bisection cut = {start.data, index.data, weight.data, vertices.data, side, {0}, size, index.length, vertices.length, c->valid};
  if (c->valid) memcpy(cut.weights, weights->data, 3 * sizeof(int32_t));
  return cut;
}

/* The neighbours of v, or none if they do not all lie in the graph. */
typedef struct { const int32_t *at, *end; } neighbours;

static inline neighbours neighbours_of(bisection *cut, int32_t v) {
  count first = cut->start[v], end = cut->start[v + 1];
  cut->valid &= first >= 0 && first <= end && end <= cut->edges;
  return cut->valid ? (neighbours){cut->index + first, cut->index + end} : (neighbours){NULL, NULL};
}

#define EACH_NEIGHBOUR(u, cut, v)                                                   \
  for (neighbours of_##u = neighbours_of(cut, v); of_##u.at < of_##u.end; of_##u.at++) \
    if (u = *of_##u.at, (uint32_t)u >= (size_t)(cut)->size) (cut)->valid = false;   \
    else

static double cut_cost(const int32_t *weights) { return (weights[SEPARATOR] + 1.0) / ((double)weights[0] * weights[1]); }

static inline void change_side(bisection *cut, int32_t v, uint8_t side) {
  cut->weights[cut->side[v] & ABSENT] -= cut->weight[v];
  cut->weights[cut->side[v] = side] += cut->weight[v];
}

static napi_value return_cut(call *c, const bisection *cut, ints weights, void *work, bool improved) {
  free(work);
  require(c, cut->valid);
  if (c->valid) memcpy(weights.data, cut->weights, 3 * sizeof(int32_t));
  return answer(c, improved);
}

enum { PATIENCE = 100, MOST_PASSES = 4 };
static const double MOST_SWELLING = 1.3;

/* A binary heap with the greatest gain on top, and the vertices that changed place. It has room for the whole part. */
typedef struct { int32_t *vertices, *gains, *slot_of, *changes; count length, changed; } gain_heap;

static inline void put(gain_heap *heap, count slot, int32_t v, int32_t gain) {
  heap->vertices[slot] = v, heap->gains[slot] = gain, heap->slot_of[v] = (int32_t)slot;
}

static inline void lift(gain_heap *heap, count slot, int32_t v, int32_t gain) {
  for (count above; slot > 0 && heap->gains[above = (slot - 1) / 2] <= gain; slot = above)
    put(heap, slot, heap->vertices[above], heap->gains[above]);
  put(heap, slot, v, gain);
}

static int32_t take_best(gain_heap *heap) {
  int32_t best = heap->vertices[0], *gains = heap->gains;
  count last = --heap->length, slot = 0;
  for (count child = 1; child < last; slot = child, child = 2 * slot + 1) {
    child += child + 1 < last && gains[child + 1] > gains[child];
    if (gains[child] <= gains[last]) break;
    put(heap, slot, heap->vertices[child], gains[child]);
  }
  put(heap, slot, heap->vertices[last], gains[last]);
  return best;
}

/* Queues v, which is or comes into the separator. With `raises`, it has left the side `from` of its neighbours there. */
static inline void queue_vertex(bisection *whole, gain_heap *heap, int32_t v, uint8_t from, bool raises) {
  bisection cut = *whole; /* a copy, which no write to the heap can change */
  int32_t gain = cut.weight[v], u;
  EACH_NEIGHBOUR(u, &cut, v) {
    gain -= cut.weight[u] & -(cut.side[u] == from);
    if (!raises || cut.side[u] != SEPARATOR) continue;
    count slot = (uint32_t)heap->slot_of[u];
    if ((cut.valid &= slot < heap->length)) lift(heap, slot, u, heap->gains[slot] + cut.weight[v]);
  }
  if ((whole->valid = cut.valid && heap->length < cut.part)) lift(heap, heap->length++, v, gain);
}

static void note_change(bisection *cut, gain_heap *heap, int32_t v, uint8_t side) {
  if (!(cut->valid &= heap->changed < 2 * cut->part)) return;
  change_side(cut, v, side);
  heap->changes[heap->changed++] = v;
}

static bool pass_towards(bisection *cut, gain_heap *heap, uint8_t to) {
  uint8_t from = 1 - to;
  heap->length = heap->changed = 0;
  for (count k = 0; k < cut->part; k++)
    if (cut->side[cut->vertices[k]] == SEPARATOR) queue_vertex(cut, heap, cut->vertices[k], from, false);
  count patience = smaller(PATIENCE, heap->length), kept = 0;
  double best_cost = cut_cost(cut->weights), best_separator = cut->weights[SEPARATOR];
  for (count losses = 0; cut->valid && heap->length > 0 && losses <= patience; losses++) {
    if ((double)cut->weights[SEPARATOR] - heap->gains[0] > MOST_SWELLING * best_separator) break;
    int32_t v = take_best(heap), u;
    note_change(cut, heap, v, to);
    EACH_NEIGHBOUR(u, cut, v) if (cut->side[u] == from) {
      queue_vertex(cut, heap, u, from, true);
      note_change(cut, heap, u, SEPARATOR);
    }
    if (!(cut_cost(cut->weights) < best_cost)) continue;
    best_cost = cut_cost(cut->weights), best_separator = cut->weights[SEPARATOR], kept = heap->changed, losses = 0;
  }
  for (count k = heap->changed - 1; k >= kept; k--)
    change_side(cut, heap->changes[k], cut->side[heap->changes[k]] == to ? SEPARATOR : from);
  return kept > 0;
}

ENTRY(refineByMoves) {
  call c = begin(env, info);
  ints weights;
  bisection cut = take_bisection(&c, &weights);
  int32_t *work = accepted(&c) ? (int32_t *)allocate(env, (cut.size + 4 * cut.part) / 2) : NULL;
  if (!work) return NULL;
  gain_heap heap = {work, work + cut.part, work + 4 * cut.part, work + 2 * cut.part, 0, 0};
  uint8_t to = cut.weights[0] > cut.weights[1];
  for (int pass = 0, failures = 0; pass < MOST_PASSES && failures < 2; pass++, to = 1 - to)
    failures = pass_towards(&cut, &heap, to) ? 0 : failures + 1;
  return return_cut(&c, &cut, weights, work, false);
}

enum { BAND_DEPTH = 2, CUT_OFF = 1 << 29, OUTSIDE = CUT_OFF + 1 };
static const double BAND_SHARE = 0.4, RELABELS_PER_NODE = 0.25;

typedef struct { int32_t tail, head, amount, next_out, next_in; } flow_record;

/* `label` and `excess` go by node, which is 2v for the entry of vertex v and 2v + 1 for its exit. */
typedef struct {
  bisection cut;
  int32_t *band, *sinks, *label, *excess, *through, *first_out, *first_in, *queue;
  flow_record *records;
  count band_size, sink_count, queue_end, queue_length, record_count, record_room;
} network;

enum { NETWORK_INTS_PER_VERTEX = 11 };

static void join_band(network *net, int32_t v) {
  if (!(net->cut.valid &= net->band_size < net->cut.size)) return;
  net->label[2 * v] = CUT_OFF;
  net->excess[2 * v] = net->excess[2 * v + 1] = net->through[v] = net->first_out[v] = net->first_in[v] = 0;
  net->band[net->band_size++] = v;
}

static void grow_band(network *net) {
  bisection *cut = &net->cut;
  int32_t left[4] = {(int32_t)(BAND_SHARE * cut->weights[0]), (int32_t)(BAND_SHARE * cut->weights[1]), 0, 0}, u;
  for (count node = 0; node < 2 * cut->size; node++) net->label[node] = OUTSIDE;
  for (count k = 0; k < cut->part; k++)
    if (cut->side[cut->vertices[k]] == SEPARATOR) join_band(net, cut->vertices[k]);
  for (count layer = 0, k = 0; layer < BAND_DEPTH; layer++)
    for (count layer_end = net->band_size; k < layer_end; k++) EACH_NEIGHBOUR(u, cut, net->band[k]) {
      if (net->label[2 * u] != OUTSIDE || left[cut->side[u] & ABSENT] < cut->weight[u]) continue;
      left[cut->side[u] & ABSENT] -= cut->weight[u];
      join_band(net, u);
    }
}

static void connect_terminals(network *net, uint8_t heavier) {
  bisection *cut = &net->cut;
  for (count k = 0; k < net->band_size; k++) {
    int32_t v = net->band[k], u, touched = 0;
    EACH_NEIGHBOUR(u, cut, v) {
      if (net->label[2 * u] != OUTSIDE || cut->side[u] >= ABSENT) continue;
      touched |= 1 << cut->side[u];
      if (cut->side[v] != SEPARATOR) break;
    }
    if (touched & 1 << heavier) net->sinks[net->sink_count++] = v;
    if (touched & 1 << (1 - heavier)) net->through[v] = net->excess[2 * v + 1] = cut->weight[v];
  }
  for (count k = 0; k < net->band_size; k++)
    if (net->through[net->band[k]] > 0) net->label[2 * net->band[k]] = OUTSIDE;
}

static inline void reach(network *net, int32_t node, int32_t distance) {
  if (net->label[node] == CUT_OFF) net->label[node] = distance, net->queue[net->queue_end++] = node;
}

static void label_exactly(network *net) {
  int32_t *label = net->label, u;
  for (count k = 0; k < net->band_size; k++) {
    if (label[2 * net->band[k]] < CUT_OFF) label[2 * net->band[k]] = CUT_OFF;
    label[2 * net->band[k] + 1] = CUT_OFF;
  }
  net->queue_end = 0;
  for (count k = 0; k < net->sink_count; k++) reach(net, 2 * net->sinks[k] + 1, 0);
  for (count k = 0; k < net->queue_end; k++) {
    int32_t node = net->queue[k], v = node / 2, distance = label[node] + 1;
    if (node & 1) {
      if (net->through[v] < net->cut.weight[v]) reach(net, 2 * v, distance);
      for (int32_t r = net->first_out[v]; r; r = net->records[r].next_out)
        if (net->records[r].amount > 0) reach(net, 2 * net->records[r].head, distance);
    } else {
      if (net->through[v] > 0) reach(net, 2 * v + 1, distance);
      EACH_NEIGHBOUR(u, &net->cut, v) reach(net, 2 * u + 1, distance);
    }
  }
}

static void push(network *net, int32_t from, int32_t to, int32_t amount) {
  if (net->excess[to] == 0 && net->label[to] > 0) {
    net->queue[net->queue_end] = to;
    net->queue_end = net->queue_end + 1 == net->queue_length ? 0 : net->queue_end + 1;
  }
  net->excess[from] -= amount, net->excess[to] += amount;
}

/* Record 0 ends the lists, and stands in where there is no memory for another. */
static flow_record *record_of(network *net, int32_t tail, int32_t head) {
  for (int32_t r = net->first_out[tail]; r; r = net->records[r].next_out)
    if (net->records[r].head == head) return net->records + r;
  if (net->record_count == net->record_room) {
    flow_record *larger = realloc(net->records, 2 * (size_t)net->record_room * sizeof *larger);
    if (!larger) return net->cut.valid = false, net->records;
    net->records = larger, net->record_room *= 2;
  }
  net->records[net->record_count] = (flow_record){tail, head, 0, net->first_out[tail], net->first_in[head]};
  net->first_out[tail] = net->first_in[head] = (int32_t)net->record_count;
  return net->records + net->record_count++;
}

static void drain_exit(network *net, int32_t v) {
  int32_t *label = net->label, out = 2 * v + 1, downhill = label[out] - 1, nearest = -1, least = CUT_OFF, u;
  EACH_NEIGHBOUR(u, &net->cut, v) {
    if (least <= downhill) break;
    if (label[2 * u] < least) nearest = u, least = label[2 * u];
  }
  if (label[2 * v] < least && net->through[v] > 0) {
    int32_t amount = (int32_t)smaller(net->excess[out], net->through[v]);
    net->through[v] -= amount;
    label[out] = label[2 * v] + 1;
    push(net, out, 2 * v, amount);
    if (net->excess[out] == 0) return;
  }
  label[out] = (int32_t)smaller(least + 1, CUT_OFF);
  if (nearest < 0) return;
  record_of(net, v, nearest)->amount += net->excess[out];
  push(net, out, 2 * nearest, net->excess[out]);
}

static void drain_entry(network *net, int32_t v) {
  int32_t *label = net->label, entry = 2 * v, weight = net->cut.weight[v];
  while (net->excess[entry] > 0) {
    int32_t least = net->through[v] < weight ? label[entry + 1] : CUT_OFF;
    flow_record *back = NULL;
    for (int32_t r = net->first_in[v]; r; r = net->records[r].next_in)
      if (net->records[r].amount != 0 && label[2 * net->records[r].tail + 1] < least)
        back = net->records + r, least = label[2 * back->tail + 1];
    label[entry] = (int32_t)smaller(least + 1, CUT_OFF);
    if (least == CUT_OFF) return;
    int32_t amount = (int32_t)smaller(net->excess[entry], back ? back->amount : weight - net->through[v]);
    if (back) back->amount -= amount;
    else net->through[v] += amount;
    push(net, entry, back ? 2 * back->tail + 1 : entry + 1, amount);
  }
}

static bool push_excess(network *net) {
  count reached = net->queue_end;
  net->queue_end = 0;
  for (count k = 0; k < reached; k++)
    if (net->excess[net->queue[k]] > 0 && net->label[net->queue[k]] > 0) net->queue[net->queue_end++] = net->queue[k];
  if (net->queue_end == 0) return false;
  double relabels_left = RELABELS_PER_NODE * (double)reached;
  for (count k = 0; k != net->queue_end && relabels_left > 0; k = k + 1 == net->queue_length ? 0 : k + 1) {
    int32_t node = net->queue[k], before = net->label[node];
    (node & 1 ? drain_exit : drain_entry)(net, node / 2);
    relabels_left -= net->label[node] > before;
  }
  return net->cut.valid;
}

static uint8_t new_side(const network *net, int32_t v, uint8_t heavier) {
  return net->label[2 * v] < CUT_OFF ? heavier : net->label[2 * v + 1] < CUT_OFF ? SEPARATOR : 1 - heavier;
}

static bool adopt(network *net, uint8_t heavier) {
  bisection *cut = &net->cut;
  int32_t weights[4];
  memcpy(weights, cut->weights, sizeof weights);
  for (count k = 0; k < net->band_size; k++) {
    weights[cut->side[net->band[k]] & ABSENT] -= cut->weight[net->band[k]];
    weights[new_side(net, net->band[k], heavier)] += cut->weight[net->band[k]];
  }
  if (cut_cost(weights) >= cut_cost(cut->weights)) return false;
  for (count k = 0; k < net->band_size; k++) change_side(cut, net->band[k], new_side(net, net->band[k], heavier));
  return true;
}

ENTRY(refineByFlow) {
  call c = begin(env, info);
  ints weights;
  network net = {.cut = take_bisection(&c, &weights), .record_count = 1, .record_room = 1024};
  count size = net.cut.size;
  require(&c, size < CUT_OFF / 2);
  int32_t *work = accepted(&c) ? (int32_t *)allocate(env, NETWORK_INTS_PER_VERTEX * size / 2 + 1) : NULL;
  if (!work) return NULL;
  net.band = work, net.sinks = work + size, net.through = work + 2 * size, net.first_out = work + 3 * size;
  net.first_in = work + 4 * size, net.label = work + 5 * size, net.excess = work + 7 * size, net.queue = work + 9 * size;
  net.queue_length = 2 * size + 1;
  net.records = calloc((size_t)net.record_room, sizeof *net.records);
  net.cut.valid &= net.records != NULL;
  uint8_t heavier = net.cut.weights[0] < net.cut.weights[1];
  grow_band(&net);
  connect_terminals(&net, heavier);
  do label_exactly(&net);
  while (net.cut.valid && push_excess(&net));
  bool improved = net.cut.valid && adopt(&net, heavier);
  free(net.records);
  return return_cut(&c, &net.cut, weights, work, improved);
}
