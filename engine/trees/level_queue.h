/* A bucket queue of nodes by level, in which a node waits under its least key only. */
#ifndef DYNDIST_LEVEL_QUEUE_H
#define DYNDIST_LEVEL_QUEUE_H

#include "engine/graph/graph.h"

typedef struct {
  Indices state; /* the complement of a waiting node's key, else 0; free for other use when empty */
  VECTOR(Nodes) buckets;
  VECTOR(Nodes) spares; /* an empty bucket has no memory, or all levels would keep theirs */
  Words occupied;       /* a bit per bucket */
  size_t occupied_count;
  size_t first_word; /* no occupied bucket is in an earlier word */
  Nodes taken;
} LevelQueue;

static inline void level_queue_push(LevelQueue *queue, Node node, Level key) {
  if (~key <= queue->state.at[node]) return;
  queue->state.at[node] = ~key;
  if (key >= queue->buckets.count) {
    EXTEND(queue->occupied, key / 64 + 1, 0);
    EXTEND(queue->buckets, 64 * queue->occupied.count, 0);
  }
  Nodes *bucket = &queue->buckets.at[key];
  if (!bucket->count) {
    if (queue->spares.count) *bucket = queue->spares.at[--queue->spares.count];
    queue->occupied.at[key / 64] |= UINT64_C(1) << key % 64;
    if (!queue->occupied_count++ || key / 64 < queue->first_word) queue->first_word = key / 64;
  }
  PUSH(*bucket, node);
}

/* A long list is worth its allocation, so few are kept. */
static inline void level_queue_recycle(LevelQueue *queue) {
  enum { LONG_LIST = 1024, FEW = 16 };
  if (queue->taken.room > LONG_LIST && queue->spares.count > FEW)
    release(queue->taken.at);
  else
    PUSH(queue->spares, (Nodes){queue->taken.at, 0, queue->taken.room});
}

/* Moves the lowest bucket into `taken` and returns its key, or NO_LEVEL if there is none. Nodes
 * that have since been given a lower key are still listed: level_queue_claim() tells. */
static inline Level level_queue_take(LevelQueue *queue) {
  if (!queue->occupied_count) return NO_LEVEL;
  while (!queue->occupied.at[queue->first_word]) queue->first_word++;
  uint64_t *word = &queue->occupied.at[queue->first_word];
  const Level key = (Level)(64 * queue->first_word) + (Level)__builtin_ctzll(*word);
  *word &= *word - 1;
  queue->occupied_count--;
  level_queue_recycle(queue);
  queue->taken = queue->buckets.at[key];
  queue->buckets.at[key] = (Nodes){0};
  return key;
}

static inline bool level_queue_claim(LevelQueue *queue, Node node, Level key) {
  if (queue->state.at[node] != ~key) return false;
  queue->state.at[node] = 0;
  return true;
}

#endif
