/* Keeps a rank's lazy bundles within its memory, on any number of threads. Kept bundles leave room
 * for threads to build others. A thread waits for room before it builds, and again if its bundle
 * outgrows what was expected. Room for one more bundle stays spare, and one thread at a time may
 * draw on it, so some thread always goes on. One bundle may always be built. */
#ifndef DYNDIST_BUDGET_H
#define DYNDIST_BUDGET_H

#include "engine/trees/bundle.h"

typedef struct {
  size_t limit;
  uint32_t threads;
  pthread_mutex_t lock;
  pthread_cond_t room_made;
  size_t kept, reserved;
  size_t largest;         /* of any bundle so far, built or expected */
  const Grant *overdrawn; /* of the thread that draws on the spare room, or null */
} Budget;

typedef struct {
  Bundle *bundle; /* null unless it is kept, or being built */
  size_t charged;
  uint64_t last_used; /* by the count of probes that the shard had served */
  /* What a cover's bundle has cost, in rows: its last build, and these changes going forward. */
  double build_rows, repair_rows, changes;
} BundleSlot;

/* For the work on a slot; the budget learns of it when that ends. */
static inline void slot_discard(BundleSlot *slot) {
  bundle_destroy(slot->bundle);
  slot->bundle = NULL;
}

void budget_init(Budget *budget, size_t limit, uint32_t threads);

/* Before the work on several bundles, so that those built first leave room for one of this size. */
static inline void budget_expect(Budget *budget, size_t bytes) {
  budget->largest = MAX(budget->largest, bytes);
}

/* Whether a new bundle of this size would be kept; 0 stands for the largest so far. */
bool budget_has_room(Budget *budget, size_t bytes);

/* Runs `work`, which uses the slot's bundle or builds one of about `bytes`; then keeps the bundle
 * if it fits, and else drops it. */
void budget_work_on(Budget *budget, BundleSlot *slot, size_t bytes, Action work, void *context);

void budget_drop(Budget *budget, BundleSlot *slot);

#endif
