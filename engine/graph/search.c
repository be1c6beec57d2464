#include "engine/graph/search.h"

/* The first lists of a new frontier are fetched while the other side grows; the rest, just ahead.
 */
enum { FETCHED_EARLY = 48, NODES_AHEAD = 32 };

/* Unless levels are kept, no more than these stay behind a frontier, so that the queues are short.
 */
enum { KEPT_NODES = 1 << 14 };

typedef struct {
  Node *queue;
  uint32_t begin, end;
  uint32_t counted; /* the nodes before this one are in `volume` */
  uint64_t volume;  /* arcs that leave them */
  Mark mark;        /* of its nodes */
  uint32_t side;
} Frontier;

/* They are above every node's. */
static void take_fresh_marks(Search *search) {
  enum { MARKS = 2 * LEVEL_MARKS };
  if (search->first_mark > UINT16_MAX - 2 * MARKS) {
    memset(search->marks.at, 0, search->marks.count * sizeof(Mark));
    search->first_mark = 0;
  }
  search->first_mark += MARKS;
}

/* Grows the frontier by a level. Returns false if it meets the other side. Nothing branches on
 * whether a neighbour is new, since that cannot be predicted. */
__attribute__((always_inline)) static inline bool
grow(Search *search, const Graph *graph, Frontier *frontier, Mark other, bool keeps_levels) {
  Mark *restrict marks = search->marks.at;
  Node *restrict queue = frontier->queue;
  const GraphLists lists = graph_lists(graph);
  const Mark own = frontier->mark, least_fresh = search->first_mark;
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
          return false;
        }
        queue[end] = head;
        end += mark < least_fresh;
        marks[head] = keeps_levels && mark >= least_fresh ? mark : own;
      }
      heads += BLOCK_SLOTS;
    } while (heads < stop);
  }
  search->arcs_scanned += scanned;
  frontier->begin = frontier->end;
  if (!keeps_levels && frontier->begin > KEPT_NODES) {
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

__attribute__((always_inline)) static inline Level meet(Search *search, const Graph *graph, Node x,
                                                        Node y, Level limit, bool keeps_levels) {
  prepare_scratch(search, graph->node_count);
  take_fresh_marks(search);
  SearchSide *sides = search->sides;
  Frontier near = {sides[0].queue.at,         0, 1, 1, graph_degree(graph, x),
                   search_mark(search, 0, 0), 0};
  Frontier far = {sides[1].queue.at, 0, 1, 1, graph_degree(graph, y), search_mark(search, 1, 0), 1};
  near.queue[0] = x;
  far.queue[0] = y;
  search->marks.at[x] = near.mark;
  search->marks.at[y] = far.mark;
  sides[0].levels = sides[1].levels = 0;
  for (Level distance = 1; distance < limit && near.begin < near.end; distance++) {
    if (!is_cheaper(graph, &near, &far)) SWAP(Frontier, near, far);
    if (keeps_levels) {
      search->near = near.side;
      sides[near.side].last = (Span){near.begin, near.end};
      near.mark = search_mark(search, near.side, ++sides[near.side].levels);
    }
    if (!grow(search, graph, &near, far.mark, keeps_levels)) return distance;
  }
  return NO_LEVEL;
}

Level search_distance(Search *search, const Graph *graph, Node x, Node y, Level limit) {
  return x == y ? 0 : meet(search, graph, x, y, limit, false);
}

Level search_with_levels(Search *search, const Graph *graph, Node x, Node y, Level limit) {
  return meet(search, graph, x, y, limit, true);
}
