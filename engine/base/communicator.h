/* Processes that run the same function on the same input, each with its own threads. A member fills
 * its part of an array, and an all-gather gives each the whole result.
 *
 * All members must make the same all-gathers in the same order. Once one has failed, those calls
 * fail. */
#ifndef DYNDIST_COMMUNICATOR_H
#define DYNDIST_COMMUNICATOR_H

#include "engine/base/parallel.h"
#include "engine/base/vector.h"

typedef struct {
  uint32_t threads; /* of this member */
  uint32_t member, members;
  /* Gives the others these bytes of the array, and takes theirs. Null for one member. */
  void (*all_gather)(void *context, void *array, Span own);
  void *context;
} Communicator;

static inline Communicator communicator_self(uint32_t threads) {
  return (Communicator){.threads = threads, .members = 1};
}

/* This member's part of so many items; it may be empty. */
static inline Span communicator_part(Communicator communicator, size_t count) {
  return span_part((Span){0, count}, communicator.member, communicator.members);
}

static inline void all_gather(Communicator communicator, void *array, Span own, size_t item_bytes) {
  if (communicator.all_gather)
    communicator.all_gather(communicator.context, array,
                            (Span){own.first * item_bytes, own.end * item_bytes});
}

#define ALL_GATHER(communicator, array, own) all_gather(communicator, array, own, sizeof *(array))

/* Of the members' items, laid end to end in their order. */
typedef struct {
  Span own;
  size_t total;
} GatheredCounts;

GatheredCounts all_gather_counts(Communicator communicator, size_t own_count);

/* Replaces a vector by those of all members, end to end. */
#define ALL_GATHER_LISTS(communicator, v)                                                          \
  do {                                                                                             \
    const GatheredCounts joined = all_gather_counts(communicator, (v).count);                      \
    RESIZE(v, joined.total);                                                                       \
    if (joined.own.first)                                                                          \
      memmove((v).at + joined.own.first, (v).at, span_length(joined.own) * sizeof *(v).at);        \
    ALL_GATHER(communicator, (v).at, joined.own);                                                  \
  } while (0)

#endif
