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

static void a_copy_of_a_table_is_its_own(void) {
  Table table = {0};
  for (uint32_t i = 0; i < 100; i++) table_put(&table, UINT64_C(1) << 40 | i, i);
  Table copy = table_copy_of(table.entries, table.room);
  table_release(&table);
  assert_int_equal(copy.count, 100);
  for (uint32_t i = 0; i <= 100; i++)
    assert_int_equal(table_get(&copy, UINT64_C(1) << 40 | i), i < 100 ? i : TABLE_ABSENT);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(a_vector_keeps_its_items_at_every_size),
                                     TEST(new_memory_is_zero_to_its_last_byte),
                                     TEST(a_copy_of_a_table_is_its_own)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
