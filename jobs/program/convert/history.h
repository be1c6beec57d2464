/* A recorded history of insertions and deletions, in order of time. */
#ifndef DYNDIST_HISTORY_H
#define DYNDIST_HISTORY_H

#include "engine/io/graph_file.h"

/* It holds nanoseconds since 1970 exactly, where the machine has such a type. */
typedef long double Moment;

typedef struct {
  Moment time;
  uint64_t line;
  Weight weight; /* of an insertion; 0 if the history has none */
  Node u, v;
  bool inserts;
} Event;
typedef VECTOR(Event) Events;

typedef struct {
  Names names;
  Events events;
  bool is_directed, is_weighted;
  uint32_t decimals;
} History;

/* With a `window` above 0, the history must have times, and each edge is deleted that long after it
 * was last seen, unless the history has ended by then. */
History history_read(const char *path, const ReadOptions *options, Moment window);

/* The same for both directions, unless the history is directed. */
static inline uint64_t history_arc(const History *history, const Event *event) {
  const bool flip = !history->is_directed && event->v < event->u;
  return flip ? pair_key(event->v, event->u) : pair_key(event->u, event->v);
}

#endif
