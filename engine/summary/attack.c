/* Degrees only fall, so an adaptive attack keeps its targets in a heap under scores that may be too
 * high, and corrects the top until it is right.
 *
 * One heap of all edges would correct all of a hub's at each removal there. So each edge is in the
 * heap of its end of higher degree, under the other end's degree, and those heaps' tops compete. */
#include "engine/summary/attack.h"

#include "engine/base/random.h"

typedef struct {
  uint64_t score, lot;
  uint64_t item;
} Target;

typedef struct {
  Target *at;
  size_t count;
} TargetHeap;

typedef struct {
  Story *story;
  const Attack *attack;
  uint32_t *degrees;
} Attacker;

static bool comes_before(const Target *a, const Target *b) {
  if (a->score != b->score) return a->score > b->score;
  return a->lot != b->lot ? a->lot < b->lot : a->item < b->item;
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

/* Returns whether the top already had this score and lot. */
static bool confirm_top(TargetHeap *heap, uint64_t score, uint64_t lot) {
  if (heap->at->score == score && heap->at->lot == lot) return true;
  heap->at->score = score;
  heap->at->lot = lot;
  sift_down(heap, 0);
  return false;
}

static uint64_t lot_of_edge(const Attacker *a, size_t edge) {
  const Edge ends = a->story->edges.at[edge];
  const uint64_t u = a->attack->lots[ends.u], v = a->attack->lots[ends.v];
  return a->story->directed || u < v ? random_word(0, u, v) : random_word(0, v, u);
}

static void remove_edge(Attacker *a, EdgeId edge) {
  if (a->story->weights.at[edge] == NO_WEIGHT) return;
  a->degrees[a->story->edges.at[edge].u]--;
  a->degrees[a->story->edges.at[edge].v]--;
  story_set(a->story, edge, NO_WEIGHT);
}

static void remove_target(Attacker *a, uint64_t item) {
  if (a->attack->removes_edges) {
    remove_edge(a, (EdgeId)item);
  } else {
    const Incidence *incidence = story_incidence(a->story);
    for (uint64_t end = incidence->first.at[item]; end != NO_END; end = incidence->next.at[end])
      remove_edge(a, (EdgeId)(end / 2));
    story_mark_removed(a->story, (Node)item, true);
  }
  a->story->update_count++;
}

static Target first_target(const Attacker *a, size_t item) {
  const Attack *attack = a->attack;
  Target target = {0, attack->removes_edges ? lot_of_edge(a, item) : attack->lots[item], item};
  if (attack->order == ATTACK_BY_SCORE)
    target.score = attack->scores ? attack->scores[item] : 0;
  else if (attack->removes_edges)
    target.score =
        (uint64_t)a->degrees[a->story->edges.at[item].u] * a->degrees[a->story->edges.at[item].v];
  else
    target.score = a->degrees[item];
  return target;
}

static void attack_from_one_heap(Attacker *a) {
  const size_t count = a->attack->removes_edges ? a->story->edges.count : a->story->node_count;
  TargetHeap heap = {NEW(Target, count), count};
  for (size_t item = 0; item < count; item++) heap.at[item] = first_target(a, item);
  heapify(&heap);
  while (a->story->update_count < a->attack->count)
    if (a->attack->order != ATTACK_BY_PRESENT_DEGREE ||
        confirm_top(&heap, a->degrees[heap.at->item], heap.at->lot))
      remove_target(a, pop(&heap));
  release(heap.at);
}

/* A target here is the far end of an edge. */
static TargetHeap gather_own_edges(const Attacker *a, Node node, Target *room) {
  const Incidence *incidence = story_incidence(a->story);
  TargetHeap own = {room, 0};
  for (uint64_t end = incidence->first.at[node]; end != NO_END; end = incidence->next.at[end]) {
    const uint32_t near = a->degrees[node], far = a->degrees[story_node_at(a->story, end ^ 1)];
    if (near > far || (near == far && end % 2))
      own.at[own.count++] = (Target){far, lot_of_edge(a, end / 2), end ^ 1};
  }
  heapify(&own);
  return own;
}

static void attack_edges_adaptively(Attacker *a) {
  Story *story = a->story;
  Target *edges = NEW(Target, story->edges.count), *room = edges;
  TargetHeap *heaps = NEW(TargetHeap, story->node_count);
  TargetHeap nodes = {NEW(Target, story->node_count), 0};
  for (Node node = 0; node < story->node_count; node++) {
    heaps[node] = gather_own_edges(a, node, room);
    room += heaps[node].count;
    if (heaps[node].count) nodes.at[nodes.count++] = (Target){UINT64_MAX, 0, node};
  }
  heapify(&nodes);
  while (story->update_count < a->attack->count) {
    const uint64_t node = nodes.at->item;
    TargetHeap *own = &heaps[node];
    while (!confirm_top(own, a->degrees[story_node_at(story, own->at->item)], own->at->lot))
      continue;
    if (!confirm_top(&nodes, own->at->score * a->degrees[node], own->at->lot)) continue;
    remove_target(a, pop(own) / 2);
    if (!own->count) pop(&nodes);
  }
  release(edges);
  release(heaps);
  release(nodes.at);
}

void attack_write(Story *story, const Attack *attack) {
  Attacker attacker = {story, attack, NEW(uint32_t, story->node_count)};
  for (uint64_t end = 0; end < 2 * story->edges.count; end++)
    attacker.degrees[story_node_at(story, end)]++;
  if (attack->removes_edges && attack->order == ATTACK_BY_PRESENT_DEGREE)
    attack_edges_adaptively(&attacker);
  else
    attack_from_one_heap(&attacker);
  release(attacker.degrees);
}
