#include "engine/base/mapping.h"
#include "engine/base/parallel.h"
#include "engine/base/table.h"

#include "tests/support/testing.h"

/* It starts with malloc, moves to a mapping of its own, and grows there. */
static void a_vector_keeps_its_items_at_every_size(void) {
  enum { ITEMS = 3 << 20 };
  Words first = {0}, second = {0};
  for (uint64_t i = 0; i < ITEMS; i++) {
    PUSH(first, i);
    PUSH(second, ~i);
  }
  uint64_t wrong = 0;
  for (uint64_t i = 0; i < ITEMS; i++) wrong += first.at[i] != i || second.at[i] != ~i;
  assert_int_equal(wrong, 0);
  RELEASE(first); /* and the heap frees the second */
}

static void new_memory_is_zero_to_its_last_byte(void) {
  for (size_t bytes = (3 << 20) - 64; bytes < 7 << 20; bytes += (1 << 19) + 16) {
    char *memory = allocate(bytes, 1);
    assert_true(!memory[0] && !memcmp(memory, memory + 1, bytes - 1));
    release(memset(memory, 1, bytes));
  }
}

/* The last block outgrows what is left. */
static void memory_that_was_set_aside_serves_like_any(void) {
  enum { ASIDE_PAGES = 20, BLOCKS = 5, BYTES = 9 << 20 };
  Heap *heap = current_heap();
  assert_false(store_touch_ahead(heap_store(heap)));
  store_set_aside(heap_store(heap), 3 << 21);
  store_set_aside(heap_store(heap), (ASIDE_PAGES << 21) + 12345);
  store_set_aside(heap_store(heap), 5 << 21);
  char *blocks[BLOCKS];
  uint32_t touches = 0;
  for (int i = 0; i < BLOCKS; i++) {
    while (touches < 7 * (uint32_t)i && store_touch_ahead(heap_store(heap))) touches++;
    blocks[i] = allocate(BYTES - (i ? 0 : 3 << 20), 1);
    const size_t bytes = BYTES - (i ? 0 : 3 << 20);
    assert_true(!blocks[i][0] && !memcmp(blocks[i], blocks[i] + 1, bytes - 1));
    memset(blocks[i], 1 + i, bytes);
  }
  assert_false(store_touch_ahead(heap_store(heap)));
  /* The first block took four pages before any was touched. */
  assert_int_equal(touches, mapping_size_for(BYTES) ? ASIDE_PAGES - 4 : 0);
  for (int i = 1; i < BLOCKS; i++) {
    const char *grown = reallocate(blocks[i], 2, BYTES);
    assert_true(grown[0] == 1 + i && !memcmp(grown, grown + 1, BYTES - 1));
  }
}

static bool is_all(const char *memory, size_t bytes, int byte) {
  return memory[0] == (char)byte && !memcmp(memory, memory + 1, bytes - 1);
}

enum { RACED_BLOCKS = 40, RACED_BYTES = 3 << 20 };

static void touch_or_fill(void *context, size_t index, uint32_t thread) {
  (void)thread;
  char **blocks = context;
  while (!index && store_touch_ahead(heap_store(current_heap()))) continue;
  for (int i = 0; index && i < RACED_BLOCKS; i++) {
    blocks[i] = allocate(RACED_BYTES, 1);
    memset(blocks[i], 1, RACED_BYTES);
  }
}

/* A touch writes a zero, so a page must not be given out amid one. */
static void touching_spoils_no_block_of_another_thread(void) {
  char *blocks[RACED_BLOCKS];
  store_set_aside(heap_store(current_heap()), (size_t)RACED_BLOCKS << 22);
  parallel_for(2, 2, touch_or_fill, blocks);
  for (int i = 0; i < RACED_BLOCKS; i++) assert_true(is_all(blocks[i], RACED_BYTES, 1));
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(a_vector_keeps_its_items_at_every_size),
                                     TEST(new_memory_is_zero_to_its_last_byte),
                                     TEST(memory_that_was_set_aside_serves_like_any),

                                     TEST(touching_spoils_no_block_of_another_thread)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
