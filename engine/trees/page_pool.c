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
  RESERVE(pool->free, (pool->held + bytes) / PAGE_BYTES);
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
  add_slab(pool);
  pool->blank = memset(pool->unused, 0xff, PAGE_BYTES);
  pool->unused += PAGE_BYTES;
}

void page_pool_shrink(PagePool *pool, size_t most) {
  if (pool->used || pool->held <= most) return;
  while (pool->slabs.count) release(pool->slabs.at[--pool->slabs.count]);
  RELEASE(pool->slabs);
  RELEASE(pool->free);
  pthread_mutex_destroy(&pool->lock);
  page_pool_init(pool);
}

/* Null when out of memory. The lock must be held. */
static void *next_page(PagePool *pool, Failure *failure) {
  if (pool->free.count) return pool->free.at[--pool->free.count];
  if (pool->unused == pool->slab_end && !attempt(current_heap(), add_slab, pool, failure))
    return NULL;
  pool->unused += PAGE_BYTES;
  return pool->unused - PAGE_BYTES;
}

static void take_run(PagePool *pool, Pages *pages) {
  enum { SPARE_PARTS = 32, LONGEST_RUN = 64 };
  size_t lacking = MIN(1 + pages->count / SPARE_PARTS, LONGEST_RUN);
  RESERVE(*pages, pages->count + lacking);
  page_pool_charge(pool, (ptrdiff_t)lacking * PAGE_BYTES);
  Failure failure;
  pthread_mutex_lock(&pool->lock);
  for (void *page; lacking && (page = next_page(pool, &failure)); lacking--)
    pages->at[pages->count++] = page;
  pthread_mutex_unlock(&pool->lock);
  if (!lacking) return;
  page_pool_charge(pool, -(ptrdiff_t)lacking * PAGE_BYTES);
  fail_again(&failure);
}

void *page_pool_take(PagePool *pool, Holding *holding) {
  if (holding->in_use == holding->pages.count) take_run(pool, &holding->pages);
  return memset(holding->pages.at[holding->in_use++], 0xff, PAGE_BYTES);
}

void page_pool_give(PagePool *pool, Holding *holding) {
  Pages *pages = &holding->pages;
  if (!pages->count) return;
  pthread_mutex_lock(&pool->lock);
  for (size_t i = pages->count; i-- > 0;) pool->free.at[pool->free.count++] = pages->at[i];
  pthread_mutex_unlock(&pool->lock);
  page_pool_charge(pool, -(ptrdiff_t)pages->count * PAGE_BYTES);
  pages->count = holding->in_use = 0;
}
