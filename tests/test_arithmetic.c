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

static void work_moves_only_when_that_pays(void) {
  Placement items[] = {
      {0, 0, 50, 5}, {0, 0, 30, 5}, {0, 0, 20, 5}, {0, 0, 50, 5}, {NO_RANK, 0, 99, 5}};
  double loads[3];
  assert_int_equal(partition_rebalance(items, LENGTH(items), 0.01, loads, 3), 0);
  assert_int_equal(partition_rebalance(items, LENGTH(items), 1, loads, 3), 2);
  for (Rank rank = 0; rank < 3; rank++) assert_true(loads[rank] == 50);
  assert_int_equal(items[4].owner, NO_RANK);
  /* Relieving one of two equally loaded ranks would not shorten the round. */
  Placement tied[] = {{0, 0, 50, 5}, {0, 0, 50, 5}, {1, 0, 50, 5}, {1, 0, 50, 5}, {2, 0, 10, 5}};
  assert_int_equal(partition_rebalance(tied, LENGTH(tied), 1, (double[3]){0}, 3), 0);
  assert_int_equal(tied[0].owner + tied[1].owner, 0);
  assert_int_equal(partition_place(loads, 3, 1), 2);
  assert_int_equal(partition_place(loads, 3, 1), 1);
}

typedef void (*Scheduler)(Chore *, size_t, double *, Rank);

/* Two chores of 100 and forty of 2, of which rank 1 holds the last. Returns how many are lots. */
static size_t count_lots(Scheduler schedule, Chore *chores, Rank ranks) {
  for (uint32_t i = 0; i < 42; i++)
    chores[i] = (Chore){i, i < 2 ? 100 : 2, i < 41 ? 0 : 500, i < 41 ? NO_RANK : 1};
  schedule(chores, 42, (double[3]){0}, ranks);
  size_t lots = 0;
  for (size_t i = 0; i < 42; i++) lots += chores[i].owner == NO_RANK;
  assert_int_equal(chores[41].owner, 1);
  return lots;
}

static void only_chores_with_no_holder_are_lots(void) {
  Chore chores[42];
  assert_int_equal(count_lots(partition_schedule, chores, 2), 0);
  assert_int_equal(chores[0].owner + chores[1].owner, 1);
  assert_int_equal(count_lots(partition_schedule_with_tail, chores, 2), 39);
  assert_int_equal(chores[0].owner + chores[1].owner, 1);
  assert_int_equal(count_lots(partition_schedule_with_lots, chores, 3), 41);
  for (uint32_t i = 0; i < 42; i++) chores[i] = (Chore){i, 2, 0, NO_RANK};
  partition_schedule_with_tail(chores, 42, (double[2]){0}, 2);
  assert_true(chores[27].owner != NO_RANK && chores[28].owner == NO_RANK);
}

static size_t count_moves(uint32_t held_by_first) {
  Chore chores[20];
  for (uint32_t i = 0; i < 20; i++) chores[i] = (Chore){i, 10, 15, i >= held_by_first};
  partition_schedule(chores, 20, (double[2]){0}, 2);
  size_t moves = 0;
  for (size_t i = 0; i < 20; i++) moves += chores[i].owner != chores[i].holder;
  return moves;
}

static void a_held_chore_moves_only_off_a_rank_with_too_much(void) {
  assert_int_equal(count_moves(10), 0);
  assert_int_equal(count_moves(11), 0);
  assert_int_equal(count_moves(20), 5);
}

static void a_tail_is_sliced_where_workers_would_idle(void) {
  const Cut cut = partition_cut((LikeChores){89, 150, 150}, 63, 100);
  assert_true(cut.whole == 63 && cut.slices == 2 && cut.time == 300 + 225);
  assert_int_equal(partition_cut((LikeChores){89, 150, 150}, 31, 100).slices, 1);
  assert_int_equal(partition_cut((LikeChores){126, 150, 35}, 63, 100).slices, 1);
  assert_int_equal(partition_cut((LikeChores){1, 10, 1000}, 4, 100).slices, 4);
  assert_int_equal(partition_cut((LikeChores){1, 10, 1000}, 4, 3).slices, 3);
  assert_int_equal(partition_cut((LikeChores){1, 10, 1000, .filler = 4000}, 4, 100).slices, 1);
  assert_true(partition_cut((LikeChores){4, 10, 100, .bad_luck = 50}, 4, 100).time == 160);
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
                                     TEST(work_moves_only_when_that_pays),
                                     TEST(a_held_chore_moves_only_off_a_rank_with_too_much),
                                     TEST(a_tail_is_sliced_where_workers_would_idle),
                                     TEST(only_chores_with_no_holder_are_lots)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
