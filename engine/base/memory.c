#include "engine/base/memory.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

typedef struct Block {
  _Alignas(16) struct Block *older;
  struct Block *newer;
  Heap *heap;
  Action finish;
} Block;

struct Heap {
  Block ring;
  pthread_mutex_t lock;
};

Heap *heap_create(void) {
  Heap *heap = calloc(1, sizeof *heap);
  if (!heap) return NULL;
  heap->ring.older = heap->ring.newer = &heap->ring;
  pthread_mutex_init(&heap->lock, NULL);
  return heap;
}

void heap_destroy(Heap *heap) {
  if (!heap) return;
  for (Block *block = heap->ring.older; block != &heap->ring; block = block->older)
    if (block->finish) block->finish(block + 1);
  for (Block *block = heap->ring.older; block != &heap->ring;) {
    Block *older = block->older;
    free(block);
    block = older;
  }
  pthread_mutex_destroy(&heap->lock);
  free(heap);
}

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

/* Large arrays are read at random, so huge pages spare them most TLB misses. */
static void prefer_huge_pages(Block *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t small_page = 4096, huge_page = (size_t)2 << 20;
  size_t offset = (uintptr_t)block % small_page;
  if (bytes >= 2 * huge_page) madvise((char *)block - offset, bytes + offset, MADV_HUGEPAGE);
#else
  (void)block, (void)bytes;
#endif
}

void *allocate_sparse(size_t count, size_t size) {
  Block *block = calloc(1, block_bytes(count, size));
  if (!block) fail_allocation(count, size);
  block->heap = current_heap();
  link_block(block);
  return block + 1;
}

void *allocate(size_t count, size_t size) {
  Block *memory = allocate_sparse(count, size);
  prefer_huge_pages(memory - 1, block_bytes(count, size));
  return memory;
}

void *allocate_resource(size_t size, Action finish) {
  Block *memory = allocate(1, size);
  memory[-1].finish = finish;
  return memory;
}

void *reallocate(void *memory, size_t count, size_t size) {
  if (!memory) return allocate(count, size);
  size_t bytes = block_bytes(count, size);
  Block *block = (Block *)memory - 1;
  unlink_block(block);
  Block *moved = realloc(block, bytes);
  link_block(moved ? moved : block);
  if (!moved) fail_allocation(count, size);
  prefer_huge_pages(moved, bytes);
  return moved + 1;
}

void release(void *memory) {
  if (!memory) return;
  Block *block = (Block *)memory - 1;
  if (block->finish) block->finish(memory);
  unlink_block(block);
  free(block);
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
