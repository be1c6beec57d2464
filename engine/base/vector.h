/* Growable arrays. A zeroed vector is empty. The macros evaluate the vector and any count twice. */
#ifndef DYNDIST_VECTOR_H
#define DYNDIST_VECTOR_H

#include "engine/base/memory.h"

#include <stdlib.h>
#include <string.h>

#define VECTOR(Type)                                                                               \
  struct {                                                                                         \
    Type *at;                                                                                      \
    size_t count, room;                                                                            \
  }

#define ALWAYS_INLINE __attribute__((always_inline)) static inline

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define LENGTH(array) (sizeof(array) / sizeof *(array))

/* Of a number that is not 0. */
static inline uint32_t bit_width(uint64_t number) { return 64 - (uint32_t)__builtin_clzll(number); }

#define SWAP(Type, a, b)                                                                           \
  do {                                                                                             \
    const Type swapped = (a);                                                                      \
    (a) = (b);                                                                                     \
    (b) = swapped;                                                                                 \
  } while (0)

/* Never null, so that an empty vector may be handed to memcpy and qsort. */
static inline void *vector_reserve(void *at, size_t *room, size_t wanted, size_t size) {
  if (at && wanted <= *room) return at;
  size_t grown = MAX(wanted, *room + *room / 2 + 4);
  at = reallocate(at, grown, size);
  *room = grown;
  return at;
}

static inline void vector_fill(void *at, size_t *count, size_t wanted, size_t size, int byte) {
  if (wanted <= *count) return;
  memset((char *)at + *count * size, byte, (wanted - *count) * size);
  *count = wanted;
}

static inline void vector_append(void *at, size_t *count, const void *items, size_t added,
                                 size_t size) {
  if (added) memcpy((char *)at + *count * size, items, added * size);
  *count += added;
}

#define RESERVE(v, wanted) ((v).at = vector_reserve((v).at, &(v).room, wanted, sizeof *(v).at))

/* Sets the count; new items are uninitialised. */
#define RESIZE(v, wanted) (RESERVE(v, wanted), (v).count = (wanted))

/* Grows to at least `wanted` items, with every byte of the new ones set to `byte`. */
#define EXTEND(v, wanted, byte)                                                                    \
  (RESERVE(v, wanted), vector_fill((v).at, &(v).count, wanted, sizeof *(v).at, byte))

static inline void *vector_fit_sparse(void *at, size_t *room, size_t wanted, size_t size) {
  if (wanted <= *room) return at;
  void *fresh = allocate_sparse(wanted + wanted / 8, size);
  release(at);
  *room = wanted + wanted / 8;
  return fresh;
}

/* For scratch that is all zeros, or of no meaning, between uses: it has at least `wanted` items,
 * and is zeroed if it had to grow. */
#define FIT_SPARSE(v, wanted)                                                                      \
  ((v).at = vector_fit_sparse((v).at, &(v).room, wanted, sizeof *(v).at), (v).count = (v).room)

#define PUSH(v, ...)                                                                               \
  ((void)((v).count < (v).room ? (v).at : RESERVE(v, (v).count + 1)),                              \
   (v).at[(v).count] = (__VA_ARGS__), (v).count++)

#define APPEND(v, items, added)                                                                    \
  (RESERVE(v, (v).count + (added)), vector_append((v).at, &(v).count, items, added, sizeof *(v).at))

#define SORT(v, compare) (RESERVE(v, 0), qsort((v).at, (v).count, sizeof *(v).at, compare))
#define RELEASE(v) (release((v).at), (v).at = NULL, (v).count = (v).room = 0)

/* For comparison functions: -1, 0 or 1. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

typedef VECTOR(char) Bytes;
typedef VECTOR(uint32_t) Indices;
typedef VECTOR(uint64_t) Words;
typedef VECTOR(double) Reals;

/* Defines a function that tells how many of these, which rise, are less than the bound. */
#define DEFINE_COUNT_BELOW(name, Type)                                                             \
  static inline size_t name(const Type *rising, size_t count, uint64_t bound) {                    \
    size_t low = 0;                                                                                \
    while (low < count) {                                                                          \
      const size_t middle = (low + count) / 2;                                                     \
      if (rising[middle] < bound)                                                                  \
        low = middle + 1;                                                                          \
      else                                                                                         \
        count = middle;                                                                            \
    }                                                                                              \
    return low;                                                                                    \
  }

DEFINE_COUNT_BELOW(indices_below, uint32_t)
DEFINE_COUNT_BELOW(words_below, uint64_t)

static inline int compare_indices(const void *a, const void *b) {
  return ORDER(*(const uint32_t *)a, *(const uint32_t *)b);
}

static inline int compare_words(const void *a, const void *b) {
  return ORDER(*(const uint64_t *)a, *(const uint64_t *)b);
}

#endif
