/* The memory of trees: its limit, under threads that race for it, and what is given back. */
#include "engine/base/parallel.h"
#include "engine/shard/budget.h"

#include <sched.h>

#include "tests/support/testing.h"

enum { THREADS = 16, BUILDS = 400, EXPECTED_PAGES = 20, LIMIT_PAGES = 6 * EXPECTED_PAGES };

typedef struct {
  PagePool pool;
  Budget budget;
  size_t pages; /* that each build really takes */
  atomic_size_t peak, builds;
} Site;

static void build(void *context) {
  Site *site = context;
  Holding holding = {0};
  for (size_t i = 0; i < site->pages; i++) {
    page_pool_take(&site->pool, &holding);
    raise_to(&site->peak, site->pool.used);
    sched_yield();
  }
  page_pool_give(&site->pool, &holding);
  RELEASE(holding.pages);
  site->builds++;
}

static void build_within_budget(void *context, size_t index, uint32_t thread) {
  (void)index, (void)thread;
  Site *site = context;
  budget_work_on(&site->budget, &(BundleSlot){0}, (size_t)EXPECTED_PAGES * PAGE_BYTES, build, site);
}

/* Returns the most pages that were in use at once. */
static size_t peak_of(size_t pages, size_t limit) {
  Site site = {.pages = pages};
  page_pool_init(&site.pool);
  budget_init(&site.budget, limit * PAGE_BYTES, THREADS);
  parallel_for(THREADS, BUILDS, build_within_budget, &site);
  assert_int_equal(site.builds, BUILDS);
  assert_int_equal(site.budget.reserved, 0);
  return site.peak / PAGE_BYTES;
}

static void bundles_that_outgrow_their_estimates_stay_within_the_limit(void) {
  for (size_t pages = EXPECTED_PAGES; pages < (size_t)2 * EXPECTED_PAGES; pages += 6)
    assert_in_range(peak_of(pages, LIMIT_PAGES), pages, LIMIT_PAGES);
}

static Holding holding_of(PagePool *pool, size_t pages) {
  Holding holding = {0};
  while (holding.in_use < pages) memset(page_pool_take(pool, &holding), 0, PAGE_BYTES);
  return holding;
}

static void with_no_room_threads_take_turns(void) {
  enum { PAGES = 4 * EXPECTED_PAGES };
  PagePool alone;
  page_pool_init(&alone);
  const size_t held = holding_of(&alone, PAGES).pages.count;
  assert_in_range(held, PAGES, PAGES + PAGES / 32);
  assert_int_equal(peak_of(PAGES, 1), held);
}

static void the_next_bundle_gets_the_same_pages_in_order(void) {
  enum { PAGES = 3000 };
  PagePool pool;
  page_pool_init(&pool);
  Holding first = holding_of(&pool, PAGES);
  assert_in_range(first.pages.count, PAGES, PAGES + PAGES / 32);
  assert_int_equal(pool.used, first.pages.count * PAGE_BYTES);
  page_pool_give(&pool, &first);
  assert_int_equal(pool.used, 0);
  const Holding second = holding_of(&pool, PAGES);
  assert_memory_equal(first.pages.at, second.pages.at, PAGES * sizeof(void *));
}

static void only_an_idle_pool_above_its_limit_shrinks(void) {
  enum { PAGES = 500, BYTES = PAGES * PAGE_BYTES };
  PagePool pool;
  page_pool_init(&pool);
  Holding holding = holding_of(&pool, PAGES);
  page_pool_shrink(&pool, 0);
  page_pool_give(&pool, &holding);
  page_pool_shrink(&pool, (size_t)4 * BYTES);
  assert_true(pool.held >= BYTES);
  page_pool_shrink(&pool, BYTES / 2);
  assert_true(pool.held < BYTES / 2);
  assert_memory_equal(page_pool_take(&pool, &holding), pool.blank, PAGE_BYTES);
}

/* As a wave that passes through many levels, or a repair that has entered them all at once. */
static void a_level_queue_keeps_little_once_it_is_empty(void) {
  enum { LEVELS = 200, WIDTH = 2000 };
  for (Level ahead = 2; ahead <= LEVELS; ahead *= 10) {
    LevelQueue queue = {0};
    EXTEND(queue.state, (size_t)LEVELS * WIDTH, 0);
    for (Level level = 0, filled = 0; level < LEVELS; level++) {
      for (; filled < MIN(level + ahead, LEVELS); filled++)
        for (Node i = 0; i < WIDTH; i++) level_queue_push(&queue, filled * WIDTH + i, filled);
      assert_int_equal(level_queue_take(&queue), level);
      assert_int_equal(queue.taken.count, WIDTH);
    }
    size_t room = 0;
    for (size_t i = 0; i < queue.buckets.count; i++) room += queue.buckets.at[i].room;
    for (size_t i = 0; i < queue.spares.count; i++) room += queue.spares.at[i].room;
    assert_true(room < (size_t)2 * WIDTH * MIN(ahead + 1, 20));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(bundles_that_outgrow_their_estimates_stay_within_the_limit),
      TEST(with_no_room_threads_take_turns), TEST(the_next_bundle_gets_the_same_pages_in_order),
      TEST(only_an_idle_pool_above_its_limit_shrinks),
      TEST(a_level_queue_keeps_little_once_it_is_empty)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
