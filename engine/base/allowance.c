#include "engine/base/allowance.h"

#include "engine/base/vector.h"

#include <omp.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool has_cpu(const Allowance *allowance, uint32_t cpu) {
  return allowance->cpus[cpu / 64] >> cpu % 64 & 1;
}

static void add_cpu(Allowance *allowance, int cpu) {
  if (cpu >= 0 && cpu < ALLOWANCE_CPUS) allowance->cpus[cpu / 64] |= UINT64_C(1) << cpu % 64;
}

/* Under OMP_PROC_BIND or OMP_PLACES this thread is already bound to one place, and its own mask
 * says too little. */
static void read_cpus(Allowance *allowance) {
  const int places = omp_get_proc_bind() == omp_proc_bind_false ? 0 : omp_get_num_places();
  for (int place = 0; place < places; place++) {
    int cpus[ALLOWANCE_CPUS];
    const int count = omp_get_place_num_procs(place);
    if (count > ALLOWANCE_CPUS) continue;
    omp_get_place_proc_ids(place, cpus);
    for (int i = 0; i < count; i++) add_cpu(allowance, cpus[i]);
  }
  if (!places && syscall(SYS_sched_getaffinity, 0, sizeof allowance->cpus, allowance->cpus) < 0)
    for (int cpu = omp_get_num_procs(); cpu-- > 0;) add_cpu(allowance, cpu);
}

static bool is_same_limit(Limit a, Limit b) {
  return a.resource == b.resource && a.device == b.device && a.inode == b.inode;
}

/* The place of `limit`, or limit_count. */
static uint32_t find_limit(const Allowance *allowance, Limit limit) {
  uint32_t i = 0;
  while (i < allowance->limit_count && !is_same_limit(allowance->limits[i], limit)) i++;
  return i;
}

static void add_limit(void *context, Limit limit) {
  Allowance *allowance = context;
  const uint32_t i = find_limit(allowance, limit);
  if (i < allowance->limit_count)
    allowance->limits[i].amount = MIN(allowance->limits[i].amount, limit.amount);
  else if (i < ALLOWANCE_LIMITS)
    allowance->limits[allowance->limit_count++] = limit;
}

/* 0 unless it is a whole number. */
static double number_in(const char *variable) {
  const char *text = getenv(variable);
  return text && !text[strspn(text, "0123456789")] ? (double)strtoull(text, NULL, 10) : 0;
}

/* A site need not enforce --mem or --mem-per-cpu by a cgroup. Both are in MiB; --mem=0 is all. */
static double slurm_bytes(void) {
  const double per_node = number_in("SLURM_MEM_PER_NODE");
  return 0x1p20 * (per_node > 0 ? per_node
                                : number_in("SLURM_MEM_PER_CPU") * number_in("SLURM_CPUS_ON_NODE"));
}

Allowance allowance_read(const char *root) {
  Allowance allowance = {.address_space = UINT64_MAX};
  read_cpus(&allowance);
  const double machine[] = {(double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                            slurm_bytes()};
  for (size_t i = 0; i < LENGTH(machine); i++)
    if (machine[i] > 0) add_limit(&allowance, (Limit){RESOURCE_BYTES, machine[i], 0, 0});
  cgroup_visit_limits(root, add_limit, &allowance);
  struct rlimit address_space;
  if (getrlimit(RLIMIT_AS, &address_space) == 0) allowance.address_space = address_space.rlim_cur;
  return allowance;
}

void allowance_count_sharer(const Allowance *own, const Allowance *other, Sharers *sharers) {
  for (uint32_t cpu = 0; cpu < ALLOWANCE_CPUS; cpu++) sharers->of_cpu[cpu] += has_cpu(other, cpu);
  for (uint32_t i = 0; i < own->limit_count; i++)
    sharers->of_limit[i] += find_limit(other, own->limits[i]) < other->limit_count;
}

Share allowance_share(const Allowance *own, const Sharers *sharers) {
  /* The CPUs start just above 0, so that three thirds, say, round down to one. */
  double amounts[RESOURCES] = {
      [RESOURCE_CPUS] = 1e-6, [RESOURCE_BYTES] = MIN((double)own->address_space, 0x1p63)};
  for (uint32_t cpu = 0; cpu < ALLOWANCE_CPUS; cpu++)
    if (has_cpu(own, cpu)) amounts[RESOURCE_CPUS] += 1.0 / sharers->of_cpu[cpu];
  for (uint32_t i = 0; i < own->limit_count; i++) {
    const Limit limit = own->limits[i];
    amounts[limit.resource] = MIN(amounts[limit.resource], limit.amount / sharers->of_limit[i]);
  }
  return (Share){MAX(1, (uint32_t)amounts[RESOURCE_CPUS]), (uint64_t)amounts[RESOURCE_BYTES]};
}

Share allowance_whole(const Allowance *own) {
  Sharers sharers = {0};
  allowance_count_sharer(own, own, &sharers);
  return allowance_share(own, &sharers);
}
