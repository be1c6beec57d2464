#include "comm/coordinator/window.h"

#include "engine/graph/walk.h"

/* No answer depends on these. */
enum { FIRST_WALKS = 64, MOST_WALKS = 1 << 16 };

void window_init(Window *window, const Profile *gauge) {
  *window =
      (Window){.intake = {.size = SMALL_WINDOW, .most_walks = FIRST_WALKS, .stride = SIZE_MAX},
               .gauge = gauge};
}

/* A climb against a one-way edge leaves nothing to ask. */
static Weight weigh_climbs(const Pendants *pendants, Edge ends, Edge *tops) {
  const Weight climbed = pendants_weigh_climbs(pendants, ends.u, tops->u, tops->v, ends.v);
  if (climbed == NO_WEIGHT) tops->v = tops->u;
  return climbed;
}

static void add_trip(Window *window, const Pendants *pendants, Edge ends, Edge *tops) {
  const Weight climbed = weigh_climbs(pendants, ends, tops);
  PUSH(window->trips, (Trip){tops->u == tops->v && tops->u != NO_NODE ? 0 : NO_WEIGHT, climbed});
}

static uint32_t time_of_next(Window *window, const Timeline *timelines, TimelineId id) {
  if (!window_count(window)) window->starts[id] = timeline_now(&timelines[id]);
  return (uint32_t)(timeline_now(&timelines[id]) - window->starts[id]);
}

static void add_fresh(Window *window, const Pendants *pendants, const Timeline *timelines,
                      const Edge *ends, size_t count) {
  const uint32_t time = time_of_next(window, timelines, TIMELINE_GRAPH);
  RESERVE(window->packed, window_room_for(window, window->packed.count + count));
  Weight *climbed = window->packed.at + window->packed.count;
  CellProbe *probes = RESERVE(window->fresh, window->fresh.count + count) + window->fresh.count;
  for (size_t i = 0; i < count; i++) {
    enum { AHEAD = 64 };
    __builtin_prefetch(climbed + i + AHEAD, 1);
    Edge tops = ends[i];
    climbed[i] = pendants_leave(pendants, &tops.u, &tops.v);
    if (window->gauge) climbed[i] = weigh_climbs(pendants, ends[i], &tops);
    probes[i] = (CellProbe){tops.u, tops.v, time, NOWHERE};
  }
  window->packed.count += count;
  window->fresh.count += count;
}

static void add_queries(Window *window, const Pendants *pendants, const Timeline *timelines,
                        const Edge *ends, size_t count) {
  uint32_t times[TIMELINES];
  for (TimelineId id = 0; id < TIMELINES; id++) times[id] = time_of_next(window, timelines, id);
  const size_t first = window->queries.count;
  Query *queries = RESERVE(window->queries, first + count) + first;
  uint32_t *open = RESERVE(window->open, window->open.count + count) + window->open.count;
  for (size_t i = 0; i < count; i++) {
    Edge tops = ends[i];
    /* Written in place: a copy would have to wait for the stores of its small fields. */
    Query *query = &queries[i];
    query->climbed = pendants_leave(pendants, &tops.u, &tops.v);
    if (window->gauge) add_trip(window, pendants, ends[i], &tops);
    const bool is_known = MAX(tops.u, tops.v) != NO_NODE;
    memcpy(query->times, times, sizeof times);
    query->x = tops.u;
    query->y = tops.v;
    query->walk = NO_WALK;
    query->bounds = (Bounds){0, is_known && tops.u == tops.v ? 0 : NO_LEVEL};
    *open = (uint32_t)(first + i);
    open += is_known && tops.u != tops.v;
  }
  window->queries.count += count;
  window->open.count = (size_t)(open - window->open.at);
}

void window_add_distances(Window *window, const Pendants *pendants, const Timeline *timelines,
                          const Edge *ends, size_t count) {
  if (window->intake.packs_at_once && !window->queries.count)
    add_fresh(window, pendants, timelines, ends, count);
  else
    add_queries(window, pendants, timelines, ends, count);
}

void window_add(Window *window, const Pendants *pendants, const Timeline *timelines, Edge ends,
                bool wants_path) {
  const bool is_plain = !wants_path && MAX(ends.u, ends.v) != NO_NODE;
  (is_plain ? window_add_distances : add_queries)(window, pendants, timelines, &ends, 1);
  if (!wants_path) return;
  Walk walk = {.limit = NO_LEVEL, .kind = WALK_ANY};
  pendants_climb(pendants, ends.u, ends.v, &walk.to_x, &walk.to_y);
  window->queries.at[window->queries.count - 1].walk = (uint32_t)PUSH(window->walks, walk);
}

void window_offer_walk(Window *window, const Query *query, const Node *nodes, size_t count,
                       Weight length, uint64_t rank) {
  Walk *best = &window->walks.at[query->walk];
  if (best->count && (best->length < length || (best->length == length && best->rank <= rank)))
    return;
  best->start = window->walk_nodes.count;
  best->count = count;
  best->length = length;
  best->rank = rank;
  APPEND(window->walk_nodes, nodes, count);
}

void window_merge_walks(Window *window, Reader *reply, const uint32_t *sent) {
  size_t size;
  const Node *walks = TAKE(reply, Node, &size);
  for (const Node *walk = walks; walk < walks + size; walk += WALK_HEADER + walk[WALK_COUNT])
    window_offer_walk(window, &window->queries.at[sent[walk[WALK_PROBE]]], walk + WALK_HEADER,
                      walk[WALK_COUNT], walks_word(walk + WALK_LENGTH),
                      walks_word(walk + WALK_RANK));
}

void window_pack(Window *window) {
  RESERVE(window->packed, window_room_for(window, window_count(window)));
  Weight *packed = window->packed.at + window->packed.count;
  for (size_t i = 0; i < window->queries.count; i++) {
    const Query *query = &window->queries.at[i];
    packed[i] = !query_is_unproven(query) ? window_distance(window, i)
                : window->gauge           ? window->trips.at[i].climbed
                                          : query->climbed;
  }
  window->packed.count += window->queries.count;
  window->queries.count = window->trips.count = 0;
}

/* A weighted distance tells little of the nodes on its path, so few of those go together. */
size_t window_reopen_paths(Window *window, size_t first) {
  window->open.count = window->walk_nodes.count = 0;
  size_t end = first;
  for (uint64_t nodes = 0; end < window->queries.count && nodes < WINDOW_PATH_NODES; end++) {
    Query *query = &window->queries.at[end];
    if (query->walk == NO_WALK || query->bounds.upper == NO_LEVEL || query->x == query->y) continue;
    nodes += window->gauge ? MAX(query->bounds.upper, WINDOW_PATH_NODES / FIRST_WALKS)
                           : query->bounds.upper;
    window->walks.at[query->walk].count = 0;
    window->walks.at[query->walk].limit = query->bounds.upper + 1;
    query->bounds = (Bounds){0, NO_LEVEL};
    PUSH(window->open, (uint32_t)end);
  }
  return end;
}

static void merge_distances(Window *window, Reader *reply, const uint32_t *sent) {
  size_t count;
  const Weight *distances = TAKE(reply, Weight, &count);
  for (size_t i = 0; i < count; i++) window_settle_trip(window, sent[i], distances[i]);
}

static void merge_bounds(Window *window, Reader *reply, const uint32_t *sent) {
  enum { AHEAD = 16 };
  size_t count;
  const Bounds *bounds = TAKE(reply, Bounds, &count);
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(&window->queries.at[sent[MIN(i + AHEAD, count - 1)]].bounds);
    Bounds *known = &window->queries.at[sent[i]].bounds;
    *known = bounds_best(*known, bounds[i]);
  }
}

void window_merge_reply(Window *window, Reader *reply, const uint32_t *sent) {
  (window->gauge ? merge_distances : merge_bounds)(window, reply, sent);
  window_merge_walks(window, reply, sent);
}

void window_close_settled(Window *window, Stretch stretch) {
  size_t kept = 0;
  for (size_t i = 0; i < window->open.count; i++) {
    const uint32_t index = window->open.at[i];
    window->open.at[kept] = index;
    kept += !stretch_settles(stretch, window->queries.at[index].bounds);
  }
  window->open.count = kept;
}

/* Cutting the loops out of a walk makes it a path, and no longer. A shortest one has none, unless
 * of weight 0. */
void window_take_path(Window *window, const Query *query, Node node_count, Nodes *path) {
  const Walk *walk = &window->walks.at[query->walk];
  path->count = 0;
  Node alone = query->x,
       *nodes = query->x == query->y ? &alone : window->walk_nodes.at + walk->start;
  size_t count = query->x == query->y ? 1 : walk->count;
  if (query->bounds.lower < query->bounds.upper || window->gauge) {
    EXTEND(window->walk_positions, node_count, 0);
    count = walk_erase_loops(nodes, count, window->walk_positions.at);
  }
  APPEND(*path, walk->to_x.nodes, walk->to_x.steps);
  APPEND(*path, nodes, count);
  for (uint32_t i = walk->to_y.steps; i-- > 0;) PUSH(*path, walk->to_y.nodes[i]);
}

void window_clear(Window *window, uint64_t path_nodes) {
  if (window->walks.count) {
    const size_t fitting = WINDOW_PATH_NODES / (path_nodes / window->walks.count + 1) + 1;
    const size_t grown = MAX(window->intake.most_walks, 4 * window->walks.count);
    window->intake.most_walks = MIN(MIN(fitting, grown), MOST_WALKS);
  }
  window->packed.count = window->queries.count = window->trips.count = window->open.count =
      window->walks.count = window->walk_nodes.count = 0;
}
