/* The memory of a rank's bundles: equal pages, cut from large slabs and shared by its threads. */
#ifndef DYNDIST_PAGE_POOL_H
#define DYNDIST_PAGE_POOL_H

#include "engine/base/vector.h"

#include <pthread.h>
#include <stdatomic.h>

enum { PAGE_BYTES = 2048 };

typedef struct {
  pthread_mutex_t lock;
  void *free_pages; /* each holds the address of the next */
  char *unused, *slab_end;
  VECTOR(void *) slabs;
  size_t slab_bytes, held; /* of the next one, and of all */
  void *blank;        /* all ones; stands for every page that a bundle has not written */
  atomic_size_t used; /* bytes that bundles hold, in pages and beside them */
} PagePool;

/* The bytes that a thread may still be charged. `extend` makes that at least 0, and may wait. */
typedef struct Grant {
  ptrdiff_t left;
  void (*extend)(struct Grant *grant);
} Grant;

void page_pool_init(PagePool *pool);

/* Gives its memory back, if that is more than `most` and there are no bundles. */
void page_pool_shrink(PagePool *pool, size_t most);

/* For the calling thread; null lifts the limit. */
void page_pool_draw_on(Grant *grant);

/* For memory beside the pages, which a negative number gives back. */
void page_pool_charge(PagePool *pool, ptrdiff_t bytes);

/* A page of all ones. */
void *page_pool_take(PagePool *pool);
void page_pool_give(PagePool *pool, void *page);

#endif
