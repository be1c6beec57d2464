#include "engine/summary/moving_tree.h"

/* The distance of a listed node that has no path. No path is this long. */
#define CUT_OFF (NO_WEIGHT - 1)

/* A node's visit costs about as much as this many arcs. */
enum { NODE_WORK = 2 };

/* A level's complement has 32 bits, and widens by its sign to CUT_OFF and NO_WEIGHT. */
ALWAYS_INLINE Weight distance_of(const MovingTree *tree, Node node, bool weighted) {
  return weighted ? ~tree->complements.at[node]
                  : (Weight)(int32_t)~tree->level_complements.at[node];
}

ALWAYS_INLINE void store_distance(MovingTree *tree, Node node, Weight distance, bool weighted) {
  if (weighted)
    tree->complements.at[node] = ~distance;
  else
    tree->level_complements.at[node] = (Level)~distance;
}

/* Without weights the bins are always current, and give the sums at the cost of the tree's depth.
 * A distance's bin exists before any node is given it. */
ALWAYS_INLINE void set_distance(MovingTree *tree, Node node, Weight distance, bool weighted) {
  const Weight before = distance_of(tree, node, weighted);
  store_distance(tree, node, distance, weighted);
  if (before == NO_WEIGHT) tree->listed.at[tree->listed.count++] = node;
  if (!weighted && before < CUT_OFF) tree->bins.at[before]--;
  if (!weighted && distance < CUT_OFF) tree->bins.at[distance]++;
}

static void offer(MovingTree *tree, Node tail, Node head, Weight weight) {
  const bool weighted = tree->history->shape.weighted;
  const Weight distance = weight_sum(distance_of(tree, tail, weighted), weight);
  if (distance >= MIN(distance_of(tree, head, weighted), CUT_OFF)) return;
  if (!weighted) EXTEND(tree->bins, distance + 1, 0);
  set_distance(tree, head, distance, weighted);
  if (tree->keeps_parents) tree->parents.at[head] = tail;
  label_queue_push_heap(&tree->queue, (Labelled){distance, head});
}

static void spread_by_weight(MovingTree *tree) {
  const ArcLists lists = tree->history->lists[OUTWARD];
  const Moment moment = tree->moment;
  for (Labelled next; label_queue_pop(&tree->queue, &next);) {
    if (next.label != distance_of(tree, next.node, true)) continue;
    const size_t first = lists.starts[next.node], end = lists.starts[next.node + 1];
    for (size_t slot = first; slot < end; slot++) {
      const Arc arc = lists.arcs[slot];
      const Weight distance = weight_sum(next.label, lists.weights[slot]);
      if (distance >= distance_of(tree, arc.head, true) || !lives_at(arc.life, moment)) continue;
      set_distance(tree, arc.head, distance, true);
      if (tree->keeps_parents) tree->parents.at[arc.head] = next.node;
      __builtin_prefetch(&lists.arcs[lists.starts[arc.head]]);
      label_queue_push(&tree->queue, (Labelled){distance, arc.head});
    }
    tree->reading.work += end - first + NODE_WORK;
  }
}

/* Gives `level` to the heads that are still above it, and makes them pending. */
static void lower_heads(MovingTree *tree, Lowering *lowering, Level level) {
  const ShortLists lists = tree->history->short_lists;
  Level *complements = tree->level_complements.at;
  Node *pending = tree->pending.at, *parents = tree->keeps_parents ? tree->parents.at : NULL;
  uint64_t *bins = tree->bins.at;
  size_t count = tree->pending.count, listed = tree->listed.count;
  for (size_t i = 0, end = lowering->count; i < end; i++) {
    const Node head = lowering->heads[i];
    const Level before = ~complements[head];
    if (before == level) continue;
    __builtin_prefetch(lists.heads[head]);
    __builtin_prefetch(lists.lives[head]);
    complements[head] = ~level;
    pending[count++] = head;
    if (parents) parents[head] = lowering->tails[i];
    if (before == NO_LEVEL)
      tree->listed.at[listed++] = head;
    else if (before != (Level)CUT_OFF)
      bins[before]--;
  }
  bins[level] += count - tree->pending.count;
  tree->pending.count = count;
  tree->listed.count = listed;
  lowering->count = 0;
}

/* Returns how many of the tails have long lists, and puts those in `long_tails`. */
static size_t gather_short_lists(const MovingTree *tree, const Node *tails, size_t tail_count,
                                 Level level, Lowering *restrict lowering,
                                 Node *restrict long_tails) {
  const ShortLists lists = tree->history->short_lists;
  const Level *complements = tree->level_complements.at;
  const Moment moment = tree->moment;
  size_t count = 0, long_count = 0;
  for (size_t i = 0; i < tail_count; i++) {
    const Node tail = tails[i], *heads = lists.heads[tail];
    if (heads[0] == NO_NODE) {
      __builtin_prefetch(&tree->history->lists[OUTWARD].starts[tail]);
      long_tails[long_count++] = tail;
      continue;
    }
    for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) lowering->tails[count + slot] = tail;
    for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) {
      lowering->heads[count] = heads[slot];
      count += (complements[heads[slot]] < ~level) & lives_at(lists.lives[tail][slot], moment);
    }
  }
  lowering->count = count;
  return long_count;
}

static void gather_long_list(MovingTree *tree, Node tail, Level level,
                             Lowering *restrict lowering) {
  const ArcLists *lists = &tree->history->lists[OUTWARD];
  const Level *complements = tree->level_complements.at;
  const Moment moment = tree->moment;
  const Arc *arc = lists->arcs + lists->starts[tail], *end = lists->arcs + lists->starts[tail + 1];
  tree->reading.work += (size_t)(end - arc);
  while (arc < end) {
    if (lowering->count > GATHERED / 2) lower_heads(tree, lowering, level);
    size_t count = lowering->count;
    for (const Arc *stop = arc + MIN(end - arc, GATHERED / 2); arc < stop; arc++) {
      lowering->heads[count] = arc->head;
      lowering->tails[count] = tail;
      count += (complements[arc->head] < ~level) & lives_at(arc->life, moment);
    }
    lowering->count = count;
  }
}

/* Offers `level` to the neighbours of the pending nodes from `first` on. */
static void scan_level(MovingTree *tree, size_t first, Level level) {
  const ArcLists *lists = &tree->history->lists[OUTWARD];
  Lowering *lowering = &tree->lowering;
  Node long_tails[GATHERED / BLOCK_SLOTS];
  if (level >= tree->bins.count) EXTEND(tree->bins, level + 1, 0);
  tree->reading.work += (tree->pending.count - first) * BLOCK_SLOTS;
  for (const size_t end = tree->pending.count; first < end; first += LENGTH(long_tails)) {
    const size_t long_count =
        gather_short_lists(tree, tree->pending.at + first, MIN(end - first, LENGTH(long_tails)),
                           level, lowering, long_tails);
    for (size_t i = 0; i < long_count; i++) {
      __builtin_prefetch(&lists->arcs[lists->starts[long_tails[i]]]);
      __builtin_prefetch(&lists->arcs[lists->starts[long_tails[i] + 1] - 1]);
    }
    for (size_t i = 0; i < long_count; i++) gather_long_list(tree, long_tails[i], level, lowering);
    lower_heads(tree, lowering, level);
  }
}

/* Breadth-first search, which the offers join as it comes to their levels. */
static void spread_by_level(MovingTree *tree) {
  LabelQueue *offers = &tree->queue;
  Nodes *pending = &tree->pending;
  Weight level = 0;
  for (size_t first = pending->count = 0; first < pending->count || label_queue_size(offers);
       level++) {
    if (first == pending->count) level = label_queue_least(offers);
    for (Labelled next; label_queue_least(offers) == level && label_queue_pop(offers, &next);)
      if (distance_of(tree, next.node, false) == level) pending->at[pending->count++] = next.node;
    const size_t end = pending->count;
    scan_level(tree, first, (Level)level + 1);
    first = end;
  }
}

/* Sums that were kept current would lose small distances beside huge ones that came and went. */
static void sum_by_weight(MovingTree *tree, bool wants_bins) {
  Reading sums = {.work = tree->reading.work + tree->listed.count / 8};
  tree->bins.count = 0;
  for (size_t i = tree->root_count; i < tree->listed.count; i++) {
    const Weight distance = distance_of(tree, tree->listed.at[i], true);
    if (distance == CUT_OFF) continue;
    const double length = (double)(int64_t)distance;
    sums.pairs++;
    sums.greatest = MAX(sums.greatest, distance);
    sums.distances += length;
    sums.squares += length * length;
    if (distance) sums.inverses += 1 / length;
    if (!wants_bins) continue;
    const size_t bin = weighted_bin_of(distance);
    if (bin >= tree->bins.count) EXTEND(tree->bins, bin + 1, 0);
    tree->bins.at[bin]++;
  }
  tree->reading = sums;
}

static void settle(MovingTree *tree, bool wants_bins) {
  if (tree->history->shape.weighted) {
    spread_by_weight(tree);
    sum_by_weight(tree, wants_bins);
    return;
  }
  spread_by_level(tree);
  while (tree->bins.count && !tree->bins.at[tree->bins.count - 1]) tree->bins.count--;
  const uint64_t work = tree->reading.work;
  tree->reading = reading_of_levels(tree->bins.at, tree->bins.count);
  tree->reading.work = work;
}

/* It is in no bin and no sum. */
static void add_root(MovingTree *tree, Node root) {
  tree->listed.at[tree->listed.count++] = root;
  store_distance(tree, root, 0, tree->history->shape.weighted);
  if (tree->keeps_parents) tree->parents.at[root] = NO_NODE;
}

const Reading *moving_tree_plant(MovingTree *tree, const History *history, Node source,
                                 Moment moment, bool wants_bins) {
  const bool weighted = history->shape.weighted;
  for (size_t i = 0; i < tree->listed.count; i++)
    store_distance(tree, tree->listed.at[i], NO_WEIGHT, weighted);
  const Turnover *lost = history_runs_backward(history) ? &history->beginnings : &history->endings;
  tree->history = history;
  tree->source = source;
  tree->moment = moment;
  tree->keeps_parents = lost->before[history->shape.moment_count - 1] > 0;
  if (weighted)
    FIT_SPARSE(tree->complements, history->shape.node_count);
  else
    FIT_SPARSE(tree->level_complements, history->shape.node_count);
  FIT_SPARSE(tree->listed, history->shape.node_count);
  FIT_SPARSE(tree->pending, history->shape.node_count);
  if (tree->keeps_parents) FIT_SPARSE(tree->parents, history->shape.node_count);
  tree->listed.count = tree->bins.count = tree->reading.work = 0;
  add_root(tree, source);
  if (source < history->shape.zone_count) add_root(tree, arrival_in(history->shape, source));
  tree->root_count = tree->listed.count;
  label_queue_push(&tree->queue, (Labelled){0, source});
  settle(tree, wants_bins);
  return &tree->reading;
}

/* Adds the head to the pending nodes if it hangs from the tail. */
static void cut_arc(MovingTree *tree, Node tail, Node head) {
  const bool weighted = tree->history->shape.weighted;
  if (distance_of(tree, head, weighted) >= CUT_OFF || tree->parents.at[head] != tail) return;
  set_distance(tree, head, CUT_OFF, weighted);
  tree->pending.at[tree->pending.count++] = head;
}

static void replace_subtrees(MovingTree *tree) {
  const ArcLists outward = tree->history->lists[OUTWARD], inward = tree->history->lists[INWARD];
  for (size_t i = 0; i < tree->pending.count; i++) {
    const Node tail = tree->pending.at[i];
    for (size_t slot = outward.starts[tail]; slot < outward.starts[tail + 1]; slot++)
      cut_arc(tree, tail, outward.arcs[slot].head);
  }
  for (size_t i = 0; i < tree->pending.count; i++) {
    const Node head = tree->pending.at[i];
    for (size_t slot = inward.starts[head]; slot < inward.starts[head + 1]; slot++)
      if (lives_at(inward.arcs[slot].life, tree->moment))
        offer(tree, inward.arcs[slot].head, head, inward.weights ? inward.weights[slot] : 1);
    tree->reading.work += 2 * (inward.starts[head + 1] - inward.starts[head] + NODE_WORK);
  }
}

typedef struct {
  const TimedEdge *at;
  size_t count;
} TimedEdgeRun;

static TimedEdgeRun between(const Turnover *turnover, Moment a, Moment b) {
  const size_t first = turnover->before[MIN(a, b)];
  return (TimedEdgeRun){turnover->timed_edges + first, turnover->before[MAX(a, b)] - first};
}

const Reading *moving_tree_move(MovingTree *tree, Moment moment, bool wants_bins) {
  const History *history = tree->history;
  const Moment from = tree->moment;
  const bool both_ways = !history->shape.directed;
  const TimedEdgeRun begun = between(&history->beginnings, from, moment),
                     ended = between(&history->endings, from, moment);
  const TimedEdgeRun lost = moment < from ? begun : ended, gained = moment < from ? ended : begun;
  const uint64_t changes = lost.count + gained.count;
  /* A change is looked at in a fraction of the time in which a node is built. */
  if (changes / 16 > tree->listed.count)
    return moving_tree_plant(tree, history, tree->source, moment, wants_bins);
  tree->moment = moment;
  tree->reading.work = changes;
  tree->pending.count = 0;
  for (const TimedEdge *timed_edge = lost.at; timed_edge < lost.at + lost.count; timed_edge++) {
    if (!lives_at(timed_edge->life, from)) continue;
    cut_arc(tree, timed_edge->u, timed_edge->v);
    if (both_ways) cut_arc(tree, timed_edge->v, timed_edge->u);
  }
  replace_subtrees(tree);
  for (const TimedEdge *timed_edge = gained.at; timed_edge < gained.at + gained.count;
       timed_edge++) {
    if (!lives_at(timed_edge->life, moment)) continue;
    offer(tree, timed_edge->u, timed_edge->v, timed_edge->weight);
    if (both_ways) offer(tree, timed_edge->v, timed_edge->u, timed_edge->weight);
  }
  if (tree->pending.count || label_queue_size(&tree->queue)) settle(tree, wants_bins);
  return &tree->reading;
}

void moving_tree_release(MovingTree *tree) {
  RELEASE(tree->complements);
  RELEASE(tree->level_complements);
  RELEASE(tree->parents);
  RELEASE(tree->listed);
  RELEASE(tree->pending);
  RELEASE(tree->queue.heap);
  RELEASE(tree->queue.fifo);
  RELEASE(tree->bins);
}
