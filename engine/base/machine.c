#include "engine/base/machine.h"

#include "engine/base/vector.h"

#include <limits.h>
#include <omp.h>
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

double machine_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

uint32_t machine_cpus_online(void) {
  long cpus = sysconf(_SC_NPROCESSORS_ONLN);
  return cpus > 0 ? (uint32_t)cpus : 1;
}

uint32_t machine_cpus_allowed(void) { return (uint32_t)omp_get_num_procs(); }

uint32_t machine_default_threads(uint32_t local_ranks) {
  if (getenv("OMP_NUM_THREADS")) return (uint32_t)omp_get_max_threads();
  uint32_t share = machine_cpus_online() / local_ranks, allowed = machine_cpus_allowed();
  return MAX(1, MIN(share, allowed));
}

static uint64_t limit_in_file(const char *mount, const char *group, const char *name) {
  char path[2 * PATH_MAX], text[32];
  snprintf(path, sizeof path, "%s%s/%s", mount, group, name);
  FILE *file = fopen(path, "r");
  if (!file) return UINT64_MAX;
  uint64_t limit = fgets(text, sizeof text, file) ? strtoull(text, NULL, 10) : 0;
  fclose(file);
  return limit ? limit : UINT64_MAX;
}

/* A scheduler may set the limit on any ancestor of the process's own group. */
static uint64_t limit_of_group(const char *mount, char *group, const char *name) {
  uint64_t least = UINT64_MAX;
  for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
    *end = '\0';
    uint64_t limit = limit_in_file(mount, group, name);
    least = MIN(least, limit);
  }
  return least;
}

static uint64_t cgroup_memory(void) {
  static const char version_2[] = "0::", version_1[] = ":memory:";
  uint64_t least = UINT64_MAX;
  FILE *groups = fopen("/proc/self/cgroup", "r");
  if (!groups) return least;
  for (char line[PATH_MAX]; fgets(line, sizeof line, groups);) {
    char *controller = strstr(line, version_1);
    uint64_t limit = UINT64_MAX;
    if (strncmp(line, version_2, strlen(version_2)) == 0)
      limit = limit_of_group("/sys/fs/cgroup", line + strlen(version_2), "memory.max");
    else if (controller)
      limit = limit_of_group("/sys/fs/cgroup/memory", controller + strlen(version_1),
                             "memory.limit_in_bytes");
    least = MIN(least, limit);
  }
  fclose(groups);
  return least;
}

uint64_t machine_memory(void) {
  uint64_t physical = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
  uint64_t group = cgroup_memory(), least = MIN(physical, group);
  struct rlimit address_space;
  if (getrlimit(RLIMIT_AS, &address_space) == 0) least = MIN(least, address_space.rlim_cur);
  return least;
}

uint64_t machine_peak_memory(void) {
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) == 0 ? (uint64_t)usage.ru_maxrss * 1024 : 0;
}
