#include "engine/shard/budget.h"

void budget_init(Budget *budget, size_t limit, uint32_t threads) {
  *budget = (Budget){.limit = limit, .threads = threads};
  pthread_mutex_init(&budget->lock, NULL);
  pthread_cond_init(&budget->room_made, NULL);
}

/* Many threads share half of the memory to build in, and take turns. */
static bool fits(const Budget *budget, size_t bytes) {
  const size_t largest = MAX(budget->largest, bytes);
  const size_t headroom =
      MAX(largest, MIN((budget->threads + (budget->threads > 1)) * largest, budget->limit / 2));
  return budget->kept + bytes + headroom <= budget->limit;
}

bool budget_has_room(Budget *budget, size_t bytes) {
  pthread_mutex_lock(&budget->lock);
  const bool has_room = fits(budget, bytes ? bytes : budget->largest);
  pthread_mutex_unlock(&budget->lock);
  return has_room;
}

/* What one thread has reserved. */
typedef struct {
  Grant grant;
  Budget *budget;
  size_t reserved;
} Claim;

static bool leaves_spare_room(const Budget *budget, size_t added, size_t claimed) {
  return budget->kept + budget->reserved + added + MAX(budget->largest, claimed) <= budget->limit;
}

static void add_to_claim(Claim *claim, size_t bytes) {
  claim->budget->reserved += bytes;
  claim->reserved += bytes;
  claim->grant.left += (ptrdiff_t)bytes;
}

static void admit(Claim *claim, size_t bytes) {
  Budget *budget = claim->budget;
  pthread_mutex_lock(&budget->lock);
  while (budget->reserved && !leaves_spare_room(budget, bytes, bytes))
    pthread_cond_wait(&budget->room_made, &budget->lock);
  add_to_claim(claim, bytes);
  pthread_mutex_unlock(&budget->lock);
}

static void extend(Grant *grant) {
  enum { GROWTH_PARTS = 16 };
  Claim *claim = (Claim *)grant;
  Budget *budget = claim->budget;
  const size_t bytes = (size_t)-grant->left + claim->reserved / GROWTH_PARTS;
  pthread_mutex_lock(&budget->lock);
  while (budget->overdrawn != grant && !leaves_spare_room(budget, bytes, claim->reserved + bytes))
    if (budget->overdrawn)
      pthread_cond_wait(&budget->room_made, &budget->lock);
    else
      budget->overdrawn = grant;
  add_to_claim(claim, bytes);
  pthread_mutex_unlock(&budget->lock);
}

/* With the lock held. */
static void drop(Budget *budget, BundleSlot *slot) {
  bundle_destroy(slot->bundle);
  budget->kept -= slot->charged;
  slot->bundle = NULL;
  slot->charged = 0;
}

static void settle(const Claim *claim, BundleSlot *slot) {
  Budget *budget = claim->budget;
  const size_t bytes = slot->bundle ? bundle_bytes(slot->bundle) : 0;
  if (!claim->reserved && bytes == slot->charged) return;
  pthread_mutex_lock(&budget->lock);
  budget->largest = MAX(budget->largest, bytes);
  budget->kept -= slot->charged;
  budget->reserved -= claim->reserved;
  const bool was_overdrawn = budget->overdrawn == &claim->grant;
  if (was_overdrawn) budget->overdrawn = NULL;
  const bool is_kept =
      fits(budget, bytes) && (!was_overdrawn || leaves_spare_room(budget, bytes, 0));
  slot->charged = is_kept ? bytes : 0;
  budget->kept += slot->charged;
  assert(budget->kept <= budget->limit);
  if (!slot->charged) drop(budget, slot);
  pthread_cond_broadcast(&budget->room_made);
  pthread_mutex_unlock(&budget->lock);
}

/* A failure must give its room back too, or other threads would wait for ever. */
void budget_work_on(Budget *budget, BundleSlot *slot, size_t bytes, Action work, void *context) {
  Claim claim = {.grant.extend = extend, .budget = budget};
  if (!slot->bundle) admit(&claim, bytes + 1);
  Failure failure;
  page_pool_draw_on(&claim.grant);
  const bool done = attempt(current_heap(), work, context, &failure);
  page_pool_draw_on(NULL);
  settle(&claim, slot);
  if (!done) fail_again(&failure);
}

void budget_drop(Budget *budget, BundleSlot *slot) {
  if (!slot->bundle) return;
  pthread_mutex_lock(&budget->lock);
  drop(budget, slot);
  pthread_mutex_unlock(&budget->lock);
}
