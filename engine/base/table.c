#include "engine/base/table.h"

#include "engine/base/memory.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

static size_t home_of(const Table *table, uint64_t key) {
  return XXH3_64bits(&key, sizeof key) & (table->room - 1);
}

/* The key's entry, or the free one where it belongs. */
static TableEntry *locate(const Table *table, uint64_t key) {
  size_t at = home_of(table, key);
  while (table->entries[at].value != TABLE_ABSENT && table->entries[at].key != key)
    at = (at + 1) & (table->room - 1);
  return &table->entries[at];
}

static void grow(Table *table, size_t room) {
  Table grown = {.count = table->count, .room = room};
  grown.entries = NEW(TableEntry, grown.room);
  memset(grown.entries, 0xff, grown.room * sizeof(TableEntry));
  for (size_t i = 0; i < table->room; i++)
    if (table->entries[i].value != TABLE_ABSENT)
      *locate(&grown, table->entries[i].key) = table->entries[i];
  release(table->entries);
  *table = grown;
}

uint32_t table_get(const Table *table, uint64_t key) {
  return table->count ? locate(table, key)->value : TABLE_ABSENT;
}

void table_reserve(Table *table, size_t count) {
  size_t room = table->room;
  while (3 * count > 2 * room) room = room ? 2 * room : 16;
  if (room > table->room) grow(table, room);
}

void table_put(Table *table, uint64_t key, uint32_t value) {
  if (3 * table->count >= 2 * table->room) table_reserve(table, table->count + 1);
  TableEntry *entry = locate(table, key);
  table->count += entry->value == TABLE_ABSENT;
  *entry = (TableEntry){key, value};
}

void table_remove(Table *table, uint64_t key) {
  if (table_get(table, key) == TABLE_ABSENT) return;
  const size_t mask = table->room - 1;
  size_t hole = (size_t)(locate(table, key) - table->entries);
  /* Later entries of the run move back, so that no look-up stops at the hole. */
  for (size_t at = (hole + 1) & mask; table->entries[at].value != TABLE_ABSENT;
       at = (at + 1) & mask) {
    if (((at - home_of(table, table->entries[at].key)) & mask) < ((at - hole) & mask)) continue;
    table->entries[hole] = table->entries[at];
    hole = at;
  }
  table->entries[hole].value = TABLE_ABSENT;
  table->count--;
}

void table_release(Table *table) {
  release(table->entries);
  *table = (Table){0};
}
