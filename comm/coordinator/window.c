#include "comm/coordinator/coordinator.h"

#include "engine/graph/walk.h"

/* Of equally short walks the least is kept, so the order of arrival does not matter. */
static void merge_walks(Coordinator *c, Rank rank, const uint32_t *sent) {
  size_t size;
  const Node *records = TAKE(&c->readers[rank], Node, &size);
  for (const Node *record = records; record < records + size; record += WALK_HEADER + record[1]) {
    const Node *walk = record + WALK_HEADER, count = record[1];
    Nodes *best = &c->walks.at[c->queries.at[sent[record[0]]].walk].best;
    if (!count || (best->count && best->count < count)) continue;
    if (best->count == count && memcmp(best->at, walk, count * sizeof *walk) <= 0) continue;
    best->count = 0;
    APPEND(*best, walk, count);
  }
}

void window_merge_reply(Coordinator *c, Rank rank, const uint32_t *sent) {
  enum { AHEAD = 16 };
  size_t count;
  const Bounds *bounds = TAKE(&c->readers[rank], Bounds, &count);
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(&c->queries.at[sent[MIN(i + AHEAD, count - 1)]].bounds);
    Bounds *known = &c->queries.at[sent[i]].bounds;
    *known = bounds_best(*known, bounds[i]);
  }
  merge_walks(c, rank, sent);
}

void window_close_settled(Coordinator *c) {
  size_t kept = 0;
  for (size_t i = 0; i < c->open.count; i++) {
    const uint32_t index = c->open.at[i];
    c->open.at[kept] = index;
    kept += !stretch_settles(c->stretch, c->queries.at[index].bounds);
  }
  c->open.count = kept;
}

static void deliver_node(Coordinator *c, Node node) { PUSH(c->paths, names_name(&c->names, node)); }

/* Cutting the loops out of a walk makes it a path, and no longer. */
static int64_t deliver_path(Coordinator *c, const Query *query) {
  Walk *walk = &c->walks.at[query->walk];
  if (!walk->best.count) return DYNDIST_NO_PATH;
  EXTEND(c->walk_positions, timeline_node_count(coordinator_graph(c)), 0);
  const size_t count = walk_erase_loops(walk->best.at, walk->best.count, c->walk_positions.at);
  for (uint32_t i = 0; i < walk->to_x.steps; i++) deliver_node(c, walk->to_x.nodes[i]);
  for (size_t i = 0; i < count; i++) deliver_node(c, walk->best.at[i]);
  for (uint32_t i = walk->to_y.steps; i-- > 0;) deliver_node(c, walk->to_y.nodes[i]);
  walk->best.count = 0;
  return (int64_t)count - 1 + query->climbed;
}

void window_run(Coordinator *c) {
  c->regime->run_window(c);
  c->window_count++;
  RESERVE(c->answers, c->answers.count + c->queries.count);
  for (size_t i = 0; i < c->queries.count; i++) {
    const Query *query = &c->queries.at[i];
    const int64_t distance = query->bounds.upper == NO_LEVEL
                                 ? DYNDIST_NO_PATH
                                 : (int64_t)query->bounds.upper + query->climbed;
    c->answers.at[c->answers.count++] = query->walk == NO_WALK ? distance : deliver_path(c, query);
  }
  c->queries.count = c->open.count = c->walk_count = 0;
}
