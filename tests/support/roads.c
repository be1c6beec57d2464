#include "tests/support/roads.h"

#ifdef WITH_MPI
#include "tests/support/ranks.h"
#endif

#include "tests/support/testing.h"

#define NO_ID UINT64_MAX

static bool is_open(const Road *road) {
  return !road->is_closed && !road->is_cut[0] && !road->is_cut[1];
}

static void find_open_ways(Roads *roads) {
  for (Node node = 0; node < network_size(&roads->open); node++)
    roads->open.ways.at[node].count = 0;
  for (const Road *road = roads->all.at; road < roads->all.at + roads->all.count; road++)
    if (is_open(road)) network_add(&roads->open, road->ends[0], road->ends[1], road->weight);
}

static uint64_t draw_weight(Roads *roads) {
  const Lengths lengths = roads->recipe.lengths;
  return lengths && !draw(&roads->seed, 12) ? DYNDIST_CLOSED : draw_length(lengths, &roads->seed);
}

static void add_road(Roads *roads, dyndist_op ends, uint64_t id, uint64_t weight) {
  PUSH(roads->all, (Road){{(Node)ends.u, (Node)ends.v}, id, weight, weight == DYNDIST_CLOSED});
}

Roads roads_make(RoadsRecipe recipe) {
  Roads roads = {recipe, recipe.seed,
                 .open = network_make(recipe.family, recipe.nodes, recipe.directed, recipe.lengths,
                                      recipe.seed)};
  const Updates edges = network_edges(&roads.open);
  roads.id_count = recipe.has_ids ? edges.ops.count : 0;
  for (size_t i = 0; i < edges.ops.count; i++) {
    dyndist_op ends = edges.ops.at[i];
    add_road(&roads, ends, i, draw_weight(&roads));
    while (!draw(&roads.seed, 4)) {
      if (!recipe.directed) ends = (dyndist_op){.u = ends.v, .v = ends.u};
      add_road(&roads, ends, draw(&roads.seed, edges.ops.count), draw_weight(&roads));
    }
  }
  /* Without ids, nothing can open a road that starts closed, and it is not kept. */
  size_t kept = 0;
  for (size_t i = 0; i < roads.all.count; i++)
    if (recipe.has_ids || !roads.all.at[i].is_closed) roads.all.at[kept++] = roads.all.at[i];
  roads.all.count = kept;
  for (Node node = 0; recipe.has_zones && node < network_size(&roads.open); node++)
    roads.open.ways.at[node].is_zone = !draw(&roads.seed, 8);
  find_open_ways(&roads);
  return roads;
}

dyndist_oracle *roads_oracle(const Roads *roads, dyndist_options options, bool on_ranks) {
  VECTOR(dyndist_edge) edges = {0};
  Words weights = {0}, ids = {0}, zones = {0};
  for (const Road *road = roads->all.at; road < roads->all.at + roads->all.count; road++) {
    PUSH(edges, (dyndist_edge){road->ends[0], road->ends[1]});
    PUSH(weights, road->weight);
    PUSH(ids, road->id);
  }
  for (Node node = 0; node < network_size(&roads->open); node++)
    if (roads->open.ways.at[node].is_zone) PUSH(zones, node);
  const dyndist_network network = {.size = sizeof network,
                                   .node_count = network_size(&roads->open),
                                   .edges = edges.at,
                                   .edge_count = edges.count,
                                   .weighted = roads->recipe.lengths,
                                   .weights = weights.at,
                                   .ids = roads->recipe.has_ids ? ids.at : NULL,
                                   .zones = zones.at,
                                   .zone_count = zones.count};
  options.directed = roads->recipe.directed;
  dyndist_oracle *oracle = NULL;
  dyndist_error error;
  if (!on_ranks && dyndist_create_network(&network, &options, &oracle, &error))
    FAIL("%s", error.message);
#ifdef WITH_MPI
  if (on_ranks) return network_on_ranks(&network, &options);
#endif
  return oracle;
}

static bool is_for(const Roads *roads, dyndist_op op, const Road *road) {
  const Node u = road->ends[0], v = road->ends[1];
  if (op.kind == DYNDIST_CLOSE || op.kind == DYNDIST_OPEN) return road->id == op.u;
  if (op.kind == DYNDIST_ISOLATE || op.kind == DYNDIST_RESTORE) return u == op.u || v == op.u;
  return (u == op.u && v == op.v) || (!roads->recipe.directed && u == op.v && v == op.u);
}

static void settle(Road *road, bool is_closed) {
  road->is_closed = is_closed || road->weight == DYNDIST_CLOSED;
  road->is_cut[0] = road->is_cut[1] = false;
}

static void change(Road *road, dyndist_op op, uint64_t weight) {
  const bool is_given = weight < DYNDIST_CLOSED;
  if (op.kind == DYNDIST_ISOLATE || op.kind == DYNDIST_RESTORE) {
    road->is_cut[road->ends[1] == op.u] = op.kind == DYNDIST_ISOLATE;
  } else if (op.kind == DYNDIST_DELETE || op.kind == DYNDIST_CLOSE) {
    settle(road, true);
  } else if (op.kind == DYNDIST_REWEIGH) {
    if (is_given && is_open(road)) road->weight = weight;
    if (!is_given) settle(road, true);
  } else if (op.kind == DYNDIST_OPEN || weight != DYNDIST_CLOSED) {
    if (is_given && (op.kind == DYNDIST_OPEN || !is_open(road) || weight < road->weight))
      road->weight = weight;
    settle(road, weight == DYNDIST_CLOSED);
  }
}

static void apply(Roads *roads, dyndist_op op, uint64_t weight) {
  bool is_listed = false;
  for (Road *road = roads->all.at; road < roads->all.at + roads->all.count; road++) {
    if (!is_for(roads, op, road)) continue;
    change(road, op, weight);
    is_listed = true;
  }
  if (op.kind == DYNDIST_INSERT) EXTEND(roads->open.ways, MAX(op.u, op.v) + 1, 0);
  if (op.kind == DYNDIST_INSERT && !is_listed && op.u != op.v) add_road(roads, op, NO_ID, weight);
  if (op.kind == DYNDIST_ISOLATE || op.kind == DYNDIST_RESTORE)
    roads->open.ways.at[op.u].is_removed = op.kind == DYNDIST_ISOLATE;
  find_open_ways(roads);
}

static bool has_had_weight(const Roads *roads, dyndist_op op) {
  for (const Road *road = roads->all.at; road < roads->all.at + roads->all.count; road++)
    if (is_for(roads, op, road) && road->weight != DYNDIST_CLOSED) return true;
  return false;
}

/* Mostly one that a removed node has cut, so that such cases meet often. */
static Road draw_road(Roads *roads) {
  Road road = roads->all.at[draw(&roads->seed, roads->all.count)];
  for (uint32_t tries = draw(&roads->seed, 8); tries && !road.is_cut[0] && !road.is_cut[1]; tries--)
    road = roads->all.at[draw(&roads->seed, roads->all.count)];
  return road;
}

dyndist_op roads_update(Roads *roads, uint64_t *weight) {
  uint64_t *seed = &roads->seed;
  const Road road = draw_road(roads);
  const uint32_t end = draw(seed, 2);
  dyndist_op op = {"XRRDAAWCOO"[draw(seed, roads->id_count ? 10 : 7)], road.ends[end],
                   road.ends[!end]};
  if (op.kind == DYNDIST_REWEIGH && !roads->recipe.lengths) op.kind = DYNDIST_DELETE;
  if (op.kind == DYNDIST_INSERT && !draw(seed, 4))
    op.v = draw(seed, 4) ? draw(seed, network_size(&roads->open)) : network_size(&roads->open);
  if (op.kind == DYNDIST_CLOSE || op.kind == DYNDIST_OPEN) op.u = road.id == NO_ID ? 0 : road.id;
  *weight = draw_weight(roads);
  if (op.kind != DYNDIST_REWEIGH && draw(seed, 2) && has_had_weight(roads, op))
    *weight = DYNDIST_LAST_WEIGHT;
  apply(roads, op, *weight);
  return op;
}

void roads_scale(Roads *roads, uint64_t factor) {
  for (Road *road = roads->all.at; road < roads->all.at + roads->all.count; road++)
    if (road->weight != DYNDIST_CLOSED) road->weight *= factor;
  find_open_ways(roads);
}
