#include "tests/support/network.h"

#include <math.h>

#include "tests/support/testing.h"

uint64_t draw_length(Lengths lengths, uint64_t *seed) {
  if (lengths == LENGTHS_NONE) return 1;
  if (lengths == LENGTHS_SMALL) return draw(seed, 4);
  return 1 + draw(seed, lengths == LENGTHS_EVEN ? 1000 : 1U << draw(seed, 25));
}

static Way *find_way(const Network *network, Node u, Node v) {
  const Ways *ways = &network->ways.at[u];
  for (size_t i = 0; i < ways->count; i++)
    if (ways->at[i].head == v) return &ways->at[i];
  return NULL;
}

static void change_way(Network *network, dyndist_op_kind kind, Node u, Node v, uint64_t weight) {
  Way *way = find_way(network, u, v);
  if (!way && kind == DYNDIST_INSERT) PUSH(network->ways.at[u], (Way){v, true, weight});
  if (!way) return;
  if (kind == DYNDIST_REWEIGH && way->is_open) way->weight = weight;
  if (kind == DYNDIST_INSERT && weight != DYNDIST_LAST_WEIGHT)
    way->weight = way->is_open ? MIN(way->weight, weight) : weight;
  if (kind != DYNDIST_REWEIGH) way->is_open = kind == DYNDIST_INSERT;
}

void network_apply(Network *network, dyndist_op op, uint64_t weight) {
  const Node u = (Node)op.u, v = (Node)op.v;
  EXTEND(network->ways, MAX(u, v) + 1, 0);
  for (Node other = 0; op.kind == DYNDIST_ISOLATE && other < network_size(network); other++) {
    change_way(network, DYNDIST_DELETE, u, other, 0);
    change_way(network, DYNDIST_DELETE, other, u, 0);
  }
  network->ways.at[u].is_removed |= op.kind == DYNDIST_ISOLATE;
  if (u == v) return;
  if (op.kind == DYNDIST_INSERT)
    network->ways.at[u].is_removed = network->ways.at[v].is_removed = false;
  change_way(network, op.kind, u, v, weight);
  if (!network->directed) change_way(network, op.kind, v, u, weight);
}

void network_add(Network *network, Node u, Node v, uint64_t weight) {
  network_apply(network, (dyndist_op){DYNDIST_INSERT, u, v}, weight);
}

Network network_make(Family family, Node node_count, bool directed, Lengths lengths,
                     uint64_t seed) {
  const Reference shape = reference_make(family, node_count, seed);
  const Edges edges = reference_edges(&shape);
  Network network = {directed, lengths, seed};
  EXTEND(network.ways, reference_size(&shape), 0);
  for (size_t i = 0; i < edges.count; i++) {
    const uint32_t kind = directed ? draw(&seed, 5) : 0;
    if (kind != 1) network_add(&network, edges.at[i].u, edges.at[i].v, draw_length(lengths, &seed));
    if (kind != 0) network_add(&network, edges.at[i].v, edges.at[i].u, draw_length(lengths, &seed));
  }
  return network;
}

static void add_update(Updates *updates, dyndist_op op, uint64_t weight) {
  PUSH(updates->ops, op);
  PUSH(updates->weights, weight);
}

Updates network_edges(const Network *network) {
  Updates edges = {0};
  for (Node u = 0; u < network_size(network); u++)
    for (size_t i = 0; i < network->ways.at[u].count; i++) {
      const Way way = network->ways.at[u].at[i];
      if (way.is_open && (network->directed || u < way.head))
        add_update(&edges, (dyndist_op){DYNDIST_INSERT, u, way.head}, way.weight);
    }
  return edges;
}

Updates network_random_updates(const Network *network, size_t count, uint32_t insertions) {
  const Updates edges = network_edges(network);
  uint64_t seed = network->seed + count;
  Node nodes = network_size(network);
  Updates updates = {0};
  while (updates.ops.count < count) {
    uint64_t weight = draw_length(network->lengths, &seed);
    dyndist_op op = {DYNDIST_INSERT, draw(&seed, nodes), draw(&seed, nodes)};
    const bool inserts = draw(&seed, 100) < insertions;
    const uint32_t kind = draw(&seed, 10);
    if (kind > 2 && edges.ops.count) {
      op = edges.ops.at[draw(&seed, edges.ops.count)];
      if (kind > 6 && network->lengths) weight = inserts ? DYNDIST_LAST_WEIGHT : weight;
    }
    if (inserts && kind == 0) op.v = nodes++;
    if (!inserts) op.kind = kind > 7 && network->lengths ? DYNDIST_REWEIGH : DYNDIST_DELETE;
    if (!inserts && kind == 0) op = (dyndist_op){DYNDIST_ISOLATE, op.u, op.u};
    add_update(&updates, op, weight);
  }
  return updates;
}

Updates network_random_deletions(const Network *network, uint32_t chance) {
  Updates updates = network_edges(network);
  uint64_t seed = network->seed;
  const size_t count = updates.ops.count * chance / 100;
  for (size_t i = 0; i < count; i++) {
    dyndist_op *picked = &updates.ops.at[i + draw(&seed, updates.ops.count - i)];
    const dyndist_op op = {DYNDIST_DELETE, picked->u, picked->v};
    *picked = updates.ops.at[i];
    updates.ops.at[i] = op;
  }
  updates.ops.count = count;
  return updates;
}

/* Bellman and Ford's search with a queue, which without weights is breadth-first search. */
void network_distances(const Network *network, Node source, uint64_t *distances) {
  const Node count = network_size(network);
  Node *ring = NEW(Node, count);
  bool *waits = NEW(bool, count);
  memset(distances, 0xff, count * sizeof *distances);
  distances[ring[0] = source] = 0;
  for (size_t first = 0, end = 1; first < end; first++) {
    const Node tail = ring[first % count];
    waits[tail] = false;
    if (network->ways.at[tail].is_zone && tail != source) continue;
    for (size_t i = 0; i < network->ways.at[tail].count; i++) {
      const Way way = network->ways.at[tail].at[i];
      if (!way.is_open || distances[tail] + way.weight >= distances[way.head]) continue;
      distances[way.head] = distances[tail] + way.weight;
      if (!waits[way.head]) ring[end++ % count] = way.head;
      waits[way.head] = true;
    }
  }
  release(ring);
  release(waits);
}

typedef VECTOR(dyndist_bin) Bins;

static void add_to_bins(Bins *bins, uint64_t distance, bool keeps_two_digits) {
  uint64_t unit = 1;
  while (keeps_two_digits && distance / unit > 99) unit *= 10;
  distance -= distance % unit;
  size_t at = 0;
  for (size_t end = bins->count; at < end;)
    if (bins->at[(at + end) / 2].distance < distance)
      at = (at + end) / 2 + 1;
    else
      end = (at + end) / 2;
  if (at == bins->count || bins->at[at].distance != distance) {
    PUSH(*bins, (dyndist_bin){0});
    memmove(bins->at + at + 1, bins->at + at, (bins->count - 1 - at) * sizeof *bins->at);
    bins->at[at] = (dyndist_bin){distance, 0};
  }
  bins->at[at].pairs++;
}

static uint64_t *all_distances(const Network *network) {
  const size_t n = network_size(network);
  uint64_t *matrix = NEW(uint64_t, n * n);
  for (Node source = 0; source < n; source++)
    network_distances(network, source, matrix + source * n);
  return matrix;
}

static bool is_open(const Network *network, Node u, Node v) {
  const Way *way = find_way(network, u, v);
  return way && way->is_open;
}

static bool joins(const Network *network, Node zone, const Nodes *members) {
  bool leaves = false, enters = false;
  for (size_t i = 0; i < members->count; i++) {
    leaves |= is_open(network, zone, members->at[i]);
    enters |= is_open(network, members->at[i], zone);
  }
  return leaves && enters;
}

static dyndist_summary components_in(const Network *network, const uint64_t *matrix) {
  const size_t n = network_size(network);
  const Ways *nodes = network->ways.at;
  dyndist_summary summary = {0};
  bool *is_counted = NEW(bool, n);
  Nodes members = {0};
  for (size_t u = 0; u < n; u++) {
    if (is_counted[u] || nodes[u].is_zone || nodes[u].is_removed) continue;
    members.count = 0;
    for (size_t v = 0; v < n; v++)
      if (!nodes[v].is_zone && matrix[u * n + v] != NO_WAY && matrix[v * n + u] != NO_WAY)
        PUSH(members, (Node)v);
    for (size_t i = 0; i < members.count; i++) is_counted[members.at[i]] = true;
    uint64_t size = members.count;
    for (Node zone = 0; zone < n; zone++) {
      if (!nodes[zone].is_zone || !joins(network, zone, &members)) continue;
      is_counted[zone] = true;
      size++;
    }
    summary.components++;
    summary.largest_component = MAX(summary.largest_component, size);
  }
  for (size_t u = 0; u < n; u++) {
    summary.removed_nodes += nodes[u].is_removed;
    summary.components += !is_counted[u] && !nodes[u].is_removed;
  }
  summary.largest_component = MAX(summary.largest_component, summary.components > 0);
  RELEASE(members);
  release(is_counted);
  return summary;
}

dyndist_summary network_components(const Network *network) {
  uint64_t *matrix = all_distances(network);
  const dyndist_summary summary = components_in(network, matrix);
  release(matrix);
  return summary;
}

dyndist_summary network_summary(const Network *network) {
  const size_t n = network_size(network);
  uint64_t *matrix = all_distances(network);
  dyndist_summary summary = components_in(network, matrix);
  summary.nodes = n;
  summary.edges = network_edges(network).ops.count;
  long double distances = 0, inverses = 0;
  Bins bins = {0};
  for (size_t pair = 0; pair < n * n; pair++) {
    const uint64_t distance = matrix[pair];
    if (pair / n == pair % n || distance == NO_WAY) continue;
    summary.reachable_pairs++;
    summary.diameter_at_least = MAX(summary.diameter_at_least, distance);
    distances += distance;
    if (distance) inverses += 1 / (long double)distance;
    add_to_bins(&bins, distance, network->lengths);
  }
  release(matrix);
  summary.mean_distance = (double)(distances / MAX(summary.reachable_pairs, 1));
  summary.efficiency = (double)(inverses / MAX(n * (n - 1), 1));
  summary.bins = bins.at;
  summary.bin_count = bins.count;
  return summary;
}

static void require_ok(dyndist_status status, const dyndist_error *error) {
  if (status) FAIL("%s", error->message);
}

dyndist_oracle *network_oracle(const Network *network, dyndist_options options) {
  const Updates all = network_edges(network);
  dyndist_edge *edges = NEW(dyndist_edge, all.ops.count);
  for (size_t i = 0; i < all.ops.count; i++)
    edges[i] = (dyndist_edge){all.ops.at[i].u, all.ops.at[i].v};
  options.directed = network->directed;
  dyndist_oracle *oracle;
  dyndist_error error;
  const Node count = network_size(network);
  require_ok(network->lengths
                 ? dyndist_create_weighted(count, edges, all.weights.at, all.ops.count, &options,
                                           &oracle, &error)
                 : dyndist_create(count, edges, all.ops.count, &options, &oracle, &error),
             &error);
  release(edges);
  release(all.ops.at);
  release(all.weights.at);
  return oracle;
}

void curve_begin(dyndist_oracle *oracle, dyndist_curve_options options, const Updates *updates) {
  dyndist_error error;
  if (updates) options.attack = DYNDIST_ATTACK_NONE;
  require_ok(dyndist_curve_begin(oracle, &options, &error), &error);
  if (updates)
    require_ok(dyndist_curve_apply(oracle, updates->ops.at, updates->weights.at, updates->ops.count,
                                   NULL, &error),
               &error);
}

const dyndist_curve_progress *curve_step(dyndist_oracle *oracle, double seconds) {
  const dyndist_curve_progress *progress;
  dyndist_error error;
  require_ok(dyndist_curve_advance(oracle, seconds, &progress, &error), &error);
  assert_true(progress->share_done >= 0 && progress->share_done <= 1);
  return progress;
}

const dyndist_curve_progress *curve_finish(dyndist_oracle *oracle) {
  const dyndist_curve_progress *progress;
  while (!(progress = curve_step(oracle, 1))->is_finished) continue;
  return progress;
}

void assert_same_counts(const dyndist_summary *found, const dyndist_summary *wanted) {
  assert_int_equal(found->nodes, wanted->nodes);
  assert_int_equal(found->edges, wanted->edges);
  assert_int_equal(found->removed_nodes, wanted->removed_nodes);
  assert_int_equal(found->components, wanted->components);
  assert_int_equal(found->largest_component, wanted->largest_component);
  assert_int_equal(found->reachable_pairs, wanted->reachable_pairs);
  assert_int_equal(found->diameter_at_least, wanted->diameter_at_least);
  assert_int_equal(found->bin_count, wanted->bin_count);
  if (wanted->bin_count)
    assert_memory_equal(found->bins, wanted->bins, wanted->bin_count * sizeof *wanted->bins);
}

void assert_exact(const dyndist_summary *found, const Network *network) {
  const dyndist_summary wanted = network_summary(network);
  assert_same_counts(found, &wanted);
  assert_close(found->mean_distance, wanted.mean_distance);
  assert_close(found->efficiency, wanted.efficiency);
  assert_true(found->is_exact && found->mean_distance_error == 0 && found->efficiency_error == 0);
}

void assert_close(double found, double wanted) {
  if (!(fabs(found - wanted) <= 1e-11 * fabs(wanted))) FAIL("%.15g is not %.15g", found, wanted);
}
