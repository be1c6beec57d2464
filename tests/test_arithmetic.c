/* The pure functions: stretch, ladders, bins and the partition. */
#include "engine/io/digits.h"
#include "engine/query/ladder.h"
#include "engine/query/profile.h"
#include "partition/partition.h"

#include "tests/support/testing.h"

static const double epsilons[] = {1, 0.7, 0.3, 0.25, 0.1, 0.07, 0.001, 1e-12};

static void epsilon_is_never_rounded_up(void) {
  assert_int_equal(stretch_slack(stretch_of(0.1), 10), 1);
  assert_int_equal(stretch_slack(stretch_of(0.3), 10), 3);
  assert_int_equal(stretch_slack(stretch_of(0.0999999999999), 10), 0);
  assert_int_equal(stretch_slack(stretch_of(1), 4000000000U), 4000000000U);
  for (size_t e = 0; e < LENGTH(epsilons); e++)
    for (Level upper = 1; upper < 3000; upper++) {
      const Stretch stretch = stretch_of(epsilons[e]);
      const Level least = stretch_least_distance(stretch, upper);
      assert_true(stretch_settles(stretch, (Bounds){least, upper}));
      assert_false(stretch_settles(stretch, (Bounds){least - 1, upper}));
    }
}

/* At a rung's least distance the error is affordable, and at its greatest the tree is deep enough.
 */
static void check_ladder(Ladder ladder, Stretch stretch, bool monotone) {
  assert_in_range(ladder.count, 1, MAX_RUNGS);
  assert_int_equal(ladder.rungs[ladder.count - 1].range_end, NO_LEVEL);
  const uint64_t locality = ladder_locality(stretch);
  for (uint32_t p = 0; p < ladder.count; p++) {
    const Rung rung = ladder.rungs[p];
    const uint64_t least = p ? ladder.rungs[p - 1].range_end : 1, reach = least + rung.radius;
    const uint64_t excess = 2 * (uint64_t)rung.radius + (monotone ? 2 * reach / locality : 0);
    assert_true(excess <= stretch_slack(stretch, least) && rung.radius <= least);
    const uint64_t farthest = (uint64_t)rung.range_end - 1 + rung.radius;
    if (p + 1 < ladder.count)
      assert_true(rung.depth >= farthest + (monotone ? 2 * farthest / locality + 2 : 0));
  }
}

static void ladders_keep_the_guarantee_at_both_ends_of_each_rung(void) {
  static const Node sizes[] = {0, 1, 9, 1000, 1000000, MAX_NODES};
  for (size_t e = 0; e < LENGTH(epsilons); e++)
    for (size_t s = 0; s < LENGTH(sizes); s++) {
      const Stretch stretch = stretch_of(epsilons[e]);
      check_ladder(ladder_for_exact_trees(stretch, sizes[s]), stretch, false);
      check_ladder(ladder_for_monotone_trees(stretch, sizes[s]), stretch, true);
    }
}

static void bins_cover_all_distances_in_order(void) {
  for (uint32_t bin = 0; bin + 2 < BINS; bin++) {
    assert_int_equal(bin_of(bin_top(bin)), bin);
    assert_int_equal(bin_of(bin_top(bin) + 1), bin + 1);
  }
  assert_int_equal(bin_of(NO_LEVEL - 1), UNREACHABLE_BIN - 1);
  assert_int_equal(bin_of(NO_LEVEL), UNREACHABLE_BIN);
}

/* Checks that the slices of each job cover it once, and returns when the last worker ends. */
static double end_of(const Job *jobs, size_t count, Rank ranks, Schedule *schedule) {
  partition_schedule(jobs, count, (Layout){ranks, 1}, schedule);
  double *loads = NEW(double, ranks), end = 0;
  float *reached = NEW(float, count);
  for (const Assignment *a = schedule->at; a < schedule->at + schedule->count; a++) {
    const Job job = jobs[a->job];
    assert_true(a->owner < ranks && a->from == reached[a->job] && a->to > a->from);
    assert_true(a->from == 0 || a[-1].job == a->job);
    reached[a->job] = a->to;
    loads[a->owner] += assignment_is_slice(*a)
                           ? job.setup + (a->to - a->from) * job.sliced_cost
                           : job.cost + (a->owner == job.holder ? 0 : job.setup);
    end = MAX(end, loads[a->owner]);
  }
  for (size_t i = 0; i < count; i++) assert_true(reached[i] == 1);
  return end;
}

static size_t count_moves(uint32_t held_by_first) {
  Job jobs[20];
  for (uint32_t i = 0; i < 20; i++) jobs[i] = (Job){10, 15, 0, i >= held_by_first};
  Schedule schedule = {0};
  end_of(jobs, 20, 2, &schedule);
  size_t moves = 0;
  for (size_t i = 0; i < 20; i++) moves += schedule.at[i].owner != jobs[schedule.at[i].job].holder;
  return moves;
}

static void a_held_job_moves_only_off_a_rank_with_too_much(void) {
  assert_int_equal(count_moves(10), 0);
  assert_int_equal(count_moves(11), 0);
  assert_in_range(count_moves(20), 5, 7);
}

static void a_job_is_sliced_only_where_workers_would_idle(void) {
  Schedule schedule = {0};
  Job jobs[80];
  for (size_t i = 0; i < LENGTH(jobs); i++) jobs[i] = (Job){1000, 10, 1000, NO_RANK};
  assert_true(end_of(jobs, 1, 4, &schedule) < 270 && schedule.count == 4);
  assert_true(end_of(jobs, 80, 40, &schedule) == 2020 && schedule.count == 80);
  assert_true(end_of(jobs, 80, 64, &schedule) < 1.06 * 80 * 1010 / 64);
  jobs->sliced_cost = 0;
  assert_true(end_of(jobs, 1, 4, &schedule) == 1010);
}

static void dear_setups_still_give_even_slices_to_all_workers(void) {
  const Job jobs[] = {{1500, 200, 1500, NO_RANK}, {500, 100, 500, NO_RANK}};
  Schedule schedule = {0};
  assert_true(end_of(jobs, 2, 8, &schedule) < 451);
  for (size_t i = 0; i < 6; i++)
    assert_float_equal(schedule.at[i].to - schedule.at[i].from, 1.0 / 6, 0.001);
}

static void any_jobs_end_soon_after_their_fair_share(void) {
  uint64_t seed = 1;
  Schedule schedule = {0};
  for (int trial = 0; trial < 300; trial++) {
    Job jobs[200];
    const Rank ranks = 1 + draw(&seed, 70);
    const size_t count = draw(&seed, LENGTH(jobs));
    double total = 0, dearest_setup = 0;
    for (size_t i = 0; i < count; i++) {
      const float cost = (float)(1 << draw(&seed, 20)),
                  setup = cost / (float)(20 + draw(&seed, 100));
      jobs[i] = (Job){cost, setup, cost, draw(&seed, 2) ? draw(&seed, ranks) : NO_RANK};
      total += cost + setup;
      dearest_setup = MAX(dearest_setup, setup);
    }
    assert_true(end_of(jobs, count, ranks, &schedule) <= 1.05 * total / ranks + 3 * dearest_setup);
  }
}

static void numbers_are_written_and_read_as_the_c_library_does(void) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 200000; trial++) {
    uint64_t power = 1, read = 0;
    for (uint32_t digits = draw(&seed, 20); digits > 0; digits--) power *= 10;
    const uint64_t any = (uint64_t)draw(&seed, UINT32_MAX) << 32 | draw(&seed, UINT32_MAX);
    const uint64_t number = trial % 4 ? any % power : power - 1 + any % 3;
    char expected[32] = "", written[32] = "";
    const int length = snprintf(expected, sizeof expected, "%llu", (unsigned long long)number);
    assert_int_equal(put_number(written, number) - written, length);
    assert_memory_equal(written, expected, length);
    expected[length] = "\n :/\xb0\xff"[trial % 6];
    assert_ptr_equal(scan_padded_number(expected, &read), length <= 18 ? expected + length : NULL);
    if (length <= 18) assert_int_equal(read, number);
  }
  assert_null(scan_padded_number("012 ....", &seed));
  assert_null(scan_padded_number(" 12 ....", &seed));
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(numbers_are_written_and_read_as_the_c_library_does),
                                     TEST(epsilon_is_never_rounded_up),
                                     TEST(ladders_keep_the_guarantee_at_both_ends_of_each_rung),
                                     TEST(bins_cover_all_distances_in_order),
                                     TEST(a_held_job_moves_only_off_a_rank_with_too_much),
                                     TEST(dear_setups_still_give_even_slices_to_all_workers),
                                     TEST(a_job_is_sliced_only_where_workers_would_idle),
                                     TEST(any_jobs_end_soon_after_their_fair_share)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
