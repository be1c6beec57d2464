/* Counter-based random numbers (Philox 2x64, from Random123): a draw depends on its seed, stream
 * and index alone, so it is the same on every thread and rank. */
#ifndef DYNDIST_RANDOM_H
#define DYNDIST_RANDOM_H

#include <stdint.h>

/* Draws in sequence from one stream. */
typedef struct {
  uint64_t seed, stream, next;
} Random;

uint64_t random_word(uint64_t seed, uint64_t stream, uint64_t index);

/* Uniform in [0, 1). */
static inline double random_fraction(uint64_t seed, uint64_t stream, uint64_t index) {
  return (double)(random_word(seed, stream, index) >> 11) * 0x1p-53;
}

/* 0 if the bound is. */
static inline uint64_t random_below(Random *random, uint64_t bound) {
  return bound ? random_word(random->seed, random->stream, random->next++) % bound : 0;
}

#endif
