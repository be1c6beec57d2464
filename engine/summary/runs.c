/* A run starts at the first free node, and takes the free nodes nearest to it. What was close at
 * first may be far apart by now, so each moment is cut afresh. */
#include "engine/summary/runs.h"

#include "engine/summary/reach.h"

/* Past so many, a run is in a small world, where any nodes are close. */
enum { RUN_ARCS = 32 * RUN_NODES };

typedef struct {
  const History *history;
  Moment moment;
  bool *is_taken;
  Node *seen_from; /* one more than the last seed whose search has seen the node */
  Node *queue;
  Nodes *by_run;
  size_t arcs_left; /* for the run in hand */
} Cutter;

static void take(Cutter *cutter, Node node) {
  if (cutter->is_taken[node]) return;
  cutter->is_taken[node] = true;
  cutter->by_run->at[cutter->by_run->count++] = node;
  if (cutter->by_run->count % RUN_NODES == 0) cutter->arcs_left = 0;
}

/* Breadth-first, along and against the arcs, and through nodes that are taken. */
static void grow_run(Cutter *cutter, Node seed) {
  if (cutter->by_run->count % RUN_NODES == 0) cutter->arcs_left = RUN_ARCS;
  take(cutter, cutter->queue[0] = seed);
  cutter->seen_from[seed] = seed + 1;
  for (size_t next = 0, end = 1; next < end; next++)
    for (size_t direction = 0; direction <= cutter->history->shape.directed; direction++) {
      const ArcLists *lists = &cutter->history->lists[direction];
      const size_t *starts = lists->starts + cutter->queue[next];
      for (const Arc *arc = lists->arcs + starts[0]; arc < lists->arcs + starts[1]; arc++) {
        if (!cutter->arcs_left) return;
        cutter->arcs_left--;
        if (cutter->seen_from[arc->head] == seed + 1 || !lives_at(arc->life, cutter->moment))
          continue;
        cutter->seen_from[arc->head] = seed + 1;
        take(cutter, cutter->queue[end++] = arc->head);
      }
    }
}

/* Returns how many are in components of more than a run. */
static size_t sort_by_component(const History *history, Moment moment, Nodes *order) {
  const Node count = history->shape.node_count;
  Node *names = NEW(Node, count), *sizes = NEW(Node, count), *next = NEW(Node, count);
  weak_components(history, moment, names, sizes);
  Node total = 0, in_large = 0;
  for (int is_small = 0; is_small < 2; is_small++) {
    in_large = total;
    for (Node name = 0; name < count; name++) {
      if (sizes[name] < 2 || (sizes[name] <= RUN_NODES) != is_small) continue;
      next[name] = total;
      total += sizes[name];
    }
  }
  RESIZE(*order, total);
  for (Node node = 0; node < count; node++)
    if (sizes[names[node]] > 1) order->at[next[names[node]]++] = node;
  release(names);
  release(sizes);
  release(next);
  return in_large;
}

void runs_cut(const History *history, Moment moment, Nodes *by_number, Nodes *by_run) {
  const size_t in_large = sort_by_component(history, moment, by_number);
  const Node count = history->shape.node_count;
  Cutter cutter = {history, moment, NEW(bool, count), NEW(Node, count), NEW(Node, RUN_ARCS + 1),
                   by_run,  0};
  RESERVE(*by_run, by_number->count);
  by_run->count = 0;
  for (size_t i = 0; i < in_large; i++)
    if (!cutter.is_taken[by_number->at[i]]) grow_run(&cutter, by_number->at[i]);
  APPEND(*by_run, by_number->at + in_large, by_number->count - in_large);
  release(cutter.is_taken);
  release(cutter.seen_from);
  release(cutter.queue);
}
