/* The memory of a rank's bundles: equal pages, cut from large slabs and shared by its threads. */
#ifndef DYNDIST_PAGE_POOL_H
#define DYNDIST_PAGE_POOL_H

#include "engine/base/vector.h"

#include <pthread.h>
#include <stdatomic.h>

enum { PAGE_BYTES = 2048 };

typedef VECTOR(void *) Pages;

/* Pages come back in the reverse of the order in which they went, so the next bundle gets long runs
 * of neighbours again. */
typedef struct {
  pthread_mutex_t lock;
  Pages free; /* a stack, with room for all */
  char *unused, *slab_end;
  VECTOR(void *) slabs;
  size_t slab_bytes, held; /* of the next one, and of all */
  void *blank;             /* all ones; stands for every page that a bundle has not written */
  atomic_size_t used;      /* bytes that bundles hold, in pages and beside them */
} PagePool;

/* What one bundle has been charged for. A large one takes a few pages ahead of their use. */
typedef struct {
  Pages pages;
  size_t in_use;
} Holding;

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
void *page_pool_take(PagePool *pool, Holding *holding);

/* Gives all back. The list keeps its room. */
void page_pool_give(PagePool *pool, Holding *holding);

#endif
