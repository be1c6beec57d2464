/* Memory that a heap has set aside for its next large blocks. The first use of memory is dear, so a
 * thread that waits may touch it ahead of time. Safe to call from any thread. */
#ifndef DYNDIST_STORE_H
#define DYNDIST_STORE_H

#include "engine/base/mapping.h"

#include <pthread.h>
#include <stdbool.h>

typedef struct {
  pthread_mutex_t lock;
  Mapping aside;
  size_t touched;   /* bytes at its start */
  bool is_touching; /* the page after those, which must neither move nor be given out */
} Store;

void store_init(Store *store);
void store_destroy(Store *store);

/* Has at least this much set aside for the next mappings, if the system allows. */
void store_set_aside(Store *store, size_t bytes);

/* Touches a little more of that, and returns whether it could. */
bool store_touch_ahead(Store *store);

/* As mapping_create(), but it may give more than was asked for. */
Mapping store_take(Store *store, size_t bytes);

#endif
