/* The memory limit, under threads that race for it. */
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

static void with_no_room_threads_take_turns(void) {
  assert_int_equal(peak_of((size_t)4 * EXPECTED_PAGES, 1), 4 * EXPECTED_PAGES);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(bundles_that_outgrow_their_estimates_stay_within_the_limit),
      TEST(with_no_room_threads_take_turns)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
