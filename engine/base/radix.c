#include "engine/base/radix.h"

static void sort_few_keys(uint64_t *keys, uint32_t count) {
  for (uint32_t i = 1; i < count; i++) {
    const uint64_t key = keys[i];
    uint32_t at = i;
    for (; at > 0 && keys[at - 1] > key; at--) keys[at] = keys[at - 1];
    keys[at] = key;
  }
}

const uint64_t *radix_sorted(uint64_t *keys, uint64_t *spare, uint32_t count) {
  enum { FEW_KEYS = 48, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };
  if (count <= FEW_KEYS) {
    sort_few_keys(keys, count);
    return keys;
  }
  uint64_t differing = 0;
  for (uint32_t i = 1; i < count; i++) differing |= keys[i] ^ keys[0];
  for (uint32_t shift = 0; shift < 64; shift += DIGIT_BITS) {
    if ((differing >> shift) % DIGITS == 0) continue;
    uint32_t ends[DIGITS] = {0};
    for (uint32_t i = 0; i < count; i++) ends[(keys[i] >> shift) % DIGITS]++;
    for (uint32_t digit = 0, end = 0; digit < DIGITS; digit++) ends[digit] = end += ends[digit];
    for (uint32_t i = count; i-- > 0;) spare[--ends[(keys[i] >> shift) % DIGITS]] = keys[i];
    uint64_t *const sorted = spare;
    spare = keys;
    keys = sorted;
  }
  return keys;
}

void radix_sort(Words *keys) {
  if (keys->count > UINT32_MAX) fail(STATUS_RESOURCES, "there are too many items to sort");
  RESERVE(*keys, 2 * keys->count);
  const uint64_t *sorted = radix_sorted(keys->at, keys->at + keys->count, (uint32_t)keys->count);
  memmove(keys->at, sorted, keys->count * sizeof *sorted);
}
