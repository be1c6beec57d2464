#include "engine/base/memory.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Block {
  _Alignas(16) struct Block *older;
  struct Block *newer;
  Heap *heap;
  Action finish;
  size_t bytes; /* with this header */
  bool is_mapped;
} Block;

struct Heap {
  Block ring;
  pthread_mutex_t lock;
  Store store;
};

Heap *heap_create(void) {
  Heap *heap = calloc(1, sizeof *heap);
  if (!heap) return NULL;
  heap->ring.older = heap->ring.newer = &heap->ring;
  pthread_mutex_init(&heap->lock, NULL);
  store_init(&heap->store);
  return heap;
}

static void free_block(Block *block) {
  if (block->is_mapped)
    mapping_destroy((Mapping){block, block->bytes});
  else
    free(block);
}

void heap_destroy(Heap *heap) {
  if (!heap) return;
  for (Block *block = heap->ring.older; block != &heap->ring; block = block->older)
    if (block->finish) block->finish(block + 1);
  for (Block *block = heap->ring.older; block != &heap->ring;) {
    Block *older = block->older;
    free_block(block);
    block = older;
  }
  pthread_mutex_destroy(&heap->lock);
  store_destroy(&heap->store);
  free(heap);
}

Store *heap_store(Heap *heap) { return &heap->store; }

static void link_block(Block *block) {
  Heap *heap = block->heap;
  pthread_mutex_lock(&heap->lock);
  block->older = heap->ring.older;
  block->newer = &heap->ring;
  block->older->newer = heap->ring.older = block;
  pthread_mutex_unlock(&heap->lock);
}

static void unlink_block(Block *block) {
  pthread_mutex_lock(&block->heap->lock);
  block->older->newer = block->newer;
  block->newer->older = block->older;
  pthread_mutex_unlock(&block->heap->lock);
}

static _Noreturn void fail_allocation(size_t count, size_t size) {
  fail(STATUS_RESOURCES, "out of memory: cannot allocate %s more",
       size_text((double)count * (double)size).text);
}

static size_t block_bytes(size_t count, size_t size) {
  if (size && count > (PTRDIFF_MAX - sizeof(Block)) / size) fail_allocation(count, size);
  return count * size + sizeof(Block);
}

/* Zeroed but for its heap and size; null when out of memory. */
static Block *new_block(Heap *heap, size_t bytes, bool may_map) {
  const size_t mapped = may_map ? mapping_size_for(bytes) : 0;
  const Mapping memory =
      mapped ? store_take(&heap->store, mapped) : (Mapping){calloc(1, bytes), bytes};
  Block *block = memory.at;
  if (block) *block = (Block){.heap = heap, .bytes = memory.bytes, .is_mapped = mapped > 0};
  return block;
}

static void *allocate_block(size_t count, size_t size, bool may_map) {
  Block *block = new_block(current_heap(), block_bytes(count, size), may_map);
  if (!block) fail_allocation(count, size);
  link_block(block);
  return block + 1;
}

void *allocate(size_t count, size_t size) { return allocate_block(count, size, true); }
void *allocate_sparse(size_t count, size_t size) { return allocate_block(count, size, false); }

void *allocate_resource(size_t size, Action finish) {
  Block *memory = allocate(1, size);
  memory[-1].finish = finish;
  return memory;
}

/* Null when out of memory; the block then stays. */
static Block *resized_block(Block *block, size_t bytes) {
  if (bytes <= block->bytes) return block;
  Block *moved = NULL;
  if (block->is_mapped) {
    const Mapping grown = mapping_grow((Mapping){block, block->bytes}, mapping_size_for(bytes));
    if ((moved = grown.at)) moved->bytes = grown.bytes;
  } else if (!mapping_size_for(bytes)) {
    if ((moved = realloc(block, bytes))) moved->bytes = bytes;
  } else if ((moved = new_block(block->heap, bytes, true))) {
    moved->finish = block->finish;
    memcpy(moved + 1, block + 1, block->bytes - sizeof *block);
    free(block);
  }
  return moved;
}

void *reallocate(void *memory, size_t count, size_t size) {
  if (!memory) return allocate(count, size);
  size_t bytes = block_bytes(count, size);
  Block *block = (Block *)memory - 1;
  unlink_block(block);
  Block *moved = resized_block(block, bytes);
  link_block(moved ? moved : block);
  if (!moved) fail_allocation(count, size);
  return moved + 1;
}

void release(void *memory) {
  if (!memory) return;
  Block *block = (Block *)memory - 1;
  if (block->finish) block->finish(memory);
  unlink_block(block);
  free_block(block);
}

char *copy_text(const char *text) {
  size_t size = strlen(text) + 1;
  return memcpy(allocate(size, 1), text, size);
}

SizeText size_text(double bytes) {
  static const char units[] = "BKMGTPE";
  size_t unit = 0;
  for (; bytes >= 1024 && units[unit + 1]; unit++) bytes /= 1024;
  SizeText size;
  if (unit && bytes < 100) {
    /* printf's own point would follow the caller's locale. */
    const uint16_t tenths = (uint16_t)lround(10 * bytes);
    snprintf(size.text, sizeof size.text, "%d.%d%c", tenths / 10, tenths % 10, units[unit]);
  } else {
    snprintf(size.text, sizeof size.text, "%.0f%c", bytes, units[unit]);
  }
  return size;
}
