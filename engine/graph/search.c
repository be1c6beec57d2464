#include "engine/graph/search.h"

#include "engine/graph/walk.h"

/* The first lists of a new frontier are fetched while the other side grows; the rest, just ahead.
 */
enum { FETCHED_EARLY = 48, NODES_AHEAD = 32 };

/* Unless a path is traced, no more than these stay behind a frontier, so that the queues are short.
 */
enum { KEPT_NODES = 1 << 14 };

typedef struct {
  Node *queue;
  uint32_t begin, end;
  uint32_t counted; /* the nodes before this one are in `volume` */
  uint64_t volume;  /* arcs that leave them */
  Mark mark;
} Frontier;

/* Returns the first of two marks that are above every node's. */
static Mark fresh_marks(Search *search) {
  if (search->last_mark >= UINT16_MAX - 2) {
    memset(search->marks.at, 0, search->marks.count * sizeof(Mark));
    search->last_mark = 0;
  }
  search->last_mark += 2;
  return search->last_mark - 1;
}

/* Grows the frontier by a level. Returns false if it meets the other side; `meeting_block` is then
 * the one that did, and the frontier begins at its node. Nothing branches on whether a neighbour is
 * new, since that cannot be predicted. */
__attribute__((always_inline)) static inline bool grow(Search *search, const Graph *graph,
                                                       Frontier *frontier, Mark other,
                                                       uint32_t *restrict parents,
                                                       const Node **meeting_block) {
  Mark *restrict marks = search->marks.at;
  Node *restrict queue = frontier->queue;
  const GraphLists lists = graph_lists(graph);
  const Mark own = frontier->mark, least_fresh = MIN(own, other);
  const size_t level_end = frontier->end, unfetched = (size_t)frontier->begin + FETCHED_EARLY;
  const size_t unfetched_count = level_end - MIN(unfetched, level_end);
  size_t end = level_end;
  uint64_t scanned = 0;
  for (size_t next = frontier->begin; next < level_end; next++) {
    if (next + NODES_AHEAD - unfetched < unfetched_count)
      __builtin_prefetch(lists_likely(lists, queue[next + NODES_AHEAD]));
    const Neighbours list = lists_at(lists, queue[next]);
    const Node *heads = list.heads, *stop = heads + list.degree;
    do {
      scanned += BLOCK_SLOTS;
      for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node head = heads[slot];
        const Mark mark = marks[head];
        if (__builtin_expect(mark == other, 0)) {
          search->arcs_scanned += scanned;
          frontier->begin = (uint32_t)next;
          *meeting_block = heads;
          return false;
        }
        queue[end] = head;
        if (parents) parents[end] = (uint32_t)next;
        end += mark < least_fresh;
        marks[head] = own;
      }
      heads += BLOCK_SLOTS;
    } while (heads < stop);
  }
  search->arcs_scanned += scanned;
  frontier->begin = frontier->end;
  if (!parents && frontier->begin > KEPT_NODES) {
    end -= frontier->begin;
    memmove(queue, queue + frontier->begin, end * sizeof *queue);
    frontier->begin = 0;
  }
  frontier->end = (uint32_t)end;
  frontier->volume = 0;
  frontier->counted = frontier->begin;
  for (size_t i = frontier->begin; i < MIN(end, (size_t)frontier->begin + FETCHED_EARLY); i++)
    graph_prefetch_list(graph, queue[i]);
  return true;
}

static inline void count_until(const Graph *graph, Frontier *frontier, uint64_t volume) {
  while (frontier->volume <= volume && frontier->counted < frontier->end)
    frontier->volume += graph_degree(graph, frontier->queue[frontier->counted++]);
}

/* Counts no further than it must: in a small world, one frontier is far the larger. */
static inline bool is_cheaper(const Graph *graph, Frontier *a, Frontier *b) {
  for (;;) {
    count_until(graph, a, b->volume);
    if (b->counted == b->end) return a->volume < b->volume;
    if (a->counted == a->end && a->volume <= b->volume) return true;
    count_until(graph, b, a->counted == a->end ? a->volume : 4 * a->volume);
  }
}

static void prepare_scratch(Search *search, Node node_count) {
  if (search->marks.count >= node_count) return;
  for (size_t side = 0; side < 2; side++)
    FIT_SPARSE(search->sides[side].queue, (size_t)node_count + 1);
  EXTEND(search->marks, node_count, 0);
}

/* The position in the frontier of a node of the block; there must be one. */
static uint32_t position_among(const Frontier *frontier, const Node *block) {
  for (uint32_t at = frontier->begin;; at++)
    for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++)
      if (frontier->queue[at] == block[slot]) return at;
}

__attribute__((always_inline)) static inline Level meet(Search *search, const Graph *graph, Node x,
                                                        Node y, Level limit, bool is_traced) {
  prepare_scratch(search, graph->node_count);
  const Mark mark = fresh_marks(search);
  Frontier near = {search->sides[0].queue.at, 0, 1, 1, graph_degree(graph, x), mark};
  Frontier far = {search->sides[1].queue.at, 0, 1, 1, graph_degree(graph, y), mark + 1};
  near.queue[0] = x;
  far.queue[0] = y;
  search->marks.at[x] = near.mark;
  search->marks.at[y] = far.mark;
  for (Level distance = 1; distance < limit && near.begin < near.end; distance++) {
    if (!is_cheaper(graph, &near, &far)) SWAP(Frontier, near, far);
    const uint32_t side = (uint32_t)(near.mark - mark);
    const Node *block;
    if (grow(search, graph, &near, far.mark, is_traced ? search->sides[side].parents.at : NULL,
             &block))
      continue;
    if (is_traced) {
      search->meeting[side] = near.begin;
      search->meeting[!side] = position_among(&far, block);
    }
    return distance;
  }
  return NO_LEVEL;
}

Level search_distance(Search *search, const Graph *graph, Node x, Node y, Level limit) {
  return x == y ? 0 : meet(search, graph, x, y, limit, false);
}

Level search_traceably(Search *search, const Graph *graph, Node x, Node y, Level limit) {
  for (size_t side = 0; side < 2; side++)
    FIT_SPARSE(search->sides[side].parents, (size_t)graph->node_count + 1);
  return meet(search, graph, x, y, limit, true);
}

void search_trace(const Search *search, Level distance, Nodes *path) {
  const size_t first = path->count;
  RESERVE(*path, first + distance + 1);
  for (uint32_t side = 0; side < 2; side++) {
    const SearchSide *half = &search->sides[side];
    for (uint32_t at = search->meeting[side]; at; at = half->parents.at[at])
      path->at[path->count++] = half->queue.at[at];
    path->at[path->count++] = half->queue.at[0];
    if (!side) walk_reverse(path->at + first, path->count - first);
  }
}

Level search_path(Search *search, const Graph *graph, Node x, Node y, Nodes *path) {
  if (x == y) {
    PUSH(*path, x);
    return 0;
  }
  const Level distance = search_traceably(search, graph, x, y, NO_LEVEL);
  if (distance != NO_LEVEL) search_trace(search, distance, path);
  return distance;
}
