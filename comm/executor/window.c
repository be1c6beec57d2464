#include "comm/executor/window.h"

#include "engine/core/piece.h"
#include "engine/graph/walk.h"

enum { FIRST_PATHS = 64, MOST_PATHS = 1 << 16 };

/* A bundle is sliced between segments, so they must not be long. */
enum { LONGEST_SEGMENT = 1 << 12 };

void window_init(Window *window, const Executor *executor, bool has_bounds) {
  *window = (Window){.size = MIN(SHORT_WINDOW * executor_workers(executor), LONGEST_WINDOW),
                     .most_paths = FIRST_PATHS,
                     .most_changes = WINDOW_CHANGES,
                     .has_bounds = has_bounds,
                     .rank = executor->link.rank};
}

size_t window_room(const Window *window, bool wants_paths) {
  const size_t room = MIN(window->size - MIN(window->size, window->count), LONGEST_SEGMENT);
  return wants_paths ? MIN(room, window->most_paths - window->path_count) : room;
}

static void add_segment(Window *window, const Shard *shard, QueryRun run) {
  Segment next = {
      .first = (uint32_t)window->count, .home = run.home, .wants_paths = run.wants_paths};
  if (run.wants_paths) next.core_version = (uint32_t)shard->core.history.count;
  for (TimelineId id = 0; id < TIMELINES; id++)
    next.times[id] = timeline_now(&shard->timelines[id]);
  const Segment *last = window->count ? &window->segments.at[window->segments.count - 1] : NULL;
  if (!last || memcmp(last->times, next.times, sizeof next.times) != 0 || last->home != run.home ||
      last->wants_paths != run.wants_paths || last->core_version != next.core_version ||
      window->count + run.count - last->first > LONGEST_SEGMENT)
    PUSH(window->segments, next);
}

/* Appends the first path within the piece to the climbed nodes. */
static Span climb(Window *window, Shard *shard, PieceId piece, Edge ends) {
  const size_t first = window->climbed_nodes.count;
  if (ends.u == ends.v)
    PUSH(window->climbed_nodes, ends.u);
  else
    piece_path(&shard->workers->tight, &shard->core, piece, ends, &window->climbed_nodes);
  return (Span){first, window->climbed_nodes.count};
}

static Path path_of(Window *window, Shard *shard, Edge ends, size_t query) {
  const Core *core = &shard->core;
  const Probe *probe = &window->queries.at[query];
  const PieceId of_u = core_piece_of(core, ends.u), of_v = core_piece_of(core, ends.v);
  Path path = {0};
  if (window->climbs.at[query] == NO_WEIGHT) return path;
  if (probe->x == probe->y && of_u == of_v) {
    path.before = climb(window, shard, of_u, ends);
    return path;
  }
  if (!end_is_removed(probe->x)) {
    path.before = climb(window, shard, of_u, (Edge){ends.u, probe->x});
    path.before.end -= probe->x != probe->y;
  }
  if (!end_is_removed(probe->y)) {
    path.after = climb(window, shard, of_v, (Edge){probe->y, ends.v});
    path.after.first++;
  }
  return path;
}

static void add_paths(Window *window, Shard *shard, QueryRun run) {
  const size_t first = window->queries.count - run.count;
  EXTEND(window->path_of, first, 0);
  for (size_t i = 0; i < run.count; i++) {
    const Path path = path_of(window, shard, run.ends[i], first + i);
    const uint32_t position = (uint32_t)PUSH(window->paths, path);
    PUSH(window->path_of, position);
  }
}

/* With one exit, no way that leaves the piece can be shorter. */
static void meet_in_piece(Window *window, Shard *shard, Edge ends, size_t query, bool wants_path) {
  const PieceId id = core_piece_of(&shard->core, ends.u);
  const Piece *piece = &shard->core.pieces.at[id];
  Weight distances[PIECE_VERTICES];
  piece_distances(&shard->core, piece, ends.u, distances);
  InnerWay way = {query, distances[piece_vertex(piece, ends.v)], {0, 0}};
  if (piece->exit_count == 1) {
    window->climbs.at[query] = way.length;
  } else if (way.length != NO_WEIGHT) {
    if (wants_path) way.nodes = climb(window, shard, id, ends);
    PUSH(window->inner_ways, way);
  }
}

/* Growing by steps would copy a long list, or break up its huge pages. */
static size_t room_for(const Window *window, size_t own) {
  const size_t share = (size_t)((double)window->size * (double)own / (double)window->count);
  return own < SHORT_WINDOW || own <= window->queries.room ? own : MAX(own, share);
}

/* A climb against a one-way edge leaves nothing to ask. */
static void add_own(Window *window, Shard *shard, QueryRun run) {
  const size_t first = window->queries.count, room = room_for(window, first + run.count);
  Probe *queries = RESERVE(window->queries, room) + first;
  Weight *climbs = RESERVE(window->climbs, room) + first;
  const uint32_t segment = (uint32_t)window->segments.count - 1;
  const Core core = shard->core;
  for (size_t i = 0; i < run.count; i++) {
    const Edge ends = run.ends[i];
    Weight up, down;
    const End x = core_climb(&core, ends.u, OUTWARD, &up),
              y = core_climb(&core, ends.v, INWARD, &down);
    climbs[i] = MAX(x, y) == NO_NODE ? NO_WEIGHT : weight_sum(up, down);
    queries[i] = (Probe){x, climbs[i] == NO_WEIGHT ? x : y, segment, .place = NOWHERE};
    if (core_has_in_one_piece(&core, ends.u, ends.v))
      meet_in_piece(window, shard, ends, first + i, run.wants_paths);
  }
  window->queries.count = window->climbs.count = first + run.count;
  if (run.wants_paths) add_paths(window, shard, run);
}

void window_add(Window *window, Shard *shard, QueryRun run) {
  add_segment(window, shard, run);
  window->count += run.count;
  window->path_count += run.wants_paths ? run.count : 0;
  if (run.home == window->rank) add_own(window, shard, run);
}

size_t window_segment_of(const Window *window, size_t number) {
  size_t low = 0;
  for (size_t end = window->segments.count; end - low > 1;) {
    const size_t middle = (low + end) / 2;
    *(window->segments.at[middle].first <= number ? &low : &end) = middle;
  }
  return low;
}

size_t probes_before(const Probe *probes, size_t count, size_t segment) {
  size_t low = 0;
  while (low < count) {
    const size_t middle = (low + count) / 2;
    if (probes[middle].segment < segment)
      low = middle + 1;
    else
      count = middle;
  }
  return low;
}

static size_t own_before(const Window *window, size_t number) {
  if (!number || number == window->count) return number ? window->queries.count : 0;
  const size_t index = window_segment_of(window, number);
  const Segment *segment = &window->segments.at[index];
  return probes_before(window->queries.at, window->queries.count, index) +
         (segment->home == window->rank ? number - segment->first : 0);
}

Span window_own(const Window *window, Span numbers) {
  return (Span){own_before(window, numbers.first), own_before(window, numbers.end)};
}

static void take_inner_way(Window *window, InnerWay way) {
  window->distances.at[way.query] = way.length;
  if (!span_length(way.nodes)) return;
  window->paths.at[window->path_of.at[way.query]].best =
      (Walk){way.length, (uint32_t)way.query, 0, window->walk_nodes.count, span_length(way.nodes)};
  APPEND(window->walk_nodes, window->climbed_nodes.at + way.nodes.first, span_length(way.nodes));
}

void window_ask(Window *window, Span numbers) {
  const Span own = window_own(window, numbers);
  window->asked = numbers;
  if (window->has_bounds)
    RESIZE(window->bounds, window->queries.count);
  else
    RESIZE(window->distances, window->queries.count);
  uint32_t *open = RESERVE(window->open, span_length(own) + 1);
  for (size_t i = own.first; i < own.end; i++) {
    const bool is_open = window->queries.at[i].x != window->queries.at[i].y;
    if (window->has_bounds)
      window->bounds.at[i] = (Bounds){0, is_open ? NO_LEVEL : 0};
    else
      window->distances.at[i] = is_open ? NO_WEIGHT : 0;
    window->queries.at[i].place = NOWHERE;
    *open = (uint32_t)i;
    open += is_open;
  }
  window->open.count = (size_t)(open - window->open.at);
  window->walk_nodes.count = 0;
  for (size_t i = own.first; i < MIN(own.end, window->path_of.count); i++)
    if (window_segment(window, i)->wants_paths)
      window->paths.at[window->path_of.at[i]].best.count = 0;
  for (size_t i = 0; i < window->inner_ways.count; i++)
    if (span_holds(own, window->inner_ways.at[i].query))
      take_inner_way(window, window->inner_ways.at[i]);
}

void window_close_settled(Window *window, Stretch stretch) {
  size_t kept = 0;
  for (size_t i = 0; i < window->open.count; i++) {
    const uint32_t query = window->open.at[i];
    window->open.at[kept] = query;
    kept += !stretch_settles(stretch, window->bounds.at[query]);
  }
  window->open.count = kept;
}

static bool is_better(const Window *window, const Shard *shard, Walk walk, const Node *nodes,
                      Walk best) {
  if (walk.length != best.length) return walk.length < best.length;
  if (walk.rank != best.rank) return walk.rank < best.rank;
  if (walk.count != best.count) return walk.count < best.count;
  const Node *known = window->walk_nodes.at + best.first;
  size_t same = 0;
  while (same < walk.count && nodes[same] == known[same]) same++;
  return same < walk.count && tight_precedes(&shard->workers->tight, nodes[same], known[same]);
}

/* A walk over a cover's center may have loops. Cutting them out makes it a path, and no longer. */
void window_offer_walk(Window *window, const Shard *shard, Walk walk, const Node *nodes) {
  Nodes *kept = &window->walk_nodes;
  walk.first = kept->count;
  APPEND(*kept, nodes, walk.count);
  if (window->has_bounds) {
    EXTEND(window->walk_positions, timeline_node_count(shard->timelines), 0);
    walk.count = walk_erase_loops(kept->at + walk.first, walk.count, window->walk_positions.at);
  }
  Walk *best = &window->paths.at[window->path_of.at[walk.probe]].best;
  const bool is_kept = !best->count || is_better(window, shard, walk, kept->at + walk.first, *best);
  if (is_kept) *best = walk;
  kept->count = walk.first + (is_kept ? walk.count : 0);
}

void window_append_path(const Window *window, size_t query, Nodes *nodes) {
  const Path *path = &window->paths.at[window->path_of.at[query]];
  const Probe *ends = &window->queries.at[query];
  assert(ends->x == ends->y || path->best.count);
  const Node *climbed = window->climbed_nodes.at;
  if (span_length(path->before))
    APPEND(*nodes, climbed + path->before.first, span_length(path->before));
  if (ends->x != ends->y)
    APPEND(*nodes, window->walk_nodes.at + path->best.first, path->best.count);
  if (span_length(path->after))
    APPEND(*nodes, climbed + path->after.first, span_length(path->after));
}

void window_clear(Window *window, uint64_t path_nodes) {
  window->last_count = window->path_count >= window->most_paths ? window->count : 0;
  if (window->path_count) {
    const size_t fitting = WINDOW_PATH_NODES / (path_nodes / window->path_count + 1) + 1;
    const size_t grown = MAX(window->most_paths, 4 * window->path_count);
    window->most_paths = MIN(MIN(fitting, grown), MOST_PATHS);
  }
  window->inner_ways.count = window->climbed_nodes.count = 0;
  window->count = window->path_count = window->segments.count = 0;
  window->queries.count = window->climbs.count = window->path_of.count = window->paths.count = 0;
}
