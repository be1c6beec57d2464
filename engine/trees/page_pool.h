/* The memory of a rank's bundles: equal pages, cut from large slabs and shared by its threads. */
#ifndef DYNDIST_PAGE_POOL_H
#define DYNDIST_PAGE_POOL_H

#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

enum { PAGE_BYTES = 2048 };

typedef struct {
  pthread_mutex_t lock;
  void *free_pages; /* each holds the address of the next */
  char *unused, *slab_end;
  size_t slab_bytes;
  void *blank;        /* all ones; stands for every page that a bundle has not written */
  atomic_size_t used; /* bytes that bundles hold, in pages and beside them */
} PagePool;

/* The bytes that a thread may still be charged. `extend` makes that at least 0, and may wait. */
typedef struct Grant {
  ptrdiff_t left;
  void (*extend)(struct Grant *grant);
} Grant;

void page_pool_init(PagePool *pool);

/* For the calling thread; null lifts the limit. */
void page_pool_draw_on(Grant *grant);

/* For memory beside the pages, which a negative number gives back. */
void page_pool_charge(PagePool *pool, ptrdiff_t bytes);

/* A page of all ones. */
void *page_pool_take(PagePool *pool);
void page_pool_give(PagePool *pool, void *page);

#endif
