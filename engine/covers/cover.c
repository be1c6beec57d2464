#include "engine/covers/cover.h"

#include "engine/base/random.h"

static bool is_covered(const Cover *cover, Node node) {
  return cover_find_center(cover, node) != NO_CENTER;
}

static void open_center(Cover *cover, CoverScratch scratch, const Graph *graph, Node node,
                        Center neighbour) {
  const Center center = (Center)PUSH(cover->centers, (CenterState){node, 0, neighbour});
  PUSH(cover->placed, center);
  assert(es_level(&cover->nearest, node) != 0); /* two centers never share a node */
  es_add_root(&cover->nearest, scratch.tree, graph, node, center);
}

/* Returns false, with the node's component in `scratch.bfs`, if that is too small to
 * need a center. */
static bool open_unless_small(Cover *cover, CoverScratch scratch, const Graph *graph, Node node,
                              Center neighbour) {
  const Level radius = cover->spec.radius;
  if (bfs_component(scratch.bfs, graph, node, radius) < radius) return false;
  open_center(cover, scratch, graph, node, neighbour);
  return true;
}

/* The paper's GreedyOpen, for the pending nodes. They lie in at most two components, which may come
 * mixed; a small one is searched once. */
static void greedy_open(Cover *cover, CoverScratch scratch, const Graph *graph, Center neighbour) {
  Table small = {0};
  for (size_t i = 0; i < cover->pending.count; i++) {
    const Node node = cover->pending.at[i];
    if (is_covered(cover, node) || table_get(&small, node) != TABLE_ABSENT ||
        open_unless_small(cover, scratch, graph, node, neighbour))
      continue;
    for (size_t k = 0; i + 1 < cover->pending.count && k < scratch.bfs->visited.count; k++)
      table_put(&small, scratch.bfs->visited.at[k], 0);
  }
  table_release(&small);
  cover->pending.count = 0;
}

void cover_start(Cover *cover, CoverSpec spec, CoverScratch scratch, const Graph *graph) {
  *cover = (Cover){.spec = spec, .nearest.depth = spec.radius};
  es_grow(&cover->nearest, graph->node_count);
  for (Node node = 0; spec.sample_rate > 0 && node < graph->node_count; node++) {
    scratch.tree->changed.count = 0;
    if (random_fraction(spec.seed, spec.radius, node) < spec.sample_rate)
      open_center(cover, scratch, graph, node, NO_CENTER);
  }
  bool *is_small = NEW(bool, graph->node_count);
  for (Node node = 0; node < graph->node_count; node++) {
    scratch.tree->changed.count = 0;
    if (is_covered(cover, node) || is_small[node] ||
        open_unless_small(cover, scratch, graph, node, NO_CENTER))
      continue;
    for (size_t i = 0; i < scratch.bfs->visited.count; i++)
      is_small[scratch.bfs->visited.at[i]] = true;
  }
  release(is_small);
}

void cover_release(Cover *cover) {
  es_release(&cover->nearest);
  RELEASE(cover->centers);
  RELEASE(cover->placed);
  RELEASE(cover->pending);
}

/* If the deletion of (inside, outside) left a center j in a component of fewer than
 * r^j = radius / 2 - |C^j| nodes, moves it across the edge. Sizes are doubled, since r^j may be a
 * half-integer. */
static void move_stranded_center(Cover *cover, CoverScratch scratch, const Graph *graph,
                                 Node inside, Node outside) {
  const uint64_t radius = cover->spec.radius;
  /* Only after insertions can `outside` hold a center; two never share a node. */
  if (2 * (uint64_t)es_level(&cover->nearest, inside) >= radius ||
      es_level(&cover->nearest, outside) == 0)
    return;
  const uint64_t size = bfs_component(scratch.bfs, graph, inside, (radius + 1) / 2);
  if (2 * size >= radius || scratch.bfs->level.at[outside] != NO_LEVEL) return;
  for (size_t i = 0; i < size; i++) {
    const Node node = scratch.bfs->visited.at[i];
    if (es_level(&cover->nearest, node) != 0) continue;
    const Center center = cover_find_center(cover, node);
    CenterState *state = &cover->centers.at[center];
    if (2 * (size + state->collected) >= radius) continue;
    state->collected += (uint32_t)size;
    state->location = outside;
    cover->moves++;
    PUSH(cover->placed, center);
    es_remove_root(&cover->nearest, scratch.tree, graph, node);
    es_add_root(&cover->nearest, scratch.tree, graph, outside, center);
    return;
  }
}

static void delete_edge(Cover *cover, CoverScratch scratch, const Graph *graph,
                        const Change *change) {
  es_update(&cover->nearest, scratch.tree, graph, change);
  if (cover->spec.sample_rate == 0) {
    move_stranded_center(cover, scratch, graph, change->u, change->v);
    if (!cover->placed.count) move_stranded_center(cover, scratch, graph, change->v, change->u);
  }
  APPEND(cover->pending, scratch.tree->changed.at, scratch.tree->changed.count);
}

/* An uncovered end's whole component was small and uncovered, and may now be part of a large one.
 */
static void insert_edge(Cover *cover, CoverScratch scratch, const Graph *graph,
                        const Change *change) {
  Table seen = {0};
  const Node ends[] = {change->u, change->v};
  for (size_t end = 0; end < LENGTH(ends); end++) {
    if (is_covered(cover, ends[end])) continue;
    PUSH(cover->pending, ends[end]);
    table_put(&seen, ends[end], 0);
  }
  for (size_t i = 0; i < cover->pending.count; i++) {
    const Node node = cover->pending.at[i], *heads = graph_neighbours(graph, node);
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      if (is_covered(cover, heads[slot]) || table_get(&seen, heads[slot]) != TABLE_ABSENT) continue;
      PUSH(cover->pending, heads[slot]);
      table_put(&seen, heads[slot], 0);
    }
  }
  table_release(&seen);
  es_update(&cover->nearest, scratch.tree, graph, change);
}

/* The invariant, at one node. */
FOR_ASSERTIONS static bool is_covered_or_small(const Cover *cover, const Graph *graph, Node node) {
  if (is_covered(cover, node)) return true;
  Table seen = {0};
  Nodes queue = {0};
  table_put(&seen, node, 0);
  PUSH(queue, node);
  for (size_t next = 0; next < queue.count && queue.count < cover->spec.radius; next++) {
    const Neighbours list = graph_list(graph, queue.at[next]);
    for (uint32_t slot = 0; slot < list.degree; slot++) {
      if (table_get(&seen, list.heads[slot]) != TABLE_ABSENT) continue;
      table_put(&seen, list.heads[slot], 0);
      PUSH(queue, list.heads[slot]);
    }
  }
  const bool is_small = queue.count < cover->spec.radius;
  table_release(&seen);
  RELEASE(queue);
  return is_small;
}

void cover_update(Cover *cover, CoverScratch scratch, const Graph *graph, const Change *change) {
  es_grow(&cover->nearest, graph->node_count);
  cover->placed.count = scratch.tree->changed.count = 0;
  const Center neighbour =
      MIN(cover_find_center(cover, change->u), cover_find_center(cover, change->v));
  (change_deletes(change) ? delete_edge : insert_edge)(cover, scratch, graph, change);
  greedy_open(cover, scratch, graph, neighbour);
  assert(is_covered_or_small(cover, graph, change->u) &&
         is_covered_or_small(cover, graph, change->v));
}
