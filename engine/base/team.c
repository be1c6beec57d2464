#include "engine/base/team.h"

#include "engine/base/vector.h"

#include <ctype.h>
#include <omp.h>
#include <pthread.h>

/* OpenMP keeps the threads of each caller's last team, and this mirrors their number. It decides
 * only how many are tried, and never a result. */
static _Thread_local uint32_t kept_helpers;

/* As OpenMP reads it: KiB, unless B, K, M or G follows. 0 for the system's default. */
static size_t stack_bytes(void) {
  static const char units[] = "BKMG";
  const char *text = getenv("OMP_STACKSIZE");
  if (!text) text = getenv("GOMP_STACKSIZE");
  if (!text) return 0;
  char *rest;
  const size_t count = strtoul(text, &rest, 10);
  rest += strspn(rest, " \t");
  const char *unit = strchr(units, *rest ? toupper((unsigned char)*rest) : 'K');
  const int shift = unit ? 10 * (int)(unit - units) : 0;
  return unit && count <= SIZE_MAX >> shift ? count << shift : 0;
}

static void *pass_gate(void *gate) {
  pthread_mutex_lock(gate);
  pthread_mutex_unlock(gate);
  return NULL;
}

/* Has `count` threads alive at once. Returns 0, or why it could not. */
static int try_threads(uint32_t count) {
  pthread_t *threads = NEW(pthread_t, count);
  pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  const size_t stack = stack_bytes();
  if (stack) pthread_attr_setstacksize(&attributes, stack);
  pthread_mutex_lock(&gate);
  uint32_t started = 0;
  int error = 0;
  while (started < count && !error) {
    error = pthread_create(&threads[started], &attributes, pass_gate, &gate);
    started += !error;
  }
  pthread_mutex_unlock(&gate);
  while (started) pthread_join(threads[--started], NULL);
  pthread_attr_destroy(&attributes);
  release(threads);
  return error;
}

/* A forked child does not get the threads that OpenMP has kept, and would wait for them. */
static void end_kept_threads(void) {
  if (kept_helpers && omp_pause_resource_all(omp_pause_soft) == 0) kept_helpers = 0;
}

static void watch_for_forks(void) { pthread_atfork(end_kept_threads, NULL, NULL); }

void team_require(uint32_t threads) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, watch_for_forks);
  const uint32_t size = MIN(threads, (uint32_t)omp_get_thread_limit());
  if (size <= 1 || omp_get_active_level() >= omp_get_max_active_levels()) return;
  const int error = size - 1 > kept_helpers ? try_threads(size - 1 - kept_helpers) : 0;
  if (error)
    fail(STATUS_RESOURCES,
         "cannot start %u threads: %s; ask for fewer, or raise the limit on processes (ulimit -u) "
         "or on address space (ulimit -v)",
         size, strerror(error));
  kept_helpers = size - 1;
}
