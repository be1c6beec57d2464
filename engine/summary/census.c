#include "engine/summary/census.h"

#include "engine/base/random.h"
#include "engine/summary/remoteness.h"

#include <math.h>

/* A stratum's kind is made of three grades, each in factors of 4. */
typedef uint16_t Kind;
enum { REACH_GRADES = 16, NEARNESS_GRADES = 16, REMOTENESS_GRADES = 8, NO_STRATUM = 0 };
enum { KINDS = REACH_GRADES * NEARNESS_GRADES * REMOTENESS_GRADES };
enum { SMALL_REACH = 16, SHUFFLE_STREAM = 1 };

/* Owen's scrambling of the van der Corput sequence: each of the intervals drawn so far is halved,
 * a random half takes its place, and the other halves follow in the same order. */
Nodes shuffle_draw(Node node_count, uint64_t seed) {
  Nodes order = {0};
  PUSH(order, 0);
  while (order.count < node_count) {
    const size_t count = order.count;
    RESIZE(order, 2 * count);
    uint64_t coins = 0;
    for (size_t i = 0; i < count; i++, coins >>= 1) {
      if (i % 64 == 0) coins = random_word(seed, SHUFFLE_STREAM, count + i);
      order.at[i] = 2 * order.at[i] + (Node)(coins & 1);
      order.at[count + i] = order.at[i] ^ 1;
    }
  }
  size_t kept = 0;
  for (size_t i = 0; i < order.count; i++) {
    order.at[kept] = order.at[i];
    kept += order.at[i] < node_count;
  }
  order.count = kept;
  return order;
}

static double mean_weight(const History *history, Moment moment) {
  double sum = 0, count = 0;
  for (size_t i = 0; i < history->timed_edges.count; i++) {
    if (!lives_at(history->timed_edges.at[i].life, moment)) continue;
    sum += (double)history->timed_edges.at[i].weight;
    count++;
  }
  return sum / MAX(count, 1);
}

/* A source's inverses add up to at least about sqrt(reach) / mean weight. This grades its nearest
 * node's share of that; an edge of weight 0 may hide any. */
static unsigned nearness_of(const History *history, Moment moment, Node node, double scale) {
  const ArcLists *lists = &history->lists[OUTWARD];
  Weight lightest = NO_WEIGHT;
  for (size_t slot = lists->starts[node]; slot < lists->starts[node + 1]; slot++)
    if (lives_at(lists->arcs[slot].life, moment)) lightest = MIN(lightest, lists->weights[slot]);
  if (!lightest) return NEARNESS_GRADES - 1;
  const double share = scale / (double)lightest;
  return share < 1 ? 0 : (unsigned)MIN(1 + ilogb(share) / 2, NEARNESS_GRADES - 2);
}

static void grade_by_weights(const History *history, Moment moment, const Node *reach,
                             const Nodes *shuffle, Kind *kinds) {
  const double weight = mean_weight(history, moment);
  double *remoteness = measure_remoteness(history, moment, shuffle), sum = 0, pairs = 0;
  for (Node node = 0; node < history->shape.node_count; node++) {
    sum += reach[node] * remoteness[node];
    pairs += reach[node];
  }
  for (Node node = 0; node < history->shape.node_count; node++) {
    if (kinds[node] == NO_STRATUM) continue;
    const double times = sum > 0 ? remoteness[node] * pairs / sum : 0;
    const unsigned far =
                       times < 2 ? 0 : (unsigned)MIN((ilogb(times) + 1) / 2, REMOTENESS_GRADES - 1),
                   near = nearness_of(history, moment, node, weight / sqrt(reach[node]));
    kinds[node] = (Kind)(kinds[node] + REACH_GRADES * (near + NEARNESS_GRADES * far));
  }
  release(remoteness);
}

static Kind *grade_nodes(const History *history, Moment moment, const Node *reach,
                         const Nodes *shuffle) {
  Kind *kinds = NEW(Kind, history->shape.node_count);
  for (Node node = 0; node < history->shape.node_count; node++)
    if (reach[node] >= SMALL_REACH) kinds[node] = (Kind)((31 - __builtin_clz(reach[node])) / 2);
  if (history->shape.weighted) grade_by_weights(history, moment, reach, shuffle, kinds);
  return kinds;
}

static void draw_strata(Census *census, const Kind *kinds, const Node *reach, CensusOrder order) {
  StratumSize sizes[KINDS] = {0};
  for (Node node = 0; node < order.shuffle->count; node++) {
    sizes[kinds[node]].members++;
    sizes[kinds[node]].reach += reach[node];
  }
  size_t next[KINDS] = {0}, ends[KINDS] = {0}, missing = 0;
  for (size_t kind = NO_STRATUM + 1; kind < KINDS; kind++) {
    StratumSize size = sizes[kind];
    if (!size.members) continue;
    size.kind = kind;
    size.drawn = MIN(size.members, order.most_drawn);
    next[kind] = missing;
    ends[kind] = missing += size.drawn;
    PUSH(census->strata, size);
  }
  RESIZE(census->candidates, missing);
  for (const Node *node = order.shuffle->at; missing; node++) {
    if (next[kinds[*node]] == ends[kinds[*node]]) continue;
    census->candidates.at[next[kinds[*node]]++] = *node;
    missing--;
  }
}

/* Adding to a tally costs more than such a search, so their readings are summed first. */
static void search_small(const History *history, Moment moment, const Node *reach,
                         CensusOrder order, MovingTree *tree) {
  Reading sum = {0};
  for (Node node = 0; node < history->shape.node_count; node++) {
    if (!reach[node] || reach[node] >= SMALL_REACH) continue;
    const Reading *reading = moving_tree_plant(tree, history, node, moment, order.wants_bins);
    sum.pairs += reading->pairs;
    sum.greatest = MAX(sum.greatest, reading->greatest);
    sum.distances += reading->distances;
    sum.inverses += reading->inverses;
    if (order.wants_bins) tally_add_bins(order.small, tree->bins.at, tree->bins.count);
  }
  tally_add_reading(order.small, &sum);
}

Census census_take(const History *history, Moment moment, CensusOrder order, MovingTree *tree) {
  Node *reach = NEW(Node, history->shape.node_count);
  Census census = {.counts.connection = measure_reach(history, moment, reach)};
  for (Node node = 0; node < history->shape.node_count; node++) census.counts.reach += reach[node];
  if (order.most_drawn) {
    Kind *kinds = grade_nodes(history, moment, reach, order.shuffle);
    draw_strata(&census, kinds, reach, order);
    release(kinds);
  }
  if (order.small) search_small(history, moment, reach, order, tree);
  release(reach);
  return census;
}
