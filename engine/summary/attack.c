/* Degrees only fall, so an adaptive attack keeps its targets in a heap under scores that may be too
 * high, and corrects the top until it is right.
 *
 * One heap of all edges would correct all of a hub's at each removal there. So each edge is in the
 * heap of its end of higher degree, under the other end's degree, and those heaps' tops compete. */
#include "engine/summary/attack.h"

#include "engine/base/random.h"

typedef struct {
  uint64_t score, tie_breaker;
  uint64_t item;
} Target;

typedef struct {
  Target *at;
  size_t count;
} TargetHeap;

typedef struct {
  TemporalGraph *temporal;
  const Attack *attack;
  uint32_t *degrees;
} Attacker;

static bool comes_before(const Target *a, const Target *b) {
  if (a->score != b->score) return a->score > b->score;
  return a->tie_breaker != b->tie_breaker ? a->tie_breaker < b->tie_breaker : a->item < b->item;
}

static void sift_down(TargetHeap *heap, size_t at) {
  const Target moved = heap->at[at];
  for (size_t child; (child = 2 * at + 1) < heap->count; at = child) {
    child += child + 1 < heap->count && comes_before(&heap->at[child + 1], &heap->at[child]);
    if (!comes_before(&heap->at[child], &moved)) break;
    heap->at[at] = heap->at[child];
  }
  heap->at[at] = moved;
}

static void heapify(TargetHeap *heap) {
  for (size_t at = heap->count / 2; at-- > 0;) sift_down(heap, at);
}

static uint64_t pop(TargetHeap *heap) {
  const uint64_t item = heap->at->item;
  *heap->at = heap->at[--heap->count];
  sift_down(heap, 0);
  return item;
}

/* Returns whether the top already had this score and tie breaker. */
static bool confirm_top(TargetHeap *heap, uint64_t score, uint64_t tie_breaker) {
  if (heap->at->score == score && heap->at->tie_breaker == tie_breaker) return true;
  heap->at->score = score;
  heap->at->tie_breaker = tie_breaker;
  sift_down(heap, 0);
  return false;
}

static uint64_t tie_breaker_of_edge(const Attacker *a, size_t edge) {
  const Edge ends = a->temporal->edges.at[edge];
  const uint64_t u = a->attack->tie_breakers[ends.u], v = a->attack->tie_breakers[ends.v];
  return a->temporal->directed || u < v ? random_word(0, u, v) : random_word(0, v, u);
}

void attack_remove(TemporalGraph *temporal, bool is_edge, uint64_t item) {
  if (is_edge) {
    temporal_set(temporal, (EdgeId)item, NO_WEIGHT);
  } else {
    temporal_isolate(temporal, (Node)item);
    temporal_mark_removed(temporal, (Node)item, true);
  }
  temporal->update_count++;
}

static void remove_target(Attacker *a, uint64_t item) {
  TemporalGraph *temporal = a->temporal;
  const size_t first = temporal->events.count;
  attack_remove(temporal, a->attack->removes_edges, item);
  for (size_t i = first; i < temporal->events.count; i++) {
    a->degrees[temporal->edges.at[temporal->events.at[i].edge].u]--;
    a->degrees[temporal->edges.at[temporal->events.at[i].edge].v]--;
  }
  PUSH(*a->attack->removed, item);
}

static bool is_removed(const Attacker *a, size_t item) {
  const TemporalGraph *temporal = a->temporal;
  return a->attack->removes_edges
             ? temporal->weights.at[item] == NO_WEIGHT
             : item < temporal->is_removed.count && temporal->is_removed.at[item];
}

static Target first_target(const Attacker *a, size_t item) {
  const Attack *attack = a->attack;
  Target target = {
      0, attack->removes_edges ? tie_breaker_of_edge(a, item) : attack->tie_breakers[item], item};
  if (attack->order == ATTACK_BY_SCORE)
    target.score = attack->scores ? attack->scores[item] : 0;
  else if (attack->removes_edges)
    target.score = (uint64_t)a->degrees[a->temporal->edges.at[item].u] *
                   a->degrees[a->temporal->edges.at[item].v];
  else
    target.score = a->degrees[item];
  return target;
}

static void attack_from_one_heap(Attacker *a) {
  const size_t count =
      a->attack->removes_edges ? a->temporal->edges.count : a->temporal->node_count;
  TargetHeap heap = {NEW(Target, count), 0};
  for (size_t item = 0; item < count; item++)
    if (!is_removed(a, item)) heap.at[heap.count++] = first_target(a, item);
  heapify(&heap);
  while (a->temporal->update_count < a->attack->count)
    if (a->attack->order != ATTACK_BY_PRESENT_DEGREE ||
        confirm_top(&heap, a->degrees[heap.at->item], heap.at->tie_breaker))
      remove_target(a, pop(&heap));
  release(heap.at);
}

/* A target here is the far end of an edge. */
static TargetHeap gather_own_edges(const Attacker *a, Node node, Target *room) {
  const Incidence *incidence = temporal_incidence(a->temporal);
  TargetHeap own = {room, 0};
  for (uint64_t end = incidence->first.at[node]; end != NO_END; end = incidence->next.at[end]) {
    const uint32_t near = a->degrees[node],
                   far = a->degrees[temporal_node_at(a->temporal, end ^ 1)];
    if (near > far || (near == far && end % 2))
      own.at[own.count++] = (Target){far, tie_breaker_of_edge(a, end / 2), end ^ 1};
  }
  heapify(&own);
  return own;
}

static void attack_edges_adaptively(Attacker *a) {
  TemporalGraph *temporal = a->temporal;
  Target *edges = NEW(Target, temporal->edges.count), *room = edges;
  TargetHeap *heaps = NEW(TargetHeap, temporal->node_count);
  TargetHeap nodes = {NEW(Target, temporal->node_count), 0};
  for (Node node = 0; node < temporal->node_count; node++) {
    heaps[node] = gather_own_edges(a, node, room);
    room += heaps[node].count;
    if (heaps[node].count) nodes.at[nodes.count++] = (Target){UINT64_MAX, 0, node};
  }
  heapify(&nodes);
  while (temporal->update_count < a->attack->count) {
    const uint64_t node = nodes.at->item;
    TargetHeap *own = &heaps[node];
    while (!confirm_top(own, a->degrees[temporal_node_at(temporal, own->at->item)],
                        own->at->tie_breaker))
      continue;
    if (!confirm_top(&nodes, own->at->score * a->degrees[node], own->at->tie_breaker)) continue;
    remove_target(a, pop(own) / 2);
    if (!own->count) pop(&nodes);
  }
  release(edges);
  release(heaps);
  release(nodes.at);
}

void attack_write(TemporalGraph *temporal, const Attack *attack) {
  Attacker attacker = {temporal, attack, NEW(uint32_t, temporal->node_count)};
  for (uint64_t end = 0; end < 2 * temporal->edges.count; end++)
    attacker.degrees[temporal_node_at(temporal, end)]++;
  if (attack->removes_edges && attack->order == ATTACK_BY_PRESENT_DEGREE)
    attack_edges_adaptively(&attacker);
  else
    attack_from_one_heap(&attacker);
  release(attacker.degrees);
}
