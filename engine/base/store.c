#include "engine/base/store.h"

void store_init(Store *store) {
  *store = (Store){0};
  pthread_mutex_init(&store->lock, NULL);
}

void store_destroy(Store *store) {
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

Mapping store_take(Store *store, size_t bytes) {
  Mapping cut = {0};
  pthread_mutex_lock(&store->lock);
  if (store->aside.at && (store->touched >= bytes || !store->is_touching)) {
    cut = mapping_cut(&store->aside, bytes);
    store->touched -= cut.bytes < store->touched ? cut.bytes : store->touched;
  }
  pthread_mutex_unlock(&store->lock);
  return cut.at ? cut : mapping_create(bytes);
}
