#include "engine/base/store.h"

#include <string.h>

enum { MOST_KEPT_BYTES = 1 << 27 };

void store_init(Store *store) {
  *store = (Store){0};
  pthread_mutex_init(&store->lock, NULL);
}

void store_destroy(Store *store) {
  for (const Mapping *kept = store->kept; kept < store->kept + MOST_KEPT_MAPPINGS; kept++)
    if (kept->at) mapping_destroy(*kept);
  if (store->aside.at) mapping_destroy(store->aside);
  pthread_mutex_destroy(&store->lock);
}

void store_set_aside(Store *store, size_t bytes) {
  bytes = mapping_size_for(bytes - bytes % HUGE_PAGE);
  pthread_mutex_lock(&store->lock);
  if (bytes > store->aside.bytes && !store->is_touching) {
    const Mapping grown =
        store->aside.at ? mapping_grow(store->aside, bytes) : mapping_create(bytes);
    if (grown.at) store->aside = grown;
  }
  pthread_mutex_unlock(&store->lock);
}

/* A touch takes long, so it holds no lock. */
bool store_touch_ahead(Store *store) {
  pthread_mutex_lock(&store->lock);
  const bool may_touch = store->touched < store->aside.bytes && !store->is_touching;
  char *page = may_touch ? (char *)store->aside.at + store->touched : NULL;
  store->is_touching |= may_touch;
  pthread_mutex_unlock(&store->lock);
  if (!may_touch) return false;
  touch_pages(page, HUGE_PAGE);
  pthread_mutex_lock(&store->lock);
  store->touched += HUGE_PAGE;
  store->is_touching = false;
  pthread_mutex_unlock(&store->lock);
  return true;
}

void store_keep(Store *store, bool keeps) {
  pthread_mutex_lock(&store->lock);
  store->keeps = keeps;
  pthread_mutex_unlock(&store->lock);
}

static size_t lesser(size_t a, size_t b) { return a < b ? a : b; }

/* The shortest that is long enough, or else the longest. */
static Mapping *best_kept(Store *store, size_t bytes) {
  Mapping *best = store->kept;
  for (Mapping *kept = best + 1; kept < store->kept + MOST_KEPT_MAPPINGS; kept++)
    if (best->bytes < bytes ? kept->bytes > best->bytes
                            : kept->bytes >= bytes && kept->bytes < best->bytes)
      best = kept;
  return best;
}

/* A kept mapping that would have to grow is passed over, if touched memory is there for all. */
Mapping store_take(Store *store, size_t bytes) {
  pthread_mutex_lock(&store->lock);
  Mapping *kept = best_kept(store, bytes), cut = {0};
  size_t used = 0;
  if (kept->at && (kept->bytes >= bytes || store->touched < bytes)) {
    const size_t before = kept->bytes;
    cut = mapping_cut(kept, bytes);
    store->kept_bytes -= used = before - kept->bytes;
  } else if (store->aside.at && (store->touched >= bytes || !store->is_touching)) {
    cut = mapping_cut(&store->aside, bytes);
    store->touched -= lesser(cut.bytes, store->touched);
  }
  pthread_mutex_unlock(&store->lock);
  if (used) memset(cut.at, 0, used);
  return cut.at ? cut : mapping_create(bytes);
}

void store_give(Store *store, Mapping mapping) {
  pthread_mutex_lock(&store->lock);
  Mapping *place = store->kept;
  while (place < store->kept + MOST_KEPT_MAPPINGS && place->at) place++;
  const bool is_kept = store->keeps && place < store->kept + MOST_KEPT_MAPPINGS &&
                       store->kept_bytes + mapping.bytes <= MOST_KEPT_BYTES;
  if (is_kept) {
    *place = mapping;
    store->kept_bytes += mapping.bytes;
  }
  pthread_mutex_unlock(&store->lock);
  if (!is_kept) mapping_destroy(mapping);
}
