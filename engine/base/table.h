/* A hash table from 64-bit keys to 32-bit values, by linear probing. A zeroed table is empty. */
#ifndef DYNDIST_TABLE_H
#define DYNDIST_TABLE_H

#include <stddef.h>
#include <stdint.h>

/* Not a value that can be stored. */
#define TABLE_ABSENT UINT32_MAX

typedef struct {
  uint64_t key;
  uint32_t value;
} TableEntry;

typedef struct {
  TableEntry *entries;
  size_t count, room;
} Table;

static inline uint64_t pair_key(uint32_t high, uint32_t low) { return (uint64_t)high << 32 | low; }

uint32_t table_get(const Table *table, uint64_t key);
void table_put(Table *table, uint64_t key, uint32_t value);

/* Makes room for so many entries in all. */
void table_reserve(Table *table, size_t count);

void table_remove(Table *table, uint64_t key);

void table_release(Table *table);

#endif
