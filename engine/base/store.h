/* Mappings that a heap has in hand. The first use of memory is dear, so a thread that waits may
 * touch some ahead of time, and what is freed may be kept. Safe to call from any thread. */
#ifndef DYNDIST_STORE_H
#define DYNDIST_STORE_H

#include "engine/base/mapping.h"

#include <pthread.h>
#include <stdbool.h>

enum { MOST_KEPT_MAPPINGS = 16 };

typedef struct {
  pthread_mutex_t lock;
  Mapping aside;
  size_t touched;   /* bytes at its start */
  bool is_touching; /* the page after those, which must neither move nor be given out */
  bool keeps;
  Mapping kept[MOST_KEPT_MAPPINGS]; /* not zeroed */
  size_t kept_bytes;
} Store;

void store_init(Store *store);
void store_destroy(Store *store);

/* Has at least this much set aside for the next mappings, if the system allows. */
void store_set_aside(Store *store, size_t bytes);

/* Touches a little more of that, and returns whether it could. */
bool store_touch_ahead(Store *store);

/* For a phase whose large arrays are used in full: mappings that are given back meanwhile serve
 * later ones, up to a limit. */
void store_keep(Store *store, bool keeps);

/* As mapping_create() and mapping_destroy(). It may give more than was asked for. */
Mapping store_take(Store *store, size_t bytes);
void store_give(Store *store, Mapping mapping);

#endif
