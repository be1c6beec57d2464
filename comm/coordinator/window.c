#include "comm/coordinator/window.h"

#include "engine/graph/walk.h"

/* It bounds a window's memory. No answer depends on it. */
enum { WINDOW_PATHS = 1 << 11 };

/* NO_NODE passes through the fringe unchanged. */
void window_add(Window *window, const Fringe *fringe, const Timeline *timelines, Node u, Node v,
                bool wants_path) {
  Climb to_x, to_y;
  fringe_climb(fringe, u, v, &to_x, &to_y);
  const Node x = to_x.nodes[to_x.steps], y = to_y.nodes[to_y.steps];
  const bool known = x != NO_NODE && y != NO_NODE;
  if (known && x != y) PUSH(window->open, (uint32_t)window->queries.count);
  PUSH(window->queries, (Query){.times = {timeline_now(&timelines[0]), timeline_now(&timelines[1])},
                                .x = x,
                                .y = y,
                                .bounds = {0, known && x == y ? 0 : NO_LEVEL},
                                .climbed = (uint8_t)(to_x.steps + to_y.steps),
                                .walk = wants_path ? window->walk_count : NO_WALK});
  if (!wants_path) return;
  EXTEND(window->walks, (size_t)window->walk_count + 1, 0);
  Walk *walk = &window->walks.at[window->walk_count++];
  *walk = (Walk){walk->best, to_x, to_y};
  if (known && x == y) PUSH(walk->best, x);
}

bool window_is_full(const Window *window) {
  return window->queries.count >= window->size || window->walk_count == WINDOW_PATHS;
}

/* Of equally short walks the least is kept, so the order of arrival does not matter. */
static void merge_walks(Window *window, Reader *reply, const uint32_t *sent) {
  size_t size;
  const Node *records = TAKE(reply, Node, &size);
  for (const Node *record = records; record < records + size; record += WALK_HEADER + record[1]) {
    const Node *walk = record + WALK_HEADER, count = record[1];
    Nodes *best = &window->walks.at[window->queries.at[sent[record[0]]].walk].best;
    if (!count || (best->count && best->count < count)) continue;
    if (best->count == count && memcmp(best->at, walk, count * sizeof *walk) <= 0) continue;
    best->count = 0;
    APPEND(*best, walk, count);
  }
}

void window_merge_reply(Window *window, Reader *reply, const uint32_t *sent) {
  enum { AHEAD = 16 };
  size_t count;
  const Bounds *bounds = TAKE(reply, Bounds, &count);
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(&window->queries.at[sent[MIN(i + AHEAD, count - 1)]].bounds);
    Bounds *known = &window->queries.at[sent[i]].bounds;
    *known = bounds_best(*known, bounds[i]);
  }
  merge_walks(window, reply, sent);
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

/* Cutting the loops out of a walk makes it a path, and no longer. */
void window_take_path(Window *window, const Query *query, Node node_count, Nodes *path) {
  Walk *walk = &window->walks.at[query->walk];
  path->count = 0;
  if (!walk->best.count) return;
  EXTEND(window->walk_positions, node_count, 0);
  const size_t count = walk_erase_loops(walk->best.at, walk->best.count, window->walk_positions.at);
  APPEND(*path, walk->to_x.nodes, walk->to_x.steps);
  APPEND(*path, walk->best.at, count);
  for (uint32_t i = walk->to_y.steps; i-- > 0;) PUSH(*path, walk->to_y.nodes[i]);
  walk->best.count = 0;
}

void window_clear(Window *window) {
  window->queries.count = window->open.count = window->walk_count = 0;
}
