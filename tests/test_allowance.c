/* Default threads and memory, from made-up cgroup folders and neighbours. */
#include "comm/api/oracle.h"
#include "comm/executor/executor.h"
#include "engine/base/allowance.h"
#include "tests/support/scenario.h"
#include "tests/support/shell.h"

#include "tests/support/testing.h"

#define MIB (UINT64_C(1) << 20)

/* `files` is a script that runs in the made-up /sys/fs/cgroup. */
static void lay_out(const char *files) {
  shell_ok("rm -rf root; mkdir -p root/proc/self root/sys/fs/cgroup; cd root/sys/fs/cgroup; "
           "put() { mkdir -p \"$(dirname \"$1\")\"; echo \"$2\" >\"$1\"; }; %s",
           files);
  unsetenv("SLURM_MEM_PER_NODE");
  unsetenv("SLURM_MEM_PER_CPU");
}

/* Of a process in `groups` that is bound to the CPUs of `mask`. */
static Allowance process(const char *groups, uint64_t mask) {
  write_text("root/proc/self/cgroup", groups);
  Allowance allowance = allowance_read("root");
  memset(allowance.cpus, 0, sizeof allowance.cpus);
  allowance.cpus[0] = mask;
  return allowance;
}

static Share alone(const char *groups) {
  const Allowance allowance = process(groups, 0xffff);
  return allowance_whole(&allowance);
}

static Share first_among(const Allowance *all, size_t count) {
  Sharers sharers = {0};
  for (size_t i = 0; i < count; i++) allowance_count_sharer(all, &all[i], &sharers);
  return allowance_share(all, &sharers);
}

static void assert_share(Share share, uint32_t cpus, uint64_t bytes) {
  assert_int_equal(share.cpus, cpus);
  assert_int_equal(share.bytes, bytes);
}

static void the_tightest_ancestor_counts(void) {
  lay_out("put job/cpu.max '350000 100000'; put job/step/cpu.max 'max 100000'; "
          "put job/memory.max 8388608; put job/step/memory.max max; "
          "put job/step/memory.high 4194304; put small/cpu.max '5000 100000'; "
          "put small/memory.max 1048576; put small/memory.high 2097152");
  assert_share(alone("0::/job/step\n"), 3, 4 * MIB);
  assert_share(alone("0::/job\n"), 3, 8 * MIB);
  assert_share(alone("0::/small\n"), 1, MIB);
}

static void version_1_and_containers(void) {
  lay_out("put cpu/cpu.cfs_quota_us 400000; put cpu/cpu.cfs_period_us 50000; "
          "put cpu/job/cpu.cfs_quota_us -1; put cpu/job/cpu.cfs_period_us 100000; "
          "put cpu/other/cpu.cfs_quota_us 100000; put cpu/other/cpu.cfs_period_us 100000; "
          "put memory/memory.limit_in_bytes 2097152; "
          "put memory/job/memory.limit_in_bytes 9223372036854771712");
  assert_share(alone("5:cpuset:/other\n4:memory:/job\n3:cpuacct,cpu:/job\n0::/\n"), 8, 2 * MIB);
  assert_share(alone("4:memory:/docker/a1\n3:cpu,cpuacct:/docker/a1\n"), 8, 2 * MIB);
}

static void nonsense_sets_no_limit(void) {
  lay_out("put a/cpu.max '100000 0'; put a/memory.max ''; put a/memory.high -5; put cpu.max 7");
  const uint64_t physical = alone("").bytes;
  assert_true(physical > 64 * MIB);
  assert_share(alone("junk\n1:\n0::/a\n"), 16, physical);
  setenv("SLURM_MEM_PER_NODE", "0", 1);
  assert_share(alone(""), 16, physical);
  setenv("SLURM_MEM_PER_NODE", "4x", 1);
  assert_share(alone(""), 16, physical);
}

static void slurm_memory_is_shared_by_the_node(void) {
  lay_out("");
  setenv("SLURM_MEM_PER_CPU", "3", 1);
  setenv("SLURM_CPUS_ON_NODE", "4", 1);
  assert_share(alone(""), 16, 12 * MIB);
  setenv("SLURM_MEM_PER_NODE", "20", 1);
  const Allowance pair[] = {process("", 0x3), process("", 0xc)};
  assert_share(first_among(pair, 2), 2, 10 * MIB);
}

static void each_cpu_is_divided_among_those_bound_to_it(void) {
  static const struct {
    uint64_t masks[3];
    uint32_t cpus;
  } cases[] = {{{0x3f, 0x3f, 0x3f}, 2},
               {{0xff, 0xff, 0xff00}, 4},
               {{0xff00, 0xff, 0xff}, 8},
               {{0xff, 0xf, 0x100}, 6},
               {{0x1, 0x1, 0x1}, 1}};
  lay_out("");
  for (size_t i = 0; i < LENGTH(cases); i++) {
    Allowance all[3];
    for (size_t k = 0; k < LENGTH(all); k++) all[k] = process("", cases[i].masks[k]);
    assert_int_equal(first_among(all, LENGTH(all)).cpus, cases[i].cpus);
  }
}

static void a_limit_is_divided_among_its_group_only(void) {
  lay_out("put job/cpu.max '600000 100000'; put job/memory.max 67108864; "
          "put job/a/memory.max 8388608; put job/b/memory.max 8388608");
  const Allowance pair[] = {process("0::/job/a\n", 0xffff), process("0::/job/b\n", 0xffff)};
  assert_share(first_among(pair, 2), 3, 8 * MIB);
}

static void the_program_takes_its_defaults_from_there(void) {
  write_text("graph", "1 2\n");
  assert_contains(
      shell_ok("SLURM_MEM_PER_NODE=64 dyndist run graph /dev/null --stats - -o answers"),
      "\"memory\": 33554432,");
  const char *count = "dyndist run graph /dev/null --stats - -o answers | grep '\"threads\"'";
  assert_string_equal(shell_ok("OMP_NUM_THREADS= OMP_PROC_BIND=true %s", count),
                      shell_ok("unset OMP_NUM_THREADS; %s", count));
}

static void loading_borrows_no_more_threads_than_ranks_and_cpus_have(void) {
  Executor executor = {.link = link_alone()};
  assert_int_equal(executor_borrow_threads(&executor, 1), 1);
  const uint32_t cpus = machine_whole().cpus;
  executor.link.local_ranks = 2;
  assert_int_equal(executor_borrow_threads(&executor, 1), MIN(cpus, 2));
  assert_int_equal(executor_borrow_threads(&executor, cpus), cpus);
  assert_int_equal(executor_borrow_threads(&executor, cpus + 1), cpus + 1);
}

static void little_memory_gives_few_threads_scratch(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 10000, 1, 20, 300, 0});
  dyndist_options options = options_for(DYNDIST_DETERMINISTIC, 0.01, false);
  options.threads = 32;
  options.memory = UINT64_C(11) * 6 * 10001;
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  scenario_feed(&scenario, oracle, SIZE_MAX);
  Shard *shard = &oracle->feed.stage.executor.shard;
  assert_int_equal(shard_search_threads(shard), 11);
  for (uint32_t thread = 11; thread < 32; thread++)
    assert_null(shard->workers[thread].search.marks.at);
  shard->config.memory = 1;
  assert_int_equal(shard_search_threads(shard), 8);
  shard->config.memory = UINT64_MAX;
  assert_int_equal(shard_search_threads(shard), 32);
  dyndist_destroy(oracle);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(the_tightest_ancestor_counts),
                                     TEST(version_1_and_containers),
                                     TEST(nonsense_sets_no_limit),
                                     TEST(slurm_memory_is_shared_by_the_node),
                                     TEST(each_cpu_is_divided_among_those_bound_to_it),
                                     TEST(a_limit_is_divided_among_its_group_only),
                                     TEST(the_program_takes_its_defaults_from_there),
                                     TEST(loading_borrows_no_more_threads_than_ranks_and_cpus_have),
                                     TEST(little_memory_gives_few_threads_scratch)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
