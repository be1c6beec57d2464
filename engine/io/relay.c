/* A layer that reads the ones below it on a thread of its own, so that decompressing overlaps
 * parsing. It is no OpenMP thread, since it outlasts the reader's parallel loops. */
#include "engine/io/layer.h"

#include <pthread.h>

enum { RELAY_BYTES = 1 << 18, RELAY_BUFFERS = 8 };

typedef struct {
  Layer layer;
  Failure below; /* of the layers below; it shows only after the bytes that came before it */
  pthread_t thread;
  bool has_thread;

  pthread_mutex_t lock; /* for the next four */
  pthread_cond_t changed;
  uint64_t filled, emptied; /* buffers */
  bool has_ended, must_stop;

  ssize_t end;  /* what the last read below gave */
  size_t taken; /* of the next buffer to empty */
  size_t counts[RELAY_BUFFERS];
  char buffers[RELAY_BUFFERS][RELAY_BYTES];
} Relay;

/* Returns whether more may come. */
static bool fill(Relay *relay, size_t buffer) {
  size_t *count = &relay->counts[buffer];
  for (*count = 0; *count < RELAY_BYTES; *count += (size_t)relay->end) {
    relay->end =
        layer_read(relay->layer.below, relay->buffers[buffer] + *count, RELAY_BYTES - *count);
    if (relay->end <= 0) return false;
  }
  return true;
}

static void *fill_buffers(void *context) {
  Relay *relay = context;
  pthread_mutex_lock(&relay->lock);
  while (!relay->must_stop && !relay->has_ended) {
    if (relay->filled - relay->emptied == RELAY_BUFFERS) {
      pthread_cond_wait(&relay->changed, &relay->lock);
      continue;
    }
    const size_t buffer = relay->filled % RELAY_BUFFERS;
    pthread_mutex_unlock(&relay->lock);
    const bool goes_on = fill(relay, buffer);
    pthread_mutex_lock(&relay->lock);
    relay->filled += relay->counts[buffer] > 0;
    relay->has_ended = !goes_on;
    pthread_cond_signal(&relay->changed);
  }
  pthread_mutex_unlock(&relay->lock);
  return NULL;
}

/* Returns whether a buffer is filled. Memory is touched meanwhile, as long as any is set aside. */
static bool await_buffer(Relay *relay) {
  pthread_mutex_lock(&relay->lock);
  for (bool touches = true; relay->filled == relay->emptied && !relay->has_ended;) {
    if (touches) {
      pthread_mutex_unlock(&relay->lock);
      touches = store_touch_ahead(heap_store(current_heap()));
      pthread_mutex_lock(&relay->lock);
    } else {
      pthread_cond_wait(&relay->changed, &relay->lock);
    }
  }
  const bool is_filled = relay->filled > relay->emptied;
  pthread_mutex_unlock(&relay->lock);
  return is_filled;
}

static ssize_t read_relayed(Layer *layer, char *bytes, size_t size) {
  Relay *relay = (Relay *)layer;
  if (!await_buffer(relay)) {
    *layer->failure = relay->below;
    return relay->end;
  }

  const size_t buffer = relay->emptied % RELAY_BUFFERS;
  size = MIN(size, relay->counts[buffer] - relay->taken);
  memcpy(bytes, relay->buffers[buffer] + relay->taken, size);
  relay->taken += size;
  if (relay->taken < relay->counts[buffer]) return (ssize_t)size;
  relay->taken = 0;
  pthread_mutex_lock(&relay->lock);
  relay->emptied++;
  pthread_cond_signal(&relay->changed);
  pthread_mutex_unlock(&relay->lock);
  return (ssize_t)size;
}

static void stop(void *context) {
  Relay *relay = context;
  pthread_mutex_lock(&relay->lock);
  relay->must_stop = true;
  pthread_cond_signal(&relay->changed);
  pthread_mutex_unlock(&relay->lock);
  if (relay->has_thread) pthread_join(relay->thread, NULL);
  pthread_cond_destroy(&relay->changed);
  pthread_mutex_destroy(&relay->lock);
}

static void report_to(Layer *layer, Failure *failure) {
  for (; layer; layer = layer->below) layer->failure = failure;
}

Layer *layer_relay(Layer *below) {
  if (below->failure->status) return NULL;
  Relay *relay = allocate_resource(sizeof *relay, stop);
  relay->layer = (Layer){.read = read_relayed, .below = below, .failure = below->failure};
  report_to(below, &relay->below);
  pthread_mutex_init(&relay->lock, NULL);
  pthread_cond_init(&relay->changed, NULL);
  relay->has_thread = pthread_create(&relay->thread, NULL, fill_buffers, relay) == 0;
  if (relay->has_thread) return &relay->layer;
  report_to(below, relay->layer.failure);
  release(relay);
  return NULL;
}
