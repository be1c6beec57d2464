#include "engine/trees/page_pool.h"

enum { FIRST_SLAB_BYTES = 16 * PAGE_BYTES, LAST_SLAB_BYTES = 32 << 20 };

static _Thread_local Grant *thread_grant;

void page_pool_draw_on(Grant *grant) { thread_grant = grant; }

void page_pool_charge(PagePool *pool, ptrdiff_t bytes) {
  if (thread_grant && (thread_grant->left -= bytes) < 0) thread_grant->extend(thread_grant);
  pool->used += (size_t)bytes;
}

/* A slab leaves room for its header, lest it begin another huge page. */
static void add_slab(void *context) {
  PagePool *pool = context;
  const size_t bytes = pool->slab_bytes - PAGE_BYTES;
  char *slab = allocate(bytes, 1);
  PUSH(pool->slabs, slab);
  pool->held += bytes;
  pool->unused = slab + PAGE_BYTES - (uintptr_t)slab % PAGE_BYTES;
  pool->slab_end = pool->unused + bytes - PAGE_BYTES;
  pool->slab_bytes = MIN(2 * pool->slab_bytes, LAST_SLAB_BYTES);
}

void page_pool_init(PagePool *pool) {
  *pool = (PagePool){.slab_bytes = FIRST_SLAB_BYTES};
  pthread_mutex_init(&pool->lock, NULL);
  pool->blank = page_pool_take(pool);
  pool->used = 0;
}

void page_pool_shrink(PagePool *pool, size_t most) {
  if (pool->used || pool->held <= most) return;
  while (pool->slabs.count) release(pool->slabs.at[--pool->slabs.count]);
  RELEASE(pool->slabs);
  pthread_mutex_destroy(&pool->lock);
  page_pool_init(pool);
}

/* Null when out of memory. The lock must be held. */
static void *fresh_page(PagePool *pool, Failure *failure) {
  if (pool->unused == pool->slab_end && !attempt(current_heap(), add_slab, pool, failure))
    return NULL;
  pool->unused += PAGE_BYTES;
  return pool->unused - PAGE_BYTES;
}

void *page_pool_take(PagePool *pool) {
  Failure failure;
  page_pool_charge(pool, PAGE_BYTES);
  pthread_mutex_lock(&pool->lock);
  void *page = pool->free_pages;
  if (page)
    pool->free_pages = *(void **)page;
  else
    page = fresh_page(pool, &failure);
  pthread_mutex_unlock(&pool->lock);
  if (page) return memset(page, 0xff, PAGE_BYTES);
  page_pool_charge(pool, -PAGE_BYTES);
  fail_again(&failure);
}

void page_pool_give(PagePool *pool, void *page) {
  pthread_mutex_lock(&pool->lock);
  *(void **)page = pool->free_pages;
  pool->free_pages = page;
  pthread_mutex_unlock(&pool->lock);
  page_pool_charge(pool, -PAGE_BYTES);
}
