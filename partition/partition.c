#include "partition/partition.h"

#include "engine/base/vector.h"

#include <math.h>

static Rank lightest(const double *loads, Rank ranks) {
  Rank best = ranks - 1;
  for (Rank rank = ranks - 1; rank-- > 0;)
    if (loads[rank] < loads[best]) best = rank;
  return best;
}

static Rank heaviest(const double *loads, Rank ranks) {
  Rank best = 0;
  for (Rank rank = 1; rank < ranks; rank++)
    if (loads[rank] > loads[best]) best = rank;
  return best;
}

Rank partition_place(double *loads, Rank ranks, double cost) {
  const Rank rank = lightest(loads, ranks);
  loads[rank] += cost;
  return rank;
}

/* The item of `from` that gains most by going to a rank whose load is `gap` less, or null. */
static Placement *best_move(Placement *items, size_t count, Rank from, double gap, double horizon) {
  Placement *best = NULL;
  double best_gain = 0;
  for (size_t i = 0; i < count; i++) {
    if (items[i].owner != from) continue;
    const double cost = items[i].cost, relief = cost < gap - cost ? cost : gap - cost;
    const double gain = horizon * relief - items[i].moving_cost;
    if (gain <= best_gain) continue;
    best = &items[i];
    best_gain = gain;
  }
  return best;
}

static void sum_loads(const Placement *items, size_t count, double *loads, Rank ranks) {
  for (Rank rank = 0; rank < ranks; rank++) loads[rank] = 0;
  for (size_t i = 0; i < count; i++)
    if (items[i].owner != NO_RANK) loads[items[i].owner] += items[i].cost;
}

size_t partition_rebalance(Placement *items, size_t count, double horizon, double *loads,
                           Rank ranks) {
  for (size_t i = 0; i < count; i++) items[i].former_owner = items[i].owner;
  sum_loads(items, count, loads, ranks);
  const double longest = loads[heaviest(loads, ranks)];
  double delay = 0;
  size_t moves = 0;
  for (; moves < 4 * (size_t)ranks; moves++) {
    const Rank from = heaviest(loads, ranks), to = lightest(loads, ranks);
    Placement *item = best_move(items, count, from, loads[from] - loads[to], horizon);
    if (!item) break;
    item->owner = to;
    if (item->moving_cost > delay) delay = item->moving_cost;
    loads[from] -= item->cost;
    loads[to] += item->cost;
  }
  if (horizon * (longest - loads[heaviest(loads, ranks)]) > 2 * delay) return moves;
  for (size_t i = 0; i < count; i++) items[i].owner = items[i].former_owner;
  sum_loads(items, count, loads, ranks);
  return 0;
}

static int by_falling_cost(const void *a, const void *b) {
  const Chore *left = a, *right = b;
  const double first = chore_cost(left, left->holder), second = chore_cost(right, right->holder);
  return first != second ? ORDER(second, first) : ORDER(left->item, right->item);
}

void partition_schedule(Chore *chores, size_t count, double *loads, Rank ranks) {
  if (count) qsort(chores, count, sizeof *chores, by_falling_cost);
  const double fair_share = partition_total(chores, count) / ranks;
  for (const Chore *chore = chores; chore < chores + count; chore++)
    if (chore->holder != NO_RANK) loads[chore->holder] += chore->cost;
  for (Chore *chore = chores; chore < chores + count; chore++) {
    const Rank idlest = lightest(loads, ranks), holder = chore->owner = chore->holder;
    if (holder != NO_RANK &&
        loads[holder] <= MAX(loads[idlest] + chore->cost, fair_share) + chore->setup)
      continue;
    if (holder != NO_RANK) loads[holder] -= chore->cost;
    chore->owner = idlest;
    loads[idlest] += chore_cost(chore, idlest);
  }
}

void partition_schedule_with_lots(Chore *chores, size_t count, double *loads, Rank ranks) {
  loads[0] = HUGE_VAL;
  partition_schedule(chores, count, loads, ranks);
  for (size_t i = 0; i < count; i++)
    if (chores[i].owner != chores[i].holder) chores[i].owner = NO_RANK;
}

double partition_total(const Chore *chores, size_t count) {
  double total = 0;
  for (size_t i = 0; i < count; i++) total += chore_cost(&chores[i], chores[i].holder);
  return total;
}

void partition_schedule_with_tail(Chore *chores, size_t count, double *loads, Rank ranks) {
  enum { TAIL_PARTS = 3, CHORES_IN_A_SHARE = 16 };
  partition_schedule(chores, count, loads, ranks);
  const double total = partition_total(chores, count);
  double tail = 0;
  for (size_t i = count; i-- > 0;) {
    const double cost = chore_cost(&chores[i], chores[i].holder);
    tail += cost;
    if (tail > total / TAIL_PARTS || cost > total / ranks / CHORES_IN_A_SHARE) return;
    if (chores[i].owner != chores[i].holder) chores[i].owner = NO_RANK;
  }
}

uint64_t partition_slices(double cost, double setup, double longest) {
  const double wanted = 1 + cost / (longest + 1), worthwhile = cost / (setup + 1);
  return (uint64_t)MAX(1.0, MIN(wanted, worthwhile));
}

Cut partition_cut(LikeChores chores, uint64_t workers, uint64_t most_slices) {
  enum { MOST_SLICES = 64 };
  const double must_beat = 0.97;
  const uint64_t turns = chores.count / workers, left = chores.count % workers;
  Cut best = {chores.count - left, 1, HUGE_VAL};
  for (uint32_t slices = 1; slices <= MIN(most_slices, MOST_SLICES); slices++) {
    const uint64_t late_turns = (left * slices + workers - 1) / workers;
    const double longest = (double)turns * (chores.setup + chores.cost) +
                           (double)late_turns * (chores.setup + chores.cost / slices) +
                           chores.bad_luck / (turns ? 1 : sqrt(slices));
    const double work = (double)chores.count * chores.cost + chores.filler +
                        (double)(best.whole + left * slices) * chores.setup;
    const double time = MAX(longest, work / (double)workers);
    if (time < must_beat * best.time) best = (Cut){best.whole, slices, time};
  }
  return best;
}
