#include "engine/shard/budget.h"

void budget_init(Budget *budget, size_t limit, uint32_t threads) {
  *budget = (Budget){.limit = limit, .threads = threads};
  pthread_mutex_init(&budget->lock, NULL);
  pthread_cond_init(&budget->room_made, NULL);
}

/* Many threads share half of the memory to build in, and take turns. */
static bool fits(const Budget *budget, size_t bytes) {
  const size_t largest = MAX(budget->largest, bytes);
  const size_t headroom = MAX(largest, MIN(budget->threads * largest, budget->limit / 2));
  return budget->kept + bytes + headroom <= budget->limit;
}

bool budget_has_room(Budget *budget, size_t bytes) {
  pthread_mutex_lock(&budget->lock);
  const bool has_room = fits(budget, bytes ? bytes : budget->largest);
  pthread_mutex_unlock(&budget->lock);
  return has_room;
}

static void reserve(Budget *budget, size_t bytes) {
  pthread_mutex_lock(&budget->lock);
  while (budget->reserved && budget->kept + budget->reserved + bytes > budget->limit)
    pthread_cond_wait(&budget->room_made, &budget->lock);
  budget->reserved += bytes;
  pthread_mutex_unlock(&budget->lock);
}

/* With the lock held. */
static void drop(Budget *budget, BundleSlot *slot) {
  bundle_destroy(slot->bundle);
  budget->kept -= slot->charged;
  slot->bundle = NULL;
  slot->charged = 0;
}

static void settle(Budget *budget, BundleSlot *slot, size_t reserved) {
  const size_t bytes = slot->bundle ? bundle_bytes(slot->bundle) : 0;
  if (!reserved && bytes == slot->charged) return;
  pthread_mutex_lock(&budget->lock);
  budget->largest = MAX(budget->largest, bytes);
  budget->kept -= slot->charged;
  slot->charged = fits(budget, bytes) ? bytes : 0;
  budget->kept += slot->charged;
  if (!slot->charged) drop(budget, slot);
  budget->reserved -= reserved;
  pthread_cond_broadcast(&budget->room_made);
  pthread_mutex_unlock(&budget->lock);
}

/* A failure must give its room back too, or other threads would wait for ever. */
void budget_work_on(Budget *budget, BundleSlot *slot, size_t bytes, Action work, void *context) {
  const size_t reserved = slot->bundle ? 0 : bytes + 1;
  if (reserved) reserve(budget, reserved);
  Failure failure;
  const bool done = attempt(current_heap(), work, context, &failure);
  settle(budget, slot, reserved);
  if (!done) fail_again(&failure);
}

void budget_drop(Budget *budget, BundleSlot *slot) {
  if (!slot->bundle) return;
  pthread_mutex_lock(&budget->lock);
  drop(budget, slot);
  pthread_mutex_unlock(&budget->lock);
}
