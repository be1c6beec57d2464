/* Processes that run the same function on the same input, each with its own threads. A member fills
 * its part of an array, and all then pool their parts; so each ends with the whole result.
 *
 * All members must pool and tally in the same order. Once one has failed, those calls fail. */
#ifndef DYNDIST_GANG_H
#define DYNDIST_GANG_H

#include "engine/base/parallel.h"
#include "engine/base/vector.h"

typedef struct {
  uint32_t threads; /* of this member */
  uint32_t member, members;
  /* Gives the others these bytes of the array, and takes theirs. Null for one member. */
  void (*pool)(void *context, void *array, Span own);
  void *context;
} Gang;

static inline Gang gang_alone(uint32_t threads) { return (Gang){.threads = threads, .members = 1}; }

/* This member's part of so many items; it may be empty. */
static inline Span gang_part(Gang gang, size_t count) {
  return span_part((Span){0, count}, gang.member, gang.members);
}

static inline void gang_pool(Gang gang, void *array, Span own, size_t item_bytes) {
  if (gang.pool)
    gang.pool(gang.context, array, (Span){own.first * item_bytes, own.end * item_bytes});
}

#define GANG_POOL(gang, array, own) gang_pool(gang, array, own, sizeof *(array))

/* Of the members' items, laid end to end in their order. */
typedef struct {
  Span own;
  size_t total;
} GangTally;

GangTally gang_tally(Gang gang, size_t own_count);

/* Replaces a vector by those of all members, end to end. */
#define GANG_JOIN(gang, v)                                                                         \
  do {                                                                                             \
    const GangTally joined = gang_tally(gang, (v).count);                                          \
    RESIZE(v, joined.total);                                                                       \
    if (joined.own.first)                                                                          \
      memmove((v).at + joined.own.first, (v).at, span_length(joined.own) * sizeof *(v).at);        \
    GANG_POOL(gang, (v).at, joined.own);                                                           \
  } while (0)

#endif
