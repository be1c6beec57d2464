/* Allocation from the current attempt's Heap, which frees whatever is left when it is destroyed.
 * A failed allocation fails the attempt. Safe to call from any thread. */
#ifndef DYNDIST_MEMORY_H
#define DYNDIST_MEMORY_H

#include "engine/base/failure.h"
#include "engine/base/store.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Null when out of memory. */
Heap *heap_create(void);
void heap_destroy(Heap *heap);

/* Where its large blocks come from. */
Store *heap_store(Heap *heap);

/* Zeroed. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
#define NEW(Type, count) ((Type *)allocate(count, sizeof(Type)))

/* Zeroed. For an array of which little may be used: only the small pages that are touched count. */
void *allocate_sparse(size_t count, size_t size) __attribute__((returns_nonnull));

/* Zeroed, and passed to `finish` just before it is freed: for what holds a file or a library's
 * handle. The heap finishes its blocks newest first, before it frees any. */
void *allocate_resource(size_t size, Action finish) __attribute__((returns_nonnull));

/* Like realloc: added bytes are not zeroed. */
void *reallocate(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
void release(void *memory);

char *copy_text(const char *text);

/* A byte count as people read it, such as "1.5G". */
typedef struct {
  char text[16];
} SizeText;
SizeText size_text(double bytes);

#endif
