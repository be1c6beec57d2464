/* Breadth-first search, from one end. */
#include "engine/graph/timeline.h"
#include "jobs/program/verify/witness.h"

typedef struct {
  Levels level;
  Nodes queue;
  char gap[FALSE_SHARING_GAP];
} Searcher;

typedef struct {
  Witness witness;
  Timeline timeline;
  Time start;
  Searcher *searchers;
  Question *questions;
} Hops;

static void search(void *context, size_t index, uint32_t thread) {
  Hops *hops = context;
  Question *question = &hops->questions[index];
  const Node x = question->x, y = question->y;
  question->distance = NO_LENGTH;
  if (x == NO_NODE || y == NO_NODE) return;
  const Graph *graph = timeline_seek(&hops->timeline, thread, hops->start + question->changes);
  Searcher *s = &hops->searchers[thread];
  EXTEND(s->level, graph->node_count, 0xff);
  s->level.at[x] = 0;
  PUSH(s->queue, x);
  for (size_t next = 0; next < s->queue.count && s->level.at[y] == NO_LEVEL; next++) {
    const Node node = s->queue.at[next], *heads = graph_neighbours(graph, node);
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      if (s->level.at[heads[slot]] != NO_LEVEL) continue;
      s->level.at[heads[slot]] = s->level.at[node] + 1;
      PUSH(s->queue, heads[slot]);
    }
  }
  if (s->level.at[y] != NO_LEVEL) question->distance = s->level.at[y] * ONE_LENGTH;
  while (s->queue.count) s->level.at[s->queue.at[--s->queue.count]] = NO_LEVEL;
}

static void answer(Witness *witness, Question *questions, size_t count) {
  Hops *hops = (Hops *)witness;
  hops->questions = questions;
  timeline_parallel_for(&hops->timeline, hops->start, hops->timeline.threads, count, search, hops);
  hops->start = timeline_now(&hops->timeline);
  timeline_forget(&hops->timeline, hops->start);
  witness->changes = 0;
}

static Timeline *timeline_of(Witness *witness) { return &((Hops *)witness)->timeline; }

static void grow(Witness *witness, Node node_count) {
  timeline_grow(timeline_of(witness), node_count);
}

static void set(Witness *witness, Edge edge, Length length) {
  witness->changes += timeline_put(timeline_of(witness), edge.u, edge.v, length != NO_LENGTH);
}

Witness *witness_by_hops(Graph graph, uint32_t threads) {
  Hops *hops = NEW(Hops, 1);
  hops->witness = (Witness){.grow = grow, .set = set, .answer = answer};
  hops->timeline = timeline_create(graph, threads);
  hops->searchers = NEW(Searcher, threads);
  return &hops->witness;
}
