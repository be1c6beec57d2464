#include "engine/base/machine.h"

#include "engine/base/vector.h"

#include <omp.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

double machine_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void machine_nap(double seconds) {
  const struct timespec nap = {.tv_nsec = (long)(1e9 * seconds)};
  nanosleep(&nap, NULL);
}

uint32_t machine_cpus_online(void) {
  long cpus = sysconf(_SC_NPROCESSORS_ONLN);
  return cpus > 0 ? (uint32_t)cpus : 1;
}

uint32_t machine_cpus_allowed(void) { return (uint32_t)omp_get_num_procs(); }

Share machine_whole(void) {
  const Allowance allowance = allowance_read("");
  return allowance_whole(&allowance);
}

uint32_t machine_threads_for(Share share) {
  const char *wanted = getenv("OMP_NUM_THREADS");
  return wanted && strtol(wanted, NULL, 10) > 0 ? (uint32_t)omp_get_max_threads() : share.cpus;
}

uint32_t machine_default_threads(uint32_t local_ranks) {
  return machine_threads_for((Share){.cpus = MAX(1, machine_whole().cpus / local_ranks)});
}

uint64_t machine_memory(void) { return machine_whole().bytes; }

uint64_t machine_peak_memory(void) {
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) == 0 ? (uint64_t)usage.ru_maxrss * 1024 : 0;
}
